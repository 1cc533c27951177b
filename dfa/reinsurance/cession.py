"""One contract applied to one accident year's claims, at every valuation of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.reinsurance import kernels
from dfa.reinsurance.contracts import Contract, Terms
from dfa.reinsurance.reach import Reached, ValuedYear
from dfa.world.kernels import totals


@dataclass(frozen=True)
class Weights:
    """A share of each of a year's claims: its cohort's, times its own if claims differ within a cohort."""

    by_cohort: Floats
    by_row: Floats | None = None

    def __mul__(self, other: "Weights") -> "Weights":
        rows = [part for part in (self.by_row, other.by_row) if part is not None]
        return Weights(self.by_cohort * other.by_cohort, rows[0] * rows[1] if len(rows) > 1 else next(iter(rows), None))

    def on(self, reached: Reached) -> Floats:
        shares = self.by_cohort[reached.claims.cohort]
        return shares if self.by_row is None else shares * self.by_row[reached.rows]


@dataclass(frozen=True)
class Grouping:
    """How cohorts are added up, as by line."""

    of_cohort: Ints
    count: int = 1

    @classmethod
    def whole(cls, cohorts: int) -> "Grouping":
        return cls(np.zeros(cohorts, dtype=np.int64))


@dataclass(frozen=True)
class Subject:
    """The losses that a contract sees: the gross claims less the recoveries that inure to it, in order."""

    valued: ValuedYear
    inuring: Sequence["Cession"]

    def on(self, reached: Reached) -> Floats:
        """[valuation, row]. A bond on an index may pay more than a loss, which leaves nothing of it."""
        net = self.valued.amounts(reached)
        for _, group in groupby(self.inuring, key=lambda cession: cession.treaty.order):
            together = list(group)
            subject = net if len(together) == 1 or all(cession.reached for cession in together) else net.copy()
            for cession in together:
                cession.deduct(net, subject, reached)
                if cession.reached and cession.treaty.trigger == "industry_index":
                    rows = reached.shared_with(cession.reached)[0]
                    net[:, rows] = np.maximum(net[:, rows], 0)
        return net

    def totals(self, weights: Weights, grouping: Grouping, valuations: int) -> Floats:
        """[valuation, group, simulation]: the weighted sums of all the claims, which need not be valued one by one."""
        if weights.by_row is None and grouping.count == 1:
            key = ("gross", weights.by_cohort.tobytes(), valuations)
            out = self.valued.memo.get(key, lambda: self._gross(weights, grouping, valuations)).copy()
        else:
            out = self._gross(weights, grouping, valuations)
        for cession in self.inuring:
            cession.add_totals(out, weights, grouping, -1.0)
        if bonds := [c.reached for c in self.inuring if c.reached and c.treaty.trigger == "industry_index"]:
            rows = np.unique(np.concatenate([reached.rows for reached in bonds]))
            struck = self.valued.of_rows(rows, np.any([reached.cohorts for reached in bonds], axis=0))
            beyond = self.on(struck) - self._less_recoveries(struck)
            groups = grouping.of_cohort[struck.claims.cohort]
            kernels.add_totals(out, struck.simulation, groups, beyond, weights.on(struck))
        return out

    def _less_recoveries(self, reached: Reached) -> Floats:
        """[valuation, row]: the claims less all that inures, even where that is more."""
        net = self.valued.amounts(reached)
        for cession in self.inuring:
            cession.deduct(net, net if cession.reached else cession.subject.on(reached), reached)
        return net

    def _gross(self, weights: Weights, grouping: Grouping, valuations: int) -> Floats:
        year, claims, cohorts = self.valued.year, self.valued.year.claims, len(weights.by_cohort)
        if weights.by_row is None:
            sizes = year.sizes
        else:
            sizes = totals(claims.offsets, claims.size * weights.by_row, claims.cohort, np.arange(cohorts), cohorts)
        alike: dict[tuple[int, int], Floats] = {}
        for cohort in np.flatnonzero(weights.by_cohort):
            key = (int(grouping.of_cohort[cohort]), int(self.valued.runoff_of[cohort]))
            alike[key] = alike.get(key, 0.0) + weights.by_cohort[cohort] * sizes[cohort]
        out, units = (
            np.zeros((valuations, grouping.count, claims.simulations)),
            self.valued.units(weights.by_cohort != 0),
        )
        for (group, runoff), size in alike.items():
            kernels.add_scaled(out, group, units[runoff], size)
        return out


@dataclass(frozen=True)
class Scope:
    """What a contract's recoveries on an accident year depend on."""

    contract: Contract
    terms: Terms
    subject: Subject
    earlier: Mapping[int, "Cession"]
    """Its cessions of earlier accident years, where its terms span years."""


