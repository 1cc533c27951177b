"""What management does when last year end's solvency is low."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationInfo, field_validator

from dfa.spec.economy import AssetClass
from dfa.spec.measures import LevelMeasure
from dfa.spec.section import Fault, Section
from dfa.spec.tolerance import Hurdle, hurdle_of
from dfa.spec.values import LineOrClassName, Mix, Name, OneOrMore, PositiveAmount, Share, Years

ACTIONS = ("dividends", "new_capital", "restore_to", "volume", "asset_mix", "buy_reinsurance", "close")
MOST_STANDBY = 3
"""The regulatory catastrophe charge is tabulated for each combination of them."""


class Trigger(Section):
    """A trigger holds in a year if `measure` ended the year before under `below`, and not under `unless_below`."""

    measure: LevelMeasure = "net_worth"
    """The figure that is tested. A regulatory ratio needs its section of `regulation`."""
    below: Hurdle
    """It acts in a year if `measure` ended the year before under this."""
    unless_below: Hurdle | None = None
    """Under this it cannot act, as when no investor would come."""
    restore_to: Hurdle | None = None
    """Capital is put in to make up last year end's shortfall from this."""
    capital_limit: PositiveAmount | None = None
    """The most capital that is put in, over all years."""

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
    """The rule's name in results."""
    until: Hurdle | None = None
    """Once in force, the rule stays so until the measure is back at this."""
    from_year: Years = 1
    """The first year in which it can act."""
    dividends: Share | None = None
    """Pays this share of the usual dividend."""
    new_capital: PositiveAmount | None = None
    """In place of `restore_to`, an amount that comes in at the year end. Plan years only."""
    issue_costs: Share = 0.0
    """The share of the capital raised that goes in fees."""
    volume: Share | None = None
    """Writes this share of what would have been written."""
    close: bool = False
    """Writes nothing more, for good."""
    lines: OneOrMore[LineOrClassName] | None = None
    """The lines or classes to which `volume` or `close` applies. Default: all."""
    asset_mix: Mix[AssetClass] | None = None
    """Switches the portfolio to this mix at the start of the year, and buys in it."""
    buy_reinsurance: OneOrMore[Name] = ()
    """The names of `standby` treaties to buy."""

    @property
    def changes_volume(self) -> bool:
        return self.close or self.volume is not None

    @property
    def raises_capital(self) -> bool:
        return self.new_capital is not None or self.restore_to is not None

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if not self.given(*ACTIONS):
            yield (), f"the rule does nothing. Add one of {', '.join(ACTIONS)}."
        yield from self.at_most_one("new_capital", "restore_to")
        yield from self.at_most_one("volume", "close")
        yield from self.needs("issue_costs", "new_capital", "restore_to")
        yield from self.needs("capital_limit", "new_capital", "restore_to")
        yield from self.needs("lines", "volume", "close")
        yield from self.at_most_one("close", "until")
        if self.until is not None and self.until <= self.below:
            yield "until", "must be above `below`"
        if self.lines == ():
            yield "lines", "is empty. Name some, or leave the key out for all."
        if self.issue_costs > 0.5:
            yield (
                "issue_costs",
                'is a share of the capital raised, and must be at most 50%. For one per cent write "1%".',
            )
        for key in ("dividends", "volume"):
            if getattr(self, key) == 1:
                yield key, f"is the share of the usual {key} that is left, so 100% changes nothing"


def rule_faults(rules: tuple[Rule, ...]) -> Iterator[Fault]:
    names = [rule.name for rule in rules]
    for position, name in enumerate(names):
        if name in names[:position]:
            yield ("management", position, "name"), f'two rules are called "{name}". Rename one.'
    if len({name for rule in rules for name in rule.buy_reinsurance}) > MOST_STANDBY:
        yield "management", f"the rules may buy at most {MOST_STANDBY} treaties between them"
