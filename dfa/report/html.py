"""The report: one HTML file that needs no script and no network."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import vl_convert
import xarray as xr
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from dfa.capital.tolerance import wording
from dfa.report import charts, exhibits
from dfa.spec.model import Model
from dfa.text import percent

PATHS = 20
MOST_YEARS_SHOWN = 12
MOST_IN_A_HISTOGRAM = 1_000_000


@dataclass(frozen=True)
class Figure:
    title: str
    note: str
    chart: charts.Chart

    @property
    def svg(self) -> str:
        return str(vl_convert.vegalite_to_svg(self.chart.to_dict(), allowed_base_urls=[]))

    @property
    def source(self) -> str:
        """As an image, in which a browser runs nothing."""
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()


def _net_worth_figures(results: xr.Dataset, model: Model, summary: dict[str, Any]) -> list[Figure]:
    year, figures, at_plan_end = model.plan_years, [], {}
    note = (
        f"The thick line is the median, and the bands hold the middle 50%, 80% and 98% of simulations. The thin lines "
        f"are the first {min(PATHS, summary['simulations'])} simulations. No business is written after year {year}."
    )
    every = results.net_worth.isel(simulation=slice(PATHS)).load()
    for name in summary["strategies"]:
        chart = charts.net_worth_fan(
            summary, name, every.sel(strategy=name).to_numpy().T, (float(every.min()), float(every.max()))
        )
        figures.append(Figure(f"Development of net worth: {name}", note, chart))
        at_plan_end[name] = (
            results.net_worth.sel(strategy=name, year=year).isel(simulation=slice(MOST_IN_A_HISTOGRAM)).to_numpy()
        )
    hurdles = {"ruin": 0.0} | {
        s.name: s.below for s in model.risk_tolerance if s.measure == "net_worth" and s.below and year in s.years
    }
    chart = charts.net_worth_distribution(summary, year, at_plan_end, hurdles)
    note = "Further right is more profit, and narrower is steadier. The worst 1 in 500 may lie off the left edge."
    return [*figures, Figure(f"Distribution of net worth at the end of year {year}", note, chart)]


def ruin_figures(model: Model, summary: dict[str, Any]) -> list[Figure]:
    curves = {name: found["ruin_against_capital"] for name, found in summary["strategies"].items()}
    note = "Ruin is net worth below zero at a year end. Shading is the 95% Monte Carlo interval."
    figures = [Figure("Ruin over time", note, charts.ruin_by_year(summary))]
    for statement in model.risk_tolerance:
        own = {name: curve["tolerance"][statement.name] for name, curve in curves.items()}
        text = (
            f"The chance of {wording(statement)}. Each strategy needs the capital at which its line falls through the "
            f"tolerance of {percent(statement.at_most)}."
        )
        chart = charts.ruin_against_capital(summary, own, statement.at_most)
        figures.append(Figure(f"Against opening capital: {statement.name}", text, chart))
    if not any(statement.measure == "net_worth" and not statement.below for statement in model.risk_tolerance):
        own = {name: curve["by_year"][str(model.plan_years)] for name, curve in curves.items()}
        title = f"Ruin by year {model.plan_years} against opening capital"
        figures.append(Figure(title, note, charts.ruin_against_capital(summary, own, None)))
    return figures


def _years_shown(years: list[int]) -> list[int]:
    """As many as fit across the page: the first ones, and the last."""
    return years if len(years) <= MOST_YEARS_SHOWN else [*years[: MOST_YEARS_SHOWN - 1], years[-1]]


def _template(name: str) -> Template:
    return Environment(loader=PackageLoader("dfa.report"), autoescape=True, undefined=StrictUndefined).get_template(
        name
    )


def diagnostics(
    title: str,
    understood: Sequence[str],
    cautions: Sequence[str],
    tables: Sequence[exhibits.Exhibit],
    figures: Sequence[Figure],
    piece: str,
) -> str:
    """The page that goes with a fit."""
    return _template("diagnostics.html").render(
        title=title, understood=understood, cautions=cautions, tables=tables, figures=figures, piece=piece
    )


def render(results: xr.Dataset, model: Model, summary: dict[str, Any]) -> str:
    strategies, currency = summary["strategies"], summary["currency"]
    return _template("report.html").render(
        title=summary["name"],
        summary=summary,
        headline=exhibits.headline(summary),
        tolerance=exhibits.tolerance(strategies) if model.risk_tolerance else None,
        responses=exhibits.responses(summary),
        net_worth=_net_worth_figures(results, model, summary),
        ruin=ruin_figures(model, summary),
        treaties=[exhibits.treaties(name, found, currency) for name, found in strategies.items() if found["treaties"]],
        accounts={
            name: exhibits.accounts(found["mean_accounts"], currency, _years_shown(summary["years"]))
            for name, found in strategies.items()
        },
    )
