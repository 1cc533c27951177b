"""One year of the ledger, compiled: from underwriting and investment returns to net worth.

Assets roll forward by cash flows (the Daykin transition equation) and equity by the income statement. Neither is
derived from the other. Insurance cash flows fall at mid-year and earn the cash rate until the year end, when tax,
dividends and new capital are paid and the net amount is invested.

Arrays are by simulation, or [class, simulation]. `s` is the simulation in hand.
"""

from typing import NamedTuple

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.company.portfolio import BONDS, CASH, Holdings, SaleOrder, only, plus, times, total, trade
from dfa.compiled import inlined, kernel


class Policy(NamedTuple):
    """What the company's policies and its debt fix for the year."""

    tax_rate: float
    losses_credited: bool
    payout: float
    from_accumulated_profit: bool
    borrowing_spread: float
    debt_interest: float
    debt_repaid: float
    planned_capital: float
    bond_term: float
    """The years over which a bond's gains reach the books. Zero at market value."""
    redeems: bool
    sale_order: SaleOrder
    rebalances: bool


class Balances(NamedTuple):
    """What is carried from one year end to the next."""

    holdings: Floats
    """At market value."""
    borrowing: Floats
    net_worth_rolled_forward: Floats
    unrealised_bond_gains: Floats
    tax_losses: Floats
    accumulated_profit: Floats


class YearFlows(NamedTuple):
    """The year's items of income and cash flow that depend on capital."""

    investment_income: Floats
    investment_gains: Floats
    interest: Floats
    issue_costs: Floats
    profit_before_tax: Floats
    tax: Floats
    profit_after_tax: Floats
    dividends: Floats
    new_capital: Floats
    net_borrowing: Floats
    net_purchases: Floats


class YearReturns(NamedTuple):
    """The year's returns in the whole block, with the `column` of it that each simulation is."""

    column: Ints
    income: Floats
    growth: Floats
    expected_bond_growth: Floats
    bonds_redeemed: Floats


class Decisions(NamedTuple):
    """What management has decided for the year. An array has one column if all simulations agree."""

    dividend_share: Floats
    capital: Floats
    issue_costs: Floats
    dividends_received: Floats
    buy: Floats
    bonds_kept: Floats
    """The share of the bonds that a switch of mix has left unsold."""


@inlined
def _of(values: Floats, s: int) -> float:
    return values[s if len(values) > 1 else 0]  # type: ignore[no-any-return]


@inlined
def _classes(values: Floats, s: int) -> Holdings:
    s = s if values.shape[1] > 1 else 0
    return values[0, s], values[1, s], values[2, s], values[3, s]


@inlined
def taxed(rate: float, losses_credited: bool, profit: float, losses: float) -> tuple[float, float]:
    """The tax on a year's profit, and the `losses` brought forward as they are then carried on.

    >>> taxed(0.25, False, 100.0, 60.0), taxed(0.25, False, -10.0, 60.0)
    ((10.0, 0.0), (0.0, 70.0))
    """
    if losses_credited:
        return rate * profit, losses
    taxable = max(profit - losses, 0.0)
    return rate * taxable, taxable - (profit - losses)


@kernel
def tax_by_year(rate: float, losses_credited: bool, profits: Floats, opening_losses: float) -> Floats:
    """The tax on [year, simulation] profits, from year 1."""
    tax, losses = np.zeros_like(profits), np.full(profits.shape[1], opening_losses)
    for year in range(1, len(profits)):
        for s in range(len(losses)):
            tax[year, s], losses[s] = taxed(rate, losses_credited, profits[year, s], losses[s])
    return tax


@inlined
def _usual_dividend(policy: Policy, distributable: float, accumulated_profit: float) -> float:
    dividend = policy.payout * max(distributable, 0.0)
    return min(dividend, max(accumulated_profit + distributable, 0.0)) if policy.from_accumulated_profit else dividend


@inlined
def _after_redemption(start: Holdings, value: Holdings, rate: float) -> Holdings:
    redeemed = min(start[BONDS] * rate, value[BONDS])
    return plus(plus(value, only(BONDS), -redeemed), only(CASH), redeemed)


