"""The opening capitals from which each simulation meets a statement, solved through the ledger.

A simulation's margin over a hurdle is concave in opening capital: tax and dividends take a share of gains but not of
losses, and regulatory charges are convex. So the capitals that pass form one range. For net worth it has no top. For
a ratio or a share of net worth it can have one, since more capital is also more to lose on investments.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.capital.trial import OPENING, CapitalTrial
from dfa.spec.tolerance import Statement

_PRECISION = 1e-8
_MOST_STEPS = 60
_BOUNDLESS = 2.0**20
"""A multiple of the company's size beyond which capital is taken to be of no use."""


@dataclass(frozen=True)
class Windows:
    """Ranges of capital in which a simulation passes, although it fails again above them."""

    rows: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    start: Floats = field(default_factory=lambda: np.zeros(0))
    end: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Thresholds:
    """Each simulation's passing capitals: `least` to `most`, and its windows. `least` is infinite if nothing lasts."""

    least: Floats
    most: Floats
    windows: Windows = field(default_factory=Windows)
    floor: float = 0.0
    """Lower capitals were not tried, and count as failing."""

    @classmethod
    def joined(cls, blocks: Sequence["Thresholds"]) -> "Thresholds":
        def all_of(name: str) -> Floats:
            return np.concatenate([attrgetter(name)(block) for block in blocks])

        firsts = np.cumsum([0, *(len(block.least) for block in blocks[:-1])])
        rows = np.concatenate([block.windows.rows + first for block, first in zip(blocks, firsts, strict=True)])
        windows = Windows(rows, all_of("windows.start"), all_of("windows.end"))
        return cls(all_of("least"), all_of("most"), windows, max(block.floor for block in blocks))

    def __getitem__(self, rows: slice) -> "Thresholds":
        (first, stop, _), all_windows = rows.indices(len(self.least)), self.windows
        inside = (all_windows.rows >= first) & (all_windows.rows < stop)
        windows = Windows(all_windows.rows[inside] - first, all_windows.start[inside], all_windows.end[inside])
        return Thresholds(self.least[rows], self.most[rows], windows, self.floor)

    @property
    def finite_least(self) -> Floats:
        return self.least[np.isfinite(self.least)]

    def failures(self, capitals: Floats) -> Ints:
        starts = np.sort(np.concatenate([self.least, self.windows.start]))
        ends = np.sort(np.concatenate([self.most[np.isfinite(self.most)], self.windows.end]))
        return np.asarray(
            len(self.least) - np.searchsorted(starts, capitals, "right") + np.searchsorted(ends, capitals)
        )

    def enough(self, allowed: int) -> float:
        """The least capital from which more never makes over `allowed` fail, leaving aside `most`."""
        if (rank := len(self.least) - 1 - allowed) < 0:
            return 0.0
        if not len(self.windows.rows):
            return float(np.partition(self.least, rank)[rank])
        changes = np.unique([0.0, *self.finite_least, *self.windows.start, *np.nextafter(self.windows.end, np.inf)])
        too_many = np.flatnonzero(self.failures(changes) > allowed)
        return float(np.append(changes, np.inf)[too_many.max(initial=-1) + 1])


def capitals_that_open(trial: CapitalTrial, statement: Statement) -> tuple[float, float]:
    """The least and the most capital at which the opening balance sheet clears the statement's hurdle."""
    if statement.is_amount and not statement.company and not statement.limits_deficit:
        return max(statement.hurdle, 0.0), np.inf
    thresholds = capitals_that_pass(replace(trial, responses=None).part(rows=np.arange(1)), statement, OPENING)
    return float(thresholds.least[0]), float(thresholds.most[0])


def clearly_too_many(statement: Statement, simulations: int) -> float:
    """Failures so many that a tenth of these simulations would surely have too many as well."""
    chance = 1.25 * statement.at_most + 4 * math.sqrt(10 * statement.at_most / simulations)
    return min(chance, 1.0) * simulations


