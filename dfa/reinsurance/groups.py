"""Neighbouring rows that belong together: the parts of a claim, or the claims of an occurrence."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, Ints, ratio
from dfa.compiled import kernel
from dfa.world.kernels import offsets_among, sums


@dataclass(frozen=True)
class Groups:
    offsets: Ints
    """Each simulation's range of groups."""
    bounds: Ints | None = None
    """Each group's first row, and the end of the last. None when every row is a group."""

    @classmethod
    def of(cls, offsets: Ints, labels: Ints | None) -> "Groups":
        if labels is None or not (same := labels[1:] == labels[:-1]).any():
            return cls(offsets)
        bounds = np.flatnonzero(np.concatenate([[True], ~same, [True]]))
        return cls(offsets_among(bounds[:-1], offsets), bounds)

    def total(self, by_row: Floats) -> Floats:
        """Each group's total. Here and below, the rows are the last axis."""
        return by_row if self.bounds is None else sums(self.bounds, by_row)

    def leading(self, by_row: Floats) -> Floats:
        return by_row if self.bounds is None else by_row[self.bounds[:-1]]

    def spread(self, by_group: Floats) -> Floats:
        return by_group if self.bounds is None else np.repeat(by_group, np.diff(self.bounds), axis=-1)

    def within(self, by_row: Floats, limit: float) -> Floats:
        """By row: the factor that cuts its group's total back to `limit`."""
        total = self.total(by_row)
        return self.spread(np.where(total > limit, ratio(limit, total), 1.0))

    def share(self, by_group: Floats, weights: Floats) -> Floats:
        """Each group's amount, shared among its rows in proportion to their weights."""
        if self.bounds is None:
            return by_group
        return _shared(self.bounds, np.atleast_2d(by_group), np.atleast_2d(weights)).reshape(weights.shape)


@kernel
def _shared(bounds: Ints, by_group: Floats, weights: Floats) -> Floats:
    out = np.zeros(weights.shape)
    for valuation in range(len(weights)):
        for group in range(len(bounds) - 1):
            first, end, amount = np.uint64(bounds[group]), np.uint64(bounds[group + 1]), by_group[valuation, group]
            if end - first == 1:  # exactly as when no row has a neighbour in its group
                out[valuation, first] = amount
            elif amount:
                total = 0.0
                for row in range(first, end):
                    total += weights[valuation, row]
                for row in range(first, end if total else first):
                    out[valuation, row] = weights[valuation, row] * (amount / total)
    return out
