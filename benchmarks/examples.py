"""Seconds for the slower kinds of work."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import dfa
from benchmarks.timing import ROOT, show_ratio, timed


def capital() -> None:
    model = dfa.load(ROOT / "configs" / "multiline.yaml")
    dfa.simulate(model, 1000)
    works = (partial(work, model, 100_000, workers=2) for work in (dfa.assess_capital, dfa.simulate))
    show_ratio("multiline's capital over its projection, on two threads", *timed(*works, repeats=1))


def tables() -> None:
    rng, rows = np.random.default_rng(1), 1_000_000
    table = {"year": rng.integers(1, 100_001, rows), "event": range(rows), "loss": rng.lognormal(12, 2, rows).round()}
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(table).to_csv(path := Path(folder) / "events.csv", index=False)
        peril = {"table": {"file": str(path), "years": 100_000}}
        load = partial(dfa.load, {"format": 1, "lines": {"all": {}}, "catastrophes": {"storm": peril}})
        print(f"a year table of a million rows loads in {timed(load, repeats=1)[0]:.1f} s")
