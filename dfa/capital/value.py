"""Economic value: profit to the end of the run-off, less the cost of the capital held along the way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dfa.arrays import Flags, Floats, ratio
from dfa.capital.answers import EconomicValue, ValueStep
from dfa.capital.earnings import Earnings
from dfa.capital.needs import Need, Prospects, compact, needs_of
from dfa.capital.required import Requirement
from dfa.capital.trial import CapitalTrial
from dfa.engine.projection import StrategyAccounts
from dfa.engine.runner import IN_FORCE
from dfa.estimates.figures import SampledFigure, present
from dfa.estimates.intervals import alike_sections, figure_of
from dfa.spec.tolerance import Statement

CLOSE = "too close to call"
_TURNS_ON = {
    "relief": "This turns on tax losses that are still unused when the plan ends. A company that goes on writing would "
    "use them, so try a longer plan.",
    "spare": "This turns on what the capital held earns beyond cash. Only the capital required is charged for its "
    "risk, so try again with --capital near that.",
    "rescue": "This turns on new capital from shareholders, or on a rule that would stop business from the first day. "
    "That lowers required capital, and nothing is charged for it.",
}


def _cuts_on_the_first_day(trial: CapitalTrial, capital: float) -> Flags:
    """Whether each rule cuts or closes business from the opening date."""
    in_force = replace(trial, responses=None).part(1, np.arange(1)).at(capital)[IN_FORCE][1, :, 0] > 0
    return np.asarray(in_force & np.array([rule.changes_volume for rule in trial.company.management], dtype=bool))


def value_block(trial: CapitalTrial, accounts: StrategyAccounts, requirement: Requirement) -> tuple["Valued", Earnings]:
    """A block's valuation and earnings, from its own required capital, so that rules cost what they release.

    The capital held stands in where there is none, or where it is enough only because the company would at once stop
    writing business that it does write.
    """
    statements = () if accounts.block.streams.block else requirement.statements
    capital = requirement.capital()
    stops = bool(trial.responses and capital < accounts.capital) and bool(
        (_cuts_on_the_first_day(trial, capital) & ~_cuts_on_the_first_day(trial, accounts.capital)).any()
    )
    capital = accounts.capital if stops or math.isnan(capital) else capital
    earned = Earnings.from_required(
        accounts, capital, [statement.measure for statement in statements if statement.is_ratio]
    )
    return Valued.of(trial, earned, replace(Prospects.of(trial, earned, statements), is_other_business=stops)), earned


@dataclass(frozen=True)
class Valued:
    """What is kept of a block, to value a strategy."""

    profit: Floats
    otherwise: Floats
    """[with every loss relieved or with no capital spare, simulation]: the change in profit."""
    prospects: Prospects
    worth: Floats
    """[a unit or the cash return on it after tax, year from 1]: the mean present value of one paid at the year end."""
    only_binding: bool

    @classmethod
    def of(cls, trial: CapitalTrial, earned: Earnings, prospects: Prospects) -> "Valued":
        kept = 1 - trial.company.tax.rate
        worth = np.array([earned.discount, earned.discount * earned.cash_rate * kept])[:, 1:].mean(axis=-1)
        spare = kept * earned.present_value(earned.on_spare_capital)
        otherwise = compact(np.array([earned.profit_if_relieved - earned.profit, -spare]))
        return cls(earned.profit, otherwise, prospects, worth, trial.responses is not None)

    @classmethod
    def joined(cls, parts: Sequence["Valued"]) -> "Valued":
        """Slices or blocks, as one."""
        if len(parts) == 1:
            return parts[0]
        profit, otherwise = (
            np.concatenate([getattr(p, name) for p in parts], axis=-1) for name in ("profit", "otherwise")
        )
        worth = np.average([part.worth for part in parts], axis=0, weights=[len(part.profit) for part in parts])
        return cls(
            profit, otherwise, Prospects.joined([part.prospects for part in parts]), worth, parts[0].only_binding
        )


@dataclass(frozen=True)
class Value:
    """One strategy's value. Arrays are by section of the simulations, the whole run first, to pair differences."""

    profit: Floats
    need: Floats
    """[section, year end from 0]."""
    needs: Mapping[Statement, Need]
    worth: Floats
    otherwise: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    """Roughly, the profit and the need without each of the things in `_TURNS_ON`."""

    @classmethod
    def of(cls, blocks: Sequence[Valued], requirement: Requirement) -> "Value":
        whole, sections = Valued.joined(blocks), requirement.sections
        first, profits = blocks[0], np.vstack([whole.profit, whole.profit + whole.otherwise])
        profit, relieved, without_spare = np.array([profits[:, rows].mean(axis=1) for rows in sections]).T
        need, needs = np.full((len(sections), first.worth.shape[1]), math.nan), {}
        if not math.isnan(requirement.capital()):
            needs = needs_of(whole.prospects, requirement, first.only_binding)
            need = np.max([statement_need.value for statement_need in needs.values()], axis=0)
            need[need < 1e-6 * np.abs(first.prospects.gain).mean(axis=1).max()] = 0  # single precision's rounding
            need[:, 0] = [requirement.capital(rows) for rows in sections]
        unaided = need.copy()
        unaided[:, 0] = np.max([need[:, 0], *(statement_need.unaided for statement_need in needs.values())], axis=0)
        otherwise = {
            "relief": (relieved, need),
            "spare": (without_spare, need),
            "rescue": (profit, unaided),
        }
        return cls(profit, need, needs, whole.worth, otherwise)

    def charges(self, rate: float | None) -> Floats:
        """The present cost of holding a unit of capital through each year, from year 1."""
        return np.asarray((math.nan if rate is None else rate) * self.worth[0] - self.worth[1])

    def capital_cost(self, rate: float | None) -> Floats:
        return self.need @ self.charges(rate)

    def added(self, rate: float | None) -> Floats:
        return self.profit - self.capital_cost(rate)

    def as_data(self, rate: float | None) -> EconomicValue:
        return {
            "profit": figure_of(self.profit),
            "capital_cost": figure_of(self.capital_cost(rate)),
            "added": figure_of(self.added(rate)),
            "capital_by_year": [figure_of(need) for need in self.need.T],
        }

    def change_from(self, other: "Value", rate: float | None, others_rate: float | None) -> EconomicValue:
        """The paired differences from another model's value, which may have its own cost of equity and tolerance."""

        def change(mine: Floats, theirs: Floats) -> SampledFigure | None:
            return figure_of(np.subtract(*alike_sections(mine, theirs)))

        return {
            "profit": change(self.profit, other.profit),
            "capital_cost": change(self.capital_cost(rate), other.capital_cost(others_rate)),
            "added": change(self.added(rate), other.added(others_rate)),
        }

    def step_from(self, other: "Value", rate: float | None) -> ValueStep:
        """The change in economic value on moving from the strategy `other` to this one."""
        cost, saved = other.profit - self.profit, other.capital_cost(rate) - self.capital_cost(rate)
        held, income = ((other.need - self.need) @ self.worth.T).T
        is_clear = sign_of(figure_of(held)) in ("yes", "no")
        # A section in which next to nothing is released would give a wild rate, so each gives its effect on the whole.
        even = ratio(cost[0] + income[0], held[0])
        even = even + ratio(cost + income - even * held, held[0])
        step: ValueStep = {
            "economic_cost": figure_of(cost),
            "capital_cost_saved": figure_of(saved),
            "value_added": figure_of(saved - cost),
            "break_even_cost_of_equity": figure_of(even) if is_clear else None,
            "ties_up_less": bool(held[0] > 0) if is_clear else None,
        }
        verdict = self._verdict(other, rate)
        doubts = [
            text
            for name, text in _TURNS_ON.items()
            if verdict != CLOSE and self._without(name)._verdict(other._without(name), rate) != verdict
        ]
        return {**step, "message": " ".join(doubts)} if doubts else step

    def _without(self, name: str) -> "Value":
        return replace(self, profit=self.otherwise[name][0], need=self.otherwise[name][1])

    def _verdict(self, other: "Value", rate: float | None) -> str | None:
        """Whether this surely beats `other` on value added, or on profit where capital cannot be charged."""
        gain = figure_of(self.added(rate) - other.added(rate)) or figure_of(self.profit - other.profit)
        return sign_of(gain)


def sign_of(gain: SampledFigure | None) -> str | None:
    """Whether a figure is surely above zero: "yes", "no" or "too close to call"."""
    if gain is None:
        return None
    if gain["low"] is None or gain["low"] <= 0 <= present(gain["high"]):
        return CLOSE
    return "yes" if gain["low"] > 0 else "no"
