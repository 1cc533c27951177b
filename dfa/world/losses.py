"""A block's gross claims and inflation."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import special

from dfa.arrays import Floats
from dfa.distributions import law_of
from dfa.spec.claims import Attritional
from dfa.spec.economy import ScenarioInflation
from dfa.spec.inflation import GAP_OF
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.subsets import SimulationSubset
from dfa.world.catastrophes import draw_catastrophes, table_factors
from dfa.world.claims import AccidentYear, Claims, merge
from dfa.world.cohorts import Cohort
from dfa.world.dependent_draws import DependentDraws
from dfa.world.draws import Draws
from dfa.world.economy.inflation import InflationPath
from dfa.world.large import draw_large
from dfa.world.plan import Plan
from dfa.world.reuse import DrawnParts
from dfa.world.runoff import Runoff, Runoffs
from dfa.world.streams import Streams
from dfa.world.volume import RANKS, at_volume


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


def draw_losses(
    model: Model, plan: Plan, streams: Streams, plans: Iterable[Plan] = (), catastrophes_only: bool = False
) -> Losses:
    """Draw losses as foreseeable: with no market cycle and no stated shock. `under` gives each of `plans` its own.

    They have no opening reserves unless a treaty covers those.
    """
    draws = LossDraws(model, plan, DependentDraws(streams, model.dependence, surprises=False), DrawnParts())
    if catastrophes_only:
        return draws.catastrophes()
    return draws.with_further(draws.planned(plan.demands.opening_covered), most_volume(plan, plans))


def under(plan: Plan, losses: Losses, multiples: Floats | float = 1.0) -> Losses:
    """The claims of a strategy's plan, or of [year, line, simulation] multiples of it."""
    return losses.at(plan.volume[..., None] * multiples) if plan.volume_varies else losses


def most_volume(plan: Plan, plans: Iterable[Plan]) -> Floats:
    return np.asarray(np.max([candidate.volume for candidate in (plan, *plans)], axis=0)[..., None])


def catastrophe_losses(year: AccidentYear) -> Floats:
    """An accident year's gross catastrophe losses in each simulation, as first estimated."""
    rows = [position for position, cohort in enumerate(year.cohorts) if cohort.kind == "catastrophe"]
    return np.asarray((year.sizes[rows] * year.factors(year.year, year.end)[rows]).sum(axis=0))


_Source = tuple[object, Callable[[], Claims]]
"""All that a source's claims of one year are drawn from, and how to draw them."""


