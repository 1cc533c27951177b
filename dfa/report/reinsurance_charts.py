"""What reinsurance does: exceedance curves, and the exhibits of Daino and Thayer (1997)."""

import altair as alt
import numpy as np
import pandas as pd

from dfa.report.cells import Cell, odds
from dfa.report.charts import INK, by_strategy, colours, finished, keyed, marker, money_axis
from dfa.report.document import Figure
from dfa.report.exhibits import Exhibit
from dfa.report.words import named
from dfa.runs.stored import StoredRun
from dfa.spec.model import GROSS
from dfa.text import joined, percent

_WINS = {"better": "#009E73", "worse": "#D55E00"}


def exceedance(run: StoredRun) -> Figure | None:
    names, curves = list(run.summary["strategies"]), run.exhibits["exceedance"]
    base = curves[names[0]]
    curves = curves | {GROSS: base | {"net": base["gross"]}}  # under rules, the strategy "gross" may write less
    rows = [
        {
            "Strategy": name,
            "Return period": period,
            "Gross": gross["value"],
            "Net": net["value"],
            "Low": net["low"],
            "High": net["high"],
        }
        for name, curve in curves.items()
        for period, gross, net in zip(curve["periods"], curve["gross"], curve["net"], strict=True)
    ]
    if len(rows) < 2 * len(names) or not any(row["Gross"] for row in rows):
        return None
    data = pd.DataFrame(rows)
    size, title = money_axis("Claims of year 1", run.summary["currency"], *data.Net)
    points = pd.DataFrame({"strategy": data.Strategy, "period": data["Return period"], "claims": data.Net / size})
    axis = alt.Axis(values=curves[GROSS]["periods"], format=",d")
    x = alt.X("period:Q", title="Exceeded once in this many years", scale=alt.Scale(type="log", nice=False), axis=axis)
    chart = alt.Chart(points).mark_line().encode(x, alt.Y("claims:Q", title=title), **by_strategy(names))
    note = (
        "The final cost of the first year's claims after recoveries, and before premiums and bad debts. "
        f"Grey is “{names[0]}” before recoveries."
    )
    if other := [f"“{name}”" for name in names if name != GROSS and curves[name]["gross"] != base["gross"]]:
        note += f" Under {joined(other)} the business written differs too."
    return Figure("Bad years, gross and net of reinsurance", note, finished([chart], names), data)


def _experience(run: StoredRun) -> tuple[list[float], alt.X, str]:
    first_year = run.exhibits["first_year"]
    if first_year["is_ratio"]:
        axis, scale = alt.Axis(format=".0%"), alt.Scale(zero=False)
        return (
            first_year["experience"],
            alt.X("x:Q", title="Gross loss ratio in year 1", axis=axis, scale=scale),
            "Gross loss ratio",
        )
    size, title = money_axis("Gross claims in year 1", run.summary["currency"], *first_year["experience"])
    return (
        [claims / size for claims in first_year["experience"]],
        alt.X("x:Q", title=title, scale=alt.Scale(zero=False)),
        "Gross claims",
    )


def red_green(run: StoredRun, strategy: str) -> Figure | None:
    first_year = run.exhibits["first_year"]
    race, (experience, x, heading) = first_year["against"][strategy], _experience(run)
    if not (race["better"]["value"] or race["worse"]["value"]):
        return None
    gain = np.subtract(first_year["profit"][strategy], first_year["profit"][race["rival"]])
    size, title = money_axis("Gain in profit", run.summary["currency"], *gain)
    points = (
        pd.DataFrame({"x": experience, "y": gain / size}).round(4).assign(win=np.where(gain > 0, "better", "worse"))
    )
    shapes = alt.Shape(
        "win:N",
        scale=alt.Scale(domain=list(_WINS), range=["triangle-up", "circle"]),
        legend=alt.Legend(orient="top", title=None),
    )
    dots = alt.Chart(points[gain != 0]).mark_point(filled=True, size=28, opacity=0.7)
    layers = [dots.encode(x, alt.Y("y:Q", title=title), keyed("win", _WINS, None), shapes), marker("y", 0.0, "")[0]]
    note = (
        f"Each mark is one future's profit after tax in year 1. “{strategy}” beats {named(race['rival'])} in "
        f"{percent(race['better']['value'])} of futures and loses in {percent(race['worse']['value'])}. It protects "
        "the company if the green triangles are on the right, where claims are worst."
    )
    data = pd.DataFrame({"Simulation": first_year["simulation"], heading: first_year["experience"], "Gain": gain})
    chart = finished(layers, list(_WINS))
    return Figure(
        f"Better or worse: {strategy} against {race['rival']}", note, chart, data, ["Gross loss ratio"], small=True
    )


