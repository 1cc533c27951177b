"""What the analysis of capital keeps of each block, and the memory that this takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.capital import earnings, measures, regulatory
from dfa.capital.comparisons import Comparison
from dfa.capital.earnings import Earnings
from dfa.capital.line_earnings import LineEarnings
from dfa.capital.measures import Outcomes
from dfa.capital.needs import compact
from dfa.capital.required import Requirement
from dfa.capital.study import BlockStudy, Studied
from dfa.capital.tolerance import last_year_tested, statements_of
from dfa.capital.trial import CapitalTrial
from dfa.capital.units import Units
from dfa.capital.value import Value, Valued
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.engine.sizing import world_bytes
from dfa.engine.slices import Block, Projector
from dfa.spec.regulation import Regulation
from dfa.threads import in_threads
from dfa.world.reuse import DrawnParts

_FAILURES_FOR_A_SLOPE, _LEAST_FOR_A_SLOPE = 50, 2000


def simulations_for_a_slope(chance: float, simulations: int) -> int:
    """How many simulations say what a higher price costs, at a tolerance. It has little noise, so a few will do."""
    wanted = max(math.ceil(_FAILURES_FOR_A_SLOPE / chance), _LEAST_FOR_A_SLOPE)
    return wanted if 2 * wanted <= simulations else simulations


@dataclass(frozen=True)
class Detail:
    """What is kept of one of the model's own strategies, beyond its capital and value."""

    units: Units | None
    """None if the business depends on capital, and so must be written again from the capital required."""
    projections: Sequence[BlockProjection]
    """The slices in which to do that."""
    line_earnings: LineEarnings
    outcomes: dict[str, Outcomes]
    regulation: dict[str, Floats]

    @classmethod
    def joined(cls, slices: Sequence["Detail"]) -> "Detail":
        first = slices[0]
        return cls(
            first.units and Units.joined([part.units for part in slices if part.units]),
            [projection for part in slices for projection in part.projections],
            LineEarnings.joined([part.line_earnings for part in slices]),
            {key: Outcomes.joined([part.outcomes[key] for part in slices]) for key in first.outcomes},
            {key: np.sum([part.regulation[key] for part in slices], axis=0) for key in first.regulation},
        )


@dataclass(frozen=True)
class Evidence:
    """One strategy on one block. One that serves only as a dearer case has no trial and no yearly loss."""

    trial: CapitalTrial | None
    requirement: Requirement
    valued: Valued
    yearly_loss: Floats
    detail: Detail | None
    tallies: list[Floats]


def _at_capital_held(accounts: StrategyAccounts) -> tuple[dict[str, Outcomes], dict[str, Floats]]:
    """A strategy's outcomes by horizon, and the sums of its regulatory figures."""

    def compute() -> tuple[dict[str, Outcomes], dict[str, Floats]]:
        outcomes = {"one_year": Outcomes.of_one_year(accounts), "ultimate": Outcomes.to_ultimate(accounts)}
        return outcomes, regulatory.tally(accounts)

    return accounts.block.memo.get(("at the capital held", accounts.strategy), compute)


