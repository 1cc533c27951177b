"""One strategy's underwriting in some simulations, given what management decided in each."""

from dataclasses import dataclass, field, replace

import numpy as np

from dfa.arrays import Flags, Floats, movement
from dfa.company.brought_forward import BroughtForward
from dfa.company.by_line import ByLine
from dfa.company.gross import Gross, gross_accounts
from dfa.company.group import MemberAccounts, shares_of, undeferred_in_group
from dfa.company.underwriting import (
    CEDED,
    GROSS_ITEMS,
    InsuranceAccounts,
    gross_insurance,
    net_insurance,
    over_lines,
    underwriting_item,
)
from dfa.engine.resolved import ResolvedModel
from dfa.lazy import once
from dfa.regulation import volumes
from dfa.regulation.regime import Arrays, Markets
from dfa.reinsurance.accounts import TreatyBooks
from dfa.reinsurance.multipliers import PlanMultipliers, business_of
from dfa.reinsurance.resolving import realised
from dfa.subsets import Memo
from dfa.world.economy.rates import discount_of
from dfa.world.losses import under
from dfa.world.plan import Plan
from dfa.world.world import World


@dataclass(frozen=True)
class GrossBusiness:
    """The gross business, which strategies that write alike share, with the contracts worked out on it so far."""

    plan: Plan
    business: PlanMultipliers
    world: World
    gross: Gross
    insurance: InsuranceAccounts
    treaties: TreatyBooks
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(
        cls, resolved: ResolvedModel, strategy: str, world: World, last_year: int | None, in_force: Flags | None = None
    ) -> "GrossBusiness":
        """With `last_year` nothing later will be read. The arrays may end soon after it, and mean nothing beyond it."""
        model, plan = resolved.model, resolved.plans[strategy]
        plan = plan.up_to(plan.last_accident_year) if last_year and last_year <= plan.plan_years else plan
        business = business_of(model, plan, world.trading, resolved.companies[strategy].management, in_force)
        losses = under(plan, world.losses, business.volume)
        discount = discount_of(model.company.reserve_discount_rate, world.curve)
        gross = gross_accounts(model, plan, losses, business, discount)
        world = replace(world, losses=losses)
        return cls(
            plan, business, world, gross, gross_insurance(gross), TreatyBooks(model, world, last_year, plan.horizon)
        )


@dataclass(frozen=True)
class LedgerInputs:
    """All that the ledger and the measures of solvency need of underwriting."""

    insurance: InsuranceAccounts
    net_written: Floats
    undeferred_commission: Floats
    claims_owed: Floats
    charges: tuple[Arrays, ...]
    shares: tuple[MemberAccounts, ...] = ()


@dataclass(frozen=True)
class WantedInputs:
    """The parts of `LedgerInputs` that cost something to have."""

    regimes: tuple[int, ...]
    net_written: bool
    claims_owed: bool


