"""From a file, with overrides, to a `Model` or a list of everything wrong with it."""

import copy
import hashlib
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from dfa.errors import InputError, Problem, in_override, suggest
from dfa.spec import messages, yaml_reader
from dfa.spec.data_file import checksums_in
from dfa.spec.model import FORMAT, Model, ModelSource, unreadable
from dfa.spec.replacing import in_place_of
from dfa.spec.section import Fault, Location, Section
from dfa.spec.values import number
from dfa.text import decode

MOST_BYTES = 5_000_000
_NAMED = ("lines", "catastrophes", "reinsurers", "strategies", "trends", "plans", "benefits")
"""The sections whose keys are the user's own names, so that a misspelt one would be valid."""

ModelInput = str | os.PathLike[str] | Mapping[str, Any]


@dataclass
class Draft:
    """A model file as read, before it is checked."""

    data: dict[str, Any]
    source: ModelSource = field(default_factory=ModelSource)
    problems: list[Problem] = field(default_factory=list)
    stored: bool = False
    blanks: list[Location] = field(default_factory=list)

    def override(self, path: str, value: Any, root: type[Section] = Model) -> None:
        """Set the key at a dotted path. An entry of a list is found by its name or its position from 0."""
        keys = [key for key in re.split(r"[.\[\]]", path) if key]
        if not keys:
            raise InputError("--set needs a path, as in company.tax.rate=25%")
        holder: Any = self.data
        place: Location = ()
        while keys:
            # A name may hold dots itself, so the longest one that exists is taken.
            length = next((n for n in range(len(keys), 1, -1) if ".".join(keys[:n]) in _names(holder)), 1)
            step, keys = _step(holder, ".".join(keys[:length]), path), keys[length:]
            place = (*place, step)
            if not keys and value is None and isinstance(holder, dict) and (step in holder or _none_means_more(place)):
                holder.pop(step, None)
                break
            if not keys and value is None and isinstance(holder, list):
                del holder[int(step)]
                # The later entries have moved, so the whole list counts as set. Its other blanks are still faults.
                removed, place = place, place[:-1]
                for blank, text in self.blank_faults():
                    if blank[: len(place)] == place and blank[: len(removed)] != removed:
                        self.problems.append(self.source.problem(blank, text))
                break
            if not keys:
                stated = holder.get(step) if isinstance(holder, dict) else holder[step]
                holder[step] = in_place_of(stated, _plain(value), root, place, path)
            elif isinstance(holder, dict) and holder.get(step) is None:
                if len(place) == 2 and place[0] in _NAMED and step not in holder:
                    hint = suggest(str(step), holder) + " " if holder else ""
                    message = f'there is no "{step}" in {place[0]}. {hint}To add one, give it whole.'
                    raise InputError(in_override(path, message))
                holder[step] = {}
                self.source = replace(self.source, overridden=self.source.overridden | {place})
            holder = holder[step]
        self.source = replace(self.source, overridden=self.source.overridden | {place})

    def blank_faults(self) -> Iterator[Fault]:
        for path in self.blanks:
            if not any(path[: len(changed)] == changed for changed in self.source.overridden):
                yield path, "has no value. Give one, or remove the key."

    def require_known_format(self) -> None:
        """Refuse a newer format before anything else is checked, since the other keys may be right in it."""
        if isinstance(version := self.data.get("format"), int) and version > FORMAT:
            raise InputError(self.source.problem("format", unreadable(version)))

    def validate(self) -> tuple[Model | None, list[Problem]]:
        if "study" in self.data:
            return None, [self.source.problem("study", "this is a study file. Run it with `dfa price`.")]
        self.require_known_format()
        problems = self.problems + [self.source.problem(*fault) for fault in self.blank_faults()]
        try:
            model = Model.model_validate(_without_blank_sections(self.data), context=self._context())
        except ValidationError as error:
            return None, problems + [self.source.problem(*fault) for fault in messages.faults_in(error, Model)]
        model._source = replace(
            self.source, data=self.data, checksums=self.source.checksums | dict(checksums_in(model, self.source.folder))
        )
        return model, problems

    def _context(self) -> dict[str, Any]:
        """What single keys are checked against, read loosely so that one fault does not hide another."""

        def names(section: str) -> list[str] | None:
            entries = self.data.get(section)
            return list(entries) if isinstance(entries, dict) else None

        lines = names("lines")
        sections = [self.data["lines"][name] for name in lines or ()]
        classes = [str(line["class"]) for line in sections if isinstance(line, dict) and "class" in line]
        try:
            years = int(number(self.data.get("plan_years", 1 if lines else 0)))
        except ValueError:
            years = 0
        return {
            "stored": self.stored,
            "folder": self.source.folder,
            "plan_years": max(years, 0),
            "line": lines,
            "line or class": lines and lines + classes,
            "peril": names("catastrophes") or (lines and []),
            "trend": names("trends") or [],
            "reinsurer": names("reinsurers") or [],
        }


