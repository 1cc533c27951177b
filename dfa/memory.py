"""This machine's memory: how much is free, and how the heap keeps it. Only the GNU C library's heap is tuned."""

import ctypes
import gc
import sys
from functools import cache
from pathlib import Path

import psutil

from dfa.errors import InputError

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
"""The numbers of `mallopt`'s parameters, from malloc.h."""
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


def short_of_memory(needed: float, free: float, remedy: str) -> InputError:
    return InputError(f"this run needs about {size(needed)} of memory, and {size(free)} is free. {remedy}")


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


@cache
def keep_freed_memory() -> None:
    """Have freed arrays used again. Left alone, the library returns each to the system, and faults in the next anew."""
    _call("mallopt", _ARENA_MAX, 1)
    _call("mallopt", _MMAP_THRESHOLD, 32 * 2**20)
    _call("mallopt", _TRIM_THRESHOLD, 256 * 2**20)


def give_back_memory() -> None:
    """Return freed memory to the system, between a run's stages."""
    gc.collect(1)
    _call("malloc_trim", 0)
