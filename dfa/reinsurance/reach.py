"""Which of a year's claims each contract has to look at."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.lazy import once
from dfa.reinsurance.contracts import Contract, Terms, cover
from dfa.reinsurance.groups import Groups
from dfa.world import kernels
from dfa.world.claims import AccidentYear, Claims


@dataclass(frozen=True)
class ReachedOccurrences:
    claims: Claims
    """Those that some contract can touch."""
    rows: dict[Contract, Ints]
    """Among all the year's claims, for each contract in force."""
    positions: dict[Contract, Ints | slice]
    """For each contract in force, its rows among `claims`."""

    @classmethod
    def of(cls, year: AccidentYear, contracts: Sequence[Contract]) -> "ReachedOccurrences":
        rows = _Reach(year, contracts).by_contract()
        touched = np.zeros(len(year.claims.size), dtype=bool)
        for contract_rows in rows.values():
            touched[contract_rows] = True
        every = np.flatnonzero(touched)
        positions: dict[Contract, Ints | slice] = {
            contract: slice(None) if len(reached) == len(every) else kernels.offsets_among(every, reached)
            for contract, reached in rows.items()
        }
        return cls(year.claims.take(every), rows, positions)

    def by_contract(self) -> dict[Contract, Claims]:
        claims = self.claims
        return {c: claims if isinstance(rows, slice) else claims.take(rows) for c, rows in self.positions.items()}


class _Reach:
    """Finds the rows that a contract covers, leaving out occurrences too small ever to reach a layer."""

    def __init__(self, year: AccidentYear, contracts: Sequence[Contract]) -> None:
        self._year = year
        terms = {contract: year_terms for contract in contracts if (year_terms := contract.terms(year.year))}
        self._lowest = {c: _lowest_attachment(c, t) if c.treaty.kind.is_layer else 0.0 for c, t in terms.items()}

    def by_contract(self) -> dict[Contract, Ints]:
        """The rows of claims that each contract in force has to look at."""
        return {contract: self._rows(contract, lowest) for contract, lowest in self._lowest.items()}

    def _rows(self, contract: Contract, lowest: float) -> Ints:
        year, treaty = self._year, contract.treaty
        shared = treaty.claim_expenses.startswith("pro_rata")
        covered = np.array(
            [
                cover(contract, cohort) > 0
                or (shared and cohort.kind == "claim_expenses" and contract.covered[cohort.line])
                for cohort in year.cohorts
            ],
            dtype=bool,
        )
        rows = self._large[0][np.flatnonzero(self._large[1] > lowest)] if lowest else np.arange(len(year.claims.size))
        return rows if covered.all() else rows[covered[year.claims.cohort[rows]]]

    @once
    def _large(self) -> tuple[Ints, Floats]:
        """The rows that might reach some layer, with the most that each one's occurrence is ever thought to cost."""
        claims, level = self._year.claims, float(min(filter(None, self._lowest.values())))
        scaling = claims.offsets, claims.size, claims.cohort, self._year.highest_factors
        if (occurrences := Groups.of(claims.offsets, claims.occurrence)).member is None:
            return kernels.rows_above(*scaling, level)
        highest = occurrences.spread(occurrences.total(kernels.scaled(*scaling)))
        return (rows := np.flatnonzero(highest > level)), highest[rows]


def _lowest_attachment(contract: Contract, terms: Terms) -> float:
    treaty, clause = contract.treaty, contract.treaty.index_clause
    if treaty.trigger == "industry_index" or (clause and (clause.inflation or (clause.rate or 0) < 0)):
        return 0.0
    lowest = min(terms.retention, terms.occurrence_retention)
    if treaty.drops_down and (below := contract.after[-1].terms(terms.year)):
        return min(lowest, _lowest_attachment(contract.after[-1], below))
    return lowest
