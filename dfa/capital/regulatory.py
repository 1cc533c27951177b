"""The regulatory yardsticks over a run."""

from collections.abc import Sequence

import numpy as np

from dfa.arrays import Floats
from dfa.capital.answers import RegulatoryFigure
from dfa.engine.projection import StrategyAccounts
from dfa.estimates.figures import IntervalFigure, present
from dfa.estimates.intervals import mean_from_sums, probability
from dfa.regulation.regime import Regime
from dfa.results.variables import cover_ratio
from dfa.spec.measures import MEASURES


def tally(accounts: StrategyAccounts) -> dict[str, Floats]:
    """The sums over a block of each regulatory figure and ratio, by year."""
    shape, sums = accounts.insurance.result.shape, {}
    for regime in accounts.regimes:
        for name in regime.variables:
            values = np.broadcast_to(accounts.item(name), shape)
            sums[name] = np.array([values.sum(axis=1), np.square(values).sum(axis=1)])
        for name in regime.yardsticks:
            ratio = np.broadcast_to(cover_ratio(name, accounts), shape)
            parts = (ratio, np.square(ratio), np.isfinite(ratio), ratio < 1)
            sums[name] = np.array([np.nansum(part, axis=1) for part in parts], dtype=float)
    return sums


def figures(regimes: Sequence[Regime], sums: dict[str, Floats], simulations: int) -> dict[str, RegulatoryFigure]:
    """The regulatory figures' means by year, and for each ratio the chance that it is under 100%."""
    by_name: dict[str, RegulatoryFigure] = {}
    for regime in regimes:
        for name, label in regime.variables.items():
            means: list[IntervalFigure | None] = [
                mean_from_sums(total, squares, simulations).as_data() for total, squares in sums[name].T
            ]
            by_name[name] = {"long_name": label, "mean": means}
        for name, label in regime.yardsticks.items():
            years = sums[name].T
            by_name[name] = {
                "long_name": label,
                "required": present(MEASURES[name].per),
                "mean": [mean_from_sums(total, squares, n).as_data() if n else None for total, squares, n, _ in years],
                "chance_below_100": [probability(below, simulations).as_data() for *_, below in years],
            }
    return by_name