class LossDraws:
    """Draws the losses of a slice of a block. Each stream is drawn from the block's start, and cut to the slice."""

    def __init__(self, model: Model, plan: Plan, dependent: DependentDraws, parts: DrawnParts) -> None:
        self.model, self.plan, self.dependent, self.parts = model, plan, dependent, parts
        self.streams = dependent.streams
        self.ties = (model.dependence.model_dump_json(), tuple(dependent.strata))
        """What every random part depends on."""
        inflation = model.economy.model_dump_json(include={"inflation", "scenarios", *GAP_OF.values()})
        self._inflation = (self.ties, inflation)
        self.prices, gaps = parts.get((self._inflation, plan.horizon), self._indices)
        """For the block up to the end of the slice."""
        self._runoffs = Runoffs(dependent, self.prices, gaps)
        self._losses = Losses([], self._runoffs.kept(self.prices), {k: self._runoffs.kept(v) for k, v in gaps.items()})

    def _indices(self) -> tuple[InflationPath, dict[str, InflationPath]]:
        economy, horizon = self.model.economy, self.plan.horizon
        if isinstance(economy.inflation, ScenarioInflation):
            prices = InflationPath.of_scenarios(economy.inflation, self.streams, horizon)
        else:
            prices = InflationPath.draw(economy.inflation, self.dependent, ("prices",), horizon, "economy.inflation")
        return prices, {
            key: InflationPath.draw(spec, self.dependent, (key,), horizon, f"economy.{key}")
            for key in GAP_OF.values()
            if (spec := getattr(economy, key))
        }

    def planned(self, with_opening: bool = True, last_year: int | None = None) -> Losses:
        """The claims of the file's plan, or of its accident years up to `last_year`."""
        opening, lines = self.plan.opening_cohorts if with_opening else (), list(self.model.lines.values())
        reserves = [np.full(self.streams.count, lines[cohort.line].opening.total_reserves) for cohort in opening]
        claims = merge([Claims.one_each(size, k) for k, size in enumerate(reserves)], self.streams.count)
        years = [AccidentYear(0, claims, opening, self._runoffs_of(opening, 0))]
        for year in range(1, self.plan.last_accident_year + 1)[:last_year]:
            claims = self._merged([*self._of_lines(year), *self._of_perils(year)], year)
            years.append(AccidentYear(year, claims, self.plan.cohorts, self._runoffs_of(self.plan.cohorts, year)))
        return replace(self._losses, years=years)

    def catastrophes(self) -> Losses:
        """The catastrophes of the file's plan, as if there were no other claims."""
        is_wanted = np.array([cohort.kind == "catastrophe" for cohort in self.plan.cohorts])
        cohorts = [cohort for cohort in self.plan.cohorts if cohort.kind == "catastrophe"]
        years = [AccidentYear(0, merge([], self.streams.count), (), ())]
        for year in range(1, self.plan.last_accident_year + 1):
            claims = self._merged(list(self._of_perils(year)), year)
            claims = replace(claims, cohort=(np.cumsum(is_wanted) - 1)[claims.cohort])
            years.append(AccidentYear(year, claims, cohorts, self._runoffs_of(cohorts, year)))
        return replace(self._losses, years=years)

    def _runoffs_of(self, cohorts: Sequence[Cohort], year: int) -> list[Runoff]:
        return [
            self.parts.get(
                (self._inflation, cohort.settlement, year), partial(self._runoffs.of, cohort.settlement, year)
            )
            for cohort in cohorts
        ]

    def _merged(self, sources: Sequence[_Source], year: int) -> Claims:
        def merged() -> Claims:
            tables = [self._drawn(source, year) for source in sources]
            return merge(tables, self.streams.count, self.plan.demands.claim_times or self.plan.volume_varies)

        return self.parts.claims((self._context(year), *(key for key, _ in sources)), merged)

    def _drawn(self, source: _Source, year: int) -> Claims:
        key, draw = source
        return self.parts.claims((self._context(year), key, "alone"), lambda: draw().since(self.streams.skip))

    def _context(self, year: int) -> object:
        """What all of a year's claims are drawn from, besides their own sections."""
        plan, demands = self.plan, self.plan.demands
        cohorts = tuple((cohort.line, cohort.kind, cohort.source, cohort.delay) for cohort in plan.cohorts)
        priced = tuple(rates[:year].tobytes() for rates in plan.priced.values())
        detail = (demands.claim_times, demands.years_written, plan.volume_varies)
        return year, self.ties, repr(self.model.trends), cohorts, priced, detail

    def _of_line(self, position: int, year: int) -> object:
        plan = self.plan
        amounts = (plan.earned, plan.brought_forward, plan.exposure, plan.exposure_brought_forward)
        return tuple(by_year[year, position] for by_year in amounts)

    def _of_lines(self, year: int) -> Iterator[_Source]:
        for position, (name, line) in enumerate(self.model.lines.items()):
            if line.attritional:
                draws = Draws(self.model, self.plan, self.dependent, year, ("attritional", name))
                key = (draws.name, line.attritional.model_dump_json(), self._of_line(position, year))
                yield key, partial(_attritional, draws, position, name, line.attritional)
            yield from self._large(position, year)

    def _large(self, position: int, year: int, band: tuple[float, float] = (0.0, 1.0)) -> Iterator[_Source]:
        name, line = list(self.model.lines.items())[position]
        stated = line.model_dump_json(include={"large", "payout", "sums_insured", "index"}) if line.large else ""
        for source in (source for source in line.large if source.frequency or not band[0]):
            draws = Draws(self.model, self.plan, self.dependent, year, ("large", name, source.name or ""), band)
            exposure = self.plan.exposure[year, position], self.plan.exposure_brought_forward[year, position]
            yield (draws.name, band, stated, exposure), partial(draw_large, draws, position, line, source)

    def _of_perils(self, year: int) -> Iterator[_Source]:
        plan = self.plan
        for name, peril in self.model.catastrophes.items():
            draws = Draws(self.model, plan, self.dependent, year, ("peril", name))
            by_line = (
                table_factors(self.model, plan, peril, year),
                plan.exposure[year],
                plan.exposure_brought_forward[year],
            )
            key = (draws.name, peril.model_dump_json(), tuple(self.model.lines), np.array(by_line).tobytes())
            yield key, partial(draw_catastrophes, draws, name, peril)

    def with_further(self, losses: Losses, most: Floats) -> Losses:
        """The losses with the large claims of business beyond the plan added, up to `most` times its volume."""
        years = list(losses.years)
        for year in years[1:] if most.max() > RANKS[0] else ():
            further = []
            for position in range(len(self.model.lines)):
                needed = most[year.year - 1 : year.year + 1, position].max(axis=0)
                for band in (band for band in pairwise(RANKS) if band[0] < needed.max()):
                    for source in self._large(position, year.year, band):
                        claims = self._drawn(source, year.year)
                        assert claims.rank is not None
                        further.append(claims.take(np.flatnonzero(claims.spread(needed) > claims.rank)))
            if further:
                years[year.year] = replace(year, claims=merge([year.claims, *further], self.streams.count))
        return replace(losses, years=years)


def _attritional(draws: Draws, position: int, line: str, spec: Attritional) -> Claims:
    plan, year, size, risk = draws.plan, draws.year, draws.streams.size, f"{line}.attritional"
    if (score := draws.dependent.score(year, risk)) is None:
        ratios = draws.sample(at(spec.loss_ratio, year), size)
    else:
        ratios = law_of(at(spec.loss_ratio, year)).exceeded(special.ndtr(-score))
    level = draws.parameter(spec.uncertainty, "level") * draws.trend(spec.trend)
    earned, earlier = plan.earned[year, position], None
    if draws.written_earlier(position) is not None:
        earlier = np.full(size, plan.brought_forward[year, position] / earned if earned else 0.0)
    claims = earned * (ratios * (level * draws.dependent.factor(year, risk)))
    return Claims.one_each(claims, draws.cohorts(position, "attritional")[0], written_earlier=earlier)
