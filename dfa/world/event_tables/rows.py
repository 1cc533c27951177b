"""Which columns of a table mean what, and which of its rows are read."""

import re
from typing import TYPE_CHECKING

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.errors import InputError, Problem
from dfa.spec.event_table import EventLayout

if TYPE_CHECKING:
    from dfa.tables import Table


def _spellings(part: str) -> tuple[str, ...]:
    words = ("std dev", "sdev", "sd", "stdev", "standard deviation")
    return tuple(name for word in words for name in (f"{word} {part[0]}", f"{word} {part}", f"{part} {word}"))


CORRELATED = _spellings("correlated")
HEADERS = {
    "event": ("event id", "event", "event number", "event no", "id"),
    "rate": ("rate", "event rate", "annual rate", "frequency", "annual frequency", "freq"),
    "year": (
        *("period", "period id", "period no", "trial id", "trial", "simulation", "sim", "simulation year", "sim year"),
        *("year id", "year"),
    ),
    "line": ("line", "lob", "line of business", "lob name", "summary id", "class"),
    "loss": ("loss", "mean loss", "mean", "persp value", "expected loss", "gross loss", "event loss", "amount"),
    "sd": (*CORRELATED, "sd loss", "sd", "std dev", "stdev", "standard deviation"),
    "sd_independent": _spellings("independent"),
    "exposure": ("max loss", "exp value", "exposure value", "exposed value", "exposure", "exp"),
    "weight": ("period weight", "year weight", "weight"),
    "sample": ("sample id", "sidx", "sample"),
    "sample_type": ("sample type",),
    "sequence": ("sequence", "seq"),
    "date": ("event date", "date", "loss date"),
    "month": ("month", "occ month"),
    "day": ("day", "day of year", "occ day"),
    "hour": ("hour", "occ hour"),
    "minute": ("minute", "occ minute"),
}
"""In order of preference. Oasis's ORD names and RMS's are among them."""

_VIEWS = ("persp code", "perspective", "perspective code")
_MEAN_SAMPLE = -1
_DEVIATION = re.compile("st.?d.?dev|s.?dev|deviation|sigma|varia[nt]|(?<![a-z])(sd|std|cv)(?![a-z])", re.IGNORECASE)


def expected_headers(layout: EventLayout) -> list[str]:
    return [*layout.columns.loss, *(name for role in ("loss", "event", "rate", "year") for name in HEADERS[role])]


