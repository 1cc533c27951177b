"""Probability laws, closed under mixing, truncation, shifting and capping.

Every `sample` has one property on which reproducibility rests: the first n draws do not depend on how
many are asked for. So nothing is drawn by rejection, and each array of draws has a generator of its own.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import PCG64DXSM, Generator
from scipy import integrate

from dfa.arrays import Floats, Ints
from dfa.lazy import once
from dfa.subsets import Memo


def least_exceeded(survival: Callable[[Floats], Floats], probability: Floats, lowest: float = -200.0) -> Floats:
    """The inverse of a survival function, by halving from sinh(`lowest`) on a scale that is logarithmic both ways."""
    low, high = np.full((2, len(probability)), [[lowest], [200.0]])
    for _ in range(60):
        middle = (low + high) / 2
        enough = survival(np.sinh(middle)) <= probability
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(np.sinh(high))


class Law(ABC):
    @abstractmethod
    def sample(self, rng: Generator, size: int) -> Floats: ...

    @abstractmethod
    def survival(self, x: Floats | float) -> Floats:
        """P(X > x)."""

    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def layer_mean(self, bottom: float, top: float) -> float:
        """E[min(X, top) − min(X, bottom)], for a finite `bottom`."""

    @abstractmethod
    def between(self, low: float, high: float) -> "tuple[Law, float]":
        """The law given low ≤ X ≤ high, and the probability of that."""

    @abstractmethod
    def breaks(self) -> Floats:
        """Values between which the survival function is smooth."""

    def sample_after(self, rng: Generator, passed: int, size: int) -> Floats:
        """The last `size` draws of a `sample` of `passed` more."""
        return self.sample(rng, passed + size)[passed:]

    @once
    def is_positive(self) -> bool:
        return bool(self.survival(0.0) >= 1)

    def limited_mean(self, limit: float) -> float:
        """E[min(X, limit)]."""
        if math.isinf(limit):
            return self.mean()
        if math.isfinite(self.mean()) and not self.is_positive:
            return self.mean() - self.layer_mean(limit, math.inf)
        below, chance = self.between(-math.inf, limit)
        return (chance * below.mean() if chance else 0.0) + (1 - chance) * limit

    def exceeded(self, probability: Floats) -> Floats:
        """The least value that is exceeded with no more than the given probability."""
        return least_exceeded(self.survival, probability)

    def count(self, rng: Generator, exposure: Floats, further: Generator | None = None) -> Ints:
        """Claim counts for multiples of the exposure to which the law applies.

        Whole multiples are independent copies, and a fraction is a thinned copy, so the mean is in proportion.
        With `further`, the counts are those of more policies in the year that `rng` gives.
        """
        total = np.zeros(len(exposure), dtype=np.int64)
        for copy in range(math.ceil(exposure.max(initial=0))):
            draws, thinning = (further or rng).spawn(2)
            counts = np.rint(self.sample(draws, len(exposure))).astype(np.int64)
            total += thinning.binomial(counts, np.clip(exposure - copy, 0, 1))
        return total


def choose(rng: Generator, probabilities: Floats, size: int) -> Ints:
    """Positions drawn with the given probabilities."""
    edges = np.cumsum(probabilities)
    return np.asarray(np.searchsorted(edges[:-1], rng.random(size) * edges[-1], side="right"))


@dataclass(frozen=True, eq=False)
class TabulatedLaw(Law):
    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, values: Any, weights: Any = 1.0) -> "TabulatedLaw":
        points, where = np.unique(np.asarray(values, dtype=float), return_inverse=True)
        mass = np.bincount(where, np.broadcast_to(np.asarray(weights, dtype=float), where.shape))
        return cls(points[mass > 0], mass[mass > 0] / mass.sum())

    def sample(self, rng: Generator, size: int) -> Floats:
        if len(self.values) == 1:
            return np.full(size, self.values[0])
        return self.values[choose(rng, self.probabilities, size)]

    def exceeded(self, probability: Floats) -> Floats:
        beyond = self.survival(self.values)
        return np.asarray(self.values[np.searchsorted(-beyond, -probability)])

    def survival(self, x: Floats | float) -> Floats:
        tail = np.append(np.cumsum(self.probabilities[::-1])[::-1], 0.0)
        return np.asarray(tail[np.searchsorted(self.values, x, side="right")])

    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def breaks(self) -> Floats:
        return self.values

    def layer_mean(self, bottom: float, top: float) -> float:
        return float(np.clip(self.values - bottom, 0, top - bottom) @ self.probabilities)

    def between(self, low: float, high: float) -> tuple[Law, float]:
        inside = (self.values >= low) & (self.values <= high)
        chance = float(self.probabilities[inside].sum())
        return (TabulatedLaw(self.values[inside], self.probabilities[inside] / chance) if chance else self), chance


_KNOTS = np.array([1 - 1e-15, 1 - 1e-9, 1 - 1e-4, 0.99, 0.9, 0.5, *np.logspace(-1, -15, 15)])
"""Tail probabilities at which an integral is cut into pieces that quadrature can be trusted with."""


_BY_INVERSION = ("pareto", "lomax", "genpareto", "weibull_min")
"""SciPy draws these from one uniform each, so a generator can jump over those that are not wanted."""


@dataclass(frozen=True, eq=False)
class Continuous(Law):
    """A frozen SciPy distribution, restricted to `low`..`high`. `draw` is a faster sampler for the whole of it."""

    base: Any
    draw: Callable[[Generator, int], Floats] | None = None
    low: float = -math.inf
    high: float = math.inf

    @property
    def _whole(self) -> bool:
        return math.isinf(self.low) and math.isinf(self.high)

    @property
    def _chance(self) -> float:
        return float(self.base.sf(self.low) - self.base.sf(self.high))

    def exceeded(self, probability: Floats) -> Floats:
        value = self.base.isf(self.base.sf(self.high) + probability * self._chance)
        return np.asarray(np.clip(value, self.low, self.high))

    def sample(self, rng: Generator, size: int) -> Floats:
        if not self._whole or not hasattr(self.base, "rvs"):
            return self.exceeded(1 - rng.random(size))
        return self.draw(rng, size) if self.draw else np.asarray(self.base.rvs(size=size, random_state=rng))

    def sample_after(self, rng: Generator, passed: int, size: int) -> Floats:
        family = getattr(getattr(self.base, "dist", None), "name", "")
        if family not in _BY_INVERSION or not isinstance(bits := rng.bit_generator, PCG64DXSM):
            return super().sample_after(rng, passed, size)
        bits.advance(passed)
        return self.sample(rng, size)

    def survival(self, x: Floats | float) -> Floats:
        return np.asarray((self.base.sf(np.clip(x, self.low, self.high)) - self.base.sf(self.high)) / self._chance)

    def mean(self) -> float:
        if math.isinf(self.high):
            whole = float(self.base.mean())
            if not math.isfinite(whole):
                return math.inf
            if self._whole:
                return whole
        start = float(self.exceeded(_KNOTS[:1])[0])
        return start + self.layer_mean(start, math.inf)

    def layer_mean(self, bottom: float, top: float) -> float:
        return self._layers.get((bottom, top), lambda: self._layer_mean(bottom, top))

    @once
    def _layers(self) -> Memo:
        return Memo()

    def _layer_mean(self, bottom: float, top: float) -> float:
        unbounded = math.isinf(top) and math.isinf(self.high)
        if unbounded and not math.isfinite(self.base.mean()):
            return math.inf
        knots = self.exceeded(_KNOTS)
        end = knots[-1] if unbounded else min(top, self.high)
        if end <= bottom:
            return self._far_tail(knots, bottom) if unbounded else 0.0
        above, chance = float(self.base.sf(self.high)), self._chance

        def survival(x: Floats) -> Floats:
            return np.asarray((self.base.sf(np.maximum(x, self.low)) - above) / chance)

        edges = np.unique(np.clip([bottom, *knots, end], bottom, end))
        pieces = [integrate.fixed_quad(survival, a, b, n=100)[0] for a, b in pairwise(edges)]
        return float(sum(pieces)) + (self._far_tail(knots, end) if unbounded else 0.0)

    def breaks(self) -> Floats:
        return self.exceeded(_KNOTS)

    def _far_tail(self, knots: Floats, start: float) -> float:
        """The mean beyond `start`. Past the last knot the tail is as good as a power law; it matters near shape 1."""
        if not 0 < knots[-2] < knots[-1]:
            return 0.0
        shape = math.log(10) / math.log(knots[-1] / knots[-2])
        return float(start * _KNOTS[-1] * (knots[-1] / start) ** shape / (shape - 1)) if shape > 1 else 0.0

    def between(self, low: float, high: float) -> tuple[Law, float]:
        inner = replace(self, low=max(low, self.low), high=min(high, self.high))
        return inner, max(inner._chance, 0.0) / self._chance


@dataclass(frozen=True, eq=False)
class MixtureLaw(Law):
    weights: Floats
    components: tuple[Law, ...]

    def sample(self, rng: Generator, size: int) -> Floats:
        chosen = choose(rng, self.weights, size)
        draws = np.empty(size)
        for position, component_rng in enumerate(rng.spawn(len(self.components))):
            rows = np.flatnonzero(chosen == position)
            draws[rows] = self.components[position].sample(component_rng, len(rows))
        return draws

    def _average(self, of: Callable[[Law], Any]) -> Any:
        return sum(weight * of(part) for weight, part in zip(self.weights, self.components, strict=True) if weight)

    def survival(self, x: Floats | float) -> Floats:
        return np.asarray(self._average(lambda part: part.survival(x)))

    def mean(self) -> float:
        return float(self._average(lambda part: part.mean()))

    def breaks(self) -> Floats:
        return np.concatenate([part.breaks() for part in self.components])

    def layer_mean(self, bottom: float, top: float) -> float:
        return float(self._average(lambda part: part.layer_mean(bottom, top)))

    def between(self, low: float, high: float) -> tuple[Law, float]:
        parts, chances = zip(*(part.between(low, high) for part in self.components), strict=True)
        weights = self.weights * chances
        if not (chance := float(weights.sum())):
            return self, 0.0
        kept = np.flatnonzero(weights)
        return MixtureLaw(weights[kept] / chance, tuple(parts[position] for position in kept)), chance


@dataclass(frozen=True, eq=False)
class Adjusted(Law):
    """The law of min(X + shift, cap), where X follows `inner`."""

    inner: Law
    shift: float = 0.0
    cap: float = math.inf

    def sample(self, rng: Generator, size: int) -> Floats:
        return self.sample_after(rng, 0, size)

    def sample_after(self, rng: Generator, passed: int, size: int) -> Floats:
        return np.minimum(self.inner.sample_after(rng, passed, size) + self.shift, self.cap)

    def exceeded(self, probability: Floats) -> Floats:
        return np.minimum(self.inner.exceeded(probability) + self.shift, self.cap)

    def survival(self, x: Floats | float) -> Floats:
        return np.where(np.less(x, self.cap), self.inner.survival(x - self.shift), 0.0)

    def mean(self) -> float:
        return self.inner.limited_mean(self.cap - self.shift) + self.shift

    def breaks(self) -> Floats:
        return np.append(np.minimum(self.inner.breaks() + self.shift, self.cap), [self.cap] * math.isfinite(self.cap))

    def layer_mean(self, bottom: float, top: float) -> float:
        top = min(top, self.cap)
        return self.inner.layer_mean(bottom - self.shift, top - self.shift) if top > bottom else 0.0

    def between(self, low: float, high: float) -> tuple[Law, float]:
        if self.cap < low:
            return self, 0.0
        inner, chance = self.inner.between(low - self.shift, math.inf if self.cap <= high else high - self.shift)
        return replace(self, inner=inner), chance
