"""Reading a catastrophe table as a projection would, and summing it up."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dfa.errors import InputError, Problem
from dfa.fit.catastrophes.curves import ExceedanceCurve, curves_of
from dfa.fit.fitted import options_from
from dfa.lazy import once
from dfa.spec.event_table import EventLayout, EventTable
from dfa.tables import read_table
from dfa.world.event_tables import Events, events_of, read_events
from dfa.world.event_tables.rows import expected_headers
from dfa.world.expected import MOST_A_YEAR

RETURN_PERIODS = (2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 5000, 10_000)
_UNSAVED = "events.csv"


@dataclass(frozen=True)
class CatFit:
    """A catastrophe table summed up. Figures are as it states them: before `scale`, exposure and inflation."""

    events: Events
    options: EventLayout

    @property
    def understood(self) -> tuple[str, ...]:
        return self.events.understood

    @property
    def warnings(self) -> tuple[str, ...]:
        unsaved = f"A model file cannot point at a data frame. Save it as {_UNSAVED} beside the model."
        return self.events.warnings + (() if isinstance(self.options, EventTable) else (unsaved,))

    @property
    def total_rate(self) -> float:
        """The number of events with a loss in an average year."""
        return float(self.events.rates.sum())

    @property
    def mean_annual_loss(self) -> float:
        return float(self.events.annual_means.sum())

    @property
    def mean_by_line(self) -> dict[str, float]:
        """Each line's mean annual loss. Empty if the table is not by line."""
        return dict(zip(self.events.lines, self.events.annual_means.tolist(), strict=False))

    @once
    def curves(self) -> dict[str, ExceedanceCurve]:
        return curves_of(self.events)

    def exceedance(self, return_periods: Any = None) -> pd.DataFrame:
        """The `occurrence` and `aggregate` losses by return period, each with the ends of its Monte Carlo interval."""
        longest = self.curves["aggregate"].longest
        usual = [period for period in RETURN_PERIODS if period <= longest]
        periods = np.array(usual if return_periods is None else return_periods, dtype=float, ndmin=1)
        if not np.all((periods > 1) & (periods <= longest)):
            raise InputError(f"a return period must be more than 1 and, for this table, at most {longest:,.0f} years")
        columns = {}
        for name, curve in self.curves.items():
            columns[name] = curve.at(periods)
            columns[f"{name}_low"], columns[f"{name}_high"] = curve.interval(periods)
        for end in ("", "_low", "_high"):
            # A simulated total could otherwise fall below the exact largest event, by chance.
            columns[f"aggregate{end}"] = np.maximum(columns[f"aggregate{end}"], columns[f"occurrence{end}"])
        return pd.DataFrame(columns, pd.Index(periods, name="return_period"))

    def piece(self) -> dict[str, Any]:
        """The keys of a peril that points at this table, for a model file."""
        table = {"file": _UNSAVED} | self.options.model_dump(mode="json", exclude_defaults=True, exclude={"sha256"})
        return {"table": table | ({"lines": dict(self.events.labels)} if self.events.labels else {})}

    def as_data(self) -> dict[str, Any]:
        calendar = self.events.calendar
        return {
            "kind": "year_table" if calendar else "event_table",
            "events": len(self.events.rates),
            "years": calendar.years if calendar else None,
            "samples": calendar.samples if calendar else None,
            "total_rate": self.total_rate,
            "mean_annual_loss": self.mean_annual_loss,
            "mean_by_line": self.mean_by_line,
            "simulated_years": {name: curve.simulated for name, curve in self.curves.items()},
            "exceedance": self.exceedance().reset_index().to_dict("records"),
        }


def cat(source: str | os.PathLike[str] | pd.DataFrame, **options: Any) -> CatFit:
    """Read an event loss table or a year table. The options are the keys of a peril's `table`.

    >>> cat(pd.DataFrame({"year": [1, 1, 7], "loss": [30, 20, 50]}), years=10).mean_annual_loss
    10.0
    """
    if isinstance(source, pd.DataFrame):
        layout = options_from(EventLayout, options)
        fit = CatFit(read_events(read_table(source, expect=expected_headers(layout)), layout), layout)
    else:
        table = options_from(EventTable, options | {"file": os.fspath(source)})
        fit = CatFit(events_of(table), table)
    if fit.total_rate > MOST_A_YEAR:
        message = f"{fit.total_rate:,.0f} events are expected each year; the most is {MOST_A_YEAR:,}."
        raise InputError(Problem(f"{message} Check the rates, or the number of years."))
    return fit
