"""Taking some of a block's simulations out of everything that has been worked out for it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from dfa.arrays import Floats, Ints

T = TypeVar("T")

_UNDER_WAY: dict[tuple[int, object], threading.Lock] = {}


def mapped(change: Callable[[Floats], Floats], tree: T) -> T:
    """A nest of dataclasses, dicts and tuples, with each of its arrays changed."""
    changed: Any = tree
    if isinstance(tree, np.ndarray):
        changed = change(tree)
    elif isinstance(tree, dict):
        changed = {key: mapped(change, value) for key, value in tree.items()}
    elif isinstance(tree, tuple):
        changed = tuple(mapped(change, value) for value in tree)
    elif is_dataclass(tree) and not isinstance(tree, type):
        changed = replace(tree, **{part.name: mapped(change, getattr(tree, part.name)) for part in fields(tree)})
    return changed  # type: ignore[no-any-return]


def leaves(tree: object) -> Iterator[Floats]:
    """The arrays in a nest of dataclasses, dicts and tuples, in the order in which `mapped` meets them."""
    arrays: list[Floats] = []

    def note(values: Floats) -> Floats:
        arrays.append(values)
        return values

    mapped(note, tree)
    return iter(arrays)


def joined(parts: Sequence[T], counts: Sequence[int]) -> T:
    """Like nests for `counts` simulations each, as one. An array keeps one column where all simulations agree."""
    if len(parts) == 1:
        return parts[0]
    arrays = zip(*map(leaves, parts), strict=True)

    def join(_: Floats) -> Floats:
        pieces = next(arrays)
        if all(piece.shape[-1] == 1 and np.array_equal(piece, pieces[0]) for piece in pieces):
            return np.asarray(pieces[0])
        wide = [np.broadcast_to(piece, (*piece.shape[:-1], n)) for piece, n in zip(pieces, counts, strict=True)]
        return np.concatenate(wide, axis=-1)

    return mapped(join, parts[0])


def averaged(parts: Sequence[T], counts: Sequence[int]) -> T:
    """Like nests of means over `counts` simulations each, as the means over them all."""
    if len(parts) == 1:
        return parts[0]
    arrays = zip(*map(leaves, parts), strict=True)
    return mapped(lambda _: np.asarray(np.average(next(arrays), axis=0, weights=counts)), parts[0])


class SimulationSubset:
    """Takes some simulations, in any order and perhaps repeated, from arrays and from whatever has `picked`."""

    def __init__(self, rows: Ints) -> None:
        self.rows, self._done = rows, dict[int, Any]()

    def __call__(self, values: Floats) -> Floats:
        return values if values.shape[-1] == 1 else np.take(values, self.rows, axis=-1)

    def of(self, whole: T) -> T:
        """`whole` cut down to these simulations. What was shared stays shared."""
        if id(whole) not in self._done:
            self._done[id(whole)] = whole and whole.picked(self)  # type: ignore[attr-defined]
        return self._done[id(whole)]  # type: ignore[no-any-return]


class Memo:
    """Arrays that are worked out once. A picked memo takes its simulations from those that the whole one has."""

    def __init__(self, whole: "Memo | None" = None, pick: SimulationSubset | None = None) -> None:
        self._whole, self._pick, self._known = whole, pick, dict[object, Any]()

    def get(self, key: object, compute: Callable[[], T]) -> T:
        if key not in self._known:
            # A second thread that wants the same thing waits for the first.
            with _UNDER_WAY.setdefault(name := (id(self), key), threading.Lock()):
                try:
                    if key not in self._known:
                        self._known[key] = self._found(key, compute)
                finally:
                    _UNDER_WAY.pop(name, None)
        return self._known[key]  # type: ignore[no-any-return]

    def _found(self, key: object, compute: Callable[[], T]) -> T:
        if self._whole and self._pick and key in self._whole._known:
            whole = self._whole._known[key]
            return self._pick.of(whole) if hasattr(whole, "picked") else mapped(self._pick, whole)  # type: ignore[no-any-return]
        return compute()

    def mark(self) -> Callable[[], None]:
        """Gives a function that forgets all that has been added since."""
        known = dict(self._known)
        return lambda: setattr(self, "_known", dict(known))

    def picked(self, pick: SimulationSubset) -> "Memo":
        # A subset of its own, since `pick` holds what it has picked, and a cycle would hold the memory.
        return Memo(self, SimulationSubset(pick.rows))
