"""What a run adds to its summary so that a board can decide: the capital needed, and which strategy does best."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from dfa.arrays import Floats
from dfa.capital.assessment import assessed
from dfa.capital.book import yearly_profit
from dfa.capital.search import most_profitable
from dfa.capital.streaming import Moments, by_year_and_simulation
from dfa.capital.tolerance import statements_of
from dfa.engine.blocks import Run
from dfa.errors import InputError
from dfa.spec.model import Model

ANALYSIS_SIMULATIONS = 100_000
"""The analysis of capital holds its simulations in memory, so a run stops it here unless the tolerance needs more."""
_FROM_THE_ANALYSIS = ("required_capital", "spare_capital", "released", "released_by_programme")


def capital_analysis(model: Model, run: Run) -> tuple[dict[str, Any] | None, str | None]:
    """As `dfa capital` gives it, or else why there is none."""
    most = max(ANALYSIS_SIMULATIONS, math.ceil(20 / min(statement.at_most for statement in statements_of(model))))
    try:
        return assessed(model, replace(run, simulations=min(run.simulations, most), progress=None), brief=True), None
    except InputError as error:
        return None, str(error)


def decided(summary: dict[str, Any], results: xr.Dataset, analysis: dict[str, Any] | None) -> dict[str, Any]:
    """The summary with each strategy's profit and capital, and the best of them."""
    strategies, base = {}, next(iter(summary["strategies"]))

    def profits(name: str) -> Iterator[Floats]:
        undeferred = np.array(summary["strategies"][name]["mean_accounts"]["undeferred_commission"])
        for piece in by_year_and_simulation(results, "profit_after_tax", name):
            yield yearly_profit(piece, undeferred, summary["plan_years"])

    for name, own in summary["strategies"].items():
        moments, found = Moments(), analysis["strategies"][name] if analysis else {}
        for profit, of_base in zip(profits(name), profits(base), strict=True):
            moments.add(np.array([profit, profit - of_base]))
        strategies[name] = own | {key: found.get(key) for key in _FROM_THE_ANALYSIS}
        strategies[name] |= dict(
            zip(("profit", "profit_over_base"), (m.as_data() for m in moments.means()), strict=True)
        )
    tests = {
        name: own["risk_tolerance"] or (analysis and analysis["strategies"][name]["risk_tolerance"])
        for name, own in strategies.items()
    }
    best = most_profitable(
        [own | {"name": name, "risk_tolerance": tests[name] or {}} for name, own in strategies.items()]
    )
    needs = {name: own["required_capital"]["value"] for name, own in strategies.items() if own["required_capital"]}
    solved = {name: need for name, need in needs.items() if need is not None}
    choice = None
    if best:
        choice = {"name": best["name"], "test": "profit"}
    elif solved:
        choice = {"name": min(solved, key=solved.__getitem__), "test": "capital"}
    return summary | {"strategies": strategies, "best": choice if len(strategies) > 1 else None}
