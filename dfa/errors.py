"""Bad input: what is wrong, where, and how to mend it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Self

_IN_A_FILE = ContextVar("options are keys of a file", default=False)


class OfKind(str):
    """A message whose figures may vary, with a `kind` by which it is known whatever they are."""

    kind: str

    def __new__(cls, kind: str, text: str) -> Self:
        message = super().__new__(cls, text)
        message.kind = kind
        return message

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return OfKind, (self.kind, str(self))


@dataclass(frozen=True)
class Problem:
    """One fault in something the user supplied. `place` is a key path, a cell or an option."""

    message: str
    file: str = ""
    line: int | None = None
    place: str = ""
    key: str = field(default="", compare=False)
    """The dotted path of the key at fault, whether a file or an override set it."""

    def __str__(self) -> str:
        where = f"{self.file}:{self.line}" if self.file and self.line else self.file
        return ": ".join(part for part in (where, self.place, self.message) if part)


def identity_of(problem: Problem) -> tuple[str, str]:
    """What makes two problems the same one, though a figure in them has changed."""
    return problem.key or problem.place, getattr(problem.message, "kind", problem.message)


def in_override(key: str, message: str) -> Problem:
    return Problem(message, place=f"--set {key}", key=key)


class InputError(ValueError):
    """Input that cannot be used. The command line lists every problem and exits with status 2."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` was probably meant to be, whatever its case, if any is close."""
    known = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.65)
    return known[close[0]] if close else None


def did_you_mean(choice: str) -> str:
    return f'Did you mean "{choice}"?'


def suggest(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as a question, or else all of them.

    >>> suggest("retension", ["limit", "retention"])
    'Did you mean "retention"?'
    """
    known = {choice.lower(): choice for choice in choices}
    if (meant := nearest(word, known.values())) is not None:
        return did_you_mean(meant)
    return f"Choose from: {', '.join(known.values())}." if known else "None is defined."


@contextmanager
def options_as_keys() -> Iterator[None]:
    """Within this, tables are those that a model or study file names, so their options are its keys."""
    token = _IN_A_FILE.set(True)
    try:
        yield
    finally:
        _IN_A_FILE.reset(token)


def option(name: str) -> str:
    """An option for reading a table, as the user would give it.

    >>> with options_as_keys():
    ...     option("header_row")
    'the key header_row'
    >>> option("header_row")
    '--header-row'
    """
    return f"the key {name}" if _IN_A_FILE.get() else "--" + name.replace("_", "-")
