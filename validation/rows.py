"""A figure beside its references, and the ways of setting the band in which it must fall.

Published and check figures are text, as their sources print them, so that their rounding is known.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dfa.spec.values import number
from validation.estimates import Estimate

STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Row:
    what: str
    published: str
    check: str
    ours: float
    band: tuple[float, float] | None
    """None for a figure that is reported but not tested."""
    reason: str = ""
    """Why the published figure is not the check."""
    shown_like: str = ""
    """A figure whose format ours takes, when there is no reference to follow."""

    @property
    def passes(self) -> bool:
        return self.band is None or self.band[0] <= self.ours <= self.band[1]

    @property
    def references_differ(self) -> bool:
        if not (self.published and self.check):
            return False
        return abs(number(self.published) - number(self.check)) > max(rounding(self.published), rounding(self.check))


@dataclass(frozen=True)
class Case:
    title: str
    about: str
    """Markdown: the source, and what had to be assumed."""
    rows: Callable[[int], Iterable[Row]]
    """From the number of simulations."""
    tested_with: int = 25_000
    """Simulations in the test suite."""


def rounding(figure: str) -> float:
    """Half of the last digit printed.

    >>> rounding("5.43m"), rounding("4,482,951"), rounding("25.3%")
    (5000.0, 0.5, 0.0005)
    """
    digits, unit = split(figure)
    return number(f"0.{'0' * digits}5{unit}")


def split(figure: str) -> tuple[int, str]:
    """A printed figure's decimal places, and its unit."""
    match = re.fullmatch(r"-?[\d,]+(?:\.(\d+))?([km%]?)", figure)
    if not match:
        raise ValueError(f'"{figure}" is not a figure such as 1,250, 5.43m or 25.3%')
    return len(match[1] or ""), match[2]


def _around(figure: str, width: float) -> tuple[float, float]:
    return number(figure) - width, number(figure) + width


def exact(what: str, published: str, check: str, ours: float, reason: str = "") -> Row:
    """A row in which our figure must round to the check."""
    return Row(what, published, check, ours, _around(check, rounding(check)), reason)


def simulated(what: str, published: str, check: str, ours: Estimate, reason: str = "") -> Row:
    """A row in which our figure must be within four of its standard errors of one that rounds to the check."""
    return Row(
        what, published, check, ours.value, _around(check, rounding(check) + STANDARD_ERRORS * ours.error), reason
    )


def within(what: str, published: str, check: str, ours: float, share: float, reason: str = "") -> Row:
    """A row in which our figure must be within `share` of the check."""
    return Row(what, published, check, ours, _around(check, share * abs(number(check))), reason)


def between(what: str, published: str, check: str, ours: float, ends: tuple[str, str], reason: str = "") -> Row:
    return Row(what, published, check, ours, (number(ends[0]), number(ends[1])), reason)


def reported(what: str, published: str, check: str, ours: float, reason: str = "", shown_like: str = "") -> Row:
    return Row(what, published, check, ours, None, reason, shown_like)
