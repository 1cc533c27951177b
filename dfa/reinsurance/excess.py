"""Layers on each claim or each occurrence."""

import math
from dataclasses import replace

import numpy as np

from dfa.arrays import Floats, Ints, ratio
from dfa.lazy import once
from dfa.reinsurance import kernels
from dfa.reinsurance.annual_terms import AnnualTerms, Occurrences, settle_in_order
from dfa.reinsurance.arithmetic import layer
from dfa.reinsurance.cession import Cession, Grouping, Scope, Weights
from dfa.reinsurance.groups import Groups
from dfa.reinsurance.indexation import deflators
from dfa.reinsurance.reach import Reached
from dfa.world.kernels import scaled


class Excess(Cession):
    """Excess of loss. Terms apply in order: layer, claim expenses, event limit, aggregate deductible, aggregate limit.

    A `unit` is what one retention applies to: a claim under a risk excess, otherwise an occurrence. Amounts
    are [valuation, row], on the `reached` rows alone.
    """

    reached: Reached
    ceded: Floats
    """At the share placed."""
    unpaid: Floats | None
    """What falls to a layer that drops down onto this one."""

    def __init__(self, scope: Scope, reached: Reached, below: "Excess | None", underlies: bool) -> None:
        super().__init__(scope, reached.simulations)
        self.reached, self._underlies = reached, underlies
        self.claims = replace(reached.claims, offsets=reached.offsets)
        dropped = None
        if below and below.unpaid is not None:
            dropped = np.zeros((len(below.unpaid), len(reached.rows)))
            kernels.add_rows(dropped, *reached.shared_with(below.reached), below.unpaid, 1.0)
        self._apply(self.subject.on(reached), dropped)

    def deduct(self, net: Floats, subject: Floats, reached: Reached) -> None:
        kernels.add_rows(net, *reached.shared_with(self.reached), self.ceded, -1.0)

    def add_totals(self, out: Floats, weights: Weights, grouping: Grouping, sign: float) -> None:
        on_cover = weights.by_cohort[self.reached.cohorts]
        if grouping.count == 1 and weights.by_row is None and len(set(on_cover.tolist())) == 1:
            multiples = np.full(len(self.simulations), sign * on_cover[0] * self.placed)
            kernels.add_columns(out, self.simulations, self.recovered, multiples)
        else:
            by_row = sign * weights.on(self.reached)
            kernels.add_totals(out, self.reached.simulation, grouping.of_cohort[self.claims.cohort], self.ceded, by_row)

    def by_group(self, grouping: Grouping, valuations: int) -> Floats:
        out, claims = np.zeros((valuations, grouping.count, len(self.simulations))), self.claims
        kernels.add_totals(
            out, claims.simulation, grouping.of_cohort[claims.cohort], self.ceded, np.ones(len(claims.size))
        )
        return out

    def total_by_group(self, grouping: Grouping) -> Floats:
        return np.bincount(grouping.of_cohort[self.claims.cohort], self.ceded[0], grouping.count).astype(float)

    def of_kind(self, *kinds: str) -> Floats:
        """By row: one for claims of the given kinds."""
        return np.array([float(cohort.kind in kinds) for cohort in self.year.cohorts])[self.claims.cohort]

    @once
    def occurrences(self) -> Groups:
        return Groups.of(self.claims.offsets, self.claims.occurrence)

    @once
    def _each_claim(self) -> Groups:
        return Groups.of(self.claims.offsets, self.claims.claim)

    @once
    def _units(self) -> Groups:
        return self._each_claim if self.treaty.kind.acts_on == "claim" else self.occurrences

    def _apply(self, amount: Floats, dropped: Floats | None) -> None:
        loss, units = self._loss(amount), self._units
        total = units.total(loss)
        index = self._index(loss, total)
        retention, limit = self._indexed_layer(index)
        paid = layer(total, retention, limit)
        if self.treaty.franchise:
            paid = paid * (total >= self.treaty.franchise * index)
        unpaid = np.zeros_like(loss) if self._underlies else None
        if dropped is not None:
            wanted = paid + units.total(dropped)
            paid = np.minimum(wanted, limit)
            unpaid = units.share(wanted - paid, loss)
        in_layer = units.share(paid, loss)
        if math.isfinite(self.terms.occurrence_retention):
            in_layer = in_layer + self._clash_relief(units.share(np.minimum(total, retention), loss), loss, index)
        due, eroding = self._with_expenses(in_layer, loss, amount, limit)
        if self.treaty.index_clause and self.treaty.index_clause.limit == "indexed":
            eroding = eroding / units.spread(np.asarray(index))
        self._annual_terms(due, eroding, in_layer, unpaid)

    def _loss(self, amount: Floats) -> Floats:
        """By row: the loss as the wording defines it."""
        treaty = self.treaty
        if treaty.exhaustion is not None:
            # The bond is lost in proportion as the index moves from the retention to exhaustion.
            index = self.claims.index_loss if self.claims.index_loss is not None else np.zeros(amount.shape[1])
            beyond = layer(self.occurrences.total(index), self.terms.retention, math.inf)
            equivalent = self.terms.retention + self.terms.limit * beyond / (treaty.exhaustion - self.terms.retention)
            return self.occurrences.share(equivalent, index) + np.zeros_like(amount)
        cover = self.valued.cover(self.contract)
        loss = amount if (cover[self.reached.cohorts] == 1).all() else amount * cover[self.claims.cohort]
        if treaty.claimant_limit:
            limited = np.minimum(self._each_claim.total(loss), treaty.claimant_limit)
            loss = np.where(self.of_kind("catastrophe"), loss, self._each_claim.share(limited, loss))
        return np.asarray(loss * self._enough_claimants if treaty.minimum_claimants > 1 else loss)

    @once
    def _enough_claimants(self) -> Floats:
        claimants = self.of_kind("large") + self.treaty.minimum_claimants * self.of_kind("catastrophe")
        count = self.occurrences.total(claimants * (self.claims.size > 0))
        return self.occurrences.spread((count >= self.treaty.minimum_claimants).astype(float))

    def _index(self, loss: Floats, total: Floats) -> Floats | float:
        """The index clause's factor by unit: its payments over the same payments deflated to the contract year."""
        if not (clause := self.treaty.index_clause):
            return 1.0
        claims, valuations = self.reached.claims, self.valued.valuations
        deflated = np.empty_like(loss)
        for position, at in enumerate(zip(valuations.known_at, valuations.through, strict=True)):
            factors = deflators(clause, self.terms, self.year, self.valued.prices, *at)
            deflated[position] = scaled(claims.offsets, loss[position], claims.cohort, factors)
        deflated = self._units.total(deflated)
        return np.where(deflated > 0, ratio(total, deflated), 1.0)

    def _indexed_layer(self, index: Floats | float) -> tuple[Floats | float, Floats | float]:
        retention, limit = self.terms.retention * index, self.terms.limit
        how = self.treaty.index_clause.limit if self.treaty.index_clause else "fixed"
        if how == "top_fixed":
            return retention, np.maximum(self.terms.retention + limit - retention, 0)
        return retention, limit * index if how == "indexed" else limit

    def _clash_relief(self, retained: Floats, loss: Floats, index: Floats | float) -> Floats:
        """By row: the part of an occurrence's several retentions that passes the retention per occurrence."""
        events, most = self.occurrences, np.full(1, self.terms.occurrence_retention)
        if not isinstance(index, float):
            most = most * ratio(events.total(loss), events.total(loss / self._units.spread(index)))
        return events.share(layer(events.total(retained), most, math.inf), retained)

    def _with_expenses(
        self, in_layer: Floats, loss: Floats, amount: Floats, limit: Floats | float
    ) -> tuple[Floats, Floats]:
        """By row: what is due with pro rata expenses, and the part of that which uses up limits."""
        if not self.treaty.claim_expenses.startswith("pro_rata"):
            return in_layer, in_layer
        sharing = self.occurrences if math.isfinite(self.terms.occurrence_retention) else self._units
        share = sharing.spread(ratio(sharing.total(in_layer), sharing.total(loss)))
        due = in_layer + share * amount * self.of_kind("claim_expenses")
        if self.treaty.claim_expenses == "pro_rata_in_addition":
            return due, in_layer
        # Relief on the occurrence retention stands outside the limit, so expenses never displace loss.
        most = np.maximum(limit, self._units.total(in_layer))
        due = self._units.share(np.minimum(self._units.total(due), most), due)
        return due, due

    def _annual_terms(self, due: Floats, eroding: Floats, in_layer: Floats, unpaid: Floats | None) -> None:
        terms, time, event_limit = self.terms, self.claims.time, self.terms.event_limit
        # Claims erode a risk excess one by one, unless a retention per occurrence binds them together.
        steps = self.occurrences if math.isfinite(terms.occurrence_retention) else self._units
        if steps is not self.occurrences and math.isfinite(event_limit):
            within = self.occurrences.within(eroding, event_limit)
            due, eroding, in_layer, event_limit = within * due, within * eroding, within * in_layer, math.inf
        owed, order = steps.total(due), self._listed_order(steps)
        erosion = owed if eroding is due else steps.total(eroding)
        timed = self.treaty.reinstatements_pro_rata_time
        elapsed = steps.leading(time)[order] if timed and time is not None else np.zeros(0)
        prices = np.array(self.treaty.reinstatements or (), dtype=float)
        settled = settle_in_order(
            Occurrences(steps.offsets, _in_order(owed, order), _in_order(erosion, order), elapsed),
            AnnualTerms(float(terms.limit), float(event_limit), float(terms.aggregate_deductible), prices),
            self.capacity(),
            unpaid is not None,
        )
        back = order if isinstance(order, slice) else np.argsort(order)
        self.ceded = steps.share(_in_order(settled.paid, back), due)
        if isinstance(self.placed, np.ndarray):
            self.ceded *= self.claims.spread(self.placed)
        elif self.placed != 1:
            self.ceded *= self.placed
        self.recovered = settled.recovered
        self.used = settled.recovered if eroding is due else settled.used
        self.reinstatement = settled.reinstatement if prices.any() else None
        self.unpaid = None if unpaid is None else unpaid + in_layer * steps.spread(settled.denied[:, back])

    def _listed_order(self, steps: Groups) -> Ints | slice:
        """The order in which claims erode the layer: a listing's count as listed, though its rows are held by event."""
        listed = any(cohort.listed for cohort in self.year.cohorts)
        if self.claims.claim is None or steps is self.occurrences or not listed:
            return slice(None)
        return np.argsort(steps.leading(self.claims.claim.astype(np.float64)), kind="stable")


def _in_order(amounts: Floats, order: Ints | slice) -> Floats:
    return np.ascontiguousarray(amounts[:, order])
