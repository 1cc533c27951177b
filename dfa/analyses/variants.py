"""A model with some keys changed, for stresses and searches."""

import copy
from collections.abc import Mapping
from typing import Any

from dfa.checks.validation import checked, with_capital
from dfa.errors import InputError, Problem, identity_of
from dfa.loading import loaded
from dfa.spec.loader import Draft, overrides_in
from dfa.spec.model import Model, ModelSource
from dfa.spec.section import Location


def varied(
    model: Model, changes: Mapping[str, Any], stated_at: Location, stated_as: Mapping[str, str] | None = None
) -> Model:
    """The model with `changes` made, by dotted path. A fault in them is reported where the file states them.

    That is under `stated_at`, at the path itself or at the key that `stated_as` gives for it.
    """
    try:
        variant = _changed(model, changes)
    except InputError as error:
        without = {path: _faults(model, {k: v for k, v in changes.items() if k != path}) for path in changes}
        problems = []
        for problem in error.problems:
            to_blame = [
                (stated_as or {}).get(path, path) for path in changes if identity_of(problem) not in without[path]
            ]
            text = str(Problem(problem.message, place=problem.key or problem.place))
            problems.append(model._source.problem((*stated_at, *to_blame[-1:]), text))
        raise InputError(*problems) from None
    return _at_capital_loaded(variant, model, changes)


def overridden(model: Model, changes: Mapping[str, Any]) -> Model:
    """The model as if it had been loaded with these overrides too. A fit is made again only if they change it."""
    changes = overrides_in(changes)
    if not any("fit" in path.split(".") for path in changes):
        return _at_capital_loaded(_changed(model, changes), model, changes)
    source, earlier = model._source.as_given
    draft = Draft(copy.deepcopy(source), ModelSource(folder=model._source.folder))
    return _at_capital_loaded(loaded(draft, {**earlier, **changes}), model, changes)


def _at_capital_loaded(changed: Model, model: Model, changes: Mapping[str, Any]) -> Model:
    """A capital given on loading is not in the file's data, and stands unless the changes state another."""
    states_capital = "company.capital" in changes or "capital" in (changes.get("company") or ())
    if states_capital or changed.company.capital == model.company.capital:
        return changed
    return with_capital(changed, model.company.capital)


def _changed(model: Model, changes: Mapping[str, Any]) -> Model:
    draft = Draft(copy.deepcopy(model._source.data), ModelSource(folder=model._source.folder))
    for path, value in changes.items():
        draft.override(path, value)
    return checked(draft)


def _faults(model: Model, changes: Mapping[str, Any]) -> list[tuple[str, str]]:
    try:
        _changed(model, changes)
    except InputError as error:
        return [identity_of(problem) for problem in error.problems]
    return []