@kernel
def close_year(
    policy: Policy, result: Floats, cash_flow: Floats, returns: YearReturns, decided: Decisions, held: Balances,
    flows: YearFlows,
) -> None:  # fmt: skip
    """Move the balances `held` on by a year with this underwriting `result` and `cash_flow`, and fill in `flows`."""
    for s in range(len(result)):
        column, start, borrowed = returns.column[s], _classes(held.holdings, s), held.borrowing[s]
        yields, growth, buy = (
            _classes(returns.income, column),
            _classes(returns.growth, column),
            _classes(decided.buy, s),
        )
        cash_rate, gains = yields[CASH] + growth[CASH], total(times(start, growth))
        value = plus(start, times(start, growth), 1.0)
        if policy.redeems:
            value = _after_redemption(start, value, _of(returns.bonds_redeemed, column))

        income = total(times(start, yields)) + cash_flow[s] * (cash_rate / 2)
        interest = borrowed * (cash_rate + policy.borrowing_spread) + policy.debt_interest
        new_capital, received = policy.planned_capital + _of(decided.capital, s), _of(decided.dividends_received, s)
        costs, paid_share = _of(decided.issue_costs, s), _of(decided.dividend_share, s)
        free_cash = cash_flow[s] + income - interest + (new_capital + received - costs - policy.debt_repaid)
        before_gains = result[s] + income - (interest + costs)
        losses, accumulated = held.tax_losses[s], held.accumulated_profit[s]

        if policy.bond_term:
            # At amortised cost, an unexpected move in bond prices reaches the books over their term, or on a sale.
            before = held.unrealised_bond_gains[s]
            surprise = start[BONDS] * (growth[BONDS] - _of(returns.expected_bond_growth, column))
            unrealised = before * _of(decided.bonds_kept, s) * (1 - 1 / policy.bond_term) + surprise
            # Gains realised by a sale change the tax that the sale must meet. That second-order sale is not realised.
            profit = before_gains + gains - (unrealised - before)
            tax, _ = taxed(policy.tax_rate, policy.losses_credited, profit, losses)
            net_cash = free_cash - tax - paid_share * _usual_dividend(policy, profit - tax + received, accumulated)
            left, _ = trade(net_cash, start, value, borrowed, buy, policy.sale_order, policy.rebalances)
            held.unrealised_bond_gains[s] = unrealised * min(left[BONDS] / value[BONDS], 1.0) if value[BONDS] else 0.0
            gains -= held.unrealised_bond_gains[s] - before

        profit = before_gains + gains
        tax, held.tax_losses[s] = taxed(policy.tax_rate, policy.losses_credited, profit, losses)
        dividends = paid_share * _usual_dividend(policy, profit - tax + received, accumulated)
        net_cash = free_cash - tax - dividends
        left, held.borrowing[s] = trade(net_cash, start, value, borrowed, buy, policy.sale_order, policy.rebalances)
        held.holdings[0, s], held.holdings[1, s], held.holdings[2, s], held.holdings[3, s] = left
        held.net_worth_rolled_forward[s] += profit - tax - dividends + (new_capital + received)
        held.accumulated_profit[s] = accumulated + (profit - tax) + received - dividends

        flows.profit_after_tax[s] = profit - tax
        if len(flows.tax):
            flows.investment_income[s], flows.investment_gains[s] = income, gains
            flows.interest[s], flows.issue_costs[s], flows.profit_before_tax[s] = interest, costs, profit
            flows.tax[s], flows.dividends[s], flows.new_capital[s] = tax, dividends, new_capital
            flows.net_borrowing[s] = held.borrowing[s] - borrowed - policy.debt_repaid
            flows.net_purchases[s] = total(plus(left, value, -1.0))


class Totals(NamedTuple):
    """The items of the balance sheet that follow from the others."""

    bonds: Floats
    """At book value."""
    total_assets: Floats
    total_liabilities: Floats
    net_worth: Floats


@kernel
def add_up_balance_sheet(
    held: Balances, assets: Floats, liabilities: Floats, other_assets: float, debt: float, totals: Totals
) -> None:
    """Fill in `totals`, given the insurance `assets` and `liabilities`."""
    for s in range(len(held.borrowing)):
        cash, bonds, equities, real_estate = _classes(held.holdings, s)
        totals.bonds[s] = bonds - held.unrealised_bond_gains[s]
        totals.total_assets[s] = _of(assets, s) + other_assets + cash + totals.bonds[s] + equities + real_estate
        totals.total_liabilities[s] = _of(liabilities, s) + held.borrowing[s] + debt
        totals.net_worth[s] = totals.total_assets[s] - totals.total_liabilities[s]
