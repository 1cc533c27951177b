"""Ruin against opening capital: the ledger run again at each capital, on the same claims and recoveries."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import xarray as xr

from dfa.arrays import Floats
from dfa.capital.required import Requirement
from dfa.capital.ruin import amount_of, failures, is_by_year, probabilities
from dfa.capital.trial import CapitalTrial
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.slices import Projector
from dfa.results.dataset import runnable
from dfa.spec.model import Model

MOST_STEPS = 40
MOST_REWRITTEN = 5000
"""The simulations behind a curve on which every point has its own business written."""


def curve_trial(trial: CapitalTrial) -> CapitalTrial:
    return (
        trial.part(rows=np.arange(MOST_REWRITTEN)) if trial.responses and trial.simulations > MOST_REWRITTEN else trial
    )


def _far_enough(requirement: Requirement) -> Iterator[float]:
    for statement, thresholds in requirement.thresholds.items():
        if len(thresholds.finite_least):
            yield float(np.quantile(thresholds.finite_least, 1 - statement.at_most / 10))
    if math.isfinite(capital := requirement.capital()):
        yield (1.5 if requirement.shortfalls else 1.1) * capital


def capital_grid(requirements: Iterable[Requirement], held: float, steps: int = MOST_STEPS) -> Floats:
    """Round capitals from zero to past the company's own, and past a tenth of each tolerance under any strategy."""
    needed = [capital for requirement in requirements for capital in _far_enough(requirement)]
    if (top := max(1.2 * held, *needed, 0.0)) <= 0:
        return np.linspace(0, 1, 11)
    power = 10 ** math.floor(math.log10(top / steps))
    step = next(power * multiple for multiple in (1, 2, 2.5, 4, 5, 10, 20) if power * multiple * steps >= top)
    return np.asarray(np.arange(math.ceil(top / step) + 1, dtype=float) * step)


def ruin_against_capital(
    model: Model,
    capitals: Sequence[float | str],
    below: float | str = 0.0,
    *,
    by_year: bool = False,
    simulations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> xr.Dataset:
    """The chance of ruin, as `ruin_probability` gives it, by strategy, opening capital and year."""
    run = Run.of(runnable(model), simulations, seed, workers)
    resolved = ResolvedModel.of(model, workers=run.workers)
    amounts = [amount_of(capital, "capitals") for capital in np.array(capitals, dtype=object, ndmin=1)]
    hurdle, last, by_year = amount_of(below, "below"), resolved.plan.horizon, is_by_year(by_year)

    def count(block: BlockProjection) -> Floats:
        trials = (CapitalTrial.of(accounts, last) for accounts in block.accounts.values())
        return np.array([[failures(at["net_worth"], hurdle, by_year) for at in t.at_each(amounts)] for t in trials])

    projector = Projector.of(resolved.ready(by_line=False), run)
    events = np.sum(projector.map(run, lambda block: np.sum(block.each(count), axis=0)), axis=0)
    return probabilities(
        events, run.simulations, {"strategy": list(resolved.contracts), "capital": amounts, "year": np.arange(last + 1)}
    )
