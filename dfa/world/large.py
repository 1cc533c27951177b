"""Large claims, one by one: occurrences, their claimants, policy terms, expenses and awards beyond the policy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dfa.arrays import Floats, Ints, offsets_of, ratio
from dfa.distributions.laws import choose
from dfa.spec.claims import ClaimExpenses, Large
from dfa.spec.line import Band, Line
from dfa.spec.values import at
from dfa.world import kernels
from dfa.world.claims import Claims
from dfa.world.cohorts import Kind
from dfa.world.draws import Draws, priced_growth


def draw_large(draws: Draws, position: int, line: Line, source: Large) -> Claims:
    claims, delay = _occurrences(draws, position, source)
    count = len(claims.size)
    growth = priced_growth(draws.plan, source.social_inflation, draws.year, line.gaps(source))
    scale = claims.spread(growth * draws.trend(source.trend) * draws.parameter(source.severity_uncertainty, "severity"))

    sum_insured = None
    if source.known:
        size = np.column_stack(
            [draws.amounts(one, claims.simulations, "known", k) for k, one in enumerate(source.known)]
        )
        size = size.ravel()[:count]
    elif source.severity:
        size = draws.amounts(source.severity, count, "severity", unwanted=int(claims.offsets[draws.streams.skip]))
    else:
        assert source.damage_ratio
        sum_insured = _sums_insured_by_frequency(draws, line.sums_insured or (), count)
        size = sum_insured * draws.amounts(source.damage_ratio, count, "damage")
    if line.sums_insured:
        if sum_insured is None:
            sum_insured = _sums_insured_that_hold(draws, line.sums_insured, size)
        sum_insured = sum_insured * draws.plan.price_level[draws.year]
    if len(scale) > 1 or (scale != 1).any():
        size *= scale
    if source.size_by_delay and source.payout:
        size *= relative_sizes(source.size_by_delay, source.payout)[delay]

    claims = replace(claims, size=size, sum_insured=sum_insured)
    if source.given("deductible", "policy_limit", "aggregate_deductible", "claim_expenses", "eco"):
        return _under_policy(draws, position, source, claims, delay, scale)
    return claims


def _occurrences(draws: Draws, position: int, source: Large) -> tuple[Claims, Ints]:
    """A row for each claimant, with its size still to come, and the years to its settlement."""
    exposure = np.full(draws.streams.size, draws.plan.exposure[draws.year, position])
    if source.frequency:
        exposure *= draws.parameter(source.frequency_uncertainty, "frequency")
        exposure *= draws.dependent.factor(draws.year, f"{list(draws.model.lines)[position]}.large")
        counts = draws.count(at(source.frequency, draws.year), exposure)
    else:
        counts = np.full(len(exposure), len(source.known or ()) if draws.year == 1 else 0)
    offsets = offsets_of(counts)
    total = int(offsets[-1])

    cohorts = draws.cohorts(position, "large", source.name or "")
    delay, cohort = np.zeros(1, dtype=np.int64), np.full(total, cohorts[0])
    if len(cohorts) > 1:
        pattern = source.payout or list(draws.model.lines.values())[position].payout or ()
        delay = choose(draws.rng("delay"), np.array(pattern[: len(cohorts)]), total)
        cohort = cohorts[delay]
    share = draws.written_earlier(position)
    earlier = None if share is None else (draws.rng("written").random(total) < share).astype(float)
    claims = Claims(
        offsets,
        np.empty(total),
        cohort,
        time=draws.times(offsets),
        written_earlier=earlier,
        rank=draws.ranks(total) if source.frequency else None,
    )
    if source.claimants:
        claimants = np.rint(draws.amounts(source.claimants, total, "claimants")).astype(np.int64)
        rows = np.repeat(np.arange(total), claimants)
        return replace(claims.repeat(rows), occurrence=rows), delay[rows] if len(cohorts) > 1 else delay
    return claims, delay


def relative_sizes(by_delay: Sequence[float], payout: Sequence[float]) -> Floats:
    """The relative size of a claim by its years to settlement, scaled so that the mean claim stays as stated."""
    return np.asarray(np.divide(by_delay, np.average(by_delay, weights=payout)))


def claim_weights(bands: tuple[Band, ...]) -> Floats:
    """How claims fall among the bands if each band's expected loss is in proportion to its premium."""
    weights = np.array([band.premium_share / band.sum_insured for band in bands])
    return np.asarray(weights / float(weights.sum()))


def _sums_insured_by_frequency(draws: Draws, bands: tuple[Band, ...], count: int) -> Floats:
    return np.array([band.sum_insured for band in bands])[choose(draws.rng("band"), claim_weights(bands), count)]


def _sums_insured_that_hold(draws: Draws, bands: tuple[Band, ...], size: Floats) -> Floats:
    """A band for each claim, by share of premium among the bands big enough. A claim above them all is a total loss."""
    sums, shares = np.array(sorted((band.sum_insured, band.premium_share) for band in bands if band.premium_share)).T
    below = np.concatenate([[0.0], np.cumsum(shares)])
    too_small = below[np.searchsorted(sums, size)]
    point = too_small + draws.rng("band").random(len(size)) * (below[-1] - too_small)
    return np.asarray(np.maximum(sums[np.searchsorted(below[1:-1], point, side="right")], size))


def _under_policy(draws: Draws, position: int, source: Large, claims: Claims, delay: Ints, scale: Floats) -> Claims:
    """The insurer's part of each ground-up loss, followed by what else the claim costs it."""
    count = len(claims.size)
    owed = np.maximum(claims.size - source.deductible, 0)
    loss, cohort = owed, claims.cohort
    if source.policy_limit:
        loss = np.minimum(owed, draws.amounts(source.policy_limit, count, "limit"))
        cohort = np.where(owed > loss, draws.cohorts(position, "large", source.name or "", True)[delay], cohort)
    extras: dict[Kind, Floats] = {}
    if source.claim_expenses:
        extras["claim_expenses"] = scale * _expenses(draws, source.claim_expenses, ratio(loss, scale))
    if source.eco:
        awarded = draws.rng("eco").random(count) < source.eco.probability
        extras["eco"] = scale * awarded * draws.amounts(source.eco.severity, count, "eco size")
    if source.xpl_probability:
        extras["xpl"] = (owed - loss) * (draws.rng("xpl").random(count) < source.xpl_probability)
    if source.aggregate_deductible:
        total = kernels.sums(claims.offsets, loss)
        deductible = source.aggregate_deductible * (draws.band[1] - draws.band[0])
        loss = loss * claims.spread(ratio(np.maximum(total - deductible, 0), total))

    sizes = np.column_stack([loss, *extras.values()])
    others = [np.broadcast_to(draws.cohorts(position, kind, source.name or "")[delay], count) for kind in extras]
    rows, parts = np.nonzero(sizes)
    kept = replace(claims.repeat(rows), size=sizes[rows, parts], cohort=np.column_stack([cohort, *others])[rows, parts])
    if not extras:
        return kept
    return replace(kept, claim=rows, occurrence=rows if kept.occurrence is None else kept.occurrence)


def _expenses(draws: Draws, given: ClaimExpenses, loss: Floats) -> Floats:
    mean = np.full(len(loss), given.mean)
    if given.at_loss:
        mean = np.where(loss > 0, mean * (loss / given.at_loss) ** given.power, given.on_nil_claims)
    return np.asarray(
        mean * np.exp(given.sigma * draws.rng("expenses").standard_normal(len(loss)) - given.sigma**2 / 2)
    )
