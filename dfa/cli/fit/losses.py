"""`dfa fit losses`."""

from typing import Annotated, Any

import typer

from dfa.cli import options, table_options
from dfa.cli.fit.present import File, Force, Out, line_name, pairs, present


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def losses(
    file: File,
    value: Annotated[str | None, _option("NAME", "The column of losses, if it is not found.")] = None,
    where: Annotated[list[str] | None, _option("COLUMN=VALUE", "Use only these rows. May be repeated.")] = None,
    years: Annotated[str | None, _option("FIRST-LAST", "The years covered, with or without claims.")] = None,
    threshold: Annotated[str | None, _option("AMOUNT", "The size from which claims are listed.")] = None,
    listed_limit: Annotated[str | None, _option("AMOUNT", "The policy limit at which listed claims stop.")] = None,
    to_year: Annotated[int | None, _option("YEAR", "The year that is plan year 1.")] = None,
    trend: Annotated[str | None, _option("RATE", 'Yearly growth in size, or "listing" to estimate it.')] = None,
    averages: Annotated[str | None, _option("BY_YEAR", "The average of all claims, to regress for the trend.")] = None,
    development: Annotated[str | None, _option("BY_YEAR", "Factors to ultimate for open claims.")] = None,
    exposure: Annotated[str | None, _option("BY_YEAR", "The volume of each year, and of plan year 1.")] = None,
    above: Annotated[str | None, _option("AMOUNT", "Fit and count from this size, in plan year 1's money.")] = None,
    family: Annotated[str | None, _option("NAME", "The severity to use, in place of the best ranked.")] = None,
    cap: Annotated[str | None, _option("AMOUNT", "The largest possible loss, in plan year 1's money.")] = None,
    line: Annotated[str | None, _option("NAME", "The line's name in the piece.")] = None,
    sheet: table_options.Sheet = None,
    separator: table_options.Separator = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    date_order: table_options.DateOrder = None,
    header_row: table_options.HeaderRow = None,
    out: Out = None,
    force: Force = False,
    as_json: options.Json = False,
) -> None:
    """Fit large claims' frequency and severity to a loss listing.

    BY_YEAR is a table with a row for each year, or figures such as 2023=1.05,2024=1.2.
    """
    from dfa.fit import listings
    from dfa.report import fit_losses

    chosen = pairs("--where", where)
    fit = listings.losses(
        file,
        value=value,
        where=chosen,
        years=years,
        threshold=threshold,
        listed_limit=listed_limit,
        to_year=to_year,
        trend=trend,
        averages=averages,
        development=development,
        exposure=exposure,
        above=above,
        family=family,
        cap=cap,
        sheet=sheet,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        date_order=date_order,
        header_row=header_row,
    )
    present(
        fit,
        {"lines": {line or line_name(chosen, file): {"large": fit.piece()}}},
        fit_losses.exhibits(fit),
        lambda: fit_losses.figures(fit),
        title=f"Large claims in {file.name}",
        out=out,
        force=force,
        as_json=as_json,
    )
