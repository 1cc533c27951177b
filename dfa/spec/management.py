"""What management does when last year end's solvency is low."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import ValidationInfo, field_validator

from dfa.spec.economy import AssetClass
from dfa.spec.section import Fault, Section
from dfa.spec.tolerance import hurdle_of
from dfa.spec.values import LineOrClassName, Mix, Name, OneOrMore, PositiveAmount, Share, Years

Solvency = Literal["net_worth", "surplus_to_premium", "solvency_i_ratio", "rbc_ratio", "scr_ratio", "mcr_ratio"]
ACTIONS = ("dividend", "raise_capital", "restore_to", "volume", "asset_mix", "buy", "close")
MOST_STANDBY = 3
"""The regulatory catastrophe charge is tabulated for each combination of them."""


class Trigger(Section):
    """Holds in a year if `measure` ended the year before under `below`, and not under `unless_below`."""

    measure: Solvency = "net_worth"
    below: float
    unless_below: float | None = None
    restore_to: float | None = None
    """Capital is put in to make up last year end's shortfall from this."""
    at_most: PositiveAmount | None = None
    """Capital put in, over all years."""

    @field_validator("below", "unless_below", "restore_to", "until", mode="before", check_fields=False)
    @classmethod
    def _amount_or_ratio(cls, value: Any, info: ValidationInfo) -> float:
        return hurdle_of(value, info, "Name a ratio as the measure, such as measure: scr_ratio.")

    def faults(self) -> Iterator[Fault]:
        if self.unless_below is not None and self.unless_below >= self.below:
            yield "unless_below", "must be less than `below`, or the rule could never hold"
        if self.restore_to is not None and self.restore_to < self.below:
            yield "restore_to", "must be at least `below`"


class Rule(Trigger):
    name: Name
    until: float | None = None
    """Once in force, it stays so until the measure is back at this."""
    from_year: Years = 1
    dividend: Share | None = None
    """Of the usual one."""
    raise_capital: PositiveAmount | None = None
    cost: Share = 0.0
    volume: Share | None = None
    """Of what would have been written."""
    close: bool = False
    lines: OneOrMore[LineOrClassName] | None = None
    asset_mix: Mix[AssetClass] | None = None
    buy: OneOrMore[Name] = ()
    """Standby treaties."""

    @property
    def changes_volume(self) -> bool:
        return self.close or self.volume is not None

    @property
    def raises_capital(self) -> bool:
        return self.raise_capital is not None or self.restore_to is not None

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if not self.given(*ACTIONS):
            yield (), f"the rule does nothing. Add one of {', '.join(ACTIONS)}."
        yield from self.at_most_one("raise_capital", "restore_to")
        yield from self.at_most_one("volume", "close")
        yield from self.needs("cost", "raise_capital", "restore_to")
        yield from self.needs("at_most", "raise_capital", "restore_to")
        yield from self.needs("lines", "volume", "close")
        yield from self.at_most_one("close", "until")
        if self.until is not None and self.until <= self.below:
            yield "until", "must be above `below`"
        if self.lines == ():
            yield "lines", "is empty. Name some, or leave the key out for all."
        if self.cost > 0.5:
            yield "cost", 'is a share of the capital raised, and must be at most 50%. For one per cent write "1%".'
        for key in ("dividend", "volume"):
            if getattr(self, key) == 1:
                yield key, f"is the share of the usual {key} that is left, so 100% changes nothing"


def rule_faults(rules: tuple[Rule, ...]) -> Iterator[Fault]:
    names = [rule.name for rule in rules]
    for position, name in enumerate(names):
        if name in names[:position]:
            yield ("management", position, "name"), f'two rules are called "{name}". Rename one.'
    if len({name for rule in rules for name in rule.buy}) > MOST_STANDBY:
        yield "management", f"the rules may buy at most {MOST_STANDBY} treaties between them"
