"""Loading a model whose sections may be fitted from data files on the way."""

import copy
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from pydantic import ValidationError

from dfa.checks.validation import checked, with_capital
from dfa.checks.warnings import warnings_about
from dfa.errors import InputError, Problem, options_as_keys
from dfa.fit.fitted import UnlessStated
from dfa.spec.data_file import checksums_in
from dfa.spec.economy import ASSETS
from dfa.spec.loader import Draft, ModelInput, overrides_in, read
from dfa.spec.messages import faults_in
from dfa.spec.model import Model
from dfa.spec.section import Location

_MERGED = frozenset({"opening", "chain_ladder", "attritional", "inflation", "interest_rates", "assets", *ASSETS})
"""Sections in which a stated key joins the fitted ones. Anything else that is stated replaces what was fitted."""
_REPLACES = {
    "payout": ("payout_sd",),
    "reserves": ("chain_ladder",),
    "reserves_by_accident_year": ("chain_ladder",),
    "damage_ratio": ("severity",),
}
"""Fitted keys that make no sense beside a stated one."""


def load(
    source: ModelInput, overrides: Mapping[str, Any] | None = None, *, capital: float | str | None = None
) -> Model:
    """Read and check a model file, or the same thing as a dictionary.

    `overrides` sets keys by dotted path, such as `{"company.tax.rate": "25%"}`. `capital` changes the opening
    capital, and the opening investments with it. Raises `InputError`, which lists every problem found. What is allowed
    but may not be meant draws a `UserWarning`.
    """
    model = load_quietly(source, overrides, capital)
    for problem in warnings_about(model):
        warnings.warn(str(problem), stacklevel=2)
    return model


def load_quietly(
    source: ModelInput, overrides: Mapping[str, Any] | None = None, capital: float | str | None = None
) -> Model:
    model = loaded(read(source), overrides_in(overrides))
    return model if capital is None else with_capital(model, capital)


@options_as_keys()
def loaded(draft: Draft, overrides: Mapping[str, Any]) -> Model:
    """A file's data with the overrides made, fitted and checked."""
    draft.require_known_format()
    draft.source = replace(draft.source, as_given=copy.deepcopy((draft.data, dict(overrides))))
    # An override may change what is fitted, or a key that the fit has yet to give.
    for is_for_fit in (True, False):
        for path, value in overrides.items():
            if ("fit" in path.split(".")) == is_for_fit:
                draft.override(path, value)
        if is_for_fit:
            _fit_sections(draft)
    return checked(draft)


def _fittable(data: dict[str, Any]) -> Iterator[tuple[Location, Any, str]]:
    """Each section that may hold `fit`, with the package that fits it."""
    yield ("economy",), data.get("economy"), "history"
    lines = data.get("lines")
    for name, line in lines.items() if isinstance(lines, dict) else ():
        large = line.get("large") if isinstance(line, dict) else None
        for position, source in enumerate(large if isinstance(large, list) else [large]):
            yield ("lines", name, "large", position), source, "listings"
        yield ("lines", name), line, "triangles"


def _fit_sections(draft: Draft) -> None:
    problems: list[Problem] = []
    for place, section, package in list(_fittable(draft.data)):
        if not isinstance(section, dict) or "fit" not in section:
            continue
        fitter, place = import_module(f"dfa.fit.{package}"), (*place, "fit")
        try:
            options = fitter.OPTIONS.model_validate(section.pop("fit"), context={"folder": draft.source.folder})
            fitted = fitter.from_options(options)
            piece = fitted.piece()
        except ValidationError as error:
            problems += [draft.source.problem((*place, *path), text) for path, text in faults_in(error, fitter.OPTIONS)]
        except InputError as error:
            problems += [draft.source.problem(place, str(problem)) for problem in error.problems]
        else:
            open_points = [
                text for text in fitted.warnings if not (isinstance(text, UnlessStated) and text.key in section)
            ]
            section.update(_merged(piece, section))
            notes = (*draft.source.warnings, *(draft.source.problem(place, text) for text in open_points))
            checksums = draft.source.checksums | dict(checksums_in(options, draft.source.folder))
            draft.source = replace(draft.source, checksums=checksums, warnings=notes)
    if problems:
        raise InputError(*draft.problems, *problems)


def _merged(fitted: dict[str, Any], stated: dict[str, Any]) -> dict[str, Any]:
    replaced = {other for key in stated for other in _REPLACES.get(key, ())}
    fitted = {key: value for key, value in fitted.items() if key not in replaced}
    both = (key for key in _MERGED if isinstance(fitted.get(key), dict) and isinstance(stated.get(key), dict))
    return fitted | stated | {key: _merged(fitted[key], stated[key]) for key in both}
