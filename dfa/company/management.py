"""Management's rules, applied at the start of each year to the solvency with which the last one ended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.spec.economy import AssetClass
from dfa.spec.management import Rule, Trigger
from dfa.spec.measures import MEASURES

YearEnd = Mapping[str, Floats]
"""The items and regulatory variables of a year end, from which any measure of solvency can be read."""


@dataclass
class Actions:
    """What a year's accounts must allow for, by simulation."""

    dividends: Floats | float = 1.0
    """The share of the usual one that is paid."""
    capital: Floats | float = 0.0
    issue_costs: Floats | float = 0.0
    dividends_received: Floats | float = 0.0
    """From subsidiaries, free of tax."""
    mixes: list[tuple[Flags, dict[AssetClass, float]]] = field(default_factory=list)
    """Where each asset mix is called for. A later one overrides an earlier."""


def holds(trigger: Trigger, year_end: YearEnd, below: Floats | None = None) -> Flags:
    have, unit = MEASURES[trigger.measure].read(year_end)
    # Rounding must not put a company that sits on its trigger below it.
    low = have < (trigger.below if below is None else below) * unit - 1e-11 * np.abs(have)
    return np.asarray(low if trigger.unless_below is None else low & (have >= trigger.unless_below * unit))


def shortfall(trigger: Trigger, year_end: YearEnd) -> Floats:
    have, unit = MEASURES[trigger.measure].read(year_end)
    return np.asarray((trigger.restore_to or 0.0) * unit - have)


def within_cap(trigger: Trigger, wanted: Floats, so_far: Floats | float) -> Floats:
    return np.maximum(
        wanted if trigger.capital_limit is None else np.minimum(wanted, trigger.capital_limit - so_far), 0
    )


class Management:
    def __init__(self, rules: Sequence[Rule], plan_years: int, simulations: int) -> None:
        self.rules, self.plan_years = rules, plan_years
        self.in_force: Flags = np.zeros((len(rules), simulations), dtype=bool)
        self._raised = np.zeros(self.in_force.shape)

    def decide(self, year: int, year_end: YearEnd) -> Actions:
        """Management's actions for the year that is starting. Call it once for each year, in order."""
        actions, before = Actions(), self.in_force
        self.in_force = np.zeros_like(before)
        for position, rule in enumerate(self.rules):
            if year < rule.from_year:
                continue
            below = None if rule.until is None else np.where(before[position], rule.until, rule.below)
            active = self.in_force[position] = holds(rule, year_end, below) | (before[position] & rule.close)
            if rule.dividends is not None:
                actions.dividends = np.where(active, np.minimum(actions.dividends, rule.dividends), actions.dividends)
            if rule.asset_mix:
                actions.mixes.append((active, rule.asset_mix))
            if rule.raises_capital and year <= self.plan_years:
                already = actions.capital - actions.issue_costs
                wanted = rule.new_capital or (shortfall(rule, year_end) - already) / (1 - rule.issue_costs)
                raised = within_cap(rule, active * wanted, self._raised[position])
                self._raised[position] += raised
                actions.capital = actions.capital + raised
                actions.issue_costs = actions.issue_costs + rule.issue_costs * raised
        return actions
