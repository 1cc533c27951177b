"""Running blocks of simulations on this machine's threads."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

from dfa.errors import InputError
from dfa.spec.model import Model
from dfa.threads import in_threads
from dfa.world.streams import BLOCK, Streams, blocks_of

T = TypeVar("T")

MOST_DEFAULT_WORKERS = 8
"""Each worker holds a block in memory, and past this many they mostly wait for Python's lock."""


class Meter(Protocol):
    """Is told of a run's work as it is planned and done, in simulations of one strategy."""

    def begin(self, stage: str, work: float | None = None) -> None:
        """A stage starts, with this much work if that is known."""

    def advance(self, work: float) -> None:
        """Some of the stage's work is done."""


class Unwatched(Meter):
    """A meter that shows nothing."""

    def begin(self, stage: str, work: float | None = None) -> None:
        pass

    def advance(self, work: float) -> None:
        pass


@dataclass(frozen=True)
class Run:
    """How many simulations, from which seed, on how many threads."""

    simulations: int
    seed: int
    workers: int
    progress: Callable[[int], None] | None = None
    """Told how many simulations each finished block held."""
    meter: Meter = field(default_factory=Unwatched)

    @classmethod
    def of(
        cls,
        model: Model,
        simulations: float | None = None,
        seed: int | None = None,
        workers: int | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "Run":
        return cls(
            _whole("simulations", model.simulation.count if simulations is None else simulations, least=1),
            _whole("seed", model.simulation.seed if seed is None else seed, least=0),
            _whole("workers", min(_cores(), MOST_DEFAULT_WORKERS) if workers is None else workers, least=1),
            progress,
        )

    @property
    def blocks(self) -> list[Streams]:
        return blocks_of(self.simulations, self.seed)

    def map(self, work: Callable[[Streams], T], only: Sequence[Streams] | None = None) -> list[T]:
        """What `work` makes of each block, in block order whatever the number of workers."""
        blocks = self.blocks if only is None else only

        def task(streams: Streams) -> T:
            result = work(streams)
            if self.progress:
                self.progress(streams.size)
            return result

        return in_threads(task, blocks, self.workers)


def rows_of(streams: Streams) -> slice:
    """A block's or a slice's place among the run's simulations."""
    return slice(streams.block * BLOCK + streams.skip, streams.block * BLOCK + streams.size)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _whole(name: str, value: float, least: int) -> int:
    if isinstance(value, str | bool) or not value >= least or value != int(value):
        raise InputError(f"{name} must be a whole number, {least} or more, but is {value!r}")
    return int(value)
