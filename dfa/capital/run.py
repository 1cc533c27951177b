"""A run into a folder: the store and its summary, put in place only when they are whole."""

import json
import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from dfa.capital.summary import NEEDS, Summariser, Sums
from dfa.engine.blocks import Run
from dfa.engine.projection import Projection
from dfa.engine.results import Layout
from dfa.engine.setup import Setup
from dfa.engine.store import STORE, StoreWriter, open_run
from dfa.engine.variables import kept
from dfa.errors import InputError, Problem
from dfa.spec.model import Model
from dfa.world.streams import Streams

SUMMARY = "summary.json"
REPORT = "report.html"
_OUTPUTS = (STORE, SUMMARY, REPORT)

Renderer = Callable[[xr.Dataset, Model, dict[str, Any]], str]


def run_into(
    folder: Path, model: Model, run: Run, keep: str | Sequence[str], force: bool, report: Renderer | None
) -> dict[str, Any]:
    """An earlier run in the folder is untouched until the new one is complete. Other files there are never touched."""
    variables = kept(NEEDS, model) | kept(keep, model)
    if not force and any((folder / name).exists() for name in _OUTPUTS):
        raise InputError(
            Problem("holds a run already. Add --force to replace it, or choose another --out.", str(folder))
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
    except OSError as error:
        raise InputError(
            Problem(f"cannot make a folder here: {error.strerror}. Choose another --out.", str(folder))
        ) from None
    try:
        layout = Layout(Setup.of(model), run, variables)
        by_line = layout.by_line or any(layout.setup.regimes.values())
        layout.setup.ready(by_line)
        writer, summariser = StoreWriter(scratch / STORE, layout), Summariser.of(layout.setup, run.blocks[0])

        def work(streams: Streams) -> Sums:
            block = Projection(layout.setup, streams, by_line=by_line)
            writer.write(block)
            return summariser.tally(block)

        tallies = run.map(work)
        results, _ = open_run(scratch)
        summary = summariser.summary(tallies, results)
        (scratch / SUMMARY).write_text(json.dumps(summary, allow_nan=False), encoding="utf-8")
        if report:
            (scratch / REPORT).write_text(report(results, model, summary), encoding="utf-8")
        for name in _OUTPUTS:
            if (folder / name).exists():
                (folder / name).rename(scratch / f"replaced-{name}")
        for name in _OUTPUTS:
            if (scratch / name).exists():
                (scratch / name).rename(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return summary
