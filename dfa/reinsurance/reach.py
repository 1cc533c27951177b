"""Which of a year's claims a layer has to look at, and what they are worth at each valuation."""

import threading
from dataclasses import dataclass, field

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.lazy import once
from dfa.reinsurance import kernels
from dfa.reinsurance.contracts import Contract, Terms, cover
from dfa.reinsurance.valuations import Valuations
from dfa.subsets import Memo
from dfa.world.claims import AccidentYear, Claims
from dfa.world.economy.inflation import InflationPath


@dataclass(frozen=True, eq=False)
class Reached:
    """Some of an accident year's claims: their `rows` among all, as a table, and the `cohorts` that they come from."""

    rows: Ints
    claims: Claims
    cohorts: Flags
    _shared: dict[object, tuple[Ints, Ints]] = field(default_factory=dict)
    _name: object = field(default_factory=object)

    @once
    def simulation(self) -> Ints:
        return self.claims.simulation

    @once
    def simulations(self) -> Ints:
        """The simulations that have any of the claims."""
        return np.flatnonzero(self.claims.offsets[1:] > self.claims.offsets[:-1])

    @once
    def offsets(self) -> Ints:
        """Where the rows of each of `simulations` start, and where the last ends."""
        return np.append(self.claims.offsets[self.simulations], len(self.rows))

    def shared_with(self, other: "Reached") -> tuple[Ints, Ints]:
        """The positions here and in `other` of the claims that are in both."""
        if other._name not in self._shared:
            self._shared[other._name] = kernels.shared_rows(self.rows, other.rows)
        return self._shared[other._name]


class ValuedYear:
    """An accident year's gross claims at each of its valuations, after any past reinsurance."""

    def __init__(self, year: AccidentYear, prices: InflationPath, valuations: Valuations, covers: Memo) -> None:
        self.year, self.prices, self.valuations, self.memo, self._covers = year, prices, valuations, Memo(), covers
        keys = [(runoff, cohort.already_ceded) for runoff, cohort in zip(year.runoffs, year.cohorts, strict=True)]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        self._runoffs, self.runoff_of = list(numbers), np.array([numbers[key] for key in keys], dtype=np.int64)
        self._units = np.empty((len(numbers), len(valuations), year.claims.simulations))
        self._lacking, self._lock = set(numbers.values()), threading.Lock()
        self._reaching: tuple[float, Ints, Floats, Ints] | None = None

    def units(self, cohorts: Flags) -> Floats:
        """[run-off, valuation, simulation]: the value of a unit of size. Only these cohorts' are sure to be filled."""
        with self._lock:
            for number in self._lacking.intersection(self.runoff_of[cohorts].tolist()):
                runoff, already_ceded = self._runoffs[number]
                runoff.fill_values(self.valuations.known_at, self.valuations.through, self._units[number])
                if already_ceded:
                    self._units[number] *= 1 - already_ceded
                self._lacking.remove(number)
        return self._units

    def amounts(self, reached: Reached) -> Floats:
        """[valuation, row]: the gross value of some claims."""
        claims = reached.claims
        units = self.units(np.bincount(claims.cohort, minlength=len(self.runoff_of)) > 0)
        return kernels.valued(claims.size, self.runoff_of[claims.cohort], reached.simulation, units)

    def cover(self, contract: Contract) -> Floats:
        """By cohort: the share of its claims that counts as loss under a contract."""
        cohorts = self.year.cohorts
        return self._covers.get(
            (contract.wording, id(cohorts)), lambda: np.array([cover(contract, cohort) for cohort in cohorts])
        )

    def reached_by(self, contract: Contract, terms: Terms) -> Reached:
        """The claims that a layer covers, leaving out occurrences too small ever to reach it."""
        cohorts = self.cover(contract) > 0
        if contract.treaty.claim_expenses.startswith("pro_rata"):
            cohorts |= [
                cohort.kind == "claim_expenses" and contract.covered[cohort.line] for cohort in self.year.cohorts
            ]
        return self.above(lowest_attachment(contract, terms), cohorts)

    def above(self, level: float, cohorts: Flags) -> Reached:
        """The claims of some cohorts whose occurrence is ever thought to cost more than `level`. Zero takes all."""

        def find() -> Reached:
            if level:
                rows, highest, cohort = self.candidates(level)
                return self.of_rows(kernels.rows_above(rows, highest, level, cohort, cohorts), cohorts)
            return self.of_rows(np.flatnonzero(cohorts[self.year.claims.cohort]), cohorts)

        return self.memo.get((level, cohorts.tobytes()), find)

    def of_rows(self, rows: Ints, cohorts: Flags) -> Reached:
        return Reached(rows, self.year.claims.take(rows), cohorts)

    def candidates(self, level: float) -> tuple[Ints, Floats, Ints]:
        """Rows that include all above a level, the most that each occurrence is ever thought to cost, and cohorts."""
        reaching = self._reaching
        if reaching is None or level < reaching[0]:
            claims = self.year.claims
            occurrence = claims.cohort[:0] if claims.occurrence is None else claims.occurrence
            columns = claims.offsets, claims.size, claims.cohort, occurrence
            rows, highest = kernels.rows_reaching(*columns, self.year.highest_factors, level)
            reaching = self._reaching = (level, rows, highest, claims.cohort[rows])
        return reaching[1:]


def lowest_attachment(contract: Contract, terms: Terms) -> float:
    """The size that an occurrence must pass for a layer to pay anything."""
    treaty, clause = contract.treaty, contract.treaty.index_clause
    if treaty.trigger == "industry_index" or (clause and (clause.inflation or (clause.rate or 0) < 0)):
        return 0.0
    lowest = float(min(terms.retention, terms.occurrence_retention))
    if treaty.drops_down and (below := contract.after[-1].terms(terms.year)):
        return min(lowest, lowest_attachment(contract.after[-1], below))
    return lowest
