"""Every name that outside programs may rely on, one to a line. `python -m tests.released.surface` prints them."""

import inspect
import re
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import get_args

import typer
from pydantic import BaseModel

import dfa
from dfa.cli import app
from dfa.errors import Problem
from dfa.pricing.loading import STUDIES, study_called
from dfa.results.variables import variables_of
from dfa.spec.model import Model
from tests.models import CONFIGS

PINNED = set(Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines())
FITS = {"triangle": "triangles", "losses": "listings", "economy": "history"}


def arguments(path, parameters):
    for position, parameter in enumerate(parameters):
        place = f" at {position}" * (parameter.kind is parameter.POSITIONAL_OR_KEYWORD)
        yield f"{path}({parameter.replace(annotation=parameter.empty)}){place}"


def python_names():
    for module in (dfa, dfa.fit, dfa.pricing):
        for name in module.__all__:
            yield (path := f"python {module.__name__}.{name}")
            if inspect.isfunction(found := getattr(module, name)) or found is dfa.WhatIf:
                yield from arguments(path, inspect.signature(found).parameters.values())
    yield from arguments("python dfa.WhatIf.ask", list(inspect.signature(dfa.WhatIf.ask).parameters.values())[1:])
    yield from (f"python dfa.InputError.problems[].{own.name}" for own in fields(Problem))


def commands(command=None, path="command dfa"):
    command = command or typer.main.get_command(app)
    yield path
    for position, own in enumerate(command.params):
        for word in own.opts:
            yield f"{path} {word}" if word.startswith("-") else f"{path} argument {position}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def _within(annotation):
    yield annotation
    for inner in get_args(annotation):
        yield from _within(inner)


def keys(section, path, homes, only_under=None):
    """A section that is used in several places is listed at its home, and referred to at the rest."""
    section.model_rebuild()
    for name, field in section.model_fields.items():
        key, parts = f"{path}.{field.alias or name}", list(_within(field.annotation))
        plain = (
            field.default is not None and isinstance(field.default, str | int | float | tuple) and field.default != ()
        )
        yield key + (f" = {field.default!r}" if plain else "")
        yield from (f"{key}: {word}" for word in parts if isinstance(word, str))
        for inner in (own for own in parts if inspect.isclass(own) and issubclass(own, BaseModel)):
            if only_under is None or key in only_under:
                home = homes.setdefault(inner, key)
                yield from keys(inner, key, homes, only_under) if home == key else [f"{key} as {home}"]


def file_keys():
    """A section's home is where it is pinned, so that a new use of it moves nothing."""
    roots = {"key model": Model}
    roots |= {f"key fit {name}": import_module(f"dfa.fit.{package}").OPTIONS for name, package in FITS.items()}
    roots |= {f"key study {name}": study_called(name) for name in STUDIES}
    homes = {section: path for path, section in roots.items()}
    pinned_homes = {re.split(" = |: | as ", line)[0].rpartition(".")[0] for line in PINNED}
    for only_under in (pinned_homes, None):
        for path, section in roots.items():
            yield from keys(section, path, homes, only_under)


def variables():
    for example in ("wispr-demo", "multiline", "orsa", "group"):
        for name, variable in variables_of(dfa.load(CONFIGS / f"{example}.yaml")).items():
            yield f"variable {name}({', '.join(variable.dims)})"


def surface():
    return sorted({*python_names(), *commands(), *file_keys(), *variables()})


if __name__ == "__main__":
    print("\n".join(surface()))
