"""Investment returns."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from dfa.arrays import Floats
from dfa.distributions.copulas import loadings
from dfa.distributions.families import unit_lognormal
from dfa.spec.economy import ASSETS, AssetClass, Economy, Scenarios
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.inflation import LOWEST_RATE, InflationPath, expected_rates
from dfa.world.economy.rates import YieldCurve, todays_curve
from dfa.world.economy.scenarios import is_random, scenarios_of
from dfa.world.economy.tails import value_factors
from dfa.world.streams import Streams


@dataclass(frozen=True)
class Returns:
    """An asset class's returns, [year, simulation], as shares of the market value at the start of the year."""

    income: Floats
    growth: Floats
    expected_growth: Floats
    redeemed: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    """What is repaid and left in cash. No rows if nothing ever is."""

    @property
    def total(self) -> Floats:
        """The total return, income plus growth. Nothing is earned in year 0."""
        return np.asarray((self.income + self.growth) * (np.arange(len(self.income)) > 0)[:, None])


def earning_classes(economy: Economy) -> list[AssetClass]:
    """The classes that have a return, from the model file or from its scenarios."""
    on_the_curve: list[AssetClass] = ["cash", "bonds"] if economy.interest_rates else []
    return list(scenarios_of(economy.scenarios).returns) if economy.scenarios else [*on_the_curve, *economy.assets]


def volatile_classes(economy: Economy) -> list[AssetClass]:
    """The classes whose return has randomness of its own."""
    if spec := economy.scenarios:
        returns = scenarios_of(spec).returns
        return [name for name in returns if is_random(returns[name]) and spec.scale.get(name, 1)]
    return [name for name, asset in economy.assets.items() if asset.capital_volatility]


def expected_cash_returns(economy: Economy, horizon: int) -> Floats:
    """The returns on cash in years 1 to `horizon`, as expected at the start. On a curve they are its forward rates."""
    if curve := todays_curve(economy):
        prices = curve.prices(0, horizon)[:, 0]
        return np.asarray(prices[:-1] / prices[1:] - 1)
    if "cash" not in earning_classes(economy):
        return np.zeros(horizon)
    if spec := economy.scenarios:
        return _yearly_means(scenarios_of(spec).returns["cash"], horizon) + _shift(spec, "cash")
    return economy.assets["cash"].real_return + expected_rates(economy.inflation, horizon)


def _shift(spec: Scenarios, name: AssetClass) -> float:
    return spec.shift.get(name, 0.0) + spec.shift.get("inflation", 0.0)


def _yearly_means(rates: Floats, horizon: int) -> Floats:
    """Each year's mean rate over the scenarios. The last year's mean holds after the file ends."""
    means = rates[:horizon].mean(axis=1)
    return np.pad(means, (0, horizon - len(means)), mode="edge")


def _scenario_returns(spec: Scenarios, name: AssetClass, streams: Streams, horizon: int) -> Returns:
    """A class's returns from the file. Income not given is the whole return on cash, else the year's mean return."""
    scenarios = scenarios_of(spec)

    def paths(rates: Floats) -> tuple[Floats, Floats]:
        means = np.concatenate([[0.0], _yearly_means(rates, horizon)])[:, None]
        simulated = np.repeat(means, streams.size, axis=1)
        simulated[1 : scenarios.years + 1] = rates[:horizon, scenarios.chosen(streams)]
        return simulated, means

    total, mean = paths(scenarios.returns[name])
    total += (spec.scale.get(name, 1.0) - 1) * (total - mean) + _shift(spec, name)
    mean += _shift(spec, name)
    if name in scenarios.income:
        income, mean_income = paths(scenarios.income[name])
    else:
        income, mean_income = total if name == "cash" else mean, mean
    # A holding cannot be worth less than nothing, so the income bears any loss beyond that.
    growth = np.maximum(total - income, -1)
    return Returns(np.where(growth > -1, income, np.maximum(total, -1) + 1), growth, mean - mean_income)


def correlation_matrix(economy: Economy) -> Floats:
    return np.array([[economy.correlation(one, other) for other in ASSETS] for one in ASSETS])


def draw_returns(
    economy: Economy, prices: InflationPath, dependent: DependentDraws, curve: YieldCurve | None = None
) -> dict[AssetClass, Returns]:
    """Draw returns. A class expects real return plus inflation, or its premium over cash; running yield is income.

    With a curve, bonds earn nothing here: their return depends on which are held.
    """
    years, streams = len(prices.rate), dependent.streams
    returns = dict.fromkeys(ASSETS, Returns(*np.zeros((3, years, 1))))
    if spec := economy.scenarios:
        return returns | {name: _scenario_returns(spec, name, streams, years - 1) for name in earning_classes(economy)}
    if curve:
        returns["cash"] = Returns(curve.earned(years), *np.zeros((2, years, 1)))

    def normals(risk: str, *name: str) -> Floats:
        return np.array(
            [np.zeros(streams.size), *(dependent.normal(year, risk, *name, bad=-1) for year in range(1, years))]
        )

    weights = dict(zip(ASSETS, loadings(correlation_matrix(economy)), strict=True))
    shocks = {name: normals(f"economy.{name}", "capital", name) for name in volatile_classes(economy)}
    expected = prices.expected()
    for name, asset in economy.assets.items():
        mean, current = asset.real_return + expected, asset.real_return + prices.rate
        if asset.risk_premium is not None:
            mean = current = asset.risk_premium + returns["cash"].income
        if asset.running_yield is None:
            income, drift = current, np.zeros((years, 1))
        else:
            income, drift = np.full((years, 1), asset.running_yield), mean - asset.running_yield
        growth = np.maximum(mean + asset.inflation_sensitivity * (prices.rate - expected) - income, LOWEST_RATE)
        if asset.capital_volatility:
            shock = sum(weight * shocks[other] for other, weight in zip(ASSETS, weights[name], strict=True) if weight)
            growth = (1 + growth) * value_factors(asset, np.asarray(shock), partial(_regimes, streams, name)) - 1
        if dependent.dependence.strikes(risk := f"economy.{name}"):
            growth = (1 + growth) * np.array([dependent.factor(year, risk) for year in range(years)]) - 1
        if asset.income_volatility:
            income = income * unit_lognormal(normals("", "income", name), asset.income_volatility)
        returns[name] = Returns(income, growth, drift)
    return returns


def _regimes(streams: Streams, name: str, year: int) -> np.random.Generator:
    return streams.rng(year, "regime", name)
