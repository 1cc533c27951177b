"""The charts of Coutts and Thomas: net worth over time, its distribution, and ruin against capital."""

import math
from collections.abc import Iterator, Mapping, Sequence

import altair as alt
import numpy as np
import pandas as pd

from dfa.estimates.figures import IntervalFigure, NullableFigure, present
from dfa.report.cells import one_in
from dfa.report.charts import INK, Chart, by_strategy, colours, finished, keyed, marker, money_axis, years_axis
from dfa.report.document import Figure, Part
from dfa.report.words import rounded, sentence
from dfa.runs.answers import RunSummary
from dfa.runs.exhibit_data import StatedTolerance
from dfa.runs.stored import StoredRun
from dfa.spec.measures import MEASURES
from dfa.spec.model import GROSS

_CHANCES = {"value": "Chance", "low": "Low", "high": "High"}
_FAN = ("1", "10", "25", "50", "75", "90", "99")


def net_worth_and_ruin(run: StoredRun) -> Iterator[Part]:
    strategies, years = run.summary["strategies"], [int(year) for year in run.exhibits["distributions"]]
    yield from (Part(fan(run, name), strategy=name) for name in strategies)
    yield from (Part(distribution(run, year), year=year) for year in years)
    if any(strategy["ruin"]["by_year"][-1]["value"] for strategy in strategies.values()):
        yield Part(ruin_by_year(run.summary))
    ruin = {stated["by_year"]: stated for stated in run.exhibits["statements"] if _is_ruin(stated)}
    others = (stated for stated in run.exhibits["statements"] if stated is not ruin.get(run.summary["plan_years"]))
    yield from (Part(statement_against_capital(run, other)) for other in others)
    ruin = {year: stated for year, stated in ruin.items() if year == run.summary["plan_years"]}
    for year in years:
        statement = ruin.get(year)
        yield Part(
            statement_against_capital(run, statement) if statement else ruin_against_capital(run, year), year=year
        )
    if figure := cover(run):
        yield Part(figure)


def _is_a_chance(statement: StatedTolerance) -> bool:
    return bool(statement.get("risk_measure", "var") == "var")


def _is_ruin(statement: StatedTolerance) -> bool:
    return statement["measure"] == "net_worth" and not (
        statement["below"] or statement["company"] or statement["in_year"] or not _is_a_chance(statement)
    )


def fan(run: StoredRun, strategy: str) -> Figure:
    """The fan chart of a strategy's net worth over time. Every strategy's is on one scale."""
    summary, paths = run.summary, run.exhibits["paths"]
    every = {name: result["net_worth"]["percentiles"] for name, result in summary["strategies"].items()}
    ends = [0.0, np.min(list(paths.values())), np.max(list(paths.values()))]
    ends += [point["value"] for by_level in every.values() for level in ("1", "99") for point in by_level[level]]
    size, title = money_axis("Net worth", summary["currency"], *ends)
    bands = pd.DataFrame({f"p{level}": [point["value"] for point in every[strategy][level]] for level in _FAN})
    lines = pd.DataFrame(paths[strategy]).T
    x, colour = years_axis(0, summary["years"][-1]), colours(list(every))[strategy]
    scale, base = (
        alt.Scale(domain=[min(ends) / size, max(ends) / size], nice=True),
        alt.Chart((bands / size).assign(year=bands.index)),
    )
    layers = [
        base.mark_area(color=colour, opacity=0.16).encode(
            x, alt.Y(f"p{low}:Q", title=title, scale=scale), y2=alt.Y2(f"p{100 - low}:Q")
        )
        for low in (1, 10, 25)
    ]
    thin = (lines / size).round(3).rename_axis("year").reset_index().melt("year", var_name="path")
    layers.append(
        alt.Chart(thin)
        .mark_line(color=INK, strokeWidth=0.6, opacity=0.45)
        .encode(x, y=alt.Y("value:Q"), detail=alt.Detail("path:N"))
    )
    layers.append(base.mark_line(color=colour, strokeWidth=3).encode(x, y=alt.Y("p50:Q")))
    note = (
        "The thick line is the middle outcome. Bands hold the middle 50%, 80% and 98% of futures. The thin lines "
        f"are {lines.shape[1]} single futures. No business is written after year {summary['plan_years']}."
    )
    bands.columns, lines.columns = [f"Percentile {level}" for level in _FAN], [f"Simulation {k}" for k in lines]
    data = pd.concat([bands, lines], axis=1).rename_axis("Year").reset_index()
    return Figure(
        f"Net worth over time: {strategy}", note, finished([*layers, *marker("y", 0.0, "ruin")]), data, small=True
    )


