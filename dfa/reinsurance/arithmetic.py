"""The arithmetic of treaty clauses, on plain arrays."""

from collections.abc import Sequence

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.spec.treaty_terms import Corridor, ProfitCommission, ScalePoint, Swing


def layer(loss: Floats, retention: Floats | float, limit: Floats | float) -> Floats:
    """
    >>> layer(np.array([8.0, 13.0, 25.0]), retention=10, limit=10)
    array([ 0.,  3., 10.])
    """
    return np.minimum(np.maximum(loss - retention, 0.0), limit)


def outside_corridor(loss: Floats, premium: float, corridor: Corridor) -> Floats:
    return loss - corridor.retained * layer(loss, corridor.start * premium, (corridor.end - corridor.start) * premium)


def swing_premium(loss: Floats, subject_premium: Floats | float, swing: Swing) -> Floats:
    """The final premium of a swing plan for the reinsurer's losses (Bickerstaff)."""
    minimum, maximum = swing.minimum * subject_premium, swing.maximum * subject_premium
    loaded = swing.loss_factor * loss + (minimum if swing.basis == "minimum_plus" else 0.0)
    return np.clip(loaded, minimum, maximum)


def sliding_commission(loss: Floats, premium: Floats, scale: Sequence[ScalePoint]) -> Floats:
    loss_ratios, rates = zip(*sorted((point.loss_ratio, point.commission) for point in scale), strict=True)
    return np.asarray(premium * np.interp(ratio(loss, premium), loss_ratios, rates))


def profit_commission(profit: Floats, terms: ProfitCommission) -> Floats:
    """Commission on the reinsurer's profit by contract year (first axis), taken in periods of `terms.years`.

    Within a period each year is credited with the change it makes to the period's commission.
    """
    commission = np.empty_like(profit)
    balance = np.zeros_like(profit[0])
    for position, result in enumerate(profit):
        if position % terms.years == 0:
            balance = np.minimum(balance, 0) * terms.deficit_carried_forward
        before, balance = np.maximum(balance, 0), balance + result
        commission[position] = terms.share * (np.maximum(balance, 0) - before)
    return commission


def commissions(
    rate: Floats | float,
    scale: Sequence[ScalePoint] | None,
    terms: ProfitCommission | None,
    premium: Floats,
    reinstatement_premium: Floats,
    loss: Floats,
) -> tuple[Floats, Floats | None]:
    """Flat or sliding commission, and then any on profit. Arrays are by contract year (first axis)."""
    commission = sliding_commission(loss, premium, scale) if scale else rate * premium
    if not terms:
        return commission, None
    profit = (premium + reinstatement_premium) * (1 - terms.reinsurer_expenses) - commission - loss
    return commission, profit_commission(profit, terms)


def delayed(cumulative: Floats, months: float) -> Floats:
    """Cumulative receipts by year (last axis but one) that follow payments spread evenly over each year.

    >>> delayed(np.array([[0.0], [120.0], [120.0]]), months=3).ravel()
    array([  0.,  90., 120.])
    """
    if not months:
        return cumulative
    whole, part = divmod(months / 12, 1)
    received = (1 - part) * lagged(cumulative, int(whole))
    received[..., int(whole) + 1 :, :] += part * cumulative[..., : -int(whole) - 1, :]
    return received


def lagged(by_year: Floats, years: int) -> Floats:
    if not years:
        return by_year
    out = np.zeros_like(by_year)
    out[..., years:, :] = by_year[..., :-years, :]
    return out
