"""Work shared among this machine's threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from dfa.memory import keep_freed_memory

A = TypeVar("A")
T = TypeVar("T")


def in_threads(work: Callable[[A], T], items: Iterable[A], workers: int) -> list[T]:
    """The results of `work`, in the order of `items`. If anything stops it, those under way finish; no other begins."""
    keep_freed_memory()
    if workers == 1:
        return list(map(work, items))
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)
