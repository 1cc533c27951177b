"""A rate manual's tables and a census: finding the one row that applies to a case."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.errors import InputError, Problem
from dfa.spec.data_file import DataFile
from dfa.spec.values import number
from dfa.tables import Table
from dfa.text import exact

Level = float | str
"""A value of a rating key. Text is in lower case."""
_BAND = re.compile(
    r"(?:<|under) ?(?P<under>.+)|(?P<over>.+?) ?(?:\+|& over|and over)|(?P<low>.+?) ?(?:-|–|to) ?(?P<high>.+)"
)


def level_of(text: str) -> Level:
    try:
        return number(text)
    except ValueError:
        return " ".join(text.casefold().split())


def holds(cell: Level, level: Level) -> bool:
    """Whether a table's cell is that level, or a band that has it.

    >>> [holds(cell, 30.0) for cell in (30.0, "<30", "30-34", "30+", "male")]
    [True, False, True, True, False]
    """
    if isinstance(cell, float) or isinstance(level, str):
        return math.isclose(cell, level) if isinstance(cell, float) and isinstance(level, float) else cell == level
    if not (band := _BAND.fullmatch(cell)):
        return False
    try:
        if band["under"]:
            return level < number(band["under"])
        return level >= number(band["over"]) if band["over"] else number(band["low"]) <= level <= number(band["high"])
    except ValueError:
        return False


def _levels(table: Table, column: str) -> list[Level]:
    try:
        return list(table.numbers(column).tolist())
    except InputError:
        return [level_of(text) for text in table.texts(column)]


def _shown(level: Level) -> str:
    return f'"{level}"' if isinstance(level, str) else exact(level)


def tier_figures(table: Table, tiers: Sequence[str], least: float, most: float, advice: str) -> Floats:
    """The figures in each tier's column, as [tier, row]. Any outside `least` to `most` is refused."""
    columns = [table.require(tier) for tier in tiers]
    if len(set(columns)) < len(columns):
        raise InputError(Problem("two tiers have the same column. Name each tier once.", table.name))
    figures = np.array([table.numbers(column) for column in columns])
    if len(wrong := np.argwhere((figures < least) | (figures > most))):
        raise InputError(*(table.problem(row, columns[n], f"{figures[n, row]:g} {advice}") for n, row in wrong[:10]))
    return figures


@dataclass(frozen=True)
class Census:
    table: Table
    lives: Floats
    """[tier, row]."""
    keys: list[str]

    @classmethod
    def read(cls, file: DataFile, tiers: Sequence[str]) -> "Census":
        table = file.table(expect=tiers)
        lives = tier_figures(table, tiers, 0, 1e9, "is not a number of lives. Give 0 or more.")
        if not lives.any():
            raise InputError(Problem("the census has no lives. Give their number under each tier.", table.name))
        counts = [table.require(tier) for tier in tiers]
        return cls(table, lives, [column for column in table.columns if column not in counts])

    @property
    def weights(self) -> Floats:
        """Each row's share of a tier. A tier with no lives takes the shares of all the others together."""
        lives = np.where(self.lives.any(axis=1, keepdims=True), self.lives, self.lives.sum(axis=0))
        return np.asarray(lives / lives.sum(axis=1, keepdims=True))


class Manual:
    """Looks tables up for one case, and remembers which of its keys were used."""

    def __init__(self, tiers: Sequence[str], case: Mapping[str, str], census: Census | None) -> None:
        self.tiers, self.case, self.census = tiers, case, census
        self.used: set[str] = set()
        empty = [tier for n, tier in enumerate(tiers) if census and not census.lives[n].any()]
        self.warnings = [
            f'the census has no lives under "{tier}", so its rate rests on the others\'.' for tier in empty
        ]
        self.tables = [census.table] if census else []

    @property
    def understood(self) -> list[str]:
        return [f"{Path(table.name).name}: {' '.join(table.understood)}" for table in self.tables if table.understood]

    def look_up(self, file: DataFile, least: float, most: float, advice: str) -> Floats:
        """A table's figures for the case: [tier, row of the census], or [tier, 1] if the case alone settles them."""
        self.tables.append(table := file.table(expect=self.tiers))
        figures, rows = tier_figures(table, self.tiers, least, most, advice), np.ones(len(table), dtype=bool)
        by_case = {column: key for key in self.case if (column := table.find(key))}
        by_census = {column: key for key in (self.census.keys if self.census else ()) if (column := table.find(key))}
        if others := [
            name for name in table.columns if name not in {*by_case, *by_census, *map(table.find, self.tiers)}
        ]:
            unused = ", ".join(f'"{column}"' for column in others)
            self.warnings.append(
                f"{Path(table.name).name}: neither the case nor a census has {unused}, so it is not used."
            )
        for column, key in by_case.items():
            cells = _levels(table, column)
            if not (matching := rows & [holds(cell, level_of(self.case[key])) for cell in cells]).any():
                known = ", ".join(dict.fromkeys(_shown(cells[row]) for row in np.flatnonzero(rows)[:200]))
                message = f'no row for this case has {key} "{self.case[key]}". Add one, or choose from: {known}.'
                raise InputError(Problem(message, table.name, place=f'column "{column}"'))
            rows = matching
        self.used |= {*by_case.values()}
        if not (self.census and by_census):
            return figures[:, [_only(table, rows, others)]]
        return figures[:, self._census_rows(self.census, table, rows, by_census, others)]

    def _census_rows(
        self, census: Census, table: Table, rows: Flags, keys: Mapping[str, str], others: Sequence[str]
    ) -> list[int]:
        cells, row_of = [_levels(table, column) for column in keys], dict[tuple[Level, ...], int]()
        members = list(zip(*(_levels(census.table, key) for key in keys.values()), strict=True))
        for position, member in enumerate(members):
            if member in row_of:
                continue
            left = rows
            for key, column_cells, level in zip(keys.values(), cells, member, strict=True):
                if not (left := left & [holds(cell, level) for cell in column_cells]).any():
                    message = f"{Path(table.name).name} has no row for {_shown(level)}. Add one, or mend this cell."
                    if table.columns.index(table.require(key)) > table.columns.index(table.require(self.tiers[0])):
                        message += f' If "{key}" is a tier, add it to tiers.'
                    raise InputError(census.table.problem(position, key, message))
            row_of[member] = _only(table, left, others)
        return [row_of[member] for member in members]


def _only(table: Table, rows: Flags, others: Sequence[str]) -> int:
    if not len(matching := np.flatnonzero(rows)):
        raise InputError(Problem("the table has no rows.", table.name))
    if len(matching) > 1:
        remedy = f'Give "{others[0]}" under case, or in the census.' if others else "Remove one, or part their bands."
        first = table.problem(matching[0], table.columns[0], "").line
        message = f"this row and line {first} both apply. {remedy}"
        raise InputError(table.problem(matching[1], others[0] if others else table.columns[0], message))
    return int(matching[0])
