"""The results on disk, as a Zarr store that is written block by block."""

import json
from pathlib import Path

import dask.array
import xarray as xr
import zarr
from numcodecs import Blosc

from dfa.engine.blocks import rows_of
from dfa.engine.loading import load_stored
from dfa.engine.projection import Projection
from dfa.engine.results import RESULTS_FORMAT, Layout
from dfa.errors import InputError, Problem
from dfa.spec.model import Model
from dfa.world.streams import BLOCK

STORE = "results.zarr"


class StoreWriter:
    """Each block is a chunk of its own, so threads never write to one file."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self._layout = layout
        blank, encoding = {}, {}
        for name, variable in layout.variables.items():
            shape = layout.shape(variable.dims)
            chunks = [
                {"simulation": BLOCK, "strategy": 1}.get(d, max(n, 1))
                for d, n in zip(variable.dims, shape, strict=True)
            ]
            blank[name] = dask.array.empty(shape, chunks=-1)
            encoding[name] = {"chunks": chunks, "compressors": [Blosc("lz4", clevel=3, shuffle=Blosc.SHUFFLE)]}
        # Zarr's format 2, because format 3 has no settled type for text labels.
        layout.dataset(blank).to_zarr(
            path, mode="w-", compute=False, encoding=encoding, zarr_format=2, safe_chunks=False
        )
        self._arrays = {name: zarr.open_array(path / name, mode="r+", zarr_format=2) for name in layout.variables}

    def write(self, block: Projection) -> None:
        layout = self._layout
        for name, variable in layout.variables.items():
            if (values := layout.blank(variable, block.streams.size)).size:
                layout.fill(values, variable, block)
                region = tuple(rows_of(block.streams) if dim == "simulation" else slice(None) for dim in variable.dims)
                self._arrays[name][region] = layout.arranged(values, variable)


def open_results(folder: Path) -> xr.Dataset:
    """A finished run's, read lazily."""
    path = folder if folder.name == STORE else folder / STORE
    try:
        results: xr.Dataset = xr.open_zarr(path, zarr_format=2, consolidated=True, chunks=None)
        stored_format, _ = results.attrs["format"], json.loads(results.attrs["model"])
    except (OSError, KeyError, ValueError):
        message = f"no finished run here: {STORE} is missing or damaged. Name the folder given to `dfa run --out`."
        raise InputError(Problem(message, str(folder))) from None
    if stored_format > RESULTS_FORMAT:
        raise InputError(Problem(f"this run is in format {stored_format}. Upgrade dfa to read it.", str(folder)))
    return results


def open_run(folder: Path) -> tuple[xr.Dataset, Model]:
    """With the model that made it, whose data files must still be there."""
    results = open_results(folder)
    return results, load_stored(
        json.loads(results.attrs["model"]), str(folder if folder.name == STORE else folder / STORE)
    )
