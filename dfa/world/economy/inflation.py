"""AR(1) inflation, and the surprise in it against what prices and reserves allowed for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from dfa.arrays import Floats, Ints, add_up
from dfa.distributions.families import unit_lognormal
from dfa.spec.economy import ScenarioInflation
from dfa.spec.inflation import Inflation
from dfa.spec.values import at
from dfa.subsets import Memo, SimulationSubset
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.scenarios import scenarios_of
from dfa.world.streams import Streams

LOWEST_RATE = -0.9
"""Keeps a price index positive under any shock."""


def _scenario_means(spec: ScenarioInflation, years: Ints) -> Floats:
    """The scenarios' mean inflation in the given years, with any shift. The last year's holds after the file ends."""
    scenarios = scenarios_of(spec.scenarios)
    return scenarios.mean_inflation[np.minimum(years, scenarios.years)] + spec.scenarios.shift.get("inflation", 0.0)


def _expected(spec: Inflation, latest: Floats, known_at: int, years: int) -> Floats:
    """[year, simulation]: the expected rates of the `years` years after `known_at`, given that year's."""
    if isinstance(spec, ScenarioInflation):
        means = _scenario_means(spec, known_at + np.arange(years + 1))[:, None]
        decay = scenarios_of(spec.scenarios).autocorrelation ** np.arange(1.0, years + 1)
        return np.asarray(means[1:] + decay[:, None] * (latest - means[0]))
    decay = spec.autocorrelation ** np.arange(1.0, years + 1)
    return spec.mean + decay[:, None] * (latest - spec.mean)


def _initial(spec: Inflation) -> Floats:
    if isinstance(spec, ScenarioInflation):
        return _scenario_means(spec, np.zeros(1, dtype=np.int64))
    return np.array([spec.mean if spec.initial is None else spec.initial])


def expected_rates(spec: Inflation, horizon: int) -> Floats:
    """The rates of years 1 to `horizon` as expected at the start."""
    return _expected(spec, _initial(spec), 0, horizon)[:, 0]


def priced_rates(spec: Inflation, horizon: int) -> Floats:
    """The rates that the plan assumes in years 1 to `horizon`."""
    years = range(1, horizon + 1)
    return np.array([at(spec.priced, year) for year in years]) if spec.priced else expected_rates(spec, horizon)


def level_of(rates: Floats) -> Floats:
    """An index by year, from 1 in year 0, given the rates from year 1."""
    return np.cumprod(np.concatenate([np.ones((1, *rates.shape[1:])), 1 + rates]), axis=0)


def priced_level(spec: Inflation, horizon: int) -> Floats:
    return level_of(priced_rates(spec, horizon))


def shock_of(spec: Inflation, normal: Floats) -> Floats:
    return spec.sd * (_skewed(normal, spec.skewness) if spec.skewness else normal)


def _skewed(normal: Floats, skewness: float) -> Floats:
    """Shifted-lognormal shocks of mean 0 and variance 1. A lognormal of variation v has skewness v³ + 3v."""
    variation = 2 * math.sinh(math.asinh(skewness / 2) / 3)
    return (unit_lognormal(normal, variation) - 1) / variation


