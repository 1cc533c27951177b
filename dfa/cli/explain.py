"""`dfa explain`."""

from typing import Annotated, Any

import typer

from dfa.cli import options
from dfa.cli.output import say, show, write, write_json
from dfa.text import money, percent

MOST_LOSSES_SHOWN = 12
"""Of each accident year. The JSON has them all."""


def explain(
    folder: options.RunFolder,
    simulation: Annotated[
        int | None, typer.Option(metavar="K", help="Its number, from 0. Default: the one whose net worth falls lowest.")
    ] = None,
    strategy: Annotated[str | None, typer.Option(help="Default: the first.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show one simulation's losses, recoveries and accounts."""
    from dfa.company.items import ITEMS
    from dfa.report.exhibits import Exhibit, accounts, company_accounts, in_units
    from dfa.runs.explaining import explained

    story = explained(folder, simulation, strategy)
    for warning in story["warnings"]:
        say(f"warning: {warning}")
    if as_json:
        return write_json(story)
    scenario = f", economic scenario {story['scenario']}" if "scenario" in story else ""
    write(f"{story['name']}: simulation {story['simulation']}, strategy {story['strategy']}{scenario}")
    write("Of all the simulations, its net worth falls lowest.\n" if simulation is None else "")
    currency = story["currency"]
    if story["losses"] is None:
        rows = [[ITEMS[item], *map(money, values)] for item, values in story["accounts"].items()]
        return show(Exhibit(in_units("As stored", currency), ["Year", *map(str, story["years"])], rows))
    rates = {"inflation": story["inflation"]} | {f"return on {k}": v for k, v in story["asset_returns"].items()}
    rates |= {name.replace("_", " "): values for name, values in story["markets"].items()}
    rows = [[name, *map(percent, values[1:])] for name, values in rates.items()]
    failures = [
        f"Reinsurer {name} defaults in year {year}." for name, years in story["defaults"].items() for year in years
    ]
    failures += [
        f'The rule "{name}" is in force in year{"s" * (len(years) > 1)} {", ".join(map(str, years))}.'
        for name, years in story["rules_in_force"].items()
        if years
    ]
    economy = Exhibit("Economy", ["Year", *map(str, story["years"][1:])], rows, note="\n".join(failures))
    header = ["Year", "Line", "Loss", "First estimate", "Ultimate", "Net", "Recoveries"]
    rows = [
        row for year in story["years"] for row in _loss_rows([loss for loss in story["losses"] if loss["year"] == year])
    ]
    losses = Exhibit(in_units("Losses by accident year", currency), header, rows, 3)
    companies = (company_accounts(name, items, currency, story["years"]) for name, items in story["companies"].items())
    return show(economy, losses, *accounts(story["accounts"], currency, story["years"]), *companies)


def _loss_rows(losses: list[dict[str, Any]]) -> list[list[str]]:
    """Table rows for a year's losses: the largest in time order, then the rest together."""
    largest = sorted(range(len(losses)), key=lambda row: -losses[row]["ultimate"])[:MOST_LOSSES_SHOWN]
    groups = [[losses[row]] for row in sorted(largest)] + [[x for row, x in enumerate(losses) if row not in largest]]
    rows = []
    for group in filter(None, groups):
        first, recoveries = group[0], dict[str, float]()
        for loss in group:
            for name, value in loss["recoveries"].items():
                recoveries[name] = recoveries.get(name, 0.0) + value
        names = (
            [first["line"], f"{first['kind']} {first['source']}"] if len(group) == 1 else ["", f"{len(group)} others"]
        )
        estimate, ultimate = (sum(loss[key] for loss in group) for key in ("first_estimate", "ultimate"))
        amounts = map(money, (estimate, ultimate, ultimate - sum(recoveries.values())))
        rows.append(
            [
                str(first["year"] or "past"),
                *names,
                *amounts,
                ", ".join(f"{k} {money(v)}" for k, v in recoveries.items()),
            ]
        )
    return rows
