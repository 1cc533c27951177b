"""`dfa capital`: how much capital, for which line, and what reinsurance releases."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from dfa.arrays import Floats
from dfa.capital import measures, regulatory, responses
from dfa.capital.allocation import Allocation
from dfa.capital.answers import (
    CapitalAllocation,
    CapitalAssessment,
    CapitalCurve,
    CoverRelease,
    LineValue,
    RequiredCapital,
    RiskMeasures,
    RuleUse,
    StrategyAssessment,
    StrategyCapital,
    StrategyStep,
)
from dfa.capital.best import choice_among
from dfa.capital.earnings import Earnings
from dfa.capital.line_earnings import LineEarnings
from dfa.capital.line_value import LineValues
from dfa.capital.measures import Outcomes
from dfa.capital.needs import Prospects, compact
from dfa.capital.release import Case, release
from dfa.capital.repricing import Price, dearer, priced_in
from dfa.capital.required import Requirement, require_enough, with_capital_held
from dfa.capital.ruin_curve import capital_grid, curve_trial
from dfa.capital.tolerance import last_year_tested, statements_of, verdict
from dfa.capital.trial import CapitalTrial
from dfa.capital.units import INVESTMENTS, Units
from dfa.capital.value import Value, Valued, value_block
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import give_back_memory, require_memory, trim_heap
from dfa.errors import InputError
from dfa.estimates.figures import present
from dfa.estimates.intervals import figure_of, mean_score, probability
from dfa.results.dataset import runnable
from dfa.spec.model import GROSS, Model
from dfa.spec.strategy import Strategy
from dfa.text import percent
from dfa.threads import in_threads
from dfa.world.streams import Streams

_MOST_REMEMBERED = 50_000
"""In a longer run, business that rules have rewritten is worked out again when needed, to save memory."""


@dataclass(frozen=True)
class _Comparison:
    """A comparison of a strategy with the same less one treaty or, if `treaty` is None, less all of them."""

    strategy: str
    treaty: str | None
    bare: str
    dearer: str | None = None
    """The strategy with that cover at a higher price."""


def _without(strategy: Strategy, name: str) -> Strategy:
    """The strategy without one treaty. A layer that another drops down onto stays in the tower, unplaced."""
    if any(treaty.drops_down == name for treaty in strategy.reinsurance):
        treaties = [t.model_copy(update={"placed": (0.0,)}) if t.name == name else t for t in strategy.reinsurance]
    else:
        treaties = [treaty for treaty in strategy.reinsurance if treaty.name != name]
    return strategy.model_copy(update={"reinsurance": tuple(treaties)})


def _comparisons(strategies: dict[str, Strategy], priced: bool) -> Iterator[_Comparison]:
    """Each strategy's comparisons with less reinsurance. Adds to `strategies` the further ones that they need."""

    def label_of(strategy: Strategy) -> str:
        label = next((known for known, other in strategies.items() if other == strategy), f"\x1f{len(strategies)}")
        strategies[label] = strategy
        return label

    for name, strategy in list(strategies.items()):
        unprotected = strategy.model_copy(update={"reinsurance": ()})
        for treaty, bare in [
            (None, unprotected),
            *((t.name, _without(strategy, t.name)) for t in strategy.reinsurance),
        ]:
            repriced = dearer(strategy, priced_in(strategy, treaty)) if priced else None
            yield _Comparison(name, treaty, label_of(bare), label_of(repriced) if repriced else None)


@dataclass
class _Block:
    """What is kept of a block, by strategy."""

    accounts: dict[str, CapitalTrial] = field(default_factory=dict)
    requirements: dict[str, Requirement] = field(default_factory=dict)
    yearly_loss: dict[str, Floats] = field(default_factory=dict)
    """Empty for a strategy that serves only as a dearer case, which has no book either."""
    units: dict[str, Units] = field(default_factory=dict)
    valued: dict[str, Valued] = field(default_factory=dict)
    line_earnings: dict[str, LineEarnings] = field(default_factory=dict)
    outcomes: dict[str, dict[str, Outcomes]] = field(default_factory=dict)
    tallies: dict[str, list[Floats]] = field(default_factory=dict)
    regulation: dict[str, dict[str, Floats]] = field(default_factory=dict)
    projection: BlockProjection | None = None
    """Only if some strategy's business depends on its capital."""


