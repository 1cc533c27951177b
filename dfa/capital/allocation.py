"""Required capital shared among lines and among types of risk, and the accounting return on each line's share."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.capital.answers import CapitalAllocation
from dfa.capital.causes import CHARGED, Charges
from dfa.capital.required import Requirement
from dfa.capital.sharing import TIED, euler_weights, percentile_layers, shapley, shares
from dfa.capital.units import INVESTMENTS, RISKS, Contributions, Units
from dfa.engine.blocks import Run, rows_of
from dfa.estimates.intervals import Figures, quotient, value_at_risk, with_intervals
from dfa.spec.model import Model
from dfa.spec.tolerance import Statement
from dfa.subsets import Memo
from dfa.world.economy.assets import earning_classes
from dfa.world.streams import Streams

ADDITIVE = ("tvar", "var", "spectral", "covariance", "shapley", "percentile_layer")
EXPECTED = "expected_loss"


def free_name(name: str, taken: Collection[str]) -> str:
    """A name not yet taken, for a row of our own which a line may happen to be called too."""
    return free_name(f"{name}_", taken) if name in taken else name


def hurdle_row(lines: Collection[str]) -> str:
    return free_name("hurdle", lines)


def opening_row(line: str, lines: Collection[str]) -> str:
    return free_name(f"{line}: opening reserves", lines)


def _cost(losses: Floats, tail: float) -> float:
    """The capital that would see all but `tail` through their worst year, from [year, simulation] losses."""
    return value_at_risk(losses.max(axis=0), tail)


def _surprises(by_year: Floats) -> Floats:
    """The amounts less each year's mean."""
    return np.asarray(by_year - by_year.mean(axis=-1, keepdims=True, dtype=float))


def _at(losses: Floats, years: Ints) -> Floats:
    """Losses as [unit, simulation], picked from [unit, year, simulation] at each simulation's year."""
    return np.take_along_axis(losses, years[None, None], axis=1)[:, 0]


@dataclass(frozen=True)
class _Section:
    """What every method needs of some of the simulations."""

    rows: slice
    capital: float
    weights: dict[str, Floats]
    hurdle: float
    """The part of the capital that is there for the statement's hurdle."""
    at_risk: float
    """The rest. It is nothing where the opening date binds, or no capital is needed."""
    charges: Floats
    """[charge, new business or brought forward, line]: the part of `hurdle` that each causes, under a ratio."""
    on_investments: float


