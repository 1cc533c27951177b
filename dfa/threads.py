"""Work shared among this machine's threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
T = TypeVar("T")


def in_threads(work: Callable[[A], T], items: Iterable[A], workers: int) -> list[T]:
    """In the order of `items`. Whatever stops it, those under way are finished first, and no other is begun."""
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)
