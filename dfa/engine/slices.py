"""Working through a run block by block, and through a large model's blocks in slices.

Slices hold the same simulations as the whole block would, so their size changes no result.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.sizing import working_bytes
from dfa.threads import in_threads
from dfa.world.streams import BLOCK, Streams
from dfa.world.world import draw_world

T = TypeVar("T")

WHOLE_BLOCK_BYTES = 4.2e9
"""A block that would take more than this is worked in slices."""
SLICE_BYTES = 3.6e9
"""The most that one slice takes."""
FEWEST_TO_SHARE = 2000
"""Slices smaller than this are worked one at a time, as threads on such short arrays mostly wait for Python's lock."""
STEP = 250
"""Every slice is a multiple of this, which is the store's chunk."""

Project = Callable[[Streams, int | None], BlockProjection]
"""Projects some simulations. Given a year, it may leave out the claims that come after it."""


def slice_size(resolved: ResolvedModel, simulations: int) -> int:
    """The most simulations that are projected at once, which is a whole block unless the model is large."""
    each = working_bytes(resolved)
    if each * min(simulations, BLOCK) <= WHOLE_BLOCK_BYTES:
        return BLOCK
    most = SLICE_BYTES / each
    size = most / 2 if most / 2 >= FEWEST_TO_SHARE else min(most, FEWEST_TO_SHARE - STEP)
    return STEP * max(int(min(size, BLOCK / 2) / STEP), 1)


@dataclass
class Block:
    """A block of a run, as slices to be projected. One that is a single slice is projected once, and kept."""

    streams: Streams
    slices: Sequence[Streams]
    project: Project
    workers: int = 1
    """The threads that are free for work within the block."""
    whole: BlockProjection | None = None

    @property
    def counts(self) -> list[int]:
        return [part.count for part in self.slices]

    @property
    def is_sliced(self) -> bool:
        return len(self.slices) > 1

    @property
    def within(self) -> int:
        """The threads that are free for work within one slice."""
        return 1 if self.is_sliced and max(self.counts) >= FEWEST_TO_SHARE else self.workers

    def each(self, work: Callable[[BlockProjection], T], last_year: int | None = None) -> list[T]:
        """What `work` makes of each slice, in order. With `last_year` it reads nothing later."""
        if self.is_sliced:
            return in_threads(
                lambda part: work(self.project(part, last_year).up_to(last_year)),
                self.slices,
                self.workers // self.within,
            )
        self.whole = self.whole or self.project(self.streams, None)
        return [work(self.whole.up_to(last_year))]

    def under(self, resolved: ResolvedModel) -> "Block":
        """The block for other strategies in the same world."""
        project = self.project
        return replace(
            self, project=lambda *part: project(*part).under(resolved), whole=self.whole and self.whole.under(resolved)
        )


@dataclass(frozen=True)
class Projector:
    """Makes the blocks of a run. `items` and `by_line` are as for `BlockProjection`."""

    resolved: ResolvedModel
    size: int
    items: Collection[str] = ()
    by_line: bool = False

    @classmethod
    def of(cls, resolved: ResolvedModel, run: Run, items: Collection[str] = (), by_line: bool = False) -> "Projector":
        return cls(resolved, slice_size(resolved, run.simulations), tuple(items), by_line)

    def project(self, streams: Streams, last_year: int | None = None) -> BlockProjection:
        resolved = self.resolved
        # Rules that change the business are followed through the whole plan.
        if last_year is None or any(map(resolved.is_managed, resolved.contracts)):
            return BlockProjection(resolved, streams, self.items, self.by_line)
        world = draw_world(resolved.model, resolved.plan, streams, resolved.draws.plans, last_year=last_year)
        return BlockProjection(resolved, streams, self.items, self.by_line, last_year, world)

    def block(self, streams: Streams, workers: int = 1) -> Block:
        return Block(streams, streams.cut_at(range(0, streams.size, self.size)), self.project, workers)

    def map(self, run: Run, work: Callable[[Block], T], only: Sequence[Streams] | None = None) -> list[T]:
        """What `work` makes of each block, in order. The threads take a block each, or share one of many slices."""
        blocks = run.blocks if only is None else only
        at_once = 1 if self.size < BLOCK else max(min(run.workers, len(blocks)), 1)
        within = run.workers // at_once
        return replace(run, workers=at_once).map(lambda streams: work(self.block(streams, within)), blocks)
