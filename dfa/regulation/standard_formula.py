"""The modules of the Solvency II standard formula, element by element. Articles are of Regulation 2015/35."""

from collections.abc import Collection, Mapping
from itertools import combinations
from typing import TypeVar

import numpy as np

from dfa.arrays import Floats
from dfa.regulation import calibration as law
from dfa.regulation.calibration import Shock, SolvencyIIRules
from dfa.spec.regulation import Segment

Risk = TypeVar("Risk", bound=str)
Amount = Floats | float

_SEGMENT_CORRELATIONS = {
    (one, other): correlation
    for one, row in zip(law.NON_LIFE, law.NON_LIFE_CORRELATIONS, strict=True)
    for other, correlation in zip(law.NON_LIFE, row, strict=False)
} | dict.fromkeys(combinations(law.HEALTH, 2), law.HEALTH_CORRELATION)


def _variance(charges: Mapping[Risk, Amount], correlations: Mapping[tuple[Risk, Risk], float]) -> Amount:
    """The square of the combined charge. Each correlated pair is listed once, and a pair not listed is independent."""
    total: Amount = sum(charge * charge for charge in charges.values())
    for (one, other), correlation in correlations.items():
        if one in charges and other in charges:
            total = total + 2 * correlation * charges[one] * charges[other]
    return total


def combined(one: Amount, other: Amount, correlation: float) -> Floats:
    """Two capital charges combined at a correlation.

    >>> float(combined(3.0, 4.0, correlation=0))
    5.0
    """
    return np.asarray(np.sqrt(one * one + other * (other + 2 * correlation * one)))


def premium_and_reserve(
    premium: Mapping[Segment, Amount], reserves: Mapping[Segment, Amount], adjusted: Collection[Segment]
) -> tuple[Amount, Amount]:
    """The non-life and the health charge (Articles 115 to 117, and 146 to 148).

    `adjusted` names the segments that may take credit for non-proportional reinsurance.
    """
    deviations = {}
    for segment, reserve in reserves.items():
        factors, credit = law.SEGMENTS[segment], segment in adjusted and segment in law.NON_PROPORTIONAL_SEGMENTS
        premium_sd = factors.premium_sd * (law.NON_PROPORTIONAL_FACTOR if credit else 1)
        deviations[segment] = combined(
            premium_sd * np.maximum(premium.get(segment, 0.0), 0),
            factors.reserve_sd * np.maximum(reserve, 0),
            law.PREMIUM_WITH_RESERVE,
        )

    def charge(module: Collection[Segment]) -> Amount:
        in_module = {segment: deviation for segment, deviation in deviations.items() if segment in module}
        return law.DEVIATIONS * np.sqrt(_variance(in_module, _SEGMENT_CORRELATIONS))

    return charge(law.NON_LIFE), charge(law.HEALTH)


def shocked_rates(rate: Amount, terms: Amount, rules: SolvencyIIRules) -> tuple[Floats, Floats]:
    """The risk-free spot rate at each term, after the rise and after the fall (Articles 166 and 167)."""

    def move(shock: Shock) -> Floats:
        relative, absolute = (np.interp(terms, law.SHOCK_TERMS, part) / 100 for part in shock)
        return np.asarray(rate * relative + absolute)

    risen, fallen = rate + np.maximum(move(rules.rise), rules.least_rise), rate - move(rules.fall)
    if rules.lowest_rates:
        fallen = np.maximum(fallen, np.interp(terms, list(rules.lowest_rates), list(rules.lowest_rates.values())))
    return risen, np.minimum(fallen, rate)


def bond_losses(rate: float, duration: float, rules: SolvencyIIRules) -> tuple[float, float]:
    """The share of its value lost in the rise and in the fall by a zero-coupon bond of that modified duration."""
    term = duration * (1 + rate)
    rise, fall = (1 - float((1 + rate) / (1 + shocked)) ** term for shocked in shocked_rates(rate, term, rules))
    return rise, fall


def spread_loss(rating: str, duration: Amount) -> Floats:
    """The share of a bond's value lost when spreads widen (Article 176).

    >>> float(spread_loss("A", 7).round(4))
    0.084
    """
    bands, duration = np.array(law.SPREAD[rating]), np.maximum(duration, 1)
    band = np.minimum(np.ceil(duration / law.SPREAD_BAND_YEARS).astype(np.int64), len(bands)) - 1
    return np.asarray(np.minimum(bands[band, 0] + bands[band, 1] * (duration - band * law.SPREAD_BAND_YEARS), 1))


