"""A contract's entries in the company's books, year by year.

Booked recoveries are the treaty's terms applied to the claims as then estimated. Recoveries fall due as the
same terms applied to what has been paid, so a layer pays only once gross payments pass its retention.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from dfa.arrays import Floats, add_up, movement
from dfa.lazy import once
from dfa.reinsurance.arithmetic import delayed, lagged
from dfa.reinsurance.columns import ActiveSimulations
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.programme import Cessions, Programme
from dfa.reinsurance.recoveries import Recoveries
from dfa.reinsurance.settlement import adjusted_premium, commission_due, renewed_premium
from dfa.reinsurance.trace import Trace
from dfa.spec.model import Model
from dfa.subsets import Memo
from dfa.world import kernels
from dfa.world.economy.rates import discount_of, mid_years
from dfa.world.world import World


@dataclass(frozen=True)
class FirstYear:
    """The first contract year, at the share placed. Cash is cumulative, [year, column], before any default."""

    used: Floats
    recovered: Floats
    premium: Floats
    commission: Floats


@dataclass(frozen=True)
class TreatyAccounts:
    """A contract's accounts, [year, column], at the share placed. Flows are cumulative; the rest, year-end balances."""

    columns: ActiveSimulations
    ultimate: Floats
    """By accident year."""
    recoveries_incurred: Floats
    recoveries_received: Floats
    bad_debts: Floats
    premium_earned: Floats
    """With reinstatement premiums."""
    reinstatement_premium: Floats
    premium_paid: Floats
    commission_earned: Floats
    commission_received: Floats
    recoverable: Floats
    """Undiscounted, and net of bad debts."""
    discount: Floats
    unearned_premium: Floats
    deferred_commission: Floats
    commission_on_unearned: Floats
    payable: Floats
    """Premium owed less commission due."""
    first_year: FirstYear
    trace: Trace

    @once
    def result(self) -> Floats:
        """The contract's part in each year's underwriting result."""
        income = self.recoveries_incurred - self.bad_debts - self.discount + self.commission_earned
        return movement(income - self.premium_earned)

    @once
    def cash_flow(self) -> Floats:
        return movement(self.recoveries_received + self.commission_received - self.premium_paid)

    @once
    def assets(self) -> Floats:
        return self.recoverable - self.discount + self.unearned_premium + np.maximum(-self.payable, 0)

    @once
    def liabilities(self) -> Floats:
        return self.deferred_commission + np.maximum(self.payable, 0)


def _weighted(weights: Floats, rows: Floats) -> Floats:
    """The weighted sum of `rows` over the first axis. Both have three axes; the weights may differ by simulation."""
    if weights.shape[-1] > 1:
        return add_up(weights * rows)
    flat = np.ascontiguousarray(rows).reshape(len(weights), -1)
    return kernels.weighted(weights.ravel(), flat).reshape(rows.shape[1:])


class TreatyBooks:
    """The accounts of contracts on one world's losses. Each contract's, and each wording's recoveries, are found once.

    With `last_year` the books are closed only that far, and what the arrays hold for later years means nothing.
    They end at the year `through`.
    """

    def __init__(self, model: Model, world: World, last_year: int | None = None, through: int | None = None) -> None:
        self.model, self.world, horizon = model, world, world.losses.horizon
        self._discount = discount_of(model.company.reserve_discount_rate, world.curve)
        self._years = (through or horizon) + 1
        self.programme = Programme(world.losses, min(last_year or horizon, self._years - 1), bool(self._discount))
        self._accounts: dict[Contract, TreatyAccounts] = {}
        self._recoveries: dict[object, Recoveries] = {}
        self._lost = Memo()

    def of(self, contracts: Sequence[Contract]) -> list[TreatyAccounts]:
        known = [self._accounts.get(contract) for contract in contracts]
        ceded = {} if all(known) else self.programme.cede(contracts)
        return [
            accounts or self._booked(contract, ceded[contract.treaty.name])
            for contract, accounts in zip(contracts, known, strict=True)
        ]

    def _booked(self, contract: Contract, cessions: Cessions) -> TreatyAccounts:
        if (recoveries := self._recoveries.get(contract.recoveries_key)) is None:
            good = _collectable(self.model, contract, self.world, cessions.columns)
            good = None if good is None else good[:, : self._years]
            recoveries = Recoveries.of(cessions, self._years, good, self._lost_to_discount(contract))
            self._recoveries[contract.recoveries_key] = recoveries
        self._accounts[contract] = accounts = _accounts(self.model, contract, recoveries)
        return accounts

    def _lost_to_discount(self, contract: Contract) -> Floats | None:
        """[year end, years ahead, simulation]: what discounting takes off a unit that falls due in each later year."""
        if not (discount := self._discount):
            return None
        delay, last = contract.treaty.delay_months / 12, self.programme.last_year
        terms = mid_years(max(year.end - max(year.year, 1) for year in self.world.losses.years) + 2, delay)
        lost: Floats = self._lost.get(
            delay,
            lambda: 1 - np.array(np.broadcast_arrays(*(discount.factors(year, terms) for year in range(last + 1)))),
        )
        return lost

    def mark(self) -> Callable[[], None]:
        """Gives a function that puts back what is now known, and forgets all else."""
        accounts, recoveries, rewind_programme = dict(self._accounts), dict(self._recoveries), self.programme.mark()

        def rewind() -> None:
            self._accounts, self._recoveries = dict(accounts), dict(recoveries)
            rewind_programme()

        return rewind

    def forget(self, but_for: Collection[Contract], spare: int = 0) -> None:
        """Let go of all but some contracts, and the latest `spare` others."""
        others = [contract for contract in list(self._accounts) if contract not in but_for]
        kept = {*but_for, *others[max(len(others) - spare, 0) :]}
        keys = {contract.recoveries_key for contract in kept}
        self._accounts = {key: value for key, value in list(self._accounts.items()) if key in kept}
        self._recoveries = {key: value for key, value in list(self._recoveries.items()) if key in keys}
        self.programme.forget(keys)


