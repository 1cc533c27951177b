"""Development triangles: payment patterns, reserves and their errors, and loss ratios."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from dfa.errors import InputError
from dfa.fit.fitted import options_from
from dfa.fit.triangles.cells import EXPECTED, cells_of
from dfa.fit.triangles.fit import TriangleFit
from dfa.fit.triangles.foreign import from_chainladder
from dfa.fit.triangles.history import history_of
from dfa.fit.triangles.ladder import estimate, in_annual_steps
from dfa.fit.triangles.options import TriangleOptions, TriangleSettings
from dfa.fit.triangles.tail import with_tail
from dfa.tables import ReadOptions, read_table

__all__ = ["OPTIONS", "TriangleFit", "from_options", "triangle"]

OPTIONS = TriangleOptions


def triangle(source: Any, **options: Any) -> TriangleFit:
    """Fit the chain ladder to a file, a data frame or a `chainladder.Triangle`. The options are those of `fit`.

    >>> rows = {"origin": [2021, 2022, 2023], "12": [100, 100, 120], "24": [140, 160, None], "36": [154, None, None]}
    >>> round(triangle(pd.DataFrame(rows)).reserve)
    94
    """
    if isinstance(source, str | os.PathLike):
        return from_options(options_from(TriangleOptions, options | {"file": os.fspath(source)}))
    reading = ReadOptions(decimal=options.pop("decimal", None), date_order=options.pop("date_order", None))
    choices = options_from(TriangleSettings, options)
    if isinstance(source, pd.DataFrame):
        return _fit(source, choices, reading)
    if not hasattr(source, "val_to_dev"):
        raise InputError(f"expected a path, a data frame or a chainladder.Triangle, found {type(source).__name__}.")
    frame, choices, warnings = from_chainladder(source, choices)
    return _fit(frame, choices, reading, warnings)


def from_options(options: TriangleOptions) -> TriangleFit:
    return _fit(options.file, options, options.reading)


def _fit(
    source: str | pd.DataFrame, choices: TriangleSettings, reading: ReadOptions, notes: Sequence[str] = ()
) -> TriangleFit:
    named = [name for name in (choices.origin, choices.development, choices.value, choices.premium) if name]
    table = read_table(source, reading, expect=[*EXPECTED, *named, *choices.where])
    try:
        history = history_of(cells_of(table, choices, reading), choices)
        history.warnings.extend(notes)
        observed = estimate(history)
        ladder = with_tail(in_annual_steps(observed, history), choices.tail, history.warnings)
    except InputError as error:
        raise InputError(*(replace(problem, file=problem.file or table.name) for problem in error.problems)) from None
    return TriangleFit(history, observed, ladder)
