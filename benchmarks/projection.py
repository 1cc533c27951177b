"""Whole projections: against the floor, with more strategies, and at ten times the size."""

from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from numpy.random import Generator

import dfa
from benchmarks.timing import DEMO, ORSA, show_ratio, timed
from dfa.distributions import families
from dfa.spec.model import Model
from dfa.world.streams import BLOCK, Streams


def _variates(model: Model, simulations: int) -> int:
    """How many random variates a run draws, its pilot included."""
    counts, plain = [], Streams.rng

    class Counting(Generator):
        def __getattribute__(self, name: str) -> Any:
            attribute = super().__getattribute__(name)

            def counted(*arguments: Any, **options: Any) -> Any:
                counts.append(np.size(values := attribute(*arguments, **options)))
                return values

            return counted if callable(attribute) and not name.startswith("_") else attribute

    with (
        patch.object(Streams, "rng", lambda *key: Counting(plain(*key).bit_generator)),
        patch.object(families, "_draw_normal", lambda rng, *arguments: rng.normal(*arguments)),
    ):
        dfa.simulate(model, simulations, workers=1)
    return int(sum(counts))


def _floor(variates: int, values: int) -> None:
    rng = np.random.default_rng(1)
    for _ in range(variates // 50_000):
        rng.standard_normal(50_000)
    np.empty(values).fill(1.0)


def floor() -> None:
    for path, simulations, repeats in ((DEMO, 8 * BLOCK, 7), (ORSA, 2 * BLOCK, 1)):
        model = dfa.load(path)
        variates = _variates(model, simulations)
        for keep in ("summary", "all"):
            values = simulations * sum(
                variable.size for variable in dfa.simulate(model, 1, keep=keep).data_vars.values()
            )
            run = partial(dfa.simulate, model, simulations, keep=keep, workers=1)
            times = timed(run, partial(_floor, variates, values), repeats=repeats)
            show_ratio(f"{path.stem}, {simulations:,} simulations, keeping {keep}, over the floor", *times)


def _book(lines: int = 2, years: int = 3, claims: int = 5, strategies: int = 1) -> Model:
    line = {
        "premium": 10e6,
        "attritional": {"loss_ratio": {"lognormal": {"mean": 0.6, "sd": 0.1}}},
        "large": {"frequency": {"poisson": {"mean": claims}}, "severity": {"lognormal": {"mean": 2e5, "sd": 4e5}}},
        "payout": [0.5, 0.3, 0.2],
    }
    layer = {"name": "layer", "type": "risk_excess", "limit": 2e6, "rate": 0.02}
    return dfa.load(
        {
            "format": 1,
            "plan_years": years,
            "company": {"capital": 10e6},
            "economy": {"inflation": {"mean": 0.02, "sd": 0.01}},
            "lines": {f"line {k}": line for k in range(lines)},
            "strategies": {f"s{k}": {"reinsurance": [layer | {"retention": 5e5 + 1e4 * k}]} for k in range(strategies)},
        }
    )


def scaling() -> None:
    def run(simulations: int = BLOCK, **size: int) -> Any:
        return partial(dfa.simulate, _book(**size), simulations, workers=1)

    sizes = {"simulations": 10 * BLOCK, "lines": 20, "years": 30, "claims": 50, "strategies": 5}
    base, *times = timed(run(), *(run(**{name: size}) for name, size in sizes.items()), repeats=9)
    for name, seconds in zip(list(sizes)[:-1], times, strict=False):
        show_ratio(f"ten times the {name}", seconds, base)
    show_ratio("one more strategy, over a run with one", (times[-1] - base) / 4, base)
