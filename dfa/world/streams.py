"""Named random streams."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from dfa.arrays import Floats

BLOCK = 12_500
"""Simulations in a block. Changing it changes every result for a given seed."""


@dataclass(frozen=True)
class Streams:
    """The randomness of a block's first `size` simulations. For a slice of the block, the first `skip` are let go."""

    seed: int
    block: int = 0
    size: int = BLOCK
    skip: int = 0

    @property
    def count(self) -> int:
        """The number of simulations that are kept."""
        return self.size - self.skip

    def cut_at(self, starts: Sequence[int]) -> list["Streams"]:
        """The block's slices, which start at these simulations."""
        return [replace(self, skip=start, size=end) for start, end in pairwise([*starts, self.size])]

    def kept(self, values: Floats) -> Floats:
        """The slice's part of an array that was drawn for the block up to its end."""
        return values[..., self.skip :].copy() if self.skip and values.shape[-1] > 1 else values

    def rng(self, year: int, *name: object) -> Generator:
        """A component's generator for what comes to light in a calendar year. Year 0 holds the parameters."""
        key = "\x1f".join(map(str, (self.seed, self.block, year, *name)))
        entropy = np.frombuffer(hashlib.sha256(key.encode()).digest(), dtype="<u4")
        return Generator(np.random.PCG64DXSM(np.random.SeedSequence(entropy)))


def blocks_of(simulations: int, seed: int, size: int = BLOCK) -> list[Streams]:
    """The random streams of a run's blocks, each of `size` simulations but for the last."""
    starts = range(0, simulations, size)
    return [Streams(seed, block, min(size, simulations - start)) for block, start in enumerate(starts)]
