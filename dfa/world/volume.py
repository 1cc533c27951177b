"""The claims of a company that writes more or less than its plan, in the same world.

Attritional claims and catastrophes are scaled. Large claims keep their size: each has a rank, and is the company's
if its volume in the year the policy was written is above that rank.
"""

from dataclasses import replace

import numpy as np

from dfa.arrays import Floats, ratio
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
    line = np.array([cohort.line for cohort in year.cohorts])[claims.cohort]
    is_large = np.array([CAUSES[cohort.cause] == "large" for cohort in year.cohorts])[claims.cohort]
    column = claims.simulation if volume.shape[-1] > 1 else 0
    before, now = volume[year.year - 1][line, column], volume[year.year][line, column]
    assert claims.written_earlier is not None
    held = now + claims.written_earlier * (before - now)
    claims = replace(
        claims,
        size=np.where(is_large, claims.size, claims.size * held),
        written_earlier=np.minimum(claims.written_earlier * ratio(before, held), 1),
    )
    kept = held > (0.0 if claims.rank is None else claims.rank)
    if claims.index_loss is not None:  # the market's loss stands whatever the company writes
        kept |= claims.index_loss > 0
    return replace(year, claims=claims.take(np.flatnonzero(kept)))
