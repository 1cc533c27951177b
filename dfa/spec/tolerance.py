"""The board's statements of risk tolerance."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, field_validator

from dfa.spec.measures import MEASURES, Measure, MeasureKind
from dfa.spec.section import Fault, Section, context
from dfa.spec.values import Name, Share, Years, is_percentage, meant_as_percentage, number
from dfa.spec.written import Spelt

Hurdle = Annotated[float, Spelt("amount or rate")]
"""Read by `hurdle_of`."""


def hurdle_of(value: Any, info: ValidationInfo, instead: str) -> float:
    """A hurdle read as an amount or a ratio, whichever the section's `measure` is."""
    kind = MEASURES.get(info.data.get("measure", ""))
    if kind and kind.form == "amount" and is_percentage(value):
        raise ValueError(f"net worth is an amount, such as 10m, but {value} is a rate. {instead}")
    is_typed = not context(info, "stored")
    if kind and kind.form == "ratio" and is_typed and (slip := meant_as_percentage(value, kind.largest_plausible)):
        raise ValueError(slip)
    return number(value)


class Statement(Section):
    """The chance that `measure` passes a hurdle, in a year or at any year end up to it, is at most `at_most`."""

    name: Name
    """The statement's name in results."""
    measure: Measure = "net_worth"
    """The figure that is tested. A regulatory ratio needs its section of `regulation`."""
    company: Name | None = None
    """One company of a group, for `net_worth`. Default: the whole group."""
    below: Hurdle | None = None
    """A simulation fails if the measure is under this. Default: 0 for `net_worth`."""
    above: Share | None = None
    """For `net_worth_lost`, a simulation fails if it loses more than this share."""
    since: Literal["last_year_end", "opening"] = "last_year_end"
    """For `net_worth_lost`, whether the loss is the year's or that to date."""
    by_year: Years | None = None
    """Tests every year end up to this. A level or a ratio must also hold at the opening date."""
    in_year: Years | None = None
    """In place of `by_year`, tests this year end alone."""
    at_most: Share
    """The highest chance of failing that is tolerated. `risk_measure` can give it another meaning."""
    risk_measure: Literal["var", "tvar", "epd"] = "var"
    """For `net_worth`. With `tvar`, the mean of the worst `at_most` of futures must clear the hurdle. With `epd`, the
    expected deficit below the hurdle may be `at_most` of expected gross claims."""

    @field_validator("below", mode="before")
    @classmethod
    def _amount_or_ratio(cls, value: Any, info: ValidationInfo) -> float:
        return hurdle_of(value, info, "Try net_worth_lost.")

    @property
    def hurdle(self) -> float:
        return self.above or self.below or 0.0

    @property
    def kind(self) -> MeasureKind:
        return MEASURES[self.measure]

    @property
    def is_amount(self) -> bool:
        """Whether the hurdle is an amount of net worth."""
        return self.kind.form == "amount"

    @property
    def limits_deficit(self) -> bool:
        """Whether `at_most` limits the expected policyholder deficit."""
        return self.risk_measure == "epd"

    @property
    def is_ratio(self) -> bool:
        """Whether the hurdle is a multiple of a requirement that moves with the business."""
        return self.kind.form == "ratio"

    @property
    def is_level(self) -> bool:
        """Whether the statement tests a balance sheet, so that it can be asked of the opening one."""
        return self.kind.form != "share_lost"

    @property
    def tests_opening(self) -> bool:
        return self.is_level and self.by_year is not None

    @property
    def counts_failures(self) -> bool:
        """Whether only the number of failing simulations matters, and not how far they fall."""
        return self.risk_measure == "var"

    @property
    def years_at_risk(self) -> range:
        """The years whose results can make the statement fail."""
        return self.years if not self.is_level and self.since == "last_year_end" else range(1, self.years.stop)

    @property
    def years(self) -> range:
        """The year ends after the opening at which the hurdle is tested."""
        last = self.by_year or self.in_year or 1
        return range(1 if self.by_year else last, last + 1)

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("by_year", "in_year")
        if self.company and not self.is_amount:
            yield "company", "one company of a group can be tested on net_worth only"
        if not self.counts_failures and not self.is_amount:
            yield "risk_measure", f"{self.risk_measure} goes with measure: net_worth only"
        if self.limits_deficit and self.company:
            yield "risk_measure", "epd is measured against the whole group's claims, so it cannot test one company"
        if not 0 < self.at_most < 1:
            yield "at_most", 'must be above 0% and below 100%. For one in a hundred write "1%".'
        if not self.is_level:
            if self.above is None or self.below is not None:
                yield "measure", "net_worth_lost takes the share lost as `above`, such as above: 20%"
        elif stray := self.given("above", "since"):
            yield stray[0], f"{stray[0]} goes with net_worth_lost only. {self.measure} takes `below`."
        elif self.below is None and not self.is_amount:
            yield "measure", f"{self.measure} needs a hurdle, such as below: 100%"
