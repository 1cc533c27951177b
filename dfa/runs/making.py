"""A run into a folder: the store and all that its report needs, put in place only when they are whole."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from dfa.analyses.precision import for_ruin
from dfa.arrays import Keyed
from dfa.capital.answers import CapitalAssessment
from dfa.capital.assessment import Assessment
from dfa.capital.tolerance import last_year_tested, statements_of
from dfa.capital.trial import CapitalTrial
from dfa.company.group import LEDGER_ITEMS
from dfa.company.items import ITEMS
from dfa.engine.blocks import Run, Unwatched
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import free_disk, require_disk, require_memory
from dfa.engine.slices import STEP, Block, Projector
from dfa.errors import InputError, Problem
from dfa.memory import give_back_memory
from dfa.results.dataset import DatasetLayout
from dfa.results.store import STORE, StoreWriter, open_store
from dfa.results.variables import DIMENSIONS, kept
from dfa.runs.answers import UndecidedRun
from dfa.runs.cluster import run_on_cluster
from dfa.runs.decision import capital_analysis, decided
from dfa.runs.description import described
from dfa.runs.exhibit_data import ExhibitData
from dfa.runs.samples import SAMPLE_BLOCKS, Samples, block_sample, sample_of
from dfa.runs.stored import DOCUMENTS, SCRATCH, StoredRun, write_document
from dfa.runs.story import story_of
from dfa.runs.summary import NEEDS, Summariser
from dfa.runs.unfinished import Unfinished, identity_of
from dfa.spec.model import Model
from dfa.threads import in_threads
from dfa.world.streams import BLOCK, Streams

_OUTPUTS = (
    *(STORE, *(f"{name}.json" for name in DOCUMENTS), "report.html", "report.pdf", "report.xlsx"),
    *(f"report{part}.{kind}" for part in ("", *(f"-{dim}" for dim in DIMENSIONS)) for kind in ("csv", "parquet")),
)
"""All that is made from one run, and would mislead beside another. A folder is a finished run if it has the first."""
_TRIAL = 1000
"""Simulations, from which the size of the store is judged."""
_DOCUMENTS_SIZE = 20e6
_NOT_ASKED = "The run was made with --no-capital."
PROJECTING = 2.0
"""The work of projecting a strategy and writing it down, where that of solving one for capital is 1."""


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


@dataclass(frozen=True)
class _BlockWork:
    """The work on one block of simulations, from first draw to its record. It may be sent to another machine."""

    layout: DatasetLayout
    projector: Projector
    summariser: Summariser
    unfinished: Unfinished

    def __call__(self, streams: Streams) -> None:
        self.record(self.projector.block(streams))

    @property
    def writer(self) -> StoreWriter:
        return StoreWriter(self.unfinished.store, self.layout, BLOCK if self.projector.size == BLOCK else STEP)

    def record(self, block: Block) -> None:
        """Write a block's results to the store, and record it as finished."""
        model, number = self.layout.resolved.model, block.streams.block
        stored, samples, trials = zip(*block.each(partial(self._of_a_slice, block.within)), strict=True)
        sums = {key: np.sum([part[key] for part in stored], axis=0) for key in stored[0]}
        joined = dict(zip(trials[0], CapitalTrial.each_joined([part.values() for part in trials]), strict=True))
        for tests in in_threads(lambda name: self.summariser.tests(name, joined[name], number), joined, block.workers):
            sums |= tests
        sample = block_sample(samples, next(iter(joined.values())), model) if number < SAMPLE_BLOCKS else {}
        arrays = {
            (kind, *key): values for kind, part in (("sums", sums), ("sample", sample)) for key, values in part.items()
        }
        self.unfinished.finish_block(number, arrays)

    def _of_a_slice(self, workers: int, block: BlockProjection) -> tuple[Keyed, Keyed, dict[str, CapitalTrial]]:
        model = block.resolved.model

        def trial_of(accounts: StrategyAccounts) -> CapitalTrial:
            trial, _ = CapitalTrial.of(accounts, last_year_tested(model), statements_of(model)), accounts.ledger
            self.layout.run.meter.advance(PROJECTING * block.streams.count)
            return trial

        trials = dict(zip(block.accounts, in_threads(trial_of, block.accounts.values(), workers), strict=True))
        self.writer.write(block)
        return self.summariser.sums(block), sample_of(block) if block.streams.block < SAMPLE_BLOCKS else {}, trials

    def records(self, kind: str, most: int | None = None) -> Iterator[Keyed]:
        for streams in self.layout.run.blocks[:most]:
            yield {
                key[1:]: values for key, values in self.unfinished.read_block(streams.block).items() if key[0] == kind
            }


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
            run.meter.begin("Pricing")
            assessment, why_not = capital_analysis(model, run) if choices.with_capital else (None, _NOT_ASKED)
            resolved = assessment.resolved if assessment else ResolvedModel.of(model, workers=run.workers)
            layout = DatasetLayout(resolved.only(model.all_strategies), run, variables)
            by_line = layout.by_line or any(resolved.regimes.values()) or bool(assessment)
            projector = Projector.of(layout.resolved, run, (*ITEMS, *LEDGER_ITEMS), by_line)
            require_memory(projector, run.simulations, 1 if choices.scheduler else run.workers)
            layout.resolved.ready(by_line)
            if not resuming:
                unfinished = unfinished.afresh()
            work = _BlockWork(layout, projector, Summariser.of(projector, run), unfinished)
            blocks = _begun(work, choices, None if resuming else identity)
            stored = _documents(work, *_project(work, blocks, choices, assessment, why_not))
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