def _names(holder: Any) -> list[str | None]:
    if isinstance(holder, list):
        return [str(item.get("name")) if isinstance(item, dict) else None for item in holder]
    return list(holder) if isinstance(holder, dict) else []


def _step(holder: Any, key: str, path: str) -> str | int:
    if isinstance(holder, dict):
        return key
    if not isinstance(holder, list):
        raise InputError(in_override(path, f'"{key}" lies inside a single value, not a section'))
    if key in (names := _names(holder)):
        return names.index(key)
    if key.isdecimal() and int(key) < len(holder):
        return int(key)
    choices = [name or str(position) for position, name in enumerate(names)]
    raise InputError(in_override(path, f'the list has no entry "{key}". {suggest(key, choices)}'))


def _plain(value: Any) -> Any:
    """A private copy made of dicts, lists and Python scalars."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else copy.copy(value)


def _without_blank_sections(data: dict[str, Any]) -> dict[str, Any]:
    """The data without blank sections: a heading whose contents are all commented out is a section left out."""
    kept = {key: value for key, value in data.items() if value is not None or key not in Model.model_fields}
    if isinstance(strategies := kept.get("strategies"), dict):
        kept["strategies"] = {
            name: {} if strategy in (None, {"reinsurance": None}) else strategy for name, strategy in strategies.items()
        }
    return kept


def read(source: ModelInput, kind: Literal["model", "study"] = "model") -> Draft:
    if isinstance(source, Mapping):
        return Draft(_plain(source))
    path, file = Path(source), os.fspath(source)
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise InputError(Problem(f"a {kind} file may hold at most {MOST_BYTES:,} bytes", file))
        text, _ = decode(content)
    except OSError as error:
        raise InputError(Problem(f"cannot read the {kind} file: {error.strerror}", file)) from None
    except UnicodeError:
        raise InputError(Problem(f"this is not a text file. A {kind} file is YAML text.", file)) from None
    document = yaml_reader.parse(text, file)
    if not isinstance(document.data, dict):
        raise InputError(Problem(f"this is not a {kind} file. Run `dfa init` for one to start from.", file, 1))
    checksums = {path.name: hashlib.sha256(content).hexdigest()}
    draft = Draft(
        document.data,
        ModelSource(file, checksums, document.lines, folder=str(path.resolve().parent)),
        document.duplicates,
    )
    draft.blanks = [path for path in document.blanks if kind == "study" or _needs_a_value(path)]
    return draft


def overrides_in(overrides: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """A caller's `overrides`, checked to be a mapping with text for keys."""
    if overrides is not None and not (
        isinstance(overrides, Mapping) and all(isinstance(key, str) for key in overrides)
    ):
        raise InputError(Problem('expected a dictionary, such as {"company.tax.rate": "25%"}', place="overrides"))
    return overrides or {}


def _none_means_more(path: Location) -> bool:
    """Whether None is how the model holds a word, `rest` or `curve`, and so cannot stand for a key left out."""
    return path[:-1] == ("company", "portfolio") or path == ("company", "reserve_discount_rate")


def _needs_a_value(path: Location) -> bool:
    """Whether a blank is refused: it would make a treaty unlimited, a holding take the rest or a stress drop a key."""
    in_a_treaty = len(path) == 5 and path[:3:2] == ("strategies", "reinsurance")
    return in_a_treaty or path[:-1] == ("company", "portfolio") or (len(path) > 3 and path[0] == "stresses")
