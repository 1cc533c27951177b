"""Interest rates and credit: an affine model in yearly steps, fitted exactly to today's curve (after Hull and White).

The logarithm of the one-year rate is a fixed path plus two AR(1) factors: its own, and a share of unpriced inflation.
A bond's price is the expectation of its discounted payments with no risk premium, in closed form for every term.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from dfa.arrays import Floats
from dfa.distributions.families import NORMAL_POINTS, NORMAL_WEIGHTS, unit_lognormal
from dfa.spec.economy import Economy
from dfa.spec.rates import Credit, InterestRates
from dfa.subsets import Memo, SimulationSubset
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.inflation import InflationPath, shock_of

_USUAL_TERMS = 10
"""Prices are worked out this far at least, so that they are seldom worked out twice."""


class Discount(Protocol):
    def factors(self, year: int, terms: Floats) -> Floats:
        """[term, simulation]: the value at a year end of one paid after each term, in years."""


@dataclass(frozen=True)
class FlatRate:
    rate: float

    def factors(self, year: int, terms: Floats) -> Floats:
        return np.asarray((1 + self.rate) ** -terms[:, None])

    def worth(self, payout: Sequence[float]) -> float:
        """The present value of one that is paid in the yearly shares of `payout`, at mid-year."""
        return float(np.average(self.factors(0, mid_years(len(payout)))[:, 0], weights=payout))


def mid_years(count: int, delay: float = 0.0) -> Floats:
    """The terms of payments in the middle of each coming year, and `delay` years after that."""
    return np.arange(count) + 0.5 + delay


def todays_log_prices(spec: InterestRates, longest: int) -> Floats:
    """Today's log zero-coupon prices by term from 0. Forward rates are flat between terms given; the last goes on."""
    terms = np.array([0, *sorted(spec.curve)])
    logs = -terms * np.log1p([0.0, *(spec.curve[term] for term in terms[1:])])
    every, forward = np.arange(longest + 1), (logs[-1] - logs[-2]) / (terms[-1] - terms[-2])
    return np.asarray(np.interp(every, terms, logs) + forward * np.maximum(every - terms[-1], 0))


@dataclass(frozen=True)
class RateFactor:
    """An AR(1) process about zero. `shocks` are the values of its shock at the quadrature points."""

    path: Floats
    """[year, simulation]."""
    autocorrelation: float
    shocks: Floats

    def sums(self, longest: int) -> Floats:
        """By n from 0: what a unit of the factor now adds to its total over n years, this one included."""
        return np.concatenate([[0.0], np.cumsum(self.autocorrelation ** np.arange(longest))])

    def convexity(self, loadings: Floats) -> Floats:
        """The running total of log E exp(−loading × shock)."""
        return np.cumsum(np.log((np.exp(-np.outer(loadings, self.shocks)) * NORMAL_WEIGHTS).sum(axis=1)))

    def picked(self, pick: SimulationSubset) -> "RateFactor":
        return RateFactor(pick(self.path), self.autocorrelation, self.shocks)


