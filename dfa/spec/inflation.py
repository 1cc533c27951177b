"""Inflation: of prices, and of what runs ahead of them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from dfa.spec.section import Fault, Section
from dfa.spec.values import Correlation, Mix, PerYear, Rate, Size, Volatility, Years
from dfa.spec.written import Or

IndexName = Literal["prices", "medical", "wages"]
Index = Annotated[
    Mix[IndexName], BeforeValidator(lambda value: {value: 1} if isinstance(value, str) else value), Or(IndexName)
]
"""What claims inflate with: one index, or a mix."""
GAP_OF = {"medical": "medical_inflation", "wages": "wage_inflation"}
"""The key of `economy` that holds each index's gap over price inflation."""
Gaps = tuple[tuple[str, float], ...]
"""Those keys, each with its weight."""


def gaps_in(index: Index | None) -> Gaps:
    return tuple(sorted((GAP_OF[name], share) for name, share in (index or {}).items() if name in GAP_OF and share))


class Inflation(Section):
    """Inflation: rate(t) = mean + autocorrelation × (rate(t − 1) − mean) + shock. A bare rate is the mean."""

    mean: Rate = 0.0
    """The long-run rate."""
    sd: Volatility = 0.0
    """The standard deviation of the yearly shock."""
    autocorrelation: Correlation = 0.0
    """The share of last year's distance from the mean that remains."""
    initial: Rate | None = None
    """Last year's rate. Default: the mean."""
    skewness: Size = 0.0
    """Of the shocks. Above zero they are shifted lognormal."""
    priced: PerYear[Rate] | None = None
    """The rate that loss ratios, claim sizes and opening reserves already allow for. Default: the expected path."""
    shocks: dict[Years, Rate] = {}
    """Added to the random shock and foreseen by no one, for stresses."""

    def __hash__(self) -> int:
        return hash((self.mean, self.sd, self.autocorrelation, self.priced))

    @model_validator(mode="before")
    @classmethod
    def _bare_rate(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Inflation) else {"mean": value}

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("skewness", "sd")
