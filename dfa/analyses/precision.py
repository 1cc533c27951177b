"""How many simulations a stated precision takes, found by running until it is reached (Papush, section 4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from dfa.arrays import Floats
from dfa.capital.required import Requirement
from dfa.capital.ruin import failures
from dfa.capital.tolerance import last_year_tested, needs_regulation, statements_of
from dfa.capital.trial import CapitalTrial, trials_of
from dfa.engine.blocks import Run
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import require_memory
from dfa.engine.slices import Block, Projector
from dfa.errors import InputError
from dfa.estimates.figures import NullableFigure
from dfa.estimates.intervals import FEWEST_EVENTS, FEWEST_REPLICATES, replicated
from dfa.spec.model import Model
from dfa.spec.values import is_percentage, number
from dfa.text import percent
from dfa.world.streams import BLOCK

MOST_FOR_RUIN, MOST_FOR_CAPITAL = 10_000_000, 1_000_000
"""Unless a count is given. The analysis of capital holds its simulations in memory."""
T = TypeVar("T")
Tell = Callable[[str], None]


@dataclass(frozen=True)
class PrecisionReached:
    simulations: int
    asked: float
    error: float
    """The longer arm of the 95% interval over the estimate. Infinite while there is no estimate."""
    subject: str
    judged_from: int = 0
    """Below this many simulations the error is overstated, and says nothing of how many are needed."""

    @property
    def sentence(self) -> str:
        if self.error <= self.asked:
            return f"{self.simulations:,} simulations give {self.subject} to within {percent(self.error)} of itself."
        if math.isinf(self.error):
            return f"warning: even {self.simulations:,} simulations are too few to measure {self.subject}."
        needed = float(f"{self.simulations * (self.error / self.asked) ** 2:.2g}")
        needed = min(needed, self.judged_from) if self.simulations < self.judged_from else needed
        amount = "at least" if needed == self.judged_from else "about"
        return (
            f"warning: at the most allowed, {self.simulations:,} simulations give {self.subject} only to within "
            f"{percent(self.error)} of itself. For {percent(self.asked)} allow {amount} --simulations {needed:.0f}."
        )


def relative_error(text: str) -> float:
    try:
        value = number(text)
    except ValueError as error:
        raise InputError(f"--precision: {error}") from None
    if not 0 < value < 1:
        hint = f' Did you mean "{text}%"?' if value > 0 and not is_percentage(text) else ""
        raise InputError(f"--precision is a relative error between 0% and 100%, such as 5%.{hint}")
    return value


def _relative(estimate: NullableFigure) -> float:
    value, low, high = (estimate[key] for key in ("value", "low", "high"))
    if value is None or low is None or high is None:
        return math.inf
    return float(max(high - value, value - low) / value) if value else 0.0 if high == 0 else math.inf


@dataclass(frozen=True)
class _CountSearch(Generic[T]):
    read: Callable[[CapitalTrial], T]
    error: Callable[[list[T]], float]
    subject: str

    def until(self, model: Model, run: Run, asked: float, tell: Tell) -> PrecisionReached:
        """Run until precise enough. Each step goes most of the way to the count the central limit theorem gives."""
        name, statements, by_line = model.strategy_called(None), statements_of(model), needs_regulation(model)
        resolved = ResolvedModel.of(model, {name: model.all_strategies[name]}, workers=run.workers)
        projector = Projector.of(resolved, run, (), by_line)
        require_memory(projector, run.simulations, run.workers)
        resolved.ready(by_line)

        def work(block: Block) -> T:
            return self.read(trials_of(block, last_year_tested(model), statements)[name])

        blocks, readings, count = run.blocks, list[T](), 1
        while True:
            readings += projector.map(replace(run, progress=None), work, blocks[len(readings) : count])
            error = self.error(readings)
            if error <= asked or len(readings) == len(blocks):
                return PrecisionReached(min(len(readings) * BLOCK, run.simulations), asked, error, self.subject)
            count = max(len(readings) + 1, math.floor(len(readings) * min(0.9 * (error / asked) ** 2, 4)))
            tell(f"{len(readings) * BLOCK:,} simulations are too few. Trying {min(count * BLOCK, run.simulations):,}.")


def for_ruin(model: Model, run: Run, asked: float, tell: Tell) -> PrecisionReached:
    """The precision reached for the base strategy's ruin by the plan's end. `run` has the most simulations allowed."""
    year = model.plan_years

    def read(trial: CapitalTrial) -> Floats:
        ruined = failures(trial.at(model.company.capital)["net_worth"], 0.0, by_year=True)[year]
        return np.array([ruined, trial.simulations])

    def error(blocks: list[Floats]) -> float:
        events, sizes = np.array(blocks).T
        estimate = replicated(events, sizes, model.simulation.is_stratified)
        return _relative(estimate.as_data()) if events.sum() >= FEWEST_EVENTS else math.inf

    reached = _CountSearch(read, error, f"the chance of ruin by year {year}").until(model, run, asked, tell)
    return replace(reached, judged_from=FEWEST_REPLICATES * BLOCK * model.simulation.is_stratified)


def for_capital(model: Model, run: Run, asked: float, tell: Tell) -> PrecisionReached:
    def error(blocks: list[Requirement]) -> float:
        whole = Requirement.joined(blocks)
        enough = whole.simulations * min(statement.at_most for statement in whole.statements) >= FEWEST_EVENTS
        return _relative(whole.estimate()) if enough else math.inf

    search = _CountSearch(lambda trial: Requirement.of(trial, statements_of(model)), error, "required capital")
    return search.until(model, run, asked, tell)
