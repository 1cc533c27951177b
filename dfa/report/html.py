"""HTML pages, each one file that needs no network."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from dfa.capital.answers import WithVerdict
from dfa.capital.tolerance import verdict_of
from dfa.estimates.intervals import Estimate
from dfa.report.board import document_of
from dfa.report.cells import odds
from dfa.report.charts import colours
from dfa.report.document import Figure
from dfa.report.exhibits import Exhibit, standing
from dfa.report.script import chart_script
from dfa.report.words import in_currency
from dfa.runs.answers import StrategySummary
from dfa.runs.stored import StoredRun
from dfa.text import money


def _template(name: str) -> Template:
    loader = PackageLoader("dfa.report")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name)


def diagnostics(
    title: str,
    understood: Sequence[str],
    warnings: Sequence[str],
    tables: Sequence[Exhibit],
    figures: Sequence[Figure],
    piece: str = "",
) -> str:
    """The page that goes with a fit or a study. It has no script."""
    return _template("diagnostics.html").render(
        title=title, understood=understood, warnings=warnings, tables=tables, figures=figures, piece=piece
    )


def _standing(strategy: StrategySummary, stop: int | None) -> str:
    """A sentence on whether the tolerance is met at a capital of the grid, or with None at the capital held."""
    verdicts: Mapping[str, WithVerdict] = strategy["risk_tolerance"]
    curves = strategy["ruin_against_capital"]["risk_tolerance"]
    if stop is not None:
        verdicts = {
            name: {"verdict": verdict_of(Estimate(**curves[name][stop]), statement["at_most"])}
            for name, statement in strategy["risk_tolerance"].items()
        }
    return f" The tolerance is {standing(verdicts)}." if verdicts else ""


def _controls(run: StoredRun) -> dict[str, Any]:
    """Data for the page's controls. The slider stops only at capitals the ledger ran: no chance is interpolated."""
    summary, years = run.summary, [int(year) for year in run.exhibits["distributions"]]
    grid, held = next(iter(summary["strategies"].values()))["ruin_against_capital"]["capital"], summary["capital"]
    capitals = sorted({*grid, held})
    strategies = []
    for name, colour in colours(list(summary["strategies"])).items():
        strategy = summary["strategies"][name]
        curves = {
            year: dict(zip(grid, strategy["ruin_against_capital"]["by_year"][str(year)], strict=True))
            | {held: strategy["ruin"]["by_year"][year]}
            for year in years
        }
        chances = {year: [odds(curve[capital]) for capital in capitals] for year, curve in curves.items()}
        standings = [_standing(strategy, None if capital == held else grid.index(capital)) for capital in capitals]
        strategies.append({"name": name, "colour": colour, "odds": chances, "standing": standings})
    labels = [in_currency(money(capital), summary["currency"]) for capital in capitals]
    return {
        "strategies": strategies,
        "years": years,
        "capitals": capitals,
        "labels": labels,
        "held": capitals.index(held),
    }


def write_html(run: StoredRun, path: Path) -> None:
    library = Markup(chart_script().replace("</script", "<\\/script"))
    document = document_of(run)
    page = _template("report.html").render(
        title=document.title, document=document, controls=_controls(run), library=library
    )
    path.write_text(page, encoding="utf-8", errors="replace")
