"""What every block of a run shares: plans, contracts, prices and the pilot's figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from dfa.company.pilot import Pilot, pilots_of
from dfa.lazy import once
from dfa.regulation import regimes_of
from dfa.regulation.regime import Regime
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.resolving import contracts_of, technical_premiums
from dfa.reinsurance.technical import technical_prices
from dfa.spec.company import Company
from dfa.spec.demands import demands_of
from dfa.spec.measures import REGIME_OF
from dfa.spec.model import Model
from dfa.spec.strategy import Strategy
from dfa.subsets import Memo
from dfa.world.plan import Plan, plan_of, plans_under


@dataclass(frozen=True)
class ResolvedModel:
    """A model with what every block of a run shares. The mappings are by strategy. `plan` is the file's."""

    model: Model
    plan: Plan
    plans: Mapping[str, Plan]
    contracts: Mapping[str, tuple[Contract, ...]]
    companies: Mapping[str, Company]

    foreseen: "ResolvedModel | None" = None
    """For a stress that no one saw coming: the setup whose technical prices and pilot still stand."""
    _memo: Memo = field(default_factory=Memo, init=False)

    @classmethod
    def of(
        cls, model: Model, strategies: Mapping[str, Strategy] | None = None, foreseen: "ResolvedModel | None" = None
    ) -> "ResolvedModel":
        """The model resolved with its own strategies, or others whose treaties have no term that the model's lack.

        The world draws only what the model's own treaties need, such as the year in which a policy was written.
        """
        strategies = strategies or model.all_strategies
        plan = plan_of(model, demands_of(model, strategies.values()))
        plans = plans_under(model, plan, strategies)
        programmes = {name: strategy.reinsurance for name, strategy in strategies.items()}
        if foreseen and all(
            getattr(foreseen.plan, key) == getattr(plan, key) for key in ("size", "last_accident_year")
        ):
            prices = {name: technical_premiums(programme) for name, programme in foreseen.contracts.items()}
        else:
            prices, foreseen = technical_prices(model, plan, programmes, plans), None
        contracts = {
            name: contracts_of(model, plans[name], treaties, prices[name]) for name, treaties in programmes.items()
        }
        companies = {name: strategy.run_by(model.company) for name, strategy in strategies.items()}
        return cls(model, plan, plans, contracts, companies, foreseen)

    @property
    def treaty_labels(self) -> list[str]:
        return [f"{name}/{contract.treaty.name}" for name, held in self.contracts.items() for contract in held]

    @property
    def rule_labels(self) -> list[str]:
        return [f"{name}/{rule.name}" for name, company in self.companies.items() for rule in company.management]

    @property
    def needs_lines(self) -> bool:
        """Whether the ledger itself needs results by line."""
        rules = (rule for company in self.companies.values() for rule in company.management)
        return bool(self.model.group) or any(rule.measure in REGIME_OF for rule in rules)

    @once
    def regimes(self) -> dict[str, tuple[Regime, ...]]:
        distinct = {id(plan): plan for plan in self.plans.values()}
        by_plan = {key: regimes_of(self.model, self.plan, plan) for key, plan in distinct.items()}
        return {name: by_plan[id(plan)] for name, plan in self.plans.items()}

    @property
    def pilots(self) -> dict[str, Pilot]:
        return self._pilots_on(1)

    def _pilots_on(self, workers: int) -> dict[str, Pilot]:
        return self._memo.get("pilots", partial(self._run_pilot, workers))

    def _run_pilot(self, workers: int) -> dict[str, Pilot]:
        if (before := self.foreseen) is None:
            return pilots_of(self.model, self.plan, self.plans, self.contracts, self._charges_catastrophes, workers)
        # The earlier pilot is run again where it lacks figures that the stress needs.
        if self.plan.volume_varies and not before.plan.volume_varies:
            plans = {name: replace(plan, volume_varies=True) for name, plan in before.plans.items()}
            before = replace(before, plan=replace(before.plan, volume_varies=True), plans=plans)
        if self._charges_catastrophes and not before._charges_catastrophes:
            before = replace(before, model=before.model.model_copy(update={"regulation": self.model.regulation}))
        return before._pilots_on(workers)

    @property
    def _charges_catastrophes(self) -> bool:
        return any(regime.charges_catastrophes for regime in regimes_of(self.model, self.plan))

    def ready(self, by_line: bool, workers: int = 1) -> "ResolvedModel":
        """Run the pilot, if results by line will need it, before threads each start one of their own."""
        if by_line or self.needs_lines:
            _ = self._pilots_on(workers), self.regimes
        return self
