"""`dfa price`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from dfa.cli import options
from dfa.cli.output import announced, say, show, write, write_files, write_json


def price(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file. `dfa init --list` has examples.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write study.html, with charts, and study.json.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PATH=VALUE", help="Change a key of the study, by its path. May be repeated."),
    ] = None,
    simulations: options.Simulations = None,
    seed: options.Seed = None,
    force: Annotated[bool, typer.Option("--force", help="Replace what an earlier study wrote there.")] = False,
    as_json: options.Json = False,
) -> None:
    """Price, reserve or commute a single contract."""
    from dfa.pricing.loading import priced
    from dfa.report.pricing import exhibits_of, figures_of

    overrides, flags = options.overrides_of(settings), dict[str, str]()
    for key, flag, value in (("seed", "--seed", seed), ("count", "--simulations", options.count_of(simulations))):
        if value is not None:
            overrides[f"simulation.{key}"] = value
            flags |= {f"--set simulation.{key}": flag, "--set simulation": flag}
    with announced(), options.as_flags(flags):
        pricing = priced(study, overrides)
    options.warn_of_encoding(study)
    findings, currency = pricing.findings, pricing.study.currency
    tables = exhibits_of(findings, currency)
    if out:
        from dfa.report.html import diagnostics

        figures = figures_of(findings, currency)
        page = diagnostics(pricing.study.title, findings.understood, findings.warnings, tables, figures)
        write_files(out, {"study.html": page, "study.json": json.dumps(pricing.as_data(), indent=2)}, "a study", force)
    for message in (*findings.understood, *(f"warning: {warning}" for warning in findings.warnings)):
        say(message)
    if as_json:
        return write_json(pricing.as_data())
    write(f"{pricing.study.title}\n")
    show(*tables)
    return write(f"Wrote {out / 'study.html'} and {out / 'study.json'}" if out else "For the charts, add --out DIR.")
