"""What a strategy earns beyond the return on cash on its capital, year by year to the end of the run-off.

Income on capital is left out, with the tax on it, because the cost of capital counts both.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dfa.arrays import Floats, add_up, movement, ratio
from dfa.company import group
from dfa.company.brought_forward import Flows
from dfa.company.underwriting import InsuranceAccounts
from dfa.company.year_end import tax_by_year
from dfa.compiled import kernel
from dfa.engine.projection import StrategyAccounts
from dfa.engine.runner import IN_FORCE
from dfa.lazy import once
from dfa.regulation.regime import Arrays
from dfa.spec.company import Tax
from dfa.spec.economy import ASSETS

T = TypeVar("T")

ITEMS = (
    *ASSETS,
    "unrealised_bond_gains",
    "investment_income",
    "investment_gains",
    "issue_costs",
    "new_capital",
    "net_worth",
)
"""What is needed of the ledger."""


def _flows(insurance: InsuranceAccounts) -> Flows:
    return Flows(insurance.cash_flow, insurance.liabilities - insurance.assets)


def opening_of(balance: Floats) -> Floats:
    """Each year's opening balance. Year 0 has none."""
    return np.concatenate([0 * balance[:1], balance[:-1]])


def _tax(rules: Tax, profit: Floats) -> Floats:
    return tax_by_year(float(rules.rate), rules.losses == "credited", profit, float(rules.opening_losses))


def _after_tax(taxes: Sequence[Tax], by_company: Sequence[Floats]) -> Floats:
    return add_up([profit - _tax(rules, profit) for rules, profit in zip(taxes, by_company, strict=True)])


@kernel
def _present_values(discount: Floats, amounts: Floats) -> Floats:
    """[row, simulation], from [year, simulation] factors and [year, row, simulation] amounts."""
    out = np.zeros((amounts.shape[1], amounts.shape[2]))
    for year in range(len(amounts)):
        factors = discount[year] if discount.shape[1] > 1 else np.full(amounts.shape[2], discount[year, 0])
        for row in range(len(out)):
            total, amount = out[row], amounts[year, row]
            for simulation in range(len(total)):
                total[simulation] += factors[simulation] * amount[simulation]
    return out


