"""The tables and plots that go with a fitted loss listing."""

import math

import altair as alt
import numpy as np
import pandas as pd

from dfa.arrays import Floats
from dfa.fit.listings import ListingFit
from dfa.fit.listings.candidates import Candidate
from dfa.fit.listings.goodness import kaplan_meier, mean_excess, residuals
from dfa.fit.listings.result import RETURN_PERIOD
from dfa.report.charts import INK, PALETTE, Chart, finished, marker
from dfa.report.document import Figure
from dfa.report.exhibits import Exhibit, in_units
from dfa.text import money, percent, scale_for

CURVES_SHOWN = 3
MOST_POINTS = 400


def exhibits(fit: ListingFit) -> list[Exhibit]:
    return [_years(fit), _counts(fit), _candidates(fit), _parameters(fit), _bands(fit)]


def _years(fit: ListingFit) -> Exhibit:
    experience = fit.experience
    rows = [
        [
            str(row["year"] or "all"),
            f"{row['listed']:,}",
            *(f"{row[name]:.3f}" for name in ("trend", "development")),
            money(row["complete_from"]),
            f"{round(row['counted'], 1):,g}",
            f"{row['exposure']:.3f}",
            f"{row['counted'] / row['exposure']:,.2f}",
        ]
        for row in fit.by_year.reset_index().to_dict("records")
    ]
    header = ["Year", "Listed", "Trend", "Development", "Complete from", f"From {money(fit.above, 4)}", "Exposure"]
    note = f"Trend applied: {percent(experience.trend)} a year. Development applies to open claims only."
    if regression := experience.regression:
        basis = "the averages" if experience.trend_source == "averages" else "claims of equal rank"
        note += (
            f"\nRegression on {basis}: {percent(regression.rate)} (95% interval {percent(regression.low)} to "
            f"{percent(regression.high)}, R² {regression.r_squared:.2f})."
        )
    title = f"Claims by year, as if in {experience.to_year or 'plan year 1'}"
    return Exhibit(title, [*header, "At plan exposure"], rows, note=note)


def _counts(fit: ListingFit) -> Exhibit:
    counts = fit.counts
    row = [
        next(iter(fit.piece()["frequency"])),
        f"{counts.mean:,.2f} ± {counts.standard_error:,.2f}",
        f"{counts.variance / counts.mean:.2f}",
        "–" if counts.scaled_variance_to_mean is None else f"{counts.scaled_variance_to_mean:.2f}",
        _p(counts.poisson_p_value),
    ]
    header = ["Family", "Mean", "Variance / mean", "Of scaled counts", "p if Poisson"]
    note = "± is one standard error. The ratio of scaled counts also scales their Poisson noise, so it is not used."
    return Exhibit("Claims in a year", header, [row], note=note)