def distribution(run: StoredRun, year: int) -> Figure:
    histogram, names = run.exhibits["distributions"][str(year)], list(run.summary["strategies"])
    hurdles = {0.0: "ruin"}
    for statement in run.exhibits["statements"]:
        if statement["measure"] == "net_worth" and not statement["company"] and year in statement["years"]:
            hurdles.setdefault(statement["below"] or 0.0, statement["name"])
    edges = np.array(histogram["edges"])
    low, high = min(edges[0], *hurdles), max(edges[-1], *hurdles)
    size, title = money_axis(f"Net worth at the end of year {year}", run.summary["currency"], low, high)
    frames = [
        {"Strategy": name, "From": edges[:-1], "To": edges[1:], "Share": shares}
        for name, shares in histogram["shares"].items()
    ]
    data = pd.concat(map(pd.DataFrame, frames))
    points = pd.DataFrame(
        {"strategy": data.Strategy, "x": ((data.From + data.To) / 2 / size).round(4), "y": data.Share.round(5)}
    )
    pad = 0.02 * (high - low)
    x = alt.X("x:Q", title=title, scale=alt.Scale(domain=[(low - pad) / size, (high + pad) / size], nice=False))
    y = alt.Y("y:Q", title="Share of futures in each band", axis=alt.Axis(format="~%"))
    layers = [alt.Chart(points).mark_line().encode(x, y, **by_strategy(names))]
    for row, (at, name) in enumerate(hurdles.items()):
        layers += marker("x", at / size, name, row, leftward=at > (low + high) / 2)
    note = (
        "Further right is richer, and narrower is steadier. The worst 1 in 500 and the best 1 in 1,000 are not drawn."
    )
    return Figure(f"Where net worth may end year {year}", note, finished(layers, names), data, ["Share"])


def _with_intervals(names: Sequence[str], points: pd.DataFrame, x: alt.X, y: alt.Y) -> list[Chart]:
    """Lines by strategy, with their intervals: only the base's among many, and none for an event never seen."""
    seen = points[points.strategy.isin(names if len(names) <= 4 else names[:1])]
    seen = seen.assign(high=seen.high.where(seen.value > points.value.min(), seen.low))
    colour = keyed("strategy", colours(names))
    band = (
        alt.Chart(seen)
        .mark_area(opacity=0.15, clip=True)
        .encode(x, y=alt.Y("low:Q"), y2=alt.Y2("high:Q"), color=colour)
    )
    return [alt.Chart(points).mark_line(clip=True).encode(x, y, **by_strategy(names)), band]


def ruin_by_year(summary: RunSummary) -> Figure:
    names = list(summary["strategies"])
    points = pd.DataFrame(
        {"strategy": name, "year": year, **point}
        for name, strategy in summary["strategies"].items()
        for year, point in enumerate(strategy["ruin"]["by_year"])
        if year or summary["capital"] >= 0
    )
    y = alt.Y("value:Q", title="Chance of ruin by then", axis=alt.Axis(format="~%"))
    chart = finished(_with_intervals(names, points, years_axis(0, summary["years"][-1]), y), names)
    note = "Ruin is net worth below zero at a year end. Shading shows the simulation error."
    data = points.rename(columns=_CHANCES).rename(columns=str.capitalize)
    return Figure("The chance of ruin, year by year", note, chart, data, list(_CHANCES.values()))


