"""Autoregressions, of one series and of several."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dfa.arrays import Floats

STEADY = 1e-9
"""A rate whose standard deviation is below this does not vary."""


@dataclass(frozen=True)
class FittedAutoregression:
    """An AR(1): rate(t) = mean + autocorrelation × (rate(t − 1) − mean) + shock. A steady rate has None statistics."""

    mean: float
    latest: float
    spread: float = 0.0
    """The standard deviation of the rate itself."""
    autocorrelation: float = 0.0
    skewness: float = 0.0
    """Of the residuals, if it is positive by two standard errors."""
    mean_error: float | None = None
    autocorrelation_error: float | None = None
    residual_sd: float | None = None
    independence_p: float | None = None

    @property
    def sd(self) -> float:
        """The standard deviation of the shock with which the process settles at the history's spread."""
        return self.spread * math.sqrt(max(1 - self.autocorrelation**2, 0))

    def piece(self) -> dict[str, float]:
        if not self.spread:
            return {"mean": round(self.mean, 5)}
        keys = {
            "mean": round(self.mean, 5),
            "sd": round(self.sd, 5),
            "autocorrelation": round(self.autocorrelation, 4),
            "initial": round(self.latest, 5),
        }
        return keys | ({"skewness": round(self.skewness, 2)} if self.skewness and keys["sd"] else {})


def autoregression(rates: Floats) -> FittedAutoregression:
    """An AR(1) fitted by least squares about the sample mean, as Blumsohn (1997, Exhibit 5) fits his α."""
    from scipy.stats import skew
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.tsa.ar_model import AutoReg

    mean, spread, count = float(rates.mean()), float(rates.std(ddof=1)), len(rates)
    if spread < STEADY:
        return FittedAutoregression(mean, mean)
    fit = AutoReg(rates - mean, lags=1, trend="n").fit()
    slope, residual_sd = float(fit.params[0]), float(fit.resid.std(ddof=1))
    if residual_sd < STEADY:
        return FittedAutoregression(mean, float(rates[-1]), spread, slope)
    skewness = float(skew(fit.resid))
    return FittedAutoregression(
        mean,
        float(rates[-1]),
        spread,
        slope,
        skewness if skewness > 2 * math.sqrt(6 / count) else 0.0,
        mean_error=residual_sd / (1 - slope) / math.sqrt(count) if slope < 1 else None,
        autocorrelation_error=float(fit.bse[0]),
        residual_sd=residual_sd,
        independence_p=float(acorr_ljungbox(fit.resid, [4], model_df=1)["lb_pvalue"].iloc[0]),
    )


def excess_persistence(excess: Floats) -> float | None:
    """Blumsohn's β, in excess(t) = mean excess + β × excess(t − 1) + error.

    The lagged excess is not centred, so his errors do not average zero and β is not an autocorrelation.
    """
    from statsmodels.regression.linear_model import OLS

    return float(OLS(excess[1:] - excess.mean(), excess[:-1]).fit().params[0]) if excess.std() > STEADY else None


def vector_autoregression(rates: pd.DataFrame) -> dict[str, Any] | None:
    """A VAR(1) of the series that vary, or None if they are too few, too short or one is made of the others."""
    from statsmodels.tsa.vector_ar.var_model import VAR

    rates = rates.loc[:, rates.std() > STEADY]
    names, values = list(rates.columns), rates.to_numpy()
    if len(names) < 2 or len(values) < 3 * (len(names) + 2):
        return None
    with np.errstate(all="ignore"):
        if not np.linalg.cond(np.corrcoef(np.hstack([values[1:], values[:-1]]).T)) < 1e10:
            return None
    model = VAR(values)
    fit = model.fit(1)
    try:
        lags = int(model.select_order(2).bic)
    except (ValueError, np.linalg.LinAlgError):
        lags = None

    def labelled(matrix: Floats, columns: list[str]) -> dict[str, dict[str, float]]:
        return {name: dict(zip(columns, row, strict=True)) for name, row in zip(names, matrix.tolist(), strict=True)}

    return {
        "coefficients": labelled(fit.params.T, ["constant", *names]),
        "standard_errors": labelled(fit.stderr.T, ["constant", *names]),
        "shock_sd": dict(zip(names, np.sqrt(np.diag(fit.sigma_u)).tolist(), strict=True)),
        "shock_correlations": labelled(fit.resid_corr, names),
        "largest_root": float(np.abs(np.linalg.eigvals(fit.coefs[0])).max()),
        "independence_p": float(fit.test_whiteness(4, adjusted=True).pvalue),
        "normality_p": float(fit.test_normality().pvalue),
        "lags_by_bic": lags,
    }
