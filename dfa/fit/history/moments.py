"""Asset keys with which the projection has a history's means, variances and covariances.

In the projection a return is real_return + E + s·u, where E is expected inflation, u the surprise in it and s the
sensitivity. Its closing value is then multiplied by a lognormal factor of volatility v, and its income by one of
volatility w. With g the growth before that factor and y the running yield, once inflation has settled:

    cov(return, inflation) = var E + s var u
    cov(return i, return j) = var E + sᵢ sⱼ var u + mean[(1 + gᵢ)(1 + gⱼ)] cov(factor i, factor j)

and a variance has (y w)² too. The first gives s, and the second v and the correlations.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from dfa.distributions.families import lognormal_sigma
from dfa.fit.history.processes import STEADY, FittedAutoregression
from dfa.spec.economy import ASSETS


@dataclass(frozen=True)
class AssetFit:
    mean: float
    sensitivity: float
    running_yield: float | None = None
    income_volatility: float = 0.0
    capital_volatility: float = 0.0

    @property
    def income_variance(self) -> float:
        return ((self.running_yield or 0.0) * self.income_volatility) ** 2

    @property
    def sigma(self) -> float:
        return lognormal_sigma(self.capital_volatility)


@dataclass(frozen=True)
class Matched:
    inflation: FittedAutoregression
    assets: dict[str, AssetFit]
    correlations: dict[tuple[str, str], float]

    def piece(self) -> dict[str, Any]:
        assets, correlations = {}, {}  # type: ignore[var-annotated]
        for name, asset in self.assets.items():
            keys = {
                "real_return": asset.mean - self.inflation.mean,
                "running_yield": asset.running_yield,
                "capital_volatility": asset.capital_volatility or None,
                "income_volatility": asset.income_volatility or None,
                "inflation_sensitivity": asset.sensitivity if self.inflation.spread else None,
            }
            assets[name] = {key: round(value, 5) for key, value in keys.items() if value is not None}
        for (one, other), value in self.correlations.items():
            correlations.setdefault(one, {})[other] = value
        piece = {"inflation": self.inflation.piece(), "assets": assets, "correlations": correlations}
        return {key: value for key, value in piece.items() if value}

    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of inflation and the total returns, as the projection would draw them."""
        matrix = pd.DataFrame(0.0, index=["inflation", *self.assets], columns=["inflation", *self.assets])
        every = {"inflation": AssetFit(self.inflation.mean, 1.0), **self.assets}
        for one, a in every.items():
            for other, b in every.items():
                link = self.correlations.get((one, other), self.correlations.get((other, one), float(one == other)))
                of_capital = _closing(self.inflation, a, b) * math.expm1(link * a.sigma * b.sigma)
                matrix.loc[one, other] = _shared(self.inflation, a, b) + of_capital + a.income_variance * (one == other)
        return matrix


def _foreseen(inflation: FittedAutoregression) -> float:
    """The variance of expected inflation."""
    return inflation.spread**2 - inflation.sd**2


def _shared(inflation: FittedAutoregression, a: AssetFit, b: AssetFit) -> float:
    """The covariance that inflation gives two returns."""
    return _foreseen(inflation) + a.sensitivity * b.sensitivity * inflation.sd**2


def _closing(inflation: FittedAutoregression, a: AssetFit, b: AssetFit) -> float:
    """The mean product of two closing values before their lognormal factors."""

    def parts(asset: AssetFit) -> list[float]:
        if asset.running_yield is None:  # income follows inflation, so growth holds only the rest of the surprise
            return [1.0, 0.0, (asset.sensitivity - 1) * inflation.sd]
        return [1 + asset.mean - asset.running_yield, math.sqrt(_foreseen(inflation)), asset.sensitivity * inflation.sd]

    return float(np.dot(parts(a), parts(b)))


def _asset(inflation: FittedAutoregression, rates: pd.DataFrame, name: str) -> AssetFit:
    returns, income = rates[name], rates.get(f"{name}_income")
    surprise = inflation.sd**2
    sensitivity = (returns.cov(rates["inflation"]) - _foreseen(inflation)) / surprise if surprise else 1.0
    asset = AssetFit(float(returns.mean()), float(sensitivity))
    rest = max(float(np.var(returns, ddof=1)) - _shared(inflation, asset, asset), 0.0)
    if income is not None:
        paid = max(float(income.mean()), 0.0)
        varies = min(income.std(), math.sqrt(rest)) / paid if paid > STEADY else 0.0
        asset = replace(asset, running_yield=paid, income_volatility=round(min(float(varies), 0.99), 5))
    volatility = math.sqrt(max(rest - asset.income_variance, 0.0) / _closing(inflation, asset, asset))
    return replace(asset, capital_volatility=round(volatility, 5) if volatility > 1e-4 else 0.0)


def match(inflation: FittedAutoregression, rates: pd.DataFrame) -> Matched:
    """Asset keys that give the history's figures or, where none can, the nearest that the projection accepts."""
    from statsmodels.stats.correlation_tools import corr_clipped

    assets: dict[str, AssetFit] = {name: _asset(inflation, rates, name) for name in ASSETS if name in rates}
    names = [name for name, asset in assets.items() if asset.capital_volatility]
    matrix, pairs = np.eye(len(names)), list(combinations(range(len(names)), 2))
    for i, j in pairs:
        a, b = assets[names[i]], assets[names[j]]
        factors = (rates[names[i]].cov(rates[names[j]]) - _shared(inflation, a, b)) / _closing(inflation, a, b)
        matrix[i, j] = matrix[j, i] = np.clip(math.log1p(max(factors, -0.99)) / (a.sigma * b.sigma), -1, 1)
    if pairs:
        matrix = corr_clipped(matrix, threshold=1e-3)  # a margin that rounding cannot use up
    return Matched(inflation, assets, {(names[i], names[j]): round(float(matrix[i, j]), 4) for i, j in pairs})
