"""How one unit of claims is paid and re-estimated, year by year.

Each year pays a random fraction of what is still unpaid, and the last pays the rest. So the pattern
always sums to one, is never negative, has the stated mean, and reveals nothing about later years.
"""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import accumulate
from typing import Any, Self

import numpy as np

from dfa.arrays import Floats, add_up
from dfa.distributions.families import lognormal_sigma, unit_lognormal
from dfa.spec.development import ChainLadder
from dfa.spec.inflation import Gaps
from dfa.subsets import Memo, SimulationSubset
from dfa.world.cohorts import Settlement
from dfa.world.dependent_draws import DependentDraws
from dfa.world.development import Development
from dfa.world.economy.inflation import InflationPath, TiedIndex
from dfa.world.economy.rates import Discount, FlatRate, mid_years
from dfa.world.kernels import weighted
from dfa.world.systemic import systemic_shock, volatility_for

_BY_YEAR = ("_unpaid", "_paid", "_outstanding")
_MOST_SPREAD = 0.9
"""The variance of a year's fraction, as a share of that of paying all or nothing."""


@dataclass(frozen=True)
class Fractions:
    """The mean and variance of the fraction of the unpaid that each year pays, and the pattern's resulting sd."""

    mean: Floats
    variance: Floats
    pattern_sd: Floats


@lru_cache(maxsize=1024)
def fractions_for(pattern: tuple[float, ...], sd: tuple[float, ...]) -> Fractions:
    """Match each year's standard deviation as nearly as the earlier years' variation allows."""
    shares = np.array(pattern)
    mean = shares / np.cumsum(shares[::-1])[::-1]
    variance, achieved = np.zeros((2, len(shares)))
    unpaid_squared = 1.0  # E[unpaid²] at the start of the year
    for age, wanted in enumerate(sd[: len(shares)]):
        needed = (wanted**2 + shares[age] ** 2) / unpaid_squared - mean[age] ** 2
        variance[age] = min(needed, _MOST_SPREAD * mean[age] * (1 - mean[age])) if needed > 1e-12 else 0.0
        achieved[age] = np.sqrt(max(unpaid_squared * (variance[age] + mean[age] ** 2) - shares[age] ** 2, 0))
        unpaid_squared *= variance[age] + (1 - mean[age]) ** 2
    return Fractions(mean, variance, achieved)


