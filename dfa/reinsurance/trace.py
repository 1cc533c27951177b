"""A contract's recoveries traced back to the lines and kinds of claim that earned them."""

from collections.abc import Iterable

import numpy as np

from dfa.arrays import Floats, Ints, movement
from dfa.lazy import once
from dfa.reinsurance import kernels
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.cession import Cession, Grouping
from dfa.reinsurance.programme import Cessions
from dfa.world.cohorts import CAUSES


class Trace:
    """A contract's recoveries by line, at the share placed. Each part is worked out when it is first asked for.

    Arrays are [year, one of `lines`, column] unless they say otherwise. Bad debts follow the accident year's contract.
    """

    def __init__(self, cessions: Cessions, years: int, good: Floats | None, lost: Floats | None) -> None:
        """`good` and `lost` are as `Recoveries` has them."""
        self._cessions, self._contract, self._good, self._lost = cessions, cessions.contract, good, lost
        self.lines: Ints = np.flatnonzero(self._contract.covered)
        """The lines that the contract covers."""
        self._shape = (years, len(self.lines), cessions.columns.count)

    def _grouping(self, cession: Cession, by_cause: bool = False) -> Grouping:
        # Nothing is recovered on the other lines, so any group will do for them.
        position, lines = {line: k for k, line in enumerate(self.lines.tolist())}, len(self.lines)
        groups = [position.get(cohort.line, 0) + by_cause * cohort.cause * lines for cohort in cession.year.cohorts]
        return Grouping(np.array(groups, dtype=np.int64), lines * (len(CAUSES) if by_cause else 1))

    def _on(self, accident_years: Iterable[int]) -> tuple[Floats, Floats]:
        """Cumulative recoveries on some accident years: those incurred, and those on the claims that have been paid."""
        incurred, settled = np.zeros(self._shape), np.zeros(self._shape)
        for year in accident_years:
            if cession := self._cessions.by_year.get(year):
                valuations = cession.valued.valuations
                by_line = cession.by_group(self._grouping(cession), valuations.undiscounted)
                self._cessions.add(year, incurred, by_line, valuations.booked(len(incurred)))
                self._cessions.add(year, settled, by_line, valuations.paid(len(incurred)))
        return incurred, settled

    @once
    def _to_date(self) -> tuple[Floats, Floats]:
        incurred, settled = self._on(self._cessions.by_year)
        return incurred, np.subtract(incurred, settled, out=settled)

    @property
    def incurred(self) -> Floats:
        """Cumulative, and before bad debts."""
        return self._to_date[0]

    @property
    def unpaid(self) -> Floats:
        """Booked on claims that have not yet been paid, before bad debts."""
        return self._to_date[1]

    @property
    def first_year(self) -> Floats:
        """[incurred or fallen due, year, line, column]: cumulative, on the first accident year."""
        return np.array(self._on([1]))

    def _good_in(self, accident_year: int) -> Floats | float:
        return 1.0 if self._good is None else self._good[accident_year - self._contract.years[0].year][:, None]

    @once
    def _bad(self) -> tuple[Floats, Floats]:
        written_off = provided = np.zeros((*self._shape[:2], 1))
        parts: Iterable[tuple[Floats | float, Floats, Floats]] = ()
        if self._contract.treaty.panel:
            parts = ((1 - self._good_in(year), *self._on([year])) for year in self._cessions.by_year)
        elif self._good is not None:
            parts = [(self._contract.treaty.bad_debt, self.incurred, self.incurred - self.unpaid)]
        for bad, incurred, settled in parts:
            due = delayed(settled.swapaxes(0, 1), self._contract.treaty.delay_months).swapaxes(0, 1)
            written_off, provided = written_off + bad * movement(due), provided + bad * (incurred - due)
        return written_off, provided

    @property
    def written_off(self) -> Floats:
        """Each year's bad debts on the recoveries due in it."""
        return self._bad[0]

    @property
    def provided(self) -> Floats:
        """The bad part of the recoveries that are still to come."""
        return self._bad[1]

    @once
    def discount(self) -> Floats:
        """Net of bad debts."""
        if (lost := self._lost) is None:
            return np.zeros((*self._shape[:2], 1))
        discount = np.zeros(self._shape)
        for year, cession in self._cessions.by_year.items():
            valuations, part = cession.valued.valuations, discount if self._good is None else np.zeros(self._shape)
            by_line = cession.by_group(self._grouping(cession), len(valuations))
            discounts = kernels.discounts(by_line, valuations.steps, lost, cession.simulations)
            self._cessions.add(year, part, discounts, np.arange(len(lost)))
            if part is not discount:
                discount += self._good_in(year) * part
        return discount

    def first_estimates(self, last: int) -> Floats:
        """[accident year up to `last`, cause, line, column]: the recoveries as first booked."""
        years = min(last + 1, self._shape[0], self._contract.years[-1].year + 1)
        first = np.zeros((years, len(CAUSES) * len(self.lines), self._shape[2]))
        for year, cession in self._cessions.by_year.items():
            if 0 < year < years:
                by_cause = cession.by_group(self._grouping(cession, by_cause=True), 1)
                self._cessions.add(year, first[year : year + 1], by_cause, np.zeros(1, dtype=np.int64))
        return first.reshape(years, len(CAUSES), len(self.lines), -1)
