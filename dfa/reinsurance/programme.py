"""Contracts applied to losses in inuring order. A cession is worked out once for all the programmes that share it."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.errors import InputError
from dfa.lazy import once
from dfa.reinsurance import kernels
from dfa.reinsurance.cession import Cession, Scope, Subject
from dfa.reinsurance.columns import ActiveSimulations
from dfa.reinsurance.contracts import Contract, Realised, Terms
from dfa.reinsurance.excess import Excess
from dfa.reinsurance.groups import Groups
from dfa.reinsurance.overlap import REMEDY
from dfa.reinsurance.pro_rata import AggregateCession, Proportional
from dfa.reinsurance.reach import Reached, ValuedYear, lowest_attachment
from dfa.reinsurance.valuations import Valuations
from dfa.subsets import Memo
from dfa.text import exact
from dfa.world.kernels import sums
from dfa.world.losses import Losses


@dataclass(frozen=True, eq=False)
class Cessions:
    """One contract's cessions, by accident year. A year in which it can recover nothing may be left out."""

    contract: Contract
    by_year: Mapping[int, Cession]
    simulations: int

    @once
    def columns(self) -> ActiveSimulations:
        if isinstance(self.contract, Realised):  # its terms differ by simulation
            return ActiveSimulations(self.simulations)
        return ActiveSimulations.touching((cession.simulations for cession in self.by_year.values()), self.simulations)

    def add(self, year: int, out: Floats, values: Floats, rows: Ints) -> None:
        """Add some `rows` of an accident year's [valuation, group, simulation] values to [row, group, column]."""
        simulations, column_of = self.by_year[year].simulations, self.columns.column_of
        columns = simulations if column_of is None else column_of[simulations]
        kernels.add_at(np.ascontiguousarray(out), columns, np.ascontiguousarray(values), rows)


class Programme:
    """Applies contracts to losses, valued at each year end up to `last_year`, or with None once all is settled."""

    def __init__(self, losses: Losses, last_year: int | None = None, discounted: bool = False) -> None:
        self.losses, self.last_year, self.years = losses, last_year or losses.horizon, list[ValuedYear]()
        settled, covers = 0, Memo()
        for year in losses.years[: self.last_year + 1]:
            # Limits can be shared with earlier years, so a year is settled only once they all are.
            # On risks attaching, a year's terms are final only when its premium is earned, a year later.
            earned = year.year + (year.claims.written_earlier is not None)
            settled = min(max(settled * (year.year > 1), year.end, earned, 1), losses.horizon)
            valuations = Valuations.of(max(year.year, 1), settled, last_year, discounted)
            self.years.append(ValuedYear(year, losses.prices, valuations, covers))
        self._by_contract: dict[tuple[object, bool], Cessions] = {}
        self._by_year: dict[object, Cession] = {}

    def cede(self, contracts: Sequence[Contract]) -> dict[str, Cessions]:
        """Each contract's cessions, by name. `contracts` must hold, for each, those that it comes `after`."""
        ceded, inuring = dict[str, Cessions](), list[Cessions]()
        underlying = {contract.treaty.drops_down for contract in contracts}
        in_order = sorted(contracts, key=lambda contract: (contract.treaty.order, _height(contract)))
        for _, group in groupby(in_order, key=lambda contract: contract.treaty.order):
            together, is_new = list(group), False
            self._find_candidates(together)
            for contract in together:
                key = (contract.recoveries_key, contract.treaty.name in underlying)
                if (cessions := self._by_contract.get(key)) is None:
                    cessions = self._cessions(contract, inuring, ceded.get(contract.treaty.drops_down or ""), key[1])
                    self._by_contract[key], is_new = cessions, True
                ceded[contract.treaty.name] = cessions
            latest = [ceded[contract.treaty.name] for contract in together]
            if is_new:
                self._refuse_over_cession(latest, inuring)
            inuring += latest
        return ceded

    def mark(self) -> Callable[[], None]:
        """Gives a function that puts back what is now known, and forgets all else."""
        by_contract, by_year, steps = dict(self._by_contract), dict(self._by_year), [y.memo.mark() for y in self.years]

        def rewind() -> None:
            self._by_contract, self._by_year = dict(by_contract), dict(by_year)
            for step in steps:
                step()

        return rewind

    def forget(self, but_for: Collection[object]) -> None:
        """Let go of the cessions of all contracts but those with some keys."""
        self._by_contract = {key: value for key, value in list(self._by_contract.items()) if key[0] in but_for}
        kept = {cession for cessions in list(self._by_contract.values()) for cession in cessions.by_year.values()}
        self._by_year = {key: cession for key, cession in list(self._by_year.items()) if cession in kept}

    def _find_candidates(self, together: Sequence[Contract]) -> None:
        """Look through the claims once, for the lowest of some layers, and not again for each."""
        layers = [c for c in together if c.treaty.kind.is_layer and (c.recoveries_key, False) not in self._by_contract]
        for valued in self.years if len(layers) > 1 else ():
            levels = [lowest_attachment(layer, terms) for layer in layers if (terms := layer.terms(valued.year.year))]
            if any(levels):
                valued.candidates(min(filter(None, levels)))

    def _cessions(
        self, contract: Contract, inuring: Sequence[Cessions], below: Cessions | None, underlies: bool
    ) -> Cessions:
        by_year: dict[int, Cession] = {}
        for terms in (terms for terms in contract.years if terms.year < len(self.years)):
            valued = self.years[terms.year]
            reached = valued.reached_by(contract, terms) if contract.treaty.kind.is_layer else None
            if _is_idle(contract, terms, valued, reached):
                continue
            others = (cessions.by_year.get(terms.year) for cessions in inuring)
            subject = Subject(valued, tuple(c for c in others if c and _overlaps(c, valued.cover(contract), reached)))
            spans_years = math.isfinite(terms.shared_limit) or contract.treaty.basis == "risks_attaching"
            scope = Scope(contract, terms, subject, dict(by_year) if spans_years else {})
            under = below.by_year.get(terms.year) if below else None
            key = (contract.wording, terms.year, subject.inuring, tuple(scope.earlier.values()), under, underlies)
            if (cession := self._by_year.get(key)) is None:
                if reached:
                    cession = Excess(scope, reached, under if isinstance(under, Excess) else None, underlies)
                else:
                    cession = Proportional(scope) if contract.treaty.is_proportional else AggregateCession(scope)
                self._by_year[key] = cession
            by_year[terms.year] = cession
        return Cessions(contract, by_year, self.losses.simulations)

    def _refuse_over_cession(self, together: Sequence[Cessions], inuring: Sequence[Cessions]) -> None:
        """Refuse over-cession that the check at loading cannot foresee, as of a loss indexed into the next layer."""
        # An index bond may pay more than the loss.
        together = [cessions for cessions in together if cessions.contract.treaty.trigger != "industry_index"]
        if len(together) < 2 or _is_plain_tower([cessions.contract for cessions in together]):
            return
        for valued in self.years:
            year = valued.year
            cessions = [cession for each in together if (cession := each.by_year.get(year.year))]
            # A listing is checked by its reader, which can name the row.
            if len(cessions) < 2 or any(cohort.listed for cohort in year.cohorts):
                continue
            covered = np.array([c.reached.cohorts if c.reached else valued.cover(c.contract) > 0 for c in cessions])
            if covered.sum(axis=0).max() < 2:
                continue
            claims = (
                valued.above(0.0, np.asarray(covered.any(axis=0))) if not all(c.reached for c in cessions) else None
            )
            if claims is None:
                rows = np.unique(np.concatenate([cession.reached.rows for cession in cessions if cession.reached]))
                claims = valued.of_rows(rows, np.asarray(covered.any(axis=0)))
            earlier = [cession for each in inuring if (cession := each.by_year.get(year.year))]
            _require_within_losses(cessions, Subject(valued, earlier).on(claims), claims)


