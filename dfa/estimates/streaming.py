"""Statistics of a stored variable, read some simulations at a time so that memory does not grow with the run."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.estimates.intervals import Estimate, mean_from_sums

_EDGES = 4000


class Moments:
    """Moments along the last axis, summed about the first value so that a small spread is not lost in a large mean."""

    def __init__(self) -> None:
        self.count, self._origin = 0, np.zeros(0)
        self._sums: Floats = np.zeros((2, 1))

    def add(self, values: Floats) -> None:
        values = np.atleast_2d(values)
        self._origin = self._origin if self.count else values[:, :1].copy()
        gaps = values - self._origin
        self.count += values.shape[1]
        self._sums = self._sums + np.array([gaps.sum(axis=1), np.square(gaps).sum(axis=1)])

    def means(self) -> list[Estimate]:
        gaps = (mean_from_sums(total, squares, self.count) for total, squares in self._sums.T.tolist())
        return [
            Estimate(*(origin + np.array([gap.value, gap.low, gap.high])).tolist())
            for origin, gap in zip(self._origin, gaps, strict=True)
        ]

    def deviations(self) -> list[float]:
        mean, square = self._sums / self.count
        return [float(value) for value in np.sqrt(np.maximum(square - mean**2, 0))]


def order_statistics(read: Callable[[], Iterator[Floats]], ranks: Sequence[int]) -> Floats:
    """Exact order statistics, [row, rank from 0], of the [row, simulation] pieces that `read` gives at each call.

    The first pass counts the values below some edges. The second keeps only those between the edges around each rank.
    """
    edges: list[Floats] = []
    counts: list[Ints] = []
    for piece in read():
        ordered = np.sort(piece, axis=1)
        edges = edges or [np.unique([-np.inf, *row[:: len(row) // _EDGES + 1], np.inf]) for row in ordered]
        ends = [
            np.array([np.searchsorted(row, at), np.searchsorted(row, at, "right")], dtype=np.int64)
            for row, at in zip(ordered, edges, strict=True)
        ]
        counts = [a + b for a, b in zip(counts, ends, strict=True)] if counts else ends
    # The first edge with more than `rank` values at or below it is the answer, or else lies just above the answer.
    above = [np.searchsorted(at_most, ranks, "right") for _, at_most in counts]
    between = [
        {int(k): list[Floats]() for k in upper_edges[np.less(ranks, below[upper_edges])]}
        for upper_edges, (below, _) in zip(above, counts, strict=True)
    ]
    for piece in read() if any(between) else ():
        for row, at, wanted in zip(np.sort(piece, axis=1), edges, between, strict=True):
            for k, kept in wanted.items():
                kept.append(row[np.searchsorted(row, at[k - 1], "right") : np.searchsorted(row, at[k])].copy())
    statistics = np.array([at[upper_edges] for at, upper_edges in zip(edges, above, strict=True)])
    for row, (upper, (below, at_most), wanted) in enumerate(zip(above, counts, between, strict=True)):
        for column, (rank, k) in enumerate(zip(ranks, upper.tolist(), strict=True)):
            if rank < below[k]:
                statistics[row, column] = np.sort(np.concatenate(wanted[k]))[rank - at_most[k - 1]]
    return statistics
