"""A contract's earned exposure by accident year, and its lag at any date (Goldberg and LaBella, Appendix B)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pydantic import model_validator

from dfa.pricing.exposure_period import Day, ExposurePeriod, ExposureSpan, month_end, time_of
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.study import Study
from dfa.spec.section import Fault, Refusal, Section
from dfa.spec.values import MOST_YEARS, Count, Months, OneOrMore, Share

_RAMPS = ((0.06, 0.25, 0.56), (0.10, 0.29, 0.60), (0.13, 0.34, 0.63), (0.17, 0.39, 0.67), (0.20, 0.43, 0.70))
"""Table 2: the lags at 3, 6 and 9 months over that at 12, from the slowest start to the quickest."""
_DATE, _YEAR = FindingsColumn("date", "Date", "text"), FindingsColumn("accident_year", "Accident year", "whole")
_EARNED, _LAG = FindingsColumn("earned", "Earned", "rate"), FindingsColumn("lag", "Lag", "rate")
_STEPS = (FindingsColumn("age", "Mean age, months", "number"), FindingsColumn("months", "Read at", "number"))


class Evaluation(Section):
    """An evaluation date. `mean_exposure_date` replaces the calculated one for the accident year it falls in."""

    date: Day
    mean_exposure_date: Day | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_date(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"date": value}


class _Lag(NamedTuple):
    """The lag of one accident year at one date. `lag` is NaN beyond the end of an unfinished pattern."""

    year: int
    earned: float
    age: float
    months: float
    factor: float
    lag: float


class Earning(Study, ExposurePeriod):
    """Earned exposure and interpolated lags."""

    lags: dict[Count, Share]
    ramp: Count | None = None
    arrears_months: Months = 0.0
    evaluations: OneOrMore[Evaluation] = ()

    def faults(self) -> Iterator[Fault]:
        yield from ExposurePeriod.faults(self)
        ages = sorted(self.lags)
        if not ages or not ages[0] <= 12 <= ages[-1] <= 12 * MOST_YEARS:
            yield "lags", "give an accident year's lags by its age in months, as in {12: 40%, 24: 72%, 36: 100%}"
        for before, after in pairwise(ages):
            if self.lags[after] < self.lags[before]:
                yield ("lags", str(after)), f"is below the lag at {before} months. Give the share reported to date."
        if self.ramp and self.ramp > len(_RAMPS):
            yield "ramp", f"must be from 1, for the slowest start, to {len(_RAMPS)}"
        elif self.ramp and ages and ages[0] < 12:
            yield "ramp", "has no effect, since lags under 12 months are given. Remove it."
        dates = [listed.date for listed in self.evaluations]
        for position, evaluation in enumerate(self.evaluations):
            if time_of(evaluation.date) <= self.start:
                yield ("evaluations", position), "must be after the inception"
            elif evaluation.date in dates[:position]:
                yield ("evaluations", position), f"{evaluation.date} is given twice. Remove one."

    @property
    def _ramp(self) -> int | None:
        """Which ramp applies: the paper's first up to a lag of 15%, its last from 65%, the others evenly between."""
        if min(self.lags) < 12:
            return None
        lag = self.lags[12]
        return self.ramp or (1 if lag <= 0.15 else 5 if lag >= 0.65 else 2 + int((lag - 0.15) / 0.5 * 3))

    def _pattern(self, months: float) -> float:
        points = {0: 0.0, **self.lags}
        if ramp := self._ramp:
            points |= {3 * quarter: share * self.lags[12] for quarter, share in enumerate(_RAMPS[ramp - 1], 1)}
        ages, lags = zip(*sorted(points.items()), strict=True)
        return float(np.interp(round(months, 6), ages, lags, right=1.0 if lags[-1] == 1 else math.nan))

    def _lags_at(self, evaluation: Evaluation, years: dict[int, ExposureSpan]) -> Iterator[_Lag]:
        now, stated = time_of(evaluation.date), evaluation.mean_exposure_date
        known, whole = now - self.arrears_months, sum(exposure.amount for exposure in years.values())
        for year, in_all in years.items():
            if not (so_far := self.between(12 * year, min(now, 12 * year + 12))):
                continue
            age = known - (time_of(stated) if stated and stated.year == year else so_far.mean)
            # Table 4, for any date: a year's exposure that is still running is read as a part of an accident year.
            span = now - so_far.first if now <= in_all.last + 1e-9 else 12.0
            months, factor = age + span / 2, 12 / span
            lag = self._pattern(months) * factor if known > so_far.first else 0.0
            yield _Lag(year, so_far.amount / whole, age, months, factor, 1.0 if lag > 1 else lag)

    def _stated_date_faults(self) -> Iterator[Fault]:
        for position, evaluation in enumerate(self.evaluations):
            if stated := evaluation.mean_exposure_date:
                so_far = self.between(12 * stated.year, min(time_of(evaluation.date), 12 * stated.year + 12))
                if not so_far or not so_far.first <= time_of(stated) <= so_far.last:
                    yield (
                        ("evaluations", position, "mean_exposure_date"),
                        f"is outside the exposure earned by {evaluation.date}",
                    )

    def _quarter_ends(self, years: dict[int, ExposureSpan]) -> Iterator[Evaluation]:
        """An evaluation at each quarter's end, until all is reported or the pattern runs out."""
        time = 3 * (math.floor(self.start / 3) + 1)
        while True:
            evaluation = Evaluation.model_construct(date=month_end(time))
            lags = [year_lag.lag for year_lag in self._lags_at(evaluation, years)]
            if time > self.end and any(map(math.isnan, lags)):
                return
            yield evaluation
            if time >= self.end and min(lags) == 1:
                return
            time += 3

    def run(self) -> Findings:
        spanned = range(int(self.start // 12), int(self.end // 12) + 1)
        years = {year: exposure for year in spanned if (exposure := self.between(12 * year, 12 * year + 12))}
        if not (whole := self.between(self.start, self.end)):
            key = self.given("seasonality", "writings")[0]
            raise Refusal([(key, "leaves the contract with no exposure. The weights start from January.")])
        if faults := list(self._stated_date_faults()):
            raise Refusal(faults)
        evaluations = sorted(self.evaluations, key=lambda evaluation: evaluation.date) or list(
            self._quarter_ends(years)
        )
        by_date = {evaluation.date: list(self._lags_at(evaluation, years)) for evaluation in evaluations}
        earned = [math.fsum(year_lag.earned for year_lag in lags) for lags in by_date.values()]
        reported = [math.fsum(year_lag.earned * year_lag.lag for year_lag in lags) for lags in by_date.values()]

        headlines = [Headline("mean_accident_months", "Months to the mean accident", whole.mean - self.start, "number")]
        headlines += [Headline("ramp", "Ramp for the first year", self._ramp, "whole")] * bool(self._ramp)
        shares = [(year, span.amount / whole.amount) for year, span in years.items()]
        overall: list[list[Value]] = [
            [str(day), share, known / share if share else None, known]
            for day, share, known in zip(by_date, earned, reported, strict=True)
        ]
        by_year: list[list[Value]] = [[str(day), *year_lag] for day, lags in by_date.items() for year_lag in lags]
        note = "Earned and reported are shares of the whole contract. The lag is the share reported of what is earned."
        columns = (_DATE, _YEAR, _EARNED, *_STEPS, FindingsColumn("factor", "Times", "number"), _LAG)
        sheets = [
            Sheet("accident_years", "Exposure", (_YEAR, FindingsColumn("exposure", "Of the contract", "rate")), shares),
            Sheet(
                "contract",
                "The contract",
                (_DATE, _EARNED, _LAG, FindingsColumn("reported", "Reported", "rate")),
                overall,
                note,
            ),
            Sheet("lags", "Lags by accident year", columns, by_year),
        ]
        months = [0.0, *(time_of(day) - self.start for day in by_date)]
        lines = {"Earned": [0.0, *earned], "Reported": [0.0, *reported]}
        across, up = Axis("Months from inception", "whole"), Axis("Of the whole contract", "rate")
        plot = Plot("Exposure earned and losses reported", across, up, months, lines)
        return Findings(
            headlines, sheets, [plot], list(self._warnings([lag for lags in by_date.values() for lag in lags]))
        )

    def _warnings(self, lags: list[_Lag]) -> Iterator[str]:
        if {1, 2} <= self.lags.keys():
            yield "the ages of lags are in months. For the ends of years, write 12, 24 and so on."
        if any(math.isnan(year_lag.lag) for year_lag in lags):
            yield f"the lags stop short of 100% at {max(self.lags)} months, so later ones are left blank. Extend them."
        for year in sorted({year_lag.year for year_lag in lags}):
            series = [year_lag for year_lag in lags if year_lag.year == year]
            if any(b.lag < a.lag - 1e-9 for a, b in pairwise(series)) or any(
                self._pattern(year_lag.months) * year_lag.factor > 1 + 1e-9 for year_lag in series
            ):
                yield (
                    f"the lag of accident year {year} falls between two dates, or had to be held to 100%. The "
                    "interpolation is rough for uneven exposure or a quick pattern, so smooth it before use."
                )


STUDY = Earning
