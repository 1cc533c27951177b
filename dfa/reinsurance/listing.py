"""A listing of actual losses, put into the form that simulated claims have."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from dfa.arrays import Floats, ratio
from dfa.errors import InputError, Problem, suggest
from dfa.spec.model import Model
from dfa.spec.values import MOST_YEARS
from dfa.tables import Table
from dfa.tables.numbers import MISSING
from dfa.world.claims import AccidentYear, Claims
from dfa.world.cohorts import Cohort, Kind, Settlement, paid_after
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.inflation import InflationPath
from dfa.world.losses import Losses
from dfa.world.runoff import Runoffs
from dfa.world.streams import Streams

MOST_LISTED_YEARS = 100_000
KINDS = ("large", "attritional", "catastrophe", "opening")
_PARTS: dict[str, Kind] = {"expenses": "claim_expenses", "eco": "eco", "xpl": "xpl"}
_NO_LABEL = MISSING | {"-", "–", "—"}
"""What people write for a loss that is part of no event. Taken as a label, it would join all such losses in one."""
_OTHER_NAMES = {
    "year": ("accident year", "loss year", "ay", "trial", "trial id"),
    "loss": ("amount", "gross loss", "loss amount", "incurred"),
    "line": ("line of business", "lob"),
    "event": ("event id", "occurrence"),
    "expenses": ("claim expenses", "alae"),
    "date": ("date of loss", "loss date"),
}


@dataclass(frozen=True)
class Listing:
    """A listing of losses. `rows` has one row a loss, in the file's order, and a column for each that the file has."""

    table: Table
    rows: pd.DataFrame
    first_year: int
    """The listed year that is contract year 1."""
    unread: list[str]

    @property
    def years(self) -> int:
        return max(int(self.rows["contract_year"].max()), 1)

    @property
    def is_simulated(self) -> bool:
        """Whether there are so many years that they are a model's trials, between which prices do not rise."""
        return self.years > MOST_YEARS

    def problem(self, row: int, message: str) -> Problem:
        return self.table.problem(row, _column(self.table, "loss") or "loss", message)


def _column(table: Table, name: str) -> str | None:
    return table.find(name, *_OTHER_NAMES.get(name, ()))


def refuse(table: Table, name: str, bad: "pd.Series[bool]", message: str) -> None:
    if len(rows := np.flatnonzero(bad)):
        raise InputError(*(table.problem(int(row), _column(table, name) or name, message) for row in rows[:10]))


def _plain(label: str) -> str:
    return label.casefold().rstrip(".")


def _choices(table: Table, name: str, column: str, known: list[str], blank: str, closed: bool) -> list[str]:
    """Labels spelt as `known` spells them, or else as they are first spelt. `closed` allows no others."""
    spelling = {_plain(label): label for label in known}
    labels = table.texts(column)
    if name in ("event", "peril"):
        labels = ["" if label.casefold() in _NO_LABEL else label for label in labels]
    for row, label in enumerate(labels):
        if closed and _plain(label) not in spelling and (label or not blank):
            raise InputError(table.problem(row, column, f'unknown {name} "{label}". {suggest(label, known)}'))
    return [spelling.setdefault(_plain(label), label) if label else blank for label in labels]


def read_listing(table: Table, model: Model) -> Listing:
    used = [table.require(name, *_OTHER_NAMES[name]) for name in ("year", "loss")]
    rows = pd.DataFrame({"year": table.integers(used[0]), "loss": table.numbers(used[1])})
    for name in (*_PARTS, "sum_insured", "index_loss", "paid_year", "underwriting_year"):
        if column := _column(table, name):
            rows[name] = table.numbers(column, blank_ok=True)
            used.append(column)
    only_line = next(iter(model.lines)) if len(model.lines) == 1 else ""
    named_lines = list(model.lines) or [name for _, treaty in model.treaties() for name in treaty.lines or ()]
    labelled = {
        "line": (named_lines, only_line, bool(model.lines)),
        "kind": (list(KINDS), "large", True),
        "peril": ([name for _, treaty in model.treaties() for name in treaty.perils or ()], "", False),
        "event": ([], "", False),
    }
    for name, choices in labelled.items():
        if column := _column(table, name):
            rows[name] = _choices(table, name, column, *choices)
            used.append(column)
    if any(treaty.reinstatements_pro_rata_time for _, treaty in model.treaties()) and (
        column := _column(table, "date")
    ):
        dates = pd.DatetimeIndex(table.dates(column))
        rows["time"] = (dates.day_of_year - 1) / (365 + dates.is_leap_year)
        refuse(
            table, "date", rows["year"] != dates.year, "is not in the loss's year. Contract years are calendar years."
        )
        used.append(column)
    for name in rows.columns.intersection(["loss", *_PARTS, "sum_insured", "index_loss"]):
        refuse(table, name, rows[name] < 0, "is negative. List each loss once, net of salvage.")
    for name in rows.columns.intersection(list(_PARTS)) if "kind" in rows else ():
        apart = (rows[name] > 0) & (rows["kind"] != "large")
        refuse(table, name, apart, "can be listed apart only for a claim of kind large. Add it to the loss.")

    new = rows["kind"] != "opening" if "kind" in rows else pd.Series(True, index=rows.index)
    first = int(rows["year"][new].min()) if new.any() else int(rows["year"].max()) + 1
    first = 1 if 1 <= first <= MOST_YEARS else first
    rows["contract_year"] = (rows["year"] - first + 1).where(new, 0)
    refuse(
        table, "year", rows["contract_year"] > MOST_LISTED_YEARS, f"is over {MOST_LISTED_YEARS:,} years after the first"
    )
    rows["delay"] = (rows["paid_year"] - rows["year"]).fillna(0).where(new, 0) if "paid_year" in rows else 0
    refuse(table, "paid_year", ~rows["delay"].isin(range(MOST_YEARS)), "must be the year of the loss or a later one")
    if "underwriting_year" in rows:
        rows["written_earlier"] = (rows["year"] - rows["underwriting_year"]).where(new, 0)
        refuse(
            table,
            "underwriting_year",
            ~rows["written_earlier"].isin([0, 1]),
            "must be the loss's year or the one before",
        )
    if "event" in rows:
        rows["event"] = rows["event"].where(rows["event"] != "", None)
    return Listing(table, rows, first, [column for column in table.columns if column not in used])