def capitals_near_the_tolerance(whole: CapitalTrial, statement: Statement) -> Thresholds:
    """The thresholds above a floor at which far too many fail. Only the simulations that fail there are solved."""
    trial, count = whole.part(statement.years[-1]), whole.simulations
    wanted = math.ceil(2 * clearly_too_many(statement, count))
    if not statement.is_amount or 3 * wanted > count:
        return capitals_that_pass(whole, statement)

    def margin(capital: float) -> Floats:
        return trial.margin(statement, trial.at(capital, [statement]))

    def solved(rows: Ints) -> Floats:
        return capitals_that_pass(trial.part(rows=rows), statement, scale=trial.scale).least

    worst = np.sort(np.argpartition(margin(max(trial.company.capital, 0.0)), 3 * wanted // 2)[: 3 * wanted // 2])
    least = np.full(count, math.nan)
    least[worst] = solved(worst)
    if math.isinf(floor := float(np.partition(least[worst], -wanted)[-wanted])):
        return capitals_that_pass(whole, statement)
    if len(others := np.flatnonzero((margin(floor) < 0) & np.isnan(least))):
        least[others] = solved(others)
    return Thresholds(np.fmax(least, floor), np.broadcast_to(np.inf, count), floor=floor)


def capitals_that_pass(
    whole: CapitalTrial, statement: Statement, years: range | None = None, scale: float | None = None
) -> Thresholds:
    trial, count = whole.part(statement.years[-1]), whole.simulations
    size = max(scale or trial.scale, abs(statement.hurdle))

    def margin(capital: Floats | float, rows: Ints) -> Floats:
        subset = trial if len(rows) == count else trial.part(rows=rows)
        return subset.margin(statement, subset.at(capital, [statement]), years)

    def crossing(rows: Ints, failing: Floats, shortfall: Floats, passing: Floats) -> Floats:
        """The capital at the hurdle, by secant steps from the failing end, halving a bracket that one would leave."""
        capitals, live = passing.copy(), np.arange(len(rows))
        last, last_margin = failing, shortfall
        guess = failing - shortfall * np.sign(passing - failing)
        for _ in range(_MOST_STEPS):
            if not len(live):
                break
            inside = (guess - failing) * (passing - guess) > 0
            guess = np.where(
                inside, guess, np.minimum((failing + passing) / 2, 4 * np.minimum(failing, passing) + size)
            )
            # Aimed a hair above the hurdle, so that the capital found passes.
            value = margin(guess, rows[live]) - _PRECISION * size
            good = value >= -_PRECISION * size
            failing, passing = np.where(good, failing, guess), np.where(good, guess, passing)
            capitals[live] = passing
            going = (np.abs(value) > _PRECISION * size) & (np.abs(passing - failing) > _PRECISION * size)
            with np.errstate(divide="ignore", invalid="ignore"):
                step = value * (guess - last) / (value - last_margin)
            live, failing, passing = live[going], failing[going], passing[going]
            last, last_margin, guess = guess[going], value[going], (guess - step)[going]
        return capitals

    every, top = np.arange(count), _BOUNDLESS * size
    at_zero = margin(0.0, every) + 1e-12 * size
    at_top = np.ones(count) if statement.is_amount else margin(top, every)
    a_pass = np.where(at_top >= 0, top, np.where(at_zero >= 0, 0.0, np.inf))
    for capital in size * 2.0 ** np.arange(-8, 12, 0.5):
        if len(rows := np.flatnonzero(np.isinf(a_pass))):
            a_pass[rows[margin(capital, rows) >= 0]] = capital

    least, most = np.where(at_zero >= 0, 0.0, np.inf), np.full(count, np.inf)
    rows = np.flatnonzero((at_zero < 0) & np.isfinite(a_pass))
    least[rows] = crossing(rows, np.zeros(len(rows)), at_zero[rows], a_pass[rows])
    least[least >= top] = np.inf
    rows = np.flatnonzero((at_top < 0) & np.isfinite(a_pass))
    most[rows] = crossing(rows, np.full(len(rows), top), at_top[rows], a_pass[rows])
    return Thresholds(least, most if len(rows) else np.broadcast_to(np.inf, count))
