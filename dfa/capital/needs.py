"""The capital that is needed at the start of each year, until the risk has run off.

Each statement is asked again from each year end, of the simulated years that follow it. A one-line ledger stands in for
the full one: net worth earns the portfolio's return and the business's earnings, less tax and dividends. What the full
ledger adds at the opening date, through rules, debt or a group, is carried forward in proportion to the risk. New
capital that is still to come lowers the first year's need alone.

While the plan lasts the company is a going concern. So a statement that looks three years ahead still sees three years
of business in the plan's last year, which is taken to be written again.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dfa.arrays import Flags, Floats, Ints, ratio
from dfa.capital.earnings import Earnings, opening_of
from dfa.capital.hurdles import HurdleMeans, Hurdles
from dfa.capital.required import Requirement
from dfa.capital.trial import CapitalTrial
from dfa.compiled import kernel
from dfa.estimates.intervals import of_sections, tail_values_at_risk, values_at_risk
from dfa.lazy import once
from dfa.spec.company import Company
from dfa.spec.tolerance import Statement
from dfa.spec.values import at
from dfa.subsets import averaged
from dfa.world.losses import Losses

_LEAST_LEFT = 0.01
"""Keeps a divisor positive in a year that takes all of the investments."""
_LEAST_IN_TAIL = 10


def compact(values: Floats) -> Floats:
    """The values in single precision. Later years' needs are approximate, and each strategy keeps every year's."""
    return values.astype(np.float32)


def _rising(values: Floats) -> Ints:
    """The order of single-precision values, with ties as they stand. One plain sort is far quicker than `argsort`.

    >>> _rising(compact(np.array([2.0, -1.0, 2.0, -3.0])))
    array([3, 1, 0, 2])
    """
    bits = values.view(np.int32).astype(np.int64)
    ranks = np.where(bits < 0, -(bits & 0x7FFFFFFF), bits)
    return np.asarray(np.sort((ranks << 32) + np.arange(len(values))) & 0xFFFFFFFF)


@kernel
def _a_year_earlier(
    need: Floats, gain: Floats, rate: Floats, of_a_loss: np.float32, of_a_profit: np.float32
) -> tuple[Floats, Flags]:
    """The net worth that becomes `need` in a year, given the shares of a result that are kept, and if it is a loss."""
    earlier, is_a_loss, one, least = (
        np.empty_like(need),
        np.empty(len(need), np.bool_),
        np.float32(1),
        np.float32(_LEAST_LEFT),
    )
    for s in range(len(need)):
        # Less is kept of a profit than of a loss, so the larger of the two answers is the true one.
        losing = (need[s] - of_a_loss * gain[s]) / max(one + of_a_loss * rate[s], least)
        gaining = (need[s] - of_a_profit * gain[s]) / max(one + of_a_profit * rate[s], least)
        earlier[s], is_a_loss[s] = max(losing, gaining), losing >= gaining
    return earlier, is_a_loss


@dataclass(frozen=True)
class Prospects:
    """Yearly profit before tax, as [year, simulation]: `gain`, plus `rate` times the year's opening net worth."""

    company: Company
    plan_years: int
    gain: Floats
    rate: Floats
    new_capital: Floats
    development: Sequence[Floats]
    """By block or slice: what the opening reserves have cost by each year end, gross. Strategies share these."""
    means: dict[Statement, HurdleMeans]
    """From the first block alone."""
    is_other_business: bool = False
    """Whether required capital is that of a company which writes less, and so says nothing of this one's need."""

    @classmethod
    def of(cls, trial: CapitalTrial, earnings: Earnings, statements: Sequence[Statement]) -> "Prospects":
        """One block's prospects, from its earnings. Without `statements` they have no hurdles."""
        excess, funds = earnings.excess_rate, opening_of(earnings.flows.funds) + earnings.debt
        gain, rate = earnings.insurance + excess * funds - earnings.interest_beyond_cash, earnings.cash_rate + excess
        raised, written = earnings.position["new_capital"], earnings.accounts.underwriting.gross_business
        development = written.memo.get("development", lambda: _development(written.world.losses, len(gain)))
        means = {statement: HurdleMeans.of(statement, trial, earnings) for statement in statements}
        raised = compact(raised[: trial.plan_years + 1 if trial.company.takes_new_capital else 0])
        return cls(trial.company, trial.plan_years, compact(gain), compact(rate), raised, [development], means)

    @classmethod
    def joined(cls, blocks: Sequence["Prospects"]) -> "Prospects":
        names = ("gain", "rate", "new_capital")
        arrays: dict[str, Any] = {name: np.concatenate([getattr(b, name) for b in blocks], axis=1) for name in names}
        first = [block for block in blocks if block.means] or blocks[:1]
        means = averaged([part.means for part in first], [part.gain.shape[1] for part in first])
        return replace(blocks[0], development=[part for b in blocks for part in b.development], means=means, **arrays)

    @once
    def hurdles(self) -> dict[Statement, Hurdles]:
        return {s: Hurdles.of(s, self.company, self.plan_years, means) for s, means in self.means.items()}


