"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dfa.cli.output import say
from dfa.errors import InputError
from dfa.text import decode

if TYPE_CHECKING:
    from dfa.engine.blocks import Run
    from dfa.spec.model import Model

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="The model file.", show_default=False)]
RunFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.", show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of tables.")]
Simulations = Annotated[str | None, typer.Option(metavar="COUNT", help="How many, such as 100k. Default: the model's.")]
Seed = Annotated[int | None, typer.Option(help="Default: the model's.")]
Workers = Annotated[
    int | None, typer.Option(help="Threads. Results do not depend on it. Default: one a core, up to 8.")
]
Capital = Annotated[str | None, typer.Option(metavar="AMOUNT", help="Opening capital; the investments move with it.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a key, as in company.tax.rate=25%. May be repeated."),
]
Sampling = Annotated[
    str | None, typer.Option(metavar="METHOD", help="plain, or stratified for less noise. Default: the model's.")
]
FailOnBreach = Annotated[
    bool, typer.Option("--fail-on-breach", help="Exit with status 3 if the base strategy breaches a tolerance.")
]


def overrides_of(settings: list[str] | None) -> dict[str, Any]:
    from dfa.spec.yaml_reader import parse

    overrides = {}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals or not value.strip():
            raise InputError(f'--set {setting}: write it as path=value, such as "company.tax.rate=25%"')
        overrides[key.strip()] = parse(value, f"--set {key}").data
    return overrides


def warn_of_encoding(path: Path) -> None:
    if path.is_file() and decode(path.read_bytes())[1] == "cp1252":
        say(f"warning: {path}: is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.")


def load_model(path: Path, settings: list[str] | None, capital: str | None = None, cautions: bool = True) -> "Model":
    from dfa.engine.cautions import cautions_about
    from dfa.fit.loading import load

    model = load(path, overrides_of(settings), capital=capital)
    for caution in cautions_about(model) if cautions else ():
        say(f"warning: {caution}")
    warn_of_encoding(path)
    return model


def sampled(settings: list[str] | None, sampling: str | None) -> list[str]:
    return [*(settings or ()), *([f"simulation.sampling={sampling}"] if sampling else [])]


def run_of(model: "Model", simulations: str | None, seed: int | None, workers: int | None) -> "Run":
    from dfa.engine.blocks import Run
    from dfa.engine.results import runnable
    from dfa.spec.values import number

    try:
        count = None if simulations is None else number(simulations)
    except ValueError as error:
        raise InputError(f"--simulations: {error}") from None
    return Run.of(runnable(model), count, seed, workers)


def load_for_capital(path: Path, settings: list[str] | None, capital: str | None) -> "Model":
    model = load_model(path, settings, capital)
    if not model.risk_tolerance:
        say("warning: the model has no risk_tolerance, so ruin within one year is held to 1 in 200")
    return model


def exit_on_breach(strategies: dict[str, Any], asked: bool) -> None:
    base = next(iter(strategies.values()))
    if asked and any(verdict["status"] == "breached" for verdict in base["tolerance"].values()):
        raise typer.Exit(3)
