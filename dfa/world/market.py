"""The underwriting cycle: the market's price level, and what the company charges and sells in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from dfa.arrays import Flags, Floats
from dfa.spec.market import LOWEST_PRICE, Autoregression, Market
from dfa.spec.model import Model
from dfa.subsets import SimulationSubset
from dfa.world.dependent_draws import DependentDraws

MOST_RESPONSE = 3.0
"""The most by which a low price can multiply volume."""
RISK = "market"


@dataclass(frozen=True)
class Trading:
    """The market's prices and volumes as multiples of the plan: one column if simulations agree. Year 0 as stated."""

    level: Floats
    """[year, simulation]: the market's price."""
    reinsurance_price: Floats
    price: Floats
    """[year, line, simulation], as is `volume`."""
    volume: Floats

    def picked(self, pick: SimulationSubset) -> "Trading":
        return Trading(*map(pick, vars(self).values()))


def response(relative_price: Floats, elasticity: float) -> Floats:
    """The multiple of volume that is sold at this multiple of the market's price."""
    return np.minimum(relative_price**-elasticity, MOST_RESPONSE)


def trading_of(model: Model, horizon: int, catastrophes: Sequence[Floats], dependent: DependentDraws) -> Trading | None:
    """The market's prices and volumes, or None without one. `catastrophes` are gross losses by accident year from 0."""
    market, pricings = model.market, [line.pricing for line in model.lines.values()]
    if market is None:
        return None
    level = _levels(market, horizon, catastrophes, dependent)

    def moved(sensitivity: float) -> Floats:
        return np.maximum(1 + sensitivity * (level - 1), LOWEST_PRICE)

    price, volume = np.ones((2, horizon + 1, len(pricings), level.shape[1]))
    for line, pricing in enumerate(pricings):
        others = moved(pricing.sensitivity)
        for year in range(1, model.plan_years + 1):
            price[year, line] = 1 + pricing.follows * (others[year] - 1)
            volume[year, line] = response(price[year, line] / others[year], pricing.elasticity)
    reinsurance = moved(market.reinsurance_sensitivity)
    reinsurance[:2] = 1  # the first year's prices are quoted
    return Trading(level, reinsurance, price, volume)


def _levels(market: Market, horizon: int, catastrophes: Sequence[Floats], dependent: DependentDraws) -> Floats:
    struck = np.zeros((horizon + 1, dependent.streams.size), dtype=bool)
    for year, losses in enumerate(catastrophes[:horizon] if market.after_catastrophe else ()):
        assert market.after_catastrophe
        struck[year + 1] = losses >= market.after_catastrophe.loss
    return _autoregression(market, market.ar2, struck, dependent) if market.ar2 else _states(market, struck, dependent)


def _autoregression(market: Market, spec: Autoregression, struck: Flags, dependent: DependentDraws) -> Floats:
    rise = (market.after_catastrophe and market.after_catastrophe.rise) or 0.0
    gaps = [np.full(struck.shape[1], level - 1) for level in (spec.initial[-1], spec.initial[0])]
    for year in range(1, len(struck)):
        shock = spec.sd * dependent.normal(year, RISK, RISK, bad=-1) + rise * struck[year]
        shock += market.shocks.get(year, 0.0) + dependent.effect(year, RISK)
        gaps.append(np.maximum(spec.first * gaps[-1] + spec.second * gaps[-2] + shock, LOWEST_PRICE - 1))
    return np.asarray(1 + np.array(gaps[1:]))


def _states(market: Market, struck: Flags, dependent: DependentDraws) -> Floats:
    names = sorted(market.states, key=lambda name: (market.states[name].price, name))
    edges = np.cumsum([[market.states[name].next.get(to, 0.0) for to in names] for name in names], axis=1)
    edges = (edges / edges[:, -1:])[:, :-1]
    hard = market.after_catastrophe and market.after_catastrophe.state
    states = [np.full(struck.shape[1], names.index(market.initial_state or ""))]
    for year in range(1, len(struck)):
        drawn = (ndtr(dependent.normal(year, RISK, RISK, bad=-1))[:, None] >= edges[states[-1]]).sum(axis=1)
        states.append(np.where(struck[year], np.maximum(names.index(hard), drawn), drawn) if hard else drawn)
    return np.asarray(np.array([market.states[name].price for name in names])[states])
