"""Charts of economic value: what lines and covers earn against what they cost, and capital through the years."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from dfa.capital.answers import CapitalAssessment
from dfa.estimates.figures import SampledFigure
from dfa.report.charts import GREY, ROW, by_strategy, colours, finished, keyed, money_axis, named_rows, years_axis
from dfa.report.document import Figure
from dfa.spec.model import GROSS

MOST_ROWS = 16
_COVER = ("Capital cost saved", "Economic cost")


def _gain_against_cost(
    analysis: CapitalAssessment,
    strategy: str,
    rows: Mapping[str, tuple[SampledFigure | None, SampledFigure | None]],
    labels: tuple[str, str],
) -> tuple[object, pd.DataFrame] | None:
    """A chart of two bars a row, the first in the strategy's colour. Of many rows, those with the largest are drawn."""
    values = {name: [estimate["value"] for estimate in pair if estimate] for name, pair in rows.items() if all(pair)}
    data = pd.DataFrame.from_dict({name: pair for name, pair in values.items() if any(pair)}, "index", columns=labels)
    if data.empty:
        return None
    size, title = money_axis("Present value", analysis["currency"], *data.to_numpy().ravel())
    largest = data.index.isin(data.abs().max(axis=1).nlargest(MOST_ROWS).index)
    shown = (data[largest] / size).rename_axis("name").reset_index().melt("name", var_name="side", value_name="x")
    y, names = named_rows(shown, list(data.index[largest]))
    colour = colours(list(analysis["strategies"]))[strategy]
    sides = dict(zip(labels, ("#333333" if colour == GREY else colour, "#b5b5b5"), strict=True))
    bars = [
        alt.Chart(shown[shown.side == side])
        .mark_bar(size=8, yOffset=offset)
        .encode(y, alt.X("x:Q", title=title), keyed("side", sides, "square"))
        for side, offset in zip(sides, (-3, 5), strict=True)
    ]
    return finished([*bars, names], labels, ROW * int(largest.sum()) + 10), data.rename_axis("Name").reset_index()


def by_line(analysis: CapitalAssessment, strategy: str) -> Figure | None:
    lines = analysis["strategies"][strategy].get("value_by_line", {})
    rows = {name: (line["profit"], line["capital_cost"]) for name, line in lines.items()}
    if not (drawn := _gain_against_cost(analysis, strategy, rows, ("Economic profit", "Capital cost"))):
        return None
    note = "A line's new business adds value where its profit is more than the cost of its capital."
    return Figure(f"Which lines earn their capital: {strategy}", note, *drawn)


def covers(analysis: CapitalAssessment, strategy: str) -> Figure | None:
    treaties = analysis["strategies"][strategy]["released_by_treaty"]
    rows = {name: (cover.get("capital_cost_saved"), cover.get("economic_cost")) for name, cover in treaties.items()}
    if not (drawn := _gain_against_cost(analysis, strategy, rows, _COVER)):
        return None
    note = "A treaty adds value where it saves more than it costs. Each is measured with the others in place."
    return Figure(f"What each treaty saves and costs: {strategy}", note, *drawn)


def steps(analysis: CapitalAssessment) -> Figure | None:
    base = next(iter(analysis["strategies"]))
    by_strategy = {
        name: strategy["step_from"][base]
        for name, strategy in analysis["strategies"].items()
        if name not in (base, GROSS)
    }
    if base != GROSS:
        by_strategy = {base: analysis["strategies"][base]["step_from"][GROSS]} | by_strategy
    rows = {name: (step["capital_cost_saved"], step["economic_cost"]) for name, step in by_strategy.items()}
    if not (drawn := _gain_against_cost(analysis, base, rows, _COVER)):
        return None
    note = (
        f"The step from no cover to “{base}”, and from that to any other. It adds value if it saves more than it costs."
    )
    return Figure("Capital released against its cost", note, *drawn)


def capital_by_year(analysis: CapitalAssessment) -> Figure | None:
    names = list(analysis["strategies"])
    data = pd.DataFrame(
        {"Strategy": name, "Year": year, "Capital": need["value"]}
        for name, strategy in analysis["strategies"].items()
        for year, need in enumerate(strategy["economic_value"]["capital_by_year"], 1)
        if need
    )
    if data.empty or not data.Capital[data.Year > 1].any():
        return None
    size, title = money_axis("Capital needed", analysis["currency"], *data.Capital)
    points = pd.DataFrame({"strategy": data.Strategy, "year": data.Year, "need": data.Capital / size})
    x = years_axis(1, int(data.Year.max()), "Start of year")
    lines = alt.Chart(points).mark_line().encode(x, alt.Y("need:Q", title=title), **by_strategy(names))
    note = "Year 1's is the required capital. Later years' are projected, and the cost of capital is charged on each."
    return Figure("Capital is held until the risk has run off", note, finished([lines], names), data)
