"""The sections that only `dfa capital`, `dfa optimise` and `dfa stress` read."""

from collections.abc import Iterator
from typing import Any

from dfa.spec.section import Fault, Section
from dfa.spec.values import Name, Volatility


class CostOfCapital(Section):
    equity: Volatility | None = None
    """The return that shareholders require, after tax."""
    debt: Volatility | None = None
    """The cost of borrowing, before tax."""


class Search(Section):
    strategy: Name | None = None
    """The one to vary. Default: the first."""
    vary: dict[Name, tuple[Any, ...]]
    """The values to try in every combination, under `treaty.term`, `treaty` or a strategy's own key."""

    def faults(self) -> Iterator[Fault]:
        if not self.vary:
            yield "vary", "is empty. Give a term and its values, as in xl.placed: [0%, 50%, 100%]."
        yield from ((("vary", key), "needs at least one value") for key, values in self.vary.items() if not values)
