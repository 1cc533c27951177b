"""The same cover at a higher price. The break-even premium is on the line through the two."""

from collections.abc import Iterable

from dfa.reinsurance.contracts import Contract
from dfa.spec.strategy import Strategy
from dfa.spec.treaty import Treaty

STEP = 0.1

_AMOUNTS = ("premium", "rate", "rate_on_line", "minimum_premium", "deposit_premium")
_FORMULAS = {"technical": ("discount_factor",), "swing": ("provisional", "minimum", "maximum", "loss_factor")}
"""The keys that a price is in proportion to."""


def _dearer(treaty: Treaty) -> Treaty:
    """A proportional treaty's premium is fixed by its share, so it gives less commission instead."""
    changes: dict[str, object] = {}
    if treaty.is_proportional:
        changes["commission"] = tuple(rate - STEP for rate in treaty.commission)
    if scale := treaty.sliding_scale:
        changes["sliding_scale"] = tuple(own.model_copy(update={"commission": own.commission - STEP}) for own in scale)
    for key in _AMOUNTS:
        if values := getattr(treaty, key):
            changes[key] = tuple((1 + STEP) * value for value in values)
    for key, parts in _FORMULAS.items():
        if formula := getattr(treaty, key):
            changes[key] = formula.model_copy(update={part: (1 + STEP) * getattr(formula, part) for part in parts})
    return treaty.model_copy(update=changes)


def dearer(strategy: Strategy, name: str | None) -> Strategy | None:
    """With one treaty dearer, or all. None if there is no yearly premium to break even at.

    What is paid for a standby treaty depends on how often it is bought, and a cover on reserves is paid for once.
    """
    chosen = [treaty for treaty in strategy.reinsurance if name in (None, treaty.name)]
    if not chosen or any(treaty.standby or treaty.covers_opening_reserves for treaty in chosen):
        return None
    treaties = tuple(_dearer(treaty) if treaty in chosen else treaty for treaty in strategy.reinsurance)
    return strategy.model_copy(update={"reinsurance": treaties})


def first_premium(contracts: Iterable[Contract], are_dearer: bool = False) -> float:
    """The commission that dearer contracts give up counts as premium."""
    firsts = ((own.years[0], STEP * (are_dearer and own.treaty.is_proportional)) for own in contracts)
    return float(sum(terms.placed * terms.premium * (1 + forgone) for terms, forgone in firsts))
