"""Simulated figures with their 95% Monte Carlo intervals."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import stats

from dfa.arrays import Floats
from dfa.estimates.figures import IntervalFigure, SampledFigure

Z = 1.959964

FEWEST_EVENTS = 20
"""A tail figure that rests on fewer simulations than this is flagged. Its relative error would pass 40%."""


FEWEST_REPLICATES = 8


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, standard_error: float) -> "Estimate":
        return cls(float(value), float(value - Z * standard_error), float(value + Z * standard_error))

    def as_data(self) -> IntervalFigure:
        return {"value": self.value, "low": self.low, "high": self.high}


def wilson(events: Floats, simulations: float) -> tuple[Floats, Floats]:
    """Wilson's interval for a probability, which stays honest when few or no events are seen."""
    centre = (events + Z**2 / 2) / (simulations + Z**2)
    half = Z * np.sqrt(events * (1 - events / simulations) + Z**2 / 4) / (simulations + Z**2)
    return np.where(events > 0, centre - half, 0.0), np.where(events < simulations, centre + half, 1.0)


def probability(events: float, simulations: int) -> Estimate:
    low, high = wilson(np.array(float(events)), simulations)
    return Estimate(float(events / simulations), float(low), float(high))


def mean_score(sums: Floats, simulations: int) -> Estimate:
    """A mean and its interval, from the sum and sum of squares of scores that are mostly zero, as a probability's are.

    They count as so many events of one size as would have that mean and spread. Scores of one give Wilson's interval.
    """
    size = sums[1] / sums[0] if sums[0] else 1.0
    low, high = wilson(np.array(min(sums[0] / size, simulations)), simulations)
    return Estimate(float(sums[0] / simulations), float(low * size), float(high * size))


def replicated(events: Floats, sizes: Floats, stratified: bool) -> Estimate:
    """A probability from each block's count.

    A stratified block varies less than independent simulations would. With enough blocks, how much less is measured,
    and the interval is that of as many independent simulations as would vary so little.
    """
    count, total, chance = len(sizes), float(sizes.sum()), float(events.sum() / sizes.sum())
    spread = float(np.square(events - chance * sizes).sum()) * count / max(count - 1, 1)
    if not (
        stratified and count >= FEWEST_REPLICATES and spread and FEWEST_EVENTS <= events.sum() <= total - FEWEST_EVENTS
    ):
        return probability(events.sum(), int(total))
    worth = total**2 * chance * (1 - chance) / spread * (Z / stats.t.ppf(0.975, count - 1)) ** 2
    low, high = wilson(np.array(chance * worth), worth)
    return Estimate(chance, float(low), float(high))


def mean_of(values: Floats) -> Estimate:
    return Estimate.around(values.mean(), values.std() / math.sqrt(max(len(values) - 1, 1)))


def mean_from_sums(total: float, squares: float, count: int) -> Estimate:
    return Estimate.around(total / count, math.sqrt(max(squares / count - (total / count) ** 2, 0) / max(count - 1, 1)))


def quantile_ranks(count: int, level: float) -> list[int]:
    """The ranks, from 0 among sorted values, of the quantile and of the ends of its distribution-free interval."""
    low, high = _binomial_interval(count, level)
    return [int(rank) for rank in np.clip([math.ceil(count * level - 1e-9) - 1, low - 1, high], 0, count - 1)]


@lru_cache(maxsize=1024)
def _binomial_interval(count: int, level: float) -> tuple[float, float]:
    low, high = stats.binom.interval(0.95, count, level)
    return float(low), float(high)


def quantile_of(ordered: Floats, level: float) -> Estimate:
    """A quantile with its distribution-free interval, from sorted values."""
    return Estimate(*map(float, ordered[quantile_ranks(len(ordered), level)]))


def values_at_risk(losses: Floats, tail: float) -> Floats:
    """Along the last axis: the least loss that no more than `tail` of the simulations exceed."""
    rank = losses.shape[-1] - 1 - math.floor(losses.shape[-1] * tail + 1e-9)
    return np.partition(losses, rank)[..., rank].astype(float)


