"""The JSON Schema of the model file.

Pydantic's own schema describes values once they are read: 10000000.0, a tuple of one. An editor sees them as written,
so the annotations are walked here, guided by the notes of `dfa.spec.written`.
"""

from collections.abc import Iterator
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from dfa.fit.history.options import EconomyOptions
from dfa.fit.listings.options import ListingOptions
from dfa.fit.triangles.options import TriangleOptions
from dfa.spec import values
from dfa.spec.claims import Attritional, Large
from dfa.spec.data_file import DataFile, FilePath
from dfa.spec.development import ChainLadder
from dfa.spec.distribution import Distribution
from dfa.spec.economy import Economy
from dfa.spec.inflation import Inflation
from dfa.spec.line import Line
from dfa.spec.model import FORMAT, Model
from dfa.spec.rates import InterestRates
from dfa.spec.section import Section
from dfa.spec.strategy import Strategy
from dfa.spec.treaty import Treaty
from dfa.spec.treaty_kinds import TERMS
from dfa.spec.values import Name, Number, Rate, Whole
from dfa.spec.written import Or, Spelt
from manual.descriptions import description
from manual.scalars import SCALARS, Schema

BY_PLAN_YEAR = "one for each plan year"
NOTHING: Schema = {"type": "null"}

_FITS: dict[type[Section], tuple[type[Section], str]] = {
    Economy: (EconomyOptions, "A history or a yield curve from which the section is fitted on loading."),
    Line: (TriangleOptions, "A triangle from which the pattern, reserves and loss ratio are fitted on loading."),
    Large: (ListingOptions, "A loss listing from which `frequency` and `severity` are fitted on loading."),
}
"""The loader takes `fit` out before validation, so it is no field."""
_FITTED = (Attritional, ChainLadder, InterestRates)
"""Sections whose needed keys a fit may supply."""
_NAMES = {EconomyOptions: "EconomyFit", TriangleOptions: "TriangleFit", ListingOptions: "ListingFit"}
_BARE: dict[type[Section], Any] = {Distribution: Number, Inflation: Rate, DataFile: FilePath}
"""What may stand for a whole section."""

_FIGURES = dict[Whole, Number] | DataFile
_AS_WRITTEN: dict[tuple[type[Section], str], Any] = {
    (Model, "format"): Literal[FORMAT],
    (ListingOptions, "where"): dict[Name, Name] | values.OneOrMore[str],
    (ListingOptions, "years"): values.OneOrMore[Whole] | str,
    (ListingOptions, "trend"): Rate | Literal["listing"] | None,
    (ListingOptions, "averages"): _FIGURES | None,
    (ListingOptions, "development"): _FIGURES | None,
    (ListingOptions, "exposure"): _FIGURES | None,
    (TriangleOptions, "valuation"): Whole | str | None,
    (TriangleOptions, "tail"): Number | Literal["exponential"] | None,
}
"""Fields with a reader of their own."""


def model_schema() -> Schema:
    builder = _Builder()
    root = builder.section(Model)
    for name, key in root["properties"].items():
        # A heading whose contents are all commented out is a section left out.
        if name not in root["required"]:
            about = {word: key.pop(word) for word in ("description", "default") if word in key}
            root["properties"][name] = about | _any_of(*key.get("allOf", [key]), NOTHING)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"dfa model file, format {FORMAT}",
        **root,
        "definitions": dict(sorted(builder.definitions.items())),
    }


def _any_of(*schemas: Schema) -> Schema:
    forms: list[Schema] = []
    for schema in schemas:
        forms += [one for one in (schema["anyOf"] if list(schema) == ["anyOf"] else [schema]) if one not in forms]
    return forms[0] if len(forms) == 1 else {"anyOf": forms}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


