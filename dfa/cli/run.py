"""`dfa run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from dfa.cli import options
from dfa.cli.output import progress, show, write, write_json


def run(
    model_file: options.ModelFile,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: runs/ and the model file's name.")] = None,
    simulations: options.Simulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    keep: Annotated[
        str, typer.Option(help="What to store: summary, all, or variables with commas between.")
    ] = "summary",
    no_report: Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")] = False,
    no_capital: Annotated[
        bool,
        typer.Option("--no-capital", help="Skip required capital and its allocation, which take most of the time."),
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace a run that is already in the folder.")] = False,
    fail_on_breach: options.FailOnBreach = False,
    as_json: options.Json = False,
) -> None:
    """Project the company, and write results.zarr, summary.json and the board's report.html."""
    model = options.load_model(model_file, settings, capital)
    plan = options.run_of(model, simulations, seed, workers)

    from dfa.capital.run import run_into
    from dfa.report import exhibits

    folder, render = out or Path("runs") / model_file.stem, None
    if not no_report:
        from dfa.report import html

        render = html.write_html
    with progress("Simulating", plan.simulations) as advance:
        summary = run_into(folder, model, replace(plan, progress=advance), keep, force, render, not no_capital).summary
    strategies = summary["strategies"]
    if as_json:
        write_json(summary)
    else:
        write(f"{model.name}\n")
        show(exhibits.headline(summary), *([exhibits.tolerance(strategies)] if model.risk_tolerance else []))
        show(*exhibits.responses(summary))
        write(f"Results are in {folder}" + ("" if no_report else f". Open {folder / 'report.html'}"))
    options.exit_on_breach(strategies, fail_on_breach)
