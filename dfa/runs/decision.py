"""What a run adds to its summary so that a board can decide: the capital needed, and which strategy does best."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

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
from dfa.runs.answers import RunSummary, UndecidedRun
from dfa.runs.stored import verdicts_of
from dfa.spec.model import Model

ANALYSIS_SIMULATIONS = 100_000
"""The analysis of capital holds its simulations in memory, so a run stops it here unless the tolerance needs more."""
_FROM_THE_ANALYSIS = (
    *("required_capital", "spare_capital", "economic_value", "value_by_line", "step_from"),
    *("released", "released_by_programme", "released_by_treaty"),
)


def capital_analysis(model: Model, run: Run) -> tuple[CapitalAssessment | None, str | None]:
    """The analysis of capital as `dfa capital` gives it, or else why there is none."""
    most = max(ANALYSIS_SIMULATIONS, math.ceil(20 / min(statement.at_most for statement in statements_of(model))))
    try:
        return assessed(model, replace(run, simulations=min(run.simulations, most), progress=None)), None
    except InputError as error:
        return None, str(error)


def decided(summary: UndecidedRun, results: xr.Dataset, analysis: CapitalAssessment | None) -> RunSummary:
    """The summary with each strategy's profit, capital and value, and the best of them."""
    strategies, base = dict[str, Any](), next(iter(summary["strategies"]))

    def profits(name: str) -> Iterator[Floats]:
        undeferred = np.array(summary["strategies"][name]["mean_accounts"]["undeferred_commission"])
        for piece in by_year_and_simulation(results, "profit_after_tax", name):
            yield yearly_profit(piece, undeferred, summary["plan_years"])

    for name, strategy in summary["strategies"].items():
        moments = Moments()
        assessment: Mapping[str, object] = analysis["strategies"][name] if analysis else {}
        for profit, of_base in zip(profits(name), profits(base), strict=True):
            moments.add(np.array([profit, profit - of_base]))
        strategies[name] = dict(strategy) | {key: assessment.get(key, strategy.get(key)) for key in _FROM_THE_ANALYSIS}
        strategies[name] |= dict(
            zip(("profit", "profit_over_base"), (m.as_data() for m in moments.means()), strict=True)
        )
    verdicts, costs = verdicts_of(summary, analysis), (analysis or summary)["cost_of_capital"]
    judged = {name: figures | {"risk_tolerance": verdicts[name]} for name, figures in strategies.items()}
    best = choice_among(judged, costs["equity"])
    return cast(RunSummary, {**summary, "cost_of_capital": costs, "strategies": strategies, "best": best})