def ruin_against_capital(run: StoredRun, year: int) -> Figure:
    curves = {
        name: strategy["ruin_against_capital"]["by_year"][str(year)]
        for name, strategy in run.summary["strategies"].items()
    }
    note = "How the chance of net worth falling below zero would change with more or less capital at the start."
    return _against_capital(run.summary, curves, f"Ruin by year {year} against opening capital", note)


def statement_against_capital(run: StoredRun, statement: StatedTolerance) -> Figure:
    name, strategies = statement["name"], run.summary["strategies"]
    curves = {key: strategy["ruin_against_capital"]["risk_tolerance"][name] for key, strategy in strategies.items()}
    needs = {
        key: strategy["required_capital"]["by_statement"][name]
        for key, strategy in strategies.items()
        if strategy["required_capital"]
    }
    test = next(iter(strategies.values()))["risk_tolerance"][name]["test"]
    shown = f"The chance of {test}" if _is_a_chance(statement) else sentence(test)
    note = f"{shown}. A strategy meets this statement where its line is under the limit."
    needs = {key: need for key, need in needs.items() if need["value"] is not None}
    return _against_capital(run.summary, curves, f"“{name}” against opening capital", note, statement["at_most"], needs)


def _against_capital(
    summary: RunSummary,
    curves: Mapping[str, Sequence[IntervalFigure]],
    title: str,
    note: str,
    limit: float = 0.0,
    needs: Mapping[str, NullableFigure] | None = None,
) -> Figure:
    """The chart of a chance against opening capital, on a log scale so that 1 in 200 reads as well as 1 in 5."""
    grids, names = [strategy["ruin_against_capital"] for strategy in summary["strategies"].values()], list(curves)
    capitals, fewest = grids[0]["capital"], min(grid["simulations"] for grid in grids)
    size, x_title = money_axis("Opening capital", summary["currency"], capitals[-1])
    floor = 10 ** math.floor(math.log10(min(max(10 / fewest, 1e-4), (limit or 0.1) / 3, 0.01)))
    data = pd.DataFrame(
        {"strategy": name, "capital": capital, **point}
        for name, curve in curves.items()
        for capital, point in zip(capitals, curve, strict=True)
    )
    points = data.assign(capital=data.capital / size, **{key: data[key].clip(floor / 100).round(8) for key in _CHANCES})
    ticks = [tick for power in range(10) for tick in (10.0**-power, 0.2 * 10.0**-power) if tick >= floor * 0.99]
    axis = alt.Axis(
        values=ticks, labelExpr="datum.value > 0.99 ? 'certain' : '1 in ' + format(1 / datum.value, ',.0f')"
    )
    x = alt.X(
        "capital:Q",
        title=x_title,
        scale=alt.Scale(
            domain=[min(summary["capital"], 0) / size, max(capitals[-1], summary["capital"]) / size], nice=False
        ),
    )
    y = alt.Y("value:Q", title="Chance", axis=axis, scale=alt.Scale(type="log", domain=[floor, 1], nice=False))
    layers = _with_intervals(names, points, x, y)
    if not (points.value >= floor).any():
        note += " No line shows, because the chance is below the chart at every capital."
    layers += marker("x", summary["capital"] / size, "capital held", leftward=summary["capital"] > capitals[-1] / 2)
    if limit:
        layers += marker("y", limit, f"limit, {one_in(limit, 3)}")
    if needs:
        marks, more = _released(needs, names, size, limit)
        layers, note = layers + marks, note + more
    # The page's slider moves this line. It lies out of sight until then.
    chosen = (
        alt.Chart(pd.DataFrame({"unit": [size]}))
        .transform_calculate(capital="chosen / datum.unit")
        .transform_filter("chosen >= 0")
    )
    layers.append(chosen.mark_rule(color=INK, strokeWidth=2).encode(x=alt.X("capital:Q")))
    chart = finished(layers, names).add_params(alt.param("chosen", value=-1))
    data = data.rename(columns=_CHANCES).rename(columns=str.capitalize)
    return Figure(title, note, chart, data, list(_CHANCES.values()))


