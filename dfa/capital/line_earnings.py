"""One block's earnings in rows: each line's new business, what each line brings forward, and the investments."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.capital.causes import Keys
from dfa.capital.earnings import Earnings, opening_of
from dfa.capital.needs import compact
from dfa.capital.units import RISKS, Units, revaluation, with_revaluation_apart
from dfa.company.brought_forward import Flows
from dfa.company.underwriting import over_lines

CHANGES = np.array([-2, -0.4, -0.2, -0.1, -0.04, 0, 0.04, 0.1, 0.2, 0.4, 2])
"""The changes in a combined ratio that are valued after tax. Others lie on the lines between them."""


@dataclass(frozen=True)
class DearerClaims:
    """The mean effect on each line if its new claims cost more by the whole of its net premium."""

    earnings: Floats
    """[year, line]."""
    profit: Floats
    """[line, one of `CHANGES`]: the change in economic profit for that share of the premium."""


@dataclass(frozen=True)
class LineEarnings:
    booked: Floats
    """[year, row, simulation], before tax. The investments' is on the lines' funds alone."""
    excess_rate: Floats
    profit: Floats
    """[row, simulation]: the economic profit."""
    premium: Floats
    result: Floats
    """[line, simulation]: of new business, net and undiscounted, through to the last payment."""
    keys: Keys | None
    dearer: DearerClaims | None
    """Like `keys`, for the first block only."""

    @classmethod
    def of(cls, earned: Earnings, units: Units | None) -> "LineEarnings":
        """One block's earnings, split into rows. `units` are given for the first block."""
        accounts, rate = earned.accounts, earned.cash_rate[:, None]
        lines, forward = accounts.lines, accounts.underwriting.brought_forward
        cover, ceded = forward.cover(lines)
        whole, old = Flows.booked(lines.result, lines.funds), forward.whole + cover
        new, revalued = whole - old, revaluation(accounts, accounts.resolved.plan.horizon)
        new_earnings = new.earnings(rate)
        all_booked, old_booked = with_revaluation_apart(accounts, revalued, whole.earnings(rate), old.earnings(rate))
        on_funds = earned.excess_rate * opening_of(earned.flows.funds) + over_lines(revalued)
        booked = np.concatenate([all_booked - old_booked, old_booked, on_funds[:, None]], axis=1)
        added = np.concatenate([new_earnings, cover.earnings(rate), earned.investments[:, None]], axis=1)
        premium = (lines.gross.premiums.written - lines.ceded_earned).sum(axis=0) + ceded
        result = new.cash_flow.sum(axis=0)
        by_row = cls(
            compact(booked), compact(earned.excess_rate), _after_tax(earned, added), premium, result, None, None
        )
        if units is None:
            return by_row
        catastrophes = -units.line_risks[RISKS.index("catastrophe"), :, 1:]
        keys = Keys(
            Keys.of_catastrophes(catastrophes), forward.exposure_share.mean(axis=1), forward.share(accounts.gross)
        )
        return replace(by_row, keys=keys, dearer=_dearer_claims(earned, premium.mean(axis=1)))

    @classmethod
    def joined(cls, blocks: list["LineEarnings"]) -> "LineEarnings":
        if len(blocks) == 1:
            return blocks[0]
        names = ("booked", "excess_rate", "profit", "premium", "result")
        arrays: dict[str, Any] = {name: np.concatenate([getattr(b, name) for b in blocks], axis=-1) for name in names}
        return replace(blocks[0], **arrays)


def _after_tax(earned: Earnings, added: Floats) -> Floats:
    """Profit after tax as [row, simulation], from earnings before tax, so that rows add up to the economic profit.

    Each is taxed at its own rate. Tax that the company pays beyond that, because a loss found no relief, is borne by
    the rows that made losses. Tax that it saves, through losses brought forward, goes to those that made profits.
    """
    *by_line, on_investments = earned.tax_rates
    profit = earned.present_value(added) * (1 - np.array([*by_line, *by_line, on_investments]))[:, None]
    rest = earned.profit - profit.sum(axis=0)
    claims, size = np.maximum(np.sign(rest) * added, 0).sum(axis=0), np.abs(added).sum(axis=0)
    weights = claims + np.maximum(np.abs(rest) - claims.sum(axis=0), 0) * ratio(size, size.sum(axis=0))
    return np.asarray(profit + rest * ratio(weights, weights.sum(axis=0)))


def _dearer_claims(earned: Earnings, premium: Floats) -> DearerClaims:
    """The effect of extra claims, paid and booked like the line's own or, where it has none, paid with the premium."""
    gross, rate = earned.accounts.gross, earned.cash_rate.mean(axis=-1, keepdims=True)
    new = Flows(-gross.paid, gross.reserves - gross.discount) - earned.accounts.underwriting.brought_forward.claims
    cash_flow, funds = (amounts.mean(axis=-1) for amounts in (new.cash_flow, new.funds))
    has_claims = -cash_flow.sum(axis=0) > 1e-9 * np.abs(premium)
    cash_flow = np.where(has_claims, cash_flow, -gross.premiums.written.mean(axis=-1))
    earnings = Flows(cash_flow, funds * has_claims).earnings(rate) * ratio(premium, -cash_flow.sum(axis=0))
    profit = [
        [earned.worth_of(line, change * by_year[:, None]) for change in CHANGES]
        for line, by_year in enumerate(earnings.T)
    ]
    return DearerClaims(earnings, np.reshape(profit, (-1, len(CHANGES))))
