"""The yearly factor on an asset's value, of mean one: lognormal, with a fat lower tail, or with two regimes."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy import optimize, special

from dfa.arrays import Floats
from dfa.distributions.families import lognormal_sigma, unit_lognormal
from dfa.spec.economy import Asset, Crisis

_SCORES = np.linspace(-9, 9, 7201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


def value_factors(asset: Asset, normals: Floats, rng: Callable[[int], Generator]) -> Floats:
    """Factors on value, [year, simulation], rising with standard normal shocks. `rng(year)` is for drawing regimes."""
    if asset.crisis:
        return _with_regimes(asset.capital_volatility, asset.crisis, normals, rng)
    if asset.degrees_of_freedom:
        return np.interp(normals, _SCORES, _fat_tailed(asset.capital_volatility, asset.degrees_of_freedom))
    return unit_lognormal(normals, asset.capital_volatility)


@lru_cache(maxsize=64)
def _fat_tailed(variation: float, degrees: float) -> Floats:
    """The fat-tailed factor at each score. Rises stay lognormal: t-distributed log returns would give no mean."""
    shape = np.where(_SCORES < 0, special.stdtrit(degrees, special.ndtr(np.minimum(_SCORES, 0))), _SCORES)

    def factors(scale: float) -> Floats:
        values = np.exp(scale * shape)
        return np.asarray(values / (values * _WEIGHTS).sum())

    return factors(optimize.brentq(lambda scale: (factors(scale) ** 2 * _WEIGHTS).sum() - 1 - variation**2, 0, 3))


def crisis_share(crisis: Crisis) -> float:
    """The share of all years that are in crisis, in the long run."""
    return crisis.probability / (crisis.probability + 1 - crisis.persistence)


@lru_cache(maxsize=64)
def _mixture(calm: float, crisis: Crisis, chance: float) -> Sequence[Floats]:
    """Normal scores, and at each the log factor and the chance of a crisis, in a year with this prior chance of one."""
    level = -np.log1p(-crisis_share(crisis) * crisis.fall)
    sigmas = np.array([[lognormal_sigma(calm)], [lognormal_sigma(crisis.capital_volatility)]])
    means, weights = (
        level + np.log1p(np.array([[0], [-crisis.fall]])) - sigmas**2 / 2,
        np.array([[1 - chance], [chance]]),
    )
    logs = np.unique(means + sigmas * _SCORES)
    z = (logs - means) / sigmas
    below, above = ((weights * special.ndtr(side * z)).sum(axis=0) for side in (1, -1))
    scores = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
    density = weights * np.exp(-(z**2) / 2) / sigmas
    inside = np.abs(scores) < 20
    return scores[inside], logs[inside], density[1, inside] / np.maximum(density.sum(axis=0)[inside], 1e-300)


def _with_regimes(calm: float, crisis: Crisis, normals: Floats, rng: Callable[[int], Generator]) -> Floats:
    """Factors on value in two regimes. The regime is drawn given the return, so a copula's worst years are crises."""
    size: int = normals.shape[1]
    factors, in_crisis = np.ones_like(normals), np.less(rng(0).random(size), crisis_share(crisis))
    for year in range(1, len(normals)):
        chance = np.empty(size)
        for rows, before in ((~in_crisis, crisis.probability), (in_crisis, crisis.persistence)):
            scores, logs, after = _mixture(calm, crisis, before)
            factors[year, rows] = np.exp(np.interp(normals[year, rows], scores, logs))
            chance[rows] = np.interp(normals[year, rows], scores, after)
        in_crisis = rng(year).random(size) < chance
    return factors
