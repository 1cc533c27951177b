"""Solvency II best estimates: the booked reserves and unearned premium, turned into cash flows and discounted."""

from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Flags, Floats, add_up
from dfa.company.gross import written_and_expenses
from dfa.company.underwriting import over_lines
from dfa.lazy import once
from dfa.regulation.outlook import PlanOutlook
from dfa.reinsurance.multipliers import PlanMultipliers
from dfa.world import kernels


@dataclass(frozen=True)
class Weights:
    """What one unit is worth at each year end. `claims` and `premium` are [year, line, simulation]."""

    claims: Floats
    premium: Floats
    payment: Floats
    """[year end, years ahead, simulation]. It is empty for a company that has no costs in run-off."""

    @classmethod
    def of(cls, outlook: PlanOutlook, units: Floats) -> "Weights":
        """The weights when a unit paid in each later year is worth `units`, [year end, years ahead, simulation]."""

        def weighted(pattern: Floats) -> Floats:
            worth = np.zeros((len(units), pattern.shape[1], units.shape[-1]))
            for year, line in zip(*np.nonzero(pattern[: len(units)].any(axis=-1)), strict=True):
                worth[year, line] = kernels.weighted(np.trim_zeros(pattern[year, line], "b"), units[year])
            return worth

        return cls(
            weighted(outlook.outstanding),
            weighted(outlook.unexpired),
            units if outlook.has_run_off_costs else units[:0].copy(),
        )


@dataclass(frozen=True)
class Obligations:
    """Claims reserves and unearned premium to be valued: undiscounted amounts, [year, line, simulation]."""

    reserves: Floats
    unearned: Floats
    price: Floats
    """Of the unearned premium, over the plan's. Its claims are the same at any price."""

    @once
    def _at_planned_prices(self) -> Floats:
        return self.unearned / self.price

    def claims_provision(self, weights: Weights) -> Floats:
        return self.reserves * weights.claims

    def value(self, weights: Weights) -> Floats:
        return self.claims_provision(weights) + self._at_planned_prices * weights.premium


@dataclass(frozen=True)
class RunOffCosts:
    """Expenses that no new premium will pay for. Arrays are [year, simulation], to the end of the run-off."""

    expenses: Floats
    has_closed: Flags
    """Nothing was written in the year, and nothing more will be."""

    @classmethod
    def of(cls, outlook: PlanOutlook, business: PlanMultipliers) -> "RunOffCosts":
        """The run-off costs of `business`, which may stop short of the run-off. What it has closed stays closed."""
        plan = outlook.plan
        years = np.minimum(np.arange(plan.horizon + 1), len(business.closed) - 1)
        closed = business.closed[years]
        for year in range(1, len(closed)):
            closed[year] |= closed[year - 1]
        whole = replace(business, volume=business.volume[years] * ~closed, price=business.price[years], closed=closed)
        to_come = np.cumsum(plan.written[::-1], axis=0)[::-1, :, None] > 0
        expenses = over_lines(written_and_expenses(outlook.model, plan, whole)[1])
        return cls(expenses, np.asarray((closed | ~to_come).all(axis=1)))

    def value(self, weights: Weights) -> Floats:
        provision = np.zeros((len(weights.claims), max(self.expenses.shape[1], weights.payment.shape[-1])))
        for year, units in enumerate(weights.payment[: len(self.expenses) - 1]):
            if self.has_closed[year].any():
                later = self.expenses[year + 1 :]
                provision[year] = self.has_closed[year] * add_up(later * units[: len(later)])
        return provision


def later_margin_weights(yearly: Floats, whole_years: Floats, mid_years: Floats) -> Floats:
    """For a unit paid in each coming year, the margin on its best estimate at each later year end until then.

    `yearly` is the margin on a unit held through each coming year, and the others are discount factors to that
    year's start and middle. Years ahead are the last axis but one.
    """
    held = yearly / whole_years
    return np.asarray((np.cumsum(held, axis=-2) - held[..., :1, :]) * mid_years)
