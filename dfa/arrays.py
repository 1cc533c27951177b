"""Array types and helpers. The simulation is always the last axis, so that NumPy works along contiguous memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

T = TypeVar("T")


class once(Generic[T]):
    """A property worked out once.

    Before Python 3.12, `functools.cached_property` holds one lock for all instances, so threads would take turns.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


Keyed = dict[tuple[str, ...], Floats]


def under(arrays: Keyed, *prefix: str) -> dict[str, Floats]:
    """Those whose key is `prefix` and one name more, by that name."""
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
    return np.asarray(sum(rest, first))


def mapped(change: Callable[[Floats], Floats], tree: T) -> T:
    """A nest of dataclasses, dicts and tuples, with each of its arrays changed."""
    found: Any = tree
    if isinstance(tree, np.ndarray):
        found = change(tree)
    elif isinstance(tree, dict):
        found = {key: mapped(change, value) for key, value in tree.items()}
    elif isinstance(tree, tuple):
        found = tuple(mapped(change, value) for value in tree)
    elif is_dataclass(tree) and not isinstance(tree, type):
        found = replace(tree, **{part.name: mapped(change, getattr(tree, part.name)) for part in fields(tree)})
    return found  # type: ignore[no-any-return]


def leaves(tree: object) -> Iterator[Floats]:
    """The arrays of such a nest, in the order in which `mapped` meets them."""
    found: list[Floats] = []

    def note(values: Floats) -> Floats:
        found.append(values)
        return values

    mapped(note, tree)
    return iter(found)


class Picker:
    """Takes some simulations, in any order and perhaps repeated, from arrays and from whatever has `picked`."""

    def __init__(self, rows: Ints) -> None:
        self.rows, self._done = rows, dict[int, Any]()

    def __call__(self, values: Floats) -> Floats:
        return values if values.shape[-1] == 1 else np.take(values, self.rows, axis=-1)

    def of(self, whole: T) -> T:
        """What was shared stays shared."""
        if id(whole) not in self._done:
            self._done[id(whole)] = whole and whole.picked(self)  # type: ignore[attr-defined]
        return self._done[id(whole)]  # type: ignore[no-any-return]


class Memo:
    """Arrays that are worked out once. A picked memo takes its simulations from those that the whole one has."""

    def __init__(self, whole: "Memo | None" = None, pick: Picker | None = None) -> None:
        self._whole, self._pick, self._known = whole, pick, dict[object, Any]()

    def get(self, key: object, compute: Callable[[], T]) -> T:
        if key not in self._known:
            if self._whole and self._pick and key in self._whole._known:
                self._known[key] = mapped(self._pick, self._whole._known[key])
            else:
                self._known[key] = compute()
        return self._known[key]  # type: ignore[no-any-return]

    def picked(self, pick: Picker) -> "Memo":
        return Memo(self, Picker(pick.rows))  # `pick` holds what it has picked, and a cycle would hold the memory
