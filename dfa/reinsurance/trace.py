"""A contract's recoveries traced back to the lines and kinds of claim that earned them."""

from collections.abc import Sequence

import numpy as np

from dfa.arrays import Floats
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.cession import Outcome
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.programme import Outcomes, Programme
from dfa.world import kernels
from dfa.world.cohorts import CAUSES


class Trace:
    """A contract's recoveries by line, at the share placed. Arrays are [year, line, column] unless they say otherwise.

    Bad debts follow the contract of the accident year.
    """

    def __init__(self, contract: Contract, programme: Programme, years: int, good: Floats | None, first: bool) -> None:
        """Start an empty trace. `good` is [contract year, year, column]: the share of what is owed that will be paid.

        `first` also follows the first accident year on its own.
        """
        shape = (years, len(contract.covered), programme.columns[contract].count)
        self.incurred = np.zeros(shape)
        """Cumulative, and before bad debts."""
        self.unpaid = np.zeros(shape)
        """Booked on claims that have not yet been paid, before bad debts."""
        self.written_off, self.provided = np.zeros((2, *shape[:2], 1 if good is None else shape[2]))
        """Each year's bad debts on the recoveries due in it, and the bad part of those still to come."""
        self.discount = np.zeros(shape)
        """Net of bad debts."""
        self.first_estimate = np.zeros((min(years, contract.years[-1].year + 1), len(CAUSES), *shape[1:]))
        """[accident year, cause, line, column]."""
        self.first_year = np.zeros((2, *shape)) if first and contract.terms(1) else None
        """[incurred or fallen due, year, line, column]: cumulative, on the first accident year."""
        self._cessions = {terms.year: programme.cession(contract, terms.year) for terms in contract.years}
        self._good, self._first, self._delay = good, contract.years[0].year, contract.treaty.delay_months
        self._paid: dict[int, Floats] = {}
        """By accident year, [line, recent year, column]: cumulative."""

    def close_year(self, year: int, booked: Outcomes, paid: Outcomes) -> None:
        for accident_year, outcome in booked.items():
            total = self._by_line(accident_year, outcome)
            settled = total if paid[accident_year] is outcome else self._by_line(accident_year, paid[accident_year])
            self.incurred[year] += total
            if settled is not total:
                self.unpaid[year] += total - settled
            if self._good is not None:
                bad = 1 - self._good[accident_year - self._first, year]
                before, due = self._fallen_due(accident_year, settled)
                self.written_off[year] += bad * (due - before)
                self.provided[year] += bad * (total - due)
            if accident_year == year:
                lines = len(total)
                groups = [cohort.cause * lines + cohort.line for cohort in self._cessions[year].year.cohorts]
                by_cause = self._totals(year, outcome, groups, len(CAUSES) * lines)
                self.first_estimate[year] = by_cause.reshape(len(CAUSES), lines, -1)
            if accident_year == 1 and self.first_year is not None:
                self.first_year[:, year] = total, settled

    def _fallen_due(self, accident_year: int, settled: Floats) -> Floats:
        """An accident year's recoveries that have fallen due, by last year end and by this one."""
        if accident_year not in self._paid:
            self._paid[accident_year] = np.zeros((len(settled), int(self._delay // 12) + 3, settled.shape[-1]))
        self._paid[accident_year] = np.concatenate([self._paid[accident_year][:, 1:], settled[:, None]], axis=1)
        return delayed(self._paid[accident_year], self._delay)[:, -2:].swapaxes(0, 1)

    def discount_year(self, year: int, expected: Sequence[Outcomes], lost: Floats) -> None:
        """Record the discount. `lost` is what it takes off a unit due between one of `expected` and the next."""
        for accident_year, outcome in expected[0].items():
            good = 1.0 if self._good is None else self._good[accident_year - self._first, year]
            due = None
            for later, part in zip((outcomes[accident_year] for outcomes in expected[1:]), lost, strict=True):
                if later is not outcome:
                    before = self._by_line(accident_year, outcome) if due is None else due
                    outcome, due = later, self._by_line(accident_year, later)
                    self.discount[year] += good * part * (due - before)

    def _by_line(self, accident_year: int, outcome: Outcome) -> Floats:
        lines = [cohort.line for cohort in self._cessions[accident_year].year.cohorts]
        return self._totals(accident_year, outcome, lines, self.incurred.shape[1])

    def _totals(self, accident_year: int, outcome: Outcome, group_of: list[int], groups: int) -> Floats:
        claims = self._cessions[accident_year].claims
        return kernels.totals(claims.offsets, outcome.ceded, claims.cohort, np.array(group_of, dtype=np.int64), groups)

    def finish(self) -> "Trace":
        """Let go of the claims."""
        self._cessions, self._paid, self._good = {}, {}, None
        return self
