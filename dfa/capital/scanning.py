"""The capitals from which each simulation passes, when management responds to capital.

A little more capital can switch a rule off and so ruin a simulation that the rule would have saved. The margin over a
hurdle therefore jumps, and no root finder can be trusted with it. All simulations are run at a grid of capitals, from
where next to none fail down to where clearly too many do. A cell of the grid is then split, again and again, for each
simulation that passes at one end only, or that decides differently at its ends and is near enough to the hurdle for
a jump to cross it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.capital.thresholds import Thresholds, Windows, clearly_too_many
from dfa.capital.trial import CapitalTrial
from dfa.company.group import SUPPORTED
from dfa.engine.runner import IN_FORCE
from dfa.regulation.regime import Arrays
from dfa.spec.tolerance import Statement

_STEPS, _SAMPLE = 12, 4000
_ABOVE = (1.25, 1.6, 2.2, 4.0, 8.0, 32.0, 256.0)
"""Multiples of the grid's top, tried for as long as they save more simulations."""
_PARTS, _ROUNDS = 5, 4
_STEEPEST = 1.5
"""The most that a margin is taken to rise for each unit of capital."""


@dataclass(frozen=True)
class _Point:
    """Simulations, each at a capital. The other fields are [statement, simulation] until one statement is chosen."""

    capital: Floats
    margin: Floats
    decisions: Ints
    """A fingerprint of those up to the last year tested."""

    def __getitem__(self, where: tuple[int, Ints | Flags | slice] | Ints | Flags) -> "_Point":
        columns = where[1] if isinstance(where, tuple) else where
        return _Point(self.capital[columns], self.margin[where], self.decisions[where])


