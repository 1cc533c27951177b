"""One block of simulations, from first draw to finished ledger."""

import copy
from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.company import group
from dfa.company.by_line import ByLine
from dfa.company.gross import Gross
from dfa.company.items import ITEMS
from dfa.company.underwriting import UNDERWRITING_ITEMS, InsuranceAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.engine.runner import IN_FORCE, NEXT, LedgerRunner, RewrittenBusiness
from dfa.engine.underwriting import AccountsScope, GrossBusiness, LedgerInputs, NetBusiness, WantedInputs
from dfa.lazy import once
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.subsets import SimulationSubset
from dfa.world.streams import Streams
from dfa.world.world import World, WorldExtent, draw_world

S = TypeVar("S", bound=LedgerRunner)


class BlockProjection:
    """A world, and the business written in it. `items` are those that will be asked for.

    `by_line` also traces each recovery to its line and kind of claim, which takes longer. Regulation needs it.
    `last_year` saves working out reinsurance after that year, when nothing later will be read.
    `world` saves drawing it again. It must come from the same streams, and a plan with the same demands and volumes.
    """

    def __init__(
        self,
        resolved: ResolvedModel,
        streams: Streams,
        items: Collection[str] = (*ITEMS, *group.LEDGER_ITEMS),
        by_line: bool = False,
        last_year: int | None = None,
        world: World | None = None,
    ) -> None:
        self.resolved, self.streams, self.by_line = resolved, streams, by_line
        self.scope = AccountsScope(by_line or resolved.needs_lines, last_year)
        if world and world.extent != WorldExtent.of(resolved.model, resolved.plan, streams, resolved.plans.values()):
            raise ValueError("this world was drawn for other simulations, risks, years or volumes")
        self.world: World = world or draw_world(resolved.model, resolved.plan, streams, resolved.plans.values())
        self.items = set(items) & {*ITEMS, *(group.LEDGER_ITEMS if resolved.model.group else ())} - UNDERWRITING_ITEMS
        self._gross: dict[tuple[int, AccountsScope], GrossBusiness] = {}

    def gross_business(self, strategy: str, scope: AccountsScope) -> GrossBusiness:
        """A strategy's gross business when no management rule is in force."""
        if (key := (id(self.resolved.plans[strategy]), scope)) not in self._gross:
            self._gross[key] = GrossBusiness.of(self.resolved, strategy, self.world, scope)
        return self._gross[key]

    def forget(self, but_for: Collection[str] = (), spare: int = 0) -> None:
        """Let go of what was worked out, except what some strategies need and the latest `spare` other contracts."""
        plans = {id(self.resolved.plans[strategy]) for strategy in but_for}
        self._gross = {key: business for key, business in self._gross.items() if key[0] in plans}
        wanted = [contract for strategy in but_for for contract in self.resolved.contracts[strategy]]
        for business in self._gross.values():
            needed = {business.contracts.get(contract, contract) for contract in wanted}
            for spent in [contract for contract in business.known if contract not in needed][: -spare or None]:
                del business.known[spent]

    @once
    def accounts(self) -> dict[str, "StrategyAccounts"]:
        """Accounts by strategy. They refer to a copy of the block, as a cycle would keep a finished one in memory."""
        block = copy.copy(self)
        return {name: StrategyAccounts(block, name) for name in self.resolved.contracts}


