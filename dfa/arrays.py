"""Array types and helpers. The simulation is always the last axis, so that NumPy works along contiguous memory."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Keyed = dict[tuple[str, ...], Floats]


def under(arrays: Keyed, *prefix: str) -> dict[str, Floats]:
    """The arrays whose key is `prefix` and one name more, by that name."""
    return {key[-1]: values for key, values in arrays.items() if key[:-1] == prefix}


def movement(balance: Floats) -> Floats:
    """The change over each year (first axis) in a year-end balance. Year 0, the opening position, has none.

    >>> movement(np.array([5.0, 7.0, 4.0]))
    array([ 0.,  2., -3.])
    """
    change = np.empty_like(balance)
    change[0] = 0.0
    np.subtract(balance[1:], balance[:-1], out=change[1:])
    return change


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """`top / bottom`, and zero where there is nothing to divide by."""
    out = np.zeros(np.broadcast_shapes(np.shape(top), np.shape(bottom)))
    np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
    return out


def widened(values: Floats, shape: tuple[int, ...]) -> Floats:
    """The values in full and in order, as a kernel takes them. They are copied only if they are not so already."""
    return np.ascontiguousarray(values) if values.shape == shape else np.broadcast_to(values, shape).copy()


def offsets_of(counts: Ints) -> Ints:
    """Where each simulation's rows start in a ragged array, and where the last ends."""
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def ranges(starts: Ints, counts: Ints) -> Ints:
    """Runs of consecutive numbers, end to end.

    >>> ranges(np.array([7, 2]), np.array([2, 3]))
    array([7, 8, 2, 3, 4])
    """
    offsets = offsets_of(counts)
    return np.asarray(np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1]))


def add_up(rows: Iterable[Floats]) -> Floats:
    """A sum over the first axis, in order: NumPy's own may round differently for each number of simulations."""
    first, *rest = rows
    total = np.asarray(first + rest[0] if rest else first)
    for row in rest[1:]:
        fits = isinstance(row, np.ndarray) and row.shape == total.shape and row.dtype == total.dtype
        total = np.add(total, row, out=total if fits else None)
    return np.asarray(total)