class Gatherer:
    """Studies some of a model's strategies, and those that they are compared with, block by block."""

    def __init__(self, resolved: ResolvedModel, comparisons: Sequence[Comparison], run: Run) -> None:
        self.model, self.comparisons = resolved.model, comparisons
        self.named = list(dict.fromkeys(comparison.strategy for comparison in comparisons))
        self.compared = list(dict.fromkeys([*self.named, *(comparison.bare for comparison in comparisons)]))
        self.dearer = list(dict.fromkeys(c.dearer for c in comparisons if c.dearer))
        self.resolved = resolved.only(list(dict.fromkeys(self.compared + self.dearer)))
        self.projector = Projector.of(self.resolved, run, measures.ITEMS, by_line=True)
        widest = max(statement.at_most for statement in statements_of(self.model))
        self.slopes_apart = simulations_for_a_slope(widest, run.simulations) < run.simulations
        """Whether the dearer cases are studied afterwards, on fewer simulations."""
        self.names = self.compared if self.slopes_apart else list(self.resolved.contracts)
        self._study = BlockStudy(self.model, True, self.named, self._of_a_slice, self._kept, run.meter)
        self.first_year: ResolvedModel | None = None
        """The model of one year's business, unless the plan is no more than that."""

    def gather(self, block: Block) -> dict[str, Evidence]:
        for accounts in block.whole.projected.values() if block.whole else ():
            _at_capital_held(accounts)
            accounts.forget(but_for=earnings.ITEMS)
        evidence = self._study.of(block.under(self.resolved), self.names)
        if block.whole:
            block.whole.forget()
        return evidence

    def values_on(self, run: Run, names: Sequence[str]) -> dict[str, Value]:
        """The value of some strategies on other simulations, or fewer."""
        study = BlockStudy(self.model, finish=lambda _, studied: (studied.requirement, studied.valued), meter=run.meter)
        blocks = Projector.of(self.resolved, run, (), by_line=True).map(run, lambda block: study.of(block, names))

        def value(name: str) -> Value:
            requirements, valued = zip(*(block.pop(name) for block in blocks), strict=True)
            return Value.of(valued, Requirement.joined(requirements))

        return dict(zip(names, in_threads(value, names, run.workers), strict=True))

    def _of_a_slice(
        self, trial: CapitalTrial, accounts: StrategyAccounts, earned: Earnings
    ) -> tuple[Floats, Detail | None]:
        name, projection = accounts.strategy, accounts.block
        yearly_loss = compact(-earned.accounts.insurance.result[: None if name in self.compared else 0])
        if name not in self.named:
            return yearly_loss, None
        units = None if trial.responses else Units.of(trial, accounts)
        first = None if projection.streams.block else units or Units.of(trial, earned.accounts)
        outcomes, regulation = _at_capital_held(accounts)
        outcomes = outcomes | {"one_year_to_ultimate": self._first_year(projection, name) or outcomes["ultimate"]}
        worlds = [projection.afresh()] if trial.responses else []
        return yearly_loss, Detail(units, worlds, LineEarnings.of(earned, first), outcomes, regulation)

    def _first_year(self, projection: BlockProjection, name: str) -> Outcomes | None:
        if (resolved := self.first_year) is None:
            return None

        def outcomes() -> dict[str, Outcomes]:
            parts, named = DrawnParts(projection.parts), resolved.only(self.named)
            one_year = BlockProjection(named, projection.streams, measures.ITEMS, parts=parts)
            return {key: Outcomes.to_ultimate(accounts) for key, accounts in one_year.accounts.items()}

        return projection.memo.get("one year to ultimate", outcomes)[name]

    def _kept(self, name: str, studied: Studied) -> Evidence:
        trial, (losses, details), statements = (
            studied.trial,
            zip(*studied.extras, strict=True),
            statements_of(self.model),
        )
        assert studied.valued
        tallies, detail = [], None
        if name in self.named:
            held, detail = trial.at(self.model.company.capital, statements), Detail.joined(details)
            tallies = [trial.tally(statement, held) for statement in statements]
        if trial.responses:
            trial.responses.forget()
        kept = trial if name in self.compared else None
        return Evidence(kept, studied.requirement, studied.valued, np.concatenate(losses, axis=1), detail, tallies)

    def bytes_kept(self, simulations: int) -> float:
        """The bytes that are held until all the blocks are in, with room to join one strategy's."""
        model, plan = self.model, self.resolved.plan
        (years, lines), tested = plan.size, last_year_tested(model) + 1
        on_a_ratio = any(statement.is_ratio for statement in statements_of(model))
        inputs = [6 + 16 * (on_a_ratio or self.resolved.needs_lines(name)) for name in self.compared]
        compared = sum(inputs) * tested + len(self.compared) * (1.5 * years + 8)
        named = (len(self.named) + 1.5) * (tested * (5 * lines + 8) + (years + 4) * (lines + 2) + 25) + 12 * tested
        is_managed = any(self.resolved.is_managed(name) for name in self.named)
        worlds = (world_bytes(model, plan) + 1500 * tested) if is_managed else 0.0
        slope = (
            simulations_for_a_slope(min(s.at_most for s in statements_of(model)), simulations)
            * len(self.dearer)
            * (years + 8)
        )
        return simulations * (8.0 * (compared + named) + worlds) + 8.0 * slope


def first_year_of(resolved: ResolvedModel) -> ResolvedModel | None:
    """The model of writing the first year and no more, with no management rule. None if that is the model itself."""
    model = resolved.model
    if model.plan_years == 1 and not any(company.management for company in model.companies.values()):
        return None
    passive = {name: strategy.model_copy(update={"management": ()}) for name, strategy in model.all_strategies.items()}
    changes = {"plan_years": 1, "strategies": passive, "regulation": Regulation(), "risk_tolerance": ()}
    return ResolvedModel.of(model.model_copy(update=changes), workers=resolved.draws.workers).ready(False)