class Runoff:
    """One unit of an accident year's claims, valued at priced inflation, from its first year to its last."""

    def __init__(self, settlement: Settlement, accident_year: int, indices: Sequence[InflationPath]) -> None:
        self.pattern = np.array(settlement.pattern)
        self._accident_year, self.start = accident_year, max(accident_year, 1)
        self.end = self.start + len(self.pattern) - 1
        self._indices, self._values = indices, Memo()
        # By year from `start - 1`, which for opening reserves is the opening balance sheet. Arrays once finished.
        self._unpaid: Any = [np.ones(1)]
        self._paid: Any = [np.zeros(1)]
        self._outstanding: Any = [np.ones(1)]

    def close_year(self, revision: Floats | float, fraction: Floats | float) -> None:
        """Revise what is unpaid, pay a fraction of it at the year's prices, and reserve for the rest."""
        year = self.start + len(self._paid) - 1
        unpaid = self._unpaid[-1] * revision
        payment = unpaid * fraction
        self._unpaid.append(unpaid - payment)
        self._paid.append(self._paid[-1] + payment * self._surprise(year, year, year)[0])
        self._outstanding.append(self._future(year, np.ones(len(self.pattern))))

    def finish(self) -> Self:
        """Put the years together, once the last is closed."""
        for name in _BY_YEAR:
            setattr(self, name, np.array(np.broadcast_arrays(*getattr(self, name))))
        return self

    def _row(self, year: int) -> int:
        return min(year, self.end) - self.start + 1

    def _surprise(self, known_at: int, first: int, last: int) -> Floats:
        indices = self._indices if known_at else ()  # opening reserves are carried as stated
        outlooks = [index.outlook(known_at)[first : last + 1] for index in indices]
        return reduce(np.multiply, outlooks) if outlooks else np.ones((max(last + 1 - first, 0), 1))

    def _future(self, known_at: int, weights: Floats) -> Floats:
        """The payments expected after `known_at`, each year's with its weight."""
        left = self.pattern[self._row(known_at) :]
        if not len(left):
            return np.zeros(1)
        weights, surprise = weights[: len(left)], self._surprise(known_at, known_at + 1, self.end)
        if weights.ndim > 1:
            weights, surprise = np.ones(len(left)), weights * surprise
        weights = weights * left / left.sum()
        # With nothing random there is no call for a kernel, and checking a model compiles none.
        factor = weighted(weights, surprise) if known_at else (weights * surprise[:, 0]).sum()
        return np.asarray(self._unpaid[self._row(known_at)] * factor)

    def present_value(self, year: int, discount: Discount) -> Floats:
        factors = discount.factors(year, mid_years(max(self.end - year, 0)))
        return self._future(year, factors[:, 0] if factors.shape[1] == 1 else factors)

    def discounts(self, discount: Discount, since: int = 0) -> Floats:
        """[year end, simulation]: the reserve less its present value, from the accident year or `since` to the last."""

        def compute() -> Floats:
            years = range(max(self._accident_year, since), self.end)
            rows = [self.outstanding(year) - self.present_value(year, discount) for year in years]
            return np.array(np.broadcast_arrays(*rows)) if rows else np.zeros((0, 1))

        # One world has one discount of each kind.
        return self._values.get((discount if isinstance(discount, FlatRate) else type(discount), since), compute)

    def picked(self, pick: SimulationSubset) -> Self:
        part = copy.copy(self)
        part._values = self._values.picked(pick)
        part._indices = [pick.of(index) for index in self._indices]
        for name in _BY_YEAR:
            setattr(part, name, pick(getattr(self, name)))
        return part

    def paid(self, year: int) -> Floats:
        """What has been paid on the unit of claims by the end of a year."""
        return np.asarray(self._paid[self._row(year)])

    def outstanding(self, year: int) -> Floats:
        return np.asarray(self._outstanding[self._row(year)])

    def paid_to_date(self, last: int) -> Floats:
        """[year end, simulation]: what has been paid, from the year before the first payment up to `last`."""
        return np.asarray(self._paid[: self._row(last) + 1])

    def reserves(self, last: int) -> Floats:
        """[year end, simulation]: what is outstanding, from the accident year up to `last` or the last payment."""
        return np.asarray(self._outstanding[self._row(self._accident_year) : self._row(last) + 1])

    @property
    def highest(self) -> Floats:
        """The most that the unit of claims is ever thought to cost."""
        return self._values.get("highest", lambda: reduce(np.maximum, self._estimates()))

    def _estimates(self) -> Iterator[Floats]:
        return (self.value(year, self.end) for year in range(self._accident_year, self.end + 1))

    def value(self, known_at: int, through: int) -> Floats:
        """What is paid by the end of `through`, as estimated at the end of `known_at`."""
        if through <= known_at:
            return self.paid(through)
        if through >= self.end:
            return self.paid(known_at) + self.outstanding(known_at)
        return np.asarray(self.paid(known_at) + add_up(self._coming(known_at)[: through - known_at]))

    def _coming(self, known_at: int) -> Floats:
        """[years ahead, simulation]: the payments expected after a year end."""
        left = self.pattern[self._row(known_at) :, None]
        surprise = self._surprise(known_at, known_at + 1, self.end)
        return np.asarray(left / left.sum() * surprise * self._unpaid[self._row(known_at)])

    def fill_values(self, known_at: Sequence[int], through: Sequence[int], out: Floats) -> None:
        """Fill [valuation, simulation] with the `value` at each pair of years."""
        due: dict[int, list[Floats]] = {}
        for row, known, until in zip(out, known_at, through, strict=True):
            if until >= self.end:
                np.add(self._paid[self._row(known)], self._outstanding[self._row(known)], out=row)
            elif until <= known:
                row[:] = self._paid[self._row(until)]
            else:
                if known not in due:
                    due[known] = list(accumulate(self._coming(known)[:-1], initial=self.paid(known)))
                row[:] = due[known][until - known]


