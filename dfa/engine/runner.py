"""A strategy's accounts from any opening capital, with management responding as they unfold.

Most rules act inside the ledger. Those that change the business written change the underwriting that the ledger is
given, so the two are run in turn until they agree. No year depends on a later one, so each round settles at least one
more year, and the answer is the one that stepping through the years would give.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.company.group import GroupLedger
from dfa.company.ledger import Entries, Ledger
from dfa.company.management import Gauge, Management
from dfa.company.underwriting import InsuranceAccounts
from dfa.engine.underwriting import LedgerInputs
from dfa.regulation.regime import LEDGER_ITEMS, Arrays, Regime
from dfa.spec.company import Company
from dfa.spec.economy import ASSETS, AssetClass
from dfa.spec.group import Group
from dfa.spec.measures import MEASURES
from dfa.subsets import SimulationSubset, leaves, mapped
from dfa.world.economy.assets import Returns

IN_FORCE = "in_force"
"""[year, rule, simulation]: one where the rule is in force."""
NEXT = "in_force_next"
"""[year, rule, simulation]: one where the rule will be in force in the year after each year end."""
_NOTHING_HELD: Entries = {name: np.zeros(1) for name in ASSETS}


def cut(values: Floats, last_year: int | None = None, rows: Ints | None = None) -> Floats:
    """The first years of some simulations. The copy lets the rest of a block be freed."""
    values = values[: None if last_year is None else last_year + 1]
    return values.copy() if rows is None or values.shape[-1] == 1 else np.take(values, rows, axis=-1)


class RewrittenBusiness:
    """The underwriting of simulations under the decisions met so far, each worked out once."""

    def __init__(
        self, underwrite: Callable[[SimulationSubset, Flags], LedgerInputs], matters: Flags, simulations: int
    ) -> None:
        """Start with no underwriting worked out. `matters` is [year, rule]: the decisions that it depends on."""
        self._underwrite, self.matters, self._simulations = underwrite, matters, simulations
        self.forget()

    def forget(self) -> None:
        self._paths: dict[bytes, int] = {}
        self._keys, self._places = np.zeros((2, 0), dtype=np.int64)
        self._table: Floats = np.zeros((0, 0))

    def _keys_of(self, rows: Ints, in_force: Flags) -> Ints:
        packed = np.ascontiguousarray(np.packbits(in_force[self.matters], axis=0).T)
        paths, which = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_inverse=True)
        numbers = np.array([self._paths.setdefault(path.tobytes(), len(self._paths)) for path in paths])
        return np.asarray(numbers[which] * self._simulations + rows)

    def of(self, rows: Ints, in_force: Flags, like: LedgerInputs) -> LedgerInputs:
        """The ledger's inputs for the simulations in `rows`, under the rules `in_force`. `like` gives the shapes."""
        keys = self._keys_of(rows, in_force)
        new, first = np.unique(keys, return_index=True)
        unseen = ~np.isin(new, self._keys)
        if unseen.any():
            self._add(
                new[unseen], self._underwrite(SimulationSubset(rows[first[unseen]]), in_force[..., first[unseen]])
            )
        columns = iter(np.ascontiguousarray(self._table[self._places[np.searchsorted(self._keys, keys)]].T))
        years = len(self.matters)
        return mapped(lambda values: np.array([next(columns) for _ in range(years)])[: len(values)], like)

    def _add(self, keys: Ints, inputs: LedgerInputs) -> None:
        years, used = len(self.matters), len(self._keys)
        columns = np.concatenate([np.broadcast_to(values[:years], (years, len(keys))) for values in leaves(inputs)])
        if used + len(keys) > len(self._table):
            old, self._table = self._table, np.empty((2 * (used + len(keys)), len(columns)))
            self._table[:used] = old[:used].reshape(used, len(columns))
        self._table[used : used + len(keys)] = columns.T
        keys, places = np.concatenate([self._keys, keys]), np.concatenate([self._places, used + np.arange(len(keys))])
        order = np.argsort(keys, kind="stable")
        self._keys, self._places = keys[order], places[order]


