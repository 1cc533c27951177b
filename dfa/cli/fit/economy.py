"""`dfa fit economy`."""

from typing import Annotated, Any

import typer

from dfa.cli import table_options
from dfa.cli.fit.present import File, Force, Out, pairs, present
from dfa.cli.options import Json


def economy(
    file: File,
    start: Annotated[int | None, typer.Option(metavar="YEAR", help="History: the first year to fit.")] = None,
    end: Annotated[int | None, typer.Option(metavar="YEAR", help="History: the last year to fit.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="SERIES=HEADER", help='History: name a column, as in cpi="All items".')
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="History: use only these rows.")
    ] = None,
    bond_term: Annotated[
        int | None, typer.Option(metavar="YEARS", help="Of the bonds held. Default: 10 for a history, 5 for a curve.")
    ] = None,
    currency: Annotated[str | None, typer.Option(help="EIOPA: a currency or country. Default: EUR.")] = None,
    volatility_adjustment: Annotated[
        bool, typer.Option("--volatility-adjustment", help="EIOPA: the curve with the adjustment.")
    ] = False,
    inflation: Annotated[str | None, typer.Option(metavar="RATE", help="EIOPA: mean inflation. Default: 2%.")] = None,
    curve: Annotated[bool, typer.Option("--curve", help="For EIOPA's file: give the whole curve.")] = False,
    sheet: table_options.Sheet = None,
    separator: table_options.Separator = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    date_order: table_options.DateOrder = None,
    header_row: table_options.HeaderRow = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fit inflation and returns.

    FILE is their history, EIOPA's workbook or another generator's scenarios.
    """
    from dfa.fit import history
    from dfa.fit.history.curve import CurveFit
    from dfa.report.fit_economy import exhibits, figures

    fitted = history.economy(
        file,
        start=start,
        end=end,
        columns=pairs("--column", column),
        where=pairs("--where", where),
        bond_term=bond_term,
        currency=currency,
        volatility_adjustment=volatility_adjustment,
        inflation=inflation,
        curve=curve,
        sheet=sheet,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        date_order=date_order,
        header_row=header_row,
    )
    piece: dict[str, Any] = {"economy": fitted.piece()}
    if isinstance(fitted, CurveFit):
        piece["company"] = {"reserve_discount_rate": "curve" if fitted.whole else fitted.discount_rate}
    title = f"The economy, from {file.name}"
    present(
        fitted, piece, exhibits(fitted), lambda: figures(fitted), title=title, out=out, force=force, as_json=as_json
    )
