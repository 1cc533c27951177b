"""Covers that take a share of every claim: quota share and surplus, and those on a year's total.

Their terms act on totals, and what those leave is shared back over the claims pro rata. So they are worked out on the
totals of the claims, and a claim is valued alone only if an event limit or a later layer needs it.
"""

import math
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.reinsurance import kernels
from dfa.reinsurance.arithmetic import layer, outside_corridor
from dfa.reinsurance.cession import Cession, Grouping, Scope, Weights
from dfa.reinsurance.contracts import Terms, kept_share, surplus_share
from dfa.reinsurance.groups import Groups
from dfa.reinsurance.reach import Reached

_ANNUAL = ("loss_corridor", "loss_ratio_cap", "aggregate_deductible", "aggregate_limit")


@dataclass
class _Part:
    """What one contract year takes of the accident year."""

    shares: Weights
    beyond: tuple[Reached, Floats] | None = None
    """The claims of large events, with the [valuation, row] part of their shares that is beyond the event limit."""
    scale: Floats | float = 1.0
    """What the annual terms and the share placed multiply the rest by, [valuation, simulation]."""


class ProRata(Cession):
    def __init__(self, scope: Scope) -> None:
        super().__init__(scope, np.arange(scope.subject.valued.year.claims.simulations))
        self._cover, self._parts = self.valued.cover(self.contract), list[_Part]()

    def _totals(self, part: _Part, weights: Weights, grouping: Grouping, valuations: int) -> Floats:
        totals = self.subject.totals(weights * part.shares, grouping, valuations)
        if part.beyond:
            events, beyond = part.beyond
            groups = grouping.of_cohort[events.claims.cohort]
            kernels.add_totals(totals, events.simulation, groups, beyond, -weights.on(events))
        return totals

    def _total(self, part: _Part) -> Floats:
        """[valuation, simulation]: a part's total, before annual terms."""
        cohorts = len(self._cover)
        return self._totals(part, Weights(np.ones(cohorts)), Grouping.whole(cohorts), len(self.valued.valuations))[:, 0]

    def deduct(self, net: Floats, subject: Floats, reached: Reached) -> None:
        ceded = []
        for part in self._parts:
            loss = subject * part.shares.on(reached)
            if part.beyond:
                kernels.add_rows(loss, *reached.shared_with(part.beyond[0]), part.beyond[1], -1.0)
            scale = part.scale
            ceded.append(loss * (np.take(scale, reached.simulation, axis=-1) if np.ndim(scale) else scale))
        net -= sum(ceded)

    def add_totals(self, out: Floats, weights: Weights, grouping: Grouping, sign: float) -> None:
        for part in self._parts:
            scale = np.atleast_2d(part.scale)[: len(out), None]
            totals = self._totals(part, weights, grouping, len(out))
            totals *= sign * scale
            out += totals

    def by_group(self, grouping: Grouping, valuations: int) -> Floats:
        out = np.zeros((valuations, grouping.count, len(self.simulations)))
        self.add_totals(out, Weights(np.ones(len(self._cover))), grouping, 1.0)
        return out


class AggregateCession(ProRata):
    """Covers on a year's total: stop loss, adverse development and loss portfolio transfer."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        total = self._total(part := _Part(Weights(self._cover)))
        limit = np.minimum(self.terms.limit, self.capacity())
        self.recovered = self.used = layer(max(self.terms.shares) * total, self.terms.retention, limit)
        part.scale = self.placed * ratio(self.recovered, total)
        self._parts = [part]


class Proportional(ProRata):
    """Quota share and surplus."""

    before_annual_terms: Floats

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        recovered = []
        for terms, shares in self._by_contract_year():
            part = _Part(shares, self._beyond_event_limit(terms, shares), terms.placed)
            total = whole = self._total(part)
            if terms is self.terms:
                self.before_annual_terms = whole
            if self.treaty.given(*_ANNUAL):
                before = np.zeros_like(whole)
                if terms is not self.terms and isinstance(past := self.earlier.get(terms.year), Proportional):
                    before = self.as_of(past, past.before_annual_terms)
                total = self._annual(before + whole, terms) - self._annual(before, terms)
                part.scale = terms.placed * ratio(total, whole)
            recovered.append(total)
            self._parts.append(part)
        self.recovered = self.used = recovered[0]
        self.recovered_earlier = recovered[1] if len(recovered) > 1 else None

    def _shares(self, terms: Terms) -> Weights:
        """The share of each claim that is ceded under one contract year's terms."""
        claims, lines = self.year.claims, np.array([cohort.line for cohort in self.year.cohorts], dtype=np.int64)
        shares = np.array(terms.shares)[lines]
        if not self.treaty.kind.by_sum_insured or (insured := claims.sum_insured) is None:
            return Weights(shares * self._cover)
        left = insured * kept_share(self.contract.after, terms.year, insured, lines[claims.cohort])
        on_risks = surplus_share(left, terms.retention, terms.limit)
        return Weights(self._cover, np.where(insured > 0, on_risks, shares[claims.cohort]))

    def _by_contract_year(self) -> list[tuple[Terms, Weights]]:
        """The contract years that pay for this accident year, and each one's share of each claim."""
        earlier, previous = self.year.claims.written_earlier, self.contract.terms(self.terms.year - 1)
        shares, every = self._shares(self.terms), np.ones(len(self._cover))
        if self.treaty.basis == "losses_occurring" or earlier is None:
            return [(self.terms, shares)]
        written_now = shares * Weights(every, 1 - earlier)
        if previous is None:
            return [(self.terms, shares if self.treaty.transfers_portfolio else written_now)]
        return [(self.terms, written_now), (previous, self._shares(previous) * Weights(every, earlier))]

    def _beyond_event_limit(self, terms: Terms, shares: Weights) -> tuple[Reached, Floats] | None:
        """What the event limit cuts from the occurrences that could reach it. Attritional claims are no one event."""
        if math.isinf(terms.event_limit) or not (most := float(shares.by_cohort.max(initial=0))):
            return None
        is_event = np.array([cohort.kind != "attritional" for cohort in self.year.cohorts])
        events = self.valued.above(terms.event_limit / most, is_event & (self._cover > 0))
        loss = self.subject.on(events) * shares.on(events)
        within = Groups.of(events.claims.offsets, events.claims.occurrence).within(loss, terms.event_limit)
        return events, loss * (1 - within)

    def _annual(self, total: Floats, terms: Terms) -> Floats:
        """A year's total after annual terms. Those in loss ratios are measured against the premium earned so far."""
        is_first = (np.array(self.valued.valuations.known_at) == terms.year)[:, None]
        earned, most = terms.premium - terms.earned_later * is_first, terms.aggregate_limit
        if corridor := self.treaty.loss_corridor:
            total = outside_corridor(total, earned, corridor)
        if self.treaty.loss_ratio_cap is not None:
            most = np.minimum(most, self.treaty.loss_ratio_cap * earned)
        return layer(total, terms.aggregate_deductible, most) if terms.aggregate_deductible else np.minimum(total, most)