def market(
    rise: Floats, fall: Floats, equity: Floats, real_estate: Floats, spread: Floats, rules: SolvencyIIRules
) -> Floats:
    """The market risk charge (Article 164). `rise` and `fall`, the losses when interest rates move, may be negative."""
    interest = np.maximum(np.maximum(rise, fall), 0)
    others = _variance({"equity": equity, "property": real_estate, "spread": spread}, law.MARKET_CORRELATIONS)
    linked = law.FALLING_RATES_CORRELATION * (equity + real_estate) + rules.falling_rates_with_spread * spread
    return np.asarray(np.sqrt(others + interest * (interest + 2 * (fall > rise) * linked)))


def reinsurance_loss(recoverables: Amount, mitigation: Amount) -> Floats:
    """The loss if reinsurers default, where `mitigation` is the charge that their cover saves (Article 192(2))."""
    return np.asarray(np.maximum(law.REINSURANCE_LOST * (recoverables + law.MITIGATION_AT_RISK * mitigation), 0))


def type_1_default(losses: Collection[Floats], probability: float) -> Floats:
    """The default charge for counterparties of one rating, from the loss if each defaults (Articles 200 and 201)."""
    total, p = sum(losses), probability
    between = (p * (1 - p)) ** 2 / (1.25 * 2 * p - p * p)
    within = 1.5 * p * (1 - p) / (2.5 - p)
    deviation = np.sqrt(between * total * total + within * sum(loss * loss for loss in losses))
    return np.where(deviation <= 0.07 * total, 3 * deviation, np.where(deviation <= 0.2 * total, 5 * deviation, total))


def basic_scr(market: Amount, default: Amount, health: Amount, non_life: Amount) -> Floats:
    modules = {"market": market, "default": default, "health": health, "non_life": non_life}
    return np.asarray(np.sqrt(_variance(modules, law.MODULE_CORRELATIONS)))


def operational_base(earned: Amount, earned_before: Amount, provisions: Amount) -> Floats:
    """The operational risk charge before its cap, from gross premiums and provisions (Article 204)."""
    premium = earned + np.maximum(earned - law.OPERATIONAL_GROWTH * earned_before, 0)
    return np.asarray(law.OPERATIONAL_RATE * np.maximum(premium, provisions))


def operational(base: Floats, basic: Floats) -> Floats:
    return np.minimum(base, law.OPERATIONAL_CAP * basic)


def linear_mcr(
    provisions: Mapping[Segment, Floats], written: Mapping[Segment, Floats], rules: SolvencyIIRules
) -> Floats:
    """The linear minimum capital requirement, from net best estimates and net written premiums (Article 250)."""
    return np.asarray(
        sum(
            rules.segments[segment].mcr_on_provisions * np.maximum(provision, 0)
            + rules.segments[segment].mcr_on_premium * np.maximum(written[segment], 0)
            for segment, provision in provisions.items()
        )
    )


def mcr_floor(segments: Collection[Segment]) -> float:
    """The absolute floor of the minimum capital requirement, in euros."""
    if all(segment.endswith("_reinsurance") for segment in segments):
        return law.MCR_REINSURER_FLOOR
    return law.MCR_FLOOR if law.LIABILITY_SEGMENTS.isdisjoint(segments) else law.MCR_LIABILITY_FLOOR


def mcr(linear: Floats, scr: Floats, floor: float) -> Floats:
    """The minimum capital requirement: the linear MCR, kept within its corridor and above its floor (Article 248)."""
    lowest, highest = law.MCR_CORRIDOR
    return np.maximum(np.clip(linear, lowest * scr, highest * scr), floor)


def margin_weights(discounts: Floats, rules: SolvencyIIRules) -> Floats:
    """The risk margin for each unit of SCR held in each coming year (Article 37).

    `discounts` are to the end of each, and years ahead are their last axis but one.
    """
    decay = np.maximum(rules.margin_decay ** np.arange(discounts.shape[-2]), rules.least_margin_weight)
    return np.asarray(rules.cost_of_capital * decay[:, None] * discounts)
