"""Business that management's rules change: less volume, a closed line, or a standby treaty bought.

At the start of a year, the simulations whose decisions change are underwritten as they have now decided, on the footing
that they keep to it. That stands until they decide otherwise. No year depends on a later one, so nothing that has been
booked changes. A simulation meets the same decisions from many capitals, so each outcome is remembered.
"""

import math
import threading
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from dfa.arrays import Flags, Floats, Ints, offsets_of
from dfa.compiled import kernel
from dfa.engine.underwriting import LedgerInputs
from dfa.subsets import joined, leaves, mapped

Underwrite = Callable[[Ints, Flags], LedgerInputs]
"""Gives the ledger's inputs for a block's simulations, in rising order, under rules by [year, rule, simulation]."""
_MOST_AT_ONCE = 3500
"""Simulations that are underwritten together. More would take memory, and be no quicker."""


class Responses:
    """A block's underwriting under each course of decisions that its simulations have taken so far."""

    def __init__(self, underwrite: Underwrite, matters: Flags, simulations: int) -> None:
        """`matters` is [year, rule]: the decisions that underwriting depends on."""
        self.underwrite, self.matters, self.simulations = underwrite, matters, simulations
        self._lock = threading.Lock()
        self.forget()

    @classmethod
    def joined(cls, slices: Sequence["Responses"]) -> "Responses":
        """The responses of a block's slices, as one."""
        if len(slices) == 1:
            return slices[0]
        writers, starts = [part.underwrite for part in slices], offsets_of(np.array([p.simulations for p in slices]))

        def underwrite(rows: Ints, course: Flags) -> LedgerInputs:
            cuts = [slice(*ends) for ends in pairwise(np.searchsorted(rows, starts))]
            wanted = [
                (write, first, cut) for write, first, cut in zip(writers, starts, cuts, strict=False) if len(rows[cut])
            ]
            parts = [write(rows[cut] - first, course[..., cut]) for write, first, cut in wanted]
            return joined(parts, [len(rows[cut]) for *_, cut in wanted])

        return cls(underwrite, slices[0].matters, int(starts[-1]))

    def forget(self) -> None:
        self._courses: dict[bytes, int] = {}
        self._keys, self._places = np.zeros((2, 0), dtype=np.int64)
        self._table: Floats = np.zeros((0, 0, 0))
        """[simulation and course, array of the inputs, year]."""

    def fill(self, table: Floats, first_year: int, columns: Ints, rows: Ints, course: Flags) -> None:
        """Set some `columns` of an [array, year, column] table to the inputs of the block's `rows` on their course."""
        with self._lock:
            keys = self._keys_of(rows, course)
            new, first = np.unique(keys, return_index=True)
            if (unseen := ~np.isin(new, self._keys, assume_unique=True)).any():
                new_keys, wanted = new[unseen], first[unseen]
                for batch in np.array_split(np.arange(len(wanted)), math.ceil(len(wanted) / _MOST_AT_ONCE)):
                    self._add(new_keys[batch], self.underwrite(rows[wanted[batch]], course[..., wanted[batch]]))
            _copy_years(self._table, self._places[np.searchsorted(self._keys, keys)], first_year, columns, table)

    def _keys_of(self, rows: Ints, course: Flags) -> Ints:
        packed = np.ascontiguousarray(np.packbits(course[self.matters], axis=0).T)
        courses, which = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_inverse=True)
        numbers = np.array([self._courses.setdefault(each.tobytes(), len(self._courses)) for each in courses])
        return np.asarray(rows * 2**32 + numbers[which])

    def _add(self, keys: Ints, inputs: LedgerInputs) -> None:
        years, used, arrays = len(self.matters), len(self._keys), list(leaves(inputs))
        if used + len(keys) > len(self._table):
            old, self._table = self._table, np.empty((3 * (used + len(keys)) // 2, len(arrays), years))
            self._table[:used] = old[:used].reshape(used, len(arrays), years)
        for position, values in enumerate(arrays):
            self._table[used : used + len(keys), position] = values[:years].T
        keys, places = np.concatenate([self._keys, keys]), np.concatenate([self._places, used + np.arange(len(keys))])
        order = np.argsort(keys, kind="stable")
        self._keys, self._places = keys[order], places[order]


@kernel
def _copy_years(known: Floats, places: Ints, first_year: int, columns: Ints, table: Floats) -> None:
    for first in range(0, len(places), 32):  # a few at a time, whose rows of `known` stay in the cache
        some, to = places[first : first + 32], columns[first : first + 32]
        for array in range(len(table)):
            for year in range(first_year, table.shape[1]):
                row = table[array, year]
                for position in range(len(some)):
                    row[np.uint64(to[position])] = known[np.uint64(some[position]), array, year]


class ManagedBusiness:
    """The ledger's inputs through one run. A year's are final once it has been written."""

    def __init__(self, planned: LedgerInputs, responses: Responses | None, rows: Ints) -> None:
        self.inputs, self._responses, self._rows = planned, responses, rows
        if responses:
            arrays = list(leaves(planned))
            self._table = np.empty((len(arrays), len(arrays[0]), len(rows)))
            for copy, values in zip(self._table, arrays, strict=True):
                copy[:] = values
            copies = iter(self._table)
            self.inputs = mapped(lambda _: next(copies), planned)
            self._course = np.zeros((*responses.matters.shape, len(rows)), dtype=bool)

    def write(self, year: int, in_force: Flags) -> None:
        """Write a year's business under the rules in force, [rule, simulation]."""
        if self._responses is None:
            return
        matters = self._responses.matters[year:, :, None]
        if len(changed := np.flatnonzero(((in_force & matters[0]) != self._course[year]).any(axis=0))):
            self._course[year:, :, changed] = in_force[:, changed] & matters
            self._responses.fill(self._table, year, changed, self._rows[changed], self._course[..., changed])