class Cession(ABC):
    """A contract's recoveries on an accident year. Its arrays are [valuation, one of `simulations`], for 100%."""

    reached: Reached | None = None
    """The only claims that it can touch, if it is a layer."""
    recovered: Floats
    """Under the accident year's own contract."""
    used: Floats
    """How much of the limits that used up."""
    reinstatement: Floats | None = None
    """The cost of reinstatements, as a multiple of the premium."""
    recovered_earlier: Floats | None = None
    """Under last year's contract, on risks attaching."""

    def __init__(self, scope: Scope, simulations: Ints) -> None:
        self.contract, self.treaty, self.terms = scope.contract, scope.contract.treaty, scope.terms
        self.subject, self.valued, self.earlier = scope.subject, scope.subject.valued, scope.earlier
        self.year, self.simulations = self.valued.year, simulations
        placed = self.terms.placed
        self.placed: Floats | float = placed[simulations] if isinstance(placed, np.ndarray) else placed

    @abstractmethod
    def deduct(self, net: Floats, subject: Floats, reached: Reached) -> None:
        """Take the recoveries on some claims off `net`, given their `subject` amounts. Both are [valuation, row]."""

    @abstractmethod
    def add_totals(self, out: Floats, weights: Weights, grouping: Grouping, sign: float) -> None:
        """Add or take off the weighted recoveries at the share placed, as [valuation, group, any simulation]."""

    @abstractmethod
    def by_group(self, grouping: Grouping, valuations: int) -> Floats:
        """The recoveries at the share placed, [one of the first valuations, group, one of `simulations`]."""

    def total_by_group(self, grouping: Grouping) -> Floats:
        """By group: the recoveries of all the simulations at the first valuation, at the share placed."""
        return np.asarray(self.by_group(grouping, 1)[0].sum(axis=-1))

    def by_row(self) -> Floats:
        """The recovery on every one of the year's claims at the last valuation, at the share placed."""
        claims = self.valued.above(0.0, np.ones(len(self.year.cohorts), dtype=bool))
        subject = self.subject.on(claims)
        net = np.zeros_like(subject)
        self.deduct(net, subject, claims)
        return np.asarray(0.0 - net[self.valued.valuations.last])

    def as_of(self, past: "Cession", values: Floats) -> Floats:
        """One of an earlier accident year's arrays, at this one's valuations and in its simulations."""
        rows = past.valued.valuations.matching(self.valued.valuations)
        every = np.zeros((len(rows), 1, self.year.claims.simulations))
        kernels.add_at(every, past.simulations, values[:, None], rows)
        return np.take(every[:, 0], self.simulations, axis=1)

    def capacity(self) -> Floats:
        """The most that can be used this year, after what earlier years took from a limit they share."""
        shared, shape = self.terms.shared_limit, (len(self.valued.valuations), len(self.simulations))
        if self.terms.shared_since >= self.terms.year or math.isinf(shared):
            return np.full(shape, float(min(shared, self.terms.aggregate_limit)))
        left = np.full(shape, float(shared))
        for year, past in self.earlier.items():
            if year >= self.terms.shared_since:
                left -= self.as_of(past, past.used)
        return np.asarray(np.clip(left, 0, self.terms.aggregate_limit))