class DevelopedRunoff(Runoff):
    """One unit of opening reserves whose payments, and the estimates of those to come, are a chain ladder's."""

    def __init__(self, settlement: Settlement, indices: Sequence[InflationPath]) -> None:
        super().__init__(settlement, 0, indices)
        self._expected: list[Floats] = [self.pattern[:, None]]

    def add_diagonal(self, payment: Floats, expected: Floats) -> None:
        """Close a year, from its payment and those then expected in each later year, all at priced inflation."""
        year = len(self._paid)
        self._paid.append(self._paid[-1] + payment * self._surprise(year, year, year)[0])
        self._expected.append(expected * self._surprise(year, year + 1, self.end))
        self._outstanding.append(self._future(year, np.ones(len(self.pattern))))

    def _future(self, known_at: int, weights: Floats) -> Floats:
        expected = self._expected[self._row(known_at)]
        return sum((weight * payment for weight, payment in zip(weights, expected, strict=False)), np.zeros(1))

    def _coming(self, known_at: int) -> Floats:
        return self._expected[self._row(known_at)]

    def picked(self, pick: SimulationSubset) -> Self:
        part = super().picked(pick)
        part._expected = [pick(values) for values in self._expected]
        return part

    def _estimates(self) -> Iterator[Floats]:
        """Each estimate of the whole, and of what is paid on the way, which can be more as a year may recover money."""
        yield from super()._estimates()
        for year in range(self.end):
            yield from accumulate(self._expected[year], initial=self.paid(year))


