"""`dfa run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from dfa.cli import options
from dfa.cli.output import progress, say, show, write, write_json
from dfa.cli.report import Format, written


def run(
    model_file: options.ModelFile,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: runs/ and the model file's name.")] = None,
    simulations: options.Simulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    sampling: options.Sampling = None,
    precision: Annotated[
        str | None,
        typer.Option(
            metavar="RATE", help="Run until ruin is known to this relative error. --simulations is then the most."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the blocks on this Dask cluster.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish a run that was stopped.")] = False,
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
    model = options.load_model(model_file, options.sampled(settings, sampling), capital)

    from dfa.capital.precision import MOST_FOR_RUIN, relative_error
    from dfa.capital.run import Choices, run_into
    from dfa.engine.store import UNFINISHED
    from dfa.report import exhibits

    asked = None if precision is None else relative_error(precision)
    plan = options.run_of(model, simulations or (str(MOST_FOR_RUIN) if asked else None), seed, workers)
    folder = out or Path("runs") / model_file.stem
    try:
        with progress("Simulating", None) as bar:
            choices = Choices(keep, force, resume, not no_capital, scheduler, asked, say, bar.expect)
            summary = run_into(folder, model, replace(plan, progress=bar), choices).summary
    except (KeyboardInterrupt, OSError, MemoryError):
        if (folder / UNFINISHED).exists():
            say(f"The finished blocks are kept in {folder}. To go on, give the same command with --resume.")
        raise
    if not no_report:
        written(folder, Format.html)
    strategies = summary["strategies"]
    if as_json:
        write_json(summary)
    else:
        write(f"{model.name}\n")
        show(exhibits.headline(summary), *([exhibits.tolerance(strategies)] if model.risk_tolerance else []))
        show(*exhibits.responses(summary))
        write(f"Results are in {folder}" + ("" if no_report else f". Open {folder / 'report.html'}"))
    options.exit_on_breach(strategies, fail_on_breach)
