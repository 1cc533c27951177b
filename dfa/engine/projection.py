"""A block of simulations, or a slice of one, from first draw to finished ledger."""

import copy
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.company import group
from dfa.company.by_line import ByLine
from dfa.company.gross import Gross
from dfa.company.items import ITEMS
from dfa.company.portfolio import ReturnTable
from dfa.company.underwriting import UNDERWRITING_ITEMS, InsuranceAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.engine.responses import Responses
from dfa.engine.runner import IN_FORCE, NEXT, LedgerRunner
from dfa.engine.underwriting import GrossBusiness, LedgerInputs, NetBusiness, WantedInputs
from dfa.lazy import once
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.subsets import Memo, SimulationSubset
from dfa.world.reuse import DrawnParts
from dfa.world.streams import Streams
from dfa.world.world import World, WorldExtent, draw_world

R = TypeVar("R", bound=LedgerRunner)


class BlockProjection:
    """A world, and the business written in it. `items` are those that will be asked for.

    `by_line` gives each strategy's ledger its regimes' variables too, which need results by line.
    `last_year` saves working out reinsurance after that year, when nothing later will be read.
    `world` saves drawing it again, and `parts` those of its parts that an earlier world shares.
    """

    def __init__(
        self,
        resolved: ResolvedModel,
        streams: Streams,
        items: Collection[str] = (*ITEMS, *group.LEDGER_ITEMS),
        by_line: bool = False,
        last_year: int | None = None,
        world: World | None = None,
        parts: DrawnParts | None = None,
    ) -> None:
        model, plans = resolved.model, resolved.draws.plans
        self.resolved, self.streams, self.by_line, self.last_year = resolved, streams, by_line, last_year
        if world and not (world.extent and world.extent.serves(WorldExtent.of(model, resolved.plan, streams, plans))):
            raise ValueError("this world was drawn for other simulations, risks, years or volumes")
        self.parts = parts or DrawnParts()
        self.world: World = world or draw_world(model, resolved.plan, streams, plans, self.parts)
        self.items = set(items) & {*ITEMS, *(group.LEDGER_ITEMS if model.group else ())} - UNDERWRITING_ITEMS
        self.memo = Memo()
        """For what is worked out from the world alone."""
        self.projected: dict[str, StrategyAccounts] = {}
        """The `accounts`, once they have been asked for."""
        self._gross: dict[object, GrossBusiness] = {}

    def _copy(self, **changes: object) -> "BlockProjection":
        other = copy.copy(self)
        vars(other).pop("accounts", None)
        vars(other).update(changes)
        return other

    def under(self, resolved: ResolvedModel, by_line: bool | None = None) -> "BlockProjection":
        """The projection of other strategies in the same world, which shares all that has been worked out."""
        projected = self.projected if resolved.model is self.resolved.model else {}
        return self._copy(resolved=resolved, projected=projected, by_line=self.by_line if by_line is None else by_line)

    def up_to(self, last_year: int | None) -> "BlockProjection":
        """The projection for one who reads nothing after a year."""
        return self if last_year == self.last_year else self._copy(last_year=last_year, projected={})

    def afresh(self) -> "BlockProjection":
        """The projection with its world, and nothing else that has been worked out."""
        return self._copy(projected={}, _gross={}, memo=Memo(), parts=DrawnParts())

    def mark(self) -> Callable[[], None]:
        """Gives a function that puts back what the projection now holds, and forgets all else."""
        gross, world = dict(self._gross), self.world
        memos = [self.memo, world.ladders, *([world.curve.memo] if world.curve else [])]
        steps = [each.mark() for each in memos] + [
            part.mark() for business in gross.values() for part in (business.treaties, business.memo)
        ]

        def rewind() -> None:
            self._gross.clear()
            self._gross.update(gross)
            for step in steps:
                step()

        return rewind

    def _plan_key(self, strategy: str) -> object:
        company = self.resolved.model.company
        volume = self.resolved.plans[strategy].volume.tobytes()
        return volume, company.reserve_discount_rate, company.defer_acquisition_costs

    def gross_business(self, strategy: str, last_year: int | None) -> GrossBusiness:
        """A strategy's gross business when no management rule is in force."""
        if (business := self._gross.get(key := (self._plan_key(strategy), last_year))) is None:
            business = self._gross.setdefault(key, GrossBusiness.of(self.resolved, strategy, self.world, last_year))
        return business

    def forget(self, but_for: Collection[str] = (), spare: int = 0) -> None:
        """Let go of what was worked out, except what some strategies need and the latest `spare` other contracts."""
        plans = {self._plan_key(strategy) for strategy in but_for}
        wanted = {contract for strategy in but_for for contract in self.resolved.contracts[strategy]}
        for key, business in list(self._gross.items()):
            if key[0] in plans:  # type: ignore[index]
                business.treaties.forget(wanted, spare)
            else:
                self._gross.pop(key, None)

    @once
    def accounts(self) -> dict[str, "StrategyAccounts"]:
        """Accounts by strategy. They refer to a copy of the block, as a cycle would keep a finished one in memory."""
        block = self._copy(projected={})
        self.projected = {name: StrategyAccounts(block, name) for name in self.resolved.contracts}
        return self.projected