def _begun(work: _BlockWork, choices: RunOptions, identity: dict[str, Any] | None) -> list[Streams]:
    """The blocks that are still to do. With `identity` the run is begun, and without it taken up again."""
    unfinished, run, writer = work.unfinished, work.layout.run, work.writer
    blocks = [streams for streams in run.blocks if identity or not unfinished.has_block(streams.block)]
    left, each = sum(streams.size for streams in blocks), writer.most_bytes_per_simulation
    if left * each + _DOCUMENTS_SIZE > free_disk(unfinished.folder):
        trial = Streams(run.seed, 0, min(run.simulations, work.projector.size, _TRIAL))
        each = writer.bytes_per_simulation(work.projector.project(trial))
    require_disk(unfinished.folder, [left * each, _DOCUMENTS_SIZE])
    if identity:
        writer.lay_out()
        unfinished.begin(identity, run.simulations)
    else:
        choices.tell(f"Resuming with {run.simulations - left:,} of {run.simulations:,} simulations done.")
    return blocks


def _project(
    work: _BlockWork, blocks: list[Streams], choices: RunOptions, assessment: Assessment | None, why_not: str | None
) -> tuple[CapitalAssessment | None, str | None]:
    """Simulate the blocks, and analyse capital on the first of them while their worlds are in memory."""
    run, strategies, analysis = work.layout.run, len(work.layout.resolved.contracts), None
    projecting = PROJECTING * strategies * sum(streams.size for streams in blocks)
    run.meter.begin("Simulating", projecting + (assessment.work if assessment else 0))

    def record(block: Block) -> None:
        work.record(block)
        if assessment:
            assessment.take(block)

    first = [streams for streams in blocks if assessment and streams.block < len(assessment.run.blocks)]
    if choices.scheduler and blocks:
        run_on_cluster(choices.scheduler, _remote(work), blocks, work.unfinished.store, partial(_done, run, strategies))
        first = blocks = []
    work.projector.map(run, record, first)
    if assessment:
        try:
            analysis = assessment.answers(work.summariser.curves(work.records("sums", 1)))
        except InputError as error:
            why_not = str(error)
        give_back_memory()
    work.projector.map(run, work.record, blocks[len(first) :])
    run.meter.begin("Summing up")
    give_back_memory()
    return analysis, why_not


def _done(run: Run, strategies: int, simulations: int) -> None:
    run.meter.advance(PROJECTING * strategies * simulations)
    if run.progress:
        run.progress(simulations)


def _remote(work: _BlockWork) -> _BlockWork:
    layout, run = work.layout, replace(work.layout.run, progress=None, meter=Unwatched())
    return replace(work, layout=DatasetLayout(layout.resolved, run, layout.variables))


def _documents(work: _BlockWork, analysis: CapitalAssessment | None, why_not: str | None) -> StoredRun:
    resolved, results = work.layout.resolved, open_store(work.unfinished.store)
    results.attrs |= work.layout.attributes()
    samples = Samples(resolved, list(work.records("sample", SAMPLE_BLOCKS)))
    summary: UndecidedRun = {**work.summariser.summary(work.records("sums"), results), "threats": samples.threats()}
    story = story_of(results, resolved, samples.lowest, last_year_tested(resolved.model))
    exhibits: ExhibitData = {**samples.as_data(), **described(resolved), "story": story}
    stored = StoredRun(decided(summary, results, analysis, why_not), exhibits, analysis)
    for name, data in vars(stored).items():
        (work.unfinished.path / f"{name}.json").unlink(missing_ok=True)
        if data:
            write_document(work.unfinished.path, name, data)
    work.writer.seal()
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
