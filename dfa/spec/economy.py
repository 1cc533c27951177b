"""The `economy` section, and the returns on investments."""

from collections.abc import Iterator
from typing import Literal, get_args

from pydantic import Field, ValidationInfo, field_validator

from dfa.spec.data_file import DataFile
from dfa.spec.inflation import Inflation
from dfa.spec.rates import Credit, InterestRates
from dfa.spec.section import Fault, Section
from dfa.spec.values import Correlation, Number, PositiveNumber, Rate, Share, Size, Volatility

AssetClass = Literal["cash", "bonds", "equities", "property"]
ASSETS: tuple[AssetClass, ...] = get_args(AssetClass)


class Crisis(Section):
    """A second regime (Hardy, 2001). The calm one is lifted so that the expected return stays as stated."""

    probability: Share
    """The chance of a crisis after a calm year."""
    persistence: Share = 0.0
    """The chance that it lasts another year."""
    fall: Volatility
    """In the expected value, against a calm year."""
    capital_volatility: Volatility
    """The yearly standard deviation of capital values in a crisis."""

    def faults(self) -> Iterator[Fault]:
        if not 0 < self.probability < 1 or self.persistence == 1:
            yield (), "probability must be above 0% and under 100%, and persistence under 100%"
        if not self.capital_volatility or self.fall >= 1:
            yield (), "capital_volatility must be above 0%, and fall under 100%"


class Asset(Section):
    real_return: Rate = 0.0
    """The expected total return above inflation."""
    risk_premium: Rate | None = None
    """In place of `real_return`, the expected return over the one-year interest rate."""
    running_yield: Volatility | None = None
    """The part of the return that is paid as income. Default: all of it."""
    capital_volatility: Volatility = 0.0
    """The yearly standard deviation of capital values."""
    income_volatility: Volatility = 0.0
    """The yearly standard deviation of income, as a share of its mean."""
    inflation_sensitivity: Number = 1.0
    """Points of return for each point of surprise in inflation. For bonds it is usually negative."""
    degrees_of_freedom: PositiveNumber | None = None
    """Of Student's t, which then gives the falls. Rises stay normal."""
    crisis: Crisis | None = None
    """A second regime. Calm years are lifted so that the expected return stays as stated."""

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("real_return", "risk_premium")
        yield from self.at_most_one("degrees_of_freedom", "crisis")
        yield from self.needs("degrees_of_freedom", "capital_volatility")
        yield from self.needs("crisis", "capital_volatility")
        if (self.degrees_of_freedom or 2) < 2:
            yield "degrees_of_freedom", "must be at least 2"


class Scenarios(DataFile):
    """Rows of scenario, year, inflation and returns. `shift` and `scale` are for stresses and the tornado."""

    shift: dict[Literal["inflation", AssetClass], Rate] = {}
    """Added to every year's rate. A shift in inflation lifts every return too."""
    scale: dict[AssetClass, Size] = {}
    """Multiplies a return's distance from the year's mean."""


class ScenarioInflation(Inflation):
    """Inflation whose expected path, and so whose priced path unless that is stated, is the mean of scenarios."""

    scenarios: Scenarios

    def __hash__(self) -> int:
        return super().__hash__()


class Economy(Section):
    scenarios: Scenarios | None = None
    """Another generator's scenarios, in place of the model's own draws."""
    inflation: Inflation = Field(default=Inflation(), validate_default=True)
    """Of prices: an AR(1) process."""
    medical_inflation: Inflation | None = None
    """The gap of medical inflation over that of prices."""
    wage_inflation: Inflation | None = None
    """The gap of wage inflation over that of prices."""
    interest_rates: InterestRates | None = None
    """A yield curve and its movements, which then give the returns on cash and bonds."""
    credit: Credit | None = None
    """Spreads and defaults on rated bonds. Needs `interest_rates`."""
    assets: dict[AssetClass, Asset] = {}
    """The return on each class. A class that is not listed earns nothing."""
    correlations: dict[AssetClass, dict[AssetClass, Correlation]] = {}
    """Between the classes' capital shocks, as in `{bonds: {equities: 0.3}}`."""

    @field_validator("inflation")
    @classmethod
    def _following_scenarios(cls, value: Inflation, info: ValidationInfo) -> Inflation:
        if (scenarios := info.data.get("scenarios")) is None:
            return value
        return ScenarioInflation.model_construct(value.model_fields_set, **dict(value) | {"scenarios": scenarios})

    def correlation(self, one: AssetClass, other: AssetClass) -> float:
        """The correlation between two classes' capital shocks."""
        if one == other:
            return 1.0
        return self.correlations.get(one, {}).get(other, self.correlations.get(other, {}).get(one, 0.0))

    def faults(self) -> Iterator[Fault]:
        if self.scenarios:
            idle = "has no effect, because the scenarios give"
            for key in sorted(self.inflation.model_fields_set - {"priced"}):
                yield ("inflation", key), f"{idle} inflation. Keep only priced, or use scenarios.shift."
            for key in self.given("assets", "correlations", "interest_rates", "credit"):
                yield key, f"{idle} the returns. Remove it, or use scenarios.shift and scenarios.scale."
            return
        yield from self.needs("credit", "interest_rates")
        for name, holding in self.assets.items():
            if self.interest_rates and name in ("cash", "bonds"):
                remedy = "Remove it" + ", and describe the bonds under company.investments.bonds" * (name == "bonds")
                yield ("assets", name), f"has no effect, because interest_rates give the return on {name}. {remedy}."
            elif holding.risk_premium is not None and not self.interest_rates:
                yield ("assets", name, "risk_premium"), "needs economy.interest_rates. Without them, use real_return."
        for one, row in self.correlations.items():
            for other, value in row.items():
                place = ("correlations", one, other)
                if value != self.correlation(other, one):
                    yield place, f"disagrees with the correlation of {other} and {one}. State each pair once."
                for asset in {one, other}:
                    if value and one != other and not self.assets.get(asset, Asset()).capital_volatility:
                        remedy = ". Tie interest rates to other risks with a copula." * bool(self.interest_rates)
                        yield place, f"has no effect, because {asset} has no capital_volatility{remedy}"
