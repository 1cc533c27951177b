"""`dfa fit triangle`."""

from typing import Annotated

import typer

from dfa.cli.fit.present import File, Force, Out, line_name, pairs, present
from dfa.cli.options import Json
from dfa.cli.table_options import DateOrder, Decimal, Encoding, HeaderRow, Separator, Sheet

Where = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Choose a line or company. May be repeated.")
]


def triangle(
    file: File,
    where: Where = None,
    origin: Annotated[str | None, typer.Option(help="The column of accident periods.")] = None,
    development: Annotated[str | None, typer.Option(help="The column of lags or valuation dates.")] = None,
    value: Annotated[str | None, typer.Option(help="The column of claims.")] = None,
    premium: Annotated[str | None, typer.Option(help="The column of earned premium.")] = None,
    basis: Annotated[str | None, typer.Option(help="cumulative or incremental.")] = None,
    missing: Annotated[str | None, typer.Option(help="zero, where nil increments are left out.")] = None,
    claims: Annotated[str | None, typer.Option(help="paid or incurred.")] = None,
    valuation: Annotated[str | None, typer.Option(help="Leave out figures after this year or date.")] = None,
    scale: Annotated[str | None, typer.Option(help="Multiplies every amount: 1000 for a file in thousands.")] = None,
    tail: Annotated[str | None, typer.Option(help="A factor such as 1.05, or exponential.")] = None,
    line: Annotated[str | None, typer.Option(metavar="NAME", help="The line's name in the piece.")] = None,
    sheet: Sheet = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    date_order: DateOrder = None,
    header_row: HeaderRow = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fit a line to a development triangle.

    Gives its payment pattern, reserves, reserve risk and loss ratio.
    """
    from dfa.fit import triangles
    from dfa.report import fit_triangle

    chosen = pairs("--where", where)
    fitted = triangles.triangle(
        file,
        where=chosen,
        origin=origin,
        development=development,
        value=value,
        premium=premium,
        basis=basis,
        missing=missing,
        claims=claims,
        valuation=valuation,
        scale=scale,
        tail=tail,
        sheet=sheet,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        date_order=date_order,
        header_row=header_row,
    )
    present(
        fitted,
        {"lines": {line or line_name(chosen, file): fitted.piece()}} if fitted.has_piece else {},
        fit_triangle.exhibits(fitted),
        lambda: fit_triangle.figures(fitted),
        title=f"Triangle: {', '.join([file.name, *chosen.values()])}",
        out=out,
        force=force,
        as_json=as_json,
    )
