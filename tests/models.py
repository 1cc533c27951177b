"""Small models, and the ways in which tests run them and judge simulated figures."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.testing import assert_allclose

import dfa

CONFIGS = Path(__file__).parents[1] / "configs"

UNIFORM = {"beta": {"mean": 0.5, "sd": 12**-0.5}}
"""From 0 to 1."""

EXAMPLE = """\
format: 1
name: Example
currency: GBP
plan_years: 3
simulation: {count: 100000, seed: 1}
company:
  capital: 50m                   # held as cash unless an opening portfolio is given
  tax: {rate: 33%}
  dividends: {payout: 50%}
economy:
  inflation: {mean: 3.5%, sd: 0.5%, autocorrelation: 0.6, initial: 3%}   # sd of the yearly shock
lines:
  household:
    premium: 100m                # written
    unearned: 40%
    expenses: 28%
    attritional:
      loss_ratio: {normal: {mean: 55%, sd: 2%}}
    large:
      frequency: {poisson: {mean: 5}}
      severity: {lognormal: {mu: 12, sigma: 1.5}}      # or {mean:, sd:}
    payout: [64%, 28%, 8%]
strategies:
  current:
    reinsurance:
      - {name: qs, type: quota_share, share: 20%, commission: 30%}
      - {name: xl1, type: risk_excess, order: 2, limit: 1m, retention: 1m, premium: 4m,
         aggregate_deductible: 500k, aggregate_limit: 10m, placed: 95%}
      - {name: cat1, type: event_excess, order: 3, limit: 10m, retention: 10m,
         rate_on_line: 20%, reinstatements: [100%, 50%]}
      - {name: agg, type: stop_loss, order: 4, limit: 20m, retention: 80m, premium: 1m}
risk_tolerance:
  - {name: ruin, measure: net_worth, below: 0, by_year: 3, at_most: 1%}
"""
"""The model file whose keys keep their meaning in every release."""


def model_of(**sections: Any) -> Any:
    return dfa.load({"format": 1, **sections})


def simulated(simulations: int = 25_000, keep: str = "summary", **sections: Any) -> xr.Dataset:
    """The base strategy's results."""
    results = dfa.simulate(model_of(**sections), simulations, seed=1, workers=1, keep=keep)
    return results.isel(strategy=0, missing_dims="ignore")


def books(**sections: Any) -> xr.Dataset:
    """Every variable of a model with nothing random in it."""
    return simulated(1, "all", **sections).isel(simulation=0)


def reinsured(*treaties: dict[str, Any]) -> dict[str, Any]:
    return {"current": {"reinsurance": list(treaties)}}


def assert_years(results: xr.Dataset, **expected: Any) -> None:
    """Each named variable, in every year from 0."""
    for name, values in expected.items():
        assert_allclose(results[name].to_numpy(), values, rtol=1e-10, atol=1e-9, err_msg=name)


def assert_mean(sample: Any, expected: Any) -> None:
    """Within four standard errors, along the first axis."""
    values = np.asarray(sample, dtype=float)
    mean, error = values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(values))
    rounding = 1e-9 * np.abs(expected) + 1e-12
    assert np.all(np.abs(mean - expected) <= 4 * error + rounding), f"{mean} ± {error}, not {expected}"


def assert_moments(sample: Any, mean: Any, sd: Any) -> None:
    assert_mean(sample, mean)
    assert_mean((np.asarray(sample) - mean) ** 2, np.square(sd))
