"""What a contract's losses do to its premium and commission.

Arrays are cumulative, [contract year, year, simulation], for 100%. An axis of length one holds for all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, Ints, ratio
from dfa.reinsurance import arithmetic
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.programme import Cessions
from dfa.reinsurance.valuations import Valuations


def _price_follows_use(contract: Contract) -> bool:
    """Whether a later year's premium depends on the limits used before it."""
    return bool(contract.treaty.renewal) or contract.treaty.term > 1


@dataclass(frozen=True)
class ContractExperience:
    """A contract's losses at a series of valuations."""

    recovered: Floats
    used: Floats
    reinstatement: Floats

    @classmethod
    def of(cls, cessions: Cessions, rows: Callable[[Valuations], Ints], count: int) -> "ContractExperience":
        """A contract's experience at `count` valuations. `rows` says which of an accident year's each is, or -1."""
        contract = cessions.contract
        shape = (len(contract.years), count, cessions.columns.count)
        unused, is_reinstated = (*shape[:2], 1), any(contract.treaty.reinstatements or ())
        wanted = (True, _price_follows_use(contract), is_reinstated)
        experience = cls(*(np.zeros(shape if is_wanted else unused) for is_wanted in wanted))
        for year, cession in cessions.by_year.items():
            position, at = year - contract.years[0].year, rows(cession.valued.valuations)
            parts = (
                (experience.recovered[position], cession.recovered),
                (experience.recovered[position - 1], cession.recovered_earlier),
                (experience.used[position], cession.used if _price_follows_use(contract) else None),
                (experience.reinstatement[position], cession.reinstatement),
            )
            for total, values in parts:
                if values is not None:
                    cessions.add(year, total[:, None], values[:, None], at)
        return experience

    @classmethod
    def final(cls, cessions: Cessions) -> "ContractExperience":
        """A contract's experience at its last valuation."""
        return cls.of(cessions, lambda valuations: np.array([valuations.last]), 1)


def renewed_premium(contract: Contract, used_at_renewal: Sequence[Floats]) -> Floats:
    """Each contract year's premium, given [contract year, simulation] the limits used as known at each renewal."""
    treaty, premium = contract.treaty, contract.column("premium")
    if not _price_follows_use(contract):
        return premium
    factors = [np.ones(used_at_renewal[0].shape[-1])]
    for position, terms in enumerate(contract.years[:-1]):
        used = used_at_renewal[position]
        if renewal := treaty.renewal:
            rise = renewal.per_limit_used * ratio(used[position], terms.limit)
            rise = rise if renewal.maximum is None else np.minimum(rise, renewal.maximum)
            factors.append(factors[-1] * (1 + np.where(used[position] > 0, rise, renewal.loss_free)))
        else:  # a bond pays its coupon on the principal that is left
            factors.append(principal_left(contract, used, position + 1))
    return premium * np.array(factors)[:, None]


def principal_left(contract: Contract, used: Floats, position: int) -> Floats:
    """The share of a bond that is left at the start of a contract year, given what each one (first axis) used."""
    issued = contract.years[position].shared_since - 1
    return np.asarray(1 - used[issued:position].sum(axis=0) / contract.years[position].limit)


def adjusted_premium(contract: Contract, initial: Floats, recovered: Floats) -> Floats:
    """The premium after any swing, and before reinstatements."""
    if swing := contract.treaty.swing:
        return arithmetic.swing_premium(recovered, contract.column("subject_premium"), swing)
    return initial


def commission_due(contract: Contract, premium: Floats, reinstatement_premium: Floats, recovered: Floats) -> Floats:
    """All commission on earned `premium`: flat or sliding, and then on profit."""
    terms = contract.column("commission"), contract.treaty.sliding_scale, contract.treaty.profit_commission
    commission, on_profit = arithmetic.commissions(*terms, premium, reinstatement_premium, recovered)
    return commission if on_profit is None else commission + on_profit


@dataclass(frozen=True)
class FinalAccount:
    """A contract's account once every claim is settled, [contract year, simulation], at the share placed."""

    recoveries: Floats
    premium: Floats
    reinstatement_premium: Floats
    commission: Floats


def final_account(contract: Contract, cessions: Cessions) -> FinalAccount:
    """The account of a contract whose losses were all known at each renewal."""
    final = ContractExperience.final(cessions)
    initial = renewed_premium(contract, [final.used[:, 0]] * len(contract.years))
    premium = adjusted_premium(contract, initial, final.recovered)
    reinstatement = initial * final.reinstatement
    commission = commission_due(contract, premium, reinstatement, final.recovered)
    parts = np.broadcast_arrays(final.recovered, premium, reinstatement, commission)
    return FinalAccount(*((contract.column("placed") * part)[:, 0] for part in parts))
