"""docs/reference.md, from the JSON Schema alone."""

import re
from collections.abc import Iterator, Sequence

from manual.scalars import Schema
from manual.schema import BY_PLAN_YEAR, NOTHING

_INTRODUCTION = """\
# Model file reference

<!-- Written by `python -m manual` from the docstrings of the fields in dfa/spec. Edit those, not this. -->

Every key of [the model file](model-file.md), which says how [values are written](model-file.md#writing-values). A type
marked † takes one value, or a list with one for each plan year. A key with no default is off when it is left out.
In a heading, `NAME` is a name of your choosing, `KEY` is one of the keys that the type lists, and `[]` is an entry of a
list.
"""
_SHARED = {"Distribution": "distribution", "DataFile": "data file"}
"""Sections that stand in many places, and so are set out under a name of their own."""
_ABOUT = {
    "Distribution": "One family, and any of the last four keys. A bare number is a constant.",
    "DataFile": "A table in a file. A bare path is the `file`.",
}
_PAGES = {
    "simulation": "large-runs.md",
    "company.investments.bonds": "economy.md",
    "company.management[]": "management.md",
    "group": "management.md",
    "economy": "economy.md",
    "economy.scenarios": "fit-economy.md",
    "economy.fit": "fit-economy.md",
    "market": "dependence.md",
    "dependence": "dependence.md",
    "lines.NAME.large[].fit": "fit-losses.md",
    "lines.NAME.opening.chain_ladder": "reserve-risk.md",
    "lines.NAME.fit": "fit-triangles.md",
    "catastrophes.NAME.table": "fit-catastrophes.md",
    "strategies.NAME": "management.md",
    "strategies.NAME.reinsurance[]": "reinsurance.md",
    "regulation": "regulation.md",
    "risk_tolerance[]": "capital.md",
    "search": "search-and-stress.md",
    "distribution": "distributions.md",
    "data file": "tables.md",
}


def reference(schema: Schema) -> str:
    return _Reference(schema).page()


def _forms(schema: Schema) -> list[Schema]:
    """The ways in which a value may be written, other than leaving it blank."""
    return [form for form in schema.get("anyOf") or schema.get("allOf") or [schema] if form != NOTHING]


def _target(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def _anchor(heading: str) -> str:
    """A heading's anchor, as GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _choices(choices: Sequence[object]) -> str:
    return ", ".join(f"`{choice}`" for choice in choices)


class _Reference:
    def __init__(self, schema: Schema) -> None:
        self.root = schema
        self.definitions: dict[str, Schema] = schema["definitions"]
        self.places: dict[str, list[str]] = {}
        """Where each section stands. It is set out under the first."""
        self.about = dict(_ABOUT)
        self._visit(schema, "")
        for name, heading in _SHARED.items():
            self.places[name] = [heading]
            self._visit(self.definitions[name], f"{heading}.")

    def _visit(self, section: Schema, prefix: str) -> None:
        for key, schema in section["properties"].items():
            for name, place in dict(self._sections_in(schema, prefix + key)).items():
                if name in _SHARED:
                    continue
                self.places.setdefault(name, []).append(place)
                if len(self.places[name]) == 1:
                    self.about[name] = schema["description"].partition(" Default: ")[0]
                    self._visit(self.definitions[name], f"{place}.")

    def _sections_in(self, schema: Schema, place: str) -> Iterator[tuple[str, str]]:
        for form in _forms(schema):
            if "properties" in self.definitions.get(_target(form), {}):
                yield _target(form), place
            elif "items" in form:
                yield from self._sections_in(form["items"], f"{place}[]")
            elif "additionalProperties" in form:
                entry = "KEY" if "propertyNames" in form else "NAME"
                yield from self._sections_in(form["additionalProperties"], f"{place}.{entry}")

    def page(self) -> str:
        parts = [_INTRODUCTION, "## Top level\n", self._table(self.root["properties"], self.root["required"])]
        for name, (place, *others) in self.places.items():
            heading = place.capitalize() if name in _SHARED else f"`{place}`"
            level = "###" if "." in place.removesuffix(".NAME") else "##"
            keys, about = self.definitions[name]["properties"], [self.about[name]]
            if others:
                about = [f"The same keys serve {_choices(others)}."]
            if name != "DataFile" and "sha256" in keys:
                keys = {key: keys[key] for key in keys if key not in self.definitions["DataFile"]["properties"]}
                about.append("It also takes `file` and the other keys of any [data file](#data-file).")
            if place in _PAGES:
                about.append(f"See [{_PAGES[place]}]({_PAGES[place]}).")
            needed = self.definitions[name].get("required", [])
            parts += [f"{level} {heading}\n", " ".join(about) + "\n", self._table(keys, needed)]
        return "\n".join(parts)

    def _table(self, keys: dict[str, Schema], needed: list[str]) -> str:
        rows = ["| Key | Type | Default | Meaning |", "|---|---|---|---|"]
        for key, schema in keys.items():
            meaning, _, default = schema["description"].partition(" Default: ")
            if "default" in schema:
                default = f"`{_as_yaml(schema['default'])}`"
            default = "needed" if key in needed else default.removesuffix(".")
            rows.append(f"| `{key}` | {self._type(schema)} | {default} | {meaning} |")
        return "\n".join(rows) + "\n"

    def _type(self, schema: Schema) -> str:
        forms = _forms(schema)
        is_shared = any(_target(form) in _SHARED for form in forms)  # its own heading says what may stand for it
        lists = [form for form in forms if "items" in form and all(one in forms for one in _forms(form["items"]))]
        words = []
        for form in forms:
            if form in lists:
                one = self._type(form["items"])
                words.append(f"{one} †" if form.get("title") == BY_PLAN_YEAR else f"{one}, or a list")
            elif is_shared and _target(form) in ("number", "path"):
                continue
            elif not any(form in _forms(other["items"]) for other in lists):
                words.append(self._form(form))
        return ("; or " if any(re.search(", | by ", word) for word in words) else " or ").join(words)

    def _form(self, form: Schema) -> str:
        if name := _target(form):
            if name in self.places:
                return f"[{_SHARED.get(name, 'section')}](#{_anchor(self.places[name][0])})"
            return str(self.definitions[name]["title"])
        if "enum" in form:
            return _choices(form["enum"])
        if "items" in form:
            return f"list of {self._inner(form['items'])}"
        if "additionalProperties" in form:
            names = form.get("propertyNames", {})
            by = _choices(names["enum"]) if "enum" in names else "year" if names else "name"
            return f"{self._inner(form['additionalProperties'])} by {by}"
        return "anything"

    def _inner(self, schema: Schema) -> str:
        text = self._type(schema)
        return f"({text})" if re.search(r" or | by |, |^list", text) else text


def _as_yaml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_yaml(item)}" for key, item in value.items()) + "}"
    return str(value).lower() if isinstance(value, bool) else str(value)
