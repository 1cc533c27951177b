"""A drawing of a programme: a tower for each kind of loss, to scale, with the share placed as its width."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import altair as alt
import pandas as pd

from dfa.report.charts import GREY, INK, finished, money_axis
from dfa.report.document import Figure
from dfa.runs.exhibit_data import StatedTreaty
from dfa.spec.treaty_kinds import TREATY_KINDS
from dfa.text import money

_BY_INDEX = ("each event, by the market's loss", "Market loss")
_WIDE, _LINE = 56, 14
"""Pixels: a fully placed layer's width, and the height of a line of its label."""
_LETTERS = 26


def towers(strategy: str, treaties: Sequence[StatedTreaty], currency: str | None, colour: str) -> Iterator[Figure]:
    groups: dict[tuple[int, str, str, str], list[StatedTreaty]] = defaultdict(list)
    for treaty in treaties:
        scope = ", ".join([*(treaty["lines"] or ()), *(treaty["perils"] or ())])
        kind = TREATY_KINDS[treaty["type"]]
        labels = _BY_INDEX if treaty["exhaustion"] else (kind.tower_title, kind.tower_axis)
        groups[treaty["order"], *labels, scope].append(treaty)
    for (order, what, measure, scope), members in sorted(groups.items(), key=lambda item: item[0][0]):
        after = any(other < order for other, *_ in groups)
        note = f"Covers {scope or 'all lines'}" + ", net of any earlier cover" * after + ". Grey is kept."
        yield _tower(f"{strategy}: {what}" + f" ({scope})" * bool(scope), note, measure, members, currency, colour)


def _short(amount: float) -> str:
    return re.sub(r"\.0+(?!\d)", "", money(amount))


def _layers(members: Sequence[StatedTreaty], shares: bool) -> pd.DataFrame:
    rows: list[dict[str, object]] = []
    placed: list[tuple[float, float, float]] = []
    highest = max(member["exhaustion"] or member["retention"] + (member["limit"] or 0) for member in members)
    for treaty in sorted(members, key=lambda member: member["retention"]):
        if shares:
            bottom = max((top for _, top, _ in placed), default=0.0)
            top, terms = bottom + treaty["share"], f"{100 * treaty['share']:.3g}% ceded"
        else:
            bottom = treaty["retention"]
            top = treaty["exhaustion"] or (bottom + treaty["limit"] if treaty["limit"] else 1.6 * highest or 1.0)
            terms = f"{_short(treaty['limit']) if treaty['limit'] else 'unlimited'} above {_short(bottom)}"
            terms = f"pays up to {money(treaty['limit'] or 0)}" if treaty["exhaustion"] else terms
        left = min(
            sum(part for low, high, part in placed if low < top and high > bottom * (1 + 1e-9)), 1 - treaty["placed"]
        )
        placed.append((bottom, top, treaty["placed"]))
        terms += f", {100 * treaty['placed']:.3g}% placed" * (treaty["placed"] < 1) + ", standby" * treaty["standby"]
        rows.append(
            {
                "name": treaty["name"],
                "terms": terms,
                "bottom": bottom,
                "top": top,
                "left": left,
                "placed": treaty["placed"],
                "has_top": bool(shares or treaty["limit"]),
            }
        )
    return pd.DataFrame(rows)


def _tower(
    title: str, note: str, measure: str, members: Sequence[StatedTreaty], currency: str | None, colour: str
) -> Figure:
    kind = TREATY_KINDS[members[0]["type"]]
    layers = _layers(members, shares := "share" in kind.terms)
    has_top = layers.pop("has_top")
    names = [textwrap.wrap(name, _LETTERS) for name in layers.name]
    label_height = _LINE * (max(map(len, names)) + 1) + 6
    height = max(180, label_height * len(members) + 20)
    top = max(layers.top.max(), 1.0) if shares else layers.top.max()
    size, axis_title = (1.0, "Share") if shares else money_axis(measure, currency, top)
    # Each label sits beside its layer if there is room, and is otherwise pushed up and then back under the top.
    gap, middles = top * label_height / height, ((layers.bottom + layers.top) / 2).sort_values()
    spots: list[float] = []
    for middle in middles:
        spots.append(max(middle, spots[-1] + gap if spots else gap / 2))
    spots = [min(spot, top - gap * (len(spots) - k - 0.5)) for k, spot in enumerate(spots)]
    shown = layers.assign(middle=middles, spot=pd.Series(spots, middles.index), right=layers.left + layers.placed)
    shown = shown.assign(name=pd.Series(names), lines=list(map(len, names)))
    shown[["bottom", "top", "middle", "spot"]] /= size
    shown[["left", "right"]] *= _WIDE
    axis = alt.Axis(format=".0%" if shares else ",~f", grid=False, tickCount=5)
    y = alt.Y("bottom:Q", title=axis_title, scale=alt.Scale(domain=[0, top / size], nice=False), axis=axis)
    records: Any = shown.to_dict("records")
    base, whole = alt.Chart(alt.InlineData(records)), alt.Chart(pd.DataFrame({"bottom": [0], "top": [top / size]}))
    label: dict[str, Any] = {"align": "left", "limit": alt.ExprRef(f"width - {_WIDE + 18}")}
    beside = {"x": alt.XValue(_WIDE + 18), "y": alt.Y("spot:Q")}
    marks = [
        whole.mark_rect(color="#e2e2e2").encode(y, y2=alt.Y2("top:Q"), x=alt.XValue(0), x2=alt.X2Value(_WIDE)),
        base.mark_rect(color=colour, stroke="white").encode(
            y, alt.X("left:Q", scale=None), x2=alt.X2("right:Q"), y2=alt.Y2("top:Q")
        ),
        base.mark_rule(color=GREY).encode(
            alt.X("right:Q", scale=None), y=alt.Y("middle:Q"), x2=alt.X2Value(_WIDE + 15), y2=alt.Y2("spot:Q")
        ),
        base.mark_text(
            dy=alt.ExprRef(f"-{_LINE / 2} * datum.lines"), fontWeight="bold", color=INK, lineHeight=_LINE, **label
        ).encode(text=alt.Text("name:N"), **beside),
        base.mark_text(dy=alt.ExprRef(f"{_LINE / 2} * datum.lines"), fontSize=11, color=INK, **label).encode(
            text=alt.Text("terms:N"), **beside
        ),
    ]
    data = layers.drop(columns="left").rename(columns=str.capitalize)
    data.loc[~has_top, "Top"] = None
    return Figure(
        title, note, finished(marks, height=height), data, ["Placed", *["Bottom", "Top"] * shares], small=True
    )
