"""`dfa run`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dfa.cli import options
from dfa.cli.output import announced, progress, say, show, write, write_json, write_paragraph
from dfa.cli.report import Format, written
from dfa.errors import InputError
from dfa.text import money

if TYPE_CHECKING:
    from dfa.runs.stored import StoredRun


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
        typer.Option("--no-capital", help="Skip required capital, the slow part. Advice then ignores its cost."),
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace a run that is already in the folder.")] = False,
    fail_on_breach: options.FailOnBreach = False,
    as_json: options.Json = False,
) -> None:
    """Project the company, and write the board's report.

    The folder gets results.zarr, summary.json and report.html.
    """
    folder = out or Path("runs") / model_file.stem
    with progress("Reading the model") as bar:
        model = options.load_model(model_file, settings, capital, sampling)
        if fail_on_breach and not model.risk_tolerance:
            raise InputError("--fail-on-breach: the model has no risk_tolerance to breach. Add a statement.")

        from dfa.analyses.precision import MOST_FOR_RUIN, relative_error
        from dfa.report import exhibits, value_exhibits
        from dfa.report.advice import line_verdicts, recommendation
        from dfa.results.store import UNFINISHED
        from dfa.runs.making import RunOptions, run_into

        asked = None if precision is None else relative_error(precision)
        plan = options.run_of(model, options.count_of(simulations) or (MOST_FOR_RUIN if asked else None), seed, workers)
        try:
            with announced(), options.as_flags({"keep": "--keep"}):
                choices = RunOptions(keep, force, resume, not no_capital, scheduler, asked, say)
                stored = run_into(folder, model, replace(plan, meter=bar), choices)
        except (KeyboardInterrupt, OSError, MemoryError):
            if (folder / UNFINISHED).exists():
                say(f"The finished blocks are kept in {folder}. To go on, give the same command with --resume.")
            raise
        if not no_report:
            bar.begin("Drawing the report")
            written(folder, Format.html)
    summary, strategies = stored.summary, stored.summary["strategies"]
    if as_json:
        write_json(summary)
    else:
        write(f"{model.name}\n")
        show(exhibits.headline(summary), *([exhibits.tolerance(strategies)] if model.risk_tolerance else []))
        show(*exhibits.responses(summary))
        show(*value_exhibits.strategy_values(summary))
        if stored.capital:
            base = next(iter(strategies))
            show(*value_exhibits.steps(summary))
            show(
                *value_exhibits.cover_values(summary, base)
                if stored.capital["strategies"][base]["has_reinsurance"]
                else ()
            )
            show(*value_exhibits.line_values(summary, base))
        if not no_capital:
            write_paragraph(_required_capital(stored, bool(model.risk_tolerance)))
        if text := line_verdicts(next(iter(strategies.values())), summary["currency"]):
            write_paragraph(text)
        if len(strategies) > 1:
            write_paragraph(recommendation(summary, stored.verdicts, bool(model.risk_tolerance)))
        write(f"Results are in {folder}" + ("" if no_report else f". Open {folder / 'report.html'}"))
    options.exit_on_breach(strategies, fail_on_breach)


def _required_capital(stored: "StoredRun", has_tolerance: bool) -> str:
    from dfa.report.cells import amount

    if stored.capital is None:
        return f"Required capital was not found. {stored.summary['no_capital_because']}"
    base, strategy = next(iter(stored.capital["strategies"].items()))
    required = strategy["required_capital"]
    figure = "no amount is enough" if required["value"] is None else amount(required)
    binding = f'; "{required["binding"]}" binds' if required["binding"] else ""
    basis = binding if has_tolerance else f"; {options.NO_TOLERANCE}"
    held = money(stored.capital["capital"])
    return f"Required capital for {base}: {figure}, against {held} held{basis}. {required.get('message', '')}".strip()
