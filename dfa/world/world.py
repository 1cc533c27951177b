"""One block of simulated worlds, drawn once for all strategies."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy import special

from dfa.arrays import Flags, Floats
from dfa.distributions import law_of
from dfa.spec.claims import Attritional
from dfa.spec.demands import WorldDemands
from dfa.spec.economy import AssetClass, ScenarioInflation
from dfa.spec.inflation import GAP_OF
from dfa.spec.model import Model
from dfa.spec.rates import Bonds
from dfa.spec.treaty_terms import Reinsurer
from dfa.spec.values import at
from dfa.subsets import SimulationSubset
from dfa.world.catastrophes import draw_catastrophes
from dfa.world.claims import AccidentYear, Claims, merge
from dfa.world.dependent_draws import DependentDraws
from dfa.world.draws import Draws
from dfa.world.economy.assets import Returns, draw_returns
from dfa.world.economy.bonds import BondLadder, ladder_of
from dfa.world.economy.inflation import InflationPath
from dfa.world.economy.rates import CreditCycle, YieldCurve
from dfa.world.large import draw_large
from dfa.world.market import Trading, trading_of
from dfa.world.plan import Plan
from dfa.world.runoff import Runoffs
from dfa.world.strata import strata_of, uniforms
from dfa.world.streams import Streams
from dfa.world.volume import RANKS, at_volume

_RISKS = ("plan_years", "lines", "catastrophes", "economy", "market", "dependence", "trends", "reinsurers")
"""The sections of a model that the world reads."""


@dataclass(frozen=True)
class Losses:
    """A block's claims and inflation: all that treaty terms depend on. `years[0]` holds the opening reserves."""

    years: Sequence[AccidentYear]
    prices: InflationPath
    gaps: Mapping[str, InflationPath] = field(default_factory=dict)
    """Of medical and wage inflation over prices."""

    @property
    def simulations(self) -> int:
        return self.years[0].claims.simulations

    @property
    def horizon(self) -> int:
        return len(self.prices.rate) - 1

    def at(self, volume: Floats) -> "Losses":
        """The losses at [year written, line, simulation] multiples of the plan's volume."""
        return replace(self, years=[at_volume(year, volume) for year in self.years])

    def picked(self, pick: SimulationSubset) -> "Losses":
        return Losses([year.picked(pick) for year in self.years], pick.of(self.prices))


@dataclass(frozen=True)
class WorldExtent:
    """All that a world is drawn from: which simulations, of which risks, in what detail and for how much business."""

    streams: Streams
    risks: tuple[object, ...]
    horizon: int
    demands: WorldDemands
    most_volume: bytes

    @classmethod
    def of(cls, model: Model, plan: Plan, streams: Streams, plans: Iterable[Plan]) -> "WorldExtent":
        risks = (*(getattr(model, section) for section in _RISKS), list(model.lines), model.simulation.sampling)
        return cls(streams, risks, plan.horizon, plan.demands, _most_volume(plan, plans).tobytes())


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
    _ladders: dict[str, BondLadder] = field(default_factory=dict)
    extent: "WorldExtent | None" = None

    def ladder(self, bonds: Bonds | None) -> BondLadder | None:
        if not (bonds and self.curve):
            return None
        if (key := bonds.model_dump_json()) not in self._ladders:
            self._ladders[key] = ladder_of(bonds, self.curve, self.credit, self.losses.horizon)
        return self._ladders[key]

    def returns_with(self, bonds: Bonds | None) -> dict[AssetClass, Returns]:
        return {**self.returns, "bonds": ladder.returns} if (ladder := self.ladder(bonds)) else self.returns

    def picked(self, pick: SimulationSubset) -> "World":
        """What underwriting needs of some simulations, which leaves out the returns."""
        defaults = {name: failed[:, pick.rows] for name, failed in self.defaults.items()}
        ladders = {key: ladder.picked(pick) for key, ladder in self._ladders.items()}
        return World(pick.of(self.losses), {}, defaults, pick.of(self.trading), pick.of(self.curve), None, ladders)


def draw_world(model: Model, plan: Plan, streams: Streams, plans: Collection[Plan] = ()) -> World:
    """Draw one block's claims, economy, market and reinsurer defaults. `plans` are those of the strategies."""
    strata, economy = strata_of(model), model.economy
    dependent = DependentDraws(streams, model.dependence, strata=uniforms(streams, strata) if strata else {})
    losses = _planned_losses(model, plan, dependent)
    defaults = {name: _defaults(name, reinsurer, losses, streams) for name, reinsurer in model.reinsurers.items()}
    hardens = model.market and model.market.after_catastrophe
    trading = trading_of(model, plan.horizon, [catastrophe_losses(year) for year in losses.years if hardens], dependent)
    curve = YieldCurve.draw(economy.interest_rates, losses.prices, dependent) if economy.interest_rates else None
    credit = CreditCycle.draw(economy.credit, plan.horizon, dependent) if economy.credit else None
    most = _most_volume(plan, plans) * (trading.volume if trading else 1.0)
    returns = draw_returns(economy, losses.prices, dependent, curve)
    losses = _with_further(model, plan, dependent, losses, most)
    return World(losses, returns, defaults, trading, curve, credit, extent=WorldExtent.of(model, plan, streams, plans))