def _require_within_losses(cessions: Sequence[Cession], subject: Floats, claims: Reached) -> None:
    left, estimates = subject.copy(), cessions[0].valued.valuations.last + 1
    for cession in cessions:
        cession.deduct(left, subject, claims)
    if left[:estimates].min(initial=0) >= 0:
        return
    if any(cession.treaty.kind.acts_on == "year" for cession in cessions):
        loss, net = (sums(claims.claims.offsets, amounts[:estimates]).ravel() for amounts in (subject, left))
    else:
        occurrences = Groups.of(claims.claims.offsets, claims.claims.occurrence)
        loss, net = (occurrences.total(amounts[:estimates]).ravel() for amounts in (subject, left))
    if len(over := np.flatnonzero((loss >= 0) & (net < -1e-9 * loss - 1e-9))):
        names = " and ".join(f'"{cession.treaty.name}"' for cession in cessions)
        amounts = f"{exact(loss[over[0]] - net[over[0]])} of a simulated loss of {exact(loss[over[0]])}"
        raise InputError(f"{names} have the same order and together cede {amounts}. {REMEDY}")


def _is_plain_tower(contracts: Sequence[Contract]) -> bool:
    """Whether these are layers of one type with no clause that moves them, which the check at loading sees in full."""
    treaties = [contract.treaty for contract in contracts]
    moving = ("index_clause", "drops_down", "occurrence_retention", "claim_expenses")
    is_alike = len({treaty.type for treaty in treaties}) == 1 and treaties[0].kind.is_layer
    return is_alike and not any(treaty.given(*moving) for treaty in treaties)


def _is_idle(contract: Contract, terms: Terms, valued: ValuedYear, reached: Reached | None) -> bool:
    """Whether an accident year can give a contract nothing to pay, nor change what it pays or costs in another."""
    if reached:
        return not len(reached.rows)
    treaty = contract.treaty
    stands_alone = treaty.is_proportional and treaty.basis == "losses_occurring" and not treaty.profit_commission
    return not valued.cover(contract).any() or (stands_alone and treaty.standby and not np.any(terms.placed))


def _overlaps(earlier: Cession, cover: Floats, reached: Reached | None) -> bool:
    """Whether an earlier contract can take anything off the claims that a later one sees."""
    if earlier.reached and reached:
        return len(reached.shared_with(earlier.reached)[0]) > 0
    theirs = earlier.reached.cohorts if earlier.reached else earlier.valued.cover(earlier.contract) > 0
    return bool((theirs & (reached.cohorts if reached else cover > 0)).any())


def _height(contract: Contract) -> int:
    """How many layers this one can drop through."""
    return 1 + _height(contract.after[-1]) if contract.treaty.drops_down else 0
