"""The command in a process of its own: peak memory, and compiling."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.timing import DEMO, ROOT


def _run(simulations: int, *options: str, **environment: str) -> tuple[float, float, str]:
    """Run the demo in its own process: the seconds, peak resident gigabytes, and what was said on standard error."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dfa", "run", str(DEMO), "--out", folder, "--simulations", str(simulations)]
        start, peak, log = time.perf_counter(), 0, Path(folder) / "said.txt"
        with log.open("w") as said:
            process = psutil.Popen(
                [*command, *options], cwd=ROOT, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=said
            )
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
        if process.returncode:
            raise RuntimeError(log.read_text())
        return time.perf_counter() - start, peak / 1e9, log.read_text()


def memory() -> None:
    for simulations in (500_000, 5_000_000):
        seconds, peak, _ = _run(simulations, "--keep", "summary", "--workers", "2")
        print(f"dfa run, {simulations:,} of the demo on two threads: {peak:.2f} GB, {seconds:.0f} s", flush=True)


def compiling() -> None:
    with tempfile.TemporaryDirectory() as cache:
        for label in ("first", "second"):
            seconds, _, said = _run(2000, "--no-report", NUMBA_CACHE_DIR=cache)
            print(f"the {label} run: {seconds:.1f} s, {'compiling' if 'Compiling' in said else 'not compiling'}")
