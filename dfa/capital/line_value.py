"""Economic value by line: each row's profit, its part of every year's capital, and the combined ratio that pays for it.

Year 1's capital is the TVaR allocation of required capital. A later year's need is shared by the same rule: a row is
credited with its own expected profit, and bears its part of the losses in the futures that would fail.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from dfa.arrays import Floats, Ints
from dfa.capital.allocation import Allocation, opening_row
from dfa.capital.answers import LineValue
from dfa.capital.causes import Charges
from dfa.capital.line_earnings import CHANGES, LineEarnings
from dfa.capital.needs import LaterStatement, Prospects
from dfa.capital.sharing import shares, tail_weights
from dfa.capital.units import INVESTMENTS
from dfa.capital.value import Value
from dfa.estimates.intervals import figure_of, quotient
from dfa.spec.tolerance import Statement


@dataclass(frozen=True)
class _Year:
    """One year's capital, in one section of the simulations. The last row is the hurdle's."""

    later: Floats
    """By row, if the years that follow set the need."""
    otherwise: Floats
    """By row, if that date's own balance sheet does, or nothing is needed."""
    slack: float
    """How much more the second is than the first."""
    slope: Floats
    """By line: what `DearerClaims` would add to the first."""

    def capital(self, extra: float = 0.0) -> Floats:
        return self.later if extra >= self.slack else self.otherwise


