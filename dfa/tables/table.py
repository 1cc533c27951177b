"""A table whose columns are read, on request, as numbers, text or dates."""

import re
import unicodedata
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from dfa.arrays import Flags, Floats, Ints
from dfa.errors import InputError, Problem, did_you_mean, nearest, option, suggest
from dfa.tables import dates
from dfa.tables.grid import FULL_WIDTH, Grid, distinct, letters, quote, spreadsheet_fault
from dfa.tables.layout import SHOWN_PROBLEMS, TableLayout, more
from dfa.tables.names import has_unit, key, power_of, stem
from dfa.tables.numbers import MISSING, Figures
from dfa.tables.options import ReadOptions

_MARKS = {".": "point", ",": "comma"}
_ORDERS = {"dmy": "day first", "mdy": "month first"}
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00\u200b\ufeff]")
# In a file with decimal commas, 03.2024 is a month and no sign of a decimal point.
_MONTH = r"^(\d\d?\.(19|20)\d\d|(19|20)\d\d\.\d\d)$"


def _cleaned(cell: str) -> str:
    return unicodedata.normalize("NFC", _UNSEEN.sub("", cell).translate(FULL_WIDTH))


class Table:
    """The data rows of a file. `understood` grows as columns are read, so show it after reading them."""

    def __init__(self, grid: Grid, layout: TableLayout, options: ReadOptions) -> None:
        self.name = grid.name
        self.checksum = grid.checksum
        self.columns = layout.headers
        self.understood = grid.understood
        self._layout = layout
        self._options = options
        self._lines = grid.lines[layout.rows]
        self._sheet = grid.sheet
        self._separator = grid.separator

    def __len__(self) -> int:
        return len(self._lines)

    def find(self, *names: str) -> str | None:
        """The column for the first of `names` that has one, whatever its case, punctuation and unit."""
        for name in names:
            for form in (key, stem):
                matches = [column for column in self.columns if form(column) == key(name)]
                if len(matches) > 1:
                    message = f'the columns {" and ".join(map(quote, matches))} could each be "{name}". Rename one.'
                    raise InputError(Problem(message, self.name))
                if matches:
                    return matches[0]
        return None

    def require(self, *names: str) -> str:
        """The column for the first of `names` that has one, as in `find`, but a missing column is an error."""
        if (column := self.find(*names)) is not None:
            return column
        meant = nearest(names[0], self.columns)
        listed = ", ".join(map(quote, self.columns[:30])) + (", …" if len(self.columns) > 30 else "")
        advice = (
            did_you_mean(meant)
            if meant
            else f"If those are not its names, give {option('header_row')} or {option('separator')}."
        )
        message = f"there is no column {' or '.join(map(quote, names))}. The columns are {listed}. {advice}"
        raise InputError(Problem(message, self.name))

    def problem(self, row_index: int, column: str, message: str) -> Problem:
        """A fault in the cell at `row_index`, counted from 0 among the data rows."""
        line = int(self._lines[row_index])
        place = f"column {quote(column)}"
        if self._sheet is not None and column in self.columns:
            cell = f"{letters(self._layout.positions[self.columns.index(column)])}{line}"
            place = f"sheet {quote(self._sheet)}, cell {cell}, {place}"
        return Problem(message, self.name, line, place)

    def numbers(self, column: str, *, blank_ok: bool = False) -> Floats:
        """A column's numbers, scaled as its header says. A blank is an error, or NaN if `blank_ok`."""
        index = self._index(column)
        if self._layout.title_scale and not self._power(index):
            raise InputError(self._layout.title_scale)
        return self._numbers(index, blank_ok=blank_ok)

    def scale_of(self, column: str) -> float:
        """What a header multiplies by. For the corner of a wide table, which speaks for the other columns."""
        return float(10.0 ** self._scale(self._index(column)))

    def has_unit(self, column: str) -> bool:
        return has_unit(self._heading(self._index(column)))

    def integers(self, column: str) -> Ints:
        """A column of whole numbers, such as years or identifiers."""
        index = self._index(column)
        values = self._numbers(index, blank_ok=False)
        self._refuse(index, values != np.floor(values), lambda cell: f"{quote(cell)} is not a whole number.")
        self._refuse(index, np.abs(values) >= 2.0**53, lambda cell: f"{quote(cell)} has too many digits to be exact.")
        return values.astype(np.int64)

    def texts(self, column: str) -> list[str]:
        """A column as trimmed text, with "" for a blank."""
        entries, which = self.categories(column)
        return [entries[n] for n in which.tolist()]

    def categories(self, column: str) -> tuple[list[str], Ints]:
        """A column's text as in `texts`, but each spelling once, with which of them each row holds."""
        index = self._index(column)
        cells, which = distinct(self._layout.columns[index].text)
        if self._layout.columns[index].is_plain:
            return cells, which
        self._refuse(
            index, np.array([cell[:1] in "#E" and bool(spreadsheet_fault(cell)) for cell in cells])[which], str
        )
        return [cell if cell.isascii() and cell.isprintable() else _cleaned(cell) for cell in cells], which

    def choose(self, where: Mapping[str, str]) -> Ints:
        """The rows that hold each value under its column, whatever the case. It is an error to leave none."""
        rows = np.arange(len(self))
        for name, value in where.items():
            column = self.require(name)
            entries, which = self.categories(column)
            matches = np.array([entry.casefold() == value.casefold() for entry in entries])[which[rows]]
            if not matches.any():
                hint = suggest(value, [entries[n] for n in np.unique(which[rows])[:50]])
                message = f'no row{" that is left" * (len(rows) < len(self))} has "{value}" under "{column}". {hint}'
                raise InputError(Problem(message, self.name, place="where"))
            rows = rows[matches]
        return rows

    def dates(self, column: str) -> NDArray[np.datetime64]:
        """A column as `datetime64[D]`."""
        index = self._index(column)
        cells, which = dates.spellings(self._layout.columns[index])
        order = self._date_order(index, cells, which)
        days = np.array([dates.read_date(cell, order) for cell in cells], dtype="datetime64[D]")

        def fault(cell: str) -> str:
            if cell.lower() in MISSING:
                return "the date is missing."
            if dates.looks_like_date(cell):
                return (
                    f"{quote(cell)} is not a date with the {_ORDERS[order]}. Mend it, or give {option('date_order')}."
                )
            return f"{quote(cell)} is not a date. Write it as 2024-01-31."

        self._refuse(index, np.isnat(days)[which], fault)
        for applies, how in ((dates.is_serial, "day counts"), (dates.has_short_year, "two-digit years")):
            for n in [n for n, cell in enumerate(cells) if applies(cell)][:1]:
                self._say(f"Column {quote(column)} has {how}: {quote(cells[n])} is read as {days[n]}.")
        return days[which]

    def _say(self, sentence: str) -> None:
        if sentence not in self.understood:
            self.understood.append(sentence)

    def _index(self, column: str) -> int:
        return self.columns.index(column if self.columns.count(column) == 1 else self.require(column))

    def _refuse(self, index: int, bad: Flags, fault: Callable[[str], str], limit: int = SHOWN_PROBLEMS) -> None:
        rows = np.flatnonzero(bad)
        if not len(rows):
            return
        cells = self._layout.columns[index]
        problems = [
            self.problem(row, self.columns[index], spreadsheet_fault(cells[row]) or fault(cells[row]))
            for row in rows[:limit].tolist()
        ]
        raise InputError(*problems, *(more(self.name, len(rows), "cells") if limit > 1 else ()))

    def _heading(self, index: int) -> str:
        unit = self._layout.units[index].strip("()[]")
        return f"{self.columns[index]} ({unit})" if unit else self.columns[index]

    def _power(self, index: int) -> int | None:
        return power_of(self._heading(index))

    def _numbers(self, index: int, *, blank_ok: bool) -> Floats:
        figures = Figures(self._layout.columns[index])
        power = self._scale(index, figures)
        mark = self._decimal_mark(index, figures)
        values = figures.values(mark, power)

        def fault(cell: str) -> str:
            if cell.lower() in MISSING:
                return f"the cell is {quote(cell) if cell else 'blank'}. Give a number (0 if nil), or delete the row."
            if re.fullmatch(r"\W*[-–—]\W*", cell):
                return f"{quote(cell)} could mean zero or no figure. Write 0{', or leave it blank' * blank_ok}."
            if re.fullmatch(r"\D{0,4}\d[\d ]*[.,][\d.,]+\D{0,4}", cell):
                remedy = f"Mend it, or give {option('decimal')}."
                return f"{quote(cell)} is not a number with a decimal {_MARKS[mark]}. {remedy}"
            return f"{quote(cell)} is not a number."

        self._refuse(index, ~np.isfinite(values) & ~(figures.missing & blank_ok), fault)
        currencies = figures.currencies()
        if len(currencies) > 1:
            message = f"the column mixes {' and '.join(currencies).upper()}. Convert it to one currency."
            raise InputError(self.problem(sorted(currencies.values())[1], self.columns[index], message))
        bare = figures.numeric & (figures.powers == 0)
        if power == -2 and values[bare].any() and np.abs(values[bare]).max() < 0.01:
            # A spreadsheet stores 5% as 0.05, whatever the header says.
            advice = "could be a percentage or a fraction. Put % in the cells, or take it out of the header."
            self._refuse(index, bare & (values != 0), lambda cell: f"{quote(cell)} {advice}", limit=1)
        if not power and (figures.powers == -2).any():
            advice = "has no % sign, though other cells do. Add it, or write a fraction."
            self._refuse(index, bare & (np.abs(values) > 1), lambda cell: f"{quote(cell)} {advice}")
        return values

    def _scale(self, index: int, figures: Figures | None = None) -> int:
        heading = quote(self._heading(index))
        power = self._power(index)
        if power is None:
            message = f'the scale in the header {heading} is unclear. Write it as in "Loss (£000)" or "Loss (£m)".'
            raise InputError(Problem(message, self.name))
        if power and figures is not None:
            clash = (figures.powers != 0) & (figures.powers != power)
            self._refuse(index, clash, lambda cell: f"{quote(cell)} has a different scale from its header. Keep one.")
        if power:
            verb = "multiplied" if power > 0 else "divided"
            self._say(f"Figures under {heading} are {verb} by {10 ** abs(power):,}.")
        return power

    def _decimal_mark(self, index: int, figures: Figures) -> str:
        """A column's decimal mark: as given, or as shown by the column itself, or else by the rest of the file."""
        counts = {mark: int(figures.allowing(mark).sum()) for mark in _MARKS}
        doubtful = figures.allowing(".,")
        if self._options.decimal:
            mark = self._options.decimal
        elif any(counts.values()):
            mark = max(counts, key=counts.__getitem__)
        elif not doubtful.any():
            return "."
        else:
            shown = self._marks_elsewhere(index) | ({"."} if self._separator == "," else set())
            if len(shown) != 1:
                given = option("decimal")
                advice = f'could have a decimal mark or a thousands separator. Give {given} "." or {given} ",".'
                self._refuse(index, doubtful, lambda cell: f"{quote(cell)} {advice}", limit=1)
            mark = shown.pop()
        self._say(f"The decimal mark is a {_MARKS[mark]}.")
        grouped = doubtful & self._layout.columns[index].matches("," if mark == "." else r"\.")
        if grouped.any():
            cell = self._layout.columns[index][np.argmax(grouped)]
            self._say(f"In column {quote(self.columns[index])}, {quote(cell)} is read with a thousands separator.")
        return mark

    def _marks_elsewhere(self, index: int) -> set[str]:
        shown: set[str] = set()
        for column in self._layout.columns[:index] + self._layout.columns[index + 1 :]:
            sample = column.take(np.flatnonzero(column.matches(r"\d[.,]\d"))[:10_000])
            if len(sample) and not sample.matches(_MONTH).all() and (figures := Figures(sample)).numeric.all():
                shown |= {mark for mark in _MARKS if figures.allowing(mark).any()}
        return shown

    def _date_order(self, index: int, cells: list[str], which: Ints) -> str:
        differs = np.array([dates.read_date(cell, "dmy") != dates.read_date(cell, "mdy") for cell in cells])
        if not differs.any():
            return "dmy"
        shown = [self._options.date_order] if self._options.date_order else list(dates.order_shown(cells))
        if not shown:
            others = [c.take(np.flatnonzero(c.matches(r"^\d\d?[-/.]\d\d?[-/.]\d{4}"))) for c in self._layout.columns]
            shown = list(dates.order_shown([cell for other in others for cell in dates.spellings(other)[0]]))
            if len(shown) != 1:
                given = option("date_order")
                advice = f"could have the day or the month first. Give {given} dmy or {given} mdy."
                self._refuse(index, differs[which], lambda cell: f"{quote(cell)} {advice}", limit=1)
        self._say(f"Dates have the {_ORDERS[shown[0]]}.")
        return shown[0]
