"""Simulated figures as a director reads them: no more digits than the simulations support."""

import math
from collections.abc import Sequence

from dfa.report.exhibits import Cell, Data, error_of
from dfa.spec.model import GROSS
from dfa.text import money


def rounded(estimate: Data, key: str = "value") -> str:
    """To the first digit of its error, with two digits at least and three at most.

    >>> [rounded({"value": 172.56e6, "low": 172.56e6 - e, "high": 172.56e6 + e}) for e in (0, 2.8e6, 13e6)]
    ['173m', '173m', '170m']
    >>> [rounded({"value": 32.46e6, "low": 32.46e6 - e, "high": 32.46e6 + e}) for e in (0.6e6, 1.4e6, 12e6)]
    ['32.5m', '32m', '32m']
    """
    value = estimate[key]
    return _to_step(value, _step(value, error_of(estimate))) if value else "0"


def _step(value: float, error: float | None) -> int:
    size = math.floor(math.log10(abs(value)))
    return min(max(math.floor(math.log10(error)) if error else size - 2, size - 2), size - 1)


def _to_step(value: float, step: int) -> str:
    value = round(value, -step)
    return money(value, max(math.floor(math.log10(abs(value))) - step + 1, 1)) if value else "0"


def gap(held: float, required: Data) -> str:
    """The size of the difference between the two as they are shown, so that the three figures add up.

    >>> gap(250e6, {"value": 172.56e6, "low": 160e6, "high": 185e6})
    '80m'
    """
    needed = required["value"]
    shown = round(needed, -_step(needed, error_of(required))) if needed else 0.0
    size = abs(held - shown if (held - shown) * (held - needed) > 0 else held - needed)
    return money(size, 2 if math.isclose(float(f"{size:.2g}"), size) else 3)


def about(estimate: Data, currency: str | None = None, signed: bool = True) -> Cell:
    """Without `signed`, its size alone."""
    text = rounded(estimate)
    return Cell.of(f"{currency or ''} {text if signed else text.lstrip('-')}".strip(), estimate, "amount")


def named(strategy: str) -> str:
    return f"“{strategy}”" + " (no reinsurance)" * (strategy == GROSS)


def joined(words: Sequence[str]) -> str:
    """
    >>> joined(["a", "b", "c"])
    'a, b and c'
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
