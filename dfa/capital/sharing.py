"""Ways of sharing a total among the units whose losses make it up."""

import math
from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.estimates.intervals import value_at_risk

MOST_EXACT_UNITS = 8
PERMUTATIONS = 30
"""Each is also taken in reverse, which cancels most of the sampling error."""
TIED = 1e-6
"""Figures that differ by less than this share of their size are taken as equal."""


def _rounding(total: Floats, edge: float) -> float:
    """How far apart two totals near the `edge` of the tail may be, and still tie."""
    return TIED * max(abs(edge), float(np.abs(total - edge).mean()))


def tail_weights(total: Floats, tail: float) -> tuple[Ints, Floats]:
    """The simulations in the tail and their weights, as `euler_weights` gives them for TVaR but with no sorting."""
    edge, size = value_at_risk(total, tail), max(len(total) * tail, 1)
    rounding = _rounding(total, edge)
    rows = np.flatnonzero(total >= edge - rounding)
    beyond = total[rows] > edge + rounding
    return rows, np.where(beyond, 1, (size - beyond.sum()) / (~beyond).sum()) / size


def euler_weights(total: Floats, tail: float) -> dict[str, Floats]:
    """Each method's weights on the simulations, which sum to one. Simulations that tie share their weights equally."""
    count = len(total)
    order = np.argsort(-total, kind="stable")
    depth = (np.arange(count) + 0.5) / max(count * tail, 1)  # 1 at the value at risk
    by_rank = {
        "tvar": np.clip(max(count * tail, 1) - np.arange(count), 0, 1),
        "var": np.maximum(1 - np.abs(depth - 1) / max(0.5, 1 / max(count * tail, 1)), 0),
        "spectral": np.exp(-np.minimum(depth, 700)),
    }
    ordered = total[order]
    rounding = _rounding(total, ordered[min(int(count * tail), count - 1)])
    tied = np.cumsum(np.concatenate([[0], -np.diff(ordered) > rounding]))
    by_method = {}
    for name, weights in by_rank.items():
        by_method[name] = np.empty(count)
        by_method[name][order] = (np.bincount(tied, weights) / np.bincount(tied))[tied] / weights.sum()
    return by_method


def percentile_layers(losses: Floats, capital: float) -> Floats:
    """Each unit's part of `capital`, from [unit, simulation] losses (Bodoff, 2009).

    Each layer of capital is shared equally among the simulations whose total loss reaches it, and within one of them
    in proportion to the units' losses. In Bodoff's first example, wind of 99 has a chance of 20% and a quake of 100 5%:

    >>> years = np.repeat([[0, 99, 0, 99], [0, 0, 100, 100]], [76, 19, 4, 1], axis=1)
    >>> percentile_layers(years, 100).round(1)
    array([80.5, 19.5])
    """
    total = losses.sum(axis=0)
    order = np.flatnonzero(total > 0)
    order = order[np.argsort(total[order], kind="stable")]
    layers = np.diff(np.minimum(total[order], capital), prepend=0)
    return np.asarray(losses[:, order] @ (np.cumsum(layers / np.arange(len(order), 0, -1)) / total[order]))


def _coalitions(units: int) -> Iterator[tuple[int, int, float]]:
    """Each unit, each coalition that it can join (as bits), and the chance that it finds just that coalition."""
    for members in range(2**units - 1):
        size = members.bit_count()
        chance = 1 / (units * math.comb(units - 1, size))
        yield from ((unit, members, chance) for unit in range(units) if not members >> unit & 1)


def shapley(losses: Floats, cost: Callable[[Floats], float], rng: np.random.Generator) -> Floats:
    """Each unit's average addition to `cost` over the orders in which units could join. `losses` is [unit, ...]."""
    units, values = len(losses), np.zeros(len(losses))
    if units <= MOST_EXACT_UNITS:
        costs = {0: 0.0}

        def visit(members: int, total: Floats, first: int) -> None:
            for unit in range(first, units):
                costs[members | 1 << unit] = cost(joined := total + losses[unit])
                visit(members | 1 << unit, joined, unit + 1)

        visit(0, np.zeros_like(losses[0]), 0)
        for unit, members, chance in _coalitions(units):
            values[unit] += chance * (costs[members | 1 << unit] - costs[members])
        return values
    for _ in range(PERMUTATIONS):
        drawn = rng.permutation(units)
        for order in (drawn, drawn[::-1]):
            values[order] += np.diff([0.0, *map(cost, accumulate(losses[unit] for unit in order))])
    return values / (2 * PERMUTATIONS)


def shares(excess: Floats, otherwise: Floats | None = None) -> Floats:
    """Each unit's share of the loss beyond what is expected.

    With nothing at risk the shares follow the sizes of `otherwise`, and failing that are equal.
    """
    choices = (excess, np.abs(excess * 0 if otherwise is None else otherwise), np.ones(len(excess)))
    weights = next(choice for choice in choices if choice.sum() > 0)
    return np.asarray(weights / weights.sum())
