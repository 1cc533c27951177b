"""One strategy's reinsurance, shared among the lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Floats, Ints, movement, ratio
from dfa.company.gross import Gross
from dfa.company.pilot import Pilot
from dfa.company.underwriting import over_lines
from dfa.lazy import once
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.multipliers import PlanMultipliers
from dfa.reinsurance.trace import Trace
from dfa.spec.values import at
from dfa.world.plan import Plan


@dataclass(frozen=True)
class ByLine:
    """A strategy's accounts by line. Arrays are [year, line, simulation], with one column where all simulations agree.

    Recoveries, with their discount and bad debts, go to the line whose claims earned them, and proportional premium
    and its flat commission to the line that cedes it. The rest of a treaty is shared by the pilot's key.
    Past reinsurance is included.
    """

    plan: Plan
    gross: Gross
    contracts: Sequence[Contract]
    """As planned."""
    actual: Sequence[Contract]
    treaties: Sequence[TreatyAccounts]
    pilot: Pilot
    business: PlanMultipliers
    defers_commission: bool

    @once
    def _keys(self) -> list[Floats]:
        """The pilot's keys for sharing treaties among lines, each line's share moved in proportion to its business."""
        lines = [treaty.trace.lines for treaty in self.treaties]
        keys = [
            key[: self.plan.horizon + 1, covered, None] for key, covered in zip(self.pilot.keys, lines, strict=True)
        ]
        if not self.business.departs:
            return keys
        planned, last = self.plan.earned[..., None], self.plan.last_accident_year
        multiples = np.where(planned > 0, ratio(self.gross.premiums.earned, planned), 1)
        multiples[last:] = multiples[last]
        moved = [key * _of_lines(multiples, covered) for key, covered in zip(keys, lines, strict=True)]
        totals = [over_lines(weights)[:, None] for weights in moved]
        return [
            np.where(total > 0, ratio(weights, total), key)
            for key, weights, total in zip(keys, moved, totals, strict=True)
        ]

    def only(self, wanted: Callable[[Contract], bool]) -> "ByLine":
        """The accounts by line with only the `wanted` treaties."""
        kept = [position for position, contract in enumerate(self.contracts) if wanted(contract)]
        if len(kept) == len(self.contracts):
            return self
        return replace(
            self,
            contracts=[self.contracts[position] for position in kept],
            actual=[self.actual[position] for position in kept],
            treaties=[self.treaties[position] for position in kept],
            pilot=replace(self.pilot, keys=tuple(self.pilot.keys[position] for position in kept)),
        )

    def by_treaty(self) -> list["TreatyByLine"]:
        parts = zip(self.actual, self.treaties, self._keys, strict=True)
        return [TreatyByLine(*fields, self.defers_commission) for fields in parts]

    def _sum(self, read: Callable[["TreatyByLine"], Floats]) -> Floats:
        total = np.zeros((*self.plan.written.shape, 1))
        for treaty in self.by_treaty():
            amounts = read(treaty)
            if amounts.shape[-1] > total.shape[-1]:
                total = np.repeat(total, amounts.shape[-1], axis=-1)
            treaty.add_to(total, amounts)
        return total

    @once
    def ceded_earned(self) -> Floats:
        """Ceded earned premium, with reinstatement premiums and adjustments."""
        return self._sum(TreatyByLine.earned)

    @once
    def ceded_unearned(self) -> Floats:
        return self._sum(TreatyByLine.unearned)

    @property
    def ceded_written(self) -> Floats:
        return self.ceded_earned + movement(self.ceded_unearned)

    @once
    def ceded_commission(self) -> Floats:
        return self._sum(TreatyByLine.commission)

    @property
    def ceded_commission_on_unearned(self) -> Floats:
        return self._sum(TreatyByLine.commission_on_unearned)

    @once
    def commission_in_advance(self) -> Floats:
        """Ceded commission that is deferred, less that still to be received."""
        return self._sum(TreatyByLine.commission_in_advance)

    @once
    def recoveries_incurred(self) -> Floats:
        """Each year's reinsurance recoveries incurred, before bad debts."""
        return self.gross.past.incurred + movement(self._sum(lambda treaty: treaty.widen(treaty.trace.incurred)))

    @once
    def recoverables(self) -> Floats:
        """Reinsurance recoverable on claims not yet paid: undiscounted, and before bad debts."""
        return self.gross.past.unpaid + self._sum(lambda treaty: treaty.widen(treaty.trace.unpaid))

    @once
    def _discount(self) -> Floats:
        """The discount on what is recoverable from reinsurers."""
        return self.gross.past.discount + self._sum(TreatyByLine.discount)

    @once
    def result(self) -> Floats:
        """The net underwriting result. It sums over lines to the company's."""
        recovered = self.recoveries_incurred - movement(self._sum(TreatyByLine.bad_debts) + self._discount)
        return self.gross.result + recovered + self.ceded_commission - self.ceded_earned

    @once
    def funds(self) -> Floats:
        """Net insurance liabilities, which are the money that the line leaves with the investments."""
        gross, premiums = self.gross, self.gross.premiums
        recoverable = gross.past.recoverable + self._sum(TreatyByLine.recoverable) - self._discount
        unearned = premiums.unearned - premiums.deferred_commission - self.ceded_unearned + self.commission_in_advance
        return gross.reserves - gross.discount - recoverable + unearned + self._sum(TreatyByLine.premium_owed)


