"""`dfa stress`: named stresses, a tornado of assumptions, standardised betas and the reverse stress test."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from dfa.analyses import drivers
from dfa.analyses.answers import ReverseStress, StandardisedBetas, StressResult, TornadoBar
from dfa.analyses.bench import Bench
from dfa.analyses.scores import Score, paired_run
from dfa.analyses.tornado import sensitivities
from dfa.analyses.variants import varied
from dfa.arrays import Floats
from dfa.capital.tolerance import last_year_tested
from dfa.capital.trial import CapitalTrial
from dfa.checks.stresses import require_assumptions, stress_warnings
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.errors import InputError
from dfa.results.dataset import runnable
from dfa.spec.model import Model
from dfa.spec.tolerance import Statement


def _drivers(bench: Bench, strategy: str, statement: Statement) -> tuple[StandardisedBetas, ReverseStress]:
    """The betas of net worth at the end of the plan, and the reverse stress test of one statement."""
    model, spans = bench.model, (range(1, bench.model.plan_years + 1), statement.years_at_risk)

    def work(block: BlockProjection) -> tuple[list[dict[drivers.Driver, Floats]], Floats]:
        accounts = StrategyAccounts(block, strategy)
        trial = CapitalTrial.of(accounts, last_year_tested(model), [statement])
        position = trial.at(model.company.capital, [statement])
        outcomes = np.array([position["net_worth"][model.plan_years], trial.margin(statement, position)])
        return [drivers.drivers_of(block, accounts, years) for years in spans], outcomes

    blocks = bench.each(work, last_year_tested(model))
    over_plan, up_to_test = (drivers.joined([by_span[k] for by_span, _ in blocks]) for k in (0, 1))
    net_worth, margin = np.concatenate([outcomes for _, outcomes in blocks], axis=1)
    return drivers.standardised_betas(over_plan, net_worth), drivers.reverse_test(up_to_test, margin, statement)


def stress(
    model: Model,
    simulations: int | None = None,
    seed: int | None = None,
    *,
    strategy: str | None = None,
    tornado: bool = True,
    workers: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> StressResult:
    """Stress one strategy, by default the first, as in `dfa stress --json`. Every run has the same random numbers."""
    run = paired_run(model, Run.of(runnable(model), simulations, seed, workers, progress), is_stated=bool(simulations))
    name = model.strategy_called(strategy)
    models = stresses_of(model, name)
    bench = Bench(model, run, {name: model.all_strategies[name]})
    resolved, base = bench.base, bench.scores(bench.base)[name]

    def score(changed: Model, responding: bool = True) -> Score:
        """A changed model's score. Reinsurers foresee no stress, so technical prices stand unless cover changes."""
        after, before = changed.all_strategies[name], model.all_strategies[name]
        same_cover = after.reinsurance == before.reinsurance and after.volume == before.volume
        same = same_cover and changed.plan_years == model.plan_years
        after = after if responding else after.model_copy(update={"management": ()})
        return bench.scores(bench.resolve(changed, {name: after}, unforeseen=same))[name]

    stressed = {label: score(changed) for label, changed in models.items()}
    has_rules = bool(resolved.companies[name].management)
    still = score(model, responding=False) if tornado and has_rules else base
    bars: list[TornadoBar] = [
        {
            "assumption": item.assumption,
            "step": item.step,
            "down": score(item.moved(-1), responding=False).against(still),
            "up": score(item.moved(1), responding=False).against(still),
        }
        for item in (sensitivities(model, resolved.companies[name]) if tornado else ())
    ]
    betas, reverse = _drivers(bench, name, base.requirement.binding())
    return {
        "name": model.name,
        "currency": model.currency,
        "capital": model.company.capital,
        "plan_years": model.plan_years,
        "simulations": run.simulations,
        "seed": run.seed,
        "strategy": name,
        "base": base.as_data(),
        "stresses": {label: {**result.as_data(), "change": result.against(base)} for label, result in stressed.items()},
        "warnings": [
            f'"{label}" changes no figure of "{name}". Check that it sets a key which this strategy uses.'
            for label, result in stressed.items()
            if result.matches(base)
        ]
        + stress_warnings(model, models),
        "tornado": sorted(bars, key=_length, reverse=True),
        "tornado_before_management": has_rules,
        "standardised_betas": betas,
        "reverse_stress": reverse,
    }


def stresses_of(model: Model, strategy: str) -> dict[str, Model]:
    """The model under each of its named stresses."""
    return {label: _stressed(model, label, strategy) for label in model.stresses}


def _stressed(model: Model, label: str, strategy: str) -> Model:
    require_assumptions(model, label)
    place = ("stresses", label)
    stressed = varied(model, model.stresses[label], place)
    if strategy not in stressed.all_strategies:
        raise InputError(model._source.problem(place, f'removes the strategy "{strategy}"'))
    return stressed


def _length(bar: TornadoBar) -> tuple[float, float]:
    def swing(key: Literal["required_capital", "net_worth"]) -> float:
        down, up = bar["down"][key], bar["up"][key]
        return abs(up["value"] - down["value"]) if up and down else math.inf

    return swing("required_capital"), swing("net_worth")