class Runoffs:
    """Draws a block's run-offs, once for the cohorts that share one."""

    def __init__(self, dependent: DependentDraws, prices: InflationPath, gaps: Mapping[str, InflationPath]) -> None:
        self._dependent, self._streams, self._prices, self._gaps = dependent, dependent.streams, prices, gaps
        streams = self._streams
        self._slice = SimulationSubset(np.arange(streams.skip, streams.size)) if streams.skip else None
        self._tied: dict[Gaps, InflationPath] = {(): prices}
        self._drawn: dict[tuple[Settlement, int], Runoff] = {}
        self._social: dict[tuple[str, ...], InflationPath] = {}
        self._revisions: dict[tuple[str, int], Floats] = {}
        self._shocks: dict[tuple[str, int], Floats] = {}
        self._common: dict[tuple[str, int], Floats | float] = {}
        self._fractions: dict[tuple[object, ...], Floats] = {}

    def kept(self, path: InflationPath) -> InflationPath:
        """An index in the slice's simulations alone."""
        return self._slice.of(path) if self._slice else path

    def of(self, settlement: Settlement, accident_year: int) -> Runoff:
        if settlement.chain_ladder and not accident_year:
            return self._developed(settlement, settlement.chain_ladder)
        if (settlement, accident_year) not in self._drawn:
            runoff = self._drawn[settlement, accident_year] = Runoff(
                settlement, accident_year, list(map(self.kept, self._indices(settlement)))
            )
            for age, year in enumerate(range(runoff.start, runoff.end + 1)):
                revision = self._revision(settlement, year) if year > accident_year else 1.0
                if year > accident_year and settlement.inflates:
                    revision = revision * self._struck(settlement.line_name, year)
                revision = revision * (1 + settlement.first_revision) if age == 0 else revision
                fraction = self._fraction(settlement, accident_year, age, year)
                runoff.close_year(*(self._streams.kept(np.atleast_1d(factor)) for factor in (revision, fraction)))
            runoff.finish()
        return self._drawn[settlement, accident_year]

    def _developed(self, settlement: Settlement, ladder: ChainLadder) -> Runoff:
        runoff = DevelopedRunoff(settlement, list(map(self.kept, self._indices(settlement))))
        development = Development(ladder, self._streams, settlement.line_name)
        volatility = self._systemic_volatility(settlement)
        level = np.array([(1 + settlement.first_revision) / ladder.reserve])
        for year, payment in enumerate(development.years(), 1):
            if volatility:
                level = level * unit_lognormal(self._systemic_shock(settlement.line_name, year), volatility)
            level = level * self._struck(settlement.line_name, year)
            runoff.add_diagonal(*map(self._streams.kept, (level * payment, level * development.expected())))
        return runoff.finish()

    def _systemic_volatility(self, settlement: Settlement) -> float:
        """The yearly systemic volatility of reserves, less what the model's own inflation already gives the line."""
        if not (ladder := settlement.chain_ladder):
            return 0.0
        inflations = (self._prices.spec, *filter(None, [settlement.line_inflation]))
        for name, share in settlement.line_gaps:
            inflations += (self._gaps[name].spec.model_copy(update={"sd": share * self._gaps[name].spec.sd}),)
        return volatility_for(ladder.payments, ladder.systemic_variation, inflations)

    def _struck(self, line: str, year: int) -> Floats | float:
        """The factor by which common shocks multiply a line's reserves in a year."""
        if (line, year) not in self._common:
            self._common[line, year] = self._dependent.factor(year, f"{line}.reserves")
        return self._common[line, year]

    def _systemic_shock(self, line: str, year: int) -> Floats:
        if (line, year) not in self._shocks:
            tied = self._dependent.score(year, f"{line}.reserves")
            self._shocks[line, year] = systemic_shock(self._streams, year, line) if tied is None else tied
        return self._shocks[line, year]

    def _indices(self, settlement: Settlement) -> list[InflationPath]:
        if not settlement.inflates:
            return []
        if (gaps := settlement.gaps) not in self._tied:
            self._tied[gaps] = TiedIndex.of(self._prices, [(self._gaps[name], share) for name, share in gaps])
        if settlement.social_inflation is None:
            return [self._tied[gaps]]
        if (name := settlement.social_name) not in self._social:
            horizon = len(self._prices.rate) - 1
            self._social[name] = InflationPath.draw(settlement.social_inflation, self._dependent, name, horizon)
        return [self._tied[gaps], self._social[name]]

    def _revision(self, settlement: Settlement, year: int) -> Floats | float:
        """The factor that revises unpaid claims. One shock a year moves all of a line's earlier accident years."""
        if not settlement.reserve_volatility:
            return 1.0
        if (key := (settlement.line_name, year)) not in self._revisions:
            risk = f"{settlement.line_name}.reserves"
            shock = self._dependent.normal(year, risk, "reserves", settlement.line_name)
            if self._dependent.score(year, risk) is None and (systemic := self._systemic_volatility(settlement)):
                # As much of the revision is systemic as moves the opening reserves. The rest is the line's own.
                share = min(lognormal_sigma(systemic) / lognormal_sigma(settlement.reserve_volatility), 1.0)
                shock = share * self._systemic_shock(settlement.line_name, year) + math.sqrt(1 - share**2) * shock
            self._revisions[key] = unit_lognormal(shock, settlement.reserve_volatility)
        return self._revisions[key]

    def _fraction(self, settlement: Settlement, accident_year: int, age: int, year: int) -> Floats | float:
        fractions = fractions_for(settlement.pattern, settlement.sd)
        mean, variance = float(fractions.mean[age]), float(fractions.variance[age])
        if not variance:
            return mean
        if (key := (year, accident_year, *settlement.pattern_name)) not in self._fractions:
            size = mean * (1 - mean) / variance - 1
            rng = self._streams.rng(year, "payout", accident_year, *settlement.pattern_name)
            self._fractions[key] = rng.beta(mean * size, (1 - mean) * size, self._streams.size)
        return self._fractions[key]
