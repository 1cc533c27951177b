"""`dfa capital`."""

from typing import Annotated

import typer

from dfa.cli import options, studies
from dfa.cli.output import progress, show, write, write_json


def capital(
    model_file: options.ModelFile,
    simulations: options.Simulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    strategy: Annotated[str | None, typer.Option(help="The one whose allocation is shown. Default: the first.")] = None,
    workers: options.Workers = None,
    fail_on_breach: options.FailOnBreach = False,
    out: studies.Into = None,
    as_json: options.Json = False,
) -> None:
    """Find how much capital is needed, for which line, and what reinsurance releases."""
    from dfa.capital.assessment import assess_capital
    from dfa.report.capital_exhibits import capital_exhibits

    model = options.load_for_capital(model_file, settings, capital)
    studies.check_run(out, model)
    run, detailed = options.run_of(model, simulations, seed, workers), model.strategy_called(strategy)
    with progress("Simulating", run.simulations) as advance:
        found = assess_capital(model, run.simulations, seed, workers=workers, progress=advance)
    studies.keep_study(out, "capital", found)
    if as_json:
        write_json(found)
    else:
        write(f"{model.name}\n")
        show(*capital_exhibits(found, detailed))
    options.exit_on_breach(found["strategies"], fail_on_breach)
