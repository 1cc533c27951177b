"""One sheet of a workbook to a grid."""

import io
import zlib
from collections.abc import Sequence
from itertools import zip_longest
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dfa.errors import option, suggest
from dfa.tables import xlsx
from dfa.tables.frames import from_cells
from dfa.tables.grid import MERGED, Grid
from dfa.tables.header import SEARCHED_ROWS, find_header, is_value
from dfa.tables.names import count_expected
from dfa.tables.source import SourceFile, check_bytes, check_shape, refuse


def read_workbook(source: SourceFile, sheet: str | None, expect: Sequence[str]) -> Grid:
    try:
        book = _Workbook(source)
        return book.grid(book.choose(expect) if sheet is None else book.named(sheet))
    except (CalamineError, BadZipFile, ParseError, KeyError, zlib.error):
        raise refuse(
            source.name,
            "cannot be opened as a workbook: it is damaged, has a password, or is another kind of archive. "
            "Save the table as .xlsx without a password, or as CSV.",
        ) from None


class _Workbook:
    def __init__(self, source: SourceFile) -> None:
        self._source = source
        self._archive = ZipFile(io.BytesIO(source.data)) if source.data.startswith(b"PK") else None
        if self._archive:
            check_bytes(source.name, sum(member.file_size for member in self._archive.infolist()))
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        self._sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def named(self, wanted: str) -> str:
        names = [sheet.name for sheet in self._sheets]
        for name in names:
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise refuse(self._source.name, f'{option("sheet")}: there is no sheet "{wanted}". {suggest(wanted, names)}')

    def choose(self, expect: Sequence[str]) -> str:
        """The one visible sheet that has most of the expected columns, or else the only one with figures."""
        visible = [sheet.name for sheet in self._sheets if sheet.visible == SheetVisibleEnum.Visible]
        if len(visible) == 1:
            return visible[0]
        scores = {}
        for name in visible:
            head = self._open(name)[0].to_python(skip_empty_area=True, nrows=SEARCHED_ROWS)
            rows = [from_cells(row).text.to_pylist() for row in head]
            header = find_header(rows, expect)
            expected = 0 if header is None else count_expected(rows[header], expect)
            scores[name] = (expected, any(is_value(cell) for row in rows for cell in row), bool(rows))
        best = [name for name, score in scores.items() if score == max(scores.values())]
        if len(best) != 1:
            listed = ", ".join(f'"{name}"' for name in best or [sheet.name for sheet in self._sheets])
            raise refuse(
                self._source.name, f"the table could be on any of the sheets {listed}. Choose with {option('sheet')}."
            )
        return best[0]

    def _open(self, name: str) -> tuple[CalamineSheet, bytes | None]:
        xml = xlsx.sheet_xml(self._archive, name) if self._archive else None
        if xml:
            check_shape(self._source.name, *xlsx.extent(xml))
        sheet = self._book.get_sheet_by_name(name)
        if sheet.end:
            check_shape(self._source.name, sheet.end[0] + 1, sheet.end[1] + 1)
        return sheet, xml

    def grid(self, name: str) -> Grid:
        sheet, xml = self._open(name)
        rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        understood = [f'The sheet is "{name}".']
        if xml is None:
            understood.append("In this format a cell with an error reads as blank; in .xlsx it would be reported.")
        for (row, column), fault in xlsx.faulty_cells(xml or b"").items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = fault
        if not any(rows):
            raise refuse(self._source.name, f'the sheet "{name}" is empty.')
        if _fill_merged(rows, sheet):
            understood.append("Text in cells merged downwards is given to each of their rows.")
        columns = [from_cells(cells) for cells in zip_longest(*rows, fillvalue="")]
        lines = np.arange(1, len(rows) + 1, dtype=np.int64)
        return Grid(self._source.name, self._source.checksum, columns, lines, understood, sheet=name)


def _fill_merged(rows: list[list[object]], sheet: CalamineSheet) -> bool:
    """Repeat a label down its merged cells. A number might be a label or a shared amount, so it is not repeated."""
    repeated = False
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left != right or top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        label = isinstance(value, str) and not is_value(value)
        repeated |= label
        for row in rows[top + 1 : bottom + 1]:
            row[left : left + 1] = [value if label else MERGED]
    return repeated