def draw_losses(model: Model, plan: Plan, streams: Streams, plans: Iterable[Plan] = ()) -> Losses:
    """Draw losses as foreseeable: with no market cycle and no stated shock. `under` gives each of `plans` its own."""
    dependent = DependentDraws(streams, model.dependence, surprises=False)
    return _with_further(model, plan, dependent, _planned_losses(model, plan, dependent), _most_volume(plan, plans))


def under(plan: Plan, losses: Losses, multiples: Floats | float = 1.0) -> Losses:
    """The claims of a strategy's plan, or of [year, line, simulation] multiples of it."""
    return losses.at(plan.volume[..., None] * multiples) if plan.volume_varies else losses


def _most_volume(plan: Plan, plans: Iterable[Plan]) -> Floats:
    return np.asarray(np.max([candidate.volume for candidate in (plan, *plans)], axis=0)[..., None])


def _prices(model: Model, plan: Plan, dependent: DependentDraws) -> InflationPath:
    if not isinstance(spec := model.economy.inflation, ScenarioInflation):
        return InflationPath.draw(spec, dependent, ("prices",), plan.horizon, "economy.inflation")
    return InflationPath.of_scenarios(spec, dependent.streams, plan.horizon)


def _planned_losses(model: Model, plan: Plan, dependent: DependentDraws) -> Losses:
    prices = _prices(model, plan, dependent)
    gaps = {
        key: InflationPath.draw(spec, dependent, (key,), plan.horizon, f"economy.{key}")
        for key in GAP_OF.values()
        if (spec := getattr(model.economy, key))
    }
    runoffs = Runoffs(dependent, prices, gaps)
    years = []
    for year in range(plan.last_accident_year + 1):
        cohorts = plan.cohorts if year else plan.opening_cohorts
        claims = merge(list(_sources(model, plan, dependent, year)), dependent.streams.size)
        years.append(AccidentYear(year, claims, cohorts, [runoffs.of(cohort.settlement, year) for cohort in cohorts]))
    return Losses(years, prices, gaps)


def _with_further(model: Model, plan: Plan, dependent: DependentDraws, losses: Losses, most: Floats) -> Losses:
    """The losses with the large claims of business beyond the plan added, up to `most` times its volume."""
    years = list(losses.years)
    for year in years[1:]:
        further = []
        for position, (name, line) in enumerate(model.lines.items()):
            needed = most[year.year - 1 : year.year + 1, position].max(axis=0)
            for band in (band for band in pairwise(RANKS) if band[0] < needed.max()):
                for source in (source for source in line.large if source.frequency):
                    draws = Draws(model, plan, dependent, year.year, ("large", name, source.name or ""), band)
                    claims = draw_large(draws, position, line, source)
                    assert claims.rank is not None
                    further.append(claims.take(np.flatnonzero(claims.spread(needed) > claims.rank)))
        years[year.year] = (
            replace(year, claims=merge([year.claims, *further], dependent.streams.size)) if further else year
        )
    return replace(losses, years=years)


def _loss_ratios(draws: Draws, line: str, spec: Attritional) -> Floats:
    distribution, risk = at(spec.loss_ratio, draws.year), f"{line}.attritional"
    if (score := draws.dependent.score(draws.year, risk)) is None:
        ratios = draws.sample(distribution, draws.streams.size)
    else:
        ratios = law_of(distribution).exceeded(special.ndtr(-score))
    level = draws.parameter(spec.uncertainty, "level") * draws.trend(spec.trend)
    return ratios * (level * draws.dependent.factor(draws.year, risk))


def _sources(model: Model, plan: Plan, dependent: DependentDraws, year: int) -> Iterator[Claims]:
    lines, size = list(model.lines.values()), dependent.streams.size
    if year == 0:
        for position, cohort in enumerate(plan.opening_cohorts):
            yield Claims.one_each(np.full(size, lines[cohort.line].opening.total_reserves), position)
        return
    for position, (name, line) in enumerate(model.lines.items()):
        if line.attritional:
            draws = Draws(model, plan, dependent, year, ("attritional", name))
            earned, earlier = plan.earned[year, position], None
            if draws.written_earlier(position) is not None:
                earlier = np.full(size, plan.brought_forward[year, position] / earned if earned else 0.0)
            claims = earned * _loss_ratios(draws, name, line.attritional)
            yield Claims.one_each(claims, draws.cohorts(position, "attritional")[0], written_earlier=earlier)
        for source in line.large:
            yield draw_large(
                Draws(model, plan, dependent, year, ("large", name, source.name or "")), position, line, source
            )
    for name, peril in model.catastrophes.items():
        yield draw_catastrophes(Draws(model, plan, dependent, year, ("peril", name)), name, peril)


def catastrophe_losses(year: AccidentYear) -> Floats:
    """An accident year's gross catastrophe losses in each simulation, as first estimated."""
    rows = [position for position, cohort in enumerate(year.cohorts) if cohort.kind == "catastrophe"]
    return np.asarray((year.sizes[rows] * year.factors(year.year, year.end)[rows]).sum(axis=0))


def _defaults(name: str, reinsurer: Reinsurer, losses: Losses, streams: Streams) -> Flags:
    chance = np.full((losses.horizon + 1, streams.size), reinsurer.default_probability)
    if strain := reinsurer.after_catastrophe:
        for year in losses.years[1:]:
            chance[year.year, catastrophe_losses(year) >= strain.loss] = strain.default_probability
    chance[0] = 0
    return np.array([streams.rng(year, "default", name).random(streams.size) < row for year, row in enumerate(chance)])
