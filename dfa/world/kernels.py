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


@kernel
def sums(offsets: Ints, values: Floats) -> Floats:
    """Each simulation's sum of `values`."""
    out = np.empty(len(offsets) - 1)
    for simulation in range(len(out)):
        total = 0.0
        for row in range(offsets[simulation], offsets[simulation + 1]):
            total += values[row]
        out[simulation] = total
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
def rows_above(offsets: Ints, values: Floats, cohort: Ints, factor: Floats, level: float) -> tuple[Ints, Floats]:
    """The rows whose `scaled` value is above `level`, and those values."""
    rows, amounts, kept = np.empty(len(values) + 1, dtype=np.int64), np.empty(len(values) + 1), np.uint64(0)
    for simulation in range(len(offsets) - 1):
        for row in range(np.uint64(offsets[simulation]), np.uint64(offsets[simulation + 1])):
            # Written whether or not it is kept, since a branch that cannot be predicted costs more.
            amount = values[row] * factor[np.uint64(cohort[row]), simulation]
            rows[kept], amounts[kept] = row, amount
            kept += np.uint64(amount > level)
    return rows[:kept].copy(), amounts[:kept].copy()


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
    order = np.empty(len(time), dtype=np.int64)
    head = offsets[:, 0].copy()
    filled = 0
    for simulation in range(1, offsets.shape[1]):
        while True:
            first, earliest = -1, np.inf
            for source in range(len(head)):
                if head[source] < offsets[source, simulation] and time[head[source]] < earliest:
                    first, earliest = source, time[head[source]]
            if first < 0:
                break
            order[filled] = head[first]
            head[first] += 1
            filled += 1
    return order
