"""A run into a folder: the store and all that its report needs, put in place only when they are whole."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dfa.analyses.precision import for_ruin
from dfa.arrays import Keyed
from dfa.capital.tolerance import last_year_tested
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import give_back_memory, require_disk, require_memory
from dfa.errors import InputError, Problem
from dfa.results.dataset import DatasetLayout
from dfa.results.store import STORE, StoreWriter, open_store
from dfa.results.variables import DIMENSIONS, kept
from dfa.runs.answers import UndecidedRun
from dfa.runs.cluster import run_on_cluster
from dfa.runs.decision import capital_analysis, decided
from dfa.runs.description import described
from dfa.runs.exhibit_data import ExhibitData
from dfa.runs.samples import SAMPLE_BLOCKS, Samples, sample_of
from dfa.runs.stored import DOCUMENTS, SCRATCH, StoredRun, write_document
from dfa.runs.story import story_of
from dfa.runs.summary import NEEDS, Summariser
from dfa.runs.unfinished import Unfinished, identity_of
from dfa.spec.model import Model
from dfa.world.streams import Streams

_OUTPUTS = (
    *(STORE, *(f"{name}.json" for name in DOCUMENTS), "report.html", "report.pdf", "report.xlsx"),
    *(f"report{part}.{kind}" for part in ("", *(f"-{dim}" for dim in DIMENSIONS)) for kind in ("csv", "parquet")),
)
"""All that is made from one run, and would mislead beside another. A folder is a finished run if it has the first."""
_TRIAL = 1000
"""Simulations, from which the size of the store is judged."""
_DOCUMENTS_SIZE = 20e6


@dataclass(frozen=True)
class RunOptions:
    keep: str | Sequence[str] = ()
    force: bool = False
    resume: bool = False
    with_capital: bool = True
    scheduler: str | None = None
    precision: float | None = None
    """Of the chance of ruin. The run's number of simulations is then the most allowed."""
    tell: Callable[[str], None] = lambda _: None
    expect: Callable[[int], None] = lambda _: None
    """Told how many simulations are left to run."""


@dataclass(frozen=True)
class _BlockWork:
    """The work on one block of simulations, from first draw to its record. It may be sent to another machine."""

    layout: DatasetLayout
    summariser: Summariser
    unfinished: Unfinished

    def __call__(self, streams: Streams) -> None:
        block = BlockProjection(self.layout.resolved, streams, by_line=_by_line(self.layout))
        StoreWriter(self.unfinished.store, self.layout).write(block)
        parts = {
            "sums": self.summariser.tally(block),
            "sample": sample_of(block) if streams.block < SAMPLE_BLOCKS else {},
        }
        arrays = {(kind, *key): values for kind, part in parts.items() for key, values in part.items()}
        self.unfinished.finish_block(streams.block, arrays)

    def records(self, kind: str, most: int | None = None) -> Iterator[Keyed]:
        for streams in self.layout.run.blocks[:most]:
            yield {
                key[1:]: values for key, values in self.unfinished.read_block(streams.block).items() if key[0] == kind
            }


def _by_line(layout: DatasetLayout) -> bool:
    return layout.by_line or any(layout.resolved.regimes.values())


def run_into(folder: Path, model: Model, run: Run, choices: RunOptions) -> StoredRun:
    """Run the model into a folder. An earlier run there stays until this is complete; other files are untouched.

    However the run stops, its finished blocks stay for `resume`.
    """
    variables = kept(NEEDS, model) | kept(choices.keep, model)
    settings = {"--seed": run.seed, "--simulations": run.simulations, "--keep": list(variables)}
    identity = identity_of(model, **settings, **{"--precision": choices.precision})
    with _removed_if_empty(folder), Unfinished(folder).held():
        unfinished = Unfinished.found_in(folder)
        try:
            _require_place(folder, unfinished, choices)
            resuming = choices.resume and unfinished.has_begun
            if resuming:
                run = replace(run, simulations=unfinished.resumed(identity))
            elif choices.precision:
                choices.tell((reached := for_ruin(model, run, choices.precision, choices.tell)).sentence)
                run = replace(run, simulations=reached.simulations)
            layout = DatasetLayout(ResolvedModel.of(model), run, variables)
            require_memory(layout.resolved, run.simulations, 1 if choices.scheduler else run.workers, _by_line(layout))
            layout.resolved.ready(_by_line(layout), run.workers)
            if not resuming:
                unfinished = unfinished.afresh()
            work = _BlockWork(layout, Summariser.of(layout.resolved, run.blocks[0]), unfinished)
            _project(work, choices, None if resuming else identity)
            give_back_memory()
            stored = _documents(work, choices)
            give_back_memory()
            _put_in_place(unfinished)
        finally:
            if not unfinished.has_blocks:
                shutil.rmtree(unfinished.path, ignore_errors=True)
    return stored


