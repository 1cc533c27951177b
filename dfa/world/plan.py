"""The business plan by year and line: what is known before anything is drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Floats, Ints, ratio
from dfa.lazy import once
from dfa.spec.demands import WorldDemands, demands_of
from dfa.spec.inflation import GAP_OF, Gaps
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.strategy import EVERY_LINE, Strategy
from dfa.spec.values import at
from dfa.world.cohorts import Cohort, cohorts_of, opening_cohorts
from dfa.world.economy.inflation import level_of, priced_rates
from dfa.world.market import response

_BY_YEAR = ("written", "unearned", "brought_forward", "exposure", "exposure_brought_forward", "volume", "price")


@dataclass(frozen=True)
class Plan:
    """The business plan's premiums and exposures. Arrays are [year, line], from year 0 to the horizon."""

    plan_years: int
    last_accident_year: int
    cohorts: tuple[Cohort, ...]
    opening_cohorts: tuple[Cohort, ...]
    written: Floats
    unearned: Floats
    brought_forward: Floats
    """The part of the year's earned premium that was written the year before."""
    exposure: Floats
    """Earned exposure, where 1 is a full year."""
    exposure_brought_forward: Floats
    volume: Floats
    """A strategy's multiples of the file's plan, which the arrays above include."""
    price: Floats
    """The company's chosen multiples of the file's prices, which the premiums include."""
    priced: Mapping[str, Floats]
    """By key of `economy`: the inflation that the plan assumes, by year from 1."""
    volume_varies: bool
    """Whether any strategy, rule or price can make the company write more or less than the file's plan."""
    demands: WorldDemands

    def index_level(self, gaps: Gaps = ()) -> Floats:
        """By year: priced inflation since year 1, of prices or of an index tied to them."""
        level = level_of(sum((share * self.priced[name] for name, share in gaps), self.priced["inflation"]))
        return np.asarray(level / level[1])

    @once
    def price_level(self) -> Floats:
        return self.index_level()

    def up_to(self, year: int) -> "Plan":
        return replace(self, **{name: getattr(self, name)[: year + 1] for name in _BY_YEAR})

    @property
    def size(self) -> tuple[int, ...]:
        return self.written.shape

    @property
    def horizon(self) -> int:
        return len(self.written) - 1

    @property
    def earned(self) -> Floats:
        return self.written - self.unearned + self.brought_forward

    @property
    def earned_at_stated_prices(self) -> Floats:
        """Earned premium at the file's prices, to which loss ratios apply: a dearer policy has the same claims."""
        before = np.concatenate([self.price[:1], self.price[:-1]])
        return (self.written - self.unearned) / self.price + self.brought_forward / before

    def has_individual_claims(self, line: int) -> bool:
        return any(cohort.line == line and cohort.kind != "attritional" for cohort in self.cohorts)

    def last_payment(self, line: int, sooner: Ints) -> Ints:
        """The last year in which the line can pay a claim, if it stops writing some years `sooner` than planned."""
        exposed = int(np.flatnonzero(self.exposure[:, line] + self.earned[:, line]).max(initial=0))
        new = max(_last_payments(self.cohorts, (), exposed, line), default=0)
        return np.maximum(new - sooner, self.last_opening_payment(line))

    def last_opening_payment(self, line: int) -> int:
        return max(_last_payments((), self.opening_cohorts, 0, line), default=0)


def _last_payments(new: tuple[Cohort, ...], opening: tuple[Cohort, ...], year: int, line: int | None) -> list[int]:
    return [
        start + len(cohort.settlement.pattern) - 1
        for start, cohorts in ((year, new), (1, opening))
        for cohort in cohorts
        if line in (None, cohort.line)
    ]


def plan_of(model: Model, demands: WorldDemands | None = None) -> Plan:
    """The model file's plan, for a world that serves the file's own strategies and any others given."""
    demands = demands or demands_of(model)
    years, lines = model.plan_years, list(model.lines.values())
    last = years + any(at(line.unearned, years) and _volume(line, years) for line in lines)
    cohorts, opening = cohorts_of(model), opening_cohorts(model)
    delays = [line.opening.recovery_delay_months / 12 for line in lines]
    horizon = max([last, *_last_payments(cohorts, opening, last, None)]) + math.ceil(
        max([demands.settlement_years, *delays])
    )

    written, volume, share = np.zeros((3, horizon + 1, len(lines)))
    for year in range(1, years + 1):
        written[year] = [at(line.premium, year) for line in lines]
        volume[year] = [_volume(line, year) for line in lines]
        share[year] = [at(line.unearned, year) for line in lines]
    unearned, unexpired = written * share, volume * share
    unearned[0] = [line.opening.unearned_premium for line in lines]
    inferred = ratio(unearned[0], written[1]) * volume[1]
    unexpired[0] = [
        inferred_exposure if line.opening.exposure is None else line.opening.exposure
        for line, inferred_exposure in zip(lines, inferred, strict=True)
    ]
    carried = np.roll(unexpired, 1, axis=0)
    exposure = volume - unexpired + carried
    exposure[0] = 0
    brought_forward = np.roll(unearned, 1, axis=0)
    brought_forward[0] = unearned[0]  # so that nothing is earned in year 0
    indices = {key: getattr(model.economy, key) for key in ("inflation", *GAP_OF.values())}
    priced = {key: priced_rates(spec, horizon) for key, spec in indices.items() if spec}
    varies = any(line.pricing.elasticity for line in lines) or demands.other_volumes
    arrays = (written, unearned, brought_forward, exposure, carried, np.ones_like(written), np.ones_like(written))
    return Plan(years, last, cohorts, opening, *arrays, priced, varies, demands)


def plans_under(model: Model, plan: Plan, strategies: Mapping[str, Strategy]) -> dict[str, Plan]:
    """The file's plan at each strategy's volumes and the company's chosen prices. Equal plans are one object."""
    by_stated, distinct = dict[str, Plan](), dict[bytes, Plan]()
    for strategy in strategies.values():
        if (stated := repr(strategy.volume)) not in by_stated:
            scaled = _at_volume(model, plan, strategy)
            by_stated[stated] = distinct.setdefault(scaled.volume.tobytes(), scaled)
    return {name: by_stated[repr(strategy.volume)] for name, strategy in strategies.items()}


def _at_volume(model: Model, plan: Plan, strategy: Strategy) -> Plan:
    volume, price = np.ones((2, *plan.size))
    for position, (name, line) in enumerate(model.lines.items()):
        multiples = strategy.volume.get(model.entry_for(name, strategy.volume) or EVERY_LINE, (1.0,))
        for year in range(1, len(volume)):
            price[year, position] = at(line.pricing.price, year)
            volume[year, position] = at(multiples, year) * response(price[year, position], line.pricing.elasticity)
    before, premium = np.concatenate([volume[:1], volume[:-1]]), volume * price
    carried = plan.exposure_brought_forward
    return replace(
        plan,
        written=plan.written * premium,
        unearned=plan.unearned * premium,
        brought_forward=plan.brought_forward * np.concatenate([premium[:1], premium[:-1]]),
        exposure=(plan.exposure - carried) * volume + carried * before,
        exposure_brought_forward=carried * before,
        volume=volume,
        price=price,
    )


def _volume(line: Line, year: int) -> float:
    """Exposure written in a year. A line with no premium and no past is a bare source of claims, always exposed."""
    if line.exposure:
        return at(line.exposure, year)
    return float(bool(at(line.premium, year)) or not (any(line.premium) or line.given("opening")))
