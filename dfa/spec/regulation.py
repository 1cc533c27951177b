"""The `regulation` section: which regulatory yardsticks to calculate, and what they need to be told."""

from collections.abc import Iterator
from typing import Literal

from dfa.spec.rates import Rating
from dfa.spec.section import Fault, Section
from dfa.spec.values import LineOrClassName, Mix, OneOrMore, PerYear, PositiveNumber, Rate, Ratio, Share

Segment = Literal[
    "motor_liability",
    "other_motor",
    "marine_aviation_transport",
    "property",
    "general_liability",
    "credit_suretyship",
    "legal_expenses",
    "assistance",
    "miscellaneous",
    "casualty_reinsurance",
    "marine_aviation_transport_reinsurance",
    "property_reinsurance",
    "medical_expense",
    "income_protection",
    "workers_compensation",
    "health_reinsurance",
]
LONGEST_DURATION = 50


class SolvencyI(Section):
    rules: Literal[1973, 2002]
    """The year of the directive."""
    liability: OneOrMore[LineOrClassName] = ()
    """The aircraft, marine and general liability lines or classes, which count 150% under the 2002 rules."""

    def faults(self) -> Iterator[Fault]:
        if self.liability and self.rules == 1973:
            yield "liability", "has no effect under the 1973 rules. Remove it, or use rules: 2002."


class RbcLine(Section):
    reserve_risk: Ratio
    """The NAIC's factor for adverse development of reserves."""
    reserve_discount: Ratio
    """Its adjustment of reserves for investment income, such as 0.928."""
    loss_ratio: Ratio
    """Its adverse loss ratio, for the premium charge."""
    premium_discount: Ratio
    """Its adjustment of that loss ratio for investment income."""

    def faults(self) -> Iterator[Fault]:
        for key in ("reserve_discount", "premium_discount"):
            if not 0.5 <= getattr(self, key) <= 1:
                yield key, "must be between 0.5 and 1. It is the factor left after discounting, such as 0.928."


class Rbc(Section):
    rules: Literal[1996, 2018]
    """The year of the formula."""
    lines: dict[LineOrClassName, RbcLine]
    """The NAIC's factors for each line or class."""
    expense_ratio: PerYear[Share] | None = None
    """For the premium charge. Default: net commission and expenses over net written premium."""
    bonds: Share | None = None
    """The charge on bonds."""
    recoverables: Share | None = None
    """The charge on recoverables and ceded unearned premium, under the 2018 rules."""
    ceded_catastrophe: Share | None = None
    """The charge on the ceded part of the 1-in-100 catastrophe loss, under the 2018 rules."""

    def faults(self) -> Iterator[Fault]:
        for key in self.given("recoverables", "ceded_catastrophe") if self.rules == 1996 else ():
            yield key, "has no effect under the 1996 rules. Remove it, or use rules: 2018."


class SolvencyII(Section):
    rules: Literal[2019, 2027]
    """The year of the standard formula."""
    lines: dict[LineOrClassName, Segment]
    """The segment of each line or class."""
    risk_free_rate: Rate | None = None
    """A flat rate for discounting. Needed in a model with no `economy.interest_rates`."""
    counterparty_rating: Rating
    """Of reinsurers and banks, for the default charge."""
    bond_duration: PositiveNumber | None = None
    """The bonds' modified duration in years, in a model with no `company.investments.bonds`."""
    bond_ratings: Mix[Literal["government", Rating]] | None = None
    """The bonds' shares by rating, in a model with no `company.investments.bonds`."""

    def faults(self) -> Iterator[Fault]:
        if (self.bond_duration or 0) > LONGEST_DURATION:
            yield "bond_duration", f"is in years, and must be at most {LONGEST_DURATION}"


class Regulation(Section):
    """The regulatory capital regimes. Each is off unless its section is given."""

    euro: PositiveNumber | None = None
    """The value of one euro in the model's amounts. Not needed with `currency: EUR`."""
    solvency_i: SolvencyI | None = None
    """The Solvency I margin."""
    rbc: Rbc | None = None
    """The NAIC's risk-based capital."""
    solvency_ii: SolvencyII | None = None
    """The Solvency II standard formula."""

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("euro", "solvency_i", "solvency_ii")
