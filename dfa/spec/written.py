"""Notes in a type's annotation on how it may be written. Validation ignores them; the JSON Schema is made from them."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Spelt:
    """A mark on a type that says what kind of single value it is. Of several marks, the last holds."""

    kind: Literal["number", "amount", "rate", "amount or rate", "whole number", "name", "path"]


@dataclass(frozen=True, eq=False)
class Or:
    """Another type that may be written, and that a validator turns into this one."""

    form: Any
