"""Ruin and return, read from a run's results."""

import numpy as np
import xarray as xr
from pydantic import TypeAdapter, ValidationError

from dfa.arrays import Floats
from dfa.errors import InputError, Problem
from dfa.estimates.intervals import wilson
from dfa.results.store import by_year_and_simulation
from dfa.spec.values import SignedAmount


def amount_of(value: float | str, name: str) -> float:
    try:
        return TypeAdapter(SignedAmount).validate_python(value)
    except ValidationError as error:
        raise InputError(Problem(str(error.errors()[0]["ctx"]["error"]), place=name)) from None


def allowance(opening: Floats, hurdle: Floats | float) -> Floats:
    """The allowance that stops rounding in the ledger from pushing a figure that sits on its hurdle below it."""
    return np.asarray(1e-11 * (np.abs(opening) + np.abs(hurdle)))


def failures(net_worth: Floats, hurdle: float, by_year: bool) -> Floats:
    """The count, by year, of simulations below the hurdle then, or that have been at some year end from year 1."""
    below = net_worth < hurdle - allowance(net_worth[0], hurdle)
    if by_year:
        np.logical_or.accumulate(below[1:], axis=0, out=below[1:])
    return np.asarray(below.sum(axis=1), dtype=float)


def probabilities(events: Floats, simulations: int, coords: dict[str, object]) -> xr.Dataset:
    low, high = wilson(events, simulations)
    parts = {"probability": events / simulations, "low": low, "high": high}
    return xr.Dataset({name: (list(coords), values) for name, values in parts.items()}, coords)


def is_by_year(flag: bool) -> bool:
    """The `by_year` flag, checked to be True or False, since in a model file `by_year` is a year."""
    if not isinstance(flag, bool | np.bool_):
        raise InputError(f"by_year is True or False. For one year, use by_year=True and then .sel(year={flag!r}).")
    return bool(flag)


def _results(results: xr.Dataset) -> xr.Dataset:
    if not isinstance(results, xr.Dataset):
        raise TypeError("expected the results of a run. Make them with dfa.simulate(model).")
    return results


def _require_years(results: xr.Dataset, last: int) -> None:
    count = results.sizes.get("year", 0)
    if count <= last or not np.array_equal(results.year, np.arange(count)):
        raise InputError("these results lack some of their years. Pass them whole, and select from the answer.")


def _whole(net_worth: Floats) -> Floats:
    if np.isnan(net_worth).any():
        raise InputError("net_worth has gaps, which would count as survivals. If the run is unfinished, --resume it.")
    return net_worth


def ruin_probability(results: xr.Dataset, below: float | str = 0.0, *, by_year: bool = False) -> xr.Dataset:
    """The chance that net worth is under `below` at each year end, or with `by_year` at any year end up to it.

    Gives `probability`, and the `low` and `high` ends of its 95% interval, by strategy and year.
    """
    if "strategy" not in _results(results).dims:  # one was selected
        return ruin_probability(results.expand_dims("strategy"), below, by_year=by_year).squeeze("strategy")
    by_year = is_by_year(by_year)
    _require_years(results, 0)
    strategies, hurdle = results.strategy.to_numpy(), amount_of(below, "below")
    counts = [
        sum(failures(_whole(piece), hurdle, by_year) for piece in by_year_and_simulation(results, "net_worth", name))
        for name in strategies
    ]
    return probabilities(
        np.array(counts), results.sizes["simulation"], {"strategy": strategies, "year": results.year.values}
    )


def return_on_capital(results: xr.Dataset) -> xr.DataArray:
    """Average yearly profit after tax over the plan, over opening capital, by strategy and simulation."""
    if "plan_years" not in _results(results).attrs:
        raise InputError("these results have no attribute plan_years. If the run is unfinished, --resume it.")
    _require_years(results, last := results.attrs["plan_years"])
    profit = results.profit_after_tax.sel(year=slice(1, last)).mean("year")
    capital = results.net_worth.sel(year=0, drop=True)
    returns: xr.DataArray = profit / capital.where(capital > 0)
    return returns.rename("return_on_capital").assign_attrs(long_name="Return on capital", units="1")