class Allocation:
    """A strategy's capital shared out on the binding statement. On a ratio, `charges` explain its requirement."""

    def __init__(
        self, model: Model, run: Run, blocks: Sequence[Units], requirement: Requirement, charges: Charges | None
    ) -> None:
        self.model, self.requirement, self.statement = model, requirement, requirement.binding()
        statement, company, self._charges, self._memo = self.statement, blocks[0].trial.company, charges, Memo()
        pays_for_capital = company.subordinated_debt or any(rule.issue_costs for rule in company.management)
        invests = earning_classes(model.economy) or pays_for_capital or (charges and charges.investments.any())
        self.names = [*model.lines, *([INVESTMENTS] if invests else [])]
        self.hurdle_name, self.tail = hurdle_row(model.lines), requirement.tail(statement)
        self.has_floor = statement.is_amount and statement.hurdle > 0
        capital = requirement.capital()
        self.parts = parts = Contributions.joined(run.map(lambda s: blocks[s.block].contributions(capital, statement)))
        # A simulation's losses are taken in the year in which it first comes nearest to the hurdle.
        nearest = parts.margins.min(axis=0)
        self._worst = np.argmax(parts.margins <= nearest + TIED * np.abs(parts.margins).max(axis=0), axis=0)
        # One rate of tax and dividends a year, that of the failing tail. Each simulation's own would make a steady
        # profit look like a hedge, since more of it is kept in bad years.
        kept = parts.kept @ euler_weights(-nearest, self.tail)["tvar"]
        self._discount = 1 / np.cumprod(1 + kept * parts.cash_rate.mean(axis=1))
        # Where a share of net worth may be lost, each unit of loss takes the inverse of that share in capital.
        self._capital_for = (kept if statement.is_level else kept / (statement.hurdle or 1))[:, None]
        self._line_losses = self._losses(parts.lines[: len(self.names)] * self._capital_for)
        self._detail = np.concatenate(run.map(lambda s: self._detail_of(blocks[s.block], s)), axis=-1)
        self._coalitions = self._solve_coalitions(run, blocks)
        by_risk = self._losses(parts.risks)
        self._risks = np.flatnonzero(np.ptp(by_risk, axis=2).max(axis=1) > TIED * np.abs(by_risk).max())
        self._risk_losses = by_risk[self._risks]

    def _losses(self, profits: Floats) -> Floats:
        """Losses as [unit, year tested, simulation]: to date, or yearly if the statement takes one year at a time."""
        yearly = not self.statement.is_level and self.statement.since == "last_year_end"
        return np.asarray(-(profits if yearly else np.cumsum(profits, axis=1))[:, list(self.statement.years)])

    def _detail_of(self, units: Units, streams: Streams) -> Floats:
        """Losses in the worst year, as [type of risk or what is brought forward, line, simulation]."""
        worst, years = self._worst[rows_of(streams)], self.statement.years.stop
        parts = (*_surprises(units.line_risks), units.brought_forward)
        return np.array([_at(self._losses(part[:, :years] * self._capital_for), worst) for part in parts], np.float32)

    def _solve_coalitions(self, run: Run, blocks: Sequence[Units]) -> dict[tuple[frozenset[int], float], Requirement]:
        """The capital requirements of coalitions of units, keyed by their units and their hurdle."""
        every = frozenset(range(len(self.names)))
        members = {every, *(frozenset([unit]) for unit in every), *(every - {unit} for unit in every)} - {frozenset()}
        kept = self.statement.model_dump(include={"by_year", "in_year", "at_most", "risk_measure"})

        def solve(units: frozenset[int], hurdle: float) -> Requirement:
            invests = len(self.model.lines) in units or INVESTMENTS not in self.names
            ruin = Statement(name="ruin", **kept).model_copy(update={"below": hurdle})
            return Requirement.joined(
                run.map(lambda s: Requirement.of(blocks[s.block].coalition(units, invests), [ruin]))
            )

        wanted = [*((units, 0.0) for units in members), *[(every, self.statement.hurdle)] * self.has_floor]
        return {key: solve(*key) for key in wanted}

    def _need(self, units: Collection[int], rows: slice, hurdle: float = 0.0) -> float:
        return self._coalitions[frozenset(units), hurdle].capital(rows) if units else 0.0

    def confirmed(self) -> bool:
        """Whether the ledger, run at the required capital, fails no more simulations than the statement allows."""
        failing = int(np.count_nonzero(self.parts.margins.min(axis=0) < 0))
        return not self.statement.counts_failures or failing <= self.requirement.simulations * self.tail + 2

    def _section(self, rows: slice) -> _Section:
        return self._memo.get((rows.start, rows.stop), lambda: self._section_of(rows))

    def _section_of(self, rows: slice) -> _Section:
        capital, opens, years = (
            self.requirement.capital(rows),
            self.requirement.opening_binds(rows),
            self.statement.years,
        )
        weights, worst = euler_weights(-self.parts.margins[:, rows].min(axis=0), self.tail), self._worst[rows]
        by_year = np.zeros(years.stop)
        if opens:
            by_year[0] = capital
        elif capital > 0 and (self.has_floor or self._charges):
            hurdles = _at(self.parts.hurdles[None, :, rows], worst)[0] * weights["tvar"]
            by_year[years.start :] = np.bincount(worst, hurdles, len(years)) * self._discount[years.start :]
        hurdle, charges, on_investments = by_year.sum(), np.zeros((len(CHARGED), 2, len(self.model.lines))), 0.0
        if self._charges:
            charges = np.tensordot(by_year, self._charges.lines[: years.stop], 1)
            on_investments = float(by_year @ self._charges.investments[: years.stop])
        elif self.has_floor and not (opens or self.statement.company) and self._need(range(len(self.names)), rows) > 0:
            hurdle = self._floor_alone(rows)
        placed = hurdle if self.has_floor else charges.sum() + on_investments
        is_at_risk = capital > 0 and abs(capital - placed) > 1e-9 * capital
        return _Section(rows, capital, weights, hurdle, (capital - placed) * is_at_risk, charges, on_investments)

    def _floor_alone(self, rows: slice) -> float:
        """What the hurdle adds to the capital of all the units together, on the footing of the stand-alone figures."""
        every = range(len(self.names))
        return self._need(every, rows, self.statement.hurdle) - self._need(every, rows)

    def _shared(self, losses: Floats, section: _Section) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Each unit's share of the loss beyond what is expected, and its part of the capital at risk, by method."""
        at_worst, total = _at(losses, self._worst[section.rows]), -self.parts.margins[:, section.rows].min(axis=0)
        expected, rng = at_worst.mean(axis=1), np.random.default_rng(section.rows.stop or 0)
        surprise = at_worst - expected[:, None]
        excess = {name: surprise @ weights for name, weights in section.weights.items()}
        excess["covariance"] = surprise @ (total - total.mean())
        excess["shapley"] = shapley(losses, lambda joined: _cost(joined, self.tail), rng) - expected
        layers = percentile_layers(at_worst, max(section.at_risk, 0))
        has_layers = layers.sum() > 0
        excess["percentile_layer"] = (
            layers * section.at_risk / layers.sum() - expected if has_layers else excess["tvar"]
        )
        noise = 1e-9 * np.abs(at_worst).max(initial=0)
        risk_shares = {
            name: shares(np.where(np.abs(excess[name]) > noise, excess[name], 0), expected) for name in ADDITIVE
        }
        # Each unit is credited with its own expected profit, and bears its share of the rest.
        counts = self._counts_losses(section)
        return risk_shares, {
            name: counts * expected + share * (section.at_risk - counts * expected.sum())
            for name, share in risk_shares.items()
        }

    def _counts_losses(self, section: _Section) -> bool:
        return section.capital > 0 and not self.requirement.opening_binds(section.rows)

    def _charged(self, section: _Section) -> Floats:
        return np.append(section.charges.sum(axis=(0, 1)), section.on_investments)[: len(self.names)]

    def _by_unit(self, section: _Section) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """The units' shares of risk, and their capital with the formula's charges, by method."""

        def compute() -> tuple[dict[str, Floats], dict[str, Floats]]:
            risk_shares, amounts = self._shared(self._line_losses[..., section.rows], section)
            return risk_shares, {name: amount + self._charged(section) for name, amount in amounts.items()}

        return self._memo.get(("units", section.rows.start, section.rows.stop), compute)

    def _beyond_expected(self, losses: Floats, section: _Section) -> Floats:
        """The capital that `tvar` gives to some parts of the worst year's loss, apart from their expected value."""
        whole, weights = _at(self._line_losses[..., section.rows], self._worst[section.rows]), section.weights["tvar"]
        expected, tail = whole.mean(axis=1).sum(), np.flatnonzero(weights)
        surprise = (whole @ weights).sum() - expected
        is_at_risk = self._counts_losses(section) and surprise > 1e-9 * np.abs(whole).max(initial=0)
        scale = (section.at_risk - expected) / surprise if is_at_risk else 0.0
        return np.asarray(scale * (losses[..., tail] @ weights[tail] - losses.mean(axis=-1, dtype=float)))

    def by_row(self, rows: slice) -> Floats:
        """Capital by `tvar`: each line's new business, what each brings forward, the investments, and the hurdle."""
        section, lines = self._section(rows), len(self.model.lines)
        amounts, losses = self._by_unit(section)[1]["tvar"], self._detail[-1, :, rows]
        old = self._counts_losses(section) * losses.mean(axis=-1, dtype=float) + self._beyond_expected(losses, section)
        old += section.charges[:, 1].sum(axis=0)
        plan = self.model.lines.values()
        old = np.where(
            [any(line.premium) or not line.given("opening") or bool(line.exposure) for line in plan],
            old,
            amounts[:lines],
        )
        return np.array([*(amounts[:lines] - old), *old, amounts[lines:].sum(), section.hurdle * self.has_floor])

    def _by_line_and_risk(self, section: _Section) -> Figures:
        """Capital by line and type of risk. A line's investment risk is that on the interest which it earns."""
        table, lines = np.zeros((len(self.names), len(RISKS))), len(self.model.lines)
        table[:lines, :-1] = self._beyond_expected(self._detail[:-1, :, section.rows], section).T
        surprises = _at(_surprises(self._line_losses[..., section.rows]), self._worst[section.rows])
        table[:, -1] = self._beyond_expected(surprises, section) - table.sum(axis=1)
        table[:lines, [*map(RISKS.index, CHARGED)]] += section.charges.sum(axis=1).T
        table[lines:, -1] += section.on_investments
        table = np.column_stack([table, self._by_unit(section)[1]["tvar"] - table.sum(axis=1)])
        table[np.abs(table) < 1e-6 * np.abs(table).max(initial=0)] = 0
        return {
            name: dict(zip((*RISKS, EXPECTED), row, strict=True)) for name, row in zip(self.names, table, strict=True)
        }

    def _named(self, by_method: dict[str, Floats], names: Sequence[str], hurdle: float | None = None) -> Figures:
        floor = {self.hurdle_name: hurdle} if self.has_floor and hurdle is not None else {}
        return {method: dict(zip(names, values, strict=True)) | floor for method, values in by_method.items()}

    def _of_another_amount(self, section: _Section, amount: float) -> Figures:
        """The allocation of `amount`. Its excess over the required capital, or shortfall, is shared as the risk is."""
        risk_shares, amounts = self._by_unit(section)
        if self._charged(section).sum() > 0:
            risk_shares = dict.fromkeys(risk_shares, shares(self._charged(section)))
        allocation = {name: amounts[name] + share * (amount - section.capital) for name, share in risk_shares.items()}
        return self._named(allocation, self.names, section.hurdle)

    def _figures(self, rows: slice) -> Figures:
        section, every, target = self._section(rows), range(len(self.names)), self.model.allocation
        (risk_shares, amounts), whole = self._by_unit(section), self._need(every, rows)
        alone = np.array([self._need([unit], rows) for unit in every])
        marginal = whole - np.array([self._need(set(every) - {unit}, rows) for unit in every])
        hurdle = self._floor_alone(rows) if self.has_floor else section.hurdle
        others = {"allocation_of_held": self.model.company.capital}
        if target:
            others["allocation_of_target"] = target.ratio * (
                section.capital if target.of == "required" else others["allocation_of_held"]
            )
        return {
            "allocation": {
                **self._named({"stand_alone": alone, "marginal": marginal}, self.names, hurdle),
                **self._named(amounts, self.names, section.hurdle),
            },
            **{key: self._of_another_amount(section, amount) for key, amount in others.items()},
            "risk_shares": self._named(risk_shares, self.names),
            "diversification": {
                "benefit": alone.sum() - whole,
                "share": quotient(alone.sum() - whole, alone.sum()),
                "hurdle": hurdle,
                "other": section.capital - whole - hurdle,
            },
            "return_on_allocated_capital": {
                name: self._returns(rows, amounts[name] + share * section.hurdle * self.has_floor)
                for name, share in risk_shares.items()
            },
            "allocation_by_risk": self._by_risk(section),
            "allocation_by_line_and_risk": self._by_line_and_risk(section),
        }

    def as_data(self) -> CapitalAllocation:
        """The allocations as plain amounts. That by line and that by risk have their intervals beside them."""
        summary = with_intervals([self._figures(rows) for rows in self.requirement.sections])
        rounding = 1e-9 * abs(self.requirement.capital())
        for units in summary["return_on_allocated_capital"].values():
            for figures in units.values():
                capital = figures["capital"]
                figures["return"] = figures["return"] if capital and (capital["low"] or 0) > rounding else None
        if self.statement.company:
            summary["return_on_allocated_capital"] = None
            summary["allocation_message"] = (
                f'"{self.statement.name}" binds, and it tests one company. These figures share the whole group\'s '
                "capital by the lines' losses when that company fails, so returns and value added by line are withheld."
            )
        summary |= {f"{key}_intervals": summary[key] for key in ("allocation", "allocation_by_risk")}
        for key in (
            key for key in summary if key.startswith("allocation") and not key.endswith(("intervals", "message"))
        ):
            summary[key] = {
                name: {unit: e and e["value"] for unit, e in by_unit.items()} for name, by_unit in summary[key].items()
            }
        return cast(CapitalAllocation, summary)

    def _by_risk(self, section: _Section) -> Figures:
        """Capital by type of risk. Risks have no premium, so only losses beyond the expected count, before tax."""
        charged = np.zeros(len(RISKS))
        charged[[*map(RISKS.index, CHARGED), -1]] = *section.charges.sum(axis=(1, 2)), section.on_investments
        whole = self._section(slice(None))
        is_charged = {
            risk
            for risk, part in zip((*CHARGED, INVESTMENTS), (*whole.charges, whole.on_investments), strict=True)
            if np.any(part)
        }
        shown = [k for k, risk in enumerate(RISKS) if k in self._risks or risk in is_charged]
        if not shown:
            return {}
        amounts = {name: charged * (name in ADDITIVE) for name in ("stand_alone", "marginal", *ADDITIVE)}
        if len(self._risks):
            losses = _surprises(self._risk_losses[..., section.rows])
            total, risk_shares = losses.sum(axis=0), self._shared(losses, section)[0]
            amounts["stand_alone"][self._risks] = [_cost(each, self.tail) for each in losses]
            amounts["marginal"][self._risks] = [
                _cost(total, self.tail) - _cost(total - each, self.tail) for each in losses
            ]
            for name, share in risk_shares.items():
                amounts[name][self._risks] += section.at_risk * share
        else:
            amounts |= {name: section.capital * shares(charged) for name in ADDITIVE}
        return self._named(
            {name: each[shown] for name, each in amounts.items()}, [RISKS[k] for k in shown], section.hurdle
        )

    def _returns(self, rows: slice, allocated: Floats) -> Figures:
        """Each unit's return after tax at the company's average rate, earning the cash rate on funds and capital."""
        before_tax, tax, income, worth = self.parts.totals[:, rows].mean(axis=1)
        rate = self.model.company.tax.rate
        taxed = (
            min(max(tax / before_tax, 0), 1) if before_tax > 0 else rate * (self.model.company.tax.losses == "credited")
        )
        risk_free = income / worth if worth else 0.0
        profit = (self.parts.profit[: len(self.names), rows].mean(axis=1) + risk_free * allocated) * (1 - taxed)
        hurdle = math.nan if self.model.cost_of_capital.equity is None else self.model.cost_of_capital.equity
        return {
            name: {
                "capital": capital,
                "profit": earned,
                "return": quotient(earned, capital),
                "above_hurdle": earned - hurdle * capital,
            }
            for name, earned, capital in zip(self.names, profit, allocated, strict=True)
        }