def _accounts(model: Model, contract: Contract, history: Recoveries) -> TreatyAccounts:
    treaty, booked, paid = contract.treaty, history.booked, history.paid
    age = np.arange(booked.recovered.shape[1])[:, None] - contract.column("inception")
    placed, rate = contract.column("placed"), contract.column("commission")

    total = partial(_weighted, placed)

    initial = renewed_premium(contract, [booked.used[:, terms.inception] for terms in contract.years])
    final = adjusted_premium(contract, initial, booked.recovered)
    earned = (age >= 0) * final - (age == 0) * contract.column("earned_later")
    unearned = (age == 0) * contract.column("unearned")
    settled = earned
    if treaty.swing:
        # More is called for as losses are paid, and a refund comes when the estimate falls.
        called = np.minimum(np.maximum(initial, adjusted_premium(contract, initial, paid.recovered)), final)
        settled = (age == 0) * initial + (age > 0) * called
    elif treaty.deposit_premium:
        settled = (age == 0) * contract.column("deposit") + (age > 0) * earned
    reinstated = initial * booked.reinstatement
    commission = commission_due(contract, earned, reinstated, booked.recovered)
    commission_cash = rate * (settled + unearned)
    if treaty.sliding_scale or treaty.profit_commission:
        commission_cash = commission_cash + _adjustments_received(contract, commission - rate * earned)
    # Reinstatement premiums are netted off the recoveries that give rise to them.
    premium_cash = settled + unearned + delayed(initial * paid.reinstatement, treaty.delay_months)
    due = delayed(paid.recovered, treaty.delay_months)

    incurred, received, discount = total(booked.recovered), total(due), total(history.discount)
    recoverable, bad_debts = incurred - received, np.zeros((len(incurred), 1))
    if (good := history.good) is not None:
        flows = movement(due.swapaxes(0, 1)).swapaxes(0, 1)
        received, recoverable = np.cumsum(total(good * flows), axis=0), total(good * (booked.recovered - due))
        bad_debts = np.cumsum(total((1 - good) * flows), axis=0) + total((1 - good) * (booked.recovered - due))
        discount = total(good * history.discount)

    reinstatement_premium, premium_paid = total(reinstated), total(premium_cash)
    premium_earned, commission_received = total(earned) + reinstatement_premium, total(commission_cash)
    on_unearned = total(rate * unearned)
    deferred = on_unearned * model.company.defer_acquisition_costs
    commission_total = total(commission) + on_unearned
    used = booked.recovered[0, -1].copy() if treaty.is_proportional else history.first_year_used
    first_year = (placed[0] * cash[0] for cash in (due, premium_cash, commission_cash))
    return TreatyAccounts(
        columns=history.cessions.columns,
        ultimate=history.ultimate,
        recoveries_incurred=incurred,
        recoveries_received=received,
        bad_debts=bad_debts,
        premium_earned=premium_earned,
        reinstatement_premium=reinstatement_premium,
        premium_paid=premium_paid,
        commission_earned=commission_total - deferred,
        commission_received=commission_received,
        recoverable=recoverable,
        discount=discount,
        unearned_premium=total(unearned),
        deferred_commission=deferred,
        commission_on_unearned=on_unearned,
        payable=(premium_earned + total(unearned) - premium_paid) - (commission_total - commission_received),
        first_year=FirstYear(used, *first_year),
        trace=history.trace,
    )


def _adjustments_received(contract: Contract, adjustments: Floats) -> Floats:
    """Commission adjustments received: each in the year after it is booked, and not before its period has ended."""
    period = contract.treaty.profit_commission.years if contract.treaty.profit_commission else 1
    ends = np.minimum(np.ceil(contract.column("year") / period) * period, contract.years[-1].year)
    return np.asarray(lagged(adjustments, 1) * (np.arange(adjustments.shape[1])[:, None] > ends))


def _collectable(model: Model, contract: Contract, world: World, columns: ActiveSimulations) -> Floats | None:
    """[contract year, year, simulation]: the share of what is still owed that will be paid, unless that is all of it.

    A reinsurer that fails pays its recovery rate on the contracts written until then. Later ones are placed afresh.
    """
    if not (panel := contract.treaty.panel or {}) and not contract.treaty.bad_debt:
        return None
    good = np.ones((len(contract.years), world.losses.horizon + 1, columns.count if panel else 1))
    for name, share in panel.items():
        lost = share / sum(panel.values()) * (1 - model.reinsurers[name].recovery)
        failed = columns.narrow(world.defaults[name].astype(np.float64))
        for row, terms in zip(good, contract.years, strict=True):
            row[terms.inception :] -= lost * np.maximum.accumulate(failed[terms.inception :])
    return good * (1 - contract.treaty.bad_debt)
