"""Expected claims from the distributions alone, with no simulation, at priced inflation."""

import math
from functools import lru_cache
from itertools import product

import numpy as np
from scipy import special

from dfa.arrays import Floats
from dfa.distributions import Law, law_of
from dfa.distributions.laws import TabulatedLaw
from dfa.distributions.sizes import Size
from dfa.spec.claims import Attritional, Large, Peril
from dfa.spec.distribution import Distribution
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.world.catastrophes import count_law, line_factors, size_law, table_factors
from dfa.world.dependent_draws import mean_factor
from dfa.world.draws import priced_growth
from dfa.world.event_tables import events_of, line_shares, lines_struck
from dfa.world.large import claim_weights, relative_sizes
from dfa.world.plan import Plan

MOST_CLAIMS = 100_000
"""Individual claims expected in one simulation, over all its years. The least slice holds all its own in memory."""
MOST_A_YEAR = 10_000
"""Those of one year. Each source's are drawn for a whole block at once."""


_SLICES = special.ndtr(-np.linspace(-2.5, 5, 31))
"""The chance of passing each edge. They go far into the upper tail, on which a high layer depends."""
_MOST_VALUES = 128


def is_sliced(distribution: Distribution | None) -> bool:
    """Whether `points_of` only approximates the distribution."""
    law = distribution and law_of(distribution)
    return bool(law) and not (isinstance(law, TabulatedLaw) and len(law.values) <= _MOST_VALUES)


@lru_cache(maxsize=256)
def points_of(distribution: Distribution | None) -> TabulatedLaw:
    """A short table with the distribution's mean: its own values, or the means of slices of it."""
    if distribution is None:
        return TabulatedLaw.of([1.0])
    law = law_of(distribution)
    if isinstance(law, TabulatedLaw) and not is_sliced(distribution):
        return law
    edges = law.exceeded(_SLICES)
    # The slice means follow from E[X; X ≤ e] = E[min(X, e)] − e P(X > e), so they are exact wherever the edges fall.
    edges = np.unique(edges)
    beyond = law.survival(edges)
    below = np.array([0.0, *(law.limited_mean(edge) for edge in edges), law.mean()]) - [0, *(edges * beyond), 0]
    mass = -np.diff([1.0, *beyond, 0.0])
    return TabulatedLaw.of(np.diff(below)[mass > 1e-12] / mass[mass > 1e-12], mass[mass > 1e-12])


def _trend(model: Model, name: str | None, year: int) -> TabulatedLaw:
    if name is None:
        return TabulatedLaw.of([1.0])
    rates = points_of(model.trends[name])
    return TabulatedLaw(np.maximum(1 + rates.values, 0) ** year, rates.probabilities)


def _product(*tables: TabulatedLaw) -> TabulatedLaw:
    values, weights = np.ones(1), np.ones(1)
    for table in tables:
        values, weights = np.outer(values, table.values).ravel(), np.outer(weights, table.probabilities).ravel()
    return TabulatedLaw.of(values, weights)


def expected_count(model: Model, plan: Plan, position: int, source: Large, year: int) -> float:
    """The expected number of a source's large claims in a year, counting each claimant."""
    if not source.frequency:
        return float(len(source.known or ()) * (year == 1))
    laws = [at(source.frequency, year), source.claimants, source.frequency_uncertainty]
    shocks = mean_factor(model.dependence, year, f"{list(model.lines)[position]}.large")
    return shocks * float(plan.exposure[year, position]) * math.prod(law_of(law).mean() for law in laws if law)


def expected_claim_count(model: Model, plan: Plan) -> float:
    total = 0.0
    for year in range(1, plan.last_accident_year + 1):
        for position, line in enumerate(model.lines.values()):
            total += sum(expected_count(model, plan, position, source, year) for source in line.large)
        total += sum(expected_catastrophe_claims(model, peril, year) for peril in model.catastrophes.values())
    return total


def expected_catastrophe_claims(model: Model, peril: Peril, year: int) -> float:
    if not peril.table:
        return count_law(peril, year).mean() * len(model.struck(peril))
    events = events_of(peril.table)
    return float(events.rates @ events.part_counts) * (1 if events.lines else len(model.struck(peril)))


