"""Whether a run will fit in memory and on the disk, judged before it starts."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from dfa.engine.sizing import skipping_bytes, working_bytes
from dfa.engine.slices import FEWEST_TO_SHARE, Projector
from dfa.errors import InputError
from dfa.memory import free_memory, short_of_memory, size
from dfa.world.streams import BLOCK

_AT_REST = 2e8
"""For compiled code, the store and the report."""


def memory_needed(projector: Projector, simulations: int, workers: int) -> float:
    """The most bytes that projecting takes, apart from what is kept of it."""
    resolved, block = projector.resolved, min(simulations, BLOCK)
    each = min(block, projector.size) * working_bytes(resolved)
    if projector.size < block:
        at_once = workers if projector.size >= FEWEST_TO_SHARE else 1 + 0.1 * (workers - 1)
        return _AT_REST + at_once * (each + block * skipping_bytes(resolved.model, resolved.plan))
    # Threads that share one block each work on a strategy of their own.
    return _AT_REST + each * min(workers, simulations / block + 0.25 * (workers - 1))


def require_memory(projector: Projector, simulations: int, workers: int, results: float = 0.0) -> None:
    """Refuses a run whose blocks, with `results` bytes beside them, will not fit."""
    working, free = memory_needed(projector, simulations, workers), free_memory()
    if (needed := results + working) <= free:
        return
    alone = memory_needed(projector, simulations, 1)
    remedy = "Use fewer --workers." if results + alone <= free else "Run fewer strategies, or fewer individual claims."
    if results > alone:
        remedy = "Use fewer simulations, or `dfa run`, which writes them to disk as it goes."
    raise short_of_memory(needed, free, remedy)


def free_disk(folder: Path) -> float:
    return shutil.disk_usage(folder).free


def require_disk(folder: Path, sizes: Iterable[float]) -> None:
    if (needed := sum(sizes)) > (free := free_disk(folder)):
        remedy = "Choose another --out, fewer simulations, or fewer variables with --keep."
        raise InputError(f"this run needs about {size(needed)} in {folder}, and {size(free)} is free. {remedy}")