class _Builder:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def section(self, section: type[Section]) -> Schema:
        section.model_rebuild()
        keys = {field.alias or name: self._key(section, name, field) for name, field in section.model_fields.items()}
        if section in _FITS:
            options, about = _FITS[section]
            keys["fit"] = _described(self._schema(options), f"{about} A stated key replaces the fitted one.")
        needed = [field.alias or name for name, field in section.model_fields.items() if field.is_required()]
        for name in needed if section in _FITTED else ():
            keys[name]["description"] += " Needed, unless it is fitted."
        required = {"required": needed} if needed and section not in _FITTED else {}
        return {"type": "object", "properties": keys, **required, "additionalProperties": False}

    def _key(self, section: type[Section], name: str, field: FieldInfo) -> Schema:
        annotation = _AS_WRITTEN.get((section, name)) or field.rebuild_annotation()
        if (section, name) == (Strategy, "reinsurance"):
            annotation |= None
        text = description(section, name)
        if section is Treaty:
            meaning, mark, default = text.partition(" Default: ")
            text = meaning + _treaties_taking(name) + mark + default
        return _described(self._schema(annotation), text) | _default(field)

    def _schema(self, annotation: Any) -> Schema:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self._annotated(arguments[0], arguments[1:])
        if origin in (Union, UnionType):
            return _any_of(*map(self._schema, arguments))
        if origin is Literal:
            return {"enum": list(arguments)}
        if origin is tuple and arguments[1:] == (...,):
            return {"type": "array", "items": self._schema(arguments[0])}
        if origin is dict:
            return self._mapping(*arguments)
        if annotation in (str, bool):
            return self._scalar("text" if annotation is str else "flag")
        if annotation in (Any, NoneType):
            return {} if annotation is Any else NOTHING
        if isinstance(annotation, type) and issubclass(annotation, Section):
            return self._use(annotation)
        raise TypeError(f"nothing says how {annotation} is written. Use a type of dfa.spec.values, or add a Spelt.")

    def _annotated(self, annotation: Any, notes: tuple[Any, ...]) -> Schema:
        kinds = [note.kind for note in notes if isinstance(note, Spelt)]
        readers = [getattr(note, "func", None) for note in notes]
        schema = self._scalar(kinds[-1]) if kinds else self._schema(annotation)
        if values.one_or_each_year in readers:
            schema = {"title": BY_PLAN_YEAR, **schema, "minItems": 1}
        if values.as_list in readers:
            schema = _any_of(schema["items"], schema)
        if values.by_year in readers:
            one = schema["additionalProperties"]
            schema = _any_of(one, {"type": "array", "items": one}, schema)
        return _any_of(schema, *(self._schema(note.form) for note in notes if isinstance(note, Or)))

    def _mapping(self, key: Any, value: Any) -> Schema:
        names, entry = self._schema(key), self._schema(value)
        if value is Strategy:  # a name alone is a strategy with no reinsurance
            entry = _any_of(entry, NOTHING)
        if names == _reference("whole_number"):
            return {"type": "object", "propertyNames": {"pattern": "^[0-9]+$"}, "additionalProperties": entry}
        return {
            "type": "object",
            **({"propertyNames": names} if "enum" in names else {}),
            "additionalProperties": entry,
        }

    def _scalar(self, kind: str) -> Schema:
        name = kind.replace(" ", "_")
        self.definitions[name] = SCALARS[kind]
        return _reference(name)

    def _use(self, section: type[Section]) -> Schema:
        name = _NAMES.get(section, section.__name__)
        if name not in self.definitions:
            self.definitions[name] = {}  # a mixture holds distributions
            self.definitions[name] = self.section(section)
        bare = [self._schema(form) for owner, form in _BARE.items() if issubclass(section, owner)]
        return _any_of(_reference(name), *bare)


def _described(schema: Schema, text: str) -> Schema:
    """A schema with a description. A reference is wrapped, since draft 7 ignores whatever stands beside one."""
    return {"description": text, **({"allOf": [schema]} if "$ref" in schema else schema)}


def _treaties_taking(term: str) -> str:
    taking = [f"`{kind}`" for kind, terms in TERMS.items() if term in terms]
    others = [f"`{kind}`" for kind, terms in TERMS.items() if term not in terms]
    if not others:
        return ""
    return f" For {', '.join(taking)}." if len(taking) <= len(others) else f" Not for {', '.join(others)}."


def _default(field: FieldInfo) -> Schema:
    """A field's default as it would be written. An empty one, or a section of defaults, says nothing."""
    default = field.default
    if field.is_required() or default in (None, (), {}) or isinstance(default, Section):
        return {}
    is_rate = Spelt("rate") in _notes(field.rebuild_annotation())

    def written(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: written(item) for key, item in value.items()}
        if isinstance(value, float):
            return f"{100 * value:g}%" if is_rate else int(value) if value.is_integer() else value
        return value

    if isinstance(default, tuple):
        (default,) = default
    return {"default": written(default)}


def _notes(annotation: Any) -> Iterator[Any]:
    for argument in get_args(annotation):
        yield argument
        yield from _notes(argument)
