"""An accident year's claims for a block of simulations, as one ragged table."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import compress
from typing import Any

import numpy as np

from dfa.arrays import Floats, Ints, add_up, offsets_of, ranges
from dfa.lazy import once
from dfa.subsets import SimulationSubset
from dfa.world import kernels
from dfa.world.cohorts import Cohort
from dfa.world.runoff import Runoff


@dataclass(frozen=True)
class Claims:
    """A table of claims, its rows in time order within each simulation. A column that nothing needs is None.

    A row is a claim, a part of one (its expenses, say), a line's share of a catastrophe, or all of a line's
    attritional claims. Neighbouring rows with one `occurrence` number happened together, and with one `claim`
    number are parts of one claim. Without those columns every row stands alone.
    """

    offsets: Ints
    size: Floats
    cohort: Ints
    occurrence: Ints | None = None
    claim: Ints | None = None
    time: Floats | None = None
    """The share of the year that has passed."""
    sum_insured: Floats | None = None
    written_earlier: Floats | None = None
    """The share that falls on policies written the year before."""
    index_loss: Floats | None = None
    rank: Floats | None = None
    """The multiple of the plan's volume above which the company has this claim."""

    @classmethod
    def one_each(cls, size: Floats, cohort: int, **columns: Any) -> "Claims":
        return cls(np.arange(len(size) + 1), size, np.full(len(size), cohort), **columns)

    @property
    def simulations(self) -> int:
        return len(self.offsets) - 1

    def spread(self, by_simulation: Floats) -> Floats:
        """Each simulation's value on each of its rows."""
        return by_simulation if len(by_simulation) == 1 else np.repeat(by_simulation, self._counts)

    @once
    def _counts(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def simulation(self) -> Ints:
        """The simulation to which each row belongs."""
        return np.repeat(np.arange(self.simulations), self._counts)

    def picked(self, pick: SimulationSubset) -> "Claims":
        counts = self._counts[pick.rows]
        rows = ranges(self.offsets[pick.rows], counts)
        columns = {name: column.take(rows) for name in _COLUMNS if (column := getattr(self, name)) is not None}
        for name in columns.keys() & {"occurrence", "claim"}:  # or a simulation would merge with a copy beside it
            columns[name] = columns[name] * len(counts) + np.repeat(np.arange(len(counts)), counts)
        return Claims(offsets_of(counts), **columns)

    def since(self, simulation: int) -> "Claims":
        """The table without the simulations before one."""
        if not simulation:
            return self
        first = self.offsets[simulation]
        columns = {name: column[first:].copy() for name in _COLUMNS if (column := getattr(self, name)) is not None}
        return Claims(self.offsets[simulation:] - first, **columns)

    def take(self, rows: Ints) -> "Claims":
        """The table cut down to the given rows, which must be in rising order and not repeated."""
        return self if len(rows) == len(self.size) else self.repeat(rows)

    def repeat(self, rows: Ints, **changed: Any) -> "Claims":
        """A table of the given rows, in rising order, each as often as it is listed, with some columns `changed`."""
        others = (name for name in _COLUMNS if name not in changed)
        columns = {name: column.take(rows) for name in others if (column := getattr(self, name)) is not None}
        return Claims(kernels.offsets_among(rows, self.offsets), **columns, **changed)


_COLUMNS = [column.name for column in fields(Claims)][1:]


def merge(sources: Sequence[Claims], simulations: int, keep_time: bool = True) -> Claims:
    """Several tables of claims as one, in time order. Rows with no time, such as attritional claims, come first."""
    if not sources:
        return Claims(np.zeros(simulations + 1, dtype=np.int64), np.zeros(0), np.zeros(0, dtype=np.int64))
    if len(sources) == 1:
        return sources[0]
    starts = offsets_of(np.array([len(source.size) for source in sources]))
    columns = {}
    for name in _COLUMNS:
        parts = [getattr(source, name) for source in sources]
        if name != "time" and all(part is None for part in parts):
            continue
        for position, (part, source) in enumerate(zip(parts, sources, strict=True)):
            if name in ("occurrence", "claim"):
                parts[position] = (np.arange(len(source.size)) if part is None else part) * len(sources) + position
            elif part is None:
                parts[position] = np.zeros(len(source.size))
        columns[name] = np.concatenate(parts)
    offsets = np.array([source.offsets for source in sources])
    order = kernels.time_order(offsets + starts[:-1, None], columns["time"] if keep_time else columns.pop("time"))
    return Claims(offsets.sum(axis=0), **{name: column[order] for name, column in columns.items()})


LineRunoff = tuple[int, Runoff, Floats]
"""A line, one of its run-offs, and by simulation the size of the claims that follow it."""


@dataclass(frozen=True)
class AccidentYear:
    """The claims of one year, and how each cohort of them runs off."""

    year: int
    claims: Claims
    cohorts: Sequence[Cohort]
    runoffs: Sequence[Runoff]

    def picked(self, pick: SimulationSubset) -> "AccidentYear":
        return replace(self, claims=self.claims.picked(pick), runoffs=[pick.of(runoff) for runoff in self.runoffs])

    def only(self, catastrophes: bool) -> "AccidentYear":
        """The accident year with only its catastrophes, or with only its other claims."""
        wanted = np.array([(cohort.kind == "catastrophe") == catastrophes for cohort in self.cohorts], dtype=bool)
        claims = self.claims.take(np.flatnonzero(wanted[self.claims.cohort]))
        claims = replace(claims, cohort=(np.cumsum(wanted) - 1)[claims.cohort])
        return AccidentYear(self.year, claims, [*compress(self.cohorts, wanted)], [*compress(self.runoffs, wanted)])

    @once
    def end(self) -> int:
        """The year of the last payment."""
        return max((runoff.end for runoff in self.runoffs), default=self.year)

    @once
    def sizes(self) -> Floats:
        """[cohort, simulation]: total claims at priced inflation, before any revision."""
        claims, count = self.claims, len(self.cohorts)
        return kernels.totals(claims.offsets, claims.size, claims.cohort, np.arange(count), count)

    def by_runoff(self, sizes: Floats | None = None) -> list[LineRunoff]:
        """Each line's claims that run off together. `sizes`, by cohort, takes a part of them in place of all."""
        alike: dict[tuple[int, Runoff], list[Floats]] = {}
        for cohort, runoff, size in zip(
            self.cohorts, self.runoffs, self.sizes if sizes is None else sizes, strict=True
        ):
            alike.setdefault((cohort.line, runoff), []).append(size)
        return [(line, runoff, add_up(parts)) for (line, runoff), parts in alike.items()]

    def by_cohort(self, values: Sequence[Floats]) -> Floats:
        """The cohorts' values as one array, [cohort, simulation], from rows that may hold one for all simulations."""
        out = np.empty((len(values), self.claims.simulations))
        for row, value in zip(out, values, strict=True):
            row[:] = value
        return out

    @once
    def highest_factors(self) -> Floats:
        """[cohort, simulation]: the most that a unit of size is ever thought to cost."""
        return self.by_cohort([runoff.highest for runoff in self.runoffs])

    def factors(self, known_at: int, through: int) -> Floats:
        """[cohort, simulation]: what a unit of size has cost by `through`, as estimated at `known_at`."""
        values = {runoff: runoff.value(known_at, through) for runoff in dict.fromkeys(self.runoffs)}
        return self.by_cohort([values[runoff] for runoff in self.runoffs])
