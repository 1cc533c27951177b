"""What the projection asks of a regulatory regime."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from dfa.arrays import Floats
from dfa.company.by_line import ByLine
from dfa.regulation.exposures import Exposures
from dfa.regulation.outlook import PlanOutlook
from dfa.world.economy.bonds import BondLadder
from dfa.world.economy.rates import YieldCurve

Arrays = Mapping[str, Floats]
"""By name, [year, simulation], with one column where all simulations agree."""


@dataclass(frozen=True)
class Markets:
    """The simulated curve and the company's bonds, where the model has them."""

    curve: YieldCurve | None
    ladder: BondLadder | None


class Regime(Protocol):
    """A regulatory regime. Its work is split so that solving for capital repeats only the part that depends on it."""

    @property
    def outlook(self) -> PlanOutlook:
        """The claim payments that the plan expects."""

    @property
    def variables(self) -> Mapping[str, str]:
        """The amounts that `assess` gives, with their long names."""

    @property
    def yardsticks(self) -> Mapping[str, str]:
        """The long names of the regime's ratios, by their names in `MEASURES`."""

    @property
    def charges_catastrophes(self) -> bool:
        """Whether it needs the catastrophe losses at return periods, which take a longer pilot run."""

    def prepare(self, lines: ByLine, markets: Markets) -> Arrays:
        """The charges that come from underwriting, at every year end from year 0."""

    def exposures(self, measure: str, lines: ByLine, position: Arrays) -> Exposures:
        """What causes one yardstick's requirement. `position` holds the variables that `assess` gave."""

    def assess(self, prepared: Arrays, ledger: Arrays) -> Arrays:
        """The regime's variables from the ledger's items, element by element: arrays may be of any years."""
