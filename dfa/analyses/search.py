"""`dfa optimise`: the frontier of value against required capital, and the best strategy within the tolerance."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from dfa.analyses.answers import SearchCandidate, SearchResult, SearchWinner, ValuedScore
from dfa.analyses.bench import Bench
from dfa.analyses.mix import Mix
from dfa.analyses.scores import Score, paired_run
from dfa.analyses.variants import varied
from dfa.capital.answers import BestChoice, ValueMeasure, ValueStep
from dfa.capital.best import best_of, measure_of
from dfa.capital.value import Value
from dfa.checks.dynamics import UNSCALED
from dfa.checks.searches import search_warnings, stale_price
from dfa.engine.blocks import Run
from dfa.errors import InputError, suggest
from dfa.results.dataset import runnable
from dfa.spec.model import GROSS, Model
from dfa.spec.strategy import Strategy
from dfa.spec.treaty import Treaty

MOST_CANDIDATES = 2000
FRESH_SEED = 1_000_003
"""Added to the seed."""
_ALIKE = 0.025

Changes = dict[str, Any]
_WHOLE = ("asset_mix", "bonds", "volume", "management", "subordinated_debt")
"""The keys of a strategy that a search replaces whole."""


def _grid(model: Model, base: str) -> dict[str, tuple[Any, ...]]:
    """The grid to search: the file's, or else each treaty bought in full, by half or not at all."""
    if model.search:
        return model.search.vary
    if not (treaties := model.all_strategies[base].reinsurance):
        message = f'there is nothing to search in the first strategy, "{base}". Add a `search` section, or reinsurance.'
        raise InputError(model._source.problem((), message))
    parts = (0.0, 0.5, 1.0) if len(treaties) <= 5 else (0.0, 1.0)
    return {f"{treaty.name}.placed": tuple(_placed(treaty, part) for part in parts) for treaty in treaties}


def _placed(treaty: Treaty, part: float) -> str | list[str]:
    """A part of the share placed, year by year where the file states it so."""
    shares = [f"{100 * part * share:g}%" for share in treaty.placed]
    return shares if len(set(shares)) > 1 else shares[0]


def _terms(model: Model, base: str, key: str, value: Any) -> tuple[int, Changes]:
    """The position of the treaty that a key of the grid names, and the terms that one of its values sets."""
    names = [treaty.name for treaty in model.all_strategies[base].reinsurance]
    known = {str(position): position for position in range(len(names))} | {name: k for k, name in enumerate(names)}
    name = max((name for name in known if f"{key}.".startswith(f"{name}.")), key=len, default=None)
    if name is None:
        name = key.split(".")[0]
        message = f'"{base}" has no treaty called "{name}". {suggest(name, [*names, *_WHOLE])}'
    elif name != key:
        return known[name], {key.removeprefix(f"{name}."): value}
    elif isinstance(value, dict):
        return known[name], value
    else:
        message = f"name the term to vary, as in {key}.placed, or give several, as in [{{retention: ..., limit: ...}}]"
    raise InputError(model._source.problem(("search", "vary", key), message))


def _candidate(model: Model, base: str, changes: Changes, section: str = "vary") -> Strategy:
    place, before = ("search", section) if model.search else (), model.all_strategies[base].reinsurance
    terms = {key: _terms(model, base, key, value) for key, value in changes.items() if key not in _WHOLE}
    keys, values = dict[str, str](), {}
    for key, (position, treaty_terms) in terms.items():
        for term, value in treaty_terms.items():
            path = f"strategies.{base}.reinsurance[{position}].{term}"
            if path in keys:
                raise InputError(model._source.problem((*place, key), f"sets {term}, as {keys[path]} does. Keep one."))
            keys[path], values[path] = key, value
    for key in changes.keys() & set(_WHOLE):
        keys[f"strategies.{base}.{key}"], values[f"strategies.{base}.{key}"] = key, changes[key]
    if base == GROSS:  # the file has no strategy, so the variant is stated whole
        keys, values = {"strategies": next(iter(changes))}, {"strategies": {"variant": changes}}
    strategy = varied(model, values, place, keys).strategies["variant" if base == GROSS else base]
    for treaty in strategy.reinsurance if strategy.volume != model.all_strategies[base].volume else ():
        if treaty.is_stop_loss_in_amounts:
            raise InputError(model._source.problem((*place, "volume"), UNSCALED.format(treaty.name)))
    for key, (position, treaty_terms) in terms.items():
        if complaint := stale_price(before[position], strategy.reinsurance[position], treaty_terms):
            raise InputError(model._source.problem((*place, key), complaint))
    return strategy


def candidates_of(model: Model) -> tuple[str, dict[str, Strategy], dict[str, Changes]]:
    """The strategy that is varied, and by label its variants and what each changes."""
    named = model.all_strategies
    base = (model.search and model.search.strategy) or next(iter(named))
    if base not in named:
        message = f'unknown strategy "{base}". {suggest(base, named)}'
        raise InputError(model._source.problem(("search", "strategy"), message))
    if base == GROSS and (len(named) > 1 or not model.search):
        raise InputError(
            model._source.problem(("search",), "there is no strategy to vary. Add one under `strategies`.")
        )
    grid, place = _grid(model, base), ("search", "vary") if model.search else ()
    if (count := math.prod(map(len, grid.values()))) > MOST_CANDIDATES:
        message = f"{count:,} strategies are too many to search; the most is {MOST_CANDIDATES:,}. Vary less at once."
        raise InputError(model._source.problem(place, message))
    combinations = enumerate(product(*grid.values()) if grid else (), 1)
    changed = {f"{base} #{number}": dict(zip(grid, values, strict=True)) for number, values in combinations}
    if model.search and model.search.within:
        _candidate(model, base, Mix(model, named[base]).changes_at_most(), "within")
    return base, {label: _candidate(model, base, changes) for label, changes in changed.items()}, changed


