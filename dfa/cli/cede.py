"""`dfa cede`."""

from pathlib import Path
from typing import Annotated

import typer

from dfa.cli import options, table_options
from dfa.cli.output import say, show, write_json
from dfa.text import exact


def cede(
    model_file: options.ModelFile,
    losses: Annotated[Path, typer.Argument(metavar="LOSSES", help="A table with columns year and loss.")],
    settings: options.Settings = None,
    each_year: Annotated[
        bool, typer.Option("--each-year", help="Also show each year. The JSON always has them.")
    ] = False,
    sheet: table_options.Sheet = None,
    separator: table_options.Separator = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    date_order: table_options.DateOrder = None,
    header_row: table_options.HeaderRow = None,
    as_json: options.Json = False,
) -> None:
    """Pass a listing of losses through each strategy's reinsurance."""
    from dfa.analyses.as_if import as_if, warnings_for
    from dfa.reinsurance.listing import read_listing
    from dfa.report.exhibits import Exhibit, in_units
    from dfa.tables import ReadOptions, read_table

    model = options.load_model(model_file, settings, warnings=False)
    reading = ReadOptions(sheet, separator, decimal, encoding, date_order, header_row)
    listing = read_listing(read_table(losses, reading, expect=("year", "loss")), model)
    cessions = as_if(model, listing)
    say(f"{losses}: {len(listing.rows):,} losses. {' '.join(listing.table.understood)}")
    for warning in warnings_for(model, listing):
        say(f"warning: {warning}")
    if as_json:
        return write_json(cessions)
    for name, strategy in cessions["strategies"].items():
        treaties = strategy["treaties"]
        if not treaties and len(cessions["strategies"]) > 1:
            continue
        keys = ("recoveries", "premium", "reinstatement_premium", "commission")
        rows = [[treaty, *(exact(account[key]) for key in keys)] for treaty, account in treaties.items()]
        title = in_units(f"{name}: gross {exact(strategy['gross'])}, net {exact(strategy['net'])}", model.currency)
        show(Exhibit(title, ["Treaty", "Recovered", "Premium", "Reinstatement premium", "Commission"], rows))
        if each_year:
            columns = [
                strategy["by_year"]["gross"],
                *(t["by_year"]["recoveries"] for t in treaties.values()),
                strategy["by_year"]["net"],
            ]
            rows = [[str(year), *map(exact, values)] for year, *values in zip(cessions["years"], *columns, strict=True)]
            show(Exhibit("Recoveries by contract year", ["Year", "Gross", *treaties, "Net"], rows))
    return None
