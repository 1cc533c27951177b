"""One block's earnings in rows: each line's new business, what each line brings forward, and the investments."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.capital.causes import Keys
from dfa.capital.earnings import BeforeTax, Earnings, opening_of
from dfa.capital.needs import compact
from dfa.capital.units import RISKS, Units, revaluation, with_revaluation_apart
from dfa.company.brought_forward import Flows
from dfa.company.underwriting import over_lines
from dfa.estimates.figures import present
from dfa.lazy import once
from dfa.subsets import averaged, joined, mapped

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
class _Means:
    """Gross means by [year, line], unless they say otherwise."""

    new_claims: Flows
    written: Floats
    reserves: Floats
    old_reserves: Floats
    premium: Floats
    """By line: net, of all new business."""
    unexpired: Floats
    """By line, as `Keys` has it."""
    cash_rate: Floats
    """[year, 1]."""


@dataclass(frozen=True)
class FirstBlock:
    """What is taken from the run's first block alone."""

    means: _Means
    catastrophes: Floats
    """[line, year, simulation]: net losses."""
    before_tax: BeforeTax

    @classmethod
    def of(cls, earned: Earnings, units: Units, premium: Floats) -> "FirstBlock":
        gross, forward = earned.accounts.gross, earned.accounts.underwriting.brought_forward
        reserves = gross.reserves - gross.discount
        by_simulation = _Means(
            Flows(-gross.paid, reserves) - forward.claims,
            gross.premiums.written,
            reserves,
            forward.claims.funds,
            premium,
            forward.exposure_share,
            earned.cash_rate[:, None],
        )
        means = mapped(lambda values: values.mean(axis=-1), by_simulation)
        return cls(means, -units.line_risks[RISKS.index("catastrophe"), :, 1:], earned.before_tax)

    @classmethod
    def joined(cls, slices: Sequence["FirstBlock"]) -> "FirstBlock | None":
        if len(slices) < 2:
            return next(iter(slices), None)
        counts = [part.catastrophes.shape[-1] for part in slices]
        by_simulation = joined([(part.catastrophes, part.before_tax) for part in slices], counts)
        return cls(averaged([part.means for part in slices], counts), *by_simulation)

    @once
    def keys(self) -> Keys:
        old = np.clip(ratio(self.means.old_reserves, self.means.reserves), 0, 1)
        return Keys(Keys.of_catastrophes(self.catastrophes), self.means.unexpired, old)

    @once
    def dearer(self) -> DearerClaims:
        """The effect of extra claims, paid and booked like the line's own or, if it has none, paid with the premium."""
        means, claims = self.means, self.means.new_claims
        has_claims = -claims.cash_flow.sum(axis=0) > 1e-9 * np.abs(means.premium)
        cash_flow = np.where(has_claims, claims.cash_flow, -means.written)
        earnings = Flows(cash_flow, claims.funds * has_claims).earnings(means.cash_rate)
        earnings *= ratio(means.premium, -cash_flow.sum(axis=0))
        profit = [
            [self.before_tax.worth_of(line, change * by_year[:, None]) for change in CHANGES]
            for line, by_year in enumerate(earnings.T)
        ]
        return DearerClaims(earnings, np.reshape(profit, (-1, len(CHANGES))))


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
    first: FirstBlock | None

    @property
    def keys(self) -> Keys:
        return present(self.first).keys

    @property
    def dearer(self) -> DearerClaims:
        return present(self.first).dearer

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
        first = FirstBlock.of(earned, units, premium) if units else None
        return cls(compact(booked), compact(earned.excess_rate), _after_tax(earned, added), premium, result, first)

    @classmethod
    def joined(cls, blocks: list["LineEarnings"]) -> "LineEarnings":
        if len(blocks) == 1:
            return blocks[0]
        names = ("booked", "excess_rate", "profit", "premium", "result")
        arrays: dict[str, Any] = {name: np.concatenate([getattr(b, name) for b in blocks], axis=-1) for name in names}
        return cls(**arrays, first=FirstBlock.joined([block.first for block in blocks if block.first]))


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