def _index_shares(table: pd.DataFrame) -> Floats:
    """The market's loss, which may be repeated on each of an event's rows, shared among those that state it."""
    stated = table["index_loss"].where(~table["kind"].isin(_PARTS.values()), 0).fillna(0)
    events = stated.groupby(table["occurrence"].to_numpy())
    return stated.to_numpy() * ratio(events.transform("max").to_numpy(), events.transform("sum").to_numpy())


def losses_of(listing: Listing, model: Model) -> Losses:
    """The listing as one simulation. The claims of an event stand together, where its first claim is listed."""
    rows = listing.rows.assign(claim=np.arange(len(listing.rows)))
    rows = rows.assign(
        **{k: v for k, v in {"kind": "large", "peril": "", "line": next(iter(model.lines))}.items() if k not in rows}
    )
    rows["occurrence"] = rows["claim"]
    if "event" in rows:
        firsts = rows.groupby(["contract_year", "event"])["claim"].transform("min")
        rows["occurrence"] = firsts.fillna(rows["claim"]).astype(np.int64)
    if "time" in rows:
        rows["time"] = rows.groupby("occurrence")["time"].transform("min")
    parts = [rows.assign(size=rows["loss"])]
    parts += [
        rows[rows[name] > 0].assign(size=rows[name][rows[name] > 0], kind=kind)
        for name, kind in _PARTS.items()
        if name in rows
    ]
    table = pd.concat(parts, ignore_index=True).sort_values(["contract_year", "occurrence", "claim"], kind="stable")
    if "index_loss" in rows:
        table["index_loss"] = _index_shares(table)

    horizon = listing.years + int(rows["delay"].max())
    expected = model.economy.inflation.model_copy(update={"sd": 0.0})
    prices = InflationPath.draw(expected, dependent := DependentDraws(Streams(0, size=1), surprises=False), (), horizon)
    runoffs, lines = Runoffs(dependent, prices, {}), list(model.lines)
    alike = ["line", "kind", "peril", "delay"]
    keys = table[alike].drop_duplicates().itertuples(index=False, name=None)
    # Where perils are listed, a claim with none is no part of a catastrophe.
    unsaid = "peril" not in listing.rows
    cohorts = [
        Cohort(
            lines.index(line),
            kind,
            Settlement(paid_after(int(delay)), inflates=False),
            peril,
            listed=unsaid or bool(peril),
        )
        for line, kind, peril, delay in keys
    ]
    columns = {name: table[name].to_numpy() for name in ("size", "occurrence", "claim")} | {
        "cohort": table.groupby(alike, sort=False).ngroup().to_numpy()
    }
    for name in table.columns.intersection(["time", "sum_insured", "written_earlier", "index_loss"]):
        columns[name] = cast(Floats, table[name].fillna(0).to_numpy(dtype=float))
    starts = np.searchsorted(table["contract_year"].to_numpy(), np.arange(listing.years + 2))
    years = []
    for year in range(listing.years + 1):
        year_columns: dict[str, Any] = {
            name: np.array(values[starts[year] : starts[year + 1]]) for name, values in columns.items()
        }
        claims = Claims(np.array([0, len(year_columns["size"])]), **year_columns)
        years.append(AccidentYear(year, claims, cohorts, [runoffs.of(cohort.settlement, year) for cohort in cohorts]))
    return Losses(years, prices)
