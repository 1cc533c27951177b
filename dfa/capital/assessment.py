"""`dfa capital`: how much capital, for which line, and what reinsurance releases."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from dfa.capital.answers import (
    CapitalAssessment,
    CapitalCurve,
)
from dfa.capital.best import choice_among
from dfa.capital.comparisons import Comparison, comparisons_of
from dfa.capital.evidence import Evidence, Gatherer, first_year_of, simulations_for_a_slope
from dfa.capital.findings import Findings
from dfa.capital.required import require_enough
from dfa.capital.ruin_curve import capital_grid
from dfa.capital.tolerance import statements_of
from dfa.capital.units import INVESTMENTS
from dfa.engine.blocks import Run
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import require_memory
from dfa.engine.slices import Block, slice_size
from dfa.errors import InputError
from dfa.memory import give_back_memory
from dfa.results.dataset import runnable
from dfa.spec.model import Model
from dfa.threads import in_threads
from dfa.world.streams import BLOCK

MOST_KEPT = 3.3e9
"""The bytes that are kept of the strategies that a large model has studied at one time."""


class Assessment:
    """The analysis of capital. A run may hand it blocks that it has projected, and `answers` projects the rest."""

    def __init__(self, model: Model, run: Run) -> None:
        require_enough(statements_of(model), run.simulations)
        if INVESTMENTS in model.lines:
            message = "is the name of a unit of capital. Rename the line."
            raise InputError(model._source.problem(("lines", INVESTMENTS), message))
        strategies, comparisons = comparisons_of(model)
        self.model, self.resolved = model, ResolvedModel.of(model, strategies, workers=run.workers)
        self._is_large = slice_size(self.resolved, run.simulations) < BLOCK
        self._by_strategy = [[c for c in comparisons if c.strategy == name] for name in model.all_strategies]
        self.limit_to(run)

    def limit_to(self, run: Run) -> None:
        """Take this run's simulations, with the strategies in as many batches as a large model's memory calls for."""
        self.run, self.blocks, batches = run, dict[int, dict[str, Evidence]](), list[list[Comparison]]()
        for comparisons in self._by_strategy:
            fits = batches and self._gatherer(batches[-1] + comparisons).bytes_kept(run.simulations) <= MOST_KEPT
            if batches and (fits or not self._is_large):
                batches[-1] += comparisons
            else:
                batches.append(list(comparisons))
        self.batches = [self._gatherer(batch) for batch in batches]

    def _gatherer(self, comparisons: Sequence[Comparison]) -> Gatherer:
        return Gatherer(self.resolved, comparisons, self.run)

    def bytes_kept(self, simulations: int) -> float:
        return max(batch.bytes_kept(simulations) for batch in self.batches)

    @property
    def work(self) -> float:
        """The simulations of one strategy that there are to study."""
        count, chance = self.run.simulations, min(statement.at_most for statement in statements_of(self.model))
        slopes = sum(len(batch.dearer) for batch in self.batches if batch.slopes_apart)
        return count * sum(len(batch.names) for batch in self.batches) + slopes * simulations_for_a_slope(chance, count)

    def ready(self) -> "Assessment":
        """Refuse what will not fit, and run the pilot."""
        run = self.run
        for batch in self.batches:
            require_memory(batch.projector, run.simulations, run.workers, batch.bytes_kept(run.simulations))
        on_a_ratio = any(statement.is_ratio for statement in statements_of(self.model))
        self.resolved.ready(on_a_ratio or self.model.all_strategies)
        first_year = first_year_of(self.resolved)
        for batch in self.batches:
            batch.first_year = first_year
        return self

    def take(self, block: Block) -> None:
        """Study a block that has been projected whole, if it is one of this analysis's."""
        if not self._is_large and block.streams in self.run.blocks:
            self.blocks[block.streams.block] = self.batches[0].gather(block)

    def answers(self, curves: Mapping[str, CapitalCurve] | None = None) -> CapitalAssessment:
        """All the figures. `curves` are the chances against capital that a run has found already, by strategy."""
        model, run, findings = self.model, self.run, list[Findings]()
        for batch in self.batches:
            missing = [streams for streams in run.blocks if streams.block not in self.blocks]
            gathered = batch.projector.map(run, batch.gather, missing)
            self.blocks |= {streams.block: evidence for streams, evidence in zip(missing, gathered, strict=True)}
            del gathered
            if self._is_large:
                give_back_memory()
            findings.append(Findings(batch, run, [self.blocks.pop(streams.block) for streams in run.blocks]))
            run = replace(run, progress=None)
            give_back_memory()
        cases = {name: case for batch in findings for name, case in batch.cases.items()}
        capitals = capital_grid((case.requirement for case in cases.values()), model.company.capital, steps=100)
        homes = {name: batch for batch in findings for name in batch.cases}
        figures = in_threads(
            lambda name: homes[name].strategy(name, cases, capitals, (curves or {}).get(name)), cases, run.workers
        )
        strategies = dict(zip(cases, figures, strict=True))
        return {
            "name": model.name,
            "currency": model.currency,
            "simulations": run.simulations,
            "seed": run.seed,
            "plan_years": model.plan_years,
            "capital": model.company.capital,
            "cost_of_capital": {"equity": model.cost_of_capital.equity, "debt": model.cost_of_capital.debt},
            "strategies": strategies,
            "best": choice_among(strategies, model.cost_of_capital.equity),
        }


def assess_capital(
    model: Model,
    simulations: int | None = None,
    seed: int | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> CapitalAssessment:
    """Tolerance, required capital, economic value, allocation and reinsurance, as in `dfa capital --json`."""
    return assessed(model, Run.of(runnable(model), simulations, seed, workers, progress))


def assessed(model: Model, run: Run) -> CapitalAssessment:
    assessment = Assessment(model, run).ready()
    run.meter.begin("Solving for capital", assessment.work)
    return assessment.answers()
