"""The terms of a layer that run over a year's occurrences in time order."""

from typing import NamedTuple

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.compiled import kernel


class AnnualTerms(NamedTuple):
    limit: float
    event_limit: float
    aggregate_deductible: float
    reinstatement_prices: Floats


class Occurrences(NamedTuple):
    """A year's occurrences. Amounts are [valuation, occurrence]."""

    offsets: Ints
    owed: Floats
    erosion: Floats
    """How much of the limits paying in full would use. Expenses in addition use none."""
    elapsed: Floats
    """The share of the year gone. Empty unless reinstatements are pro rata to time."""


class Settled(NamedTuple):
    paid: Floats
    """[valuation, occurrence]."""
    denied: Floats
    """The share of each that an exhausted layer leaves unpaid. Empty unless a layer drops down onto this one."""
    recovered: Floats
    """[valuation, simulation], as are the rest."""
    used: Floats
    reinstatement: Floats


@kernel
def reinstatement_cost(used: float, limit: float, prices: Floats) -> float:
    """The cost of reinstating `used` of a layer as a multiple of its premium, each reinstatement at its own price.

    >>> reinstatement_cost(15.0, 10.0, np.array([1.0, 0.5]))
    1.25
    """
    cost = 0.0
    for number in range(len(prices)):
        cost += prices[number] * min(max(used / limit - number, 0.0), 1.0)
    return cost


def reinstatement_costs(used: Floats, limit: float, prices: Floats) -> Floats:
    """The `reinstatement_cost` of many amounts at once. Between whole limits the cost is linear."""
    whole = limit * np.arange(len(prices) + 1) if len(prices) else np.zeros(1)
    return np.asarray(np.interp(used, whole, [reinstatement_cost(amount, limit, prices) for amount in whole]))


@kernel
def settle_in_order(events: Occurrences, terms: AnnualTerms, capacity: Floats, underlies: bool) -> Settled:
    """Apply the event limit, then the aggregate deductible, then the year's [valuation, simulation] capacity."""
    paid, denied = np.zeros(events.owed.shape), np.zeros((len(capacity), events.owed.shape[1] * underlies))
    recovered, used, reinstatement = np.empty(capacity.shape), np.empty(capacity.shape), np.zeros(capacity.shape)
    prices, is_timed = terms.reinstatement_prices, len(events.elapsed) > 0
    for valuation in range(len(capacity)):
        for simulation in range(capacity.shape[1]):
            deductible, spent, total, cost = terms.aggregate_deductible, 0.0, 0.0, 0.0
            for event in range(np.uint64(events.offsets[simulation]), np.uint64(events.offsets[simulation + 1])):
                erosion, owed = events.erosion[valuation, event], events.owed[valuation, event]
                if erosion <= 0:
                    continue
                loading = 1.0 if owed == erosion else owed / erosion
                claimed = min(erosion, terms.event_limit)
                kept = min(claimed * loading, deductible)
                deductible -= kept
                # Exactly nothing while the deductible holds: a rounding error would count as a loss to the layer.
                claimed = claimed - kept if loading == 1 or not kept else (claimed * loading - kept) / loading
                taken = min(claimed, max(capacity[valuation, simulation] - spent, 0.0))
                spent += taken
                paid[valuation, event] = taken * loading
                total += taken * loading
                if underlies:
                    denied[valuation, event] = (claimed - taken) / erosion
                if is_timed:
                    before, cost = cost, reinstatement_cost(spent, terms.limit, prices)
                    reinstatement[valuation, simulation] += (cost - before) * (1 - events.elapsed[event])
            if len(prices) and spent and not is_timed:
                reinstatement[valuation, simulation] = reinstatement_cost(spent, terms.limit, prices)
            recovered[valuation, simulation], used[valuation, simulation] = total, spent
    return Settled(paid, denied, recovered, used, reinstatement)
