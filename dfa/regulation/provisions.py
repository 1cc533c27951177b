"""Solvency II best estimates: the booked reserves and unearned premium, turned into cash flows and discounted."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, add_up
from dfa.regulation.outlook import Outlook
from dfa.world import kernels
from dfa.world.plan import Plan


@dataclass(frozen=True)
class Weights:
    """What one unit is worth at each year end. `claims` and `premium` are [year, line, simulation]."""

    claims: Floats
    premium: Floats
    closed: Floats
    """[year end after the plan, years ahead, simulation]: for a payment."""

    @classmethod
    def of(cls, outlook: Outlook, units: Floats) -> "Weights":
        """`units` is [year end, years ahead, simulation]."""

        def weighted(pattern: Floats) -> Floats:
            found = np.zeros((len(units), pattern.shape[1], units.shape[-1]))
            for year, line in zip(*np.nonzero(pattern[: len(units)].any(axis=-1)), strict=True):
                found[year, line] = kernels.weighted(np.trim_zeros(pattern[year, line], "b"), units[year])
            return found

        later = units[outlook.plan.plan_years + 1 :].copy()
        return cls(weighted(outlook.outstanding), weighted(outlook.unexpired), later)


@dataclass(frozen=True)
class Obligations:
    """Undiscounted amounts, [year, line, simulation]."""

    reserves: Floats
    unearned: Floats
    price: Floats
    """Of the unearned premium, over the plan's. Its claims are the same at any price."""

    def claims_provision(self, weights: Weights) -> Floats:
        return self.reserves * weights.claims

    def value(self, weights: Weights) -> Floats:
        return self.claims_provision(weights) + self.unearned / self.price * weights.premium


def expense_provision(plan: Plan, expenses: Floats, weights: Weights) -> Floats:
    """[year, simulation]: the cost of running off, once the plan has ended and no new premium will pay for it."""
    provision = np.zeros((len(expenses), max(expenses.shape[1], weights.closed.shape[-1])))
    for year, units in zip(range(plan.plan_years + 1, plan.horizon), weights.closed, strict=False):
        provision[year] = add_up(expenses[year + 1 :] * units[: plan.horizon - year])
    return provision


def later_margin_weights(yearly: Floats, whole_years: Floats, mid_years: Floats) -> Floats:
    """For a unit paid in each coming year, the margin on its best estimate at each later year end until then.

    `yearly` is the margin on a unit held through each coming year, and the others are discount factors to that
    year's start and middle. Years ahead are the last axis but one.
    """
    held = yearly / whole_years
    return np.asarray((np.cumsum(held, axis=-2) - held[..., :1, :]) * mid_years)