def wiggle(run: StoredRun) -> Figure:
    first_year, (experience, x, heading) = run.exhibits["first_year"], _experience(run)
    names, count = list(first_year["profit"]), len(experience)
    size, title = money_axis(
        "Profit after tax in year 1", run.summary["currency"], *np.ravel(list(first_year["profit"].values()))
    )
    rows = sorted({*range(0, count, 4), *range(max(count - 30, 0), count)})  # thinned, except in the tail
    points = pd.DataFrame(
        {"strategy": name, "x": round(experience[row], 4), "y": round(profits[row] / size, 3)}
        for name, profits in first_year["profit"].items()
        for row in rows
    )
    chart = alt.Chart(points).mark_line().encode(x, alt.Y("y:Q", title=title), **by_strategy(names, 1.2))
    note = "Futures in order of gross claims. A line that stays flat on the right is protected when it matters."
    frames = [
        {"Strategy": name, "Simulation": first_year["simulation"], heading: first_year["experience"], "Profit": profits}
        for name, profits in first_year["profit"].items()
    ]
    data = pd.concat(map(pd.DataFrame, frames))
    return Figure(
        "Profit as claims get worse (the wiggle chart)", note, finished([chart], names), data, ["Gross loss ratio"]
    )


def net_worth_lost(run: StoredRun) -> tuple[Figure, Exhibit]:
    curves, names = run.exhibits["net_worth_lost"], list(run.summary["strategies"])
    points = pd.DataFrame({"strategy": name, **point} for name, curve in curves.items() for point in curve)
    x = alt.X("share:Q", title="Share of net worth lost in one year", axis=alt.Axis(format=".0%"))
    y = alt.Y("value:Q", title="Chance of losing more", axis=alt.Axis(format="~%"))
    chart = finished([alt.Chart(points).mark_line().encode(x, y, **by_strategy(names))], names)
    note = "The loss after tax in any one year of the plan, against the net worth that the year began with."
    data = points.rename(columns={"value": "Chance"}).rename(columns=str.capitalize)
    shares = (0.0, 0.1, 0.25, 0.5)
    rows: list[list[str | Cell]] = [
        [name, *(odds(point) for point in curve if point["share"] in shares)] for name, curve in curves.items()
    ]
    table = Exhibit("The same as odds", ["Strategy", "Any loss", *(f"Over {share:.0%}" for share in shares[1:])], rows)
    return Figure(
        "The odds of losing a share of net worth", note, chart, data, ["Share", "Chance", "Low", "High"]
    ), table


def bands(run: StoredRun, strategy: str) -> Figure | None:
    """The chart of a strategy's yearly profit in 1 in N bands. Every strategy's is on one scale."""
    every, spread = run.exhibits["bands"], run.exhibits["bands"][strategy]
    if not spread["one_in"]:
        return None
    ends = np.concatenate(
        [[0.0], *(np.ravel(band) for profits in every.values() for band in profits["one_in"].values())]
    )
    size, title = money_axis("Profit after tax", run.summary["currency"], *ends)
    colour, years = colours(list(every))[strategy], np.arange(1, len(spread["mean"]) + 1)
    x = alt.X("year:O", title="Year", axis=alt.Axis(labelAngle=0))
    y = alt.Y("low:Q", title=title, scale=alt.Scale(domain=[ends.min() / size, ends.max() / size], nice=True))
    labels = [f"1 in {period}" for period in spread["one_in"]]
    frames = [
        {"year": years, "band": label, "low": low, "high": high}
        for label, (low, high) in zip(labels, spread["one_in"].values(), strict=True)
    ]
    data = pd.concat(map(pd.DataFrame, frames[::-1]))
    scale = alt.Scale(domain=labels, range=[0.85, 0.4, 0.18][: len(labels)])
    shade = alt.Opacity(
        "band:O", scale=scale, legend=alt.Legend(orient="top", title=None, symbolFillColor=colour, symbolType="square")
    )
    bars = (
        alt.Chart(data.assign(low=data.low / size, high=data.high / size))
        .mark_bar(color=colour)
        .encode(x, y, shade, y2=alt.Y2("high:Q"))
    )
    means = alt.Chart(pd.DataFrame({"year": years, "mean": np.divide(spread["mean"], size)}))
    dots = means.mark_point(filled=True, color="white", stroke=INK, opacity=1).encode(x, y=alt.Y("mean:Q"))
    note = "One year in N falls below a band, and one above it. The dot is the mean."
    data = data.assign(mean=np.tile(spread["mean"], len(labels))).rename(columns=str.capitalize)
    return Figure(
        f"The range of yearly profit: {strategy}",
        note,
        finished([bars, dots, marker("y", 0.0, "")[0]], labels),
        data,
        small=True,
    )