@dataclass(frozen=True)
class InflationPath:
    """An inflation index's rates and levels. Arrays are [year, simulation], with one column when nothing is random."""

    _source: Inflation
    rate: Floats
    level: Floats
    priced: Floats
    _outlooks: Memo = field(default_factory=Memo)

    @classmethod
    def draw(
        cls, spec: Inflation, dependent: DependentDraws, name: tuple[str, ...], horizon: int, risk: str = ""
    ) -> "InflationPath":
        """Draw an AR(1) path. `name` keys its stream, and `risk` is what copulas and common shocks call it."""
        rate = np.empty((horizon + 1, dependent.streams.size if spec.sd or dependent.dependence.strikes(risk) else 1))
        rate[0] = _initial(spec)
        for year in range(1, horizon + 1):
            rate[year] = _expected(spec, rate[year - 1], year - 1, 1)[0]
            if spec.sd:
                rate[year] += shock_of(spec, dependent.normal(year, risk, "inflation", *name))
            rate[year] = np.maximum(
                rate[year] + (dependent.surprises * spec.shocks.get(year, 0.0) + dependent.effect(year, risk)),
                LOWEST_RATE,
            )
        return cls(spec, rate, level_of(rate[1:]), priced_level(spec, horizon)[:, None])

    @classmethod
    def of_scenarios(cls, spec: ScenarioInflation, streams: Streams, horizon: int) -> "InflationPath":
        """The path from a scenario file. After the file's last year, inflation is as it was then expected to be."""
        scenarios = scenarios_of(spec.scenarios)
        given = scenarios.inflation[:horizon, scenarios.chosen(streams)] + spec.scenarios.shift.get("inflation", 0.0)
        later = _expected(spec, given[-1], len(given), horizon - len(given))
        rate = np.maximum(np.concatenate([np.full((1, streams.size), _initial(spec)), given, later]), LOWEST_RATE)
        return cls(spec, rate, level_of(rate[1:]), priced_level(spec, horizon)[:, None])

    @property
    def spec(self) -> Inflation:
        """The AR(1) process that the path follows, or that is nearest to its scenarios."""
        if not isinstance(self._source, ScenarioInflation):
            return self._source
        scenarios = scenarios_of(self._source.scenarios)
        mean = float(scenarios.mean_inflation[1:].mean())
        return Inflation.model_construct(mean=mean, sd=scenarios.shock_sd, autocorrelation=scenarios.autocorrelation)

    @property
    def priced_rate(self) -> Floats:
        """The rate of inflation that the plan assumes, [year from 1, 1]."""
        return np.asarray(self.priced[1:] / self.priced[:-1] - 1)

    @property
    def unpriced(self) -> Floats:
        """Each year's rate less the one that the plan assumed."""
        return np.concatenate([0 * self.rate[:1], self.rate[1:] - self.priced_rate])

    def ahead(self, known_at: int) -> Floats:
        """The rates of all later years, as expected at a year end."""
        return _expected(self._source, self.rate[known_at], known_at, len(self.rate) - 1 - known_at)

    def picked(self, pick: SimulationSubset) -> Self:
        return replace(self, rate=pick(self.rate), level=pick(self.level), _outlooks=self._outlooks.picked(pick))

    def expected(self) -> Floats:
        """Each year's rate as it was expected a year before."""
        later = (_expected(self._source, rate, year, 1) for year, rate in enumerate(self.rate[:-1]))
        return np.concatenate([self.rate[:1], *later])

    def outlook(self, known_at: int) -> Floats:
        """The index over its priced level in every year: as it was up to `known_at`, and as then expected after."""

        def compute() -> Floats:
            level = self.level.copy()
            for year, rate in enumerate(self.ahead(known_at), known_at + 1):
                level[year] = level[year - 1] * (1 + rate)
            return level / self.priced

        return self._outlooks.get(known_at, compute)


@dataclass(frozen=True)
class TiedIndex(InflationPath):
    """Price inflation plus shares of the gaps by which medical costs or wages outrun it."""

    parts: tuple[tuple[InflationPath, float], ...] = ()

    @classmethod
    def of(cls, prices: InflationPath, gaps: Sequence[tuple[InflationPath, float]]) -> "TiedIndex":
        parts = ((prices, 1.0), *gaps)
        rate = np.maximum(add_up(share * path.rate for path, share in parts), LOWEST_RATE)
        priced = level_of(add_up(share * path.priced_rate for path, share in parts))
        return cls(prices._source, rate, level_of(rate[1:]), priced, parts=parts)

    def ahead(self, known_at: int) -> Floats:
        return add_up(share * path.ahead(known_at) for path, share in self.parts)

    def picked(self, pick: SimulationSubset) -> Self:
        return replace(super().picked(pick), parts=tuple((pick.of(path), share) for path, share in self.parts))
