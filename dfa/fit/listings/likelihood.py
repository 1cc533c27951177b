"""Maximum likelihood with a threshold for each claim (Papush 1997, equation 3.2.1), and censoring at limits."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from dfa.arrays import Flags, Floats
from dfa.fit.listings.families import FAMILIES
from dfa.lazy import once

LEAST_TAIL = 1e-10
"""A curve with less than this above the threshold is a far tail imitating another family, and cannot be simulated."""
LEAST_CURVATURE = 0.01
"""Of the log-likelihood, in any direction. Less is a standard error above 10 in a logarithm: a plateau, not a peak."""
_NEAR_A_BOUND = 0.01
_IMPOSSIBLE = 1e30


class NoFit(Exception):
    """The likelihood has no peak inside the family. The message says why."""


@dataclass(frozen=True)
class Sample:
    """Claims seen only because each reached its threshold. One `at_limit` is known only to be that size or more."""

    sizes: Floats
    thresholds: Floats
    limits: Floats
    at_limit: Flags

    def __len__(self) -> int:
        return len(self.sizes)

    @once
    def unit(self) -> float:
        return float(np.median(self.sizes))

    @once
    def lowest(self) -> float:
        return float(self.thresholds.min())

    def above(self, amount: float) -> "Sample":
        kept = np.where(self.at_limit, self.sizes > amount, self.sizes >= amount)
        thresholds = np.maximum(self.thresholds[kept], amount)
        return Sample(self.sizes[kept], thresholds, self.limits[kept], self.at_limit[kept])


@dataclass(frozen=True)
class SeverityCurve:
    """A fitted member of a family. `standard_errors` has an entry for each parameter that was fitted."""

    family: str
    point: Floats
    unit: float
    lowest: float
    log_likelihood: float
    standard_errors: dict[str, float]

    @property
    def parameters(self) -> dict[str, float]:
        family = FAMILIES[self.family]
        return family.parameters(self.point, self.unit) | ({family.origin: self.lowest} if family.origin else {})

    @property
    def aic(self) -> float:
        return 2 * len(self.point) - 2 * self.log_likelihood

    def log_survival(self, sizes: Floats) -> Floats:
        with np.errstate(all="ignore"):
            low = math.log(self.lowest / self.unit)
            return FAMILIES[self.family].log_survival(np.log(sizes / self.unit), self.point, low)

    def exceeded(self, chances: Floats, given: float) -> Floats:
        """The sizes exceeded with these chances by a claim above `given`, by bisection of their logarithms."""
        target = np.log(chances) + self.log_survival(np.array([given]))
        low, high = np.zeros(len(chances)), np.full(len(chances), 200.0)
        for _ in range(52):
            middle = (low + high) / 2
            is_short = self.log_survival(given * np.exp(middle)) > target
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return given * np.exp(low)


def fit_curve(name: str, sample: Sample) -> SeverityCurve:
    """Fit a family by maximum likelihood. Raises `NoFit` if the search ends on a bound or a plateau."""
    from statsmodels.tools.numdiff import approx_fprime, approx_hess3

    family, unit = FAMILIES[name], sample.unit
    low = math.log(sample.lowest / unit)
    known = np.log(sample.sizes[~sample.at_limit] / unit)
    # A limit reached adds its log-survival and a threshold takes its own away. Most are shared by many claims.
    ends, which = np.unique(np.concatenate([sample.sizes[sample.at_limit], sample.thresholds]), return_inverse=True)
    weights = np.bincount(which, np.repeat([1.0, -1.0], [int(sample.at_limit.sum()), len(sample)]))
    ends = np.log(ends / unit)

    def cost(p: Floats) -> float:
        total = family.log_density(known, p, low).sum() + (weights * family.log_survival(ends, p, low)).sum()
        return -float(total) if np.isfinite(total) else _IMPOSSIBLE

    def search(start: Any) -> Any:
        simplex = np.vstack([start, start + 0.3 * np.diag(np.where(start < np.mean(family.bounds, axis=1), 1, -1))])
        settings: Any = {"xatol": 1e-6, "fatol": 1e-7, "maxfev": 3000, "maxiter": 3000, "initial_simplex": simplex}
        return optimize.minimize(cost, start, method="Nelder-Mead", bounds=family.bounds, options=settings)

    def is_on_a_bound(p: Floats) -> bool:
        return bool(np.abs(np.array(family.bounds) - p[:, None]).min() < _NEAR_A_BOUND)

    with np.errstate(all="ignore"):
        best = min((search(np.array(start, dtype=float)) for start in family.starts), key=lambda attempt: attempt.fun)
        if is_on_a_bound(best.x) or not best.success:
            best = search(best.x)  # a simplex can collapse against a bound that the peak lies well inside
        point = best.x
        if not best.success or best.fun >= _IMPOSSIBLE:
            raise NoFit("the search did not settle")
        if is_on_a_bound(point) or family.log_survival(np.array([low]), point, low)[0] < math.log(LEAST_TAIL):
            raise NoFit("the search ran to the edge of the family")
        curvature = approx_hess3(point, cost, epsilon=2e-4)
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] < LEAST_CURVATURE:
        raise NoFit("the claims do not determine its parameters")

    slopes = approx_fprime(point, lambda p: np.array([*family.parameters(p, unit).values()]), centered=True)
    slopes = slopes.reshape(len(point), len(point))
    errors = np.sqrt(np.diag(slopes @ np.linalg.inv(curvature) @ slopes.T)).tolist()
    log_likelihood = -float(best.fun) - float(np.log(sample.sizes[~sample.at_limit]).sum())
    named = dict(zip(family.parameters(point, unit), errors, strict=True))
    return SeverityCurve(name, point, unit, sample.lowest, log_likelihood, named)
