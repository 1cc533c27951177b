"""A section given in place of one that the file states.

A change to one key that is written as a whole section would take the section's other risks away. So the new
section must name every key of the old, if only as null.
"""

from collections.abc import Iterator
from typing import Any, get_origin

from dfa.errors import InputError, in_override
from dfa.spec.distribution import Distribution
from dfa.spec.messages import is_section, kind_at
from dfa.spec.rates import Bonds
from dfa.spec.section import Location, Section
from dfa.text import joined

_SAID_WHOLE = (Distribution, Bonds)
"""Sections whose keys are alternatives."""
_SHORT_FOR = ("mean", "file")
"""The keys that a bare value in place of their section stands for."""
_HOLD_CHANGES = ("stresses", "search")


def in_place_of(stated: Any, value: Any, root: type[Section], place: Location, path: str) -> Any:
    """`value` without the keys that it sets to None. `path` is `place` as it was typed."""
    if place[0] in _HOLD_CHANGES:
        return value
    if dropped := list(_dropped(stated, value, root, place)):
        message = (
            f"replaces the whole section, and so would drop {joined(dropped)}. To change one key give its path, as in "
            f"{path}.{_a_path(stated, value)}. To drop a key give it the value null."
        )
        raise InputError(in_override(path, message))
    return _without_nulls(value)


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _without_nulls(entry) for key, entry in value.items() if entry is not None}


def _a_path(stated: dict[str, Any], value: Any) -> str:
    """A dotted path to a stated key that `value` gives too, as deep as both go."""
    given = value if isinstance(value, dict) else dict.fromkeys(_SHORT_FOR)
    key = next((key for key in given if key in stated), next(iter(stated)))
    if all(isinstance(section, dict) and section for section in (stated[key], given.get(key))):
        return f"{key}.{_a_path(stated[key], given[key])}"
    return key


def _keys_stand_alone(root: type[Section], place: Location) -> bool:
    """Whether keys stand alone, as in a section or a mapping of named ones. Figures, as in a mix, are one value."""
    kind = kind_at(root, place)
    if get_origin(kind) is dict:
        return is_section(kind_at(root, (*place, "")))
    return place[-1] == "fit" or (is_section(kind) and kind not in _SAID_WHOLE)


def _dropped(stated: Any, value: Any, root: type[Section], place: Location) -> Iterator[str]:
    if not isinstance(stated, dict) or value in (None, {}) or not _keys_stand_alone(root, place):
        return
    if isinstance(value, str | int | float):
        value = {key: value for key in _SHORT_FOR if key in stated}
    for key, stated_value in stated.items() if isinstance(value, dict) and value else ():
        if key not in value:
            yield key
        else:
            yield from (f"{key}.{inner}" for inner in _dropped(stated_value, value[key], root, (*place, key)))
