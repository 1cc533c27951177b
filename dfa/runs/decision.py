"""What a run adds to its summary so that a board can decide: the capital needed, and which strategy does best."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from dfa.arrays import Floats
from dfa.capital.answers import CapitalAssessment
from dfa.capital.assessment import MOST_KEPT, Assessment
from dfa.capital.best import choice_among
from dfa.capital.tolerance import statements_of
from dfa.capital.trial import yearly_profit
from dfa.engine.blocks import Run
from dfa.errors import InputError
from dfa.estimates.streaming import Moments
from dfa.results.store import by_year_and_simulation
from dfa.runs.answers import RunSummary, StrategySummary, UndecidedRun
from dfa.runs.stored import verdicts_of
from dfa.spec.model import Model
from dfa.world.streams import BLOCK

ANALYSIS_SIMULATIONS = 100_000
"""The analysis of capital holds its simulations in memory, so a run stops it here unless the tolerance needs more."""
ANALYSIS_AT_LEAST = BLOCK
"""For a large model it stops sooner, at what `MOST_KEPT` allows, but not before this."""


def capital_analysis(model: Model, run: Run) -> tuple[Assessment | None, str | None]:
    """The analysis of capital that `dfa capital` makes, ready to begin, or else why there can be none."""
    least = math.ceil(20 / min(statement.at_most for statement in statements_of(model)))
    run = replace(run, simulations=min(run.simulations, max(ANALYSIS_SIMULATIONS, least)), progress=None)
    try:
        assessment = Assessment(model, run)
        while run.simulations > max(least, ANALYSIS_AT_LEAST) and assessment.bytes_kept(run.simulations) > MOST_KEPT:
            fewer = (run.simulations - 1) // BLOCK * BLOCK
            assessment.limit_to(run := replace(run, simulations=max(fewer, least, ANALYSIS_AT_LEAST)))
        return assessment.ready(), None
    except InputError as error:
        return None, str(error)


def decided(
    summary: UndecidedRun, results: xr.Dataset, analysis: CapitalAssessment | None, why_not: str | None
) -> RunSummary:
    """The summary with each strategy's profit, capital and value, and the best of them."""
    strategies, base = dict[str, StrategySummary](), next(iter(summary["strategies"]))

    def profits(name: str) -> Iterator[Floats]:
        undeferred = np.array(summary["strategies"][name]["mean_accounts"]["undeferred_commission"])
        for piece in by_year_and_simulation(results, "profit_after_tax", name):
            yield yearly_profit(piece, undeferred, summary["plan_years"])

    for name, strategy in summary["strategies"].items():
        moments = Moments()
        for profit, of_base in zip(profits(name), profits(base), strict=True):
            moments.add(np.array([profit, profit - of_base]))
        mean, over_base = (mean.as_data() for mean in moments.means())
        capital = analysis["strategies"][name] if analysis else None
        strategies[name] = {
            **strategy,
            "economic_value": (capital or strategy)["economic_value"],
            "step_from": (capital or strategy)["step_from"],
            "required_capital": capital["required_capital"] if capital else None,
            "spare_capital": capital["spare_capital"] if capital else None,
            "value_by_line": capital["value_by_line"] if capital else None,
            "released": capital["released"] if capital else None,
            "released_by_programme": capital["released_by_programme"] if capital else None,
            "released_by_treaty": capital["released_by_treaty"] if capital else None,
            "profit": mean,
            "profit_over_base": over_base,
        }
    verdicts, costs = verdicts_of(summary, analysis), (analysis or summary)["cost_of_capital"]
    judged = {name: figures | {"risk_tolerance": verdicts[name]} for name, figures in strategies.items()}
    best = choice_among(judged, costs["equity"])
    return {**summary, "cost_of_capital": costs, "strategies": strategies, "best": best, "no_capital_because": why_not}
