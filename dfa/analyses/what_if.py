"""`dfa.WhatIf`: questions about one model, answered on simulations that are kept between them."""

import threading
import warnings
from collections.abc import Mapping
from typing import Any

from dfa.analyses.answers import StrategyAnswer, WhatIfAnswer
from dfa.analyses.bench import Bench
from dfa.analyses.scores import Score, paired_run
from dfa.analyses.variants import overridden
from dfa.capital.required import require_enough
from dfa.capital.tolerance import statements_of
from dfa.checks.warnings import warnings_about
from dfa.engine.blocks import Run
from dfa.errors import InputError, Problem, identity_of
from dfa.estimates.figures import present
from dfa.results.dataset import runnable
from dfa.spec.model import Model


class WhatIf:
    """A model, ready for questions. Each answer is what a fresh run of the changed model would give.

    >>> import dfa
    >>> line = {"premium": 100, "attritional": {"loss_ratio": {"normal": {"mean": "90%", "sd": "10%"}}}}
    >>> company = dfa.WhatIf(dfa.load({"format": 1, "lines": {"motor": line}}), simulations=4000)
    >>> answer = company.ask({"lines.motor.expenses": "5%"})
    >>> round(answer["strategies"]["gross"]["change"]["required_capital"]["value"], 4)
    5.0
    """

    def __init__(
        self, model: Model, simulations: int | None = None, seed: int | None = None, *, workers: int | None = None
    ) -> None:
        """Draws the world and scores the base strategy. `simulations` defaults to what a comparison needs."""
        run = Run.of(runnable(model), simulations, seed, workers)
        self._model, self._run = model, paired_run(model, run, is_stated=simulations is not None)
        self._bench, self._as_loaded, self._lock = Bench(model, self._run), dict[str, Score](), threading.Lock()
        self._warned = set(map(identity_of, warnings_about(model)))
        self._loaded(model.strategy_called(None))

    def ask(self, changes: Mapping[str, Any] | None = None, strategy: str | None = None) -> WhatIfAnswer:
        """The base strategy's figures, or a named one's, with `changes` made by dotted path as for `--set`.

        Raises `InputError` for a change that a model file could not hold, and warns as `load` would.
        Nothing that is asked lasts.
        """
        model = runnable(overridden(self._model, changes)) if changes else self._model
        if model.simulation.model_dump(exclude={"sampling"}) != self._model.simulation.model_dump(exclude={"sampling"}):
            message = "is fixed, so that answers are paired. Make another WhatIf with these simulations or this seed."
            raise InputError(Problem(message, place="simulation", key="simulation"))
        require_enough(statements_of(model), self._run.simulations)
        name = model.strategy_called(strategy)
        # The base may have been dropped, and a strategy that the change adds was not there before.
        before = name if strategy in list(self._model.all_strategies) else self._model.strategy_called(None)
        for problem in warnings_about(model) if changes else ():
            if identity_of(problem) not in self._warned:
                warnings.warn(str(problem), stacklevel=2)
        with self._lock:
            loaded = self._loaded(before)
            score = loaded if model is self._model else self._score(model, name)
        return {
            "name": model.name,
            "currency": model.currency,
            "simulations": self._run.simulations,
            "seed": self._run.seed,
            "capital": model.company.capital,
            "strategies": {name: self._answer(score, loaded, before, model)},
        }

    def _loaded(self, name: str) -> Score:
        if name not in self._as_loaded:
            self._as_loaded[name] = self._bench.scores(self._bench.base.only([name]), valued=True, in_full=True)[name]
        return self._as_loaded[name]

    def _score(self, model: Model, name: str) -> Score:
        resolved = self._bench.resolve(model, {name: model.all_strategies[name]})
        return self._bench.scores(resolved, valued=True, in_full=True)[name]

    def _answer(self, score: Score, loaded: Score, before: str, model: Model) -> StrategyAnswer:
        figures, value, equity = score.as_data(), present(score.value), model.cost_of_capital.equity
        return {
            "risk_tolerance": figures["risk_tolerance"],
            "required_capital": figures["required_capital"],
            "economic_value": value.as_data(equity),
            "change": {
                "from_strategy": before,
                "required_capital": score.against(loaded)["required_capital"],
                "economic_value": value.change_from(present(loaded.value), equity, self._model.cost_of_capital.equity),
            },
        }
