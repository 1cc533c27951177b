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
    value, error = estimate[key], error_of(estimate)
    if not value:
        return "0"
    size = math.floor(math.log10(abs(value)))
    step = min(max(math.floor(math.log10(error)) if error else size - 2, size - 2), size - 1)
    value = round(value, -step)
    return money(value, max(math.floor(math.log10(abs(value))) - step + 1, 1))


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
