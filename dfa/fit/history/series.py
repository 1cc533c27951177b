"""The columns of a history, each as a series with one place for every month, quarter or year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dfa.arrays import Floats, Ints
from dfa.errors import InputError, Problem, suggest
from dfa.fit.history.options import Settings
from dfa.tables import Table
from dfa.world.economy.scenarios import HEADINGS, states_unit

DATES = ("date", "observation_date", "period", "year", "month", "quarter")
_LEVELS = {
    "cpi": ("cpi", "consumer_price_index", "hicp", "rpi"),
    "claims_index": ("claims_index", "medical_cpi", "medical"),
    "equity_index": ("equity_index", "total_return_index"),
    "equity_price": ("equity_price", "share_price", "sp500"),
    "dividend": ("dividend", "dividends"),
}
_YIELDS = {
    "short_rate": ("short_rate", "short_interest_rate", "bill_rate", "cash_rate"),
    "bond_yield": ("bond_yield", "long_interest_rate", "long_rate", "long_yield"),
    "dividend_yield": ("dividend_yield",),
}
NAMES = _LEVELS | _YIELDS | {role: names for role, names in HEADINGS.items() if role != "cash_income"}
_PERIODS = {1: "yearly", 4: "quarterly", 12: "monthly"}


@dataclass(frozen=True)
class Series:
    """A history's series. `values` are [year, period of the year], with NaN where missing. Rates are fractions."""

    first_year: int
    periods: int
    values: dict[str, Floats]
    columns: dict[str, str]
    warnings: list[str]


