"""What the benchmarks share."""

import statistics
import timeit
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parents[1]
DEMO, ORSA, W1 = ROOT / "configs" / "wispr-demo.yaml", ROOT / "configs" / "orsa.yaml", ROOT / "benchmarks" / "w1.yaml"


def timed(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """Seconds for each of `works`: the median of several timings, taken in turn so that all meet the same load."""
    rounds = [[timeit.timeit(work, "gc.enable()", number=1) for work in works] for _ in range(repeats)]
    return [statistics.median(timings) for timings in zip(*rounds, strict=True)]


def show_ratio(label: str, seconds: float, against: float) -> None:
    print(f"{label}: {seconds / against:.2f} ({seconds:.2f} s against {against:.2f} s)", flush=True)