@dataclass(frozen=True)
class Earnings:
    """A strategy's earnings in one block. Arrays are [year, simulation] and before tax, unless they say otherwise."""

    accounts: StrategyAccounts
    position: Arrays
    """The ledger's `ITEMS`, through the whole run-off."""
    at_capital_held: "Earnings | None" = None
    """The earnings from the capital held with no rule acting, if the accounts are from another capital."""

    @classmethod
    def from_required(cls, accounts: StrategyAccounts, required: float, measures: Sequence[str]) -> "Earnings":
        """Earnings when management acts as it would from the required capital, so that rules cost what they release.

        The capital that is held beyond that, or lacking from it, only changes how much is invested.
        """
        needed = accounts.at(required)
        is_known = not accounts.company.management and accounts.has_ledger_of(ITEMS)
        held = cls(needed, accounts.ledger if is_known else needed.without_rules(ITEMS, accounts.capital))
        return cls(needed, needed.position(ITEMS, measures), held)

    @once
    def cash_rate(self) -> Floats:
        return self.accounts.block.memo.get("cash rate", lambda: self.accounts.returns["cash"].total)

    @once
    def discount(self) -> Floats:
        """The discount factors from each year end to the opening date."""
        return self.accounts.block.memo.get("discount", lambda: 1 / np.cumprod(1 + self.cash_rate, axis=0))

    def present_value(self, at_year_ends: Floats) -> Floats:
        """The present value of amounts at year ends. The year is the first axis."""
        flat = at_year_ends.reshape(len(at_year_ends), -1, at_year_ends.shape[-1])
        return _present_values(self.discount, flat).reshape(*at_year_ends.shape[1:-1], -1)

    @once
    def flows(self) -> Flows:
        return _flows(self.accounts.insurance)

    @once
    def insurance(self) -> Floats:
        return self.flows.earnings(self.cash_rate)

    @once
    def invested(self) -> Floats:
        """The investments at market value, at each year end."""
        return add_up([self.position[name] for name in (*ASSETS, "unrealised_bond_gains")])

    @once
    def _beyond_cash(self) -> Floats:
        """What the whole portfolio earns beyond cash, as booked."""
        booked = self.position["investment_income"] + self.position["investment_gains"]
        return np.asarray(booked - self.cash_rate * (opening_of(self.invested) + self.flows.cash_flow / 2))

    @once
    def excess_rate(self) -> Floats:
        """The portfolio's booked return beyond cash."""
        invested, otherwise = opening_of(self.invested), self.at_capital_held.excess_rate if self.at_capital_held else 0
        return np.where(invested > 0, ratio(self._beyond_cash, invested), otherwise)

    @once
    def _on_portfolio(self) -> Floats:
        """What the portfolio earns beyond cash, at market value.

        After the plan the capital is free to go, so only the investments that stand behind claims count. Otherwise the
        longest tail in the company, however small, would decide for how many years all of them earn.
        """
        after = self.accounts.resolved.model.plan_years + 1
        earned = self._beyond_cash + movement(self.position["unrealised_bond_gains"])
        behind_claims = opening_of(ratio(self.accounts.underwriting.undiscounted_funds, self.invested))
        earned[after:] *= np.clip(behind_claims[after:], 0, 1)
        return np.asarray(earned)

    @once
    def on_spare_capital(self) -> Floats:
        """What the capital held earns beyond cash, less what the accounts' own capital would."""
        if self.at_capital_held is None:
            return np.zeros_like(self.cash_rate)
        accounts = self.accounts
        passive = (
            Earnings(accounts, accounts.without_rules(ITEMS, accounts.capital)) if accounts.company.management else self
        )
        held, rules = self.at_capital_held, accounts.company.management
        spare = held._on_portfolio - passive._on_portfolio
        if not any(rule.asset_mix for rule in rules):
            return np.asarray(spare)
        # Where a rule changes the mix even from the greater of the two capitals, the difference is held in that mix.
        richer = (
            self if held.capital <= self.capital else Earnings(accounts, accounts.position(ITEMS, capital=held.capital))
        )
        switched = richer.position[IN_FORCE][:, [bool(rule.asset_mix) for rule in rules]].any(axis=1)
        in_plan = (np.arange(len(spare)) <= accounts.resolved.model.plan_years)[:, None]
        return np.where(switched, in_plan * richer.excess_rate * opening_of(held.invested - passive.invested), spare)

    @property
    def capital(self) -> float:
        return float(self.position["net_worth"][0, 0])

    @once
    def debt(self) -> Floats:
        """The debt owed through each plan year, as [year, 1]. After the plan it neither costs nor saves anything."""
        company, last = self.accounts.company, self.accounts.resolved.model.plan_years
        return np.array([[company.debt(year - 1) * (0 < year <= last)] for year in range(len(self.cash_rate))])

    @once
    def interest_beyond_cash(self) -> Floats:
        loans, years = self.accounts.company.subordinated_debt, range(len(self.debt))
        interest = np.array([[sum(loan.owed(year - 1) * loan.interest for loan in loans)] for year in years])
        return np.asarray(interest * (self.debt > 0) - self.debt * self.cash_rate)

    @once
    def investments(self) -> Floats:
        """What the investments earn beyond cash, less what debt and new capital cost beyond cash."""
        costs = self.interest_beyond_cash + self.position["issue_costs"]
        return np.asarray(self._on_portfolio + self.on_spare_capital - costs)

    @once
    def _taxes(self) -> list[Tax]:
        model = self.accounts.resolved.model
        return [company.tax for company in group.companies_of(model.company, model.group)]

    @once
    def _ownership(self) -> Floats:
        return group.ownership(self.accounts.resolved.model)

    @property
    def tax_rates(self) -> Floats:
        """The tax rates by line, and last that on the investments."""
        rates = np.array([tax.rate for tax in self._taxes])
        return np.append(rates @ self._ownership, rates[0])

    @once
    def _by_company(self) -> list[Floats]:
        """Each company's earnings. In a group, what investments earn beyond cash is taxed in the parent."""
        shares = self.accounts.underwriting.shares
        parent, *others = [_flows(share.insurance).earnings(self.cash_rate) for share in shares] or [self.insurance]
        return [parent + self.investments, *others]

    def _shared(self, name: str, compute: Callable[[], T]) -> T:
        """A figure of the opening position, which no treaty changes, so that strategies that write alike share it."""
        key = (name, repr(self._taxes), self._ownership.tobytes())
        return self.accounts.underwriting.gross_business.memo.get(key, compute)

    @once
    def _opening_by_company(self) -> list[Floats]:
        """What each company's opening position would earn with no treaty."""

        def of(shares: Floats) -> Floats:
            whole, held = self.accounts.underwriting.brought_forward.whole, np.flatnonzero(shares)
            parts = (
                sum((shares[line] * amounts[:, line] for line in held), 0 * self.insurance)
                for amounts in (whole.cash_flow, whole.funds)
            )
            return Flows(*parts).earnings(self.cash_rate)

        return self._shared("opening earnings", lambda: [of(shares) for shares in self._ownership])

    @once
    def after_tax(self) -> Floats:
        """All earnings after tax, those of the opening position included."""
        return _after_tax(self._taxes, self._by_company)

    @once
    def opening_value(self) -> Floats:
        """The present value of what the opening position would earn alone, as [after tax or before, simulation]."""
        alone = self._opening_by_company
        return self._shared(
            "opening value",
            lambda: np.array([self.present_value(part) for part in (_after_tax(self._taxes, alone), add_up(alone))]),
        )

    @once
    def profit(self) -> Floats:
        """The economic profit of each simulation."""
        return np.asarray(self.present_value(self.after_tax) - self.opening_value[0])

    @property
    def profit_if_relieved(self) -> Floats:
        """The economic profit if every loss brought tax relief at once."""
        parts = zip(self._taxes, self._by_company, self._opening_by_company, strict=True)
        return self.present_value(add_up([(1 - rules.rate) * (profit - opening) for rules, profit, opening in parts]))

    @property
    def before_tax(self) -> "BeforeTax":
        return BeforeTax(tuple(self._by_company), self.discount, self._taxes, self._ownership.T.tolist())


@dataclass(frozen=True)
class BeforeTax:
    """Each company's earnings, with what is needed to value a change in them."""

    by_company: tuple[Floats, ...]
    discount: Floats
    taxes: list[Tax]
    ownership: list[list[float]]
    """[line][company]."""

    @once
    def _after_tax(self) -> Floats:
        return _after_tax(self.taxes, self.by_company)

    def worth_of(self, line: int, change: Floats) -> float:
        """The mean present value, after tax, of a [year, 1] change in a line's earnings."""
        changed = [profit + share * change for profit, share in zip(self.by_company, self.ownership[line], strict=True)]
        gain = _after_tax(self.taxes, changed) - self._after_tax
        return float(_present_values(self.discount, gain[:, None]).mean())
