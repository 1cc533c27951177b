"""W1 against the bare draw of its claims, on two threads, and against a peer."""

import importlib
import importlib.util
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import dfa
from benchmarks.timing import W1, show_ratio, timed

YEARS, CLAIMS, PIECE = 1_000_000, 50, 50_000
EXACT = 7_683_569.51
"""The mean recovery of the three layers."""


def _bare_draw(threads: int) -> None:
    def draw(seed: int) -> None:
        rng, claims = np.random.default_rng(seed), np.empty(PIECE)
        for _ in range(YEARS * CLAIMS // PIECE // threads):
            rng.standard_normal(out=claims)
            claims *= 1.5
            claims += 12
            np.exp(claims, out=claims)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(draw, range(threads)))


def _first_call() -> list[float]:
    return timed(partial(dfa.simulate, dfa.load(W1), YEARS, workers=1), partial(_bare_draw, 1), repeats=1)


def w1() -> None:
    run = partial(dfa.simulate, dfa.load(W1), YEARS, keep="summary")
    works = partial(_bare_draw, 1), partial(_bare_draw, 2), partial(run, workers=1), partial(run, workers=2)
    draw, shared_draw, one, two = timed(*works, repeats=9)
    show_ratio("W1 over the bare draw", one, draw)
    show_ratio("W1 on one thread over two", one, two)
    show_ratio("the bare draw on one thread over two", draw, shared_draw)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as processes:
        firsts = [processes.submit(_first_call).result() for _ in range(3)]
    show_ratio("W1 over the bare draw, on a process's first call", *np.median(firsts, axis=0))


def peers() -> None:
    if not importlib.util.find_spec("pal"):
        print('PAL is not installed. In the clone, run: pip install ".[peers]"')
        return
    pal, laws, contracts, compound = (
        importlib.import_module(f"pal{part}") for part in ("", ".distributions", ".contracts", ".frequency_severity")
    )
    pal.set_default_n_sims(YEARS)

    def with_pal() -> None:
        total = 0.0
        claims = compound.FrequencySeverityModel(laws.Poisson(CLAIMS), laws.LogNormal(12, 1.5)).generate()
        for limit, excess, deductible, most in ((1e6, 1e6, 0, 10e6), (3e6, 2e6, 1e6, 9e6), (5e6, 5e6, 0, 10e6)):
            layer = contracts.XoL("", limit, excess, 0, aggregate_limit=most, aggregate_deductible=deductible)
            total += layer.apply(claims).recoveries.aggregate().mean()
        if abs(total / EXACT - 1) > 0.005:
            raise RuntimeError(f"PAL's mean recovery is {total:,.0f}, so it is not running W1.")

    with_dfa = partial(dfa.simulate, dfa.load(W1), YEARS, workers=1)
    show_ratio("PAL over dfa, on W1", *timed(with_pal, with_dfa, repeats=3))
