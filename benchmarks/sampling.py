"""The variance that stratified sampling saves on the demo's 1-in-200, for the same time."""

import time

import numpy as np

import dfa
from benchmarks.timing import DEMO
from dfa.world.streams import BLOCK

BLOCKS = 200
"""Each is an independent run. So many give a ratio of variances to within about a third."""


def sampling() -> None:
    cost = {}
    for method in ("plain", "stratified"):
        model = dfa.load(DEMO, {"simulation.sampling": method})
        dfa.simulate(model, 10)
        start = time.perf_counter()
        worth = dfa.simulate(model, BLOCKS * BLOCK, keep="net_worth", workers=1).net_worth
        seconds = time.perf_counter() - start
        for strategy in ("current", "gross"):
            for year in (1, 3):
                lowest = worth.sel(strategy=strategy, year=slice(1, year)).min("year").to_numpy().reshape(BLOCKS, -1)
                cost[method, strategy, year] = seconds * np.quantile(lowest, 0.005, axis=1).var()
    for method, strategy, year in cost:
        if method == "plain":
            saved = cost["plain", strategy, year] / cost["stratified", strategy, year]
            print(f"1-in-200 lowest net worth of {strategy} by year {year}: {saved:.1f} times less variance a second")
