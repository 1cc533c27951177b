"""Whether a run will fit in memory and on the disk, judged before it starts."""

import ctypes
import gc
import math
import shutil
import sys
import tracemalloc
from collections.abc import Iterable
from pathlib import Path

import psutil

from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.errors import InputError
from dfa.world.expected import expected_claim_count
from dfa.world.streams import BLOCK, Streams

_TRIAL = 400
_LIMITS = (
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat", "total_rss"),
)
"""A container's limit, and where its use other than for cached files is found."""


def size(count: float) -> str:
    """
    >>> size(2.5e9), size(3e7)
    ('2.5 GB', '30 MB')
    """
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:,.0f} MB"


def free_memory() -> float:
    free = [float(psutil.virtual_memory().available)]
    for limit, statistics, key in _LIMITS:
        try:
            used = dict(line.split() for line in Path(statistics).read_text().splitlines())[key]
            free.append(float(Path(limit).read_text()) - float(used))
        except (OSError, ValueError, KeyError):
            continue
    return min(free)


def give_back_memory() -> None:
    """Frees memory between a run's stages."""
    gc.collect()
    trim_heap()


def trim_heap() -> None:
    """Returns freed memory to the system. The GNU C library keeps what threads have freed, unless asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _rough_memory(resolved: ResolvedModel, by_line: bool) -> float:
    """Bytes for each simulation of a block, from its main arrays. On the examples it is at least half the truth."""
    years, lines = resolved.plan.size
    contracts = sum(map(len, resolved.contracts.values()))
    rules = sum(bool(company.management) for company in resolved.companies.values())
    by_year = 25 * lines * (1 + 3 * rules) + 40 * len(resolved.contracts) * (1 + by_line)
    by_year += contracts * (15 + 3 * lines * by_line) + 15 * resolved.plan.last_accident_year * bool(contracts)
    return 8.0 * (years * by_year + 8 * expected_claim_count(resolved.model, resolved.plan))


def _measured_memory(resolved: ResolvedModel, by_line: bool) -> float:
    """Bytes for each simulation, measured on a small block, with a margin for the sums that are taken from it."""

    def ledgers(simulations: int) -> object:
        block = BlockProjection(resolved.ready(by_line), Streams(0, 0, simulations), by_line=by_line)
        return [accounts.ledger for accounts in block.accounts.values()]

    ledgers(1)  # to compile
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        ledgers(_TRIAL)
        return 1.3 * (tracemalloc.get_traced_memory()[1] - before) / _TRIAL
    finally:
        if not was_tracing:
            tracemalloc.stop()


def require_memory(
    resolved: ResolvedModel, simulations: int, workers: int, by_line: bool, results: float = 0.0
) -> None:
    """Refuses a run whose blocks, with `results` bytes beside them, will not fit. Only a tight run is measured."""
    at_once, each, free = min(workers, math.ceil(simulations / BLOCK)), min(simulations, BLOCK), free_memory()
    if results + 4 * at_once * each * _rough_memory(resolved, by_line) <= free:
        return
    block = each * _measured_memory(resolved, by_line)
    if (needed := results + at_once * block) <= free:
        return
    remedy = "Use fewer --workers." if results + block <= free else "Run fewer strategies, or fewer individual claims."
    if results > block:
        remedy = "Use fewer simulations, or `dfa run`, which writes them to disk as it goes."
    raise InputError(f"this run needs about {size(needed)} of memory, and {size(free)} is free. {remedy}")


def require_disk(folder: Path, sizes: Iterable[float]) -> None:
    if (needed := sum(sizes)) > (free := shutil.disk_usage(folder).free):
        remedy = "Choose another --out, fewer simulations, or fewer variables with --keep."
        raise InputError(f"this run needs about {size(needed)} in {folder}, and {size(free)} is free. {remedy}")
