"""Copulas and common shocks, which tie the model's risks together within each year."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from dfa.spec.distribution import Distribution
from dfa.spec.section import Fault, Section
from dfa.spec.values import Change, Correlation, Name, OneOrMore, PerYear, PositiveNumber, Share
from dfa.spec.written import Or


def _rows(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [[value]]


Matrix = Annotated[tuple[OneOrMore[Correlation], ...], BeforeValidator(_rows), Or(Correlation)]
"""One number for every pair, or a row for each risk: whole, or up to the diagonal."""


class Copula(Section):
    """A copula between risks. Each risk counts as high when it is bad for the company."""

    type: Literal["gaussian", "t", "gumbel", "clayton"]
    """The family."""
    between: tuple[Name, ...]
    """The risks, such as `motor.attritional`, `motor.reserves`, `economy.equities` or `market`."""
    correlation: Matrix | None = None
    """The parameter ρ of a `gaussian` or `t` copula: one for all pairs, or a row for each risk."""
    kendall_tau: Matrix | None = None
    """In place of `correlation`, Kendall's τ. A `gumbel` or `clayton` copula takes one for all pairs."""
    degrees_of_freedom: PositiveNumber | None = None
    """Of a `t` copula."""
    flipped: bool = False
    """Moves the dependence of a `gumbel` or `clayton` copula to the other tail."""

    @property
    def is_elliptical(self) -> bool:
        return self.type in ("gaussian", "t")

    @property
    def key(self) -> str:
        return "correlation" if self.correlation else "kendall_tau"

    def stated(self, one: int, other: int) -> float:
        rows: Matrix = getattr(self, self.key)
        return 1.0 if one == other else rows[0][0] if len(rows) == 1 else rows[max(one, other)][min(one, other)]

    def parameter(self, one: int, other: int) -> float:
        """The entry of an elliptical copula's correlation matrix."""
        return self.stated(one, other) if self.correlation else math.sin(math.pi / 2 * self.stated(one, other))

    def faults(self) -> Iterator[Fault]:
        if len(set(self.between)) < max(len(self.between), 2):
            yield "between", "name two or more risks, each once"
        if (self.type == "t") != (self.degrees_of_freedom is not None):
            yield "degrees_of_freedom", "type: t and degrees_of_freedom go together"
        elif (self.degrees_of_freedom or 1) < 1:
            yield "degrees_of_freedom", "must be at least 1"
        if self.is_elliptical and self.flipped:
            yield "flipped", f"has no effect on a {self.type} copula, whose two tails are alike"
        if missing := list(self.exactly_one("correlation", "kendall_tau")):
            yield from missing
        elif not (rows := getattr(self, self.key)) or not all(rows):
            yield self.key, "is empty. Give one number, or a row for each risk."
        elif self.is_elliptical:
            yield from self._matrix_faults(rows)
        elif self.correlation or len(rows) > 1 or len(rows[0]) > 1 or not 0 < rows[0][0] <= 0.95:
            yield self.key, f"a {self.type} copula takes one kendall_tau for all pairs, above 0 and at most 0.95"

    def _matrix_faults(self, rows: Matrix) -> Iterator[Fault]:
        size = len(self.between)
        if len(rows) == len(rows[0]) == 1:
            return
        if len(rows) != size or any(len(row) not in (size, k + 1) for k, row in enumerate(rows)):
            yield self.key, f"needs {size} rows in the order of `between`, each whole or ending at the diagonal"
            return
        for k, row in enumerate(rows):
            if row[k] != 1:
                yield (self.key, k), f"the diagonal must be 1, but is {row[k]:g}"
            for other in range(k + 1, len(row)):
                if row[other] != rows[other][k]:
                    pair = f"{self.between[k]} and {self.between[other]}"
                    yield (self.key, k), f"gives {pair} both {row[other]:g} and {rows[other][k]:g}. Make them equal."


class CommonShock(Section):
    """A shock to several risks. In a year that it strikes, each moves by its effect times one draw of `size`."""

    probability: PerYear[Share] = (1.0,)
    """The chance that it strikes in a year."""
    size: Distribution | None = None
    """Drawn once each time it strikes, and multiplies every effect. Default: 1."""
    effects: dict[Name, Change]
    """The move in each risk, as in `{motor.attritional: 10%, economy.equities: -25%}`."""

    def faults(self) -> Iterator[Fault]:
        if not self.effects:
            yield "effects", "is empty. Name what moves, as in {motor.attritional: 10%, economy.equities: -25%}."

    def omissions(self) -> Iterator[Fault]:
        if not self.model_fields_set & {"probability", "size"}:
            yield (), "add a yearly probability, a random size, or both"


class Dependence(Section):
    copulas: dict[Name, Copula] = {}
    """Each ties some risks' draws together, and leaves their own distributions alone."""
    common_shocks: dict[Name, CommonShock] = {}
    """Each moves several risks at once, on top of the stated assumptions."""

    def strikes(self, risk: str) -> bool:
        """Whether a common shock strikes this risk."""
        return any(risk in shock.effects for shock in self.common_shocks.values())
