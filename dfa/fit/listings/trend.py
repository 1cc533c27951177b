"""The yearly growth in the size of claims, by exponential regression (Papush 1997, section 2.1)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

FEWEST_YEARS = 3
FEWEST_A_YEAR = 3


@dataclass(frozen=True)
class Regression:
    """A trend in claim size, with its 95% interval from `low` to `high`. `sizes` and `fitted` go with `years`."""

    rate: float
    low: float
    high: float
    r_squared: float
    years: list[int]
    sizes: list[float]
    fitted: list[float]


def regress(sizes: Mapping[int, float]) -> Regression:
    """
    >>> round(regress({2021: 100, 2022: 110, 2023: 121}).rate, 6)
    0.1
    """
    from statsmodels.regression.linear_model import OLS

    years = sorted(sizes)
    values = [float(sizes[year]) for year in years]
    log_fit = OLS(np.log(values), np.column_stack([np.ones(len(years)), np.subtract(years, years[0])])).fit()
    low, high = np.expm1(log_fit.conf_int()[1]).tolist()
    explained = float(log_fit.rsquared) if len(set(values)) > 1 else 0.0
    rate = float(np.expm1(log_fit.params[1]))
    return Regression(rate, low, high, explained, years, values, np.exp(log_fit.fittedvalues).tolist())


def sizes_of_equal_rank(claims: pd.DataFrame, years: pd.DataFrame) -> dict[int, float] | None:
    """For each year, the developed size that is exceeded equally often for its exposure; None if claims are too few.

    The average of claims over a fixed threshold hides a trend: as claims grow, small ones cross the threshold and hold
    it down. Under a Pareto tail it does not move at all. The k-th largest claim of a year does not depend on the
    threshold, and grows at the full rate.
    """
    developed = claims.assign(size=claims["loss"] * claims["development"]).sort_values("size", ascending=False)
    complete = developed[developed["size"] >= developed["year"].map(years["complete_from"])]
    counts = complete["year"].value_counts().reindex(years.index, fill_value=0)
    if len(years) < FEWEST_YEARS or counts.min() < FEWEST_A_YEAR:
        return None
    # The k-th largest is exceeded about k − ½ times a year, on the logarithmic average.
    ranks = 0.5 + years["exposure"] * ((counts - 0.5) / years["exposure"]).min()
    sizes = {}
    for year, rank in zip(years.index.tolist(), ranks, strict=True):
        year_claims = complete[complete["year"] == year]
        if rank < 1 or year_claims["at_limit"].iloc[int(rank + 1e-9) - 1]:
            return None
        sizes[year] = float(np.exp(np.interp(rank, np.arange(1, len(year_claims) + 1), np.log(year_claims["size"]))))
    return sizes
