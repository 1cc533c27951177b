"""Running the product as a user would: a model file, or treaties and a listing."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

import dfa
from dfa.analyses.as_if import as_if
from dfa.loading import load_quietly
from dfa.reinsurance.listing import read_listing
from dfa.spec.model import Model
from dfa.tables import read_table

ROOT = Path(__file__).parents[1]


def example(name: str, overrides: Mapping[str, Any] | None = None, capital: str | None = None) -> Model:
    return dfa.load(ROOT / "configs" / f"{name}.yaml", overrides, capital=capital)


def over_all_years(variable: xr.DataArray, treaty: str) -> xr.DataArray:
    return variable.sel(treaty=treaty).sum("year")


def programme(*treaties: Mapping[str, Any]) -> Model:
    return load_quietly({"format": 1, "strategies": {"only": {"reinsurance": list(treaties)}}})


def cede(model: Model, **columns: Sequence[object]) -> dict[str, Any]:
    """What `dfa cede` gives for the first strategy. Without a `year` column every loss is in year 1."""
    table = read_table(pd.DataFrame({"year": 1, **columns}), expect=("year", "loss"))
    cessions: dict[str, Any] = next(iter(as_if(model, read_listing(table, model))["strategies"].values()))
    return cessions


def recovered(terms: Mapping[str, Any], **columns: Sequence[object]) -> float:
    """What one treaty recovers on a listing."""
    return float(cede(programme({**terms, "name": "only"}), **columns)["treaties"]["only"]["recoveries"])


def study(name: str, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """What `dfa price` finds for an example."""
    return dfa.pricing.price(ROOT / "configs" / "pricing" / f"{name}.yaml", overrides)
