"""A group's companies: each one's share of the underwriting, their ledgers in step, and the consolidation.

Every company follows the group's investment and accounting policies. A company's net worth leaves out what it holds
in the others, so the companies' figures add up to the group's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Flags, Floats, add_up, movement
from dfa.company.by_line import ByLine
from dfa.company.ledger import Entries, Ledger, Setting
from dfa.company.management import Actions, holds, shortfall, within_cap
from dfa.company.opening import invested_at
from dfa.company.underwriting import InsuranceAccounts
from dfa.spec.company import Company
from dfa.spec.group import Group, Subsidiary
from dfa.spec.model import Model

LEDGER_ITEMS = {
    "company_net_worth": "Net worth, without holdings in subsidiaries",
    "company_profit_after_tax": "Profit after tax, before dividends from subsidiaries",
    "company_tax": "Tax",
    "internal_dividends": "Dividends received from the group, less paid to it",
    "internal_capital": "Capital received from the group, less put into it",
}
INTERNAL_ITEMS = {
    "internal_premium": "Earned premium assumed from the group, less ceded to it",
    "internal_claims": "Claims on that premium",
    "internal_commission": "Commission on that premium",
    "internal_liabilities": "Reserves and unearned premium, net of deferred commission, assumed less ceded",
}
BY_COMPANY = LEDGER_ITEMS | INTERNAL_ITEMS
SUPPORTED = "supported"
"""The entry that says, by subsidiary, where its parent's support was called for."""


@dataclass(frozen=True)
class MemberAccounts:
    """One company's underwriting, [year, simulation]. Its insurance liabilities are net of its insurance assets."""

    insurance: InsuranceAccounts
    net_written: Floats


def owners(model: Model) -> list[int]:
    """By line: the company that writes it, where the parent is 0."""
    subsidiaries = list(model.group.subsidiaries.values()) if model.group else []
    return [
        next((k for k, subsidiary in enumerate(subsidiaries, 1) if model.among(line, subsidiary.lines)), 0)
        for line in model.lines
    ]


def _by_company(model: Model, by_line: Floats) -> Floats:
    """Amounts by line, added up for the company that writes each: [year, company, simulation]."""
    assert model.group
    total = np.zeros((len(by_line), len(model.group.names), by_line.shape[-1]))
    for line, owner in enumerate(owners(model)):
        total[:, owner] += by_line[:, line]
    return total


def _assumed(model: Model, by_line: Floats, commission: bool = False) -> Floats:
    """[year, company, simulation]: what the internal quota shares move, or the commission on that."""
    assert model.group
    by_company, names = _by_company(model, by_line), model.group.names
    moved = np.zeros_like(by_company)
    for treaty in model.group.quota_shares:
        part = treaty.share * (treaty.commission if commission else 1.0) * by_company[:, names.index(treaty.cedant)]
        moved[:, names.index(treaty.cedant)] -= part
        moved[:, names.index(treaty.reinsurer)] += part
    return moved


def internal_items(model: Model, lines: ByLine) -> dict[str, Floats]:
    """Internal items, [year, company, simulation]. The cedant keeps its expenses and outside commission both ways."""
    premiums = lines.gross.premiums
    earned = premiums.earned - lines.ceded_earned
    costs = premiums.commission + premiums.expenses - lines.ceded_commission
    on_commission = lines.commission_in_advance - premiums.deferred_commission
    deferred = _commission_on_unearned(model, lines) * model.company.defer_acquisition_costs
    paid = _assumed(model, premiums.written - lines.ceded_written, commission=True)
    return {
        "internal_premium": _assumed(model, earned),
        "internal_claims": _assumed(model, earned - costs - lines.result),
        "internal_commission": paid - movement(deferred),
        "internal_liabilities": _assumed(model, lines.funds - on_commission) - deferred,
    }


def _commission_on_unearned(model: Model, lines: ByLine) -> Floats:
    """Commission paid on the internal quota shares, less that earned, [year, company, simulation]."""
    return _assumed(model, lines.gross.premiums.unearned - lines.ceded_unearned, commission=True)


def undeferred_in_group(model: Model, lines: ByLine) -> Floats:
    """[year, simulation]: net commission on unearned premium, after each company's own tax."""
    assert model.group
    outside = lines.gross.premiums.commission_on_unearned - lines.ceded_commission_on_unearned
    by_company = _by_company(model, outside) + _commission_on_unearned(model, lines)
    return add_up(
        (1 - company.tax.rate) * by_company[:, k] for k, company in enumerate(companies_of(model.company, model.group))
    )


def shares_of(model: Model, lines: ByLine, net_written: Floats) -> tuple[MemberAccounts, ...]:
    """Each company's share of the group's underwriting, after the internal quota shares. `net_written` is by line."""
    premium, claims, commission, liabilities = internal_items(model, lines).values()
    result = _by_company(model, lines.result) + premium - claims - commission
    funds = _by_company(model, lines.funds) + liabilities
    written, cash_flow = _by_company(model, net_written) + _assumed(model, net_written), result + movement(funds)
    nothing = np.zeros((len(result), 1))
    return tuple(
        MemberAccounts(InsuranceAccounts(result[:, k], cash_flow[:, k], nothing, funds[:, k]), written[:, k])
        for k in range(result.shape[1])
    )


