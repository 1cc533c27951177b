"""A cover repriced upwards. Its break-even price is on the line through its values at the two prices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.capital.answers import CoverPrice
from dfa.estimates.intervals import figure_of
from dfa.reinsurance.contracts import Contract
from dfa.spec.strategy import Strategy
from dfa.spec.treaty import Treaty
from dfa.spec.values import at

STEP = 0.1

_AMOUNTS = ("premium", "rate", "rate_on_line", "minimum_premium", "deposit_premium")
_FORMULAS = {"technical": ("discount_factor",), "swing": ("provisional", "minimum", "maximum", "loss_factor")}
"""The keys that a price is in proportion to."""


def _dearer(treaty: Treaty) -> Treaty:
    """The treaty at a higher price. A proportional one's premium is fixed by its share, so it gives less commission."""
    changes: dict[str, object] = {}
    if treaty.is_proportional:
        changes["commission"] = tuple(rate - STEP for rate in treaty.commission)
    if scale := treaty.sliding_scale:
        changes["sliding_scale"] = tuple(
            point.model_copy(update={"commission": point.commission - STEP}) for point in scale
        )
    for key in _AMOUNTS:
        if values := getattr(treaty, key):
            changes[key] = tuple((1 + STEP) * value for value in values)
    for key, parts in _FORMULAS.items():
        if formula := getattr(treaty, key):
            changes[key] = formula.model_copy(update={part: (1 + STEP) * getattr(formula, part) for part in parts})
    return treaty.model_copy(update=changes)


def priced_in(strategy: Strategy, name: str | None) -> list[str]:
    """The treaties to price: the one named, or for a whole programme those sure to be bought, if any are."""
    sure = [treaty.name for treaty in strategy.reinsurance if not treaty.standby]
    return [name] if name else sure or [treaty.name for treaty in strategy.reinsurance]


def dearer(strategy: Strategy, names: Collection[str]) -> Strategy | None:
    """The strategy with the named treaties dearer. None if there is no price to raise."""
    treaties = tuple(_dearer(treaty) if treaty.name in names else treaty for treaty in strategy.reinsurance)
    return None if treaties == strategy.reinsurance else strategy.model_copy(update={"reinsurance": treaties})


@dataclass(frozen=True)
class Price:
    """The price of some contracts in the first year in which one is paid for. A standby treaty's is as if bought."""

    contracts: Sequence[Contract]

    @property
    def _year(self) -> int:
        years = [(contract.treaty, terms) for contract in self.contracts for terms in contract.years if terms.premium]
        return min((terms.inception for treaty, terms in years if at(treaty.placed, terms.year)), default=1)

    def _term(self, contract: Contract, name: str) -> float:
        """A contract's premium or limit in the year priced, at the share placed."""
        terms = next((terms for terms in contract.years if terms.inception == self._year), None)
        placed = at(contract.treaty.placed, self._year)
        return float(placed * getattr(terms, name)) if terms and placed else 0.0

    def premium(self, are_dearer: bool = False) -> float:
        """The contracts' total premium. The commission that dearer contracts give up counts as premium."""
        forgone = STEP * are_dearer
        return sum(
            self._term(contract, "premium") * (1 + forgone * contract.treaty.is_proportional)
            for contract in self.contracts
        )

    def as_data(self, break_even: Floats) -> CoverPrice:
        """The quote and the break-even premium, and both as the market states them if there is one contract."""
        premium, quoted = self.premium(), dict.fromkeys(("rate_on_line", "commission"), np.nan)
        at_break_even = dict.fromkeys(quoted, np.nan * break_even)
        if premium and len(self.contracts) == 1:
            treaty, limit = self.contracts[0].treaty, self._term(self.contracts[0], "limit")
            if treaty.is_proportional and not treaty.sliding_scale:
                quoted["commission"] = at(treaty.commission, self._year)
                at_break_even["commission"] = quoted["commission"] + 1 - break_even / premium
            elif not treaty.is_proportional and 0 < limit < np.inf:
                quoted["rate_on_line"], at_break_even["rate_on_line"] = premium / limit, break_even / limit
        return {
            "premium": premium,
            "break_even_premium": figure_of(break_even),
            "rate_on_line": None if np.isnan(quoted["rate_on_line"]) else quoted["rate_on_line"],
            "commission": None if np.isnan(quoted["commission"]) else quoted["commission"],
            "break_even_rate_on_line": figure_of(at_break_even["rate_on_line"]),
            "break_even_commission": figure_of(at_break_even["commission"]),
        }
