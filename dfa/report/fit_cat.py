"""Exhibits and the plot for a catastrophe table."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dfa.fit.catastrophes import CatFit
from dfa.fit.catastrophes.fit import RETURN_PERIODS
from dfa.report.cells import amount
from dfa.report.exhibits import Exhibit, in_units
from dfa.text import exact, percent, scale_for

if TYPE_CHECKING:
    from dfa.report.document import Figure

_CURVES = {"occurrence": "Largest event (OEP)", "aggregate": "Year's total (AEP)"}


def exhibits(fit: CatFit) -> list[Exhibit]:
    total = fit.mean_annual_loss
    rows = [[line, f"{mean:,.2f}", percent(mean / total)] for line, mean in fit.mean_by_line.items()]
    rows.append(["all lines", f"{total:,.2f}", percent(1)])
    note = f"{len(fit.events.rates):,} events with a loss, and {fit.total_rate:,.7g} in an average year."
    if not fit.mean_by_line:
        note += " In a model of several lines, give the peril its lines, as in {household: 70%, motor: 30%}."
    means = Exhibit("Mean annual loss", ["Line", "Mean", "Share"], rows, totals=frozenset([len(rows) - 1]), note=note)
    points = fit.exceedance().reset_index().to_dict("records")
    rows = [
        [
            exact(point["return_period"]),
            *(amount({"value": point[k], "low": point[f"{k}_low"], "high": point[f"{k}_high"]}) for k in _CURVES),
        ]
        for point in points
    ]
    return [means, Exhibit("Exceedance", ["Return period", *_CURVES.values()], rows, note=_basis(fit))]


def _basis(fit: CatFit) -> str:
    years = fit.curves["aggregate"].simulated
    drawn = f"from {years:,} simulated years, with 95% Monte Carlo intervals."
    if not years:
        text = "From ranking the table's own years, loss-free ones included."
    elif fit.curves["occurrence"].simulated:
        text = f"Both curves are {drawn}"
    else:
        text = f"The largest event's curve is exact. The total's is {drawn}"
    if (calendar := fit.events.calendar) and calendar.years:
        text += f" Beyond 1 in {exact(max(calendar.years / 10, 1))}, a figure rests on fewer than ten of its years."
    return text


def figures(fit: CatFit) -> "list[Figure]":
    import altair as alt

    from dfa.report.charts import PALETTE, finished
    from dfa.report.document import Figure

    longest = min(fit.curves["aggregate"].longest, RETURN_PERIODS[-1])
    if longest < 2:
        return []
    curves = fit.exceedance(np.geomspace(1.05, longest, 200).clip(max=longest))
    size, suffix = scale_for(curves["aggregate"].max())
    points = pd.concat(
        pd.DataFrame({"period": curves.index, "loss": curves[name].to_numpy() / size, "curve": label})
        for name, label in _CURVES.items()
    )
    ticks = [tick for power in range(5) for step in (1, 2, 5) if (tick := step * 10**power) <= longest]
    legend = alt.Legend(orient="top", title=None, symbolType="stroke")
    lines = (
        alt.Chart(points)
        .mark_line()
        .encode(
            alt.X(
                "period:Q",
                title="Return period in years (logarithmic scale)",
                scale=alt.Scale(type="log", domain=[1, longest], nice=False),
                axis=alt.Axis(values=ticks, format=",d"),
            ),
            alt.Y("loss:Q", title=in_units("Loss", None, suffix)),
            alt.Color("curve:N", scale=alt.Scale(range=list(PALETTE[:2])), legend=legend),
        )
    )
    return [Figure("Exceedance curves", _basis(fit), finished([lines]))]
