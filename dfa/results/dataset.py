"""The results as an xarray Dataset."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dfa.arrays import Floats
from dfa.engine.blocks import Run, rows_of
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import require_memory
from dfa.engine.slices import Projector
from dfa.errors import InputError
from dfa.results.variables import Variable, kept
from dfa.spec.economy import ASSETS
from dfa.spec.model import Model

RESULTS_FORMAT = 1


@cache
def versions() -> dict[str, str]:
    return {name: version(name) for name in ("dfa-model", "numpy", "scipy", "numba", "xarray", "zarr", "dask")}


class DatasetLayout:
    """The shapes and labels of a run's variables."""

    def __init__(self, resolved: ResolvedModel, run: Run, variables: Mapping[str, Variable]) -> None:
        self.resolved, self.run, self.variables = resolved, run, variables
        self.by_line = any(variable.by_line for variable in variables.values())
        self.labels: dict[str, Any] = {
            "strategy": np.array(list(resolved.contracts), dtype=object),
            "simulation": pd.RangeIndex(run.simulations),
            "year": np.arange(resolved.plan.horizon + 1),
            "line": np.array(list(resolved.model.lines), dtype=object),
            "treaty": np.array(resolved.treaty_labels, dtype=object),
            "rule": np.array(resolved.rule_labels, dtype=object),
            "company": np.array(resolved.model.group.names if resolved.model.group else [], dtype=object),
            "asset": np.array(ASSETS, dtype=object),
        }

    def shape(self, dims: Sequence[str]) -> tuple[int, ...]:
        return tuple(len(self.labels[dim]) for dim in dims)

    def blank(self, variable: Variable, simulations: int) -> Floats:
        """An array to be filled, with the simulation last as blocks have it."""
        return np.empty((*self.shape((*variable.by, "year")), simulations))

    @staticmethod
    def fill(array: Floats, variable: Variable, block: BlockProjection) -> None:
        for position, values in variable.read(block):
            array[position] = values

    @staticmethod
    def arranged(array: Floats, variable: Variable) -> Floats:
        """A view with the axes in the order of `variable.dims`."""
        held = (*variable.by, "year", "simulation")
        return array.transpose([held.index(dim) for dim in variable.dims])

    def dataset(self, arrays: Mapping[str, Any]) -> xr.Dataset:
        model = self.resolved.model
        data = {}
        for name, variable in self.variables.items():
            units = "1" if variable.is_rate else model.currency or "currency"
            data[name] = (variable.dims, arrays[name], {"long_name": variable.long_name, "units": units})
        used = {dim for variable in self.variables.values() for dim in variable.dims}
        coords = {dim: labels for dim, labels in self.labels.items() if dim in used}
        if "line" in used:
            classes = [line.line_class or name for name, line in model.lines.items()]
            coords["line_class"] = ("line", np.array(classes, dtype=object))
        return xr.Dataset(data, coords, self.attributes())

    def attributes(self) -> dict[str, Any]:
        model = self.resolved.model
        return {
            "name": model.name,
            "format": RESULTS_FORMAT,
            "seed": self.run.seed,
            "plan_years": model.plan_years,
            "model": json.dumps(model.as_data()),
            "versions": json.dumps(versions()),
            "checksums": json.dumps(model._source.checksums),
        }


def runnable(model: Model) -> Model:
    if not isinstance(model, Model):
        raise TypeError("expected a model. Make one with dfa.load(path).")
    if not model.lines:
        raise InputError(model._source.problem((), "there is nothing to project. Add `lines`, with at least one line."))
    return model


def simulate(
    model: Model,
    simulations: int | None = None,
    seed: int | None = None,
    *,
    workers: int | None = None,
    keep: str | Sequence[str] = "summary",
    progress: Callable[[int], None] | None = None,
) -> xr.Dataset:
    """Project the company under each of its strategies.

    `simulations` and `seed` default to the model file's. `keep` is "summary", "all" or the names of variables.
    `progress` is called with the number of simulations in each block as it finishes. The results do not depend on
    `workers`, and a longer run begins with the simulations of a shorter one.
    """
    run = Run.of(runnable(model), simulations, seed, workers, progress)
    variables, resolved = kept(keep, model), ResolvedModel.of(model, workers=run.workers)
    layout = DatasetLayout(resolved, run, variables)
    projector = Projector.of(resolved, run, variables, layout.by_line)
    held = sum(8.0 * math.prod(layout.shape(variable.dims)) for variable in variables.values())
    require_memory(projector, run.simulations, run.workers, held)
    resolved.ready(layout.by_line)
    arrays = {name: layout.blank(variable, run.simulations) for name, variable in variables.items()}

    def fill(block: BlockProjection) -> None:
        for name, variable in variables.items():
            layout.fill(arrays[name][..., rows_of(block.streams)], variable, block)

    projector.map(run, lambda block: block.each(fill))
    return layout.dataset({name: layout.arranged(arrays[name], variable) for name, variable in variables.items()})
