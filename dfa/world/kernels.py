"""Compiled loops over ragged arrays. Simulation s owns the rows from offsets[s] up to offsets[s + 1]."""

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.compiled import kernel


@kernel
def totals(offsets: Ints, values: Floats, cohort: Ints, group_of: Ints, groups: int) -> Floats:
    """[group, simulation]: the sums of `values`, each cohort counted in its group."""
    out = np.zeros((groups, len(offsets) - 1))
    for simulation in range(len(offsets) - 1):
        # The sum stays in a register for as long as the cohort is the same.
        group, current, total = -1, -1, 0.0
        for row in range(offsets[simulation], offsets[simulation + 1]):
            if cohort[row] != current:
                if group >= 0:
                    out[group, simulation] = total
                current = cohort[row]
                group = group_of[current]
                total = out[group, simulation]
            total += values[row]
        if group >= 0:
            out[group, simulation] = total
    return out


def sums(offsets: Ints, values: Floats) -> Floats:
    """The sums of `values` between offsets, along the last axis."""
    return _sums(offsets, np.atleast_2d(values)).reshape(*values.shape[:-1], len(offsets) - 1)


@kernel
def _sums(offsets: Ints, values: Floats) -> Floats:
    out = np.empty((len(values), len(offsets) - 1))
    for layer in range(len(values)):
        for group in range(len(offsets) - 1):
            total = 0.0
            for row in range(np.uint64(offsets[group]), np.uint64(offsets[group + 1])):
                total += values[layer, row]
            out[layer, group] = total
    return out


@kernel
def offsets_among(rows: Ints, offsets: Ints) -> Ints:
    """The offsets of a table made of the given rows, which are in rising order."""
    out = np.empty(len(offsets), dtype=np.int64)
    passed = 0
    for simulation in range(len(offsets)):
        while passed < len(rows) and rows[passed] < offsets[simulation]:
            passed += 1
        out[simulation] = passed
    return out


@kernel
def weighted(weights: Floats, rows: Floats) -> Floats:
    """A weighted sum of rows, added in order: a BLAS product may round differently for each number of simulations."""
    out = np.zeros(rows.shape[1])
    for row in range(len(weights)):
        for column in range(len(out)):
            out[column] += weights[row] * rows[row, column]
    return out


@kernel
def scaled(offsets: Ints, values: Floats, cohort: Ints, factor: Floats) -> Floats:
    """Each row times factor[its cohort, its simulation]."""
    out = np.empty(len(values))
    for simulation in range(len(offsets) - 1):
        for row in range(offsets[simulation], offsets[simulation + 1]):
            out[row] = values[row] * factor[cohort[row], simulation]
    return out


@kernel
def rising_times(offsets: Ints, gaps: Floats) -> Floats:
    """Uniform times in the year, already in order, from one more exponential gap than each simulation has rows."""
    out = np.empty(offsets[-1])
    for simulation in range(len(offsets) - 1):
        elapsed = 0.0
        for row in range(offsets[simulation], offsets[simulation + 1]):
            elapsed += gaps[row + simulation]
            out[row] = elapsed
        elapsed += gaps[offsets[simulation + 1] + simulation]
        for row in range(offsets[simulation], offsets[simulation + 1]):
            out[row] /= elapsed
    return out


@kernel
def time_order(offsets: Ints, time: Floats) -> Ints:
    """The rows of several sources, laid end to end, in order of simulation and then time.

    `offsets` is [source, simulation], and each source is in time order already. A tie goes to the earlier source.
    """
    order, places = np.empty(len(time), dtype=np.int64), np.empty(64, dtype=np.int64)
    first = 0
    for simulation in range(offsets.shape[1] - 1):
        starts, ends = offsets[:, simulation], offsets[:, simulation + 1]
        count = ends.sum() - starts.sum()
        # Times are spread over the year, so as many equal periods as there are rows put them nearly in order.
        places = places if count < len(places) else np.empty(2 * count + 1, dtype=np.int64)
        places[: count + 1] = 0
        for source in range(len(starts)):
            for row in range(starts[source], ends[source]):
                places[min(int(time[row] * count), count - 1) + 1] += 1
        for period in range(count):
            places[period + 1] += places[period]
        for source in range(len(starts)):
            for row in range(starts[source], ends[source]):
                period = min(int(time[row] * count), count - 1)
                order[first + places[period]] = row
                places[period] += 1
        for filled in range(first + 1, first + count):
            row, place = order[filled], filled
            while place > first and time[order[place - 1]] > time[row]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = row
        first += count
    return order
