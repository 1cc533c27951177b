"""Whole commands against the first release, on that release's own example files. Needs the repository's history."""

import statistics
import subprocess
import tarfile
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import dfa
from benchmarks.commands import Used, measured
from benchmarks.sized import SIZES
from benchmarks.timing import ROOT, show_ratio

RELEASE = "5f42a99"
LAYERS = {
    "wispr-demo": ("strategies.current.reinsurance.layer1.limit", ("9m", "8m", "7m", "6m", "5m")),
    "orsa": ("strategies.plan.reinsurance.catastrophe.retention", ("25m",)),
}


@contextmanager
def _released() -> Iterator[Path]:
    """The release's files, with its kernels compiled."""
    archive = subprocess.run(["git", "archive", RELEASE, "dfa", "configs"], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        for tree in (Path(folder), ROOT):
            _run(tree, Path(folder) / "configs" / "multiline.yaml", "--simulations", "2000")
        yield Path(folder)


def _run(tree: Path, model: Path, *options: str) -> Used:
    with tempfile.TemporaryDirectory() as out:
        return measured(["run", str(model), "--out", out, "--workers", "2", *options], tree)


def _compare(label: str, before: Used, now: Used) -> None:
    show_ratio(f"{label}, {before.gigabytes:.2f} GB then and {now.gigabytes:.2f} now", before.seconds, now.seconds)


def runs() -> None:
    with _released() as tree:
        for name in ("wispr-demo", "multiline", "orsa"):
            model = tree / "configs" / f"{name}.yaml"
            _compare(f"the release over this, {name}", _run(tree, model), _run(ROOT, model))


def what_if() -> None:
    with _released() as tree, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name, (path, values) in LAYERS.items():
            model, seconds = tree / "configs" / f"{name}.yaml", []
            options = ["--simulations", "50000", "--workers", "2", "--set", f"{path}={values[0]}"]
            before = measured(["capital", str(model), *options], tree)
            company = dfa.WhatIf(dfa.load(model), 50_000, workers=2)
            for value in values:
                start = time.perf_counter()
                company.ask({path: value})
                seconds.append(time.perf_counter() - start)
            show_ratio(f"the release's dfa capital over an answer, {name}", before.seconds, statistics.median(seconds))


def large() -> None:
    with _released() as tree:
        mid, real = (SIZES[name].write(tree / name) for name in ("mid", "real"))
        before = _run(tree, mid, "--simulations", "2000")
        _compare("the release over this, mid", before, _run(ROOT, mid, "--simulations", "2000"))
        _compare("the release on mid over this on real", before, _run(ROOT, real, "--simulations", "10000"))
