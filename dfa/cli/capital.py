"""`dfa capital`."""

from dataclasses import replace
from typing import Annotated

import typer

from dfa.cli import analyses, options
from dfa.cli.output import announced, progress, say, show, write, write_json, write_paragraph


def capital(
    model_file: options.ModelFile,
    simulations: options.Simulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    strategy: Annotated[
        str | None, typer.Option(help="The one whose lines, and steps to the others, are shown. Default: the first.")
    ] = None,
    workers: options.Workers = None,
    sampling: options.Sampling = None,
    precision: Annotated[
        str | None,
        typer.Option(
            metavar="RATE", help="Run until capital is known to this relative error. --simulations is then the most."
        ),
    ] = None,
    fail_on_breach: options.FailOnBreach = False,
    out: analyses.Into = None,
    as_json: options.Json = False,
) -> None:
    """Find the capital needed, and what lines and cover are worth."""
    with progress("Reading the model") as bar:
        from dfa.analyses.precision import MOST_FOR_CAPITAL, for_capital, relative_error
        from dfa.capital.assessment import assessed
        from dfa.report.advice import recommendation
        from dfa.report.capital_exhibits import capital_exhibits

        model = options.load_for_capital(model_file, settings, capital, sampling)
        analyses.check_run(out, model)
        asked = None if precision is None else relative_error(precision)
        count = options.count_of(simulations) or (MOST_FOR_CAPITAL if asked else None)
        run, detailed = options.run_of(model, count, seed, workers), model.strategy_called(strategy)
        with announced():
            bar.begin("Pricing")
            if asked:
                say((reached := for_capital(model, run, asked, say)).sentence)
                run = replace(run, simulations=reached.simulations)
            assessment = assessed(model, replace(run, meter=bar))
    analyses.keep_analysis(out, "capital", assessment)
    if as_json:
        write_json(assessment)
    else:
        write(f"{model.name}\n")
        show(*capital_exhibits(assessment, detailed))
        if len(strategies := assessment["strategies"]) > 1:
            verdicts = {name: result["risk_tolerance"] for name, result in strategies.items()}
            write_paragraph(recommendation(assessment, verdicts, bool(model.risk_tolerance)))
    options.exit_on_breach(assessment["strategies"], fail_on_breach)
