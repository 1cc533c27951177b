"""How well a curve fits claims that have thresholds and limits of their own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.fit.listings.likelihood import Sample

LogSurvival = Callable[[Floats], Floats]
MOST_BANDS = 20
CLAIMS_A_BAND = 8
FEWEST_IN_A_CELL = 5


def kaplan_meier(values: Floats, censored: Flags, entries: Floats | None = None) -> tuple[Floats, Floats]:
    """The distinct values that are known exactly, and the chance of exceeding each. `entries` are thresholds.

    >>> kaplan_meier(np.array([1.0, 2, 3, 4]), np.array([False, True, False, False]))[1].tolist()
    [0.75, 0.375, 0.0]
    """
    points, counts = np.unique(values[~censored], return_counts=True)
    entered = len(values) if entries is None else np.searchsorted(np.sort(entries), points, side="right")
    at_risk = entered - np.searchsorted(np.sort(values), points)
    return points, np.cumprod(1 - counts / at_risk, dtype=np.float64)


def residuals(sample: Sample, log_survival: LogSurvival) -> Floats:
    """−ln of each claim's chance of being so large, given its threshold: unit exponential if the curve is true."""
    return np.asarray(log_survival(sample.thresholds) - log_survival(sample.sizes))


def anderson_darling(sample: Sample, log_survival: LogSurvival) -> float:
    """The Anderson–Darling statistic, n ∫ (Fₙ − u)² / (u (1 − u)) du; u is a claim's probability given its threshold.

    Fₙ is Kaplan and Meier's estimate, and the integral stops at the last claim if that is at its limit. With no limits
    this is the usual statistic.
    """
    hazards = residuals(sample, log_survival)
    # A claim exactly on its threshold is a rounded figure, and would make the statistic infinite.
    hazards = np.where(hazards > 1e-12, hazards, 0.5 / len(sample))
    points, survival = kaplan_meier(hazards, sample.at_limit)
    edges = np.append(points, hazards.max())
    log_u = np.log(-np.expm1(-edges))
    if not survival[-1]:
        log_u[-1] = 0.0
    upper = edges[0] + survival**2 @ np.diff(edges)
    lower = (1 - survival) ** 2 @ np.diff(log_u)
    return float(len(sample) * (upper + lower - np.exp(log_u[-1])))


@dataclass(frozen=True)
class SizeBands:
    """Claims in each band of size between `edges`. One more cell, if there is one, holds the claims at their limits."""

    edges: Floats
    observed: Floats
    expected: Floats

    @property
    def chi_squared(self) -> float:
        return float(((self.observed - self.expected) ** 2 / np.maximum(self.expected, 1e-12)).sum())


def band_edges(sample: Sample) -> Floats:
    """Bands with about equal numbers of claims, the same for every candidate. An edge never falls on a claim."""
    known = np.sort(sample.sizes[~sample.at_limit])
    distinct = np.unique(known)
    bands = min(max(len(known) // CLAIMS_A_BAND, 2), MOST_BANDS)
    after = np.unique(np.searchsorted(distinct, known[len(known) * np.arange(1, bands) // bands]))
    after = after[after > 0]
    return np.concatenate([[sample.lowest], (distinct[after - 1] + distinct[after]) / 2, [np.inf]])


def cells_of(sample: Sample, log_survival: LogSurvival, edges: Floats) -> SizeBands:
    """Observed and expected claims by band. Each claim is expected only between its own threshold and limit."""
    thresholds, limits = sample.thresholds, sample.limits
    at_threshold = log_survival(thresholds)

    def beyond(edge: float) -> float:
        sizes = np.clip(edge, thresholds, limits)
        finite = np.isfinite(sizes)
        return float(np.exp(log_survival(sizes[finite]) - at_threshold[finite]).sum())

    expected = -np.diff([*map(beyond, edges), 0.0])
    observed = np.append(np.histogram(sample.sizes[~sample.at_limit], edges)[0], sample.at_limit.sum()).astype(float)
    if observed[-1] < FEWEST_IN_A_CELL:
        observed, expected = (np.append(cells[:-2], cells[-2:].sum()) for cells in (observed, expected))
    return SizeBands(edges, observed, expected)


def mean_excess(sizes: Floats, survival: Floats, start: float, end: float) -> float:
    """E[min(X, end) − start | X > start], for a survival function that steps down to `survival` at each of `sizes`."""
    levels = np.append(1.0, survival)
    widths = np.diff(np.clip(np.concatenate([[start], sizes, [end]]), start, end))
    return float(levels @ widths / levels[np.searchsorted(sizes, start, side="right")])
