"""A programme of contracts applied to losses in inuring order, at any valuation."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import groupby

import numpy as np

from dfa.arrays import Floats
from dfa.errors import InputError
from dfa.lazy import once
from dfa.reinsurance.cession import AggregateCession, Cession, Outcome, Proportional, Scope, Valuation
from dfa.reinsurance.columns import ActiveSimulations
from dfa.reinsurance.contracts import Contract, Realised
from dfa.reinsurance.excess import Excess
from dfa.reinsurance.groups import Groups
from dfa.reinsurance.overlap import REMEDY
from dfa.reinsurance.reach import ReachedOccurrences
from dfa.text import exact
from dfa.world import kernels
from dfa.world.claims import AccidentYear, Claims
from dfa.world.world import Losses

Outcomes = dict[int, Outcome]
"""One contract's outcomes by accident year."""


class Programme:
    """Contracts applied to losses in inuring order. `contracts` must hold, for each, those that it comes `after`."""

    def __init__(self, contracts: Sequence[Contract], losses: Losses) -> None:
        self.contracts, self.losses = contracts, losses
        reached = [ReachedOccurrences.of(year, contracts) for year in losses.years]
        claims = [occurrences.by_contract() for occurrences in reached]
        self.columns = {
            contract: ActiveSimulations(losses.simulations)
            if isinstance(contract, Realised)
            else ActiveSimulations.touching(
                (by_contract[contract] for by_contract in claims if contract in by_contract), losses.simulations
            )
            for contract in contracts
        }
        self._years = [
            _YearProgramme(year, [self._cession(c, year, subject) for c, subject in by_contract.items()], rows)
            for year, by_contract, rows in zip(losses.years, claims, reached, strict=True)
        ]
        self._latest: dict[int, tuple[tuple[int, ...], dict[str, Outcome]]] = {}

    def _cession(self, contract: Contract, year: AccidentYear, claims: Claims) -> Cession:
        treaty, terms = contract.treaty, contract.terms(year.year)
        assert terms
        scope = Scope(contract, terms, year, claims, self.columns[contract])
        match treaty.kind.acts_on:
            case "claim" | "event":
                underlies = any(other.treaty.drops_down == treaty.name for other in self.contracts)
                return Excess(scope, self.losses.prices, underlies)
            case "share":
                return Proportional(scope)
            case "year":
                return AggregateCession(scope)

    def cession(self, contract: Contract, accident_year: int) -> Cession:
        return self._years[accident_year].cessions[contract.treaty.name]

    def value(self, at: Valuation) -> dict[str, Outcomes]:
        """Each contract's outcomes, by name, on the accident years that have happened."""
        by_treaty: dict[str, Outcomes] = {contract.treaty.name: {} for contract in self.contracts}
        end, attaching = 0, any(contract.treaty.basis == "risks_attaching" for contract in self.contracts)
        for year, programme in enumerate(self._years[: at.known_at + 1]):
            # Limits can be shared with earlier years, so a year is settled only once they all are.
            # On risks attaching, a year's terms are final only when its premium is earned, a year later.
            end = max(end * (year > 1), programme.year.end, year + attaching)
            # Once all is paid it does not matter how far one looks, nor once all is known, when.
            key = (year, min(at.known_at, end), min(at.through, end))
            if self._latest.get(year, ((), {}))[0] == key:
                outcomes = self._latest[year][1]
            else:
                outcomes = programme.apply(at, by_treaty)
                if at.through >= end:
                    self._latest[year] = (key, outcomes)
            for name, outcome in outcomes.items():
                by_treaty[name][year] = outcome
        return by_treaty

    def by_row(self, name: str, accident_year: int, outcome: Outcome) -> Floats:
        """A contract's recoveries on every row of the year's claims."""
        ceded = np.zeros(len(self.losses.years[accident_year].claims.size))
        ceded[self._years[accident_year].reached[name]] = outcome.ceded
        return ceded

    def ultimate(self) -> dict[str, Outcomes]:
        return self.value(Valuation(self.losses.horizon, self.losses.horizon))


