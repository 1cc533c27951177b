"""Pydantic's complaints, reworded for the person who wrote the file."""

import re
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError

from dfa.errors import did_you_mean, nearest, suggest
from dfa.spec.section import Fault, Location, Refusal, Section

_EXPECTED = {
    "dict_type": "expected a section of keys and values, such as {key: value}",
    "model_type": "expected a section of keys and values, such as {key: value}",
    "tuple_type": "expected a list, such as [a, b]",
    "bool_type": "expected true or false",
    "bool_parsing": "expected true or false",
}
_OTHER_WORDS = {
    "volatility": ("capital_volatility", "reserve_volatility", "sd"),
    "deductible": ("retention",),
    "attachment": ("retention",),
    "priority": ("retention",),
    "excess": ("retention", "deductible"),
}
"""The trade's other words, where the nearest spelling is a key that means something else."""


def faults_in(error: ValidationError, root: type[Section]) -> Iterator[Fault]:
    details = error.errors()
    explained: set[Location] = set()
    for detail in sorted(details, key=lambda detail: detail["type"] == "missing"):
        path = tuple(part for part in detail["loc"] if part != "[key]")
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, Refusal):
            yield from (((*path, *inner), message) for inner, message in cause.faults)
        elif detail["type"] == "extra_forbidden":
            remedy, meant = _remedy(str(path[-1]), _keys(root, path[:-1]))
            explained.update([(*path[:-1], meant)] if meant else [])
            yield path, f'unknown key "{path[-1]}". {remedy}'
        elif detail["type"] == "missing":
            if path not in explained:
                yield path[:-1], f'"{path[-1]}" is missing. Add {"format: 1" if path == ("format",) else "it"}.'
        elif detail["type"] == "model_type" and isinstance(detail["input"], str | int | float):
            yield path, _section_wanted(detail["input"], _keys(root, path))
        elif (
            detail["type"] == "literal_error" and str(detail["input"]).isdecimal() and isinstance(detail["input"], str)
        ):
            yield path, f"write one of {_choices(detail['ctx']['expected'])}, without quotation marks"
        elif detail["type"] == "literal_error":
            yield path, f'"{detail["input"]}" is not one of {_choices(detail["ctx"]["expected"])}'
        else:
            yield path, str(cause) if cause else _EXPECTED.get(detail["type"], detail["msg"])


def _choices(expected: str) -> str:
    """
    >>> _choices("'a', 'b' or 'c'"), _choices("1973 or 2002")
    ('a, b, c', '1973, 2002')
    """
    choices = [text or digits for text, digits in re.findall(r"'([^']*)'|(\d+)", expected)]
    return ", ".join(choice if choice[0].isalnum() else f'"{choice}"' for choice in choices)


def _section_wanted(value: object, keys: list[str]) -> str:
    """
    >>> _section_wanted(3, ["mean"])
    'expected a section of keys and values. Write {mean: 3}.'
    """
    how = f"Write {{{keys[0]}: {value}}}." if len(keys) == 1 else f"Its keys are: {', '.join(keys)}."
    return f"expected a section of keys and values. {how}"


def _remedy(key: str, keys: list[str]) -> tuple[str, str | None]:
    """How to mend an unknown key, and the key that it was meant to be, if that is plain."""
    if re.fullmatch(r"\d[\d.]*\w*%?", key):
        how = "Inside { } a comma separates entries. Write amounts as 1_000_000 or 1m, and decimals with a point."
    elif ":" in key:
        how = "Put a space after the colon."
    elif key == "fit":
        how = "A fit is made on loading: --set changes its keys by their paths, and a stress changes the fitted keys."
    elif meant := next((word for word in _OTHER_WORDS.get(key, ()) if word in keys), None) or nearest(key, keys):
        return did_you_mean(meant), meant
    else:
        how = suggest(key, keys)
    return how, None


def _keys(root: type[Section], path: Location) -> list[str]:
    kind = kind_at(root, path)
    return [field.alias or name for name, field in kind.model_fields.items()] if is_section(kind) else []


def kind_at(root: type[Section], path: Location) -> Any:
    """The type of what is at `path`, or None for an unknown key. One section may stand where a list of them may."""
    current: Any = root
    for part in path:
        if get_origin(current) is tuple:
            current = _container(get_args(current)[0])
            if isinstance(part, int):
                continue
        if get_origin(current) is dict:
            current = _container(get_args(current)[1])
        elif is_section(current) and part in current.model_fields:
            current.model_rebuild()  # a distribution's components name a class that is defined after them
            current = _container(current.model_fields[part].annotation)
        else:
            return None
    return _container(get_args(current)[0]) if get_origin(current) is tuple else current


def is_section(annotation: Any) -> bool:
    return get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Section)


def _container(annotation: Any) -> Any:
    """The section, mapping or list inside an optional or annotated type."""
    while get_origin(annotation) not in (None, dict, tuple, Literal):
        annotation = get_args(annotation)[0]
    return annotation
