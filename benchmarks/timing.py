"""What the benchmarks share."""

import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parents[1]
DEMO, ORSA, W1 = ROOT / "configs" / "wispr-demo.yaml", ROOT / "configs" / "orsa.yaml", ROOT / "benchmarks" / "w1.yaml"


def best_of(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """Seconds for each: the least of several timings, taken in turn so that all meet the same load."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for position, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def show_ratio(label: str, seconds: float, against: float) -> None:
    print(f"{label}: {seconds / against:.2f} ({seconds:.2f} s against {against:.2f} s)", flush=True)
