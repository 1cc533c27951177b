"""What every source of claims needs in order to draw one accident year."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from dfa.arrays import Floats, Ints
from dfa.distributions import law_of
from dfa.spec.distribution import Distribution
from dfa.spec.inflation import Gaps, Inflation
from dfa.spec.model import Model
from dfa.world import kernels
from dfa.world.cohorts import Kind
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.inflation import priced_level
from dfa.world.plan import Plan
from dfa.world.streams import Streams


def priced_growth(plan: Plan, social: Inflation | None, year: int, gaps: Gaps = ()) -> float:
    """How far priced inflation lifts a claim of `year` above one of year 1."""
    level = priced_level(social or Inflation(), year)
    return float(plan.index_level(gaps)[year] * level[year] / level[1])


@dataclass(frozen=True)
class Draws:
    """The random numbers of one named source in one accident year."""

    model: Model
    plan: Plan
    dependent: DependentDraws
    year: int
    name: tuple[str, ...]
    band: tuple[float, float] = (0.0, 1.0)
    """The multiples of the plan's volume between which these claims lie."""

    @property
    def streams(self) -> Streams:
        return self.dependent.streams

    def rng(self, *part: object) -> Generator:
        return self.streams.rng(self.year, *self.name, *part, *(self.band if self.band[0] else ()))

    def count(self, distribution: Distribution, exposure: Floats) -> Ints:
        """Draw the year's count of occurrences. Every band shares whatever makes it high or low for all policies."""
        low, high = self.band
        year = self.streams.rng(self.year, *self.name, "count")
        return law_of(distribution).count(year, exposure * (high - low), self.rng("count") if low else None)

    def ranks(self, count: int) -> Floats | None:
        low, high = self.band
        return low + (high - low) * self.rng("rank").random(count) if self.plan.volume_varies else None

    def sample(self, distribution: Distribution, size: int, *part: object) -> Floats:
        return law_of(distribution).sample(self.rng(*part), size)

    def amounts(self, distribution: Distribution, size: int, *part: object, unwanted: int = 0) -> Floats:
        """Draws that cannot be negative. The loader refuses a distribution with real weight below zero.

        The first `unwanted` are of simulations before the slice, and are left at zero.
        """
        law = law_of(distribution)
        values = law.sample_after(self.rng(*part), unwanted, size - unwanted)
        values = values if law.is_positive else np.maximum(values, 0, out=values)
        return np.concatenate([np.zeros(unwanted), values]) if unwanted else values

    def parameter(self, distribution: Distribution | None, part: str) -> Floats:
        """A factor that is drawn once for a simulation and holds in all its years."""
        if distribution is None:
            return np.ones(1)
        return np.maximum(law_of(distribution).sample(self.streams.rng(0, *self.name, part), self.streams.size), 0)

    def trend(self, name: str | None) -> Floats:
        """A shared yearly rate, drawn once for a simulation and compounded from year 0."""
        if name is None:
            return np.ones(1)
        rate = law_of(self.model.trends[name]).sample(self.streams.rng(0, "trend", name), self.streams.size)
        return np.maximum(1 + rate, 0) ** self.year

    def times(self, offsets: Ints) -> Floats | None:
        """When each occurrence falls, if anything depends on it."""
        sources = len(self.model.catastrophes) + sum(len(line.large) for line in self.model.lines.values())
        if sources == 1 and not self.plan.demands.claim_times:
            return None
        return kernels.rising_times(offsets, self.rng("time").standard_exponential(offsets[-1] + len(offsets) - 1))

    def written_earlier(self, line: int) -> float | None:
        """The share of the line's exposure that was written last year, if anything depends on it."""
        if not self.plan.demands.years_written and not self.plan.volume_varies:
            return None
        exposure = self.plan.exposure[self.year, line]
        return float(self.plan.exposure_brought_forward[self.year, line] / exposure) if exposure else 0.0

    def cohorts(self, line: int, kind: Kind, source: str = "", at_policy_limit: bool = False) -> Ints:
        """The positions of the matching cohorts, by years to settlement."""
        wanted = (line, kind, source, at_policy_limit)
        return np.flatnonzero([(c.line, c.kind, c.source, c.at_policy_limit) == wanted for c in self.plan.cohorts])
