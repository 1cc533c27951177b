"""The claims of a company that writes more or less than its plan, in the same world.

Attritional claims and catastrophes are scaled. Large claims keep their size: each has a rank, and is the company's
if its volume in the year the policy was written is above that rank.
"""

from dataclasses import replace

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.compiled import kernel
from dfa.world.claims import AccidentYear
from dfa.world.cohorts import CAUSES

RANKS = (1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 9.0, 15.0, 45.0)
"""Claims beyond the plan are drawn in these fixed bands, so that they do not depend on how many are needed."""


def at_volume(year: AccidentYear, volume: Floats) -> AccidentYear:
    """An accident year's claims at multiples of the plan's volume. `volume` is [year written, line, simulation]."""
    claims = year.claims
    is_as_drawn = (volume[year.year - 1 : year.year + 1] == 1).all() and (
        claims.rank is None or claims.rank.max(initial=0) < 1
    )
    if not year.year or not len(claims.size) or is_as_drawn:
        return year
    line = np.array([cohort.line for cohort in year.cohorts])
    is_large = np.array([CAUSES[cohort.cause] == "large" for cohort in year.cohorts])
    assert claims.written_earlier is not None
    ranks, index_losses = (np.zeros(0) if column is None else column for column in (claims.rank, claims.index_loss))
    rows, size, earlier = _held(
        claims.offsets, claims.cohort, claims.size, claims.written_earlier, ranks, index_losses, line, is_large,
        np.ascontiguousarray(volume[year.year - 1 : year.year + 1]),
    )  # fmt: skip
    return replace(year, claims=claims.repeat(rows, size=size, written_earlier=earlier, rank=None))


@kernel
def _held(
    offsets: Ints, cohort: Ints, size: Floats, written_earlier: Floats, rank: Floats, index_loss: Floats, line: Ints,
    is_large: Flags, volume: Floats,
) -> tuple[Ints, Floats, Floats]:  # fmt: skip
    """The rows that the company has, with their sizes and their shares written earlier.

    `line` and `is_large` are by cohort, and `volume` is [last year or this, line, simulation].
    """
    rows, sizes, shares, kept = np.empty(len(size), np.int64), np.empty(len(size)), np.empty(len(size)), 0
    for simulation in range(len(offsets) - 1):
        column = simulation if volume.shape[2] > 1 else 0
        for row in range(offsets[simulation], offsets[simulation + 1]):
            before, now = volume[0, line[cohort[row]], column], volume[1, line[cohort[row]], column]
            held = now + written_earlier[row] * (before - now)
            # The market's loss stands whatever the company writes.
            if held > (rank[row] if len(rank) else 0.0) or (len(index_loss) and index_loss[row] > 0):
                rows[kept], sizes[kept] = row, size[row] if is_large[cohort[row]] else size[row] * held
                shares[kept] = min(written_earlier[row] * (before / held), 1.0) if held else 0.0
                kept += 1
    return rows[:kept], sizes[:kept], shares[:kept]