def tail_values_at_risk(losses: Floats, tail: float, edges: Floats | None = None) -> Floats:
    """Along the last axis: the mean loss in the worst `tail`. `edges` saves finding the values at risk."""
    edges = values_at_risk(losses, tail) if edges is None else edges
    beyond = np.maximum(losses - edges[..., None].astype(losses.dtype), 0)
    return np.asarray(edges + beyond.mean(axis=-1, dtype=float) / tail)


def value_at_risk(loss: Floats, tail: float) -> float:
    return float(values_at_risk(loss, tail))


def tail_value_at_risk(loss: Floats, tail: float) -> float:
    return float(tail_values_at_risk(loss.astype(float, copy=False), tail))


def simulations_for(chance: float) -> int:
    """A round number of simulations in which an event of this chance is seen often enough to be measured."""
    needed = 5 * FEWEST_EVENTS / chance
    step = 10 ** math.floor(math.log10(needed))
    return int(math.ceil(needed / step - 1e-9) * step)


Figures = Mapping[str, Any]
"""Numbers by name, nested to any depth. One that cannot be had is NaN."""


def sections(simulations: int, tail: float) -> list[slice]:
    """All the simulations, and then equal sections of them. A section is the same for every strategy."""
    count = min(20 if simulations * tail >= 200 else 10, simulations)
    edges = np.linspace(0, simulations, count + 1).astype(int).tolist()
    return [slice(None), *(slice(*edges[k : k + 2]) for k in range(count))]


def of_sections(measure: Callable[[Floats], Floats], values: Floats, parts: Sequence[slice]) -> Floats:
    """A `measure` along the last axis, of each of the `sections`. They are the last axis of the answer."""
    whole, count = measure(values[None]), len(parts) - 1
    if len(values) % count:
        return np.concatenate([whole, *(measure(values[None, rows]) for rows in parts[1:])], axis=-1)
    return np.concatenate([whole, measure(values.reshape(count, -1))], axis=-1)


def alike_sections(*by_section: Floats) -> list[Floats]:
    """Figures by section, with neighbouring sections averaged in any that has twice as many as another."""
    fewest = min(map(len, by_section)) - 1
    return [np.append(figures[0], figures[1:].reshape(fewest, -1).mean(axis=1)) for figures in by_section]


def figure_of(by_section: Floats | Sequence[float]) -> SampledFigure | None:
    """The whole run's figure, which comes first, with an interval from how it varies over the `sections`.

    The spread is taken about the whole run's figure, which widens the interval when a section's tail is too thin to
    give an unbiased one. A difference taken section by section is paired.
    """
    value, *parts = map(float, by_section)
    if not math.isfinite(value):
        return None
    freedom = max(len(parts) - 1, 1)
    half = _student(freedom) * math.sqrt(sum((part - value) ** 2 for part in parts) / freedom / len(parts))
    ends = (value - half, value + half) if math.isfinite(half) else (None, None)
    return {"value": value, "low": ends[0], "high": ends[1]}


def negated(figure: SampledFigure) -> SampledFigure:
    value, low, high = figure["value"], figure["high"], figure["low"]
    return {"value": value and -value, "low": low and -low, "high": high and -high}


@cache
def _student(freedom: int) -> float:
    return float(stats.t.ppf(0.975, freedom))


def sectioned(figures: Callable[[slice], Figures], simulations: int, tail: float) -> dict[str, Any]:
    """The figures of all simulations, each with its interval."""
    return with_intervals([figures(rows) for rows in sections(simulations, tail)])


def with_intervals(by_section: Sequence[Figures]) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    for name, value in by_section[0].items():
        parts = [section.get(name, math.nan) for section in by_section]
        if isinstance(value, Mapping):
            figures[name] = with_intervals([part if isinstance(part, Mapping) else {} for part in parts])
        else:
            figures[name] = figure_of(parts)
    return figures


def quotient(top: float, bottom: float) -> float:
    """A rate on an amount that must be positive for the rate to mean anything."""
    return top / bottom if bottom > 0 else math.nan
