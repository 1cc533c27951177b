"""What all charts share: colours, markers and finish.

Names from the model file appear only as data and as literal titles, never in a field name or an expression.
Give each channel by its class, such as `alt.X` or `alt.XValue`. For a string, Altair searches its whole schema.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import pandas as pd

from dfa.report.exhibits import in_units
from dfa.spec.model import GROSS
from dfa.text import scale_for

WIDTH, HEIGHT, ROW = 640, 260, 36
INK, GREY = "#333333", "#777777"
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#332288")
"""Okabe and Ito's colours, which readers with colour blindness can tell apart, and two of Tol's."""
DASHES = ([1, 0], [7, 3], [2, 2])
_LETTER = 7
"""Pixels, generously."""

_LINE = 34
_CUT = f"(lastindexof(slice(datum.label, 0, {_LINE}), ' ') + 1 || {_LINE})"
_WRAPPED = f"length(datum.label) > {_LINE} ? [slice(datum.label, 0, {_CUT}), slice(datum.label, {_CUT})] : datum.label"
"""A legend's label, on two lines if it has more letters than fit on a phone."""

Chart = Any


def colours(strategies: Sequence[str]) -> dict[str, str]:
    return {name: GREY if name == GROSS else PALETTE[k % len(PALETTE)] for k, name in enumerate(strategies)}


def keyed(field: str, palette: Mapping[str, str], symbol: str | None = "stroke") -> alt.Color:
    """A chart's colours by `field`, and their legend. With no `symbol`, the legend takes the marks' own shapes."""
    shape: dict[str, Any] = {"symbolType": symbol, "symbolStrokeWidth": 3 * (symbol == "stroke")} if symbol else {}
    legend = (
        alt.Legend(orient="top", title=None, symbolOpacity=1, labelExpr=_WRAPPED, **shape)
        if list(palette) != [GROSS]
        else None
    )
    return alt.Color(f"{field}:N", scale=alt.Scale(domain=list(palette), range=list(palette.values())), legend=legend)


def by_strategy(strategies: Sequence[str], width: float = 1.8) -> dict[str, Any]:
    """Line styles by strategy. The base's is broadest, to show under any that match. Past the palette come dashes."""
    encoding: dict[str, Any] = {"color": keyed("strategy", colours(strategies))}
    broad = f"datum.strategy == domain('color')[0] ? {2.2 * width:g} : {width:g}"
    encoding["strokeWidth"] = alt.StrokeWidthValue(alt.ExprRef(broad))
    if len(strategies) > len(PALETTE) + 1:
        dashes = [DASHES[k // len(PALETTE) % len(DASHES)] for k in range(len(strategies))]
        scale = alt.Scale(domain=list(strategies), range=dashes)
        encoding["strokeDash"] = alt.StrokeDash("strategy:N", scale=scale, legend=alt.Legend(orient="top", title=None))
    return encoding


def money_axis(title: str, currency: str | None, *amounts: float) -> tuple[float, str]:
    """The divisor in which the amounts read well, and the title with that unit."""
    size, suffix = scale_for(max(map(abs, amounts)))
    return size, in_units(title, currency, suffix)


def years_axis(first: int, last: int, title: str = "End of year") -> alt.X:
    axis = alt.Axis(values=list(range(first, last + 1, 1 + last // 20)), format="d")
    domain = [first, last] if last > first else [first - 0.5, last + 0.5]
    return alt.X("year:Q", title=title, axis=axis, scale=alt.Scale(domain=domain, nice=False))


def marker(axis: str, value: float, label: str, row: int = 0, leftward: bool = False) -> list[Chart]:
    """A dashed line across the chart, with its label. An upright one's label is in a `row` from the top."""
    base = alt.Chart({"values": [{"at": float(value), "label": label}]})
    at, text = alt.X("at:Q") if axis == "x" else alt.Y("at:Q"), alt.Text("label:N")
    if axis == "x":
        side: dict[str, Any] = {"align": "right", "dx": -4} if leftward else {"align": "left", "dx": 4}
        place: Any = alt.YValue(8 + 14 * row)
    else:
        side, place = {"align": "right", "dy": -7, "dx": -3}, alt.XValue("width")
    return [
        base.mark_rule(color=INK, strokeDash=[5, 4]).encode(at),
        base.mark_text(stroke="white", strokeWidth=3, limit=130, **side).encode(at, place, text),
        base.mark_text(color=INK, limit=130, **side).encode(at, place, text),
    ]


def named_rows(frame: pd.DataFrame, names: Sequence[str]) -> tuple[alt.Y, Chart]:
    """A row for each name, which is written above its bar so that it has the chart's whole width."""
    y = alt.Y("name:N", scale=alt.Scale(domain=list(names)), axis=None)
    text = alt.Chart(frame.drop_duplicates("name")).mark_text(
        align="left", dy=-15, color=INK, limit=alt.ExprRef("width")
    )
    return y, text.encode(y, x=alt.XValue(3), text=alt.Text("name:N"))


def finished(layers: Sequence[Chart], legend: Sequence[str] = (), height: int = HEIGHT) -> Chart:
    """The layers as one chart in the report's style. `legend` holds its labels, which decide how many fit across."""
    entry = 35 + _LETTER * min(max(map(len, legend), default=10), _LINE)
    style: dict[str, Any] = {
        "aria": False,  # its descriptions are expressions, built from titles
        "axis": {
            "labelFontSize": 12,
            "titleFontSize": 12,
            "titleFontWeight": "normal",
            "labelOverlap": "greedy",
            "labelSeparation": 8,
            "gridColor": "#e8e8e8",
        },
        "axisX": {"tickCount": {"expr": "max(ceil(width / 65), 5)"}},
        "legend": {"labelFontSize": 12, "columns": max(WIDTH // entry, 1), "labelLimit": WIDTH - 40},
        "text": {"fontSize": 12},
        "view": {"stroke": None},
    }
    return alt.LayerChart(layer=layers, width=WIDTH, height=height, usermeta={"legend": entry}, config=style)
