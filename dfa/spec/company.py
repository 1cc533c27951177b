"""The `company` section: capital, investment policy, accounting, tax and dividends."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidatorFunctionWrapHandler, WrapValidator

from dfa.spec.economy import AssetClass
from dfa.spec.management import Rule, rule_faults
from dfa.spec.rates import Bonds
from dfa.spec.section import Fault, Section
from dfa.spec.values import (
    Amount,
    Mix,
    OneOrMore,
    PerYear,
    PositiveAmount,
    Rate,
    Share,
    SignedAmount,
    Volatility,
    Years,
)


def _amount_or_rest(value: Any, amount: ValidatorFunctionWrapHandler) -> Any:
    return None if value is None or value == "rest" else amount(value)


Holding = Annotated[Amount | None, WrapValidator(_amount_or_rest)]
"""An opening holding. `rest` (held as None) is whatever balances the opening balance sheet."""


def _rate_or_curve(value: Any, rate: ValidatorFunctionWrapHandler) -> Any:
    return None if value is None or value == "curve" else rate(value)


DiscountRate = Annotated[Rate | None, WrapValidator(_rate_or_curve)]
"""`curve` (held as None) is the simulated one."""


class Investments(Section):
    """`sell` lists the classes in the order of sale; `proportional` (held as no classes) sells a slice of each."""

    buy: Mix[AssetClass] | None = None
    sell: Annotated[OneOrMore[AssetClass], BeforeValidator(lambda value: () if value == "proportional" else value)] = ()
    rebalance: bool = False
    """To the buying mix, at every year end."""
    bonds: Bonds | None = None
    bonds_at: Literal["market_value", "amortised_cost"] = "market_value"
    bond_term: Years | None = None

    def faults(self) -> Iterator[Fault]:
        if (self.bonds_at == "amortised_cost") != (self.bond_term is not None):
            yield "bond_term", "bonds_at: amortised_cost and bond_term (the average years to maturity) go together"
        if self.rebalance and self.sell:
            yield "sell", "has no effect when the portfolio is rebalanced. Remove one of the two."
        if len(set(self.sell)) < len(self.sell):
            yield "sell", "names an asset class twice"


class Tax(Section):
    rate: Share = 0.0
    losses: Literal["carried_forward", "credited"] = "carried_forward"
    opening_losses: Amount = 0.0

    def faults(self) -> Iterator[Fault]:
        if self.opening_losses and self.losses == "credited":
            yield "opening_losses", "has no effect when losses are credited at once"


class Dividends(Section):
    payout: PerYear[Share] = (0.0,)
    from_accumulated_profit: bool = False
    opening_accumulated_profit: SignedAmount = 0.0

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("opening_accumulated_profit", "from_accumulated_profit")


class Debt(Section):
    """Issued before the opening balance sheet, and repaid at the end of year `matures`, if ever."""

    amount: PositiveAmount
    interest: Volatility
    matures: Years | None = None

    def owed(self, year: int) -> float:
        """At a year end."""
        return self.amount * (self.matures is None or year < self.matures)


class Company(Section):
    capital: SignedAmount = 0.0
    portfolio: dict[AssetClass, Holding] = {}
    working_capital: Amount = 0.0
    new_capital: PerYear[Amount] = (0.0,)
    investments: Investments = Investments()
    borrowing_spread: Volatility = 0.0
    defer_acquisition_costs: bool = False
    reserve_discount_rate: DiscountRate = 0.0
    tax: Tax = Tax()
    dividends: Dividends = Dividends()
    subordinated_debt: OneOrMore[Debt] = ()
    management: tuple[Rule, ...] = ()

    def debt(self, year: int) -> float:
        """Subordinated, at a year end."""
        return sum((loan.owed(year) for loan in self.subordinated_debt), 0.0)

    def faults(self) -> Iterator[Fault]:
        yield from rule_faults(self.management)
        if list(self.portfolio.values()).count(None) > 1:
            yield "portfolio", 'only one holding can be "rest"'
