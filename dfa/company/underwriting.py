"""The insurance side of one strategy's accounts: everything that does not depend on capital."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from dfa.arrays import Floats, add_up, movement
from dfa.company.gross import Gross
from dfa.reinsurance.accounts import TreatyAccounts


@dataclass(frozen=True)
class InsuranceAccounts:
    """What the ledger needs to know of underwriting, [year, simulation]."""

    result: Floats
    cash_flow: Floats
    assets: Floats
    liabilities: Floats


def over_lines(by_line: Floats) -> Floats:
    return add_up(by_line.swapaxes(0, 1))


def gross_insurance(gross: Gross) -> InsuranceAccounts:
    """The company's insurance accounts with its past reinsurance only."""
    premiums, past = gross.premiums, gross.past
    return InsuranceAccounts(
        over_lines(gross.result) + over_lines(past.incurred - movement(past.discount)),
        over_lines(premiums.written - premiums.commission_paid - premiums.expenses + past.received)
        - over_lines(gross.paid),
        over_lines(premiums.deferred_commission + past.recoverable - past.discount),
        over_lines(premiums.unearned - gross.discount) + over_lines(gross.reserves),
    )


def net_insurance(gross: InsuranceAccounts, treaties: Sequence[TreatyAccounts]) -> InsuranceAccounts:
    if not treaties:
        return gross
    totals = {name: np.broadcast_to(values, gross.result.shape).copy() for name, values in vars(gross).items()}
    for treaty in treaties:
        for name, total in totals.items():
            treaty.columns.add_to(total, getattr(treaty, name))
    return InsuranceAccounts(**totals)


GROSS_ITEMS: dict[str, Callable[[Gross], Floats]] = {
    "gross_written_premium": attrgetter("premiums.written"),
    "gross_earned_premium": attrgetter("premiums.earned"),
    "unearned_premium": attrgetter("premiums.unearned"),
    "commission": attrgetter("premiums.commission"),
    "commission_paid": attrgetter("premiums.commission_paid"),
    "deferred_acquisition_costs": attrgetter("premiums.deferred_commission"),
    "expenses": attrgetter("premiums.expenses"),
    "gross_claims_incurred": attrgetter("incurred"),
    "gross_claims_paid": attrgetter("paid"),
    "claims_reserves": lambda gross: gross.reserves - gross.discount,
    "run_off_result": attrgetter("run_off_result"),
    "change_in_discount": lambda gross: movement(gross.discount - gross.past.discount),
    "recoveries_incurred": attrgetter("past.incurred"),
    "recoveries_received": attrgetter("past.received"),
    "recoverables": lambda gross: gross.past.recoverable - gross.past.discount,
}

CEDED: dict[str, Callable[[TreatyAccounts], Floats]] = {
    "ceded_earned_premium": lambda treaty: movement(treaty.premium_earned),
    "reinstatement_premium": lambda treaty: movement(treaty.reinstatement_premium),
    "recoveries_incurred": lambda treaty: movement(treaty.recoveries_incurred),
    "bad_debts": lambda treaty: movement(treaty.bad_debts),
    "ceded_commission": lambda treaty: movement(treaty.commission_earned),
    "change_in_discount": lambda treaty: -movement(treaty.discount),
    "ceded_premium_paid": lambda treaty: movement(treaty.premium_paid),
    "ceded_commission_received": lambda treaty: movement(treaty.commission_received),
    "recoveries_received": lambda treaty: movement(treaty.recoveries_received),
    "recoverables": lambda treaty: treaty.recoverable - treaty.discount,
    "ceded_unearned_premium": attrgetter("unearned_premium"),
    "reinsurance_receivable": lambda treaty: np.maximum(-treaty.payable, 0),
    "reinsurance_payable": lambda treaty: np.maximum(treaty.payable, 0),
    "deferred_ceded_commission": attrgetter("deferred_commission"),
}
"""Each item's part in one treaty's accounts."""

UNDERWRITING_ITEMS = frozenset(
    {*GROSS_ITEMS, *CEDED, "underwriting_result", "insurance_cash_flow", "undeferred_commission"}
)


def underwriting_item(
    name: str, gross: Gross, treaties: Iterable[TreatyAccounts], insurance: InsuranceAccounts
) -> Floats:
    """One underwriting item of the accounts, [year, simulation], with one column where all simulations agree."""
    if name in ("underwriting_result", "insurance_cash_flow"):
        return insurance.result if name == "underwriting_result" else insurance.cash_flow
    total = over_lines(GROSS_ITEMS[name](gross)) if name in GROSS_ITEMS else np.zeros((len(insurance.result), 1))
    for treaty in treaties if name in CEDED else ():
        total = total + treaty.columns.widen(CEDED[name](treaty))
    return total
