"""The `company` section: capital, investment policy, accounting, tax and dividends."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, PlainSerializer, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from dfa.spec.economy import AssetClass
from dfa.spec.management import Rule, rule_faults
from dfa.spec.rates import Bonds
from dfa.spec.section import Fault, Section, context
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
from dfa.spec.written import Or


def _amount_or_rest(value: Any, amount: ValidatorFunctionWrapHandler) -> Any:
    return None if value is None or value == "rest" else amount(value)


Holding = Annotated[Amount | None, WrapValidator(_amount_or_rest), Or(Literal["rest"])]
"""An opening holding. `rest` (held as None) is whatever balances the opening balance sheet."""


def _rate_or_curve(value: Any, rate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if value is None and not context(info, "stored"):
        raise ValueError("has no value. Give a rate or curve, or remove the key.")
    return None if value is None or value == "curve" else rate(value)


DiscountRate = Annotated[
    Rate | None,
    WrapValidator(_rate_or_curve),
    PlainSerializer(lambda rate: "curve" if rate is None else rate),
    Or(Literal["curve"]),
]
"""`curve` (held as None) is the simulated one."""

OrderOfSale = Annotated[
    OneOrMore[AssetClass],
    BeforeValidator(lambda value: () if value == "proportional" else value),
    Or(Literal["proportional"]),
]
"""`proportional` is held as no classes."""


class Investments(Section):
    buy: Mix[AssetClass] | None = None
    """The mix in which spare cash is invested. Default: that of the opening portfolio."""
    sell: OrderOfSale = ()
    """The classes in order of sale, or a slice of each. Default: `proportional`."""
    rebalance: bool = False
    """Returns the whole portfolio to the buying mix at each year end."""
    bonds: Bonds | None = None
    """The bonds by maturity and rating. Needs `economy.interest_rates`."""
    bonds_at: Literal["market_value", "amortised_cost"] = "market_value"
    """How bonds are valued in the balance sheet."""
    bond_term: Years | None = None
    """The bonds' average years to maturity, for `amortised_cost`."""

    def faults(self) -> Iterator[Fault]:
        if (self.bonds_at == "amortised_cost") != (self.bond_term is not None):
            yield "bond_term", "bonds_at: amortised_cost and bond_term (the average years to maturity) go together"
        if self.rebalance and self.sell:
            yield "sell", "has no effect when the portfolio is rebalanced. Remove one of the two."
        if len(set(self.sell)) < len(self.sell):
            yield "sell", "names an asset class twice"


class Tax(Section):
    rate: Share = 0.0
    """On profit."""
    losses: Literal["carried_forward", "credited"] = "carried_forward"
    """Whether a loss is set against later profits, or earns a credit at once."""
    opening_losses: Amount = 0.0
    """Tax losses brought forward."""

    def faults(self) -> Iterator[Fault]:
        if self.opening_losses and self.losses == "credited":
            yield "opening_losses", "has no effect when losses are credited at once"


class Dividends(Section):
    payout: PerYear[Share] = (0.0,)
    """The share of profit after tax that is paid out."""
    from_accumulated_profit: bool = False
    """Pays no more than the accumulated profit, so that past losses are made good first."""
    opening_accumulated_profit: SignedAmount = 0.0
    """Brought forward, for `from_accumulated_profit`. It may be negative."""

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("opening_accumulated_profit", "from_accumulated_profit")


class Debt(Section):
    """Subordinated debt, issued before the opening balance sheet and repaid at the end of year `matures`, if ever."""

    amount: PositiveAmount
    """Owed at the opening balance sheet."""
    interest: Volatility
    """The yearly rate."""
    matures: Years | None = None
    """The year at whose end it is repaid. Default: never."""

    def owed(self, year: int) -> float:
        """The amount owed at a year end."""
        return self.amount * (self.matures is None or year < self.matures)


OTHER_ASSETS = ("working_capital",)
"""The keys of `Company` that are assets of a fixed amount, not invested. Each is a ledger item of the same name."""


class Company(Section):
    capital: SignedAmount = 0.0
    """Opening net worth."""
    portfolio: dict[AssetClass, Holding] = {}
    """The opening holdings. One may be `rest`, which balances the balance sheet. Default: all cash."""
    working_capital: Amount = 0.0
    """An asset that earns nothing and is never sold."""
    new_capital: PerYear[Amount] = (0.0,)
    """Paid in at the year end."""
    investments: Investments = Investments()
    """What is bought and sold, and how bonds are valued."""
    borrowing_spread: Volatility = 0.0
    """Over the cash rate, paid when investments run out."""
    defer_acquisition_costs: bool = False
    """Defers commission, paid and received, on unearned premium."""
    reserve_discount_rate: DiscountRate = 0.0
    """Discounts reserves and recoverables, at a rate or on the simulated `curve`."""
    tax: Tax = Tax()
    """Tax on profit."""
    dividends: Dividends = Dividends()
    """What is paid to shareholders."""
    subordinated_debt: OneOrMore[Debt] = ()
    """Loans that rank below policyholders. They are liabilities, and no part of `capital`."""
    management: tuple[Rule, ...] = ()
    """Rules that act in a year if solvency ended the year before too low."""

    @property
    def takes_new_capital(self) -> bool:
        return any(self.new_capital) or any(rule.raises_capital for rule in self.management)

    @property
    def other_assets(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in OTHER_ASSETS}

    def stripped(self) -> Self:
        """The company without what only the whole has, for running a subsidiary or some of its lines alone."""
        return self.model_copy(
            update=dict.fromkeys(OTHER_ASSETS, 0.0) | {"new_capital": (0.0,), "subordinated_debt": ()}
        )

    def debt(self, year: int) -> float:
        """The subordinated debt owed at a year end."""
        return sum((loan.owed(year) for loan in self.subordinated_debt), 0.0)

    def faults(self) -> Iterator[Fault]:
        yield from rule_faults(self.management)
        if list(self.portfolio.values()).count(None) > 1:
            yield "portfolio", 'only one holding can be "rest"'