def read_series(table: Table, settings: Settings) -> Series:
    columns = _columns(table, settings.columns)
    rows = table.choose(settings.where)
    dated_by = [columns.pop("date")] if "date" in columns else _date_columns(table)
    first, periods, slots = _slots(table, dated_by, rows)
    rows, slots = rows[np.argsort(slots)], np.sort(slots)
    table.understood.append(
        f"The history is {_PERIODS[periods]}, with "
        + ", ".join(f'{role} from "{column}"' for role, column in columns.items())
        + "."
    )
    if unread := [name for name in table.columns if name not in (*dated_by, *columns.values())]:
        table.understood.append(f"Not read as series: {', '.join(unread)}. To use one, name it with --column.")

    cells = {role: table.numbers(column, blank_ok=True)[rows] for role, column in columns.items()}
    # No price is ever zero, so a row with such a price writes "missing" as zero, for its rates too.
    padded = np.any([cells[role] == 0 for role in cells if role in _LEVELS] or [rows < 0], axis=0)
    values, warnings, guessed = {}, [], {}
    for role, figures in cells.items():
        if (missing := padded & (figures == 0)).any():
            table.understood.append(f'{missing.sum():,} zeros under "{columns[role]}" are taken as missing.')
        figures = np.where(missing, np.nan, figures)
        if np.isnan(figures).all():
            raise InputError(table.problem(rows[0], columns[role], "the column has no figures. Fill it, or delete it."))
        if role not in _LEVELS:
            figures = figures / (divisor := _divisor(table, role, columns[role], figures, rows, periods))
            if np.nan_to_num(figures).any() and not states_unit(table, columns[role]):
                guessed[divisor] = columns[role]
            if figures.any() and len(figures) > 1 and not (figures[:2].any() and figures[-2:].any()):
                warnings.append(
                    f'"{columns[role]}" starts or ends with zeros. If they mean no figure, leave them blank.'
                )
        for row in rows[figures <= (0 if role in _LEVELS else -1)][:1]:
            fault = "a price cannot be negative" if role in _LEVELS else "the rate is -100% or less"
            raise InputError(table.problem(row, columns[role], f"{fault}. Mend it, or leave it blank."))
        spread = np.full((slots[-1] // periods + 1) * periods, np.nan)
        spread[slots] = figures
        values[role] = spread.reshape(-1, periods)
    if len(guessed) > 1:
        warnings.append(
            f'"{guessed[100]}" is read as percentages but "{guessed[1]}" as fractions. If wrong, add % signs.'
        )
    return Series(first, periods, values, columns, warnings)


def _columns(table: Table, stated: dict[str, str]) -> dict[str, str]:
    for role in stated:
        if role not in (roles := ["date", *NAMES]):
            raise InputError(Problem(f'"{role}" is not a series. {suggest(role, roles)}', place="columns"))
    named = {role: table.require(column) for role, column in stated.items()}
    detected = {role: column for role, names in NAMES.items() if role not in named and (column := table.find(*names))}
    columns = {role: column for role, column in detected.items() if column not in named.values()} | named
    if not columns.keys() & {"cpi", "inflation"}:
        message = (
            f"there is no column cpi or inflation among {', '.join(table.columns[:30])}. "
            'Name one, as in --column cpi="All items".'
        )
        raise InputError(Problem(message, table.name))
    return columns


def _date_columns(table: Table) -> list[str]:
    column, part = table.require(*DATES), table.find("month", "quarter")
    return [column, part] if part and column == table.find("year") else [column]


def _months(table: Table, dated_by: list[str]) -> Ints:
    """Each row's month, counted from January of year 0."""
    column = dated_by[0]
    if len(dated_by) == 2:
        most = 12 if dated_by[1] == table.find("month") else 4
        parts = table.integers(dated_by[1])
        for row in np.flatnonzero((parts < 1) | (parts > most))[:1]:
            raise InputError(table.problem(row, dated_by[1], f"must be from 1 to {most}."))
        return table.integers(column) * 12 + parts * (12 // most) - 1
    is_year = [len(cell.removesuffix(".0")) <= 4 and cell.removesuffix(".0").isdigit() for cell in table.texts(column)]
    if 2 * sum(is_year) > len(table):
        return table.integers(column) * 12
    return table.dates(column).astype("datetime64[M]").astype(np.int64) + 1970 * 12


def _slots(table: Table, dated_by: list[str], rows: Ints) -> tuple[int, int, Ints]:
    """The first year, the periods in a year, and each row's period counted from the start of that year."""
    months = _months(table, dated_by)[rows]
    for row in rows[(months < 0) | (months >= 120_000)][:1]:
        raise InputError(table.problem(row, dated_by[0], "this is not a year. Write it as 2024."))
    for row in rows[pd.Index(months).duplicated()][:1]:
        message = "this period has a row already. Give one row a month, quarter or year, or choose rows with --where."
        raise InputError(table.problem(row, dated_by[0], message))
    step = int(np.gcd.reduce([12, *(months - months[0])]))
    if 12 // step not in _PERIODS:
        message = f"the rows are {step} months apart. Give monthly, quarterly or yearly figures."
        raise InputError(table.problem(rows[0], dated_by[0], message))
    first = int(months.min()) // 12
    return first, 12 // step, (months - 12 * first) // step


def _divisor(table: Table, role: str, column: str, values: Floats, rows: Ints, periods: int) -> float:
    """A column's divisor: 100 if it can only be percentages, and 1 for fractions or where the file says which."""
    known = values[~np.isnan(values)]
    typical, is_wild = float(np.median(np.abs(known))), role in ("equities", "property")
    if states_unit(table, column):
        return 1.0
    # Returns over shorter periods are smaller, but yields are always yearly.
    per_year = 1 if role in _YIELDS else np.sqrt(periods) if is_wild or role == "bonds" else periods
    if typical * per_year < (0.4 if is_wild else 0.15) and np.abs(known).max() < (3 if is_wild else 0.5):
        return 1.0
    is_return = is_wild or role == "bonds"
    like_index = known.min() > 0 and (is_return or np.mean(np.diff(known) > 0) > 0.8 or np.ptp(known) < 0.5)
    if 1 < typical * per_year < 40 and (role in _YIELDS or not like_index):
        table.understood.append(f'Figures under "{column}" are taken as percentages.')
        return 100.0
    message = (
        f"a typical figure is {typical:.3g}, which is not plainly a fraction or a percentage for one period. Put % in "
        "the cells. If it is an index, name it with --column as cpi, equity_index or equity_price."
    )
    raise InputError(table.problem(rows[0], column, message))
