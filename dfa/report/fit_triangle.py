"""The exhibits and plots of a fitted triangle."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dfa.fit.triangles import TriangleFit
from dfa.report.exhibits import Exhibit, in_units
from dfa.text import percent, scale_for

if TYPE_CHECKING:
    from dfa.report.document import Figure


def exhibits(fit: TriangleFit) -> list[Exhibit]:
    ladder, history = fit.ladder, fit.history
    decimals = 0 if ladder.ultimates.max() >= 1000 else 2

    def amounts(*values: float) -> list[str]:
        return [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]

    columns = (ladder.latest, ladder.ultimates, ladder.reserves)
    header = ["Origin", "Paid" if history.is_paid else "Incurred", "Ultimate", "Reserve" if history.is_paid else "IBNR"]
    rows = [
        [name, *amounts(*figures)]
        for name, *figures in zip(history.names, *columns, ladder.errors_by_origin, strict=True)
    ]
    rows.append(["Total", *amounts(*(column.sum() for column in columns), fit.mack_standard_error)])
    header.append("Mack error")
    if np.isfinite(fit.loss_ratios).any():
        header.append("Loss ratio")
        for row, ratio in zip(rows, [*fit.loss_ratios, np.nan], strict=True):
            row.append("–" if np.isnan(ratio) else percent(ratio))
    note = f"Volume-weighted chain ladder, {'no tail' if fit.tail == 1 else f'with a tail of {fit.tail:.4f}'}."
    if history.afterwards is not None:
        note += f" The file shows that {amounts(history.afterwards)[0]} followed, up to {history.ages[-1]} months."
    steps = [
        [f"{age}–{age + 12}", f"{factor:.4f}", f"{np.sqrt(variance):,.3f}", percent(1 / remaining)]
        for age, factor, variance, remaining in zip(
            ladder.ages, ladder.factors, ladder.variances, ladder.to_ultimate, strict=False
        )
    ]
    systemic = (
        f"\nThe projection adds {percent(share)} of the reserve for that." if (share := fit.systemic_variation) else ""
    )
    years = [[str(year), *amounts(error)] for year, error in enumerate(fit.yearly_standard_errors, 1)]
    return [
        Exhibit("Reserves by origin", header, rows, totals=frozenset({len(rows) - 1}), note=note),
        Exhibit("Development", ["Months", "Factor", "Sigma", "Developed at the start"], steps),
        Exhibit(
            "Standard error of each coming year's result",
            ["Year", "Error"],
            years,
            note="By Merz and Wüthrich. The squares add up to that of Mack's error. Neither holds systemic risk."
            + systemic,
        ),
    ]


def figures(fit: TriangleFit) -> list["Figure"]:
    import altair as alt

    from dfa.report.charts import INK, PALETTE, finished, marker
    from dfa.report.document import Figure

    history, ladder, observed = fit.history, fit.ladder, fit.observed
    rows, columns = np.nonzero(np.isfinite(history.values) & (ladder.ultimates > 0)[:, None])
    shares = history.values[rows, columns] / ladder.ultimates[rows]
    age = alt.X("age:Q", title="Age in years", axis=alt.Axis(tickMinStep=1, format="d"))
    share = alt.Y("share:Q", title="Share of the ultimate", axis=alt.Axis(format="%"))
    paths = alt.Chart(pd.DataFrame({"origin": rows, "age": history.ages[columns] / 12, "share": shares}))
    pattern = alt.Chart(pd.DataFrame({"age": ladder.ages / 12, "share": 1 / ladder.to_ultimate}))
    development = [
        paths.mark_line(color=INK, strokeWidth=0.8, opacity=0.5).encode(age, share, detail="origin:N"),
        pattern.mark_line(color=PALETTE[0], strokeWidth=3).encode(age, share),
    ]

    size, suffix = scale_for(float(ladder.ultimates.max()))
    ultimates, errors = ladder.ultimates / size, ladder.errors_by_origin / size
    amounts = {"latest": ladder.latest / size, "ultimate": ultimates, "low": ultimates - errors}
    base = alt.Chart(pd.DataFrame({"origin": history.names, **amounts, "high": ultimates + errors}))
    origin, title = alt.X("origin:N", title="Origin", sort=None), in_units("Claims", None, suffix)
    reserves = [
        base.mark_bar(color=PALETTE[0], opacity=0.3).encode(origin, alt.Y("ultimate:Q", title=title)),
        base.mark_bar(color=PALETTE[0]).encode(origin, y="latest:Q"),
        base.mark_rule(color=INK, strokeWidth=1.5).encode(origin, y="low:Q", y2="high:Q"),
    ]

    before, after = history.values[:, :-1], history.values[:, 1:]
    usable = (before > 0) & np.isfinite(after) & (observed.variances > 0)
    rows, steps = np.nonzero(usable & (usable.sum(axis=0) > 1))
    surprises = after[rows, steps] - observed.factors[steps] * before[rows, steps]
    points = {
        "year": (history.moments[rows, steps + 1] - 1) // 12,
        "residual": surprises / np.sqrt(observed.variances[steps] * before[rows, steps]),
    }
    year = alt.X("year:Q", title="Calendar year", axis=alt.Axis(format="d", tickMinStep=1), scale=alt.Scale(zero=False))
    dots = alt.Chart(pd.DataFrame(points))
    residuals = [
        dots.mark_circle(color=INK, opacity=0.5).encode(year, alt.Y("residual:Q", title="Standardised residual")),
        dots.mark_line(color=PALETTE[1], strokeWidth=2).encode(year, y="mean(residual):Q"),
        *marker("y", 0.0, ""),
    ]
    return [
        Figure(
            "Development", "The thick line is the fitted pattern. Each thin one is an origin.", finished(development)
        ),
        Figure(
            "Ultimate claims by origin",
            "Dark is claims so far and light is still to come. The line is one Mack error either way.",
            finished(reserves),
        ),
        Figure(
            "Residuals by calendar year",
            "The line is each year's mean. A drift suggests inflation or a change in settlement, which the chain "
            "ladder does not model.",
            finished(residuals),
        ),
    ]