class _YearProgramme:
    """The programme applied to one accident year. It works on only those rows that some contract can touch."""

    def __init__(self, year: AccidentYear, cessions: Sequence[Cession], reached: ReachedOccurrences) -> None:
        self.year = year
        in_order = sorted(cessions, key=lambda cession: (cession.treaty.order, _height(cession.contract)))
        self.cessions = {cession.treaty.name: cession for cession in in_order}
        # A listing is checked by its reader, which can name the row. An index bond may pay more than the loss.
        self._together: dict[int, list[str]] = defaultdict(list)
        for name, cession in self.cessions.items() if not any(cohort.listed for cohort in year.cohorts) else ():
            self._together[cession.treaty.order] += [name] * (cession.treaty.trigger != "industry_index")
        self.reached = {contract.treaty.name: rows for contract, rows in reached.rows.items()}
        self._claims = reached.claims
        self._rows = {contract.treaty.name: rows for contract, rows in reached.positions.items()}

    def apply(self, at: Valuation, earlier: dict[str, Outcomes]) -> dict[str, Outcome]:
        if not self.cessions:
            return {}
        claims, factors = self._claims, self.year.factors(at.known_at, at.through)
        if self.year.year == 0:
            factors *= np.array([1 - cohort.already_ceded for cohort in self.year.cohorts])[:, None]
        net = kernels.scaled(claims.offsets, claims.size, claims.cohort, factors)
        outcomes: dict[str, Outcome] = {}
        inuring: list[str] = []
        for order, together in groupby(self.cessions.items(), key=lambda item: item[1].treaty.order):
            for name in inuring:
                self._deduct(net, name, outcomes[name])
            inuring = []
            for name, cession in together:
                dropped = None
                if below := cession.treaty.drops_down:
                    dropped = np.zeros(len(net))
                    dropped[self._rows[below]] = outcomes[below].unpaid
                    dropped = dropped[self._rows[name]]
                outcomes[name] = cession.apply(net[self._rows[name]], at, earlier[name], dropped)
                inuring.append(name)
            if at.through >= self.year.end and len(self._together[order]) > 1:
                self._refuse_over_cession(net, {name: outcomes[name] for name in self._together[order]})
        return outcomes

    def _refuse_over_cession(self, subject: Floats, outcomes: dict[str, Outcome]) -> None:
        """Refuse over-cession that the check at loading cannot foresee, as of a loss indexed into the next layer."""
        by_year = any(self.cessions[name].treaty.kind.acts_on == "year" for name in outcomes)
        left = subject.copy()
        for name, outcome in outcomes.items():
            left[self._rows[name]] -= outcome.ceded
        if left.min(initial=0) >= 0:
            return
        total = partial(kernels.sums, self._claims.offsets) if by_year else self._occurrences.total
        loss, net = total(subject), total(left)
        if len(over := np.flatnonzero((loss >= 0) & (net < -1e-9 * loss - 1e-9))):
            first = over[0]
            names = " and ".join(f'"{name}"' for name in outcomes)
            amounts = f"{exact(loss[first] - net[first])} of a simulated loss of {exact(loss[first])}"
            raise InputError(f"{names} have the same order and together cede {amounts}. {REMEDY}")

    @once
    def _occurrences(self) -> Groups:
        return Groups.of(self._claims.offsets, self._claims.occurrence)

    def _deduct(self, net: Floats, name: str, outcome: Outcome) -> None:
        rows = self._rows[name]
        net[rows] -= outcome.ceded
        if self.cessions[name].treaty.trigger == "industry_index":  # which may pay more than the loss
            net[rows] = np.maximum(net[rows], 0)


def _height(contract: Contract) -> int:
    """How many layers this one can drop through."""
    return 1 + _height(contract.after[-1]) if contract.treaty.drops_down else 0