class StrategyAccounts:
    """One strategy's accounts, by default from the capital held. Each part is worked out when first asked for."""

    def __init__(
        self, block: BlockProjection, strategy: str, capital: float | None = None, shared: Memo | None = None
    ) -> None:
        resolved = self.resolved = block.resolved
        self.block, self.strategy, self.company = block, strategy, resolved.companies[strategy]
        self.capital = self.company.capital if capital is None else capital
        self.contracts, self.regimes = resolved.contracts[strategy], resolved.regimes[strategy]
        self.returns = block.world.returns_with(self.company.investments.bonds)
        self._shared = shared or Memo()
        """What does not depend on capital."""
        self._deciding: list[LedgerRunner] = self._shared.get("deciding", list)
        """A runner that has already met some of management's decisions."""

    def at(self, capital: float) -> "StrategyAccounts":
        """The strategy's accounts from another opening capital."""
        return StrategyAccounts(self.block, self.strategy, capital, self._shared)

    def forget(self, but_for: Collection[str]) -> None:
        """Let go of the ledger but for some items, and of business that depends on this capital."""
        if "ledger" in vars(self):
            vars(self)["ledger"] = {name: values for name, values in self.ledger.items() if name in but_for}
        for name in ("underwriting", "ledger") if self.is_managed else ():
            vars(self).pop(name, None)

    def _planned(self, last_year: int | None) -> NetBusiness:
        """The net business with no rule in force."""
        return self._shared.get(
            last_year,
            lambda: NetBusiness(self.resolved, self.strategy, self.block.gross_business(self.strategy, last_year)),
        )

    def _matters(self, years: int) -> Flags:
        """[year, rule]: the decisions that change the business."""
        lasts = self.resolved.years_managed(self.strategy)
        year = np.arange(years)[:, None]
        return np.asarray((year > 0) & (year <= np.array(lasts, dtype=np.int64)))

    @property
    def is_managed(self) -> bool:
        """Whether a rule can change the business."""
        return self.resolved.is_managed(self.strategy)

    def runner(self, kind: type[R], last_year: int, measures: Collection[str] = ()) -> R:
        """A runner to run the ledger again, to `last_year`. It can give `measures`, and those that the rules use."""
        needs = self._needs(measures)
        if not self.is_managed:
            return self._runner(kind, self._planned(self.block.last_year), needs, last_year)
        resolved, strategy, world = self.resolved, self.strategy, self.block.world
        through = max(last_year, resolved.model.plan_years)

        def underwrite(rows: Ints, in_force: Flags) -> LedgerInputs:
            gross_business = GrossBusiness.of(resolved, strategy, SimulationSubset(rows).of(world), through, in_force)
            return NetBusiness(resolved, strategy, gross_business).ledger_inputs(needs)

        matters, count = self._matters(last_year + 1), self.block.streams.count
        responses = self._shared.get((last_year, needs), lambda: Responses(underwrite, matters, count))
        runner = replace(self._runner(kind, self._planned(through), needs, last_year), responses=responses)
        if last_year == through:
            self._deciding[:] = [runner]
        return runner

    def _needs(self, measures: Collection[str]) -> WantedInputs:
        measures = {*measures, *(rule.measure for rule in self.company.management)}
        regimes = tuple(k for k, regime in enumerate(self.regimes) if regime.yardsticks.keys() & measures)
        return WantedInputs(regimes, "net_worth_to_premium" in measures, "epd" in measures)

    def _runner(self, kind: type[R], business: NetBusiness, needs: WantedInputs, last_year: int | None = None) -> R:
        model, regimes = self.resolved.model, tuple(self.regimes[k] for k in needs.regimes)
        years, bonds = (last_year or self.resolved.plan.horizon) + 1, self.company.investments.bonds
        returns = self.block.memo.get((repr(bonds), years), lambda: ReturnTable.of(self.returns, years))
        runner = kind(self.company, model.group, model.plan_years, regimes, business.ledger_inputs(needs), returns)
        return runner.part(last_year)

    @once
    def underwriting(self) -> NetBusiness:
        if not self.is_managed:
            return self._planned(self.block.last_year)
        last = self.resolved.model.plan_years
        decided = (self._deciding[-1] if self._deciding else self.runner(LedgerRunner, last)).run(self.capital, ())
        in_force = np.concatenate([decided[IN_FORCE][: last + 1], decided[NEXT][last : last + 1]]) > 0
        in_force &= self._matters(len(in_force))[..., None]
        gross_business = GrossBusiness.of(
            self.resolved, self.strategy, self.block.world, self.block.last_year, in_force
        )
        return NetBusiness(self.resolved, self.strategy, gross_business)

    @property
    def gross(self) -> Gross:
        return self.underwriting.gross

    @property
    def treaties(self) -> list[TreatyAccounts]:
        return self.underwriting.treaties

    @property
    def insurance(self) -> InsuranceAccounts:
        return self.underwriting.insurance

    @property
    def lines(self) -> ByLine:
        return self.underwriting.lines

    @once
    def ledger(self) -> dict[str, Floats]:
        """The ledger's items, with the regimes' variables if results by line were asked for."""
        measures = [name for regime in self.regimes if self.block.by_line for name in regime.yardsticks]
        return self.position(self.block.items, measures)

    def has_ledger_of(self, items: Collection[str]) -> bool:
        """Whether the ledger has been run already, for these items among others."""
        return "ledger" in vars(self) and self.ledger.keys() >= set(items)

    def position(
        self, items: Collection[str], measures: Collection[str] = (), capital: float | None = None
    ) -> dict[str, Floats]:
        """Some of the ledger's items, and the variables of the regimes of `measures`, through the whole run-off.

        From another `capital` the business stays as it is.
        """
        variables = [
            name for regime in self.regimes if regime.yardsticks.keys() & measures for name in regime.variables
        ]
        runner = self._runner(LedgerRunner, self.underwriting, self._needs(measures))
        return runner.run(self.capital if capital is None else capital, [*items, *variables], measures)

    def without_rules(self, items: Collection[str], capital: float) -> dict[str, Floats]:
        """The ledger's items for the same business from another capital, with no rule acting in the ledger."""
        runner = self._runner(LedgerRunner, self.underwriting, WantedInputs((), False, False))
        return runner.passive().run(capital, items)

    @once
    def _internal(self) -> dict[str, Floats]:
        return group.internal_items(self.resolved.model, self.lines)

    def item(self, name: str) -> Floats:
        """One item, [year, simulation], with one column where all simulations agree. A group's are by company too."""
        if name in UNDERWRITING_ITEMS:
            return self.underwriting.item(name)
        return self._internal[name] if name in group.INTERNAL_ITEMS else self.ledger[name]

    def mean(self, name: str) -> Floats:
        """One of the company's items, as its mean by year."""
        return self.underwriting.mean(name) if name in UNDERWRITING_ITEMS else self.ledger[name].mean(axis=1)
