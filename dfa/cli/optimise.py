"""`dfa optimise`."""

from dfa.cli import analyses, options
from dfa.cli.output import announced, progress, show, write_json


def optimise(
    model_file: options.ModelFile,
    simulations: options.PairedSimulations = None,
    seed: options.Seed = None,
    capital: options.Capital = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    sampling: options.Sampling = None,
    out: analyses.Into = None,
    as_json: options.Json = False,
) -> None:
    """Search treaties, volumes and assets for the best strategy.

    The best is that which adds most value within the risk tolerance.
    """
    from dfa.analyses import search
    from dfa.report.analysis_exhibits import search_exhibits

    count = options.count_of(simulations)
    model = options.load_for_capital(model_file, settings, capital, sampling)
    analyses.check_run(out, model)
    with progress("Searching"), announced():
        ranking = search.optimise(model, count, seed, workers=workers)
    analyses.keep_analysis(out, "optimise", ranking)
    return write_json(ranking) if as_json else show(*search_exhibits(ranking))
