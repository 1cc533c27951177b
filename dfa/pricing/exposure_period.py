"""When a contract is exposed to accidents (Goldberg and LaBella, Appendix A). Time is in months from year 0."""

import calendar
import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator

from dfa.arrays import Floats
from dfa.spec.section import Fault, Section
from dfa.spec.values import Count, Size

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(2)


def _day(value: object) -> date:
    with suppress(ValueError):
        if 1900 <= (day := date.fromisoformat(str(value).removesuffix(" 00:00:00"))).year <= 2200:
            return day
    raise ValueError(f'"{value}" is not a date from 1900 to 2200. Write it as 2024-01-31.')


Day = Annotated[date, BeforeValidator(_day)]


def time_of(day: date) -> float:
    """A date in months from year 0. A month's first day is its start, its last its end; other days are thirtieths.

    >>> [time_of(date(1996, 2, day)) % 12 for day in (1, 15, 29)]
    [1.0, 1.5, 2.0]
    """
    is_last = day.day == calendar.monthrange(day.year, day.month)[1]
    return 12 * day.year + day.month - 1 + (1.0 if is_last else 0.0 if day.day == 1 else day.day / 30)


def month_end(time: int) -> date:
    year, month = divmod(time - 1, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def _by_month(weights: tuple[float, ...] | None, times: Floats) -> Floats:
    return np.array(weights)[(times % 12 * len(weights) // 12).astype(int)] if weights else np.ones(times.shape)


class ExposureSpan(NamedTuple):
    """An amount of exposure, and its first, mean and last moments."""

    amount: float
    first: float
    mean: float
    last: float


class ExposurePeriod(Section):
    inception: Day
    months: Count = 12
    basis: Literal["losses_occurring", "risks_attaching"] = "losses_occurring"
    policy_months: Count = 12
    portfolio_transfer: bool | None = None
    run_off: bool | None = None
    seasonality: tuple[Size, ...] | None = None
    writings: tuple[Size, ...] | None = None

    def faults(self) -> Iterator[Fault]:
        for key in ("months", "policy_months"):
            if getattr(self, key) > 120:
                yield key, "must be at most 120"
        for key in self.given("seasonality", "writings"):
            if len(weights := getattr(self, key)) not in (4, 12) or not any(weights):
                yield key, "give a weight for each quarter or for each month, from January, and not all nil"

    @property
    def start(self) -> float:
        return time_of(self.inception)

    @property
    def end(self) -> float:
        runs_off = self.basis == "risks_attaching" if self.run_off is None else self.run_off
        return self.start + self.months + self.policy_months * runs_off

    def _density(self, times: Floats) -> Floats:
        """The covered policies in force, weighted for the season."""
        takes_over = self.basis == "losses_occurring" if self.portfolio_transfer is None else self.portfolio_transfer
        first, last = self.start - self.policy_months * takes_over, self.start + self.months
        months = np.arange(math.floor(first), math.ceil(last) + 1.0)
        written = np.append(0.0, np.cumsum(_by_month(self.writings, months[:-1] + 0.5)))
        now, expired = (
            np.interp(np.clip(until, first, last), months, written) for until in (times, times - self.policy_months)
        )
        return np.asarray((now - expired) * _by_month(self.seasonality, times))

    def between(self, since: float, until: float) -> ExposureSpan | None:
        since, until = max(since, self.start), min(until, self.end)
        if until <= since:
            return None
        months = np.arange(math.floor(since), math.ceil(until) + 1)
        cuts = np.unique(np.clip([*months, *(months + self.start % 1)], since, until))  # the density is linear between
        half = np.diff(cuts)[:, None] / 2
        times = cuts[:-1, None] + half * (1 + _NODES)
        weights = half * _WEIGHTS * self._density(times) * (half > 1e-9)
        if not len(exposed := np.flatnonzero(weights.sum(axis=1))):
            return None
        mean = float((weights * times).sum() / weights.sum())
        return ExposureSpan(float(weights.sum()), float(cuts[exposed[0]]), mean, float(cuts[exposed[-1] + 1]))
