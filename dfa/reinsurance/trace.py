"""A contract's recoveries traced back to the lines and kinds of claim that earned them."""

import numpy as np

from dfa.arrays import Floats
from dfa.reinsurance.cession import Outcome
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.programme import Outcomes, Programme
from dfa.world import kernels
from dfa.world.cohorts import CAUSES


class Trace:
    """At the share placed and before bad debts. Arrays are [year, line or cause, column]."""

    def __init__(self, contract: Contract, programme: Programme, years: int) -> None:
        columns = programme.columns[contract].count
        self.incurred = np.zeros((years, len(contract.covered), columns))
        """Cumulative."""
        self.unpaid = np.zeros_like(self.incurred)
        """Booked on claims that have not yet been paid."""
        self.first_estimate = np.zeros((years, len(CAUSES), columns))
        """Of each accident year."""
        self._cessions = {terms.year: programme.cession(contract, terms.year) for terms in contract.years}

    def close_year(self, year: int, booked: Outcomes, paid: Outcomes) -> None:
        lines = self.incurred.shape[1]
        for accident_year, outcome in booked.items():
            cohorts = self._cessions[accident_year].year.cohorts
            line_of = [cohort.line for cohort in cohorts]
            self.incurred[year] += (total := self._totals(accident_year, outcome, line_of, lines))
            if paid[accident_year] is not outcome:
                self.unpaid[year] += total - self._totals(accident_year, paid[accident_year], line_of, lines)
            if accident_year == year:
                self.first_estimate[year] = self._totals(
                    year, outcome, [cohort.cause for cohort in cohorts], len(CAUSES)
                )

    def _totals(self, accident_year: int, outcome: Outcome, group_of: list[int], groups: int) -> Floats:
        claims = self._cessions[accident_year].claims
        return kernels.totals(claims.offsets, outcome.ceded, claims.cohort, np.array(group_of, dtype=np.int64), groups)

    def finish(self) -> "Trace":
        """Let go of the claims."""
        self._cessions = {}
        return self
