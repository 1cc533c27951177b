"""What a run adds to its summary so that a board can decide: the capital needed, and which strategy does best."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from dfa.arrays import Floats
from dfa.capital.answers import CapitalAssessment
from dfa.capital.assessment import assessed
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

ANALYSIS_SIMULATIONS = 100_000
"""The analysis of capital holds its simulations in memory, so a run stops it here unless the tolerance needs more."""


def capital_analysis(model: Model, run: Run) -> tuple[CapitalAssessment | None, str | None]:
    """The analysis of capital as `dfa capital` gives it, or else why there is none."""
    most = max(ANALYSIS_SIMULATIONS, math.ceil(20 / min(statement.at_most for statement in statements_of(model))))
    try:
        return assessed(model, replace(run, simulations=min(run.simulations, most), progress=None)), None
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
