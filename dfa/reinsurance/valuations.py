"""The dates at which an accident year's claims are valued. A treaty is applied at all of them at once."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dfa.arrays import Ints
from dfa.lazy import once


@dataclass(frozen=True, eq=False)
class Valuations:
    """Each valuation is of what is paid by the end of `through`, as estimated at the end of `known_at`.

    Those of the whole cost come first, by year end. Then come those of what has been paid, and last, for discounting,
    those of what will have been paid by each later year.

    >>> valuations = Valuations.of(1, 3, last_year=2, discounted=True)
    >>> list(zip(valuations.known_at, valuations.through))
    [(1, 3), (2, 3), (1, 1), (2, 2), (1, 2)]
    """

    known_at: tuple[int, ...]
    through: tuple[int, ...]
    settled: int
    """The year after which nothing changes."""
    _known: dict[int, tuple[Ints, Ints]] = field(default_factory=dict)

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(first: int, settled: int, last_year: int | None, discounted: bool) -> "Valuations":
        """The valuations at each year end from `first` to `last_year`, or with None the final one alone."""
        years = [settled] if last_year is None else range(first, min(last_year, settled) + 1)
        pairs = [(year, settled) for year in years] + [(year, year) for year in years if year < settled]
        pairs += [(year, until) for year in years if discounted for until in range(year + 1, settled)]
        return Valuations(tuple(known for known, _ in pairs), tuple(until for _, until in pairs), settled)

    def __len__(self) -> int:
        return len(self.through)

    @once
    def _positions(self) -> dict[tuple[int, int], int]:
        return {pair: position for position, pair in enumerate(zip(self.known_at, self.through, strict=True))}

    def position(self, known_at: int, through: int) -> int:
        """Which valuation stands for a pair of years, or -1 before the accident year."""
        known_at = min(known_at, self.known_at[self.last])
        return self._positions.get((known_at, self.settled if through >= self.settled else max(through, known_at)), -1)

    @once
    def last(self) -> int:
        """The position of the latest valuation of the whole cost."""
        return self.through.count(self.settled) - 1

    @once
    def undiscounted(self) -> int:
        """How many valuations there are before those that only discounting needs."""
        return sum(until in (known, self.settled) for known, until in self._positions)

    def booked(self, years: int) -> Ints:
        """By year end from 0: the position of the estimate of the whole cost."""
        return self._by_year_end(years)[0]

    def paid(self, years: int) -> Ints:
        """By year end from 0: the position of what has been paid."""
        return self._by_year_end(years)[1]

    def _by_year_end(self, years: int) -> tuple[Ints, Ints]:
        if years not in self._known:
            booked = np.clip(np.arange(years) - self.known_at[0], -1, self.last)
            paid = np.array([self.position(known, known) for known in self.known_at[: self.last + 1]] + [-1])
            self._known[years] = booked, paid[booked]
        return self._known[years]

    def matching(self, later: "Valuations") -> Ints:
        """The positions here of each of a later accident year's valuations."""
        return np.array([self.position(*pair) for pair in later._positions])

    @once
    def steps(self) -> Ints:
        """For each year end and later year: that year end, the years ahead, and the valuations before and after."""
        steps = [
            (known, ahead, self.position(known, start), self.position(known, end))
            for known in self.known_at[: self.last + 1]
            for ahead, (start, end) in enumerate(pairwise(range(known, self.settled + 1)))
        ]
        return np.array(steps, dtype=np.int64).reshape(-1, 4)