def _frontier(candidates: Collection[SearchCandidate], key: ValueMeasure) -> list[str]:
    """The candidates that no other beats on both value and required capital, from the least capital up."""
    points = [
        (candidate["required_capital"]["value"], -figure["value"], position, candidate["name"])
        for position, candidate in enumerate(candidates)
        if candidate["required_capital"]["value"] is not None and (figure := candidate["economic_value"][key])
    ]
    frontier, best = [], -math.inf
    for _, lost, _, name in sorted(points):
        if -lost > best:
            frontier.append(name)
            best = -lost
    return frontier


class _StrategySearch:
    """The strategies tried so far, with their figures."""

    def __init__(self, model: Model, run: Run, base: str) -> None:
        self.model, self.run, self.base, self.equity = model, run, base, model.cost_of_capital.equity
        self.strategies, self.values = dict[str, Strategy](), dict[str, Value]()
        self.bench = Bench(model, run)
        self.candidates = dict[str, SearchCandidate]()

    def scored(self, strategies: Mapping[str, Strategy], bench: Bench) -> dict[str, Score]:
        added = {name: strategy for name, strategy in strategies.items() if name not in self.model.all_strategies}
        with_them = self.model.model_copy(update={"strategies": self.model.strategies | added})
        return bench.scores(bench.resolve(with_them, strategies), valued=True)

    def figures(self, score: Score) -> ValuedScore:
        assert score.value
        return {**score.as_data(), "economic_value": score.value.as_data(self.equity)}

    def add(self, strategies: Mapping[str, Strategy], changes: Mapping[str, Changes]) -> None:
        self.strategies |= strategies
        for name, score in self.scored(strategies, self.bench).items():
            assert score.value
            self.values[name] = score.value
            self.candidates[name] = {"name": name, "changes": changes.get(name, {}), **self.figures(score)}

    def best(self, among: Iterable[str]) -> BestChoice | None:
        def step(start: str, end: str) -> ValueStep:
            return self.values[end].step_from(self.values[start], self.equity)

        return best_of({name: self.candidates[name] for name in among}, step, self.equity)

    def find_mix(self) -> None:
        """Seek the best mix from the grid's best point or, if none is within the tolerance, that with least capital."""
        grid = [name for name, candidate in self.candidates.items() if candidate["changes"]] or [self.base]
        needs = {name: self.candidates[name]["required_capital"]["value"] for name in grid}
        nearest = min(grid, key=lambda name: math.inf if (need := needs[name]) is None else need)
        start = best["name"] if (best := self.best(grid)) else nearest

        def tried(mix: Changes) -> SearchCandidate:
            changes = self.candidates[start]["changes"] | mix
            name = f"{self.base} #{len(self.candidates) - len(self.model.all_strategies) + 1}"
            self.add({name: _candidate(self.model, self.base, changes, "within")}, {name: changes})
            return self.candidates[name].copy()

        trials = Mix(self.model, self.strategies[start]).search(tried, self.candidates[start])
        # The search ends by trying mixes that hardly differ. The best of them stands for its neighbours.
        key, kept = measure_of(list(self.candidates.values())), list[str]()

        def rank(name: str) -> tuple[bool, float]:
            candidate = self.candidates[name]
            is_met = all(verdict["verdict"] == "met" for verdict in candidate["risk_tolerance"].values())
            return is_met, figure["value"] if (figure := candidate["economic_value"][key]) else -math.inf

        for name in sorted(trials, key=rank, reverse=True):
            if any(np.abs(trials[name] - trials[other]).max() < _ALIKE for other in kept):
                del self.candidates[name]
            else:
                kept.append(name)

    def rescored(self, best: BestChoice, fresh: Run) -> SearchWinner:
        """The winner scored again on fresh simulations, which take away the luck of winning many comparisons."""
        again = self.scored({name: self.strategies[name] for name in (self.base, best["name"])}, self.bench.on(fresh))
        winner, base = again[best["name"]], again[self.base]
        assert winner.value
        assert base.value
        return {
            **best,
            "changes": self.candidates[best["name"]]["changes"],
            "simulations": fresh.simulations,
            "seed": fresh.seed,
            **self.figures(winner),
            "against_base": {**winner.against(base), **winner.value.step_from(base.value, self.equity)},
        }


def optimise(
    model: Model,
    simulations: int | None = None,
    seed: int | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Search the model's `search` section and its own strategies, as in `dfa optimise --json`."""
    whole = Run.of(runnable(model), simulations, seed, workers, progress)
    run = paired_run(model, whole, is_stated=bool(simulations))
    named, (base, varied_strategies, changes) = model.all_strategies, candidates_of(model)
    search = _StrategySearch(model, run, base)
    search.add(named | varied_strategies, changes)
    if model.search and model.search.within:
        search.find_mix()
    candidates, best = list(search.candidates.values()), search.best(search.candidates)
    variants = [strategy for name, strategy in search.strategies.items() if name not in named]
    return {
        "name": model.name,
        "currency": model.currency,
        "capital": model.company.capital,
        "simulations": run.simulations,
        "seed": run.seed,
        "strategy": base,
        "candidates": candidates,
        "frontier": _frontier(candidates, measure_of(candidates)),
        "warnings": list(search_warnings(model, named[base], variants)),
        "best": search.rescored(best, replace(whole, seed=whole.seed + FRESH_SEED)) if best else None,
    }