@dataclass(frozen=True)
class LedgerRunner:
    company: Company
    group: Group | None
    plan_years: int
    regimes: tuple[Regime, ...]
    inputs: LedgerInputs
    """With no rule in force."""
    returns: Mapping[AssetClass, Returns]
    rewrites: RewrittenBusiness | None = None
    rows: Ints | None = None
    """Which of the block's simulations these are, if not all."""

    @property
    def insurance(self) -> InsuranceAccounts:
        return self.inputs.insurance

    @property
    def simulations(self) -> int:
        return int(self.insurance.result.shape[1])

    def part(self, last_year: int | None = None, rows: Ints | None = None) -> Self:
        inputs, returns = mapped(lambda values: cut(values, last_year, rows), (self.inputs, dict(self.returns)))
        among = self.rows if rows is None else rows if self.rows is None else self.rows[rows]
        return replace(self, inputs=inputs, returns=returns, rows=among)

    def run(self, capital: Floats | float, items: Collection[str], measures: Collection[str] = ()) -> dict[str, Floats]:
        """The ledger's items, the memoranda of `LedgerInputs` and the regimes' variables for `measures`."""
        opening = np.atleast_1d(np.asarray(capital, dtype=float))
        position = self._run(self.inputs, opening, items, measures)
        if self.rewrites is None:
            return position
        years, matters = len(position[IN_FORCE]), self.rewrites.matters
        assumed, live, latest = (
            np.zeros((*matters.shape, self.simulations), bool),
            np.arange(self.simulations),
            position,
        )
        position = {k: np.broadcast_to(v, (*v.shape[:-1], self.simulations)).copy() for k, v in position.items()}
        for _ in range(years + 1):
            decided = (latest[IN_FORCE] > 0) & matters[:years, :, None]
            changed = (decided != assumed[:years, :, live]).any(axis=(0, 1))
            if not changed.any():
                return position
            live = live[changed]
            assumed[:years, :, live] = decided[..., changed]
            part = self.part(rows=live)
            assert part.rows is not None
            inputs = self.rewrites.of(part.rows, assumed[..., live], part.inputs)
            latest = part._run(inputs, SimulationSubset(live)(opening), items, measures)
            for name, values in latest.items():
                position[name][..., live] = values
        raise RuntimeError("the ledger and management's decisions do not settle, so a year depends on a later one")

    def _ledger(self, inputs: LedgerInputs, capital: Floats) -> Ledger | GroupLedger:
        insurance = inputs.insurance
        if self.group is None:
            return Ledger(self.company, self.plan_years, insurance, self.returns, capital)
        shares = inputs.shares
        return GroupLedger(self.company, self.group, self.plan_years, insurance, shares, self.returns, capital)

    def _run(
        self, inputs: LedgerInputs, capital: Floats, items: Collection[str], measures: Collection[str]
    ) -> dict[str, Floats]:
        ledger, rules, years = self._ledger(inputs, capital), self.company.management, len(self.insurance.result)
        management, entries = Management(rules, self.plan_years, self.simulations), ledger.opening()
        wanted = [k for k, regime in enumerate(self.regimes) if regime.yardsticks.keys() & set(measures)]
        names = {*items, *(LEDGER_ITEMS if wanted else ())}
        position: dict[str, Floats] = {}
        in_force = np.zeros((years + 1, len(rules), self.simulations))
        for year in range(years):
            for name in entries.keys() & names:
                if name not in position:
                    position[name] = np.zeros((years, *entries[name].shape[:-1], self.simulations))
                position[name][year] = entries[name]
            actions = management.decide(year + 1, self._gauge(inputs, year, entries))
            in_force[year + 1] = management.in_force
            entries = ledger.close(year + 1, actions) if year + 1 < years else {}
        if unproduced := names - position.keys() - set(ASSETS):  # a class that is never held is nil
            raise KeyError(f"the ledger produces no {', '.join(sorted(unproduced))}")
        position |= {name: np.zeros((years, self.simulations)) for name in names - position.keys()}
        for regime in wanted:
            position |= self.regimes[regime].assess(inputs.charges[regime], position)
        position |= {
            "net_written": inputs.net_written,
            "claims_owed": inputs.claims_owed,
            "undeferred_commission": inputs.undeferred_commission,
        }
        return position | {IN_FORCE: in_force[:-1], NEXT: in_force[1:]}

    def _gauge(self, inputs: LedgerInputs, year: int, entries: Entries) -> Gauge:
        position = _NOTHING_HELD | entries | {"net_written": inputs.net_written[year]}

        @cache
        def assessed(regime: int) -> Arrays:
            charges = {name: values[year] for name, values in inputs.charges[regime].items()}
            return self.regimes[regime].assess(charges, position)

        def gauge(measure: str) -> tuple[Floats, Floats | float]:
            regime = next((k for k, regime in enumerate(self.regimes) if measure in regime.yardsticks), None)
            return MEASURES[measure].read(position if regime is None else assessed(regime))

        return gauge