@dataclass(frozen=True)
class _Cells:
    rows: Ints
    low: _Point
    high: _Point

    @classmethod
    def doubtful(cls, rows: Sequence[Ints], lows: Sequence[_Point], highs: Sequence[_Point]) -> "_Cells":
        low, high = (
            _Point(*map(np.concatenate, zip(*(vars(p).values() for p in ends), strict=True))) for ends in (lows, highs)
        )
        reach, passes = _STEEPEST * (high.capital - low.capital), high.margin >= 0
        near = np.where(passes, high.margin < reach, low.margin > -reach) & (low.decisions != high.decisions)
        keep = near | (passes != (low.margin >= 0))
        return cls(np.concatenate(rows)[keep], low[keep], high[keep])

    def crossings(self) -> tuple[Ints, Floats, Floats]:
        """The points where passing starts or stops: the simulation, the cell's lower end, and the capital."""
        low, high = self.low, self.high
        crosses = (low.margin >= 0) != (high.margin >= 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            # Between equal decisions the margin is concave, so the chord's root passes. The hair is for rounding.
            part = np.minimum(low.margin / (low.margin - high.margin) + 1e-6, 1)
        # A rule that switches at the opening moves many simulations both ways at one capital, so all move at the top.
        part = np.where(low.decisions != high.decisions, 1, np.where(high.margin < 0, 0, part))
        return self.rows[crosses], low.capital[crosses], (low.capital + part * (high.capital - low.capital))[crosses]


def _items(trial: CapitalTrial) -> list[str]:
    return [SUPPORTED] if trial.group else []


def _point(trial: CapitalTrial, statements: Sequence[Statement], capital: Floats | float, position: Arrays) -> _Point:
    flags = np.concatenate([position[name] for name in (IN_FORCE, *_items(trial))], axis=1) > 0
    weights = np.random.default_rng(0).integers(2**40, size=(*flags.shape[:2], 1))
    decisions = (flags * weights).sum(axis=1).cumsum(axis=0)[[statement.years[-1] for statement in statements]]
    margins = np.array([trial.margin(statement, position) for statement in statements])
    return _Point(np.full(trial.simulations, capital), margins, decisions)


def _run(trial: CapitalTrial, statements: Sequence[Statement], capitals: Sequence[float]) -> list[_Point]:
    pairs = zip(capitals, trial.at_each(capitals, statements, _items(trial)), strict=True)
    return [_point(trial, statements, capital, position) for capital, position in pairs]


def _failures(point: _Point) -> Ints:
    return np.asarray((point.margin < 0).sum(axis=1))


def _grid(trial: CapitalTrial, statements: Sequence[Statement], each: bool) -> list[_Point]:
    """The grid of capitals, rising. It is laid out on a sample with business as planned, and extended if too short."""
    sample = replace(trial, responses=None).part(rows=np.arange(min(trial.simulations, _SAMPLE)))
    # A rule in force at the capital held may hide how much is needed where it is not.
    passive, start = (
        sample.passive(),
        max(trial.company.capital, 0.0),
    )
    held = [_run(company, statements, [start])[0] for company in (sample, passive)]
    lacking = [
        -np.quantile(margin, s.at_most / 10) for at in held for s, margin in zip(statements, at.margin, strict=True)
    ]
    top = max(start + 1.1 * float(max(lacking)), start / 2, trial.scale / 50)
    below, above = [top * step / _STEPS for step in range(_STEPS + 1)], [top * multiple for multiple in _ABOVE]

    def low_enough(point: _Point) -> bool:
        return (all if each else any)(
            _failures(point) >= [clearly_too_many(statement, point.margin.shape[1]) for statement in statements]
        )

    first = next((k for k in range(_STEPS, 0, -1) if low_enough(_run(sample, statements, [below[k]])[0])), 0)
    points, below = _run(trial, statements, below[first:] + above[:2]), below[:first]
    while below and not low_enough(points[0]):
        points, below = _run(trial, statements, below[-2:]) + points, below[:-2]
    for capital in above[2:]:
        if ((_failures(points[-1]) > 0) & (_failures(points[-1]) <= _failures(points[-3]))).any():
            points += _run(trial, statements, [capital])
    return points


def _span(points: Sequence[_Point], position: int, statement: Statement) -> list[_Point]:
    """One statement's points, from the last with clearly too many failures to the last with fewest."""
    of_statement = [point[position, :] for point in points]
    failures = np.array([np.count_nonzero(point.margin < 0) for point in of_statement])
    top = len(of_statement) - 1 - int(failures[::-1].argmin())
    too_many = np.flatnonzero(failures[:top] >= clearly_too_many(statement, len(of_statement[0].margin)))
    return of_statement[int(too_many.max(initial=0)) : top + 1]


def _split(trial: CapitalTrial, statements: Sequence[Statement], cells: Sequence[_Cells]) -> list[_Cells]:
    shares = np.arange(1, _PARTS)[:, None] / _PARTS
    capitals = [(batch.low.capital + shares * (batch.high.capital - batch.low.capital)).ravel() for batch in cells]
    rows = np.concatenate([np.tile(batch.rows, _PARTS - 1) for batch in cells])
    if not len(rows):
        return list(cells)
    part, capital = trial.part(rows=rows), np.concatenate(capitals)
    points, start, split = _point(part, statements, capital, part.at(capital, statements, _items(trial))), 0, []
    for position, doubtful in enumerate(cells):
        count = len(doubtful.rows)
        inner = [points[position, slice(start + k * count, start + (k + 1) * count)] for k in range(_PARTS - 1)]
        split.append(_Cells.doubtful([doubtful.rows] * _PARTS, [doubtful.low, *inner], [*inner, doubtful.high]))
        start += (_PARTS - 1) * count
    return split


def _thresholds(floor: _Point, cells: _Cells) -> Thresholds:
    """The capitals at which each simulation starts to pass, stops and so on. Below the floor all are taken to fail."""
    passing = np.flatnonzero(floor.margin >= 0)
    crossing, cell, at = cells.crossings()
    rows, place = np.concatenate([passing, crossing]), np.concatenate([np.full(len(passing), -1.0), cell])
    capital = np.concatenate([floor.capital[passing], at])
    order = np.lexsort((place, rows))
    rows, capital = rows[order], capital[order]
    starts = (np.arange(len(rows)) - np.searchsorted(rows, rows)) % 2 == 0
    last = np.append(rows[1:] != rows[:-1], True)[: len(rows)]
    least, opens = np.full(len(floor.margin), np.inf), np.flatnonzero(starts & ~last)
    least[rows[starts & last]] = capital[starts & last]
    return Thresholds(
        least,
        np.full(len(least), np.inf),
        Windows(rows[opens], capital[opens], capital[opens + 1]),
        float(floor.capital[0]),
    )


def scanned(trial: CapitalTrial, statements: Sequence[Statement], each: bool) -> dict[Statement, Thresholds]:
    """Each statement's thresholds, by scanning. Without `each`, the grid goes only as low as the binding one needs."""
    points, every = _grid(trial, statements, each), np.arange(trial.simulations)
    spans = [_span(points, position, statement) for position, statement in enumerate(statements)]
    cells = [_Cells.doubtful([every] * len(span), [span[0], *span[:-1]], span) for span in spans]
    for _ in range(_ROUNDS):
        cells = _split(trial, statements, cells)
    return {s: _thresholds(span[0], doubtful) for s, span, doubtful in zip(statements, spans, cells, strict=True)}
