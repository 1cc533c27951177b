"""The ledger: from underwriting and investment returns to net worth, year by year.

Assets roll forward by cash flows (the Daykin transition equation) and equity by the income statement. Neither is
derived from the other. Insurance cash flows fall at mid-year and earn the cash rate until the year end, when tax,
dividends and new capital are paid and the net amount is invested.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Flags, Floats, add_up, ratio
from dfa.company.management import Actions
from dfa.company.opening import invested_at, opening_holdings
from dfa.company.portfolio import InvestmentRules, held_classes, redeems, weights_of
from dfa.company.underwriting import InsuranceAccounts
from dfa.spec.company import Company, Tax
from dfa.spec.economy import AssetClass
from dfa.spec.values import at
from dfa.world.economy.assets import Returns

Entries = dict[str, Floats]
"""One year's items, by simulation."""


@dataclass(frozen=True)
class _Appropriation:
    tax: Floats
    tax_losses: Floats
    dividends: Floats


def taxed(rules: Tax, profit: Floats, losses: Floats) -> tuple[Floats, Floats]:
    """The tax on a year's profit, and the `losses` brought forward as they are then carried on."""
    if rules.losses == "credited":
        return rules.rate * profit, losses
    relieved = profit - losses
    taxable = np.maximum(relieved, 0)
    return rules.rate * taxable, taxable - relieved