def _of_lines(by_line: Floats, lines: Ints) -> Floats:
    """Some lines of an array whose last two axes are the line and the simulation."""
    return by_line if len(lines) == by_line.shape[-2] else by_line[..., lines, :]


@dataclass(frozen=True)
class TreatyByLine:
    """One treaty's accounts by line, [year, line that it covers, simulation]."""

    contract: Contract
    accounts: TreatyAccounts
    key: Floats
    defers_commission: bool

    @property
    def trace(self) -> Trace:
        return self.accounts.trace

    def covered(self, by_line: Floats) -> Floats:
        """The treaty's lines of an array whose last two axes are every line and the simulation."""
        return _of_lines(by_line, self.trace.lines)

    def add_to(self, total: Floats, amounts: Floats) -> None:
        """Add amounts on the treaty's lines to an array whose last two axes are every line and the simulation."""
        if len(lines := self.trace.lines) == total.shape[-2]:
            total += amounts
        else:
            total[..., lines, :] += amounts

    def widen(self, by_column: Floats) -> Floats:
        return self.accounts.columns.widen(by_column)

    def _by_key(self, whole: Floats, known: Floats | None = None) -> Floats:
        """The treaty's `whole` amount shared among the lines by its key, but for the part whose line is `known`."""
        if known is None:
            return np.asarray(self.key * self.widen(whole)[:, None])
        return np.asarray(known + self.key * (self.widen(whole) - over_lines(known))[:, None])

    def _by_recoveries(self, whole: Floats, traced: Floats) -> Floats:
        """An amount by line, as traced. What the trace misses of a bad debt follows the recoveries to date."""
        if not self.contract.treaty.panel:
            return self.widen(traced)
        weights = np.abs(self.trace.incurred)
        shares = ratio(weights, over_lines(weights)[:, None])
        return self._by_key(whole, self.widen(traced + shares * (whole - over_lines(traced))[:, None]))

    def earned(self) -> Floats:
        if ceded := self.contract.ceded:
            return self.covered(ceded.earned()[: len(self.key)])
        return self._by_key(movement(self.accounts.premium_earned))

    def unearned(self) -> Floats:
        ceded = self.contract.ceded
        return self.covered((ceded.placed * ceded.unearned)[: len(self.key)]) if ceded else np.zeros(1)

    def premium_owed(self) -> Floats:
        accounts = self.accounts
        return self._by_key(accounts.premium_earned + accounts.unearned_premium - accounts.premium_paid)

    def _rates(self, years: int) -> Floats:
        return np.array([at(self.contract.treaty.commission, year) for year in range(years)])[:, None, None]

    def commission_on_unearned(self) -> Floats:
        return self._rates(len(self.key)) * self.unearned()

    def commission(self) -> Floats:
        flat = None
        if ceded := self.contract.ceded:
            flat = self.covered(ceded.earned(self._rates(len(ceded.placed)))[: len(self.key)])
            if not self.defers_commission:
                flat = flat + movement(self.commission_on_unearned())
        return self._by_key(movement(self.accounts.commission_earned), flat)

    def commission_in_advance(self) -> Floats:
        is_deferred = self.contract.ceded and self.defers_commission
        deferred = self.commission_on_unearned() if is_deferred else None
        return self._by_key(self.accounts.commission_received - self.accounts.commission_earned, deferred)

    def discount(self) -> Floats:
        return self._by_recoveries(self.accounts.discount, self.trace.discount)

    def bad_debts(self) -> Floats:
        """The treaty's cumulative bad debts, written off or provided for."""
        traced = np.cumsum(self.trace.written_off, axis=0) + self.trace.provided
        return self._by_recoveries(self.accounts.bad_debts, traced)

    def recoverable(self) -> Floats:
        """What is recoverable under the treaty, undiscounted and net of bad debts."""
        treaty, trace = self.contract.treaty, self.trace
        paid = (trace.incurred - trace.unpaid).swapaxes(0, 1)
        arrears = (paid - delayed(paid, treaty.delay_months)).swapaxes(0, 1)
        traced = trace.unpaid + arrears - trace.provided
        return self._by_recoveries(self.accounts.recoverable, traced)
