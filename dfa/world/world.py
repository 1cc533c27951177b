"""One block of simulated worlds, drawn once for all strategies."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.spec.economy import AssetClass, Economy
from dfa.spec.model import Model
from dfa.spec.rates import Bonds
from dfa.spec.treaty_terms import Reinsurer
from dfa.subsets import Memo, SimulationSubset, mapped
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.assets import Returns, draw_returns
from dfa.world.economy.bonds import BondLadder, ladder_of
from dfa.world.economy.rates import CreditCycle, YieldCurve
from dfa.world.losses import LossDraws, Losses, catastrophe_losses, most_volume
from dfa.world.market import Trading, trading_of
from dfa.world.plan import Plan
from dfa.world.reuse import DrawnParts
from dfa.world.strata import strata_of, uniforms
from dfa.world.streams import Streams

_RISKS = ("plan_years", "lines", "catastrophes", "economy", "market", "dependence", "trends", "reinsurers")
"""The sections of a model that the world reads."""


def risks_of(model: Model) -> tuple[object, ...]:
    """All that the world reads of a model, to be compared with another's."""
    return *(getattr(model, section) for section in _RISKS), list(model.lines), model.simulation.sampling


@dataclass(frozen=True)
class WorldExtent:
    """All that a world is drawn from: which simulations, of which risks, in what detail and for how much business."""

    streams: Streams
    risks: tuple[object, ...]
    horizon: int
    detail: tuple[bool, ...]
    most_volume: bytes

    @classmethod
    def of(cls, model: Model, plan: Plan, streams: Streams, plans: Iterable[Plan]) -> "WorldExtent":
        detail = (plan.demands.claim_times, plan.demands.years_written, plan.volume_varies)
        return cls(streams, risks_of(model), plan.horizon, detail, most_volume(plan, plans).tobytes())

    def serves(self, other: "WorldExtent") -> bool:
        """Whether a world of this extent can stand for one of the other. More detail does no harm."""
        has_detail = all(has or not needs for has, needs in zip(self.detail, other.detail, strict=True))
        return has_detail and replace(self, detail=other.detail) == other


@dataclass(frozen=True)
class World:
    losses: Losses
    """Of the most that any strategy can write, which is the plan unless its volume varies."""
    returns: dict[AssetClass, Returns]
    defaults: dict[str, Flags]
    """By reinsurer, [year, simulation]."""
    trading: Trading | None = None
    curve: YieldCurve | None = None
    credit: CreditCycle | None = None
    ladders: Memo = field(default_factory=Memo)
    """By investment policy."""
    extent: "WorldExtent | None" = None

    def ladder(self, bonds: Bonds | None) -> BondLadder | None:
        if not (bonds and self.curve):
            return None
        curve, horizon = self.curve, self.losses.horizon
        return self.ladders.get(bonds.model_dump_json(), lambda: ladder_of(bonds, curve, self.credit, horizon))

    def returns_with(self, bonds: Bonds | None) -> dict[AssetClass, Returns]:
        return {**self.returns, "bonds": ladder.returns} if (ladder := self.ladder(bonds)) else self.returns

    def picked(self, pick: SimulationSubset) -> "World":
        """What underwriting needs of some simulations, which leaves out the returns."""
        defaults = {name: failed[:, pick.rows] for name, failed in self.defaults.items()}
        ladders = self.ladders.picked(pick)
        return World(pick.of(self.losses), {}, defaults, pick.of(self.trading), pick.of(self.curve), None, ladders)


def draw_world(
    model: Model,
    plan: Plan,
    streams: Streams,
    plans: Collection[Plan] = (),
    parts: DrawnParts | None = None,
    last_year: int | None = None,
) -> World:
    """Draw the claims, economy, market and reinsurer defaults of a block or a slice. `plans` are the strategies'.

    Whatever `parts` holds is not drawn again, and it gains the rest. With `last_year` no later claim is drawn, and
    nothing after that year means anything.
    """
    strata, parts = strata_of(model), parts or DrawnParts()
    points = parts.get(strata, partial(uniforms, streams, strata)) if strata else {}
    draws = LossDraws(model, plan, DependentDraws(streams, model.dependence, strata=points), parts)
    losses = draws.planned(last_year=last_year)
    struck = cache(lambda: [np.pad(catastrophe_losses(year), (streams.skip, 0)) for year in losses.years])
    defaults = {name: _defaults(name, spec, struck, plan.horizon, streams) for name, spec in model.reinsurers.items()}
    hardens = model.market and model.market.after_catastrophe
    trading = trading_of(model, plan.horizon, struck() if hardens else [], draws.dependent)
    key = (draws.ties, model.economy.model_dump_json(), plan.horizon)
    returns, curve, credit = parts.get(key, partial(_markets, model.economy, draws))
    trading = trading and mapped(streams.kept, trading)
    losses = draws.with_further(losses, most_volume(plan, plans) * (trading.volume if trading else 1.0))
    return World(losses, returns, defaults, trading, curve, credit, extent=WorldExtent.of(model, plan, streams, plans))


def _markets(
    economy: Economy, draws: LossDraws
) -> tuple[dict[AssetClass, Returns], YieldCurve | None, CreditCycle | None]:
    streams, dependent, prices = draws.streams, draws.dependent, draws.prices
    curve = YieldCurve.draw(economy.interest_rates, prices, dependent) if economy.interest_rates else None
    credit = CreditCycle.draw(economy.credit, len(prices.rate) - 1, dependent) if economy.credit else None
    returns = mapped(streams.kept, draw_returns(economy, prices, dependent, curve))
    if not streams.skip:
        return returns, curve, credit
    pick = SimulationSubset(np.arange(streams.skip, streams.size))
    curve = curve and YieldCurve(curve.spec, tuple(map(pick.of, curve.drivers)))
    return returns, curve, credit and CreditCycle(credit.spec, pick.of(credit.factor))


def _defaults(
    name: str, reinsurer: Reinsurer, catastrophes: Callable[[], list[Floats]], horizon: int, streams: Streams
) -> Flags:
    chance = np.full((horizon + 1, streams.size), reinsurer.default_probability)
    if strain := reinsurer.after_catastrophe:
        for year, losses in enumerate(catastrophes()):
            chance[year, losses >= strain.loss] = strain.default_probability
    chance[0] = 0
    drawn = np.array([streams.rng(year, "default", name).random(streams.size) for year in range(horizon + 1)])
    return streams.kept(drawn) < streams.kept(chance)
