"""What a model's strategies need of the simulated world, as plain data, so that the world need know of no treaty."""

from collections.abc import Iterable
from dataclasses import dataclass

from dfa.spec.model import Model
from dfa.spec.strategy import Strategy


@dataclass(frozen=True)
class WorldDemands:
    """What a world must hold beyond the gross claims of the plan."""

    settlement_years: float
    """How long after the last claim is paid there may still be cash to settle."""
    claim_times: bool
    """Whether anything depends on when in the year a claim falls."""
    years_written: bool
    """Whether anything depends on the year in which a claim's policy was written."""
    other_volumes: bool
    """Whether a strategy or a rule can write more or less than the plan."""
    opening_covered: bool
    """Whether a treaty covers the opening reserves, without which the pilot need not run them off."""


def demands_of(model: Model, others: Iterable[Strategy] = ()) -> WorldDemands:
    """The demands of the model's strategies, and of `others` whose treaties have no term that the model's lack."""
    treaties = [treaty for _, treaty in model.treaties()]
    return WorldDemands(
        settlement_years=max((max(treaty.delay_months / 12, treaty.is_adjusted) for treaty in treaties), default=0),
        claim_times=any(treaty.reinstatements_pro_rata_time for treaty in treaties),
        years_written=any(treaty.basis == "risks_attaching" for treaty in treaties),
        opening_covered=any(treaty.covers_opening_reserves for treaty in treaties),
        other_volumes=any(
            strategy.volume or any(rule.changes_volume for rule in strategy.run_by(model.company).management)
            for strategy in (*model.all_strategies.values(), *others)
        ),
    )