def _p(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


def _candidates(fit: ListingFit) -> Exhibit:
    least = min(candidate.curve.aic for candidate in fit.candidates)
    rows = [
        [
            one.curve.family + " (chosen)" * (one is fit.chosen),
            f"{one.anderson_darling:,.3f}",
            f"{one.cells.chi_squared:,.2f}",
            _p(one.p_value),
            f"{one.curve.aic - least:,.1f}",
            money(one.mean) if math.isfinite(one.mean) else "infinite",
            money(fit.rare_claim(one)),
        ]
        for one in fit.candidates
    ]
    header = ["Family", "Anderson–Darling", "χ²", "p", "AIC over least", "Mean", f"1 in {RETURN_PERIOD} years"]
    notes = [
        "Smaller is better. The order is by the sum of the three ranks, with χ² for each degree of freedom.",
        *(f"No {family}: {reason}." for family, reason in fit.rejected.items()),
    ]
    title = f"Curves fitted to {len(fit.sample):,} claims, {fit.sample.at_limit.sum():,} of them at their limits"
    chosen = frozenset(position for position, one in enumerate(fit.candidates) if one is fit.chosen)
    return Exhibit(title, header, rows, totals=chosen, note="\n".join(notes))


def _parameters(fit: ListingFit) -> Exhibit:
    def shown(value: float) -> str:
        return money(value, 4) if abs(value) >= 1000 else f"{value:.4g}"

    errors = fit.chosen.curve.standard_errors
    rows = [[name, shown(fit.parameters[name]), shown(error)] for name, error in errors.items()]
    return Exhibit(f"The {fit.family}", ["Parameter", "Estimate", "Standard error"], rows)


def _bands(fit: ListingFit) -> Exhibit:
    cells = fit.chosen.cells
    names = [f"from {money(edge)}" for edge in cells.edges[:-1]]
    if len(cells.observed) > len(names):
        names.append("at a limit")
    elif np.isfinite(fit.sample.limits).any():
        names[-1] += ", or at a limit"
    rows = [
        [name, f"{observed:,.0f}", f"{expected:,.1f}"]
        for name, observed, expected in zip(names, cells.observed, cells.expected, strict=True)
    ]
    return Exhibit("Claims by size", ["Band", "Listed", "Expected"], rows)


def figures(fit: ListingFit) -> list[Figure]:
    shown = [fit.chosen, *(one for one in fit.candidates if one is not fit.chosen)][:CURVES_SHOWN]
    plots = [
        Figure(
            "Mean excess",
            "The average amount by which claims pass each size, counted up to the largest claim for both the listing "
            "(dots) and the curves. That ceiling lowers both at the right. A rising line is a heavy tail.",
            _mean_excess(fit, shown),
        ),
        Figure(
            "Quantiles of the listing against each curve (QQ)",
            "A true curve follows the diagonal, and points above it are claims larger than it expects. Each claim is "
            "judged against its own threshold. Claims at their limits affect the positions but are not drawn.",
            _quantiles(fit, shown),
        ),
    ]
    if len(fit.by_year) > 1:
        note = f"Claims of {money(fit.above)} and over, trended and developed, at the exposure of plan year 1."
        plots.append(Figure("Claims in each year", note, _yearly_counts(fit)))
    if fit.experience.regression:
        source = fit.experience.trend_source
        note = "The average of all claims." if source == "averages" else "The size of equal rank for the exposure."
        note += f" The line is the regression, which is {'' if source in ('averages', 'listing') else 'not '}applied."
        plots.append(Figure("Trend in size", note, _trend(fit)))
    return plots


def _by_family(shown: list[Candidate]) -> alt.Color:
    scale = alt.Scale(domain=[one.curve.family for one in shown], range=list(PALETTE[: len(shown)]))
    return alt.Color("family:N", scale=scale, legend=alt.Legend(orient="top", title=None, symbolOpacity=1))


def _mean_excess(fit: ListingFit, shown: list[Candidate]) -> Chart:
    sample = fit.sample
    # Below the common threshold few claims may be at risk, and the product-limit estimate can fall to nil there.
    sample = sample.above(fit.above) if (sample.sizes > fit.above).sum() >= 10 else sample
    sizes, survival = kaplan_meier(sample.sizes, sample.at_limit, sample.thresholds)
    end, usable = float(sample.sizes.max()), sizes[:-3][survival[:-3] > 0]
    starts = usable[_thinned(len(usable))]
    unit, suffix = scale_for(end / 10)
    dots = pd.DataFrame({"size": starts, "excess": [mean_excess(sizes, survival, start, end) for start in starts]})
    grid = np.geomspace(sample.lowest, end, 2000)
    lines = []
    for one in reversed(shown):
        level = np.exp(one.curve.log_survival(grid) - one.curve.log_survival(grid[:1]))
        area = np.cumsum((np.diff(grid) * (level[1:] + level[:-1]) / 2)[::-1])[::-1]
        kept = np.flatnonzero((grid[:-1] <= starts.max(initial=0)) & (level[:-1] > 0))[::5]
        line = pd.DataFrame({"size": grid[kept], "excess": area[kept] / level[kept]}) / unit
        lines.append(line.assign(family=one.curve.family))
    x = alt.X("size:Q", title=in_units("Size", None, suffix), scale=alt.Scale(zero=False))
    y = alt.Y("excess:Q", title=in_units("Mean excess", None, suffix))
    return finished(
        [
            alt.Chart(dots / unit).mark_circle(color=INK, size=22).encode(x, y),
            alt.Chart(pd.concat(lines)).mark_line().encode(x, y, _by_family(shown)),
        ]
    )


def _thinned(count: int) -> list[int]:
    """Positions among sorted claims: all of the largest, and ever fewer of the smaller."""
    if count <= MOST_POINTS:
        return list(range(count))
    return sorted({count - round(rank) for rank in np.geomspace(1, count, MOST_POINTS)})


def quantile_pairs(fit: ListingFit, candidate: Candidate) -> tuple[Floats, Floats]:
    """Expected and listed sizes. A claim is shown as the size that is as rare above the lowest threshold."""
    curve, sample = candidate.curve, fit.sample
    hazards, survival = kaplan_meier(residuals(sample, curve.log_survival), sample.at_limit)
    positions = (survival + np.append(1.0, survival[:-1])) / 2
    kept = _thinned(len(hazards))
    listed = np.exp(-np.minimum(hazards[kept], 700))
    return curve.exceeded(positions[kept], sample.lowest), curve.exceeded(listed, sample.lowest)


def _quantiles(fit: ListingFit, shown: list[Candidate]) -> Chart:
    unit, suffix = scale_for(fit.sample.unit)
    pairs = {one.curve.family: np.column_stack(quantile_pairs(fit, one)) / unit for one in reversed(shown)}
    points = pd.concat(
        pd.DataFrame(sizes, columns=["expected", "listed"]).assign(family=family) for family, sizes in pairs.items()
    )
    ends = [0.95 * fit.sample.lowest / unit, 1.1 * max(float(sizes.max()) for sizes in pairs.values())]
    scale = alt.Scale(type="log", domain=ends, nice=False)
    x = alt.X("expected:Q", title=in_units("Size by the curve", None, suffix), scale=scale)
    y = alt.Y("listed:Q", title=in_units("Size in the listing", None, suffix), scale=scale)
    diagonal = alt.Chart(pd.DataFrame({"expected": ends, "listed": ends})).mark_line(color=INK, strokeWidth=1)
    return finished([diagonal.encode(x, y), alt.Chart(points).mark_circle(size=28).encode(x, y, _by_family(shown))])


def _yearly_counts(fit: ListingFit) -> Chart:
    years = pd.DataFrame({"year": fit.by_year.index, "claims": fit.by_year["counted"] / fit.by_year["exposure"]})
    x = alt.X("year:O", title="Year", axis=alt.Axis(labelAngle=0))
    bars = alt.Chart(years.reset_index(drop=True)).mark_bar(color=PALETTE[5])
    return finished([bars.encode(x, alt.Y("claims:Q", title="Claims")), *marker("y", fit.counts.mean, "mean")])


def _trend(fit: ListingFit) -> Chart:
    regression = fit.experience.regression
    assert regression
    unit, suffix = scale_for(max(regression.sizes))
    base = alt.Chart(
        pd.DataFrame(
            {
                "year": regression.years,
                "size": np.divide(regression.sizes, unit),
                "line": np.divide(regression.fitted, unit),
            }
        )
    )
    x = alt.X("year:Q", title="Year", axis=alt.Axis(format="d", tickMinStep=1), scale=alt.Scale(zero=False, nice=False))
    y = alt.Y("size:Q", title=in_units("Size", None, suffix), scale=alt.Scale(zero=False))
    return finished(
        [base.mark_circle(color=INK, size=50).encode(x, y), base.mark_line(color=PALETTE[0]).encode(x, y="line:Q")]
    )