def _run_as(parent: Company, subsidiary: Subsidiary) -> Company:
    tax = subsidiary.tax or parent.tax.model_copy(update={"opening_losses": 0.0})
    return parent.stripped().model_copy(update={"tax": tax, "dividends": subsidiary.dividends})


def companies_of(parent: Company, group: Group | None) -> list[Company]:
    return [parent, *(_run_as(parent, subsidiary) for subsidiary in (group.subsidiaries.values() if group else ()))]


def ownership(model: Model) -> Floats:
    """[company, line]: the share of the line's claims that each company bears, after the internal quota shares."""
    if not model.group:
        return np.ones((1, len(model.lines)))
    each_line = np.eye(len(model.lines))[None]
    return np.asarray((_by_company(model, each_line) + _assumed(model, each_line))[0])


class GroupLedger:
    """A group's accounts, in place of one `Ledger`. `capital` is the group's; a change in it falls on the parent."""

    def __init__(
        self,
        company: Company,
        group: Group,
        setting: Setting,
        insurance: InsuranceAccounts,
        shares: Sequence[MemberAccounts],
        capital: Floats,
    ) -> None:
        self.insurance, self.shares, self.subsidiaries = insurance, shares, list(group.subsidiaries.values())
        self.simulations = insurance.result.shape[1]
        capitals = [capital - group.subsidiaries_capital]
        capitals += [np.full(1, subsidiary.capital) for subsidiary in self.subsidiaries]
        whole = invested_at(company, capital, (insurance.liabilities - insurance.assets)[0, :1])
        self.ledgers = [
            Ledger(member, setting, share.insurance, held, whole)
            for member, share, held in zip(companies_of(company, group), shares, capitals, strict=True)
        ]
        self._worth: list[Floats] = []
        self._sent = np.zeros((len(self.subsidiaries), self.simulations))

    def opening(self) -> Entries:
        return self._consolidated(0, [ledger.opening() for ledger in self.ledgers])

    def close(self, year: int, actions: Actions) -> Entries:
        called, sent = self._support(year)
        by_company = [
            ledger.close(year, Actions(dividends=1.0 * ~short, capital=capital, mixes=actions.mixes))
            for ledger, short, capital in zip(self.ledgers[1:], called, sent, strict=True)
        ]
        paid_up = [entries["dividends"] for entries in by_company]
        parent = replace(actions, capital=actions.capital - add_up(sent), dividends_received=add_up(paid_up))
        by_company.insert(0, self.ledgers[0].close(year, parent))
        return self._consolidated(year, by_company) | {
            "dividends": by_company[0]["dividends"],
            "company_profit_after_tax": self._stacked([entries["profit_after_tax"] for entries in by_company]),
            "company_tax": self._stacked([entries["tax"] for entries in by_company]),
            "internal_dividends": self._stacked([add_up(paid_up), *(-paid for paid in paid_up)]),
            "internal_capital": self._stacked([-add_up(sent), *sent]),
            SUPPORTED: called.astype(np.float64),
        }

    def _support(self, year: int) -> tuple[Flags, Floats]:
        """Where support is called for, and the capital sent: in the order listed, out of what the parent was worth."""
        called, sent = np.zeros(self._sent.shape, dtype=bool), np.zeros_like(self._sent)
        spare = np.maximum(self._worth[0], 0)
        for position, subsidiary in enumerate(self.subsidiaries):
            if subsidiary.support:
                written = np.maximum(self.shares[position + 1].net_written[year - 1], 0)
                year_end = {"net_worth": self._worth[position + 1], "net_written": written}
                called[position] = holds(subsidiary.support, year_end)
                wanted = np.minimum(called[position] * shortfall(subsidiary.support, year_end), spare)
                sent[position] = within_cap(subsidiary.support, wanted, self._sent[position])
                spare = spare - sent[position]
        self._sent += sent
        return called, sent

    def _stacked(self, by_company: Sequence[Floats]) -> Floats:
        return np.array([np.broadcast_to(values, self.simulations) for values in by_company])

    def _consolidated(self, year: int, by_company: Sequence[Entries]) -> Entries:
        """The companies' sums, with the group's outside insurance balances in place of their own net ones."""
        self._worth = [entries["net_worth"] for entries in by_company]
        total = {name: add_up(entries[name] for entries in by_company) for name in by_company[0]}
        own_funds = add_up(share.insurance.liabilities[year] for share in self.shares)
        assets = total["total_assets"] + self.insurance.assets[year]
        liabilities = total["total_liabilities"] - own_funds + self.insurance.liabilities[year]
        return total | {
            "total_assets": assets,
            "total_liabilities": liabilities,
            "net_worth": assets - liabilities,
            "company_net_worth": self._stacked(self._worth),
        }
