"""The sections that only `dfa capital`, `dfa optimise` and `dfa stress` read."""

from collections.abc import Iterator
from typing import Any

from dfa.spec.section import Fault, Section
from dfa.spec.values import Name, Volatility


class CostOfCapital(Section):
    equity: Volatility | None = None
    """The return that shareholders require, after tax."""
    debt: Volatility | None = None
    """Before tax."""


class Search(Section):
    """Every combination of the values under `vary`, whose keys are `treaty.term`, `treaty` or a strategy's own."""

    strategy: Name | None = None
    vary: dict[Name, tuple[Any, ...]]

    def faults(self) -> Iterator[Fault]:
        if not self.vary:
            yield "vary", "is empty. Give a term and its values, as in xl.placed: [0%, 50%, 100%]."
        yield from ((("vary", key), "needs at least one value") for key, values in self.vary.items() if not values)
