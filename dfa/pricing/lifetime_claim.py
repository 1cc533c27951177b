"""What a claim pays in each year that the claimant is alive, and what those payments are worth today."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from dfa.arrays import Floats
from dfa.distributions import law_of
from dfa.pricing.life_table import Life
from dfa.pricing.study import Study, StudySimulation
from dfa.spec.company import DiscountRate
from dfa.spec.distribution import Distribution
from dfa.spec.economy import Economy
from dfa.spec.inflation import GAP_OF, Index, Inflation, gaps_in
from dfa.spec.section import Fault, Section
from dfa.spec.values import Amount, ByYear, Name, Persistence, PositiveAmount, Rate
from dfa.text import percent
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.inflation import LOWEST_RATE, InflationPath, TiedIndex, expected_rates, level_of, priced_rates
from dfa.world.economy.rates import FlatRate, YieldCurve, mid_years
from dfa.world.streams import Streams

INDICES = ("inflation", *GAP_OF.values())


class Usage(Section):
    """Usage in last year's money: cost(t) = amount + autocorrelation × (cost(t − 1) − amount) + shock − its mean."""

    shock: Distribution
    autocorrelation: Persistence = 0.0

    def departures(self, streams: Streams, name: str, years: int) -> Floats:
        """How far the cost departs from the benefit's amount, as [year from 1, simulation]."""
        law, rows = law_of(self.shock), [np.zeros(streams.size)]
        mean = law.mean()
        for year in range(1, years + 1):
            shock = law.sample(streams.rng(year, "usage", name), streams.size) - mean
            rows.append(self.autocorrelation * rows[-1] + shock)
        return np.array(rows[1:])


class Benefit(Section):
    """A benefit: `amount` is a year's payment at last year's level. `floor` and `cap` bound each year's increase."""

    amount: PositiveAmount
    index: Index | None = None
    lagged: bool = False
    floor: Rate | None = None
    cap: Rate | None = None
    usage: Usage | None = None

    def faults(self) -> Iterator[Fault]:
        for key in ("lagged", "floor", "cap"):
            yield from self.needs(key, "index")
        if self.floor is not None and self.cap is not None and self.cap < self.floor:
            yield "cap", "is below floor. Both are yearly increases, as in floor: 0%, cap: 5%."

    def level(self, paths: dict[str, InflationPath]) -> Floats:
        """The benefit's indexed level as a multiple of last year's: [year from 1, simulation]."""
        rates = TiedIndex.of(paths["inflation"], [(paths[key], share) for key, share in gaps_in(self.index)]).rate
        rates = (rates[:-1] if self.lagged else rates[1:]) * (self.index is not None)
        lowest, highest = -1.0 if self.floor is None else self.floor, math.inf if self.cap is None else self.cap
        return level_of(np.clip(rates, lowest, highest))[1:]


def _fixed(spec: Inflation, years: int) -> InflationPath:
    """The priced path, as if it were certain. A stated one is taken to have held last year too."""
    last = spec.priced[0] if spec.priced else spec.mean if spec.initial is None else spec.initial
    rates = np.array([last, *priced_rates(spec, years)])[:, None]
    return InflationPath(spec, rates, level := level_of(rates[1:]), level)


