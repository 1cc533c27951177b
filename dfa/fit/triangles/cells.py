"""From a long or wide table to the cells of one triangle."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dfa.arrays import Floats, Ints
from dfa.errors import InputError
from dfa.fit.triangles.options import TriangleSettings
from dfa.fit.triangles.periods import Labels, ages_of, is_period, origin_starts, period_name
from dfa.tables import ReadOptions, Table, read_table

_PERIODS = ("year", "period", "half year", "quarter", "month", "date")
ORIGINS = (
    "origin",
    *(f"{kind} {period}" for kind in ("origin", "accident", "loss", "underwriting", "policy") for period in _PERIODS),
    *("ay", "acc year", "uw year", "uwy", "year of account", "yoa"),
)
DEVELOPMENTS = (
    *("development", "valuation", "valuation date", "valuation year", "evaluation date", "as at", "as of"),
    *(f"{kind} {period}" for kind in ("development", "dev", "calendar") for period in _PERIODS),
    *("development lag", "development months", "development age", "dev lag", "dev", "lag", "age", "maturity", "months"),
)
VALUES = (
    *("cumulative paid", "cum paid loss", "cum paid", "paid", "paid loss", "paid claims", "incremental paid"),
    *("value", "values", "amount"),
)
PREMIUMS = ("premium", "earned premium", "net earned premium", "net ep", "earned prem net")
EXPECTED = (*ORIGINS, *DEVELOPMENTS, *VALUES)

_MOST_LISTED = 8


@dataclass(frozen=True)
class TriangleCells:
    """A triangle's cells, with one entry for each that holds a figure. Times are in months."""

    name: str
    """Of the column of values, or the corner, with any word on the claims from the choice of rows, sheet or file."""
    length: int
    starts: Ints
    ages: Ints
    values: Floats
    premiums: Floats
    understood: list[str]


def cells_of(table: Table, choices: TriangleSettings, reading: ReadOptions) -> TriangleCells:
    rows = table.choose(choices.where)
    origin = table.require(choices.origin) if choices.origin else table.find(*ORIGINS)
    development = table.require(choices.development) if choices.development else table.find(*DEVELOPMENTS)
    premium = table.require(choices.premium) if choices.premium else table.find(*PREMIUMS)
    across = [column for column in table.columns if is_period(column)]
    if len(across) > 1 and not (origin and development):
        if choices.value:
            raise InputError("value: a wide table has no column of values. Remove it, or choose rows with `where`.")
        down = origin or development or _row_labels(table, across, choices, premium)
        values = np.concatenate([table.numbers(column, blank_ok=True)[rows] for column in across])
        heads = _header_labels(across, len(rows), reading)
        rows = np.tile(rows, len(across))
        side = _column_labels(table, down, rows)
        origins, developments = (heads, side) if development else (side, heads)
        used = [down, *across]
        layout = f'The table is wide, with origins {"across" if development else "down"} and "{down}" down the side'
        if unused := [c for c in table.columns if c not in {*used, premium, *map(table.require, choices.where)}]:
            layout += f". It does not use {_listed(unused)}"
        if development and premium:
            raise InputError(f'with origins across, "{premium}" cannot be matched to them. Put the origins down.')
        # A corner that names the periods, as "year incurred" does, says nothing of the claims.
        corner, amounts = table.scale_of(down), down
        name = "" if re.search("|".join(_PERIODS), down.lower()) else down
    else:
        origin = origin or table.find("year") or _missing(table, "origin")
        development = development or _missing(table, "development")
        name = _value_column(table, choices, [origin, development, premium])
        values, used = table.numbers(name, blank_ok=True)[rows], [origin, development, name]
        corner, amounts = 1.0, name
        origins, developments = _column_labels(table, origin, rows), _column_labels(table, development, rows)
        layout = f'The table is long, with origins in "{origin}", development in "{development}" and claims in "{name}"'

    filled = ~np.isnan(values)
    nonzero = filled & (values != 0)
    if not nonzero.any():
        raise InputError("every cell is zero or blank, so there is nothing to develop. Choose another triangle.")
    starts, length = origin_starts(origins)
    ages, meaning = ages_of(developments, starts, length, filled, nonzero)
    for cell in np.flatnonzero(nonzero & (ages <= 0))[:1]:
        message = f"claims are valued at {developments.texts[cell]}, before origin {origins.texts[cell]} began. "
        raise InputError(table.problem(rows[cell], used[0], message + "Mend it, or name `origin` and `development`."))
    kept = np.flatnonzero(filled & (ages > 0))
    _refuse_repeats(table, rows[kept], starts[kept], ages[kept], length, used)
    premiums = table.numbers(premium, blank_ok=True)[rows] if premium else np.full(len(rows), np.nan)
    said = [f"{layout}. Development is read as {meaning}.", *([f'Premium is "{premium}".'] if premium else [])]
    _refuse_scaling_twice(table, [amounts, premium], choices.scale)
    values = values[kept] * choices.scale * corner
    premiums = premiums[kept] * choices.scale * (1.0 if premium and table.has_unit(premium) else corner)
    name = _labelled(name, [*choices.where.values(), reading.sheet or "", Path(table.name).name])
    return TriangleCells(name, length, starts[kept], ages[kept], values, premiums, [*table.understood, *said])


