"""The simulations in which a contract has any claim to look at.

A high layer is untouched in most simulations, and its accounts are the same in all of those. One column stands
for them all until the end.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.compiled import kernel


@dataclass(frozen=True)
class ActiveSimulations:
    count: int
    touched: Ints | None = None
    """None when every simulation keeps a column."""
    column_of: Ints | None = None

    @classmethod
    def touching(cls, reached: Iterable[Ints], simulations: int) -> "ActiveSimulations":
        is_touched = np.zeros(simulations, dtype=bool)
        for in_a_year in reached:
            is_touched[in_a_year] = True
        touched = np.flatnonzero(is_touched)
        if len(touched) > 0.75 * simulations:
            return cls(simulations)
        column_of = np.full(simulations, len(touched))
        column_of[touched] = np.arange(len(touched))
        return cls(len(touched) + 1, touched, column_of)

    def narrow(self, by_simulation: Floats) -> Floats:
        """Values cut down to the columns. The last is a placeholder: with no claims, nothing there can depend on it."""
        if self.touched is None or by_simulation.shape[-1] == 1:
            return by_simulation
        return np.take(by_simulation, np.append(self.touched, 0), axis=-1)

    def widen(self, by_column: Floats) -> Floats:
        if self.column_of is None or by_column.shape[-1] == 1:
            return by_column
        return np.take(by_column, self.column_of, axis=-1)

    def mean(self, by_column: Floats) -> Floats:
        """The mean over all the simulations."""
        if self.column_of is None or by_column.shape[-1] == 1:
            return np.asarray(by_column.mean(axis=-1))
        untouched = len(self.column_of) - self.count
        return np.asarray((by_column.sum(axis=-1) + untouched * by_column[..., -1]) / len(self.column_of))

    def add_to(self, total: Floats, by_column: Floats) -> None:
        """Add [year, column] to [year, simulation]."""
        if self.column_of is None or by_column.shape[-1] == 1:
            total += by_column
        else:
            _add_columns(total, by_column, self.column_of)


@kernel
def _add_columns(total: Floats, by_column: Floats, column_of: Ints) -> None:
    for year in range(len(total)):
        for simulation in range(len(column_of)):
            total[year, simulation] += by_column[year, column_of[simulation]]
