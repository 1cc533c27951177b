"""What reinsurance releases and is worth, with its accounting cost and how long it lasts (Coutts and Thomas, 8)."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np

from dfa.arrays import Floats
from dfa.capital.answers import CoverRelease
from dfa.capital.repricing import Price
from dfa.capital.required import Requirement
from dfa.capital.trial import CapitalTrial
from dfa.capital.value import Value, sign_of
from dfa.engine.blocks import Run
from dfa.estimates.intervals import Estimate, Figures, sectioned, values_at_risk
from dfa.spec.model import Model
from dfa.subsets import Memo

FADED = 0.1
"""A release has ended once it stays under this share of its peak."""


@dataclass(frozen=True)
class Case:
    """One way of running the company, over all blocks."""

    trials: Sequence[CapitalTrial]
    requirement: Requirement
    value: Value
    yearly_loss: Floats
    """[year, simulation], on underwriting."""
    _memo: Memo = field(default_factory=Memo)

    def yearly_risk(self, rows: slice, tail: float) -> Floats:
        """The value at risk of each year's underwriting, from year 1."""
        return self._memo.get((rows.start, rows.stop, tail), lambda: values_at_risk(self.yearly_loss[1:, rows], tail))

    def profit(self, run: Run, capital: float) -> Floats:
        """The yearly profit after tax over the plan, by simulation."""

        def of(trial: CapitalTrial) -> Floats:
            return trial.yearly_profit(trial.at(capital, items=["profit_after_tax"]))

        return self._memo.get(capital, lambda: np.concatenate(run.map(lambda streams: of(self.trials[streams.block]))))


def release(
    model: Model, run: Run, covered: Case, bare: Case, price: Price, dearer: tuple[Floats, Price] | None
) -> CoverRelease:
    """What a cover releases and is worth. `covered` has it, and `bare` lacks it.

    `dearer` is a higher price for it, with the fall in value added that this brings, by section.
    """
    equity, debt = model.cost_of_capital.equity, model.cost_of_capital.debt
    step, break_even = covered.value.step_from(bare.value, equity), np.nan * covered.value.profit
    if math.isnan(covered.requirement.capital() + bare.requirement.capital()):
        nothing: CoverRelease = {"value": None, "low": None, "high": None}
        return {**nothing, **step, "message": "No capital meets the tolerance in one of the two cases."}
    if dearer and (rise := dearer[1].premium(are_dearer=True) - price.premium()):
        gain, fall = covered.value.added(equity) - bare.value.added(equity), dearer[0]
        break_even = price.premium() + rise * gain / np.where(fall > 0, fall, np.nan)
    on_debt = covered.value.step_from(bare.value, None if debt is None else debt * (1 - model.company.tax.rate))
    booked = _in_the_accounts(run, covered, bare)
    if any(contract.treaty.covers_opening_reserves for contract in price.contracts):
        # A single premium's yearly cost would depend on how long the plan happens to be.
        booked["yearly_cost"] = booked["cost_rate"] = booked["cost_rate_with_income"] = None
    return {
        **booked,
        **step,
        "cheaper_than_equity": sign_of(step["value_added"]),
        "cheaper_than_debt": sign_of(on_debt["value_added"]),
        **price.as_data(break_even),
    }


def _in_the_accounts(run: Run, covered: Case, bare: Case) -> CoverRelease:
    """The release, and the fall in booked profit over the plan as a rate on it."""
    capital, bare_capital = covered.requirement.capital(), bare.requirement.capital()
    # Without its cover a company with rules would be in distress, and that is not the cover's price. So there the two
    # are compared at the greater capital.
    step = bare_capital - capital if bare_capital > 1.01 * capital else 0.01 * max(capital, covered.trials[0].scale)
    at, other = (capital + step, capital) if covered.trials[0].responds else (capital, capital + step)
    profit, bare_profit = covered.profit(run, at), bare.profit(run, at)
    if covered.trials[0].responds:
        income = (profit - covered.profit(run, other)) / step
    else:
        income = (bare.profit(run, other) - bare_profit) / step
    tail = min(statement.at_most for statement in covered.requirement.statements)

    def figures(rows: slice) -> Figures:
        released = bare.requirement.capital(rows) - covered.requirement.capital(rows)
        return {
            "released": released,
            "yearly_cost": (bare_profit - profit)[rows].mean(),
            "income_on_released": income[rows].mean() * released,
            "by_year": _by_year(covered, bare, rows, tail),
        }

    booked = sectioned(figures, run.simulations, tail)
    released, by_year = booked["released"], list(booked["by_year"].values())
    rate = _cost_rate(released, booked["yearly_cost"])
    # Under a ratio, what is released is regulatory capital, which the spread of each year's result does not measure.
    on_a_ratio = covered.requirement.binding().is_ratio or bare.requirement.binding().is_ratio
    return {
        "value": released["value"],
        "low": released["low"],
        "high": released["high"],
        "yearly_cost": booked["yearly_cost"],
        "income_on_released": booked["income_on_released"],
        "cost_rate": rate.as_data() if rate else None,
        "cost_rate_with_income": Estimate(*(end + float(income.mean()) for end in astuple(rate))).as_data()
        if rate
        else None,
        "by_year": [] if on_a_ratio else by_year,
        "years_lasting": None if on_a_ratio else _lasting(by_year),
    }


def _by_year(covered: Case, bare: Case, rows: slice, tail: float) -> Figures:
    """The fall in the value at risk of each year's underwriting: what the cover stands in for during that year."""
    without, with_cover = (case.yearly_risk(rows, tail) for case in (bare, covered))
    return {str(year): fall for year, fall in enumerate((without - with_cover).tolist(), 1)}


def _lasting(by_year: list[dict[str, Any]]) -> int:
    peak = max(year["value"] for year in by_year)
    return max((k for k, year in enumerate(by_year, 1) if peak > 0 and year["value"] >= FADED * peak), default=0)


def _cost_rate(released: dict[str, Any], cost: dict[str, Any]) -> Estimate | None:
    """The cost as a rate on the release, only if capital is surely released; otherwise its interval has no top."""
    if released["low"] is None or released["low"] <= 0:
        return None
    # The cost is a mean and the release a quantile, so their errors are taken as independent.
    slack = math.hypot((cost["high"] - cost["value"]), cost["value"] * (released["high"] / released["value"] - 1))
    value = cost["value"] / released["value"]
    low = value - slack / released["high" if value > 0 else "low"]
    return Estimate(value, low, value + slack / released["low" if value > 0 else "high"])
