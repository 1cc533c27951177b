"""Runs every benchmark, or those that are named."""

import os
import platform
import sys

from benchmarks import commands, examples, projection, release, sampling, w1

_ALL = (w1.w1, w1.peers, projection.floor, projection.scaling, sampling.sampling, commands.compiling, commands.memory)
_SLOWEST = (release.runs, release.what_if, release.large)
BENCHMARKS = {work.__name__: work for work in (*_ALL, examples.capital, examples.tables, *_SLOWEST)}


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"There is no benchmark called {unknown[0]}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
