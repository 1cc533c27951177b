"""The draws that copulas and common shocks tie together. A risk that nothing names keeps its own stream."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy import special

from dfa.arrays import Floats
from dfa.distributions import copulas, law_of
from dfa.spec.dependence import Dependence
from dfa.spec.values import at
from dfa.world.strata import Stratum
from dfa.world.streams import Streams


@dataclass(frozen=True)
class DependentDraws:
    streams: Streams
    dependence: Dependence = field(default_factory=Dependence)
    surprises: bool = True
    """Whether the `shocks` that the file states happen. They do not in the pilot, since no one foresees them."""
    strata: Mapping[Stratum, Floats] = field(default_factory=dict)
    """Uniform draws, for those that are stratified."""
    _scores: dict[tuple[str, int], dict[str, Floats]] = field(default_factory=dict)

    def score(self, year: int, risk: str) -> Floats | None:
        """A risk's standard normal score, high when the year is bad. None unless it is in a copula or stratified."""
        for name, copula in self.dependence.copulas.items():
            if risk in copula.between:
                if (name, year) not in self._scores:
                    rng = partial(self.streams.rng, year, "copula", name)
                    self._scores[name, year] = copulas.scores(copula, rng, self.streams.size)
                return self._scores[name, year][risk]
        return None if (uniform := self.strata.get((year, risk, ""))) is None else special.ndtri(uniform)

    def normal(self, year: int, risk: str, *stream: object, bad: int = 1) -> Floats:
        """A standard normal shock, whose sign is `bad` when it hurts."""
        if (score := self.score(year, risk)) is not None:
            return bad * score
        return self.streams.rng(year, *stream).standard_normal(self.streams.size)

    def effect(self, year: int, risk: str) -> Floats | float:
        """The sum of the common shocks on a risk."""
        total: Floats | float = 0.0
        for name, shock in sorted(self.dependence.common_shocks.items()):
            if risk in shock.effects:
                total = total + shock.effects[risk] * self.strength(year, name)
        return total

    def factor(self, year: int, risk: str) -> Floats | float:
        return np.maximum(1 + self.effect(year, risk), 0)

    def strength(self, year: int, name: str) -> Floats:
        """A common shock's size, and zero where it does not strike."""
        shock, size = self.dependence.common_shocks[name], self.streams.size
        strikes = self.streams.rng(year, "common shock", name).random(size) < at(shock.probability, year)
        if shock.size is None:
            return strikes.astype(np.float64)
        return strikes * law_of(shock.size).sample(self.streams.rng(year, "common shock", name, "size"), size)


def mean_factor(dependence: Dependence, year: int, risk: str) -> float:
    """What common shocks multiply a risk's expected claims by."""
    return 1 + math.fsum(
        at(shock.probability, year) * shock.effects[risk] * (law_of(shock.size).mean() if shock.size else 1.0)
        for shock in dependence.common_shocks.values()
        if risk in shock.effects
    )
