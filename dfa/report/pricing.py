"""A study's findings as tables and charts."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dfa.estimates.intervals import Estimate
from dfa.pricing.findings import Axis, Findings, Kind, Plot, Sheet, Value
from dfa.report.cells import error_of
from dfa.report.charts import DASHES, PALETTE, finished, keyed, marker, money_axis
from dfa.report.document import Figure
from dfa.report.exhibits import Exhibit, in_units
from dfa.text import percent


def _number(value: float, kind: Kind, largest: float, is_round: bool) -> str:
    """A figure as text. A column's amounts share their decimal places, set by its largest, unless all are round."""
    if not math.isfinite(value):
        return "infinite" if value > 0 else "–"
    if kind == "rate":
        return percent(value, 3) if abs(value) >= 1e-7 else "0%" if abs(value) < 1e-12 else "under 0.00001%"
    if kind == "whole":
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.0f}"
    if 0 < largest < 0.01 or (kind == "number" and 0 < abs(value) < 0.01):
        return f"{value:.4g}"
    places = 0 if is_round else 4 if kind == "number" or largest < 10 else 2 if largest < 100_000 else 0
    return f"{round(value, places) + 0.0:,.{places}f}"


def _cells(values: Sequence[Value], kind: Kind) -> list[str]:
    middles = (figure.value if isinstance(figure, Estimate) else figure for figure in values)
    numbers = [abs(middle) for middle in middles if not isinstance(middle, str | None) and math.isfinite(middle)]
    is_round = kind == "amount" and all(math.isclose(number, round(number), rel_tol=1e-12) for number in numbers)
    shown = partial(_number, kind=kind, largest=max(numbers, default=0.0), is_round=is_round)

    def cell(value: Value) -> str:
        if isinstance(value, Estimate):
            middle, arm = shown(value.value), error_of(value.as_data())
            spread = percent(arm) if kind == "rate" else shown(arm)
            return f"{middle} ± {spread}" if spread.strip("0.%") else middle
        if kind == "key":
            return str(value).replace("_", " ").capitalize()
        if isinstance(value, str | None) or kind == "text":
            return "–" if value is None else str(value)
        return shown(value)

    return [cell(value) for value in values]


def _exhibit(sheet: Sheet, currency: str | None) -> Exhibit:
    rows = [*sheet.rows, *([sheet.total] if sheet.total else [])]
    columns = [_cells([row[k] for row in rows], column.kind) for k, column in enumerate(sheet.columns)]
    kinds = [column.kind for column in sheet.columns]
    return Exhibit(
        in_units(sheet.title, currency if "amount" in kinds else None),
        [column.heading for column in sheet.columns],
        list(zip(*columns, strict=True)),
        labels=next((k for k, kind in enumerate(kinds) if kind not in ("text", "key")), len(kinds)),
        totals=frozenset([len(rows) - 1] if sheet.total else []),
        note=sheet.note,
    )


def exhibits_of(findings: Findings, currency: str | None) -> list[Exhibit]:
    rows = [[result.label, *_cells([result.value], result.kind)] for result in findings.headlines]
    values = [
        *(result.value for result in findings.headlines),
        *(v for s in findings.sheets for row in s.rows for v in row),
    ]
    note = "± is the 95% Monte Carlo interval." * any(
        isinstance(value, Estimate) and value.low < value.high for value in values
    )
    headline = Exhibit(in_units("Results", currency), ["", "Figure"], rows, note=note)
    return [headline, *(_exhibit(sheet, currency) for sheet in findings.sheets)]


def _scaled(axis: Axis, values: Any, currency: str | None) -> tuple[float, dict[str, Any]]:
    """The divisor for the values, and the axis's encoding."""
    size, title = money_axis(axis.title, currency, *values, 0.0) if axis.kind == "amount" else (1.0, axis.title)
    marks: dict[str, Any] = {"format": "~%"} if axis.kind == "rate" else {}
    if axis.kind == "whole":
        marks = {"format": "d", "tickMinStep": 1}
    if axis.logarithmic:
        powers = range(math.floor(np.log10(min(values) / size)), math.ceil(np.log10(max(values) / size)) + 1)
        marks["values"] = [10.0**power for power in powers]
    scale = alt.Scale(type="log") if axis.logarithmic else alt.Scale(zero=axis.kind != "whole")
    return size, {"title": title, "axis": alt.Axis(**marks), "scale": scale}


def _figure(plot: Plot, currency: str | None) -> Figure:
    frame = pd.concat(
        pd.DataFrame({"x": list(plot.x), "y": np.asarray(values, dtype=float), "series": name})
        for name, values in plot.series.items()
    )
    frame = frame[np.isfinite(frame.y) & ((frame.y > 0) | (not plot.up.logarithmic))]
    names, marks = list(plot.series), list(plot.marks)
    up_size, up = _scaled(plot.up, frame.y, currency)
    frame = frame.assign(y=frame.y / up_size)
    palette = {name: PALETTE[k % len(PALETTE)] for k, name in enumerate(names)}
    encoding: dict[str, Any] = {"y": alt.Y("y:Q", **up), "color": alt.ColorValue(PALETTE[0])}
    if len(names) > 1:
        encoding["color"] = keyed("series", palette, "square" if plot.style == "bars" else "stroke")
    if plot.style == "bars":
        labels = [str(label) for label in plot.x]
        slant = alt.Axis(labelAngle=0 if sum(map(len, labels)) < 70 else -40, labelOverlap=False)
        across = alt.X("x:N", title=plot.across.title or None, scale=alt.Scale(domain=labels), axis=slant)
        beside = alt.XOffset("series:N", scale=alt.Scale(domain=names))
        layers = [alt.Chart(frame.astype({"x": str})).mark_bar().encode(x=across, xOffset=beside, **encoding)]
    else:
        size, along = _scaled(plot.across, [*frame.x, *(place for _, place in marks)], currency)
        along["scale"] = alt.Scale(type="log" if plot.across.logarithmic else "linear", zero=False, nice=False)
        line = alt.Chart(frame.assign(x=frame.x / size)).mark_line(
            interpolate="step-after" if plot.style == "steps" else "linear", point=len(plot.x) <= 20
        )
        if len(names) > 1:  # so that lines which coincide can both be seen
            dashes = [*DASHES] * len(names)
            encoding["strokeDash"] = alt.StrokeDash(
                "series:N", scale=alt.Scale(domain=names, range=dashes), legend=None
            )
        layers = [line.encode(x=alt.X("x:Q", **along), **encoding)]
        for row, (label, place) in enumerate(marks):
            layers += marker("x", place / size, label, row, leftward=place > 0.8 * frame.x.max() + 0.2 * frame.x.min())
    return Figure(plot.title, plot.note, finished(layers, names))


def figures_of(findings: Findings, currency: str | None) -> list[Figure]:
    return [_figure(plot, currency) for plot in findings.plots]
