"""A `chainladder.Triangle` as a long table."""

from typing import Any

import numpy as np
import pandas as pd

from dfa.errors import InputError
from dfa.fit.triangles.options import TriangleSettings

ZEROS_WARNING = (
    "chainladder stores zero and missing cells alike. Empty cells are read as zero if they are increments or come "
    "before an origin's first claim, and otherwise as missing. Fit the file itself to keep them apart."
)
_MONTHS = {"Y": 12, "S": 6, "Q": 3, "M": 1}


def from_chainladder(triangle: Any, choices: TriangleSettings) -> tuple[pd.DataFrame, TriangleSettings, list[str]]:
    """A `chainladder.Triangle` as a table, with the settings given the triangle's own basis, and any warning."""
    if triangle.is_pattern or triangle.is_ultimate:
        raise InputError("this Triangle holds factors or projections. Give the one of observed claims.")
    if choices.basis is None and triangle.is_cumulative is not None:
        choices = choices.model_copy(update={"basis": "cumulative" if triangle.is_cumulative else "incremental"})
    triangle = triangle.val_to_dev().set_backend("numpy")
    values = np.array(triangle.values, dtype=float)  # [index, column, origin, age]
    starts = pd.DatetimeIndex(triangle.odims).to_numpy().astype("datetime64[M]")
    ends = starts[:, None] + (np.asarray(triangle.ddims, dtype=int) - 1)
    past = ends <= np.datetime64(triangle.valuation_date, "M")
    empty = np.isnan(values)
    # Valuations from before the records began are missing, not nil.
    recorded = past & (ends >= ends[~empty.all(axis=(0, 1))].min(initial=ends.max()))
    zero = empty & recorded & (np.logical_and.accumulate(empty, axis=3) | (choices.basis == "incremental"))
    values[zero] = 0

    origins, ages = np.nonzero(past)
    frame = triangle.index.loc[triangle.index.index.repeat(len(origins))].reset_index(drop=True)
    frame = frame.drop(columns="Total", errors="ignore")
    # By its last day, since a year that starts in December would be taken for one that ends there.
    last_days = (starts + _MONTHS[triangle.origin_grain]).astype("datetime64[D]") - 1
    frame["origin"] = np.tile(last_days[origins].astype(str), len(values))
    frame["development months"] = np.tile(np.asarray(triangle.ddims)[ages], len(values))
    for position, column in enumerate(triangle.columns):
        frame[str(column)] = values[:, position, origins, ages].ravel()
    return frame, choices, [ZEROS_WARNING] if (empty & past).any() else []
