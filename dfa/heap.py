"""The C library's heap. Only the GNU one is asked anything, as on most Linux systems."""

import ctypes
import gc
import sys
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
"""The numbers of `mallopt`'s parameters, from malloc.h."""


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
