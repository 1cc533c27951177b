"""The investments, with their buying and selling rules.

The compiled functions work on one simulation, whose holdings are a tuple in the order of `ASSETS`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, add_up
from dfa.company.opening import opening_holdings
from dfa.compiled import inlined
from dfa.lazy import once
from dfa.spec.company import Company
from dfa.spec.economy import ASSETS, AssetClass
from dfa.world.economy.assets import Returns

Holdings = tuple[float, float, float, float]
SaleOrder = tuple[int, int, int, int]
CASH, BONDS = ASSETS.index("cash"), ASSETS.index("bonds")
IN_PROPORTION = (-1, -1, -1, -1)


def held_classes(company: Company) -> list[AssetClass]:
    """The classes that the company can ever hold."""
    named = {*opening_holdings(company, np.ones(1)), *(company.investments.buy or ())}
    named.update(name for rule in company.management for name in rule.asset_mix or ())
    named.update(["cash"] if redeems(company) else [])
    return [name for name in ASSETS if name in named]


def redeems(company: Company) -> bool:
    """Whether bonds that mature are left in cash."""
    return company.investments.bonds is not None and company.investments.bonds.rollover == 0


def by_class(amounts: Mapping[AssetClass, Floats]) -> Floats:
    """Amounts as [class, simulation]. A class that is not named has nothing."""
    table = np.zeros((len(ASSETS), max(map(len, amounts.values()))))
    for name, amount in amounts.items():
        table[ASSETS.index(name)] = amount
    return table


def weights_of(mix: Mapping[AssetClass, float]) -> Floats:
    """An asset mix as weights that add up to one, [class, 1]."""
    return np.array([[mix.get(name, 0.0) / sum(mix.values())] for name in ASSETS])


def buying_mix(company: Company, opening: Floats) -> Floats:
    """The stated mix, or else that of the opening portfolio, as it would be if there were anything to invest."""
    if company.investments.buy:
        return weights_of(company.investments.buy)
    mix = np.where(add_up(opening) > 0, opening, by_class(opening_holdings(company, np.ones(1))))
    return mix / add_up(mix)


def sale_order(company: Company) -> SaleOrder:
    if not (stated := company.investments.sell):
        return IN_PROPORTION
    first, second, third, last = (ASSETS.index(name) for name in dict.fromkeys([*stated, *ASSETS]))
    return first, second, third, last


@dataclass(frozen=True)
class ReturnTable:
    """Every class's returns, laid out for the ledger. Each array has one column if all simulations agree."""

    income: Floats
    growth: Floats
    """[year, class, simulation], as is `income`."""
    expected_bond_growth: Floats
    bonds_redeemed: Floats
    cash_rate: Floats
    """[year, simulation]: the total return on cash, with nothing in year 0."""

    @classmethod
    def of(cls, returns: Mapping[AssetClass, Returns], years: int) -> "ReturnTable":
        def stacked(part: str) -> Floats:
            return np.stack(np.broadcast_arrays(*(getattr(returns[name], part)[:years] for name in ASSETS)), axis=1)

        bonds = returns["bonds"]
        redeemed = bonds.redeemed[:years].copy() if len(bonds.redeemed) else np.zeros((years, 1))
        expected, cash_rate = bonds.expected_growth[:years].copy(), returns["cash"].total[:years].copy()
        return cls(stacked("income"), stacked("growth"), expected, redeemed, cash_rate)

    @once
    def in_cash(self) -> "ReturnTable":
        """The returns if every class earned the cash rate."""
        years = len(self.cash_rate)
        return ReturnTable.of(dict.fromkeys(ASSETS, Returns(self.cash_rate, *np.zeros((2, years, 1)))), years)


@inlined
def total(held: Holdings) -> float:
    return held[0] + held[1] + held[2] + held[3]


@inlined
def times(held: Holdings, rates: Holdings) -> Holdings:
    return held[0] * rates[0], held[1] * rates[1], held[2] * rates[2], held[3] * rates[3]


@inlined
def plus(held: Holdings, more: Holdings, multiple: float) -> Holdings:
    """The holdings with a multiple of `more` added."""
    return (
        held[0] + multiple * more[0],
        held[1] + multiple * more[1],
        held[2] + multiple * more[2],
        held[3] + multiple * more[3],
    )


@inlined
def only(position: int) -> Holdings:
    """A unit of one class."""
    return 1.0 * (position == 0), 1.0 * (position == 1), 1.0 * (position == 2), 1.0 * (position == 3)


@inlined
def _sold_as(needed: float, held: Holdings, mix: Holdings) -> tuple[Holdings, float]:
    """What is left after selling in proportion to `mix`, and what is still needed because a class ran out."""
    if total(mix) <= 0:
        return held, needed
    left = plus(held, mix, -needed / total(mix))
    lacking = (min(left[0], 0.0), min(left[1], 0.0), min(left[2], 0.0), min(left[3], 0.0))
    return plus(left, lacking, -1.0), -total(lacking)


@inlined
def sell(needed: float, start: Holdings, held: Holdings, order: SaleOrder) -> tuple[Holdings, float]:
    """What is left of each class after raising `needed`, and what could not be raised.

    With no order, sales follow the holdings at the `start` of the year, and the other classes make up for one that
    runs out.

    >>> sell(6.0, (5.0, 5.0, 0.0, 0.0), (5.0, 2.0, 0.0, 0.0), IN_PROPORTION) == ((1, 0, 0, 0), 0)
    True
    """
    if order[0] < 0:
        held, needed = _sold_as(needed, held, start)
        if needed > 0:
            held, needed = _sold_as(needed, held, held)
        return held, needed
    for position in order:
        sold = min(total(times(held, only(position))), needed)
        held, needed = plus(held, only(position), -sold), needed - sold
    return held, needed


@inlined
def trade(
    cash: float, start: Holdings, held: Holdings, debt: float, buy: Holdings, order: SaleOrder, rebalances: bool
) -> tuple[Holdings, float]:
    """Holdings and borrowing after the year's net cash is placed. A surplus repays borrowing first."""
    if rebalances:
        whole = total(held) + cash - debt
        return plus((0.0, 0.0, 0.0, 0.0), buy, max(whole, 0.0)), max(-whole, 0.0)
    if cash >= 0:
        repaid = min(cash, debt)
        return plus(held, buy, cash - repaid), debt - repaid
    held, short = sell(-cash, start, held, order)
    return held, debt + short