@contextmanager
def _removed_if_empty(folder: Path) -> Iterator[None]:
    """Remove any folders made inside this context if they are empty, so that a refused run leaves none of its own."""
    made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        yield
    finally:
        with suppress(OSError):
            for new_folder in made:
                new_folder.rmdir()


def _require_place(folder: Path, unfinished: Unfinished, choices: RunOptions) -> None:
    existing = [name for name in _OUTPUTS if (folder / name).exists()]
    if unfinished.has_blocks and not (choices.resume or choices.force):
        message = "holds an unfinished run. Add --resume to finish it, or --force to start again."
    elif existing and not (choices.force or (choices.resume and unfinished.has_begun)):
        nothing = f"There is nothing to resume, and `dfa report {folder}` makes its report. " * choices.resume
        message = f"holds a run already ({existing[0]}). {nothing}Add --force to replace it, or choose another --out."
    else:
        return
    raise InputError(Problem(message, str(folder)))


def _project(work: _BlockWork, choices: RunOptions, identity: dict[str, Any] | None) -> None:
    """Simulate the blocks still to do. With `identity` the run is begun, and without it taken up again."""
    layout, unfinished, run = work.layout, work.unfinished, work.layout.run
    writer = StoreWriter(unfinished.store, layout)
    blocks = [streams for streams in run.blocks if identity or not unfinished.has_block(streams.block)]
    left = sum(streams.size for streams in blocks)
    trial = BlockProjection(
        layout.resolved, Streams(run.seed, 0, min(run.simulations, _TRIAL)), by_line=_by_line(layout)
    )
    require_disk(unfinished.folder, [left * writer.bytes_per_simulation(trial), _DOCUMENTS_SIZE])
    del trial
    if identity:
        writer.lay_out()
        unfinished.begin(identity, run.simulations)
    else:
        choices.tell(f"Resuming with {run.simulations - left:,} of {run.simulations:,} simulations done.")
    choices.expect(left)
    if choices.scheduler and blocks:
        run_on_cluster(choices.scheduler, _remote(work), blocks, unfinished.store, run.progress)
    else:
        run.map(work, blocks)


def _remote(work: _BlockWork) -> _BlockWork:
    layout = work.layout
    return replace(work, layout=DatasetLayout(layout.resolved, replace(layout.run, progress=None), layout.variables))


def _documents(work: _BlockWork, choices: RunOptions) -> StoredRun:
    resolved, run, results = work.layout.resolved, work.layout.run, open_store(work.unfinished.store)
    results.attrs |= work.layout.attributes()
    samples = Samples(resolved, list(work.records("sample", SAMPLE_BLOCKS)))
    summary: UndecidedRun = {**work.summariser.summary(work.records("sums"), results), "threats": samples.threats()}
    story = story_of(results, resolved, samples.lowest, last_year_tested(resolved.model))
    exhibits: ExhibitData = {**samples.as_data(), **described(resolved), "story": story}
    del samples
    give_back_memory()
    analysis, why_not = (
        capital_analysis(resolved.model, run) if choices.with_capital else (None, "The run was made with --no-capital.")
    )
    stored = StoredRun(decided(summary, results, analysis, why_not), exhibits, analysis)
    for name, data in vars(stored).items():
        (work.unfinished.path / f"{name}.json").unlink(missing_ok=True)
        if data:
            write_document(work.unfinished.path, name, data)
    StoreWriter(work.unfinished.store, work.layout).seal()
    return stored


def _put_in_place(unfinished: Unfinished) -> None:
    """Move a finished run in: the old store goes first and the new comes last, so a store means one whole run."""
    folder, replaced = unfinished.folder, unfinished.path / "replaced"
    shutil.rmtree(replaced, ignore_errors=True)
    replaced.mkdir()
    for name in (name for name in _OUTPUTS if (folder / name).exists()):
        (folder / name).rename(replaced / name)
    for scratch in folder.glob(f"{SCRATCH}*"):  # left by a kill while a report was written
        shutil.rmtree(scratch, ignore_errors=True)
    for name in (name for name in _OUTPUTS if (unfinished.path / name).exists()):
        (unfinished.path / name).rename(folder / name)
    unfinished.store.rename(folder / STORE)