def _released(
    needs: Mapping[str, NullableFigure], names: Sequence[str], size: float, limit: float
) -> tuple[list[Chart], str]:
    """Dots at the capital that each strategy needs, and a bar for what the base's reinsurance saves."""
    dots = pd.DataFrame(
        {"strategy": list(needs), "capital": [present(need["value"]) / size for need in needs.values()], "value": limit}
    )
    encoding = {"x": alt.X("capital:Q"), "y": alt.Y("value:Q"), "color": keyed("strategy", colours(names))}
    layers, note = (
        [alt.Chart(dots).mark_circle(size=70, opacity=1, clip=True).encode(**encoding)],
        " Dots mark the capital needed.",
    )
    if (
        names[0] != GROSS
        and {names[0], GROSS} <= needs.keys()
        and (saved := present(needs[GROSS]["value"]) - (base := present(needs[names[0]]["value"]))) > 0
    ):
        low, high = needs[GROSS]["low"], needs[GROSS]["high"]
        gap: NullableFigure = {"value": saved, "low": low and low - base, "high": high and high - base}
        shown, ends = rounded(gap), [present(needs[key]["value"]) / size for key in (names[0], GROSS)]
        bar = alt.Chart(
            pd.DataFrame(
                [
                    {
                        "capital": ends[0],
                        "to": ends[1],
                        "value": limit,
                        "middle": sum(ends) / 2,
                        "label": f"{shown} released",
                    }
                ]
            )
        )
        layers.insert(
            0,
            bar.mark_rule(color=INK, strokeWidth=4).encode(x=alt.X("capital:Q"), x2=alt.X2("to:Q"), y=alt.Y("value:Q")),
        )
        for style in ({"stroke": "white", "strokeWidth": 4}, {"color": INK}):
            layers.append(
                bar.mark_text(dy=15, fontWeight="bold", **style).encode(
                    x=alt.X("middle:Q"), y=alt.Y("value:Q"), text=alt.Text("label:N")
                )
            )
        note += f" The bar is what the reinsurance in “{names[0]}” releases on this statement alone."
    return layers, note


def cover(run: StoredRun) -> Figure | None:
    measure, names = run.exhibits["cover_measure"], list(run.summary["strategies"])
    points = pd.DataFrame(
        {"strategy": name, "year": year, "low": percentiles[0], "value": percentiles[1], "high": percentiles[2]}
        for name, years in run.exhibits["cover"].items()
        for year, percentiles in enumerate(years)
        if percentiles
    )
    if points.empty:
        return None
    x, base = years_axis(0, run.summary["plan_years"]), alt.Chart(points)
    y = alt.Y("value:Q", title=MEASURES[measure].label, axis=alt.Axis(format=".0%"))
    layers = [
        base.mark_line(strokeWidth=2.5).encode(x, y, **by_strategy(names)),
        base.mark_line(strokeDash=[2, 3], strokeWidth=1.5).encode(
            x, y=alt.Y("low:Q"), color=keyed("strategy", colours(names))
        ),
    ]
    hurdles = [statement["below"] or 0.0 for statement in run.exhibits["statements"] if statement["measure"] == measure]
    for level in hurdles[:1] or [1.0] * (measure != "net_worth_to_premium"):
        layers += marker("y", level, f"hurdle, {level:.0%}")
    note = "Solid lines are the middle outcome. One future in 20 is below the dotted line."
    headings = {"low": "Percentile 5", "value": "Percentile 50", "high": "Percentile 95"}
    data = points.rename(columns=headings).rename(columns=str.capitalize)
    return Figure("The solvency ratio over the plan", note, finished(layers, names), data, list(headings.values()))
