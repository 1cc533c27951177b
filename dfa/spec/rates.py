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
from dfa.spec.written import Or

Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B"]
Rollover = Annotated[Whole | None, BeforeValidator(lambda value: 0 if value == "cash" else value), Or(Literal["cash"])]
"""`cash` is held as a term of 0."""
LONGEST_TARGET = 20


class InterestRates(Section):
    curve: ByYear[Rate]
    """Today's spot rates by term, compounded yearly."""
    sd: Volatility = 0.0
    """Of the yearly shock to the one-year rate's own factor, in points of interest."""
    autocorrelation: Persistence = 0.0
    """Of that factor. Needed with `sd` or `shocks`."""
    inflation_sensitivity: Size = 0.0
    """Points of interest for each point by which last year's inflation passed its `priced` rate."""
    term_premium: Rate = 0.0
    """How far below the forward rates the one-year rate settles in the long run."""
    shocks: dict[Years, Rate] = {}
    """Unforeseen moves in the own factor, for stresses."""

    def faults(self) -> Iterator[Fault]:
        if not self.curve:
            yield "curve", "is empty. Give spot rates by term, as in {1: 2.1%, 10: 2.9%}."
        if self.sd > 0.1:
            yield "sd", f'is in points of interest, so {100 * self.sd:g} points is too much. A usual figure is "0.8%".'

    def omissions(self) -> Iterator[Fault]:
        if self.given("sd", "shocks") and "autocorrelation" not in self.model_fields_set:
            yield (), "add autocorrelation, such as 0.9. It decides how far long rates move, and so the risk in bonds."


class RatedBonds(Section):
    spread: Volatility
    """Over government bonds, as a long-run average."""
    default_probability: Share = 0.0
    """Yearly, as a long-run average."""
    recovery: Share = 0.0
    """The share that is recovered on default."""

    @property
    def loss_rate(self) -> float:
        return self.default_probability * (1 - self.recovery)

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("recovery", "default_probability")


class Credit(Section):
    ratings: dict[Rating, RatedBonds]
    """The spread and defaults of each rating."""
    sd: Ratio = 0.0
    """Of the yearly shock to one level, of mean 100%, that multiplies every spread and default rate."""
    autocorrelation: Persistence = 0.0
    """Of that level. Needed with `sd`, `initial` or `shocks`."""
    initial: Ratio = 1.0
    """The level today."""
    shocks: dict[Years, Ratio] = {}
    """Unforeseen additions to the level, for stresses."""

    def omissions(self) -> Iterator[Fault]:
        if self.given("sd", "shocks", "initial") and "autocorrelation" not in self.model_fields_set:
            yield (), "add autocorrelation, such as 0.6. It decides how far the spreads of long bonds move."


class Bonds(Section):
    maturities: ByYear[Size] = {}
    """Nominal amounts by years to run, of which only the proportions count."""
    coupon: Volatility | None = None
    """On the opening holdings. Default: each stands at par."""
    rollover: Rollover = None
    """The term of the bonds that redemptions buy, or `cash`. Default: the longest held."""
    duration: PositiveNumber | None = None
    """A target in years, restored at each year end."""
    ratings: Mix[Literal["government", Rating]] = {"government": 1.0}
    """Shares of market value, restored at each year end."""

    def faults(self) -> Iterator[Fault]:
        if not any(self.maturities.values()) and self.duration is None:
            yield (), "give maturities, as in [20%, 20%, 20%, 20%, 20%], or a duration in years"
        if self.duration is not None and not 1 <= self.duration <= LONGEST_TARGET:
            yield "duration", f"is in years, and must be between 1 and {LONGEST_TARGET}"
        if (self.rollover or 0) > MOST_YEARS:
            yield "rollover", f"must be at most {MOST_YEARS} years"
        if self.duration is not None and self.rollover == 0:
            yield "rollover", "bonds that run off into cash cannot keep a duration. Remove one of the two."
