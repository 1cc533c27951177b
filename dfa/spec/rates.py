"""Interest rates, credit, and the bonds that the company holds."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator

from dfa.spec.section import Fault, Section
from dfa.spec.values import (
    MOST_YEARS,
    ByYear,
    Mix,
    Persistence,
    PositiveNumber,
    Rate,
    Ratio,
    Share,
    Size,
    Volatility,
    Whole,
    Years,
)

Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B"]
LONGEST_TARGET = 20


class InterestRates(Section):
    """`curve` holds today's spot rates by term, compounded yearly. The rest describes the one-year rate."""

    curve: ByYear[Rate]
    sd: Volatility = 0.0
    autocorrelation: Persistence = 0.0
    inflation_sensitivity: Size = 0.0
    term_premium: Rate = 0.0
    shocks: dict[Years, Rate] = {}

    def faults(self) -> Iterator[Fault]:
        if not self.curve:
            yield "curve", "is empty. Give spot rates by term, as in {1: 2.1%, 10: 2.9%}."
        if self.given("sd", "shocks") and "autocorrelation" not in self.model_fields_set:
            yield (), "add autocorrelation, such as 0.9. It decides how far long rates move, and so the risk in bonds."
        if self.sd > 0.1:
            yield "sd", f'is in points of interest, so {100 * self.sd:g} points is too much. A usual figure is "0.8%".'


class RatedBonds(Section):
    spread: Volatility
    default_probability: Share = 0.0
    recovery: Share = 0.0

    @property
    def loss_rate(self) -> float:
        return self.default_probability * (1 - self.recovery)

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("recovery", "default_probability")


class Credit(Section):
    """One level, of mean one, multiplies every rating's spread and default rate."""

    ratings: dict[Rating, RatedBonds]
    sd: Ratio = 0.0
    autocorrelation: Persistence = 0.0
    initial: Ratio = 1.0
    shocks: dict[Years, Ratio] = {}

    def faults(self) -> Iterator[Fault]:
        if self.given("sd", "shocks", "initial") and "autocorrelation" not in self.model_fields_set:
            yield (), "add autocorrelation, such as 0.6. It decides how far the spreads of long bonds move."


class Bonds(Section):
    """`maturities` holds nominal amounts by years to run, of which only the proportions count."""

    maturities: ByYear[Size] = {}
    coupon: Volatility | None = None
    """On the opening holdings. Left out, each stands at par."""
    rollover: Annotated[Whole | None, BeforeValidator(lambda value: 0 if value == "cash" else value)] = None
    """The term of the bonds that redemptions buy; `cash` is held as 0. Left out, the longest held."""
    duration: PositiveNumber | None = None
    ratings: Mix[Literal["government", Rating]] = {"government": 1.0}

    def faults(self) -> Iterator[Fault]:
        if not any(self.maturities.values()) and self.duration is None:
            yield (), "give maturities, as in [20%, 20%, 20%, 20%, 20%], or a duration in years"
        if self.duration is not None and not 1 <= self.duration <= LONGEST_TARGET:
            yield "duration", f"is in years, and must be between 1 and {LONGEST_TARGET}"
        if (self.rollover or 0) > MOST_YEARS:
            yield "rollover", f"must be at most {MOST_YEARS} years"
        if self.duration is not None and self.rollover == 0:
            yield "rollover", "bonds that run off into cash cannot keep a duration. Remove one of the two."
