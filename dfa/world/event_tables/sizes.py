"""Secondary uncertainty: what an event costs, given that it happens."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from dfa.arrays import Flags, Floats, Ints
from dfa.lazy import once

Rng = Callable[[str], Generator]
"""A generator for each named part of a draw."""

ROUNDING = 1e-5
"""Models write their output in single precision, so a smaller relative difference means nothing."""


@dataclass(frozen=True)
class Sizes:
    """Each event's size: a beta distribution from nil to `most`, with the given mean and standard deviation.

    It has three limiting cases: a fixed loss where there is no deviation, a gamma distribution where `most` is
    infinite, and all or nothing where the deviation is more than any loss within those bounds can have.
    """

    mean: Floats
    sd: Floats
    most: Floats

    @once
    def uncertain(self) -> Flags:
        return (self.sd > ROUNDING * self.mean) & (self.most > (1 + ROUNDING) * self.mean)

    @once
    def all_or_nothing(self) -> Flags:
        return self.uncertain & (self.sd**2 * (1 + ROUNDING) >= self.mean * (self.most - self.mean))

    @once
    def _gamma(self) -> Flags:
        return self.uncertain & np.isinf(self.most)

    @once
    def _beta(self) -> Flags:
        return self.uncertain & ~self.all_or_nothing & ~self._gamma

    def _beta_shapes(self, events: Ints | Flags) -> tuple[Floats, Floats]:
        mean, most = self.mean[events], self.most[events]
        total = mean * (most - mean) / self.sd[events] ** 2 - 1
        return total * mean / most, total * (1 - mean / most)

    def _gamma_shape(self, events: Ints | Flags) -> Floats:
        return (self.mean[events] / self.sd[events]) ** 2

    def sample(self, events: Ints, rng: Rng) -> Floats:
        """A loss for each of `events`. NumPy draws them one after another, so none depends on those that follow."""
        size = self.mean[events]
        if len(at := np.flatnonzero(self._beta[events])):
            size[at] = self.most[events[at]] * rng("beta").beta(*self._beta_shapes(events[at]))
        if len(at := np.flatnonzero(self._gamma[events])):
            shape = self._gamma_shape(events[at])
            size[at] *= rng("gamma").standard_gamma(shape) / shape
        if len(at := np.flatnonzero(self.all_or_nothing[events])):
            most = self.most[events[at]]
            size[at] = most * (rng("all or nothing").random(len(at)) * most < size[at])
        return size

    def mean_beyond(self, point: Floats) -> Floats:
        """Each event's expected loss above its own finite `point`: E[X; X > p] − p P(X > p)."""
        excess = np.maximum(self.mean - point, 0)
        within = (point > 0) & (point < self.most)

        at = self._beta & within
        (a, b), rest = self._beta_shapes(at), 1 - point[at] / self.most[at]
        excess[at] = self.mean[at] * special.betainc(b, a + 1, rest) - point[at] * special.betainc(b, a, rest)

        at = self._gamma & within
        shape = self._gamma_shape(at)
        x = point[at] * shape / self.mean[at]
        excess[at] = self.mean[at] * special.gammaincc(shape + 1, x) - point[at] * special.gammaincc(shape, x)

        at = self.all_or_nothing & within
        excess[at] = self.mean[at] * (1 - point[at] / self.most[at])
        return np.maximum(excess, 0)