class Rows:
    """The chosen rows of a table, by the role of each column."""

    def __init__(self, table: "Table", layout: EventLayout) -> None:
        self.table, self.layout = table, layout
        self.understood: list[str] = []
        self.warnings: list[str] = []
        self._figures: dict[str, Floats] = {}
        self.loss_columns = [table.require(name) for name in layout.columns.loss] or [self._usual_loss()]
        stated = {role: table.require(name) for role, name in layout.columns if isinstance(name, str)}
        taken = {*self.loss_columns, *stated.values()}
        usual = {role: table.find(*names) for role, names in HEADERS.items() if role not in (*stated, "loss")}
        self.columns = stated | {role: name for role, name in usual.items() if name and name not in taken}
        if table.find("summary id") and (kind := table.find("type")):
            self.columns.setdefault("sample_type", kind)  # as Oasis called it before ORD
        known = {*self.loss_columns, *self.columns.values(), *map(table.require, layout.where)}
        if others := [column for column in table.columns if column not in known]:
            self.understood.append(f"No figures are taken from {', '.join(others[:30])}.")
        if unread := [column for column in others if _DEVIATION.search(column)]:
            self.warnings.append(
                f'"{unread[0]}" is not read. If it is the spread of each loss, the tail is too light without it: '
                "name a standard deviation with --column sd=NAME or --column sd_independent=NAME."
            )
        self.kept = table.choose(layout.where)
        self.samples = 1
        self._choose_as_asked()
        self._choose_sample_type()
        self.sample = self._choose_samples()

    def __len__(self) -> int:
        return len(self.kept)

    def has(self, role: str) -> bool:
        return role in self.columns

    def error(self, message: str) -> InputError:
        return InputError(Problem(message, self.table.name))

    def refuse(self, column: str, bad: Flags, message: str, *, whole_table: bool = False) -> None:
        """Name the first of the `bad` rows, if there is one."""
        if count := int(bad.sum()):
            row = int(np.argmax(bad) if whole_table else self.kept[np.argmax(bad)])
            raise InputError(self.table.problem(row, column, message + f" {count:,} rows are like this." * (count > 1)))

    def every(self, column: str) -> Floats:
        """The figures of all the table's rows, with NaN for a blank."""
        if column not in self._figures:
            self._figures[column] = self.table.numbers(column, blank_ok=True)
        return self._figures[column]

    def amounts(self, column: str) -> Floats:
        values = self.every(column)[self.kept]
        self.refuse(column, np.isnan(values), "the figure is missing. Give a number (0 if nil), or delete the row.")
        self.refuse(column, values < 0, "cannot be negative. Mend it, or delete the row.")
        self.refuse(column, values > 1e30, "is too large to be real. Mend it.")
        return values

    def names(self, column: str) -> tuple[list[str], Ints]:
        """A column's different entries whatever their case, and which of them each row holds."""
        spellings, which = self.table.categories(column)
        used = np.flatnonzero(np.bincount(which[self.kept], minlength=len(spellings)))
        code_of: dict[str, int] = {}
        codes = np.zeros(len(spellings), dtype=np.int64)
        codes[used] = [code_of.setdefault(spellings[n].casefold(), len(code_of)) for n in used.tolist()]
        self.refuse(column, codes[which[self.kept]] == code_of.get("", -1), "is blank. Fill it in, or delete the row.")
        first = used[np.unique(codes[used], return_index=True)[1]]
        return [spellings[n] for n in first.tolist()], codes[which[self.kept]]

    def _usual_loss(self) -> str:
        if column := self.table.find(*HEADERS["loss"]):
            return column
        raise self.error(
            f"has no column of losses among {', '.join(self.table.columns[:30])}. Name it with --column loss=NAME "
            "(in a model file, columns: {loss: NAME}), or name one for each line."
        )

    def _choose_as_asked(self) -> None:
        if where := self.layout.where:
            asked = " and ".join(f'"{value}" under "{self.table.require(name)}"' for name, value in where.items())
            self.understood.append(f"Kept the {len(self):,} rows with {asked}.")
        if self.table.find("quantile"):
            raise self.error("holds quantiles of each event's loss, not losses. Use the sample or moment table.")
        if (view := self.table.find(*_VIEWS)) and len(views := self.names(view)[0]) > 1:
            raise self.error(
                f'"{view}" holds {", ".join(views[:10])}: views of the same losses, which must not be added. '
                f'Choose the one before your reinsurance, as in --where "{view}={views[0]}" (where: in a model file).'
            )
        peril = self.table.find("peril", "peril code")
        if peril and peril != self.columns.get("line"):
            which = self.table.categories(peril)[1][self.kept]
            if (which != which[0]).any():
                self.warnings.append(
                    f'The perils under "{peril}" are read as one, and rows with one event id as one event. '
                    "To keep them apart, choose each with where."
                )

    def _choose_sample_type(self) -> None:
        """Keep one sample type: an ORD moment table gives every event twice, 1 by integration and 2 from samples."""
        if not (column := self.columns.get("sample_type")):
            return
        kinds = self.table.integers(column)[self.kept]
        self.refuse(column, (kinds != 1) & (kinds != 2), "must be 1 (analytical) or 2 (sampled).")
        if kinds.min() < kinds.max():
            self.kept = self.kept[kinds == 2]
            self.understood.append(f"Read {column} 2, the sampled moments. Type 1 gives the same events again.")
        elif kinds[0] == 1:
            self.warnings.append(f"{column} 1 gives only mean losses, so the tail lacks their uncertainty.")

    def _choose_samples(self) -> Ints:
        """Each row's sample, from 0. A sample with no loss has no row."""
        column, stated = self.columns.get("sample"), self.layout.samples
        every = self.table.integers(column) if column else np.zeros(len(self.table), dtype=np.int64)
        ids = every[self.kept]
        chosen = any(self.table.require(name) == column for name in self.layout.where)
        if column and ids.max() < 0:
            if not (ids == _MEAN_SAMPLE).any():
                raise self.error(f'"{column}" holds only statistics. Choose a sample, or -1 for the mean loss.')
            self.kept, chosen = self.kept[ids == _MEAN_SAMPLE], True
            self.warnings.append(f"Only the mean losses ({column} -1) are read, so the tail lacks their uncertainty.")
        if not column or chosen:
            if stated:
                raise self.error("samples has no effect, as the rows read are not several samples. Remove it.")
            return np.zeros(len(self), dtype=np.int64)
        self.refuse(column, ids == 0, "is 0, but samples are numbered from 1. Renumber them.")
        self.samples = stated or int(every.max())
        self.refuse(column, ids > self.samples, f"is more than samples, {self.samples:,}. Raise samples.")
        self.kept = self.kept[ids > 0]
        source = "as given" if stated else f"the highest {column}"
        self.understood.append(f"There are {self.samples:,} samples ({source}); one that is not listed has no loss.")
        if skipped := len(ids) - len(self):
            self.understood.append(f"Skipped {skipped:,} rows with a negative {column}: statistics, not samples.")
        if not stated and 2 * len(np.unique(every[every > 0])) < self.samples:
            raise self.error(f'most numbers up to {self.samples:,} are missing from "{column}". Give samples.')
        return ids[ids > 0] - 1
