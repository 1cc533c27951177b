"""`dfa risk-loads`."""

from pathlib import Path
from typing import Annotated

import typer

from dfa.cli import options, table_options
from dfa.cli.output import say, show, write_json


def risk_loads(
    events: Annotated[
        Path,
        typer.Argument(metavar="EVENTS", help="A table with a probability or rate, and a column of losses an account."),
    ],
    multiplier: Annotated[float, typer.Option(min=0, help="The load on each unit of standard deviation.")] = 0.33,
    account: Annotated[list[str] | None, typer.Option(help="A column to use, in order. May be repeated.")] = None,
    sheet: table_options.Sheet = None,
    separator: table_options.Separator = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    header_row: table_options.HeaderRow = None,
    as_json: options.Json = False,
) -> None:
    """Share a catastrophe risk load among accounts.

    By Mango's four methods, as the accounts are built up and as each renews.
    """
    from dfa.analyses import risk_loads as mango
    from dfa.report.analysis_exhibits import risk_load_exhibits
    from dfa.tables import ReadOptions, read_table

    table = read_table(
        events, ReadOptions(sheet, separator, decimal, encoding, None, header_row), expect=("probability", "rate")
    )
    chance, losses = mango.read_events(table, account or ())
    say(f"{events}: {len(chance):,} events, and the accounts {', '.join(losses)}. {' '.join(table.understood)}")
    loads = mango.risk_loads(chance, losses, multiplier)
    return write_json(loads) if as_json else show(*risk_load_exhibits(loads))
