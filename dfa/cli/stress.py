"""`dfa stress`."""

from typing import Annotated

import typer

from dfa.cli import analyses, options
from dfa.cli.output import announced, progress, show, write_json


def stress(
    model_file: options.ModelFile,
    simulations: options.PairedSimulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    strategy: Annotated[str | None, typer.Option(help="The one to stress. Default: the first.")] = None,
    no_tornado: Annotated[bool, typer.Option("--no-tornado", help="Skip it: it takes two runs an assumption.")] = False,
    workers: options.Workers = None,
    sampling: options.Sampling = None,
    out: analyses.Into = None,
    as_json: options.Json = False,
) -> None:
    """Find what could go wrong, and what matters most.

    Runs the named stresses, a tornado of assumptions, standardised betas and the reverse stress test.
    """
    from dfa.analyses import stress as stresses
    from dfa.report.analysis_exhibits import stress_exhibits

    count = options.count_of(simulations)
    model = options.load_for_capital(model_file, settings, capital, sampling)
    analyses.check_run(out, model)
    with progress("Stressing"), announced():
        analysis = stresses.stress(model, count, seed, strategy=strategy, tornado=not no_tornado, workers=workers)
    analyses.keep_analysis(out, "stress", analysis)
    return write_json(analysis) if as_json else show(*stress_exhibits(analysis))
