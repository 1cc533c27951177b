"""From a grid to a header and a body, leaving out the rows that are not data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from dfa.arrays import Flags, Ints
from dfa.errors import InputError, Problem, option
from dfa.tables.grid import Grid, TextColumn, letters, quote
from dfa.tables.header import SEARCHED_ROWS, find_header, is_units_row, is_value
from dfa.tables.names import states_scale
from dfa.tables.source import refuse
from dfa.tables.totals import find_totals

SHOWN_PROBLEMS = 10

_COMMENT = r"^(#\s|//|```)"
_FOOTNOTE = re.compile(
    r"(?i)(sources?|notes?|generated|exported|printed|prepared|end of|page \d)\b|[*©]|\(\d+ rows?( affected)?\)"
)


@dataclass(frozen=True)
class TableLayout:
    """The body of a table. `positions` and `rows` place its columns and rows in the grid."""

    headers: list[str]
    units: list[str]
    columns: list[TextColumn]
    positions: list[int]
    rows: Ints
    title_scale: Problem | None


def lay_out(grid: Grid, header_row: int | None, expect: Sequence[str]) -> TableLayout:
    filled = [column.filled() for column in grid.columns]
    counts = np.asarray(np.sum(filled, axis=0), dtype=np.int64)
    header = _header(grid, header_row, expect)
    names = grid.row(header)
    titles = np.flatnonzero(counts[:header])
    _note(grid, titles, "above the header")
    if not grid.headed:
        grid.understood.append(f"The header is on {grid.where([header])}.")

    rows = np.flatnonzero(counts[header + 1 :]) + header + 1
    units = [""] * len(names)
    if len(rows) > 1 and not grid.headed and is_units_row(grid.row(rows[0])):
        units = grid.row(rows[0])
        grid.understood.append(f"Read {grid.where(rows[:1])} as the units of the columns.")
        rows = rows[1:]
    if len(rows):
        _note(grid, np.flatnonzero(counts[rows[0] : rows[-1]] == 0) + rows[0], "blank")
    rows = _without_notes(grid, rows, counts, wide=counts[header] > 1)
    rows = _without_repeated_headers(grid, rows, names, counts)
    if len(rows):
        rows = rows[~find_totals(grid, rows, [column.take(rows) for column in grid.columns])]
    if not len(rows):
        raise refuse(grid.name, "has a header but no rows of data.", int(grid.lines[header]) or None)
    _check_widths(grid, header, rows, filled)

    positions = [n for n, name in enumerate(names) if name or filled[n][rows].any()]
    return TableLayout(
        headers=[names[n] or f"column {letters(n)}" for n in positions],
        units=[units[n] for n in positions],
        columns=[grid.columns[n].take(rows) for n in positions],
        positions=positions,
        rows=rows,
        title_scale=_title_scale(grid, header, titles, rows, counts, settled=header_row is not None),
    )


def _note(grid: Grid, rows: Ints, reason: str) -> None:
    if len(rows):
        grid.understood.append(f"Skipped {grid.where(rows)}: {reason}.")


def _header(grid: Grid, header_row: int | None, expect: Sequence[str]) -> int:
    if grid.headed:
        return 0
    if header_row is not None:
        index = int(np.searchsorted(grid.lines, header_row))
        if index == len(grid) or not any(grid.row(index)):
            raise refuse(grid.name, f"{option('header_row')}: there is nothing on row {header_row}.")
        return index
    head = grid.rows(0, SEARCHED_ROWS)
    detected = find_header(head, expect)
    if detected is None:
        wanted = f" (such as {', '.join(expect[:4])})" if expect else ""
        raise refuse(
            grid.name, f"found no row of column names{wanted}. Add one, or point to it with {option('header_row')}."
        )
    return detected


def _without_notes(grid: Grid, rows: Ints, counts: Ints, *, wide: bool) -> Ints:
    """Drop comments, and footnotes: lone cells of prose under the table."""
    lone = rows[counts[rows] == 1]
    notes = lone[grid.columns[0].take(lone).matches(_COMMENT)].tolist()
    tail: list[int] = []
    for row in rows[:-SEARCHED_ROWS:-1]:
        cells = [cell for cell in grid.row(row) if cell]
        text = cells[0]
        marked = bool(_FOOTNOTE.match(text))
        if any(map(is_value, cells)) or (len(cells) > 1 and not marked):
            break
        tail.append(int(row))
        # A lone cell with separators in it is more likely a row typed with the wrong one.
        if marked or (wide and counts[row - 1] == 0 and text[0].isalpha() and not re.search(r"[;|\t,]\d", text)):
            notes += tail
            tail = []
    skipped = np.unique(np.array(notes, dtype=np.int64))
    _note(grid, skipped, "notes, not data")
    return rows[~np.isin(rows, skipped)]


def _without_repeated_headers(grid: Grid, rows: Ints, names: list[str], counts: Ints) -> Ints:
    if grid.headed:
        return rows
    repeats = rows
    for column, name in zip(grid.columns, names, strict=True):
        repeats = repeats[np.asarray(pc.equal(column.text.take(repeats), name), dtype=bool)]
    for row in repeats:
        if counts[row - 1] == 0 or counts[row - 1] == 1 < counts[row]:
            message = "a second table starts here. Put each table in a file or sheet of its own."
            raise refuse(grid.name, message, int(grid.lines[row]))
    _note(grid, repeats, "the header again")
    return rows[~np.isin(rows, repeats)]


def _check_widths(grid: Grid, header: int, rows: Ints, filled: list[Flags]) -> None:
    """Refuse rows with a cell too many or too few: their figures may sit under the wrong names."""
    if grid.widths is None:
        return
    named = max(n for n, flags in enumerate(filled) if flags[header]) + 1
    expected = int(grid.widths[header])
    widths = grid.widths[rows]
    ragged = (widths != expected) & (widths != named)
    if (widths == widths[0]).all() and widths[0] >= named and not _splits_thousands(grid, rows):
        ragged[:] = False  # Every row ends in a separator.
    elif len(np.unique(widths)) > 2 and (np.diff(widths) <= 0).all() and _is_triangle(grid, rows):
        ragged &= widths > expected
        grid.understood.append("The rows shorten as in a triangle; the cells left off are read as blank.")
    for flags in filled[named:]:
        ragged |= flags[rows]
    problems = []
    for row in rows[ragged][:SHOWN_PROBLEMS]:
        width = int(grid.widths[row])
        advice = (
            "Put quotation marks round any cell that holds the separator, name every column, "
            f"or give {option('separator')}."
            if width > named
            else "Give every cell, with a separator for each blank one."
        )
        message = f"the row has {width} cell{'s' * (width != 1)} but the header names {named}. {advice}"
        problems.append(Problem(message, grid.name, int(grid.lines[row])))
    if problems:
        raise InputError(*problems, *more(grid.name, int(ragged.sum()), "rows"))


def _is_triangle(grid: Grid, rows: Ints) -> bool:
    return all(is_value(column[rows[0]]) for column in grid.columns[2:] if column[rows[0]])


def _splits_thousands(grid: Grid, rows: Ints) -> bool:
    """Whether a spare cell on every row could come from an unquoted 1,250 on each."""
    assert grid.widths is not None
    if grid.separator != "," or grid.widths[rows[0]] == grid.widths[: rows[0]].max():
        return False
    sample = [",".join(grid.row(row)) for row in rows[:SEARCHED_ROWS]]
    return all(re.search(r"(^|,)\D?\d{1,3},\d{3}(\.\d+)?,", line) for line in sample)


def _title_scale(grid: Grid, header: int, titles: Ints, rows: Ints, counts: Ints, *, settled: bool) -> Problem | None:
    """The problem, if any, of a title or footnote like "Amounts in £000", which does not say which columns it means."""
    footnotes = np.flatnonzero(counts[rows[-1] + 1 :]) + rows[-1] + 1
    for row in [*titles[-SEARCHED_ROWS:], *footnotes[:SEARCHED_ROWS]]:
        for cell in filter(states_scale, grid.row(row)):
            if settled:
                grid.understood.append(f"The scale in {quote(cell)} on {grid.where([row])} is not applied.")
                return None
            return Problem(
                f"{quote(cell)} says that figures are scaled, but not which. Put the scale in the header, "
                f'as in "Loss (£000)", or give {option("header_row")} {grid.lines[header]} '
                "to read the figures as written.",
                grid.name,
                int(grid.lines[row]),
            )
    return None


def more(file: str, count: int, what: str) -> list[Problem]:
    """The line that closes a list of problems cut short."""
    return [Problem(f"and {count - SHOWN_PROBLEMS:,} more such {what}.", file)] if count > SHOWN_PROBLEMS else []
