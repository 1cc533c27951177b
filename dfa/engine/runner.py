"""A strategy's accounts from any opening capital, a year at a time, with management responding as they unfold."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.company.group import GroupLedger
from dfa.company.ledger import Entries, Ledger, Setting
from dfa.company.management import Management
from dfa.company.portfolio import ReturnTable
from dfa.company.underwriting import InsuranceAccounts
from dfa.company.year_end import YearFlows
from dfa.engine.responses import ManagedBusiness, Responses
from dfa.engine.underwriting import LedgerInputs
from dfa.regulation.regime import Regime
from dfa.spec.company import Company
from dfa.spec.group import Group
from dfa.spec.measures import MEASURES
from dfa.subsets import mapped

IN_FORCE = "in_force"
"""[year, rule, simulation]: true where the rule is in force."""
NEXT = "in_force_next"
"""[year, rule, simulation]: true where the rule will be in force in the year after each year end."""
_OTHER_FLOWS = frozenset(YearFlows._fields) - {"profit_after_tax"}


def cut(values: Floats, last_year: int | None = None, rows: Ints | None = None) -> Floats:
    """The first years of some simulations. The copy lets the rest of a block be freed."""
    if rows is None and (last_year is None or len(values) <= last_year + 1):
        return values
    values = values[: None if last_year is None else last_year + 1]
    return values.copy() if rows is None or values.shape[-1] == 1 else np.take(values, rows, axis=-1)


@dataclass(frozen=True)
class LedgerRunner:
    """Runs a strategy's ledger on some of a block's simulations."""

    company: Company
    group: Group | None
    plan_years: int
    regimes: tuple[Regime, ...]
    inputs: LedgerInputs
    """The underwriting when no rule is in force."""
    returns: ReturnTable
    responses: Responses | None = None
    """The underwriting under rules that change the business, if there are any."""
    rows: Ints | None = None
    """Which of the block's simulations these are, if not all."""

    @property
    def insurance(self) -> InsuranceAccounts:
        return self.inputs.insurance

    @property
    def simulations(self) -> int:
        return int(self.insurance.result.shape[1])

    def part(self, last_year: int | None = None, rows: Ints | None = None) -> Self:
        """A runner for the first years of some of these simulations, which may be repeated."""
        among = self.rows if rows is None else rows if self.rows is None else self.rows[rows]
        return replace(self, inputs=mapped(lambda values: cut(values, last_year, rows), self.inputs), rows=among)

    def passive(self) -> Self:
        """A runner for the same company with no management rule."""
        return replace(self, company=self.company.model_copy(update={"management": ()}), responses=None)

    def run(self, capital: Floats | float, items: Collection[str], measures: Collection[str] = ()) -> dict[str, Floats]:
        """Some of the ledger's items and the regimes' variables, with those that `measures` read, by year."""
        years, rules = len(self.insurance.result), self.company.management
        columns = np.arange(self.simulations) if self.rows is None else self.rows
        business = ManagedBusiness(self.inputs, self.responses, columns)
        inputs, kinds = business.inputs, [MEASURES[measure] for measure in measures]
        memoranda = {name: getattr(inputs, name) for name in ("net_written", "claims_owed", "undeferred_commission")}
        names = {*items, *(name for kind in kinds for name in (kind.item, kind.per) if name)} - memoranda.keys()
        ledger = self._ledger(inputs, np.atleast_1d(np.asarray(capital, dtype=float)), columns, names)
        management, position = Management(rules, self.plan_years, self.simulations), dict[str, Floats]()
        in_force = np.zeros((years + 1, len(rules), self.simulations), dtype=bool)

        entries = ledger.opening()
        for year in range(years):
            entries = self._assessed(entries, inputs, year, names)
            for name in entries.keys() & names:
                if name not in position:
                    position[name] = np.empty((years, *entries[name].shape[:-1], self.simulations))
                    position[name][:year] = 0
                position[name][year] = entries[name]
            actions = management.decide(year + 1, entries)
            in_force[year + 1] = management.in_force
            if year + 1 < years:
                business.write(year + 1, management.in_force)
                entries = ledger.close(year + 1, actions)

        if unproduced := names - position.keys():
            raise KeyError(f"the ledger produces no {', '.join(sorted(unproduced))}")
        decisions: Mapping[str, np.ndarray] = {IN_FORCE: in_force[:-1], NEXT: in_force[1:]}
        return {**position, **memoranda, **decisions}

    def _ledger(self, inputs: LedgerInputs, capital: Floats, columns: Ints, names: set[str]) -> Ledger | GroupLedger:
        setting = Setting(self.plan_years, self.returns, columns, bool(self.group or names & _OTHER_FLOWS))
        if self.group is None:
            return Ledger(self.company, setting, inputs.insurance, capital)
        return GroupLedger(self.company, self.group, setting, inputs.insurance, inputs.shares, capital)

    def _assessed(self, entries: Entries, inputs: LedgerInputs, year: int, names: set[str]) -> Entries:
        """A year end's entries, with the variables of each regime that is asked for or that a rule watches."""
        entries = entries | {"net_written": inputs.net_written[year]}
        for regime, charges in zip(self.regimes, inputs.charges, strict=True):
            is_watched = any(rule.measure in regime.yardsticks for rule in self.company.management)
            if is_watched or not names.isdisjoint(regime.variables):
                entries.update(regime.assess({name: values[year] for name, values in charges.items()}, entries))
        return entries