def _refuse_scaling_twice(table: Table, columns: Sequence[str | None], scale: float) -> None:
    """Refuse a large `scale` beside a header's own. A modest one is an exchange rate, and may stand."""
    for column in filter(None, columns):
        if scale >= 1000 and table.scale_of(column) > 1:
            raise InputError(
                f'scale: "{column}" is scaled by its header already. Remove `scale`, and put the unit in the header '
                "of both claims and premium (for a wide table, in its corner)."
            )


def _labelled(name: str, others: Sequence[str]) -> str:
    """Add the first label that says which claims these are, and the first that gives their basis."""
    name += _first_answer("(?<!un)paid|incurred|reported", [name, *others])
    return name if says_basis(name) else name + _first_answer("incremental|cumulative", others)


def _first_answer(words: str, labels: Sequence[str]) -> str:
    """The first of `words` to appear alone in a label. A label with two of the words answers nothing."""
    matches = (set(re.findall(words, label.lower())) for label in labels)
    return next((f" {each.pop()}" for each in matches if len(each) == 1), "")


def says_basis(name: str) -> str | None:
    if re.search("increm|incr(?![a-z])", name.lower()):
        return "incremental"
    return "cumulative" if re.search("(?<![a-z])[Cc]um|Cum|CUM", name) else None


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)


def _missing(table: Table, role: str) -> str:
    raise InputError(
        f"found no column of {role} periods among {_listed(table.columns)}. Name it with `{role}`, "
        "or head the columns of a wide table with lags or valuation dates."
    )


def _row_labels(table: Table, across: list[str], choices: TriangleSettings, premium: str | None) -> str:
    taken = {*across, premium, *map(table.require, choices.where)}
    periods = [column for column in table.columns if column not in taken and all(map(is_period, table.texts(column)))]
    return periods[0] if len(periods) == 1 else table.find("year") or _missing(table, "origin")


def _value_column(table: Table, choices: TriangleSettings, used: list[str | None]) -> str:
    if choices.value:
        return table.require(choices.value)
    taken = {*used, *map(table.require, choices.where)}
    others = [column for column in table.columns if column not in taken]
    incurred = [column for column in others if re.search("incur|reported", column.lower())]
    if choices.claims == "incurred" and incurred:
        others = incurred
    elif recognised := table.find(*VALUES):
        return recognised
    others = [column for column in others if "paid" in column.lower()] or incurred or others
    if len(others) != 1:
        raise InputError(f"name the column of claims with `value`. The columns are {_listed(table.columns)}.")
    return others[0]


def _column_labels(table: Table, column: str, rows: Ints) -> Labels:
    texts = np.array(table.texts(column))[rows].tolist()
    # Say which cell spoils a column of years or lags, rather than that none of them is a date.
    if odd := [text for text in dict.fromkeys(texts) if not is_period(text)]:
        message = f'"{odd[0]}" is not a year, a lag or a date. Mend it, or delete the row.'
        raise InputError(table.problem(rows[texts.index(odd[0])], column, message))
    return Labels(column, texts, lambda: table.dates(column)[rows])


def _header_labels(across: list[str], rows: int, reading: ReadOptions) -> Labels:
    def dates() -> NDArray[np.datetime64]:
        headers = read_table(pd.DataFrame({"header": across}), ReadOptions(date_order=reading.date_order))
        return np.repeat(headers.dates("header"), rows)

    return Labels("the header", np.repeat(across, rows).tolist(), dates)


def _refuse_repeats(table: Table, rows: Ints, starts: Ints, ages: Ints, length: int, used: list[str]) -> None:
    repeated = np.flatnonzero(pd.MultiIndex.from_arrays([starts, ages]).duplicated())
    if not len(repeated):
        return
    start, age = int(starts[repeated[0]]), ages[repeated[0]]
    clashing = rows[(starts == start) & (ages == age)]
    keys = []
    for column in table.columns:
        texts = np.array(table.texts(column))
        held = list(dict.fromkeys(texts[clashing].tolist()))
        # A column of amounts differs too, but has more values than there are triangles.
        if column not in used and len(held) > 1 and len(set(texts[rows])) <= len(clashing):
            keys.append(f'"{column}" ({_listed(held)})')
    remedy = f"Choose one triangle with `where`, by {' or '.join(keys[:3])}." if keys else "Keep one, or add them up."
    message = f"origin {period_name(start, length)} has {len(clashing)} figures at {age} months. {remedy}"
    raise InputError(table.problem(rows[repeated[0]], used[0], message))
