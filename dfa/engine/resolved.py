"""What every block of a run shares: plans, contracts, prices and the pilot's figures."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from dfa.company.pilot import Pilot, pilots_of
from dfa.lazy import once
from dfa.regulation import regimes_of
from dfa.regulation.regime import Regime
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.resolving import contracts_of, technical_premiums
from dfa.reinsurance.technical import Moments, technical_prices
from dfa.spec.company import Company
from dfa.spec.demands import demands_of
from dfa.spec.measures import REGIME_OF
from dfa.spec.model import Model
from dfa.spec.strategy import Strategy
from dfa.subsets import Memo
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan, plan_of, plans_under


@dataclass(frozen=True)
class ResolvedModel:
    """A model with what every block of a run shares. The mappings are by strategy. `plan` is the file's."""

    model: Model
    plan: Plan
    plans: Mapping[str, Plan]
    contracts: Mapping[str, tuple[Contract, ...]]
    companies: Mapping[str, Company]
    regimes: Mapping[str, tuple[Regime, ...]]
    draws: PilotDraws
    moments: Moments
    """The pilot's, behind the technical prices."""
    foreseen: "ResolvedModel | None" = None
    """For a stress that no one saw coming: the model whose technical prices and pilot still stand."""
    _pilots: dict[str, Pilot] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        model: Model,
        strategies: Mapping[str, Strategy] | None = None,
        foreseen: "ResolvedModel | None" = None,
        workers: int = 1,
        full_pilot: bool = False,
        like: "ResolvedModel | None" = None,
        keeps_pilot: bool = False,
    ) -> "ResolvedModel":
        """The model resolved with its own strategies, or others whose treaties have no term that the model's lack.

        The world draws only what the model's own treaties need, such as the year in which a policy was written.
        `like` is a model with the same risks, which `keeps_pilot` so that it need not be drawn again.
        """
        strategies = strategies or model.all_strategies
        plan = plan_of(model, demands_of(model, strategies.values()))
        plans = plans_under(model, plan, strategies)
        distinct = {id(each): each for each in plans.values()}
        kept = like.draws.kept if like else {} if keeps_pilot else None
        draws = PilotDraws(model, plan, tuple(distinct.values()), full_pilot, workers, kept)
        programmes, moments = (
            {name: s.reinsurance for name, s in strategies.items()},
            dict(like.moments if like else {}),
        )
        if foreseen and (foreseen.plan.size, foreseen.plan.last_accident_year) == (plan.size, plan.last_accident_year):
            prices = {name: technical_premiums(programme) for name, programme in foreseen.contracts.items()}
        else:
            prices, foreseen = technical_prices(draws, programmes, plans, moments), None
        known = {key: Memo() for key in distinct}
        contracts = {
            name: contracts_of(model, plans[name], held, prices[name], known=known[id(plans[name])])
            for name, held in programmes.items()
        }
        companies = {name: strategy.run_by(model.company) for name, strategy in strategies.items()}
        by_plan = {key: regimes_of(model, each, draws) for key, each in distinct.items()}
        regimes = {name: by_plan[id(each)] for name, each in plans.items()}
        resolved = cls(model, plan, plans, contracts, companies, regimes, draws, moments, foreseen)
        if like and not foreseen:
            same = (name for name in contracts.keys() & like._pilots if resolved._piloted(name) == like._piloted(name))
            resolved._pilots.update({name: like._pilots[name] for name in same})
        return resolved

    def _piloted(self, strategy: str) -> object:
        """What a strategy's pilot depends on, besides the risks."""
        plan = self.plans[strategy]
        return self.contracts.get(strategy), plan.volume.tobytes(), plan.volume_varies, self._charges_catastrophes

    def only(self, strategies: Collection[str]) -> "ResolvedModel":
        """The model with some of its strategies, for the same world and the same pilot."""
        return replace(self, contracts={name: self.contracts[name] for name in strategies})

    @property
    def treaty_labels(self) -> list[str]:
        return [f"{name}/{contract.treaty.name}" for name, held in self.contracts.items() for contract in held]

    @property
    def rule_labels(self) -> list[str]:
        return [f"{name}/{rule.name}" for name in self.contracts for rule in self.companies[name].management]

    def needs_lines(self, strategy: str) -> bool:
        """Whether a strategy's ledger itself needs results by line."""
        return bool(self.model.group) or any(rule.measure in REGIME_OF for rule in self.companies[strategy].management)

    def years_managed(self, strategy: str) -> list[int]:
        """By rule: the last year in which it can change the business, by its volume or a standby treaty, or 0."""
        plan, names = self.plan, {contract.treaty.name for contract in self.contracts[strategy]}
        return [
            plan.last_accident_year if names & set(rule.buy_reinsurance) else plan.plan_years * rule.changes_volume
            for rule in self.companies[strategy].management
        ]

    def is_managed(self, strategy: str) -> bool:
        return any(self.years_managed(strategy))

    def pilot(self, strategy: str) -> Pilot:
        self._run_pilot([strategy])
        return self._pilots[strategy]

    def _run_pilot(self, strategies: Collection[str]) -> None:
        if not (missing := [name for name in strategies if name not in self._pilots]):
            return
        source = self._as_foreseen
        if source is not self:
            source._run_pilot(missing)
            self._pilots.update({name: source._pilots[name] for name in missing})
            return
        programmes = {name: self.contracts[name] for name in missing}
        self._pilots.update(pilots_of(self.draws, self.plans, programmes, self._charges_catastrophes))

    @once
    def _as_foreseen(self) -> "ResolvedModel":
        """The model whose pilot stands. That is run again where it lacks figures that a stress needs."""
        if (before := self.foreseen) is None:
            return self
        if self.plan.volume_varies and not before.plan.volume_varies:
            plans = {name: replace(plan, volume_varies=True) for name, plan in before.plans.items()}
            draws = replace(before.draws, plan=replace(before.plan, volume_varies=True), kept=None)
            before = replace(before, plan=draws.plan, plans=plans, draws=draws, _pilots={})
        if self._charges_catastrophes and not before._charges_catastrophes:
            before = replace(before, regimes=self.regimes, _pilots={})
        return before

    @property
    def _charges_catastrophes(self) -> bool:
        return any(regime.charges_catastrophes for regimes in self.regimes.values() for regime in regimes)

    def ready(self, by_line: bool | Collection[str]) -> "ResolvedModel":
        """Run the pilot before threads each start one: for all strategies or some `by_line`, and any that need it."""
        asked = (self.contracts if by_line else ()) if isinstance(by_line, bool) else by_line
        wanted = [name for name in self.contracts if name in asked or self.needs_lines(name)]
        self._run_pilot(wanted)
        for regime in (regime for name in wanted for regime in self.regimes[name]):
            _ = regime.outlook.payments
        self.draws.forget()
        return self
