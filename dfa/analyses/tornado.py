"""The assumptions that the tornado moves, each down and up by a fixed step."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic import BaseModel

from dfa.company.portfolio import held_classes
from dfa.distributions import law_of
from dfa.spec.company import Company
from dfa.spec.distribution import FAMILIES, MODIFIERS, Distribution, InverseGaussian, Lognormal
from dfa.spec.economy import Economy
from dfa.spec.inflation import GAP_OF, Inflation
from dfa.spec.model import Model
from dfa.spec.section import Location
from dfa.world.economy.assets import earning_classes, volatile_classes
from dfa.world.economy.inflation import expected_rates
from dfa.world.plan import plan_of


@dataclass(frozen=True)
class Sensitivity:
    assumption: str
    step: str
    moved: Callable[[int], Model]
    """The model with the assumption a step down (−1) or up (+1)."""


def _edited(value: Any, path: Location, change: Callable[[Any], Any]) -> Any:
    if not path:
        return change(value)
    key, rest = path[0], path[1:]
    if isinstance(value, BaseModel):
        return value.model_copy(update={str(key): _edited(getattr(value, str(key)), rest, change)})
    if isinstance(value, dict):
        return value | {key: _edited(value[key], rest, change)}
    return tuple(_edited(item, rest, change) if key == "each" else item for item in value)


_SCALED = {"constant", "mean", "sd", "scale", "minimum", "mode", "maximum", "value", "values", *MODIFIERS}
_SCALED |= {"threshold", "thresholds", "components"}
_UNSCALABLE = ("beta", "mbbefd", "poisson", "negative_binomial", "binomial", "mixed_poisson")


def _factor(step: float, factor: Distribution | None) -> Distribution:
    """An uncertainty factor, multiplied by one plus the step."""
    scaled: Distribution = _scaled(factor or Distribution.model_validate(1), 1 + step)
    return scaled


def _scaled(value: Any, by: float) -> Any:
    """A distribution, or any of its parts, scaled. A family with no scale is shifted to the same mean instead."""
    if isinstance(value, tuple):
        return tuple(_scaled(item, by) for item in value)
    if not isinstance(value, BaseModel):
        return None if value is None else value * by
    if isinstance(value, Distribution) and value.given(*_UNSCALABLE):
        return value.model_copy(update={"shift": value.shift + (by - 1) * law_of(value).mean()})
    keys = _SCALED.union(FAMILIES, ["shape"] if isinstance(value, InverseGaussian) else [])
    moved = {key: _scaled(item, by) for key, item in value if key in keys}
    if isinstance(value, Lognormal) and value.mu is not None:
        moved["mu"] = value.mu + math.log(by)
    return value.model_copy(update=moved)


def _plus(step: float, value: Any) -> Any:
    return tuple(item + step for item in value) if isinstance(value, tuple) else value + step


def _times(step: float, value: float) -> float:
    return value * (1 + step)


def _shifted(name: str | int, step: float, shifts: dict[Any, float]) -> dict[Any, float]:
    return shifts | {name: shifts.get(name, 0.0) + step}


def _spread(name: str, step: float, scales: dict[Any, float]) -> dict[Any, float]:
    return scales | {name: _times(step, scales.get(name, 1.0))}


def sensitivities(model: Model, company: Company) -> Iterator[Sensitivity]:
    def of(name: str, path: Location, change: Callable[[float, Any], Any], step: float, label: str = "") -> Sensitivity:
        return Sensitivity(
            name, label or f"{100 * step:g}%", lambda sign: _edited(model, path, partial(change, sign * step))
        )

    for name, line in model.lines.items():
        if line.attritional:
            yield of(f"{name}: attritional claims", ("lines", name, "attritional", "uncertainty"), _factor, 0.05)
        if line.large:
            yield of(
                f"{name}: size of large claims", ("lines", name, "large", "each", "severity_uncertainty"), _factor, 0.2
            )
        if any(source.frequency for source in line.large):
            yield of(
                f"{name}: number of large claims",
                ("lines", name, "large", "each", "frequency_uncertainty"),
                _factor,
                0.2,
            )
        if line.opening.total_reserves:
            yield of(f"{name}: opening reserves", ("lines", name, "opening", "deterioration"), _plus, 0.05)
        if line.reserve_volatility:
            yield of(f"{name}: reserve volatility", ("lines", name, "reserve_volatility"), _times, 0.2)
        if any(line.expenses):
            yield of(f"{name}: expense ratio", ("lines", name, "expenses"), _plus, 0.01, "1 point")
    for name in model.catastrophes:
        yield of(f"{name}: size of events", ("catastrophes", name, "scale"), _times, 0.2)
    for held in held_classes(company):
        if model.economy.scenarios and held in earning_classes(model.economy):
            yield of(
                f"{held}: real return", ("economy", "scenarios", "shift"), partial(_shifted, held), 0.01, "1 point"
            )
            if held in volatile_classes(model.economy):
                yield of(f"{held}: volatility", ("economy", "scenarios", "scale"), partial(_spread, held), 0.2)
        elif asset := model.economy.assets.get(held):
            key = "real_return" if asset.risk_premium is None else "risk_premium"
            yield of(f"{held}: {key.replace('_', ' ')}", ("economy", "assets", held, key), _plus, 0.01, "1 point")
            if asset.capital_volatility:
                yield of(f"{held}: volatility", ("economy", "assets", held, "capital_volatility"), _times, 0.2)
    if rates := model.economy.interest_rates:
        yield of(
            "interest rates in year 1", ("economy", "interest_rates", "shocks"), partial(_shifted, 1), 0.01, "1 point"
        )
        if rates.sd:
            yield of("interest rates: volatility", ("economy", "interest_rates", "sd"), _times, 0.2)
    if model.economy.credit and model.economy.credit.sd:
        yield of("credit: volatility", ("economy", "credit", "sd"), _times, 0.2)
    if model.market and model.market.ar2:
        yield of("market prices in year 1", ("market", "shocks"), partial(_shifted, 1), 0.03, "3 points")
    if model.economy.given("inflation"):
        yield Sensitivity("inflation, not priced in", "1 point", partial(_unpriced_inflation, model))


def _unpriced_inflation(model: Model, sign: int) -> Model:
    spec, step = model.economy.inflation, sign * 0.01
    priced = spec.priced or tuple(map(float, expected_rates(spec, plan_of(model).horizon)))
    if model.economy.scenarios:
        scenarios = _edited(model.economy.scenarios, ("shift",), partial(_shifted, "inflation", step))
        gaps = {key: getattr(model.economy, key) for key in GAP_OF.values()}
        economy = Economy(scenarios=scenarios, inflation=Inflation(priced=priced), **gaps)
        return model.model_copy(update={"economy": economy})
    moved = {
        "mean": spec.mean + step,
        "initial": None if spec.initial is None else spec.initial + step,
        "priced": priced,
    }
    return model.model_copy(
        update={"economy": _edited(model.economy, ("inflation",), lambda old: old.model_copy(update=moved))}
    )
