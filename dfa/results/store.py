"""The results on disk, as a Zarr store that is written block by block."""

import json
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

import dask.array
import numpy as np
import xarray as xr
import zarr
from numcodecs import Blosc

from dfa.arrays import Floats
from dfa.engine.blocks import rows_of
from dfa.engine.projection import BlockProjection
from dfa.errors import InputError, Problem
from dfa.results.dataset import RESULTS_FORMAT, DatasetLayout
from dfa.world.streams import BLOCK

STORE = "results.zarr"
UNFINISHED = ".unfinished"
PIECE = 8 * BLOCK
"""The simulations that are read at a time."""
_CODEC = Blosc("lz4", clevel=3, shuffle=Blosc.SHUFFLE)
_CHUNK = re.compile(r"\d+(\.\d+)*")


class StoreWriter:
    """Writes results to a Zarr store. No chunk spans two blocks or slices, so no two threads write to one file."""

    def __init__(self, path: Path, layout: DatasetLayout, chunk: int = BLOCK) -> None:
        self._path, self._layout, self._chunk = path, layout, chunk

    def lay_out(self) -> None:
        """Creates the empty store. It has no attributes yet, and without them nothing opens it as a run."""
        layout, blank, encoding = self._layout, {}, {}
        for name, variable in layout.variables.items():
            shape = layout.shape(variable.dims)
            sizes = zip(variable.dims, shape, strict=True)
            chunks = [{"simulation": self._chunk, "strategy": 1}.get(dim, max(size, 1)) for dim, size in sizes]
            blank[name] = dask.array.empty(shape, chunks=-1)
            encoding[name] = {"chunks": chunks, "compressors": [_CODEC]}
        dataset = layout.dataset(blank)
        dataset.attrs = {}
        # Zarr's format 2, because format 3 has no settled type for text labels.
        dataset.to_zarr(self._path, mode="w-", compute=False, encoding=encoding, zarr_format=2, safe_chunks=False)

    def _values(self, block: BlockProjection) -> Iterator[tuple[str, Floats]]:
        for name, variable in self._layout.variables.items():
            if (values := self._layout.blank(variable, block.streams.count)).size:
                self._layout.fill(values, variable, block)
                yield name, self._layout.arranged(values, variable)

    @property
    def most_bytes_per_simulation(self) -> float:
        """What a simulation would take if nothing could be compressed."""
        return 1.01 * sum(self._layout.blank(variable, 1).nbytes for variable in self._layout.variables.values())

    def bytes_per_simulation(self, trial: BlockProjection) -> float:
        packed = sum(len(_CODEC.encode(np.ascontiguousarray(values))) for _, values in self._values(trial))
        return 1.1 * packed / trial.streams.count

    def write(self, block: BlockProjection) -> None:
        for name, values in self._values(block):
            dims = self._layout.variables[name].dims
            region = tuple(rows_of(block.streams) if dim == "simulation" else slice(None) for dim in dims)
            array = zarr.open_array(self._path / name, mode="r+", zarr_format=2)
            # Zarr would leave out a chunk that holds only NaN, and it could not then be told from a lost one.
            array.with_config({"write_empty_chunks": True})[region] = values

    def seal(self) -> None:
        """Marks the store as a finished run by writing its attributes, once every block is in."""
        zarr.open_group(self._path, mode="r+", zarr_format=2, use_consolidated=False).attrs.update(
            self._layout.attributes()
        )
        zarr.consolidate_metadata(self._path, zarr_format=2)


def _opened(path: Path) -> xr.Dataset:
    results: xr.Dataset = xr.open_zarr(path, zarr_format=2, consolidated=True, chunks=None)
    return results


def _require_whole(results: xr.Dataset, path: Path) -> None:
    """Refuses a store that lacks a chunk. Zarr would silently read it as NaN, and a NaN net worth is never ruined."""
    for name, variable in results.data_vars.items():
        sizes, folder = zip(variable.shape, variable.encoding["chunks"], strict=True), path / str(name)
        wanted = math.prod(math.ceil(size / chunk) for size, chunk in sizes)
        present = sum(bool(_CHUNK.fullmatch(file)) for file in os.listdir(folder)) if folder.is_dir() else 0
        if present < wanted:
            remedy = "Copy the run again whole, or make it again with --force."
            raise InputError(Problem(f"{name} lacks {wanted - present:,} of its {wanted:,} files. {remedy}", str(path)))


def open_store(path: Path) -> xr.Dataset:
    """The results in a store, read lazily, once every block is in."""
    _require_whole(results := _opened(path), path)
    return results


def store_in(folder: Path) -> Path:
    return folder if folder.name == STORE else folder / STORE


def open_results(folder: Path) -> xr.Dataset:
    """The results of the finished run in `folder`."""
    try:
        results = _opened(store_in(folder))
        if not (is_newer := results.attrs["format"] > RESULTS_FORMAT):  # a later format may hold other attributes
            json.loads(results.attrs["model"])
    except (OSError, KeyError, TypeError, ValueError):
        message = f"no finished run here: {STORE} is missing or damaged. Name the folder given to `dfa run --out`."
        if (folder / UNFINISHED).exists():
            message = "this run is unfinished. Give the same `dfa run` command again, with --resume."
        raise InputError(Problem(message, str(folder))) from None
    if is_newer:
        message = f"this run is in format {results.attrs['format']}. Upgrade dfa to read it."
        raise InputError(Problem(message, str(folder)))
    _require_whole(results, store_in(folder))
    return results


def pieces(variable: xr.DataArray) -> Iterator[Floats]:
    """A variable's values as [year, simulation] arrays, some simulations at a time."""
    for start in range(0, variable.sizes["simulation"], PIECE):
        piece = variable.isel(simulation=slice(start, start + PIECE)).load()
        yield np.ascontiguousarray(piece.transpose("year", "simulation").to_numpy())


def by_year_and_simulation(results: xr.Dataset, name: str, strategy: str) -> Iterator[Floats]:
    if name not in results:
        raise InputError(f"these results do not hold {name}. Add it to keep.")
    return pieces(results[name].sel(strategy=strategy))