class NetBusiness:
    """One strategy's business net of its reinsurance. Each part is worked out when it is first asked for."""

    def __init__(self, resolved: ResolvedModel, strategy: str, gross_business: GrossBusiness) -> None:
        self.resolved, self.strategy, self.contracts = resolved, strategy, resolved.contracts[strategy]
        self.gross_business, self.gross = gross_business, gross_business.gross
        self.actual = realised(resolved.model, gross_business.plan, self.contracts, gross_business.business)
        self.treaties = gross_business.treaties.of(self.actual)
        self.insurance = net_insurance(gross_business.insurance, self.treaties)
        self._charges: dict[int, Arrays] = {}

    @once
    def lines(self) -> ByLine:
        pilot = self.resolved.pilot(self.strategy)
        plan, business = self.gross_business.plan, self.gross_business.business
        deferred = self.resolved.model.company.defer_acquisition_costs
        return ByLine(plan, self.gross, self.contracts, self.actual, self.treaties, pilot, business, deferred)

    def charges(self, regime: int) -> Arrays:
        """One regime's charges on underwriting."""
        if regime not in self._charges:
            world = self.gross_business.world
            markets = Markets(world.curve, world.ladder(self.resolved.companies[self.strategy].investments.bonds))
            self._charges[regime] = self.resolved.regimes[self.strategy][regime].prepare(self.lines, markets)
        return self._charges[regime]

    def item(self, name: str) -> Floats:
        if name == "undeferred_commission":
            return self._undeferred_commission
        return underwriting_item(name, self.gross, self.treaties, self.insurance)

    def mean(self, name: str) -> Floats:
        """An item's mean by year, which is quicker than the item. Strategies share the gross part."""
        if name not in GROSS_ITEMS.keys() | CEDED.keys():
            return np.asarray(self.item(name).mean(axis=1))
        gross = self.gross_business.memo.get(
            name, lambda: underwriting_item(name, self.gross, (), self.insurance).mean(axis=1)
        )
        return np.asarray(gross + sum(t.columns.mean(CEDED[name](t)) for t in self.treaties if name in CEDED))

    @once
    def _undeferred_commission(self) -> Floats:
        """What deferring commission, paid and earned, would add to net worth."""
        model = self.resolved.model
        if model.company.defer_acquisition_costs:
            return np.zeros((len(self.insurance.result), 1))
        if model.group:
            return undeferred_in_group(model, self.lines)
        ceded = sum(treaty.columns.widen(treaty.commission_on_unearned) for treaty in self.treaties)
        return (1 - model.company.tax.rate) * (over_lines(self.gross.premiums.commission_on_unearned) - ceded)

    @once
    def net_written(self) -> Floats:
        """Written premium net of reinsurance. The plan for year 1 stands in for year 0."""
        ceded = self.item("ceded_earned_premium") + movement(self.item("ceded_unearned_premium"))
        first = [terms.placed * terms.premium for contract in self.contracts if (terms := contract.terms(1))]
        planned = self.gross_business.plan.written[1].sum() - sum(first)
        return np.maximum(volumes.with_opening(self.item("gross_written_premium") - ceded, planned), 0)

    @once
    def shares(self) -> tuple[MemberAccounts, ...]:
        """Each company's share of the underwriting, in a group."""
        model = self.resolved.model
        return shares_of(model, self.lines, volumes.net_written(self.lines)) if model.group else ()

    @property
    def brought_forward(self) -> BroughtForward:
        gross_business = self.gross_business
        discount = discount_of(self.resolved.model.company.reserve_discount_rate, gross_business.world.curve)
        parts = (
            gross_business.plan,
            gross_business.world.losses,
            gross_business.business,
            gross_business.gross,
            discount,
        )
        return gross_business.memo.get("brought forward", lambda: BroughtForward.of(*parts))

    @once
    def undiscounted_funds(self) -> Floats:
        """Net insurance liabilities as they would stand with nothing discounted or deferred."""
        gross, funds = self.gross, self.insurance.liabilities - self.insurance.assets
        if (
            self.resolved.model.company.reserve_discount_rate == 0
            and not self.resolved.model.company.defer_acquisition_costs
        ):
            return funds
        added = self.gross_business.memo.get(
            "discounted or deferred",
            lambda: over_lines(gross.discount - gross.past.discount + gross.premiums.deferred_commission),
        )
        ceded = sum(treaty.columns.widen(treaty.discount + treaty.deferred_commission) for treaty in self.treaties)
        return np.asarray(funds + added - ceded)

    @property
    def claims_owed(self) -> Floats:
        """What policyholders are owed: gross claims brought forward or incurred by each year end."""
        return np.asarray(np.cumsum(over_lines(self.gross.paid), axis=0) + over_lines(self.gross.reserves))

    def ledger_inputs(self, needs: WantedInputs) -> LedgerInputs:
        nothing = np.zeros((len(self.insurance.result), 1))
        return LedgerInputs(
            self.insurance,
            self.net_written if needs.net_written else nothing,
            self._undeferred_commission,
            self.claims_owed if needs.claims_owed else nothing,
            tuple(dict(self.charges(regime)) for regime in needs.regimes),
            self.shares,
        )
