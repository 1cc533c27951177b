"""One company's books, from the opening balance sheet through each year end. `year_end.py` has the arithmetic."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Flags, Floats, Ints, add_up, ratio
from dfa.company import year_end
from dfa.company.management import Actions
from dfa.company.opening import invested_at, opening_holdings
from dfa.company.portfolio import BONDS, ReturnTable, buying_mix, by_class, redeems, sale_order, weights_of
from dfa.company.underwriting import InsuranceAccounts
from dfa.company.year_end import Balances, Decisions, Policy, Totals, YearFlows, YearReturns
from dfa.spec.company import Company
from dfa.spec.economy import ASSETS
from dfa.spec.values import at

Entries = dict[str, Floats]
"""One year's items, by simulation. The arrays are used again for the next year."""


@dataclass(frozen=True)
class Setting:
    """What all the companies of a group share."""

    plan_years: int
    returns: ReturnTable
    columns: Ints
    """Each simulation's column of `returns`."""
    all_flows: bool = True
    """Without this, profit after tax is the only flow that is booked, which is quicker."""


class Ledger:
    """One company's books over some simulations. `capital` may differ by simulation."""

    def __init__(
        self,
        company: Company,
        setting: Setting,
        insurance: InsuranceAccounts,
        capital: Floats,
        whole: Floats | None = None,
    ) -> None:
        """In a group, `whole` is what all its companies have to invest, and each holds a slice of that portfolio."""
        self.company, self.setting, self.insurance, count = company, setting, insurance, len(setting.columns)
        invested = invested_at(company, capital, insurance.liabilities[0, :1] - insurance.assets[0, :1])
        basis = invested if whole is None else np.where(whole > 0, whole, invested)
        holdings = by_class(opening_holdings(company, basis))
        self._usual_mix = buying_mix(company, holdings)
        if whole is not None:
            holdings = holdings * ratio(np.maximum(invested, 0), basis)
        self.held = Balances(
            holdings=np.full((len(ASSETS), count), holdings),
            borrowing=np.full(count, np.maximum(-invested, 0)),
            net_worth_rolled_forward=np.full(count, capital),
            unrealised_bond_gains=np.zeros(count),
            tax_losses=np.full(count, float(company.tax.opening_losses)),
            accumulated_profit=np.full(count, float(company.dividends.opening_accumulated_profit)),
        )
        booked = [setting.all_flows or name == "profit_after_tax" for name in YearFlows._fields]
        self._flows = YearFlows(*(np.empty(count * is_booked) for is_booked in booked))
        self._flow_entries = {name: values for name, values in self._flows._asdict().items() if len(values)}
        self._totals = Totals(*np.empty((len(Totals._fields), count)))
        self._de_risked: Flags = np.zeros(1, dtype=bool)

    def opening(self) -> Entries:
        return self._balance_sheet(0)

    def close(self, year: int, actions: Actions) -> Entries:
        """The next year's accounts."""
        table, insurance = self.setting.returns, self.insurance
        returns = YearReturns(
            self.setting.columns,
            table.income[year],
            table.growth[year],
            table.expected_bond_growth[year],
            table.bonds_redeemed[year],
        )
        amounts = (actions.dividends, actions.capital, actions.issue_costs, actions.dividends_received)
        decided = Decisions(*map(np.atleast_1d, amounts), *self._switch(actions))  # type: ignore[call-arg]
        year_end.close_year(
            self._policy(year),
            insurance.result[year],
            insurance.cash_flow[year],
            returns,
            decided,
            self.held,
            self._flows,
        )
        return self._flow_entries | self._balance_sheet(year)

    def _policy(self, year: int) -> Policy:
        company = self.company
        return Policy(
            tax_rate=float(company.tax.rate),
            losses_credited=company.tax.losses == "credited",
            payout=float(at(company.dividends.payout, year)),
            from_accumulated_profit=company.dividends.from_accumulated_profit,
            borrowing_spread=float(company.borrowing_spread),
            debt_interest=float(sum(loan.owed(year - 1) * loan.interest for loan in company.subordinated_debt)),
            debt_repaid=float(company.debt(year - 1) - company.debt(year)),
            planned_capital=float(at(company.new_capital, year)) if year <= self.setting.plan_years else 0.0,
            bond_term=float(company.investments.bond_term or 0),
            redeems=redeems(company),
            sale_order=sale_order(company),
            rebalances=company.investments.rebalance,
        )

    def _switch(self, actions: Actions) -> tuple[Floats, Floats]:
        """Change the mix where management calls for it. Gives the year's buying mix, and the share of bonds kept."""
        buy, moves = self._usual_mix, self._de_risked & self.company.investments.rebalance
        self._de_risked = np.zeros(1, dtype=bool)
        for where, mix in actions.mixes:
            if where.any():
                buy, self._de_risked = np.where(where, weights_of(mix), buy), self._de_risked | where
        if not (moves := moves | self._de_risked).any():
            return buy, np.ones(1)
        holdings, bonds = self.held.holdings, self.held.holdings[BONDS].copy()
        np.multiply(buy, add_up(holdings), out=holdings, where=moves)
        return buy, np.where(moves, np.minimum(ratio(holdings[BONDS], bonds), 1), 1.0)

    def _balance_sheet(self, year: int) -> Entries:
        held, others, debt = self.held, self.company.other_assets, float(self.company.debt(year))
        assets, liabilities = self.insurance.assets[year], self.insurance.liabilities[year]
        year_end.add_up_balance_sheet(held, assets, liabilities, float(sum(others.values())), debt, self._totals)
        return {
            **dict(zip(ASSETS, held.holdings, strict=True)),
            **self._totals._asdict(),
            **{name: np.full(1, amount) for name, amount in others.items()},
            "borrowing": held.borrowing,
            "subordinated_debt": np.full(1, debt),
            "net_worth_rolled_forward": held.net_worth_rolled_forward,
            "tax_losses": held.tax_losses,
            "unrealised_bond_gains": held.unrealised_bond_gains,
        }
