"""The way in: a file is known by its content, whatever its name."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from dfa.errors import option
from dfa.tables.delimited import read_delimited
from dfa.tables.frames import read_frame, read_parquet
from dfa.tables.grid import Grid
from dfa.tables.layout import lay_out
from dfa.tables.options import ReadOptions
from dfa.tables.source import load
from dfa.tables.table import Table
from dfa.tables.workbook import read_workbook

if TYPE_CHECKING:
    import pandas as pd

_DETECT = ReadOptions()
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(
    source: "str | os.PathLike[str] | pd.DataFrame", options: ReadOptions = _DETECT, *, expect: Sequence[str] = ()
) -> Table:
    """The table in a file or data frame. The column names in `expect` help to find its sheet and header.

    >>> import pandas as pd
    >>> table = read_table(pd.DataFrame({"Loss (£000)": ["1,250.5", "(40)"]}))
    >>> table.numbers(table.require("loss")).tolist()
    [1250500.0, -40000.0]
    """
    grid = read_grid(source, options, expect=expect)
    return Table(grid, lay_out(grid, options.header_row, expect), options)


def read_grid(
    source: "str | os.PathLike[str] | pd.DataFrame", options: ReadOptions = _DETECT, *, expect: Sequence[str] = ()
) -> Grid:
    """Every cell of a sheet or file, for layouts that have more than one header row."""
    if not isinstance(source, str | os.PathLike):
        grid = read_frame(source)
    else:
        file = load(source)
        if file.data.startswith(_WORKBOOKS):
            grid = read_workbook(file, options.sheet, expect)
        elif file.data.startswith(b"PAR1") and b"\x00" in file.data[:1000]:
            grid = read_parquet(file)
        else:
            grid = read_delimited(file, options, expect)
        if file.packed:
            grid.understood.insert(0, "The file is compressed with gzip.")
    text = grid.widths is not None
    for name, value, applies in (
        (option("sheet"), options.sheet, grid.sheet is not None),
        (option("separator"), options.separator, text),
        (option("encoding"), options.encoding, text),
        (option("header_row"), options.header_row, not grid.headed),
    ):
        if value is not None and not applies:
            grid.understood.append(f"{name} does not apply to this kind of file.")
    return grid