class LineValues:
    def __init__(self, allocation: Allocation, value: Value, prospects: Prospects, earned: LineEarnings) -> None:
        self.allocation, self.value, self.prospects, self.earned = allocation, value, prospects, earned
        self.model, self.requirement = allocation.model, allocation.requirement
        self.sections, self._charges = self.requirement.sections, dict[tuple[Statement, bool], Charges]()
        self._means = [earned.booked[..., rows].mean(axis=-1, dtype=float) for rows in self.sections]
        self._mean_excess = earned.excess_rate.mean(axis=-1, dtype=float)
        self.years = [self._year(start) for start in range(value.need.shape[1])]

    def _causes(self, outlook: LaterStatement, year: int) -> Floats:
        """Each row's share of the hurdle at a year end."""
        hurdles, key = self.prospects.hurdles[outlook.statement], (outlook.statement, outlook.is_going)
        exposures = hurdles.exposures if outlook.is_going else hurdles.closed_exposures
        if exposures is None:
            return np.append(np.zeros(self.earned.booked.shape[1]), 1.0)
        if key not in self._charges:
            self._charges[key] = self.earned.keys.charges(exposures)
        return self._charges[key].by_row(year)

    def _year(self, start: int) -> list[_Year]:
        """The capital of the year after `start`, by section, on the statement that needs most."""
        needs = self.value.needs
        statement = max(
            needs, key=lambda statement: (needs[statement].value[0, start], needs[statement].later[0, start])
        )
        outlook = LaterStatement(self.prospects, statement if start else self.allocation.statement, start)
        need, tail, by_simulation = (
            needs[outlook.statement],
            self.requirement.tail(outlook.statement),
            outlook.solve()[0],
        )
        by_section = []
        for section, rows in enumerate(self.sections):
            worst, weights = tail_weights(by_simulation[rows], tail)
            total, at_once = self.value.need[section, start], max(need.at_once[section, start], 0.0)
            slack = at_once - need.later[section, start]
            later, slope = self._shared(outlook, section, worst + (rows.start or 0), weights, total - max(slack, 0))
            otherwise = (total if slack > 0 else at_once) * self._causes(outlook, start)
            if not start and slack > 0:
                otherwise = self.allocation.by_row(rows)
            elif not start:
                later = self.allocation.by_row(rows)
            by_section.append(_Year(later, otherwise, slack, slope))
        return by_section

    def _shared(
        self, outlook: LaterStatement, section: int, worst: Ints, weights: Floats, total: float
    ) -> tuple[Floats, Floats]:
        """The capital `total` shared by row, and by line what `DearerClaims` would add to it."""
        _, of_gain, of_hurdle = outlook.solve(worst)
        booked, means = (
            np.array(outlook.seen(self.earned.booked, worst), dtype=float),
            self._means[section][outlook.years],
        )
        booked[:, -1] += max(total, 0) * np.array(outlook.seen(self.earned.excess_rate, worst))
        means[:, -1] += max(total, 0) * self._mean_excess[outlook.years]
        credit = np.array(of_gain) @ weights
        expected = -credit @ means
        surprise = -np.einsum("ys,yrs,s->r", np.array(of_gain), booked - means[..., None], weights)
        is_at_risk = surprise.sum() > 1e-6 * np.abs(means).max()
        by_risk = shares(surprise * is_at_risk, expected)
        hurdle = np.zeros(len(expected) + 1)
        for year, level, binds in zip(outlook.years, outlook.levels, of_hurdle, strict=True):
            if math.isfinite(level) and (outlook.statement.is_ratio or outlook.statement.hurdle > 0):
                hurdle += level * (binds @ weights) * self._causes(outlook, year)
        rows = expected + by_risk * (total - hurdle.sum() - expected.sum())
        return np.append(rows, 0.0) + hurdle, -credit @ self.earned.dearer.earnings[outlook.years]

    def _target(self, line: int, section: int, profit: float, charges: Floats) -> float:
        """The rise in the line's combined ratio at which it adds no value. Its claims rise, but not their risk."""
        years, worth = [by_section[section] for by_section in self.years], self.earned.dearer.profit[line]

        def added(change: float) -> float:
            extras = [change * year.slope[line] for year in years]
            capital = [
                year.capital(extra)[line] + extra * (extra >= year.slack)
                for year, extra in zip(years, extras, strict=True)
            ]
            return float(profit + np.interp(change, CHANGES, worth) - charges @ capital)

        is_bracketed = added(CHANGES[0]) > 0 > added(CHANGES[-1])
        return float(optimize.brentq(added, CHANGES[0], CHANGES[-1], xtol=1e-9)) if is_bracketed else math.nan

    def _rows(self, capital: Floats) -> dict[int, str]:
        """The name of each row that is shown."""
        lines = self.model.lines
        rows = dict(enumerate(lines))
        for position, (name, line) in enumerate(lines.items(), len(lines)):
            if line.opening.total_reserves or line.opening.unearned_premium or line.opening.exposure:
                rows[position] = opening_row(name, lines)
        rows[2 * len(lines)] = INVESTMENTS
        is_used = np.abs(capital[0, :, -1]).max() > 1e-9 * np.abs(capital[0]).max()
        return rows | ({2 * len(lines) + 1: self.allocation.hurdle_name} if is_used else {})

    def as_data(self) -> dict[str, LineValue]:
        earned, charges = self.earned, self.value.charges(self.model.cost_of_capital.equity)
        capital = np.array([[section.capital() for section in year] for year in self.years]).swapaxes(0, 1)
        profit = np.array([np.append(earned.profit[:, rows].mean(axis=1), 0.0) for rows in self.sections])
        size = max(np.abs(array).max() for array in (capital, profit, *self._means))
        for amounts in (capital, profit):
            amounts[np.abs(amounts) < 1e-9 * size] = 0  # what rounding leaves of nothing
        cost, rows = charges @ capital, dict[str, LineValue]()
        # One company's failure does not say what each line of the group needs.
        if_shared = (lambda _: None) if self.allocation.statement.company else figure_of
        for row, name in self._rows(capital).items():
            rows[name] = {
                "profit": figure_of(profit[:, row]),
                "capital_cost": if_shared(cost[:, row]),
                "added": if_shared(profit[:, row] - cost[:, row]),
                "capital": if_shared(capital[:, 0, row]),
            }
            if row < len(self.model.lines):
                premium, result = earned.premium[row], earned.result[row]
                ratios = np.array([1 - quotient(result[part].mean(), premium[part].mean()) for part in self.sections])
                rises = [self._target(row, section, amount, charges) for section, amount in enumerate(profit[:, row])]
                rows[name]["combined_ratio"] = figure_of(ratios)
                rows[name]["target_combined_ratio"] = if_shared(ratios + rises)
        return rows
