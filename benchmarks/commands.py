"""The command in a process of its own: peak memory, and compiling."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.timing import DEMO, ROOT


class Used(NamedTuple):
    seconds: float
    gigabytes: float
    """The peak of resident memory."""
    said: str
    """On standard error."""


def measured(arguments: list[str], tree: Path = ROOT, **environment: str) -> Used:
    """Run `dfa` from the source in `tree`, in a process of its own."""
    with tempfile.TemporaryFile("w+") as said:
        command, start, peak = [sys.executable, "-m", "dfa", *arguments], time.perf_counter(), 0
        process = psutil.Popen(command, cwd=tree, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=said)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        said.seek(0)
        if process.returncode:
            raise RuntimeError(said.read())
        return Used(time.perf_counter() - start, peak / 1e9, said.read())


def _run(simulations: int, *options: str, **environment: str) -> Used:
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["run", str(DEMO), "--out", folder, "--simulations", str(simulations), *options]
        return measured(arguments, ROOT, **environment)


def memory() -> None:
    for simulations in (500_000, 5_000_000):
        seconds, peak, _ = _run(simulations, "--keep", "summary", "--workers", "2")
        print(f"dfa run, {simulations:,} of the demo on two threads: {peak:.2f} GB, {seconds:.0f} s", flush=True)


def compiling() -> None:
    with tempfile.TemporaryDirectory() as cache:
        for label in ("first", "second"):
            seconds, _, said = _run(2000, "--no-report", NUMBA_CACHE_DIR=cache)
            print(f"the {label} run: {seconds:.1f} s, {'compiling' if 'Compiling' in said else 'not compiling'}")