def _development(losses: Losses, years: int) -> Floats:
    opening = losses.years[0]
    return compact(
        np.array([(opening.sizes * opening.factors(year, opening.end)).sum(axis=0) for year in range(years)])
    )


@dataclass(frozen=True)
class LaterStatement:
    """One statement, asked at the end of the year `start`."""

    prospects: Prospects
    statement: Statement
    start: int
    counts_new_capital: bool = False

    @property
    def is_going(self) -> bool:
        return self.start < self.prospects.plan_years

    @once
    def _years(self) -> list[tuple[int, int]]:
        """The simulated years that the statement looks at, each with the number of times it has been used before."""
        last, span, horizon = self.prospects.plan_years, self.statement.years[-1], len(self.prospects.gain) - 1
        repeats = max(self.start + min(span, last) - last, 0) * self.is_going
        years = [(year, 0) for year in range(self.start + 1, horizon + 1)]
        years[last - self.start : last - self.start] = [(last, count + 1) for count in range(repeats)]
        return years[:span]

    @property
    def years(self) -> list[int]:
        return [year for year, _ in self._years]

    def seen(self, by_year: Floats, rows: Ints | None = None) -> list[Floats]:
        """The [year, ..., simulation] values in the years looked at, for `rows`. A repeat is another simulation's."""
        if rows is None:
            return [np.roll(by_year[year], shift, axis=-1) if shift else by_year[year] for year, shift in self._years]
        return [np.take(by_year[year], rows - shift, axis=-1, mode="wrap") for year, shift in self._years]

    @once
    def levels(self) -> list[float]:
        """The hurdle at the end of each year looked at, or minus infinity if that year end is not tested."""
        hurdles = self.prospects.hurdles[self.statement]
        by_year, tested = hurdles.going if self.is_going else hurdles.closing, self.statement.years
        levels = [float(by_year[year]) if step in tested else -math.inf for step, year in enumerate(self.years, 1)]
        return levels if len(levels) >= tested[0] else [*levels[:-1], 0.0]  # the run-off ends before the year tested

    @property
    def opening_level(self) -> float:
        hurdles = self.prospects.hurdles[self.statement]
        return float((hurdles.going if self.is_going else hurdles.starting)[self.start]) * self.statement.tests_opening

    def measure(self, needs: Floats) -> Floats:
        """The net worth that meets the statement, from what each simulation needs, along the last axis."""
        statement, count = self.statement, needs.shape[-1]
        if not statement.limits_deficit:
            return (values_at_risk if statement.counts_failures else tail_values_at_risk)(needs, statement.at_most)
        paid, reserves = self.prospects.hurdles[statement].claims[:, self.years]
        growth = math.prod(1 + float(self.prospects.rate[year].mean()) for year in self.years)
        allowed = statement.at_most * (paid.sum() + reserves[-1]) * count / growth
        # With the worst n in deficit the capital is their total less what is allowed, over n. The right n gives most.
        totals = np.cumsum(np.sort(needs)[..., ::-1], axis=-1, dtype=float)
        return np.asarray(((totals - allowed) / np.arange(1, count + 1)).max(axis=-1))

    def with_risk(self, tail: float, needs: Floats) -> Floats:
        """The `measure`, and then how far the mean need in the `tail` is beyond the mean of all."""
        measured = self.measure(needs)
        worst = tail_values_at_risk(needs, tail, measured if self.statement.counts_failures else None)
        return np.array([measured, worst - needs.mean(axis=-1)])

    def foreseen(self, needs: Floats, tail: float, pooled: float) -> float:
        """The change in the `pooled` need from knowing how the opening reserves have developed, as the company will.

        A cover on them that is already paying leaves no risk, however much the other futures have.
        """
        known = np.concatenate([part[self.start] for part in self.prospects.development])
        groups = min(int(len(needs) * tail) // _LEAST_IN_TAIL, 10)
        if groups < 2 or pooled <= 0 or not (spread := needs.std()) or known.std() < 0.05 * spread:
            return 0.0
        alike = np.array_split(needs[_rising(known)], groups)
        return float(np.mean([max(float(self.measure(group)), 0) for group in alike])) - pooled

    def solve(self, rows: Ints | None = None) -> tuple[Floats, list[Floats], list[Floats]]:
        """The least net worth that passes, by simulation. Then, for `rows` only, by year looked at: what a unit of
        gain takes off it, and what a unit of hurdle adds.
        """
        gains, rates = (self.seen(by_year, rows) for by_year in (self.prospects.gain, self.prospects.rate))
        solver = self._of_a_level if self.statement.is_level else self._of_a_share_lost
        return solver(gains, rates, rows is not None)

    @property
    def _kept_of_a_loss(self) -> float:
        tax = self.prospects.company.tax
        return 1 - tax.rate * (tax.losses == "credited")

    def _of_a_level(
        self, gains: list[Floats], rates: list[Floats], slopes: bool
    ) -> tuple[Floats, list[Floats], list[Floats]]:
        company, steps, need = self.prospects.company, [], np.full_like(gains[0], -np.inf)
        for year, level, gain, rate in reversed(list(zip(self.years, self.levels, gains, rates, strict=True))):
            binds, need = need <= level if slopes else None, np.maximum(need, level)
            if self.counts_new_capital and year <= self.prospects.plan_years:
                need = need - self.prospects.new_capital[year]
            shares = (self._kept_of_a_loss, (1 - company.tax.rate) * (1 - at(company.dividends.payout, year)))
            need, is_a_loss = _a_year_earlier(need, gain, rate, *map(np.float32, shares))
            if binds is not None:
                kept = np.where(is_a_loss, *shares)
                steps.append((binds, kept, np.maximum(1 + kept * rate, _LEAST_LEFT)))
        carried, of_gain, of_hurdle = np.ones(len(need)), [], []
        for binds, kept, growth in reversed(steps):
            carried = carried / growth
            of_gain.append(carried * kept)
            of_hurdle.append(carried * binds)
            carried = carried * ~binds
        return need, of_gain, of_hurdle

    def _of_a_share_lost(
        self, gains: list[Floats], rates: list[Floats], slopes: bool
    ) -> tuple[Floats, list[Floats], list[Floats]]:
        kept, to_date = self._kept_of_a_loss, self.statement.since == "opening"
        gain, rate = (np.cumsum(yearly, axis=0) if to_date else np.array(yearly) for yearly in (gains, rates))
        slope = kept / np.maximum(self.statement.hurdle + kept * rate, _LEAST_LEFT)
        needs = np.where(np.isfinite(self.levels)[:, None], -gain * slope, -np.inf)
        if not slopes:
            return needs.max(axis=0), [], []
        worst, steps = needs.argmax(axis=0), np.arange(len(needs))[:, None]
        of_gain = np.take_along_axis(slope, worst[None], axis=0) * ((steps <= worst) if to_date else (steps == worst))
        return needs.max(axis=0), list(of_gain), list(0 * of_gain)


@dataclass(frozen=True)
class Need:
    """The capital that one statement needs, as [section, year end from 0]."""

    later: Floats
    """For the years that follow. It is negative where their profits outweigh their risk."""
    at_once: Floats
    """For the balance sheet of that date."""
    unaided: Floats
    """By section: the first year's for this business, if no new capital were to come."""

    @property
    def value(self) -> Floats:
        return np.maximum(np.maximum(self.later, self.at_once), 0)


def _need(prospects: Prospects, requirement: Requirement, statement: Statement) -> Need:
    sections, tail, alone = requirement.sections, requirement.tail(statement), requirement.only(statement)
    outlooks = [LaterStatement(prospects, statement, start) for start in range(len(prospects.gain) - 1)]
    later, risk = np.zeros((2, len(sections), len(outlooks)))
    for outlook in outlooks:
        needs, level = outlook.solve()[0], abs(max(outlook.levels))
        measured, beyond = of_sections(partial(outlook.with_risk, tail), needs, sections)
        later[:, outlook.start] = measured + outlook.foreseen(needs, tail, measured[0])
        risk[:, outlook.start] = beyond + level
    first = later[:, 0]
    if prospects.new_capital.any():
        needs = (aided := replace(outlooks[0], counts_new_capital=True)).solve()[0]
        first = of_sections(aided.measure, needs, sections)
    solved = np.array([alone.after_opening().capital(rows) for rows in sections])
    # Where no capital is needed, the full ledger says only that: not by how much it clears the hurdle.
    missed = np.where(solved > 0, solved - first, -np.maximum(first, 0))
    missed *= not prospects.is_other_business
    later += missed[:, None] * np.clip(ratio(risk, risk[:, :1]), 0, 1)
    unaided = later[:, 0].copy()
    later[:, 0] = np.where(solved > 0, solved, np.minimum(first, 0))
    levels = np.array([outlook.opening_level for outlook in outlooks])
    if levels[0] > 0:
        levels += (alone.opening[statement][0] - levels[0]) * np.clip(levels / levels[0], 0, 1)
    return Need(later, np.broadcast_to(levels, later.shape), unaided)


def needs_of(prospects: Prospects, requirement: Requirement, only_binding: bool) -> dict[Statement, Need]:
    """Each statement's need by year. `only_binding` is for a company whose others may not have been solved in full."""
    statements = [requirement.binding()] if only_binding else requirement.statements
    return {statement: _need(prospects, requirement, statement) for statement in statements}