class Ledger:
    """One company's accounts over a block of simulations. `capital` may differ by simulation."""

    def __init__(
        self,
        company: Company,
        plan_years: int,
        insurance: InsuranceAccounts,
        returns: Mapping[AssetClass, Returns],
        capital: Floats,
        whole: Floats | None = None,
    ) -> None:
        """Open the ledger. In a group, `whole` is what all its companies have to invest, and each holds a slice."""
        self.company, self.plan_years, self.insurance, self.returns = company, plan_years, insurance, returns
        self.classes = held_classes(company)
        invested = invested_at(company, capital, insurance.liabilities[0, :1] - insurance.assets[0, :1])
        basis = invested if whole is None else np.where(whole > 0, whole, invested)
        opening = opening_holdings(company, basis)
        self.holdings = np.array([opening.get(name, 0 * basis) for name in self.classes])
        self.usual = self.rules = InvestmentRules.of(company, self.holdings)
        if whole is not None:
            self.holdings = self.holdings * ratio(np.maximum(invested, 0), basis)
        self.holdings = self.holdings + np.zeros(insurance.cash_flow.shape[1])
        self.borrowing = np.maximum(-invested, 0)
        self.equity = capital
        self.unrealised = np.zeros(1)
        self.tax_losses = np.full(1, company.tax.opening_losses)
        self.accumulated_profit = np.full(1, company.dividends.opening_accumulated_profit)
        self._de_risked: Flags = np.zeros(1, dtype=bool)

    def opening(self) -> Entries:
        return self._balance_sheet(0)

    def close(self, year: int, actions: Actions) -> Entries:
        """The next year's accounts."""
        return self._flows(year, actions) | self._balance_sheet(year)

    def _switched(self, actions: Actions) -> Floats:
        """The holdings once management has changed the mix, at the start of the year. Sets the year's buying mix."""
        if not actions.mixes:
            return self.holdings
        buy, moves = self.usual.buy, self._de_risked & self.usual.rebalances
        self._de_risked = np.zeros(1, dtype=bool)
        for where, mix in actions.mixes:
            buy, self._de_risked = np.where(where, weights_of(mix, self.classes), buy), self._de_risked | where
        self.rules = replace(self.usual, buy=buy)
        return np.where(moves | self._de_risked, buy * add_up(self.holdings), self.holdings)

    def _invested(self, year: int, start: Floats) -> tuple[Floats, Floats, Floats]:
        """The holdings' income, their gains, and their values at the year end before any trade."""
        income, gains, value = np.zeros(1), np.zeros(1), np.empty_like(start)
        for position, name in enumerate(self.classes):
            gain = start[position] * self.returns[name].growth[year]
            income, gains = income + start[position] * self.returns[name].income[year], gains + gain
            value[position] = start[position] + gain
        if redeems(self.company) and "bonds" in self.classes:
            bonds = self.classes.index("bonds")
            redeemed = np.minimum(start[bonds] * self.returns["bonds"].redeemed[year], value[bonds])
            value[bonds] -= redeemed
            value[self.classes.index("cash")] += redeemed
        return income, gains, value

    def _flows(self, year: int, actions: Actions) -> Entries:
        company, start, cash_flow = self.company, self._switched(actions), self.insurance.cash_flow[year]
        cash_rate = self.returns["cash"].income[year] + self.returns["cash"].growth[year]
        income, gains, value = self._invested(year, start)
        income = income + cash_flow * (cash_rate / 2)
        interest = self.borrowing * (cash_rate + company.borrowing_spread)
        interest = interest + sum(loan.owed(year - 1) * loan.interest for loan in company.subordinated_debt)
        repaid, costs = company.debt(year - 1) - company.debt(year), np.zeros(1) + actions.issue_costs
        new_capital = np.full(1, at(company.new_capital, year) if year <= self.plan_years else 0.0) + actions.capital
        put_in = new_capital + actions.dividends_received
        free_cash = cash_flow + income - interest + (put_in - costs - repaid)
        before_gains = self.insurance.result[year] + income - (interest + costs)
        if company.investments.bond_term and "bonds" in self.classes:
            gains = self._gains_at_amortised_cost(year, actions, gains, before_gains, free_cash, start, value)

        profit = before_gains + gains
        paid = self._appropriation(year, profit, actions)
        after_tax, net_cash, debt = profit - paid.tax, free_cash - paid.tax - paid.dividends, self.borrowing
        self.holdings, self.borrowing = self.rules.trade(net_cash, start, value, debt)
        self.equity = self.equity + (after_tax - paid.dividends + put_in)
        self.tax_losses = paid.tax_losses
        if company.dividends.from_accumulated_profit:
            self.accumulated_profit = self.accumulated_profit + after_tax + actions.dividends_received - paid.dividends
        return {
            "investment_income": income,
            "investment_gains": gains,
            "interest": interest,
            "issue_costs": costs,
            "profit_before_tax": profit,
            "tax": paid.tax,
            "profit_after_tax": after_tax,
            "dividends": paid.dividends,
            "new_capital": new_capital,
            "net_borrowing": self.borrowing - debt - repaid,
            "net_purchases": add_up(self.holdings - value),
        }

    def _appropriation(self, year: int, profit: Floats, actions: Actions) -> _Appropriation:
        policy = self.company.dividends
        tax, losses = taxed(self.company.tax, profit, self.tax_losses)
        distributable = profit - tax + actions.dividends_received
        dividends = at(policy.payout, year) * np.maximum(distributable, 0)
        if policy.from_accumulated_profit:
            dividends = np.minimum(dividends, np.maximum(self.accumulated_profit + distributable, 0))
        return _Appropriation(tax, losses, dividends * actions.dividends)

    def _gains_at_amortised_cost(
        self,
        year: int,
        actions: Actions,
        market_gains: Floats,
        before_gains: Floats,
        free_cash: Floats,
        start: Floats,
        value: Floats,
    ) -> Floats:
        """The booked gains: an unexpected move in bond prices is booked over the bonds' term, or when they are sold."""
        assert self.company.investments.bond_term
        position, bonds, before = self.classes.index("bonds"), self.returns["bonds"], self.unrealised
        kept = before * np.minimum(ratio(start[position], self.holdings[position]), 1) if actions.mixes else before
        surprise = start[position] * (bonds.growth[year] - bonds.expected_growth[year])
        unrealised = kept * (1 - 1 / self.company.investments.bond_term) + surprise
        # Gains realised by a sale change the tax that the sale must meet. That second-order sale is not realised.
        paid = self._appropriation(year, before_gains + market_gains - (unrealised - before), actions)
        left, _ = self.rules.trade(free_cash - paid.tax - paid.dividends, start, value, self.borrowing)
        self.unrealised = unrealised * np.minimum(ratio(left[position], value[position]), 1)
        return np.asarray(market_gains - (self.unrealised - before))

    def _balance_sheet(self, year: int) -> Entries:
        held: Entries = dict(zip(self.classes, self.holdings, strict=True))
        if self.company.investments.bond_term and "bonds" in held:
            held["bonds"] = held["bonds"] - self.unrealised
        assets = sum(held.values(), self.insurance.assets[year] + sum(self.company.other_assets.values()))
        liabilities = self.insurance.liabilities[year] + self.borrowing + self.company.debt(year)
        return held | {
            **{name: np.full(1, amount) for name, amount in self.company.other_assets.items()},
            "borrowing": self.borrowing,
            "subordinated_debt": np.full(1, self.company.debt(year)),
            "total_assets": assets,
            "total_liabilities": liabilities,
            "net_worth": assets - liabilities,
            "net_worth_rolled_forward": self.equity,
            "tax_losses": self.tax_losses,
            "unrealised_bond_gains": self.unrealised,
        }