@dataclass(frozen=True)
class YieldCurve:
    """The risk-free term structure at every year end."""

    spec: InterestRates
    drivers: tuple[RateFactor, ...] = ()
    memo: Memo = field(default_factory=Memo)
    """For what others work out from the curve."""
    _prices: dict[int, Floats] = field(default_factory=dict)

    @classmethod
    def draw(cls, spec: InterestRates, prices: InflationPath, dependent: DependentDraws) -> "YieldCurve":
        rows, risk = [np.zeros(1)], "economy.interest_rates"
        for year in range(1, len(prices.rate)):
            shock = (
                spec.shocks.get(year, 0.0)
                + dependent.effect(year, risk)
                - (1 - spec.autocorrelation) * spec.term_premium
            )
            if spec.sd:
                shock = shock + spec.sd * dependent.normal(year, risk, "interest rates")
            rows.append(spec.autocorrelation * rows[-1] + shock)
        drivers = [RateFactor(np.array(np.broadcast_arrays(*rows)), spec.autocorrelation, spec.sd * NORMAL_POINTS)]
        if share := spec.inflation_sensitivity:
            shocks = share * shock_of(prices.spec, NORMAL_POINTS)
            drivers.append(RateFactor(share * prices.unpriced, prices.spec.autocorrelation, shocks))
        return cls(spec, tuple(drivers))

    def prices(self, year: int, longest: int) -> Floats:
        """The prices of zero-coupon bonds at a year end, [term from 0, simulation]."""
        wanted, longest = longest, max(longest, _USUAL_TERMS)
        if len(self._prices.get(year, ())) <= longest:
            today = todays_log_prices(self.spec, year + longest)
            logs = (today[year:] - today[year])[:, None]
            for driver in self.drivers if year else ():
                sums = driver.sums(year + longest)
                # The first year's rate is known when it is set, so n years of rates hold n − 1 shocks.
                convexity = np.concatenate([[0.0], driver.convexity(sums[:-1])])
                drift = convexity[: longest + 1] + convexity[year] - convexity[year:]
                logs = logs + (drift[:, None] - sums[: longest + 1, None] * driver.path[year])
            self._prices[year] = np.exp(logs)
        return np.asarray(self._prices[year][: wanted + 1])

    def factors(self, year: int, terms: Floats) -> Floats:
        """Discount factors at a year end: linear between whole years, as the ledger pays simple interest in a year."""
        whole = terms.astype(np.int64)
        prices, part = self.prices(year, int(whole.max(initial=0)) + 1), (terms - whole)[:, None]
        return np.asarray((1 - part) * prices[whole] + part * prices[whole + 1])

    def spot(self, term: int, years: int) -> Floats:
        """The spot rate for a term, [year end, simulation], compounded yearly."""
        return np.array(np.broadcast_arrays(*(self.prices(y, term)[term] ** (-1 / term) - 1 for y in range(years))))

    def earned(self, years: int) -> Floats:
        """[year, simulation]: the return on cash, which is the one-year rate at the start of the year."""
        return np.roll(self.spot(1, years), 1, axis=0) * (np.arange(years) > 0)[:, None]

    def picked(self, pick: SimulationSubset) -> "YieldCurve":
        return YieldCurve(self.spec, tuple(driver.picked(pick) for driver in self.drivers), self.memo.picked(pick))


@dataclass(frozen=True)
class Forward:
    """The curve that last year's prices foresaw for each year end."""

    curve: YieldCurve

    def factors(self, year: int, terms: Floats) -> Floats:
        return np.asarray(self.curve.factors(year - 1, terms + 1) / self.curve.prices(year - 1, 1)[1])


@dataclass(frozen=True)
class CreditCycle:
    """The credit cycle: spreads and default rates are multiplied by one plus the factor, which shocks keep positive."""

    spec: Credit
    factor: RateFactor

    @classmethod
    def draw(cls, spec: Credit, horizon: int, dependent: DependentDraws) -> "CreditCycle":
        pull, risk = 1 - spec.autocorrelation, "economy.credit"

        def shock(normal: Floats) -> Floats:
            return pull * (unit_lognormal(normal, spec.sd / pull) - 1)

        rows = [np.array([spec.initial - 1])]
        for year in range(1, horizon + 1):
            gap = spec.autocorrelation * rows[-1] + spec.shocks.get(year, 0.0) + dependent.effect(year, risk)
            rows.append(np.maximum(gap + shock(dependent.normal(year, risk, "credit")) if spec.sd else gap, -1))
        return cls(spec, RateFactor(np.array(np.broadcast_arrays(*rows)), spec.autocorrelation, shock(NORMAL_POINTS)))

    @property
    def level(self) -> Floats:
        return 1 + self.factor.path

    def markdown(self, spread: float, year: int, longest: int) -> Floats:
        """[term from 0, simulation]: a risky zero-coupon bond's price over the risk-free one's."""
        sums = spread * self.factor.sums(longest)
        fixed = self.factor.convexity(sums) - spread * np.arange(longest + 1)
        return np.asarray(np.exp(fixed[:, None] - self.factor.autocorrelation * sums[:, None] * self.factor.path[year]))


def discount_of(rate: float | None, curve: YieldCurve | None) -> Discount | None:
    """The basis for discounting: a stated rate, or with None the curve. Nothing at all for a rate of zero."""
    return curve if rate is None else FlatRate(rate) if rate else None


def todays_curve(economy: Economy) -> YieldCurve | None:
    return YieldCurve(economy.interest_rates) if economy.interest_rates else None
