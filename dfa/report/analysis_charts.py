"""Charts of the analyses: capital by line, the frontier, the tornado and convergence."""

import altair as alt
import pandas as pd

from dfa.analyses.answers import SearchResult, StressResult
from dfa.capital.answers import CapitalAssessment
from dfa.report.analysis_exhibits import ranked_on
from dfa.report.capital_exhibits import METHODS
from dfa.report.charts import INK, ROW, colours, finished, keyed, marker, money_axis, named_rows
from dfa.report.document import Figure
from dfa.report.exhibits import standing
from dfa.runs.stored import StoredRun

MOST_BARS = 12
MOST_UNITS = 21
_SHAPES = {"stand_alone": "square", "covariance": "diamond", "shapley": "triangle-up"}


def allocation(analysis: CapitalAssessment, strategy: str) -> Figure:
    by_method = analysis["strategies"][strategy]["allocation"]
    data = pd.DataFrame({label: by_method[method] for method, label in METHODS.items() if method in by_method}).astype(
        float
    )
    size, title = money_axis("Capital", analysis["currency"], *data.fillna(0).to_numpy().ravel())
    shown = (data / size).nlargest(MOST_UNITS, "TVaR").rename_axis("name").reset_index()
    others = shown.melt("name", [METHODS[method] for method in _SHAPES], "method").dropna()
    y, labels = named_rows(shown, list(shown.name))
    bars = alt.Chart(shown).mark_bar(color=colours(list(analysis["strategies"]))[strategy], size=12, opacity=0.75)
    scale = alt.Scale(domain=[METHODS[method] for method in _SHAPES], range=list(_SHAPES.values()))
    shape = alt.Shape("method:N", scale=scale, legend=alt.Legend(orient="top", title=None))
    marks = alt.Chart(others).mark_point(color=INK, size=45, strokeWidth=1.2, opacity=1).encode(y, shape, x="value:Q")
    chart = finished(
        [bars.encode(y, alt.X("TVaR:Q", title=title)), marks, labels], ["Stand-alone"], ROW * len(shown) + 10
    )
    note = "Bars are each part's share of the losses in the failing futures (TVaR). Marks are other methods."
    note += f" The largest {MOST_UNITS} are drawn." * (len(data) > MOST_UNITS)
    return Figure(f"Who uses the capital: {strategy}", note, chart, data.rename_axis("Unit").reset_index())


def frontier(search: SearchResult) -> Figure | None:
    ranked = ranked_on(search)
    measure, score = ranked.label, ranked.of
    kinds = {"on the frontier": INK, "others": "#b5b5b5"}
    data = pd.DataFrame(
        {
            "Strategy": candidate["name"],
            "Required capital": candidate["required_capital"]["value"],
            measure: figure["value"] if (figure := score(candidate)) else None,
        }
        | {
            "Tolerance": standing(candidate["risk_tolerance"]),
            "Place": "on the frontier" if candidate["name"] in search["frontier"] else "others",
        }
        for candidate in search["candidates"]
    ).dropna()
    if data.empty:
        return None
    points = data.set_axis(["name", "x", "y", "status", "kind"], axis=1)
    x_size, x_title = money_axis("Required capital", search["currency"], *points.x)
    y_size, y_title = money_axis(measure, search["currency"], *points.y)
    points = points.assign(x=(points.x / x_size).round(4), y=(points.y / y_size).round(4)).drop(columns="status")
    x, y = (
        axis(f"{key}:Q", title=title, scale=alt.Scale(zero=False, padding=20))
        for axis, key, title in ((alt.X, "x", x_title), (alt.Y, "y", y_title))
    )
    layers = [
        alt.Chart(points[points.kind != "others"]).mark_line(color=INK, strokeWidth=1).encode(x, y),
        alt.Chart(points).mark_circle(size=45, opacity=1).encode(x, y, keyed("kind", kinds, "circle")),
        *marker("x", search["capital"] / x_size, "capital held", leftward=search["capital"] / x_size > points.x.mean()),
    ]
    note = f"Each dot is a strategy. None beats those on the frontier on both {measure.lower()} and capital."
    if best := search["best"]:
        layers.append(alt.Chart(points[points.name == best["name"]]).mark_point(size=260, color=INK).encode(x, y))
        note += f" The ring is “{best['name']}”, the best within the tolerance."
    return Figure(f"{measure} against required capital", note, finished(layers, list(kinds)), data)


def tornado(stress: StressResult, colour: str) -> Figure | None:
    rows = [
        {"Assumption": f"{bar['assumption']}, by {bar['step']}", "Moved": side, "Change": change["value"]}
        for bar in stress["tornado"][:MOST_BARS]
        for side in ("down", "up")
        if (change := bar[side]["required_capital"])
    ]
    if not any(row["Change"] for row in rows):
        return None
    data, sides = pd.DataFrame(rows), {"down": "#b5b5b5", "up": colour}
    size, title = money_axis("Change in required capital", stress["currency"], *data.Change)
    shown = pd.DataFrame({"name": data.Assumption, "side": data.Moved, "x": data.Change / size})
    y, labels = named_rows(shown, names := list(dict.fromkeys(data.Assumption)))
    bars = [
        alt.Chart(shown[shown.side == side])
        .mark_bar(size=7, yOffset=offset)
        .encode(y, alt.X("x:Q", title=title), keyed("side", sides, "square"))
        for side, offset in zip(sides, (-3, 4), strict=True)
    ]
    note = "Each assumption is moved down and up by a conventional step. The steps are not equally likely."
    return Figure(
        "The assumptions that matter most", note, finished([*bars, labels], list(sides), ROW * len(names) + 10), data
    )


def convergence(run: StoredRun, name: str) -> Figure:
    points, strategies = pd.DataFrame(run.exhibits["convergence"][name]), list(run.summary["strategies"])
    x = alt.X(
        "simulations:Q",
        title="Simulations",
        scale=alt.Scale(type="log", nice=False),
        axis=alt.Axis(format=",d", grid=False),
    )
    base, colour = alt.Chart(points), colours(strategies)[strategies[0]]
    layers = [
        base.mark_area(color=colour, opacity=0.18).encode(
            x, alt.Y("low:Q", title="Chance", axis=alt.Axis(format="~%")), y2="high:Q"
        ),
        base.mark_line(color=colour).encode(x, y="value:Q"),
    ]
    for statement in (stated for stated in run.exhibits["statements"] if stated["name"] == name):
        layers += marker("y", statement["at_most"], "limit")
    data = points.rename(columns={"value": "Chance"}).rename(columns=str.capitalize)
    note = f"Under “{strategies[0]}”, as simulations are added, with the 95% interval."
    return Figure(
        f"Convergence: {name}", note, finished(layers, height=170), data, ["Chance", "Low", "High"], small=True
    )