class StrategyAccounts:
    """One strategy's accounts, by default from the capital held. Each part is worked out when first asked for."""

    def __init__(self, block: BlockProjection, strategy: str, capital: float | None = None) -> None:
        resolved = self.resolved = block.resolved
        self.block, self.strategy, self.company = block, strategy, resolved.companies[strategy]
        self.capital = self.company.capital if capital is None else capital
        self.contracts, self.regimes = resolved.contracts[strategy], resolved.regimes[strategy]
        self.returns = block.world.returns_with(self.company.investments.bonds)
        self._rewrites: dict[tuple[int, WantedInputs], RewrittenBusiness] = {}

    def at(self, capital: float) -> "StrategyAccounts":
        """The strategy's accounts from another opening capital. The business as planned is shared."""
        other = StrategyAccounts(self.block, self.strategy, capital)
        vars(other)["_planned"] = self._planned
        return other

    @once
    def _planned(self) -> NetBusiness:
        """The net business with no rule in force. If rules can change it, it serves only to find which are in force."""
        scope = self.block.scope
        if self.rewrites_business:
            scope = replace(scope, last_year=scope.last_year or self.resolved.model.plan_years)
        return self._unmanaged(scope)

    def _unmanaged(self, scope: AccountsScope) -> NetBusiness:
        return NetBusiness(self.resolved, self.strategy, self.block.gross_business(self.strategy, scope), scope)

    def _matters(self, years: int) -> Flags:
        """[year, rule]: the decisions that change the business."""
        plan, rules, names = (
            self.resolved.plan,
            self.company.management,
            {contract.treaty.name for contract in self.contracts},
        )
        lasts = [
            plan.last_accident_year if names & set(r.buy_reinsurance) else plan.plan_years * r.changes_volume
            for r in rules
        ]
        year = np.arange(years)[:, None]
        return np.asarray((year > 0) & (year <= np.array(lasts, dtype=np.int64)))

    @property
    def rewrites_business(self) -> bool:
        return bool(self._matters(2).any())

    def runner(self, kind: type[S], last_year: int, measures: Collection[str] = ()) -> S:
        """A runner to run the ledger again, to `last_year`. It can give `measures`, and those that the rules use."""
        resolved, strategy, world, needs = self.resolved, self.strategy, self.block.world, self._needs(measures)
        if not self.rewrites_business:
            return self._runner(kind, self._planned, needs).part(last_year)
        scope = AccountsScope(self.block.scope.by_line, max(last_year, resolved.model.plan_years))
        within = self.block.scope.last_year or resolved.model.plan_years
        planned = self._planned if last_year <= within else self._unmanaged(scope)

        def underwrite(pick: SimulationSubset, in_force: Flags) -> LedgerInputs:
            gross_business = GrossBusiness.of(resolved, strategy, pick.of(world), scope, in_force)
            return NetBusiness(resolved, strategy, gross_business, scope).ledger_inputs(needs)

        if (key := (last_year, needs)) not in self._rewrites:
            self._rewrites[key] = RewrittenBusiness(underwrite, self._matters(last_year + 1), self.block.streams.size)
        return replace(self._runner(kind, planned, needs).part(last_year), rewrites=self._rewrites[key])

    def _needs(self, measures: Collection[str]) -> WantedInputs:
        measures = {*measures, *(rule.measure for rule in self.company.management)}
        regimes = tuple(k for k, regime in enumerate(self.regimes) if regime.yardsticks.keys() & measures)
        return WantedInputs(regimes, "net_worth_to_premium" in measures, "epd" in measures)

    def _runner(self, kind: type[S], underwriting: NetBusiness, needs: WantedInputs) -> S:
        model, regimes = self.resolved.model, tuple(self.regimes[k] for k in needs.regimes)
        return kind(
            self.company, model.group, model.plan_years, regimes, underwriting.ledger_inputs(needs), self.returns
        )

    @once
    def underwriting(self) -> NetBusiness:
        if not self.rewrites_business:
            return self._planned
        decided = self.runner(LedgerRunner, self.resolved.model.plan_years).run(self.capital, ())
        in_force = np.concatenate([decided[IN_FORCE], decided[NEXT][-1:]]) > 0
        in_force &= self._matters(len(in_force))[..., None]
        gross_business = GrossBusiness.of(self.resolved, self.strategy, self.block.world, self.block.scope, in_force)
        return NetBusiness(self.resolved, self.strategy, gross_business, self.block.scope)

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

    def position(
        self, items: Collection[str], measures: Collection[str] = (), capital: float | None = None
    ) -> dict[str, Floats]:
        """Some of the ledger's items, and what `measures` need, through the whole run-off.

        From another `capital` the business stays as it is.
        """
        runner = self._runner(LedgerRunner, self.underwriting, self._needs(measures))
        return runner.run(self.capital if capital is None else capital, items, measures)

    def without_rules(self, items: Collection[str], capital: float) -> dict[str, Floats]:
        """The ledger's items for the same business from another capital, with no rule acting in the ledger."""
        runner = self._runner(LedgerRunner, self.underwriting, WantedInputs((), False, False))
        return replace(runner, company=self.company.model_copy(update={"management": ()})).run(capital, items)

    @once
    def _internal(self) -> dict[str, Floats]:
        return group.internal_items(self.resolved.model, self.lines)

    def item(self, name: str) -> Floats:
        """One item, [year, simulation], with one column where all simulations agree. A group's are by company too."""
        if name in UNDERWRITING_ITEMS:
            return self.underwriting.item(name)
        return self._internal[name] if name in group.INTERNAL_ITEMS else self.ledger[name]
