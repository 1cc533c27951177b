"""`dfa fit cat`."""

from typing import Annotated

import typer

from dfa.cli import options, table_options
from dfa.cli.fit.present import File, Force, Out, pairs, present

_ROLES = "event, rate, year, line, loss, sd, sd_independent or exposure"


def cat(
    file: File,
    years: Annotated[int | None, typer.Option(help="The years simulated, loss-free ones included.")] = None,
    samples: Annotated[int | None, typer.Option(help="Samples of each event. Default: the highest id.")] = None,
    where: Annotated[list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Read only these rows.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=NAME", help=f"The column for {_ROLES}. Repeat loss if each line has its own."),
    ] = None,
    line: Annotated[
        list[str] | None, typer.Option(metavar="NAME=LINE", help="The model's line for each of the table's.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The peril's name. Default: the file's.")] = None,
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
    """Read a catastrophe model's event or year table.

    Shows its mean loss and exceedance curves.
    """
    from dfa.fit import catastrophes
    from dfa.report import fit_cat

    fit = catastrophes.cat(
        file,
        years=years,
        samples=samples,
        where=pairs("--where", where),
        columns=pairs("--column", column, repeatable="loss"),
        lines=pairs("--line", line),
        sheet=sheet,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        date_order=date_order,
        header_row=header_row,
    )
    present(
        fit,
        {"catastrophes": {name or file.name.split(".")[0] or "peril": fit.piece()}},
        fit_cat.exhibits(fit),
        lambda: fit_cat.figures(fit),
        title=f"Catastrophe table: {file.name}",
        out=out,
        force=force,
        as_json=as_json,
    )