class Claim(Study):
    """The keys that describe a claim, its economy and its discount."""

    life: Life | None = None
    benefits: dict[Name, Benefit] = {}
    payments: ByYear[Amount] = {}
    paid: Amount = 0.0
    economy: Economy = Economy()
    discount_rate: DiscountRate = 0.0
    real_discount_rate: Rate | None = None
    discount_floor: Rate | None = None
    simulation: StudySimulation | None = Field(default=None, validate_default=True)
    """None when nothing but mortality is random."""

    signed = ("shock",)

    @field_validator("simulation")
    @classmethod
    def _if_random(cls, value: StudySimulation | None, info: ValidationInfo) -> StudySimulation | None:
        if not {"economy", "benefits"} <= info.data.keys():
            return value
        processes = (getattr(info.data["economy"], key) for key in (*INDICES, "interest_rates"))
        if any(process and process.sd for process in processes) or any(
            benefit.usage for benefit in info.data["benefits"].values()
        ):
            return value or StudySimulation()
        if value:
            raise ValueError("nothing is simulated, as the economy has no sd and no benefit has usage. Remove it.")
        return None

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("life", "payments")
        yield from self.needs("benefits", "life")
        yield from self.needs("discount_floor", "real_discount_rate")
        if self.life and not self.benefits:
            yield "life", "add benefits, as in benefits: {indemnity: {amount: 20k, index: prices}}"
        if self.payments and not any(self.payments.values()):
            yield "payments", "are all zero, so there is nothing to commute"
        if ("discount_rate" in self.model_fields_set) == (self.real_discount_rate is not None):
            place = "real_discount_rate" if self.real_discount_rate is not None else ()
            yield place, "give one of discount_rate (a rate, or curve) and real_discount_rate"
        if self.discount_rate is None and not self.economy.interest_rates:
            yield "discount_rate", "curve needs economy.interest_rates. Add them, or give a rate."
        yield from self._economy_faults()

    def _economy_faults(self) -> Iterator[Fault]:
        economy, rates = self.economy, self.economy.interest_rates
        for key in economy.given("scenarios", "credit", "assets", "correlations"):
            yield ("economy", key), f"a commutation does not use {key}. Remove it."
        if rates and self.discount_rate is not None:
            yield ("economy", "interest_rates"), "has no effect without discount_rate: curve. Add that, or remove it."
        for key in rates.given("term_premium", "shocks") if rates else ():
            yield ("economy", "interest_rates", key), "would value fixed payments off today's curve. Remove it."
        wanted: list[tuple[str, Any]] = [("inflation", "real_discount_rate")] * (self.real_discount_rate is not None)
        if rates and rates.inflation_sensitivity and not economy.inflation.sd:
            yield ("economy", "interest_rates", "inflation_sensitivity"), "has no effect without economy.inflation.sd"
        elif rates and rates.inflation_sensitivity:
            wanted.append(("inflation", ("economy", "interest_rates", "inflation_sensitivity")))
        for name, benefit in self.benefits.items():
            keys = ["inflation", *dict(gaps_in(benefit.index))] if benefit.index else []
            wanted += [(key, ("benefits", name, "index")) for key in keys]
        stated = [key for key in INDICES if key in economy.model_fields_set and getattr(economy, key)]
        yield from ((place, f"needs economy.{key}. Add it.") for key, place in wanted if key not in stated)
        for key in stated:
            spec: Inflation = getattr(economy, key)
            if key not in dict(wanted):
                yield ("economy", key), "has no effect, as nothing follows it. Give a benefit this index, or remove it."
            if spec.shocks:
                yield ("economy", key, "shocks"), "a commutation takes no shocks. Change mean, initial or priced."
            if spec.priced and not self.simulation and spec.given("mean", "initial", "autocorrelation"):
                yield ("economy", key, "priced"), "would replace the rest, as nothing is simulated. Keep it, or them."

    def indices(self) -> dict[str, Inflation]:
        return {key: spec for key in INDICES if (spec := getattr(self.economy, key))}

    def mispriced(self, years: int) -> Iterator[tuple[str, float, float]]:
        """Each index whose priced rates are not those that the simulation expects, with the mean of both."""
        for key, spec in self.indices().items():
            priced, expected = priced_rates(spec, years).mean(), expected_rates(spec, years).mean()
            if self.simulation and abs(priced - expected) > 1e-3:
                yield key, float(priced), float(expected)

    def gap_warnings(self) -> Iterator[str]:
        """Warnings of a gap over prices as large as a whole rate of inflation, which was probably meant as one."""
        rates = {key: float(priced_rates(spec, 20).mean()) for key, spec in self.indices().items()}
        for key, gap in rates.items():
            if key != "inflation" and gap > max(rates["inflation"], 0.025):
                whole = percent(rates["inflation"] + gap)
                yield f"economy.{key} is added to price inflation, so what follows it grows by {whole} a year."

    def paths(self, years: int, streams: Streams | None) -> dict[str, InflationPath]:
        """The path of each inflation index: simulated from `streams`, or else fixed."""
        if streams is None:
            return {key: _fixed(spec, years) for key, spec in self.indices().items()}
        # Interest follows surprises against the expected path, not the priced one, so that today's curve still holds.
        return {
            key: InflationPath.draw(spec.model_copy(update={"priced": None}), DependentDraws(streams), (key,), years)
            for key, spec in self.indices().items()
        }

    def due(self, paths: dict[str, InflationPath], streams: Streams | None) -> tuple[Floats, Floats]:
        """[year from 1, simulation]: the payment to a living claimant, and how much of it a floor on usage added."""
        years = len(paths["inflation"].rate) - 1
        due, lifted = np.array([[self.payments.get(year + 1, 0.0)] for year in range(years)]), np.zeros((years, 1))
        for name, benefit in self.benefits.items():
            cost, level = np.array(benefit.amount), benefit.level(paths)
            if benefit.usage and streams:
                cost = cost + benefit.usage.departures(streams, name, years)
            due, lifted = due + level * np.maximum(cost, 0), lifted + level * np.maximum(-cost, 0)
        return due, lifted

    def discount(self, prices: InflationPath, streams: Streams | None) -> Floats:
        """[year from 1, simulation]: today's value of one paid at mid-year."""
        years, rates = len(prices.rate) - 1, self.economy.interest_rates
        if self.real_discount_rate is not None:
            lowest = LOWEST_RATE if self.discount_floor is None else self.discount_floor
            earned = np.maximum(prices.rate[1:] + self.real_discount_rate, lowest)
            return np.asarray(np.sqrt(1 + earned) / level_of(earned)[1:])
        if not (rates and streams):
            return (YieldCurve(rates) if rates else FlatRate(self.discount_rate or 0.0)).factors(0, mid_years(years))
        curve = YieldCurve.draw(rates, prices, DependentDraws(streams))
        within = np.array(np.broadcast_arrays(*(curve.factors(year, mid_years(1))[0] for year in range(years))))
        return np.asarray(within / level_of(curve.earned(years)[1:]))
