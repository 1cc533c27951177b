"""Exhibits and plots for `dfa fit economy`."""

from collections.abc import Iterator
from statistics import NormalDist

import altair as alt
import numpy as np
import pandas as pd

from dfa.fit.history import EconomyFit
from dfa.fit.history.history import HistoryFit
from dfa.report.cells import Data
from dfa.report.charts import INK, PALETTE, Chart, finished, marker
from dfa.report.document import Figure
from dfa.report.exhibits import Exhibit

_PERCENT = alt.Axis(format="~%")


def _rate(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else f"{round(100 * value, digits) + 0.0:.{digits}f}%"


def _number(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else f"{round(value, digits) + 0.0:.{digits}f}"


def exhibits(fit: EconomyFit) -> Iterator[Exhibit]:
    data = fit.as_data()
    return {"history": _history, "curve": _curve, "scenarios": _scenarios}[data["kind"]](data)


def _history(data: Data) -> Iterator[Exhibit]:
    rows = [
        [
            name.replace("_", " "),
            _rate(process["mean"]),
            f"{_number(process['autocorrelation'], 4)} ({_number(process['autocorrelation_error'])})",
            _rate(process["sd"]),
            _rate(process["residual_sd"]),
            _rate(process["latest"]),
            _number(process["independence_p"], 3),
        ]
        for name in ("inflation", "social_inflation")
        if (process := data[name])
    ]
    note = (
        "The standard error is in brackets. The shock's sd is set so that the rate varies as much as it did. A p below "
        "0.05 (Ljung–Box) means that the shocks were not independent."
    )
    if social := data["social_inflation"]:
        note += (
            " Social inflation is not in the piece: copy its row into a line's social_inflation. In Blumsohn's form "
            f"its β is {_number(social['blumsohn_beta'], 3)}."
        )
    header = ["", "Mean", "Autocorrelation", "Shock sd", "Residual sd", "Latest", "p"]
    yield Exhibit(f"AR(1), {data['start']} to {data['end']}", header, rows, note=note)
    yield Exhibit(
        "Yearly inflation and total returns",
        ["", "Mean", "Its standard error", "Sd in history", "Sd in projection"],
        [
            [name, *(_rate(moments[key]) for key in ("mean", "mean_error", "sd", "projected_sd"))]
            for name, moments in data["moments"].items()
        ],
        note="The projection has the same means, once its initial inflation has worn off, and treats them as known.",
    )
    if pairs := data["correlations"]:
        rows = [[" and ".join(p["between"]), _number(p["history"]), _number(p["projected"])] for p in pairs]
        note = "Of total returns. The piece's own correlations are those left once inflation is allowed for."
        yield Exhibit("Correlations", ["", "In history", "In projection"], rows, note=note)
    if data["var"]:
        yield _var(data["var"])
    elif pairs:
        yield Exhibit("VAR(1)", [""], [["Not fitted: too few years, or the series do not vary separately."]])


def _var(var: Data) -> Exhibit:
    rows = [
        [
            name,
            *(f"{_number(row[lag])} ({_number(var['standard_errors'][name][lag])})" for lag in var["shock_sd"]),
            _rate(var["shock_sd"][name]),
        ]
        for name, row in var["coefficients"].items()
    ]
    root, lags = var["largest_root"], var["lags_by_bic"]
    note = (
        f"Standard errors are in brackets. The largest root is {root:.2f}, so the VAR is {'un' * (root >= 1)}stable. "
        f"Independence of shocks: p = {var['independence_p']:.3f}. Normality: p = {var['normality_p']:.3f}."
        + ("" if lags is None else f" Of 0, 1 and 2 lags, BIC prefers {lags}.")
        + "\nThe projection does not run this VAR. It has inflation's own lag, the same year's links between the "
        "series, and returns that follow expected inflation point for point. It has no lag of any return."
    )
    return Exhibit("VAR(1): each row on last year's columns", ["", *var["shock_sd"], "Shock sd"], rows, note=note)


def _curve(data: Data) -> Iterator[Exhibit]:
    shown = {1, 2, 3, 5, 7, 10, 15, 20, 30, 50, data["bond_term"]}
    rows = [
        [str(term), _rate(spot, 3), _rate(forward, 3), _number(factor, 5)]
        for term, spot, forward, factor in zip(
            data["terms"], data["spot"], data["forward"], data["discount_factors"], strict=True
        )
        if term in shown
    ]
    note = f"Compounded yearly. Rates beyond {data['last_liquid_point']} years are EIOPA's extrapolation."
    header = ["Years", "Spot rate", "One-year forward", "Discount factor"]
    yield Exhibit(f"Risk-free curve: {data['name']}, {data['date']}", header, rows, note=note)


def _scenarios(data: Data) -> Iterator[Exhibit]:
    years = sorted({1, min(5, data["years"]), data["years"]})
    rows = [
        [name, str(year)]
        + [
            _rate(row[year - 1])
            for row in (stats["mean"], stats["sd"], *(stats["percentiles"][p] for p in ("0.5", "99.5")))
        ]
        for name, stats in data["series"].items()
        for year in years
    ]
    note = (
        f"Reserves will expect each year's mean inflation, plus {_number(data['inflation_autocorrelation'])} of the "
        "year before's departure from its mean."
    )
    header = ["", "Year", "Mean", "Sd", "1 in 200 low", "1 in 200 high"]
    yield Exhibit(f"{data['scenarios']:,} scenarios of {data['years']} years", header, rows, note=note)
    if len(links := data["correlations"]) > 1:
        rows = [[name, *map(_number, row.values())] for name, row in links.items()]
        yield Exhibit("Correlations within a year", ["", *links], rows)


def figures(fit: EconomyFit) -> Iterator[Figure]:
    if isinstance(fit, HistoryFit):
        yield from _history_figures(fit)
    elif (data := fit.as_data())["kind"] == "curve":
        rates = pd.DataFrame({"year": data["terms"], "spot": data["spot"], "one-year forward": data["forward"]})
        layers = [_lines(rates[:60], "Term in years", "Yearly rate"), *marker("x", data["bond_term"], "bonds' term")]
        yield Figure("The curve", "The piece uses the spot rates for one year and the bonds' term.", finished(layers))
    else:
        note = "The line is the median, and the bands hold the middle 50%, 90% and 99% of scenarios."
        yield from (
            Figure(name.capitalize(), note, _fan(stats["percentiles"])) for name, stats in data["series"].items()
        )


def _lines(rates: pd.DataFrame, across: str, up: str) -> Chart:
    names = [name for name in rates.columns if name != "year"]
    scale, legend = alt.Scale(domain=names, range=list(PALETTE)), alt.Legend(orient="top", title=None)
    return (
        alt.Chart(rates.melt("year", var_name="series"))
        .mark_line(strokeWidth=1.5)
        .encode(
            alt.X("year:Q", title=across, axis=alt.Axis(format="d"), scale=alt.Scale(nice=False, zero=False)),
            alt.Y("value:Q", title=up, axis=_PERCENT),
            alt.Color("series:N", scale=scale, legend=legend),
        )
    )


def _history_figures(fit: HistoryFit) -> Iterator[Figure]:
    process, actual = fit.inflation, fit.rates["inflation"]
    expected = process.mean + process.autocorrelation * (actual.shift() - process.mean)
    both = pd.DataFrame({"actual": actual, "expected a year before": expected}).reset_index()
    note = "The gap between the lines is the surprise that reaches claims and reserves."
    yield Figure("Inflation", note, finished([_lines(both, "Year", "Yearly rate")]))
    if process.sd:
        shocks = np.sort((actual - expected).dropna())
        normal = [process.sd * NormalDist().inv_cdf((k + 0.5) / len(shocks)) for k in range(len(shocks))]
        base = alt.Chart(pd.DataFrame({"normal": normal, "shock": shocks}))
        x = alt.X("normal:Q", title="Normal quantile", axis=_PERCENT)
        points = base.mark_circle(color=PALETTE[0]).encode(x, alt.Y("shock:Q", title="Shock", axis=_PERCENT))
        line = base.mark_line(color=INK, strokeDash=[5, 4], strokeWidth=1).encode(x, y="normal:Q")
        note = "Points above the line at the right are bursts of inflation that normal shocks would miss."
        note += f" The piece allows for them with a skewness of {process.skewness:.2f}." * bool(process.skewness)
        yield Figure("Shocks to inflation", note, finished([points, line]))
    if fit.matched.assets:
        returns = fit.totals.drop(columns="inflation").reset_index()
        yield Figure("Total returns", "By calendar year.", finished([_lines(returns, "Year", "Yearly return")]))


def _fan(percentiles: Data) -> Chart:
    bands = pd.DataFrame({f"p{k}": values for k, values in enumerate(percentiles.values())})
    if len(bands) == 1:  # one year has no width of its own
        bands = pd.concat([bands, bands]).assign(year=[0.6, 1.4])
    base = alt.Chart(bands if "year" in bands else bands.assign(year=bands.index + 1))
    x = alt.X("year:Q", title="Year", axis=alt.Axis(format="d", tickMinStep=1), scale=alt.Scale(nice=False, zero=False))
    layers = [
        base.mark_area(color=PALETTE[0], opacity=0.16).encode(
            x, alt.Y(f"p{k}:Q", title="Yearly rate", axis=_PERCENT), y2=f"p{6 - k}:Q"
        )
        for k in range(3)
    ]
    return finished([*layers, base.mark_line(color=PALETTE[0], strokeWidth=3).encode(x, y="p3:Q")])