def large_sizes(
    model: Model, plan: Plan, position: int, source: Large, year: int, weight: float, bottom: float, top: float
) -> tuple[tuple[float, Size], ...]:
    """What a claim may be, with its chance: the part of `weight` × the policy's loss between `bottom` and `top`."""
    line = list(model.lines.values())[position]
    laws, scales = _severities(line, source)
    growth = TabulatedLaw.of([weight * priced_growth(plan, source.social_inflation, year, line.gaps(source))])
    scales = _product(scales, growth, _trend(model, source.trend, year), points_of(source.severity_uncertainty))
    limits = points_of(source.policy_limit) if source.policy_limit else TabulatedLaw.of([math.inf])
    kept, tops = (
        weight * source.deductible,
        TabulatedLaw.of(np.minimum(weight * limits.values, top), limits.probabilities),
    )
    return tuple(
        (of_scale * of_top / len(laws), Size(law, scale, kept + bottom, kept + most))
        for law, (scale, of_scale), (most, of_top) in product(laws, _entries(scales), _entries(tops))
        if scale > 0 and most > bottom
    )


def large_layer_mean(
    model: Model,
    plan: Plan,
    position: int,
    source: Large,
    year: int,
    weight: float = 1.0,
    bottom: float = 0.0,
    top: float = math.inf,
) -> float:
    """A year's expected total of the part of `weight` × each large claim that lies between `bottom` and `top`."""
    count = expected_count(model, plan, position, source, year)
    sizes = large_sizes(model, plan, position, source, year, weight, bottom, top) if count else ()
    return count * math.fsum(chance * _mean_of(size) for chance, size in sizes)


@lru_cache(maxsize=4096)
def _mean_of(size: Size) -> float:
    return size.mean


def _entries(table: TabulatedLaw) -> list[tuple[float, float]]:
    return list(zip(table.values.tolist(), table.probabilities.tolist(), strict=True))


def attritional_level(model: Model, small: Attritional, year: int) -> float:
    """The mean of the factors on the loss ratio."""
    return points_of(small.uncertainty).mean() * _trend(model, small.trend, year).mean()


def _severities(line: Line, source: Large) -> tuple[list[Law], TabulatedLaw]:
    """A source's claim sizes, as equally likely laws and a table of factors on them."""
    scales = [TabulatedLaw.of([1.0])]
    if source.damage_ratio and line.sums_insured:
        scales.append(
            TabulatedLaw.of([band.sum_insured for band in line.sums_insured], claim_weights(line.sums_insured))
        )
    if source.size_by_delay and source.payout:
        scales.append(TabulatedLaw.of(relative_sizes(source.size_by_delay, source.payout), source.payout))
    laws = [law_of(law) for law in (*(source.known or ()), source.severity, source.damage_ratio) if law]
    return laws, _product(*scales)


def event_layer_mean(
    model: Model, plan: Plan, name: str, year: int, weights: Floats, bottom: float, top: float
) -> float:
    """A year's expected loss between `bottom` and `top` of each event, taking `weights` of each line's part."""
    peril = model.catastrophes[name]
    if peril.table:
        factors = line_shares(model, peril) @ (table_factors(model, plan, peril, year) * weights)
        return events_of(peril.table).layer_mean(factors, bottom, top)
    if (scale := float(line_factors(model, plan, peril, year) @ weights)) <= 0:
        return 0.0
    if peril.events is not None:
        return float(
            sum(np.clip(scale * event.loss - bottom, 0, top - bottom) for event in peril.events if event.year == year)
        )
    return count_law(peril, year).mean() * scale * size_law(peril).layer_mean(bottom / scale, top / scale)


def expected_losses(model: Model, plan: Plan) -> dict[str, Floats]:
    """Expected losses by kind of claim, [accident year, line], without claim expenses or awards beyond the policy."""
    losses = {kind: np.zeros((plan.last_accident_year + 1, len(model.lines))) for kind in ("attritional", "large")}
    for year in range(1, plan.last_accident_year + 1):
        for position, (line_name, line) in enumerate(model.lines.items()):
            if small := line.attritional:
                level = attritional_level(model, small, year)
                shocks = mean_factor(model.dependence, year, f"{line_name}.attritional")
                ratio = shocks * law_of(at(small.loss_ratio, year)).mean()
                losses["attritional"][year, position] = plan.earned_at_stated_prices[year, position] * ratio * level
            for source in line.large:
                mean = large_layer_mean(model, plan, position, source, year)
                losses["large"][year, position] += max(mean - source.aggregate_deductible, 0)
    return losses | {"catastrophe": expected_catastrophes(model, plan)}


def expected_catastrophes(model: Model, plan: Plan) -> Floats:
    """Expected catastrophe losses, [accident year, line]."""
    losses = np.zeros((plan.last_accident_year + 1, len(model.lines)))
    for year, name in product(range(1, len(losses)), model.catastrophes):
        struck = lines_struck(model, model.catastrophes[name])
        for position, (line, unit) in enumerate(zip(model.lines, np.eye(losses.shape[1]), strict=True)):
            losses[year, position] += (
                event_layer_mean(model, plan, name, year, unit, 0, math.inf) if line in struck else 0
            )
    return losses
