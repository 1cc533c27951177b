"""Compiled loops over an accident year's claims at all its valuations. The valuation is the first axis.

Positions are made unsigned, which spares each a test for counting from the end.
"""

import numpy as np

from dfa.arrays import Flags, Floats, Ints
from dfa.compiled import kernel


@kernel
def valued(size: Floats, runoff: Ints, simulation: Ints, units: Floats) -> Floats:
    """[valuation, row]: each row's size times the value of a unit, which is [run-off, valuation, simulation]."""
    out = np.empty((units.shape[1], len(size)))
    for valuation in range(len(out)):
        for row in range(len(size)):
            out[valuation, row] = size[row] * units[np.uint64(runoff[row]), valuation, np.uint64(simulation[row])]
    return out


@kernel
def rows_reaching(
    offsets: Ints, size: Floats, cohort: Ints, occurrence: Ints, factor: Floats, level: float
) -> tuple[Ints, Floats]:
    """The rows whose occurrence comes to more than `level` at [cohort, simulation] factors, and what it comes to.

    With no `occurrence` numbers, every row stands alone.
    """
    rows, amounts, kept = np.empty(len(size) + 1, dtype=np.int64), np.empty(len(size) + 1), np.uint64(0)
    one = np.uint64(1)
    for simulation in range(len(offsets) - 1):
        row, end = np.uint64(offsets[simulation]), np.uint64(offsets[simulation + 1])
        while row < end:
            amount, last = size[row] * factor[np.uint64(cohort[row]), simulation], row + one
            while len(occurrence) and last < end and occurrence[last] == occurrence[row]:
                amount += size[last] * factor[np.uint64(cohort[last]), simulation]
                last += one
            while row < last:
                # Written whether or not it is kept, since a branch that cannot be predicted costs more.
                rows[kept], amounts[kept] = row, amount
                kept += np.uint64(amount > level)
                row += one
    return rows[:kept].copy(), amounts[:kept].copy()


@kernel
def rows_above(rows: Ints, highest: Floats, level: float, cohort: Ints, is_wanted: Flags) -> Ints:
    """Those of `rows` whose `highest` is above a level and whose `cohort` is wanted. All three are by position."""
    above, kept = np.empty(len(rows) + 1, dtype=np.int64), np.uint64(0)
    for position in range(len(rows)):
        above[kept] = rows[position]
        kept += np.uint64((highest[position] > level) & is_wanted[np.uint64(cohort[position])])
    return above[:kept].copy()


@kernel
def shared_rows(rows: Ints, others: Ints) -> tuple[Ints, Ints]:
    """The positions in each of two rising lists of the rows that are in both."""
    here, there = np.empty(min(len(rows), len(others)), np.int64), np.empty(min(len(rows), len(others)), np.int64)
    count = other = 0
    for position in range(len(rows)):
        while other < len(others) and others[other] < rows[position]:
            other += 1
        if other < len(others) and others[other] == rows[position]:
            here[count], there[count] = position, other
            count += 1
    return here[:count].copy(), there[:count].copy()


@kernel
def add_rows(out: Floats, here: Ints, there: Ints, values: Floats, multiple: float) -> None:
    """Add a multiple of the rows `there` of `values` to the rows `here` of `out`."""
    for valuation in range(len(out)):
        for row in range(len(here)):
            out[valuation, np.uint64(here[row])] += multiple * values[valuation, np.uint64(there[row])]


@kernel
def add_totals(out: Floats, column: Ints, group: Ints, values: Floats, weight: Floats) -> None:
    """Add each row's weighted value to [valuation, its group, its column], for as many valuations as `out` has."""
    for valuation in range(len(out)):
        for row in range(len(column)):
            out[valuation, np.uint64(group[row]), np.uint64(column[row])] += weight[row] * values[valuation, row]


@kernel
def add_at(out: Floats, columns: Ints, values: Floats, rows: Ints) -> None:
    """Add [valuation, group, simulation] `values` to some `columns` of `out`. Each of its rows takes one, or -1."""
    for row in range(len(rows)):
        for group in range(values.shape[1] * (rows[row] >= 0)):
            source, total = values[rows[row], group], out[row, group]
            if len(columns) == len(total):
                for column in range(len(columns)):
                    total[column] += source[column]
            else:
                for column in range(len(columns)):
                    total[np.uint64(columns[column])] += source[column]


@kernel
def add_columns(out: Floats, columns: Ints, values: Floats, multiples: Floats) -> None:
    """Add [valuation, one of `columns`] `values`, each column at its multiple, to the first group of `out`."""
    for valuation in range(len(out)):
        total, source = out[valuation, 0], values[valuation]
        for column in range(len(columns)):
            total[np.uint64(columns[column])] += source[column] * multiples[column]


@kernel
def add_scaled(out: Floats, group: int, units: Floats, size: Floats) -> None:
    """Add [valuation, simulation] `units` times each simulation's `size` to one group of `out`."""
    for valuation in range(len(out)):
        total, unit = out[valuation, group], units[valuation]
        for simulation in range(len(size)):
            total[simulation] += unit[simulation] * size[simulation]


@kernel
def discounts(values: Floats, steps: Ints, lost: Floats, simulations: Ints) -> Floats:
    """[year end, group, simulation]: the discount on [valuation, group, simulation] recoveries that are to come.

    Each of `steps` is a year end, some years ahead, and the valuations between which that year's recoveries fall due.
    `lost` is [year end, years ahead, simulation of the block].
    """
    out = np.zeros((len(lost), values.shape[1], values.shape[2]))
    for step in range(len(steps)):
        year, ahead, start, end = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
        rates = lost[year, ahead]
        for group in range(values.shape[1]):
            total, before, after = out[year, group], values[start, group], values[end, group]
            for column in range(len(total)):
                rate = rates[np.uint64(simulations[column]) if len(rates) > 1 else np.uint64(0)]
                total[column] += rate * (after[column] - before[column])
    return out
