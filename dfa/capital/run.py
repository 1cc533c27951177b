"""A run into a folder: the store and all that its report needs, put in place only when they are whole."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from dfa.capital.decision import capital_study, decided
from dfa.capital.samples import SAMPLE_BLOCKS, Sample, Samples
from dfa.capital.stored import DOCUMENTS, StoredRun, write_document
from dfa.capital.story import story_of
from dfa.capital.summary import NEEDS, Summariser, Sums
from dfa.capital.tolerance import last_year_tested
from dfa.engine.blocks import Run
from dfa.engine.description import described
from dfa.engine.projection import Projection
from dfa.engine.results import Layout
from dfa.engine.setup import Setup
from dfa.engine.store import STORE, StoreWriter, open_results
from dfa.engine.variables import DIMENSIONS, kept
from dfa.errors import InputError, Problem
from dfa.spec.model import Model
from dfa.world.streams import Streams

REPORT = "report.html"
_OUTPUTS = (
    *(STORE, *(f"{name}.json" for name in DOCUMENTS), REPORT, "report.pdf", "report.xlsx"),
    *(f"report{part}.{kind}" for part in ("", *(f"-{dim}" for dim in DIMENSIONS)) for kind in ("csv", "parquet")),
)
"""All that is made from one run, and would mislead beside another."""


def run_into(
    folder: Path,
    model: Model,
    run: Run,
    keep: str | Sequence[str],
    force: bool,
    report: Callable[[StoredRun, Path], None] | None,
    with_capital: bool = True,
) -> StoredRun:
    """An earlier run in the folder is untouched until the new one is complete. Other files there are never touched."""
    variables = kept(NEEDS, model) | kept(keep, model)
    if not force and (found := [name for name in _OUTPUTS if (folder / name).exists()]):
        message = f"holds a run already ({found[0]}). Add --force to replace it, or choose another --out."
        raise InputError(Problem(message, str(folder)))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
    except OSError as error:
        message = f"cannot make a folder here: {error.strerror}. Choose another --out."
        raise InputError(Problem(message, str(folder))) from None
    try:
        summary, exhibits = _project(scratch, Layout(Setup.of(model), run, variables))
        study, why_not = capital_study(model, run) if with_capital else (None, "The run was made with --no-capital.")
        summary = decided(summary, open_results(scratch), study) | {"no_capital_because": why_not}
        stored = StoredRun(summary, exhibits, study)
        for name, data in vars(stored).items():
            if data:
                write_document(scratch, name, data)
        if report:
            report(stored, scratch / REPORT)
        for name in _OUTPUTS:
            if (folder / name).exists():
                (folder / name).rename(scratch / f"replaced-{name}")
        for name in _OUTPUTS:
            if (scratch / name).exists():
                (scratch / name).rename(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return stored


def _project(folder: Path, layout: Layout) -> tuple[dict[str, Any], dict[str, Any]]:
    """Writes the store, and gives the summary and the figures behind the charts."""
    setup, run = layout.setup, layout.run
    by_line = layout.by_line or any(setup.regimes.values())
    setup.ready(by_line)
    writer, summariser = StoreWriter(folder / STORE, layout), Summariser.of(setup, run.blocks[0])

    def work(streams: Streams) -> tuple[Sums, Sample | None]:
        block = Projection(setup, streams, by_line=by_line)
        writer.write(block)
        return summariser.tally(block), Sample.of(block) if streams.block < SAMPLE_BLOCKS else None

    done, results = run.map(work), open_results(folder)
    samples = Samples(setup, [sample for _, sample in done if sample])
    summary = summariser.summary([sums for sums, _ in done], results) | {"threats": samples.threats()}
    story = story_of(results, setup, samples.lowest, last_year_tested(setup.model))
    return summary, samples.as_data() | described(setup) | {"story": story}