class _Assessment:
    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.run, self.statements = model, run, statements_of(model)
        strategies = model.all_strategies
        self.comparisons = list(_comparisons(strategies, model.cost_of_capital.equity is not None))
        self._repriced = {comparison.dearer: comparison.strategy for comparison in self.comparisons}
        self.resolved = ResolvedModel.of(model, strategies)
        require_memory(self.resolved, run.simulations, run.workers, True, run.simulations * self._bytes_kept())
        self.resolved.ready(by_line=True, workers=run.workers)
        self.quiet = Run(run.simulations, run.seed, run.workers)
        is_one_year = model.plan_years == 1 and not any(company.management for company in model.companies.values())
        self.first_year = {} if is_one_year else measures.one_year_to_ultimate(model, self.quiet)
        self.blocks = run.map(self._keep)
        give_back_memory()
        keys = list(self.resolved.contracts)
        self.cases = dict(zip(keys, in_threads(self._case, keys, run.workers), strict=True))
        give_back_memory()

    def _bytes_kept(self) -> float:
        """Bytes kept per simulation: each strategy's trial and yearly results, and named ones' results by line."""
        (years, lines), tested = self.resolved.plan.size, last_year_tested(self.model) + 1
        named = len(self.model.all_strategies) * (tested * (7 * lines + 20) + (years + 4) * (lines + 2))
        return 8.0 * (len(self.resolved.contracts) * (9 * tested + 2 * years) + named)

    def _keep(self, streams: Streams) -> _Block:
        model, kept, known = self.model, _Block(), dict[object, Floats]()
        block = BlockProjection(self.resolved, streams, measures.ITEMS, by_line=True)
        compared = {name for comparison in self.comparisons for name in (comparison.strategy, comparison.bare)}
        names = list(self.resolved.contracts)
        for position, name in enumerate(names):
            accounts = StrategyAccounts(block, name)
            trial = CapitalTrial.of(accounts, last_year_tested(model), self.statements)
            if name in compared:
                trial = kept.accounts[name] = trial.sharing(known)
            is_named = name in model.all_strategies
            requirement = kept.requirements[name] = Requirement.of(trial, self.statements, each=is_named)
            kept.valued[name], earned = value_block(trial, accounts, requirement)
            kept.yearly_loss[name] = compact(-earned.accounts.insurance.result[: None if name in compared else 0])
            if is_named:
                self._keep_named(kept, accounts, earned)
            elif name not in compared:
                kept.valued[name] = kept.valued[name].invested_as(kept.valued[self._repriced[name]])
            if trial.rewrites and self.run.simulations > _MOST_REMEMBERED:
                trial.rewrites.forget()
            del accounts, trial, earned  # or they would be held beside the next strategy's
            block.forget(names[position + 1 :])
            if is_named or name == names[-1]:
                trim_heap()
        block.forget()
        return kept

    def _keep_named(self, kept: _Block, accounts: StrategyAccounts, earned: Earnings) -> None:
        name, trial = accounts.strategy, kept.accounts[accounts.strategy]
        if trial.rewrites:
            kept.projection = accounts.block
        else:
            kept.units[name] = Units.of(trial, accounts)
        first = None if accounts.block.streams.block else kept.units.get(name) or Units.of(trial, earned.accounts)
        kept.line_earnings[name] = LineEarnings.of(earned, first)
        kept.outcomes[name] = {"one_year": Outcomes.of_one_year(accounts), "ultimate": Outcomes.to_ultimate(accounts)}
        kept.regulation[name] = regulatory.tally(accounts)
        held = trial.at(self.model.company.capital, self.statements)
        kept.tallies[name] = [trial.tally(statement, held) for statement in self.statements]

    def _units(self, name: str, capital: float, streams: Streams) -> Units:
        """The units of the business that is written from this capital."""
        block = self.blocks[streams.block]
        if name in block.units:
            return block.units[name]
        assert block.projection
        units = Units.of(block.accounts[name], StrategyAccounts(block.projection, name, capital))
        block.projection.forget()
        return units

    def _curve(self, name: str, capitals: Floats) -> CapitalCurve:
        """Each statement's chance by capital, from the thresholds unless rules left them unsolved at low capitals."""
        count, requirement, trial = self.run.simulations, self.cases[name].requirement, self.blocks[0].accounts[name]
        if trial.responds or requirement.shortfalls:
            trial, capitals = curve_trial(trial), capitals[:: max(len(capitals) // 20, 1)]
            positions, count = list(trial.at_each(capitals, self.statements)), trial.simulations
            curves = {
                s: [mean_score(trial.tally(s, position), count) for position in positions] for s in self.statements
            }
        else:
            curves = {s: [probability(n, count) for n in requirement.failures(s, capitals)] for s in self.statements}
        chances = {statement.name: [chance.as_data() for chance in curve] for statement, curve in curves.items()}
        return {"simulations": count, "capital": capitals.tolist(), "risk_tolerance": chances}

    def _management(self, name: str, required: RequiredCapital) -> dict[str, RuleUse]:
        """How often each rule is used at the required capital, which counts on whatever management does there."""
        company, years, count = self.resolved.companies[name], self.model.plan_years, self.run.simulations
        if not company.management or required["value"] is None:
            return {}

        def tally(streams: Streams) -> Floats:
            return responses.rule_counts(
                self.blocks[streams.block].accounts[name].at(present(required["value"])), years
            )

        use = responses.rule_use(company, np.sum(self.quiet.map(tally), axis=0), count)
        notes = [required["message"]] if "message" in required else []
        if at_once := [f'"{rule}"' for rule, usage in use.items() if usage["in_year"][0]["value"]]:
            notes.append(f"At this capital these rules are in force from the first day: {', '.join(at_once)}.")
        for rule in (rule for rule in company.management if rule.raises_capital):
            if chance := use[rule.name]["in_the_plan"]["value"]:
                notes.append(f'It counts on shareholders\' money under "{rule.name}" in {percent(chance)} of futures.')
        if notes:
            required["message"] = " ".join(notes)
        return use

    def _case(self, name: str) -> Case:
        requirement = Requirement.joined([block.requirements.pop(name) for block in self.blocks])
        losses = np.concatenate([block.yearly_loss.pop(name) for block in self.blocks], axis=1)
        value = Value.of([block.valued[name] for block in self.blocks], requirement)
        for block in () if name in self.model.all_strategies else self.blocks:
            del block.valued[name]
        accounts = [block.accounts[name] for block in self.blocks if name in block.accounts]
        return Case(accounts, requirement, value, losses)

    def _measures(self, name: str) -> dict[str, RiskMeasures]:
        by_horizon = {
            key: Outcomes.joined([b.outcomes[name][key] for b in self.blocks]) for key in ("one_year", "ultimate")
        }
        by_horizon["one_year_to_ultimate"] = self.first_year.get(name, by_horizon["ultimate"])
        return {key: outcomes.as_data() for key, outcomes in by_horizon.items()}

    def _by_line(self, name: str, required: RequiredCapital) -> tuple[CapitalAllocation, dict[str, LineValue]]:
        case, earned = self.cases[name], LineEarnings.joined([block.line_earnings.pop(name) for block in self.blocks])
        prospects = Prospects.joined([block.valued.pop(name).prospects for block in self.blocks])
        exposures = prospects.hurdles[case.requirement.binding()].exposures
        charges = earned.keys.charges(exposures) if earned.keys and exposures else None
        units = self.quiet.map(partial(self._units, name, present(required["value"])))
        allocation = Allocation(self.model, self.quiet, units, case.requirement, charges)
        if not allocation.confirmed():
            doubt = "Run at this capital, the ledger fails more simulations than allowed. Do not rely on it."
            required["message"] = f"{doubt} {required.get('message', '')}".strip()
        return allocation.as_data(), LineValues(allocation, case.value, prospects, earned).as_data()

    def as_data(self) -> CapitalAssessment:
        model, names = self.model, list(self.model.all_strategies)
        capitals = capital_grid((self.cases[name].requirement for name in names), model.company.capital, steps=100)
        strategies = {name: self._strategy(name, capitals) for name in names}
        return {
            "name": model.name,
            "currency": model.currency,
            "simulations": self.run.simulations,
            "seed": self.run.seed,
            "plan_years": model.plan_years,
            "capital": model.company.capital,
            "cost_of_capital": {"equity": model.cost_of_capital.equity, "debt": model.cost_of_capital.debt},
            "strategies": strategies,
            "best": choice_among(strategies, model.cost_of_capital.equity),
        }

    def _strategy(self, name: str, capitals: Floats) -> StrategyAssessment:
        count, requirement, held = self.run.simulations, self.cases[name].requirement, self.model.company.capital
        value, equity = self.cases[name].value, self.model.cost_of_capital.equity
        tallies = np.sum([block.tallies[name] for block in self.blocks], axis=0)
        verdicts = {s.name: verdict(s, tally, count) for s, tally in zip(self.statements, tallies, strict=True)}
        required = with_capital_held(requirement.as_data(), verdicts, held)
        sums = {
            key: np.sum([block.regulation[name][key] for block in self.blocks], axis=0)
            for key in self.blocks[0].regulation[name]
        }

        def spare(needed: float | None) -> float | None:
            return None if needed is None or held > (required["most"] or math.inf) else held - needed

        summary: StrategyCapital = {
            "risk_tolerance": verdicts,
            "has_reinsurance": bool(self.resolved.contracts[name]),
            "required_capital": required,
            "spare_capital": {
                "value": spare(required["value"]),
                "low": spare(required["high"]),
                "high": spare(required["low"]),
            },
            "against_capital": self._curve(name, capitals),
            "management_at_required_capital": self._management(name, required),
            "risk_measures": self._measures(name),
            "regulation": regulatory.figures(self.resolved.regimes[name], sums, count),
            "economic_value": value.as_data(equity),
            "step_from": {other: self._step(other, name) for other in self.model.all_strategies if other != name},
            "allocation": {},
            "value_by_line": {},
        }
        if required["value"] is not None:
            allocation, summary["value_by_line"] = self._by_line(name, required)
            summary = {**summary, **allocation}
        releases = {c.treaty: self._release(c) for c in self.comparisons if c.strategy == name}
        released = programme = releases.pop(None)
        resolved = self.resolved
        if resolved.companies[name] != resolved.companies[GROSS] or resolved.plans[name] is not resolved.plans[GROSS]:
            # Against `gross` more than reinsurance differs, so no cost there could be put down to reinsurance.
            step = summary["step_from"][GROSS]["released"]
            released = {"value": None, "low": None, "high": None}
            if step:
                released = {"value": step["value"], "low": step["low"], "high": step["high"]}
        by_treaty = {treaty: part for treaty, part in releases.items() if treaty is not None}
        return {**summary, "released": released, "released_by_programme": programme, "released_by_treaty": by_treaty}

    def _step(self, start: str, end: str) -> StrategyStep:
        before, after = self.cases[start].value, self.cases[end].value
        released = figure_of(before.need[:, 0] - after.need[:, 0])
        return {"released": released, **after.step_from(before, self.model.cost_of_capital.equity)}

    def _release(self, comparison: _Comparison) -> CoverRelease:
        names = priced_in(self.model.all_strategies[comparison.strategy], comparison.treaty)

        def price(strategy: str) -> Price:
            return Price([contract for contract in self.resolved.contracts[strategy] if contract.treaty.name in names])

        covered, bare, other = self.cases[comparison.strategy], self.cases[comparison.bare], comparison.dearer
        repriced = (self.cases[other], price(other)) if other else None
        return release(self.model, self.quiet, covered, bare, price(comparison.strategy), repriced)


def assess_capital(
    model: Model,
    simulations: int | None = None,
    seed: int | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> CapitalAssessment:
    """Tolerance, required capital, economic value, allocation and reinsurance, as in `dfa capital --json`."""
    return assessed(model, Run.of(runnable(model), simulations, seed, workers, progress))


def assessed(model: Model, run: Run) -> CapitalAssessment:
    require_enough(statements_of(model), run.simulations)
    if INVESTMENTS in model.lines:
        raise InputError(
            model._source.problem(("lines", INVESTMENTS), "is the name of a unit of capital. Rename the line.")
        )
    return _Assessment(model, run).as_data()
