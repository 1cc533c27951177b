"""A year's claims as a study file states them, and their exact total."""

import math
from collections.abc import Iterator

from dfa.distributions import law_of
from dfa.distributions.sizes import Size
from dfa.distributions.totals import Compound
from dfa.spec.distribution import CountDistribution, Distribution
from dfa.spec.section import Fault, Location, Section
from dfa.spec.values import Amount, Count, PositiveAmount


class Claims(Section):
    """`frequency` claims, or one for each of `lives`. Of each, the part `limit` in excess of `retention` counts."""

    frequency: CountDistribution | None = None
    lives: Count | None = None
    severity: Distribution
    retention: Amount = 0.0
    limit: PositiveAmount | None = None

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("frequency", "lives")

    @property
    def compound(self) -> Compound:
        size = Size(law_of(self.severity), 1.0, self.retention, self.retention + (self.limit or math.inf))
        return Compound.of(law_of(self.frequency) if self.frequency else self.lives or 0, size)


def is_limited_claim(sources: tuple[Claims, ...], path: Location) -> bool:
    """For a study that holds `sources` under the key `claims`."""
    return path[0] == "claims" and path[-1] == "severity" and sources[int(path[1])].limit is not None
