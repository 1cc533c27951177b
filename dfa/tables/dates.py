"""Dates as they are typed. A month or a quarter is its first day; a time of day is dropped."""

import re
import unicodedata
from datetime import date, timedelta

import pyarrow.compute as pc

from dfa.arrays import Ints
from dfa.tables.grid import TextColumn, distinct
from dfa.tables.names import key

_MONTHS = (
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_TIME = r"(?i)(T|,? +)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|GMT|[-+]\d\d(:?\d\d)?)?$"
_WEEKDAY = r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b"
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_SERIAL_ORIGIN = date(1899, 12, 30)
_CENTURY_PIVOT = 50


def spellings(column: TextColumn) -> tuple[list[str], Ints]:
    """The different dates in a column, as typed, and which of them each row holds."""
    return distinct(pc.replace_substring_regex(column.text, _TIME, ""))


def is_serial(cell: str) -> bool:
    """Whether a cell could be a spreadsheet's count of days, between 1927 and 2119."""
    return bool(_SERIAL.fullmatch(cell))


def has_short_year(cell: str) -> bool:
    return not re.search(r"\d{4}", cell)


def looks_like_date(cell: str) -> bool:
    cell = re.sub(_TIME, "", cell) if len(cell) < 60 else ""
    return bool(read_date(cell, "dmy") or read_date(cell, "mdy"))


def _month(word: str) -> int:
    word = key(word)
    months = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    if len(word) < 3 or len(months) != 1:
        raise ValueError(word)
    return months[0]


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < _CENTURY_PIVOT else 1900)
    if len(digits) != 4 or not 1600 <= int(digits) <= 2400:
        raise ValueError(digits)
    return int(digits)


def read_date(cell: str, order: str) -> date | None:
    """The date in a cell, if there is one. `order` matters only where day and month are both numbers.

    >>> str(read_date("01/02/2024", "dmy")), str(read_date("Feb 1st, 2024", "dmy")), str(read_date("2024Q3", "dmy"))
    ('2024-02-01', '2024-02-01', '2024-07-01')
    """
    cell = unicodedata.normalize("NFKC", cell).lower()
    if serial := _SERIAL.fullmatch(cell):
        return _SERIAL_ORIGIN + timedelta(days=int(serial[1]))
    cell = re.sub(rf"{_WEEKDAY}|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]", " ", cell).strip(" ,.")
    if not re.fullmatch(r"\w[\w ./,'-]*", cell):
        return None
    try:
        return _from_parts(re.findall(r"\d+|[^\W\d_]+", cell), order)
    except (ValueError, OverflowError):
        return None


def _from_parts(parts: list[str], order: str) -> date | None:
    match parts:
        case [digits] if len(digits) in (6, 8):
            return date(_year(digits[:4]), int(digits[4:6]), int(digits[6:] or 1))
        case [year, "q", quarter] | ["q", quarter, year]:
            return date(_year(year), 3 * int(quarter) - 2, 1)
        case [year, "m", month]:
            return date(_year(year), int(month), 1)
        case [word, year] | [year, word] if word.isalpha() and (len(year) == 4 or parts[0] == word):
            return date(_year(year), _month(word), 1)
        # Two digits are asked of the month, since 2024.1 may be October with its zero lost.
        case [year, month] if len(year) == 4 and len(month) == 2:
            return date(_year(year), int(month), 1)
        case [month, year] if len(year) == 4:
            return date(_year(year), int(month), 1)
        case [year, month, day] if len(year) == 4 and year.isdigit():
            return date(_year(year), _month(month) if month.isalpha() else int(month), int(day))
        case [word, day, year] if word.isalpha():
            return date(_year(year), _month(word), int(day))
        case [day, word, year] if word.isalpha():
            return date(_year(year), _month(word), int(day))
        case [first, second, year]:
            day, month = (first, second) if order == "dmy" else (second, first)
            return date(_year(year), int(month), int(day))
    return None


def order_shown(cells: list[str]) -> dict[str, str]:
    """Each order that some cell makes sense in alone, with the first such cell."""
    shown: dict[str, str] = {}
    for cell in cells:
        orders = [order for order in ("dmy", "mdy") if read_date(cell, order)]
        if len(orders) == 1:
            shown.setdefault(orders[0], cell)
    return shown
