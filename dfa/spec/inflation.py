"""Inflation: of prices, and of what runs ahead of them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from dfa.spec.section import Fault, Section
from dfa.spec.values import Correlation, Mix, PerYear, Rate, Size, Volatility, Years

Index = Annotated[
    Mix[Literal["prices", "medical", "wages"]],
    BeforeValidator(lambda value: {value: 1} if isinstance(value, str) else value),
]
"""What claims inflate with: one index, or a mix."""
GAP_OF = {"medical": "medical_inflation", "wages": "wage_inflation"}
"""The key of `economy` that holds each index's gap over price inflation."""
Gaps = tuple[tuple[str, float], ...]
"""Those keys, each with its weight."""


def gaps_in(index: Index | None) -> Gaps:
    return tuple(sorted((GAP_OF[name], share) for name, share in (index or {}).items() if name in GAP_OF and share))


class Inflation(Section):
    """rate(t) = mean + autocorrelation × (rate(t − 1) − mean) + shock. A bare rate is the mean."""

    mean: Rate = 0.0
    sd: Volatility = 0.0
    autocorrelation: Correlation = 0.0
    initial: Rate | None = None
    skewness: Size = 0.0
    priced: PerYear[Rate] | None = None
    shocks: dict[Years, Rate] = {}
    """By year: added to the random shock, and foreseen by no one."""

    def __hash__(self) -> int:
        return hash((self.mean, self.sd, self.autocorrelation, self.priced))

    @model_validator(mode="before")
    @classmethod
    def _bare_rate(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Inflation) else {"mean": value}

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("skewness", "sd")
