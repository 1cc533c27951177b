"""What a user can say about a file where the file itself leaves doubt."""

import codecs
from dataclasses import dataclass

from dfa.errors import InputError, Problem, option

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Each option is detected when left as None. `header_row` counts lines or sheet rows from 1."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        faults = {}
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            faults[option("separator")] = (
                f'"{self.separator}" is not a single character or one of {", ".join(SEPARATORS)}.'
            )
        if self.decimal not in (None, ".", ","):
            faults[option("decimal")] = f'"{self.decimal}" is not a decimal mark. Give "." or ",".'
        if self.date_order not in (None, "dmy", "mdy"):
            faults[option("date_order")] = f'"{self.date_order}" is not an order. Give dmy or mdy.'
        if self.header_row is not None and self.header_row < 1:
            faults[option("header_row")] = "rows are counted from 1."
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                faults[option("encoding")] = (
                    f'"{self.encoding}" is not an encoding. Try utf-8, utf-16, cp1252 or cp1251.'
                )
        if faults:
            raise InputError(*(Problem(message, place=name) for name, message in faults.items()))

    @property
    def delimiter(self) -> str | None:
        """The separator as a character: a tab is hard to type, so separators may be given by name."""
        if self.separator is None:
            return None
        return {**SEPARATORS, r"\t": "\t"}.get(self.separator.lower(), self.separator)
