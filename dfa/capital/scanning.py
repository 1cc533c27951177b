"""The capitals from which each simulation passes, when management responds to capital.

A little more capital can switch a rule off and so ruin a simulation that the rule would have saved. The margin over a
hurdle therefore jumps, and no root finder can be trusted with it. All simulations are run at a grid of capitals, from
where next to none fail down to where clearly too many do. A cell of the grid is then split, again and again, for each
simulation that passes at one end only, or that decides differently at its ends and is near enough to the hurdle for
a jump to cross it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.capital.book import Book
from dfa.capital.thresholds import Thresholds, Windows
from dfa.company.group import SUPPORTED
from dfa.engine.standing import IN_FORCE
from dfa.spec.tolerance import Statement

_STEPS = 12
_ABOVE = (1.25, 1.6, 2.2, 4.0, 8.0, 32.0, 256.0)
"""Multiples of the grid's top, tried for as long as they save more simulations."""
_PARTS, _ROUNDS = 4, 5
_STEEPEST = 1.5
"""The most that a margin is taken to rise for each unit of capital."""


@dataclass(frozen=True)
class _Point:
    """Some simulations, each at a capital. The others are [statement, simulation] until one statement is chosen."""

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
            _Point(*map(np.concatenate, zip(*(vars(p).values() for p in own), strict=True))) for own in (lows, highs)
        )
        reach, passes = _STEEPEST * (high.capital - low.capital), high.margin >= 0
        near = np.where(passes, high.margin < reach, low.margin > -reach) & (low.decisions != high.decisions)
        keep = near | (passes != (low.margin >= 0))
        return cls(np.concatenate(rows)[keep], low[keep], high[keep])

    def crossings(self) -> tuple[Ints, Floats, Floats]:
        """Where passing starts or stops: the simulation, the cell's lower end, and the capital, on the passing side."""
        low, high = self.low, self.high
        crosses = (low.margin >= 0) != (high.margin >= 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            # Between equal decisions the margin is concave, so the chord's root passes. The hair is for rounding.
            part = np.minimum(low.margin / (low.margin - high.margin) + 1e-6, 1)
        part = np.where(high.margin < 0, 0, np.where(low.decisions == high.decisions, part, 1))
        return self.rows[crosses], low.capital[crosses], (low.capital + part * (high.capital - low.capital))[crosses]


def _run(book: Book, statements: Sequence[Statement], capital: Floats | float) -> _Point:
    position, count = book.at(capital, statements, [SUPPORTED] if book.group else []), book.simulations
    flags = np.concatenate([position[name] for name in (IN_FORCE, SUPPORTED) if name in position], axis=1) > 0
    weights = np.random.default_rng(0).integers(2**40, size=(*flags.shape[:2], 1))
    decisions = (flags * weights).sum(axis=1).cumsum(axis=0)
    margins = np.array([book.margin(statement, position) for statement in statements])
    return _Point(np.full(count, capital), margins, decisions[[statement.years[-1] for statement in statements]])


def _clearly_too_many(statement: Statement, simulations: int) -> float:
    """Failures so many that a tenth of these simulations would surely have too many as well."""
    chance = 1.25 * statement.at_most + 4 * math.sqrt(10 * statement.at_most / simulations)
    return min(chance, 1.0) * simulations


def _grid(book: Book, statements: Sequence[Statement]) -> list[_Point]:
    """In rising order."""

    def failures(point: _Point) -> Ints:
        return np.asarray((point.margin < 0).sum(axis=1))

    held = _run(book, statements, start := max(book.company.capital, 0.0))
    lacking = [-np.quantile(own, s.at_most / 10) for s, own in zip(statements, held.margin, strict=True)]
    top = max(start + 1.1 * float(max(lacking)), start / 2, book.scale / 50)
    points = [_run(book, statements, top)]
    for multiple in _ABOVE:
        before = failures(points[-2]) if len(points) > 2 else math.inf
        if not ((failures(points[-1]) > 0) & (failures(points[-1]) <= before)).any():
            break
        points.append(_run(book, statements, top * multiple))
    enough = np.array([_clearly_too_many(statement, book.simulations) for statement in statements])
    for step in range(_STEPS - 1, -1, -1):
        if (failures(points[0]) >= enough).all():
            break
        points.insert(0, _run(book, statements, top * step / _STEPS))
    return points


def _span(points: Sequence[_Point], position: int, statement: Statement) -> list[_Point]:
    """One statement's points, from the last with clearly too many failures to the first with fewest."""
    own = [point[position, :] for point in points]
    failures = np.array([np.count_nonzero(point.margin < 0) for point in own])
    top = int(failures.argmin()) if not failures.min() else len(own) - 1 - int(failures[::-1].argmin())
    while top + 1 < len(own) and (failures[top + 1 :] > 0).any() and not failures[-1]:
        top += 1  # some fail again before all pass for good
    too_many = np.flatnonzero(failures[:top] >= _clearly_too_many(statement, len(own[0].margin)))
    return own[int(too_many.max(initial=0)) : top + 1]


def _split(book: Book, statements: Sequence[Statement], cells: Sequence[_Cells]) -> list[_Cells]:
    shares = np.arange(1, _PARTS)[:, None] / _PARTS
    capitals = [(own.low.capital + shares * (own.high.capital - own.low.capital)).ravel() for own in cells]
    rows = np.concatenate([np.tile(own.rows, _PARTS - 1) for own in cells])
    if not len(rows):
        return list(cells)
    found, start, split = _run(book.part(rows=rows), statements, np.concatenate(capitals)), 0, []
    for position, own in enumerate(cells):
        count = len(own.rows)
        inner = [found[position, slice(start + k * count, start + (k + 1) * count)] for k in range(_PARTS - 1)]
        split.append(_Cells.doubtful([own.rows] * _PARTS, [own.low, *inner], [*inner, own.high]))
        start += (_PARTS - 1) * count
    return split


def _thresholds(floor: _Point, cells: _Cells) -> Thresholds:
    """Each simulation starts to pass, stops, starts again and so on. Below the floor all are taken to fail."""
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
    return Thresholds(least, np.full(len(least), np.inf), Windows(rows[opens], capital[opens], capital[opens + 1]))


def scanned(book: Book, statements: Sequence[Statement]) -> dict[Statement, Thresholds]:
    points, every = _grid(book, statements), np.arange(book.simulations)
    spans = [_span(points, position, statement) for position, statement in enumerate(statements)]
    cells = [_Cells.doubtful([every] * len(own), [own[0], *own[:-1]], own) for own in spans]
    for _ in range(_ROUNDS):
        cells = _split(book, statements, cells)
    if book.rewrites:
        book.rewrites.forget()
    return {s: _thresholds(own[0], found) for s, own, found in zip(statements, spans, cells, strict=True)}
