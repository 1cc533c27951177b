"""The schemas of single values. They allow the ordinary spellings, and leave ranges and ambiguity to the loader."""

from typing import Any

Schema = dict[str, Any]

_DIGITS = r"^\s*[-+\u2212]?\s*[£$€¥]?[\s.,]*[0-9][0-9\s.,_']*([eE][-+\u2212]?[0-9]+\s*)?"
_SCALE = "[kK]|[mMbB][nN]?"


def _spelt(title: str, suffix: str, kind: str = "number") -> Schema:
    return {"title": title, "type": [kind, "string"], "pattern": rf"{_DIGITS}(({suffix})\s*)?$"}


SCALARS: dict[str, Schema] = {
    "number": _spelt("number", f"{_SCALE}|%"),
    "amount": _spelt("amount", _SCALE),
    "rate": _spelt("rate", "%"),
    "amount or rate": _spelt("amount or rate", f"{_SCALE}|%"),
    "whole number": _spelt("whole number", _SCALE, "integer"),
    "name": {"title": "name", "type": ["string", "number"], "pattern": r"\S"},
    "path": {"title": "path", "type": "string"},
    "text": {"title": "text", "type": "string"},
    "flag": {
        "title": "true or false",
        "anyOf": [
            {"type": "boolean"},
            {"enum": [0, 1]},
            {"type": "string", "pattern": "^([Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|true|false)$"},
        ],
    },
}
