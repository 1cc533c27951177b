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
    """`liability` lists the aircraft, marine and general liability lines, which count one and a half times."""

    rules: Literal[1973, 2002]
    liability: OneOrMore[LineOrClassName] = ()

    def faults(self) -> Iterator[Fault]:
        if self.liability and self.rules == 1973:
            yield "liability", "has no effect under the 1973 rules. Remove it, or use rules: 2002."


class RbcLine(Section):
    """The NAIC's factors for one line. Each discount is its adjustment for investment income, such as 0.928."""

    reserve_risk: Ratio
    reserve_discount: Ratio
    loss_ratio: Ratio
    premium_discount: Ratio

    def faults(self) -> Iterator[Fault]:
        for key in ("reserve_discount", "premium_discount"):
            if not 0.5 <= getattr(self, key) <= 1:
                yield key, "must be between 0.5 and 1. It is the factor left after discounting, such as 0.928."


class Rbc(Section):
    """`bonds`, `recoverables` and `ceded_catastrophe` are the charges on those amounts."""

    rules: Literal[1996, 2018]
    lines: dict[LineOrClassName, RbcLine]
    expense_ratio: PerYear[Share] | None = None
    bonds: Share | None = None
    recoverables: Share | None = None
    ceded_catastrophe: Share | None = None

    def faults(self) -> Iterator[Fault]:
        for key in self.given("recoverables", "ceded_catastrophe") if self.rules == 1996 else ():
            yield key, "has no effect under the 1996 rules. Remove it, or use rules: 2018."


class SolvencyII(Section):
    rules: Literal[2019, 2027]
    lines: dict[LineOrClassName, Segment]
    risk_free_rate: Rate | None = None
    counterparty_rating: Rating
    bond_duration: PositiveNumber | None = None
    bond_ratings: Mix[Literal["government", Rating]] | None = None

    def faults(self) -> Iterator[Fault]:
        if (self.bond_duration or 0) > LONGEST_DURATION:
            yield "bond_duration", f"is in years, and must be at most {LONGEST_DURATION}"


class Regulation(Section):
    """Each regime is off unless its section is given. `euro` is the value of one euro in the model's amounts."""

    euro: PositiveNumber | None = None
    solvency_i: SolvencyI | None = None
    rbc: Rbc | None = None
    solvency_ii: SolvencyII | None = None

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("euro", "solvency_i", "solvency_ii")
