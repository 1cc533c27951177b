"""A treaty as a contract for each year, and what share of which claims it covers."""

import hashlib
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from dfa.arrays import Floats, Ints, ratio
from dfa.lazy import once
from dfa.spec.treaty import PRICES, Treaty
from dfa.world.cohorts import Cohort

Figure = Any
"""A number. In a `Realised` contract it may be one for each simulation."""


@dataclass(frozen=True)
class Terms:
    """The terms of one contract year, for 100%. A missing limit is infinite."""

    year: int
    placed: Figure
    commission: float
    shares: tuple[float, ...]
    """By line: the share of its business that a proportional treaty takes."""
    retention: Figure
    limit: Figure
    event_limit: float
    occurrence_retention: float
    aggregate_deductible: float
    aggregate_limit: Figure
    subject_premium: Figure = 0.0
    premium: Figure = 0.0
    """Before any adjustment for losses."""
    deposit: Figure | None = None
    earned_later: Figure = 0.0
    """The part of `premium` that is earned in the next year, on risks attaching."""
    unearned: Figure = 0.0
    """Ceded unearned premium at the end of the year."""
    shared_limit: float = math.inf
    """What the contract years from `shared_since` to this one may use between them."""
    shared_since: int = 0

    @property
    def inception(self) -> int:
        return max(self.year, 1)


@dataclass(frozen=True)
class Ceded:
    """A proportional treaty's premium by line, for 100%. Arrays are [year, line, simulation]."""

    now: Floats
    """Earned in the year in which it is written."""
    earlier: Floats
    """Earned in the year, and written the year before."""
    unearned: Floats
    placed: Floats
    """[year, 1, simulation]."""
    is_attaching: bool

    def earned(self, rates: Floats | float = 1.0) -> Floats:
        """The ceded premium earned, at the share placed, and at a rate for each contract year."""
        part = self.placed * rates
        return np.asarray(part * self.now + as_written(part, self.is_attaching) * self.earlier)

    def of_contract_year(self, year: int) -> Floats:
        """One contract year's ceded premium, [line, simulation], without any portfolio taken over."""
        return np.asarray(self.now[year] + np.roll(self.earlier, -self.is_attaching, axis=0)[year])


def as_written(by_year: Floats, is_attaching: bool) -> Floats:
    """A term for the premium brought forward into each year. On risks attaching it is last year's, but in year 1."""
    return np.concatenate([by_year[:2], by_year[1:-1]]) if is_attaching else by_year


_ON_PRICE = {*PRICES, "minimum_premium", "deposit_premium", "commission", "sliding_scale"}
_TERMS_ON_PRICE = {"commission", "subject_premium", "premium", "deposit", "earned_later", "unearned"}
IN_RATIOS = ("retention_ratio", "limit_ratio", "loss_corridor", "loss_ratio_cap")
"""The terms that are measured against premium, so that a price can change what is recovered."""


def _digest(*parts: object) -> bytes:
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).digest()


@dataclass(frozen=True, eq=False)
class Contract:
    """A treaty with its yearly terms. Equal contracts in two strategies give equal results and are worked out once."""

    treaty: Treaty
    covered: tuple[bool, ...]
    """By line."""
    years: tuple[Terms, ...]
    after: tuple["Contract", ...]
    """The contracts whose recoveries inure to this one, and the layer that it drops down onto."""
    ceded: Ceded | None = None

    @once
    def identity(self) -> object:
        years = self._figures(())
        return _digest(self.treaty.model_dump_json(), self.covered, years, [earlier.identity for earlier in self.after])

    def _figures(self, but_for: Collection[str]) -> bytes:
        by_year = [vars(terms) for terms in self.years]
        figures = [value for terms in by_year for key, value in terms.items() if key not in but_for and key != "shares"]
        shares = [share for terms in self.years for share in terms.shares]
        return hashlib.blake2b(np.array(figures + shares, dtype=float).tobytes()).digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Contract) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    @once
    def wording(self) -> object:
        """Stands for the terms that say what it pays on the losses that it sees, whatever its price."""
        if self.treaty.given(*IN_RATIOS) or self.treaty.kind.by_sum_insured:
            return self.identity
        years = self._figures(_TERMS_ON_PRICE)
        return _digest(self.treaty.model_dump_json(exclude=_ON_PRICE), self.covered, years)

    @once
    def recoveries_key(self) -> object:
        """Stands for its wording and those of the contracts before it: all that its recoveries depend on."""
        return _digest(self.wording, [earlier.recoveries_key for earlier in self.after])

    def terms(self, year: int) -> Terms | None:
        position = year - self.years[0].year
        return self.years[position] if 0 <= position < len(self.years) else None

    def column(self, name: str) -> Floats:
        """One of the terms, shaped [contract year, 1, simulation] to broadcast over years."""
        values = [getattr(terms, name) for terms in self.years]
        if any(isinstance(value, np.ndarray) for value in values):
            values = list(np.broadcast_arrays(*values))
        return np.array(values, dtype=float).reshape(len(values), 1, -1)


@dataclass(frozen=True, eq=False)
class Realised(Contract):
    """A contract on business that departs from the plan. On one such business, the `planned` contract identifies it."""

    planned: Contract | None = None

    @once
    def identity(self) -> object:
        return self.planned and self.planned.identity

    @once
    def wording(self) -> object:
        return self.planned and self.planned.wording


def cover(contract: Contract, cohort: Cohort) -> float:
    """The share of a cohort's claims that counts as loss under the treaty."""
    treaty, kind = contract.treaty, cohort.kind
    if not contract.covered[cohort.line] or treaty.covers_opening_reserves != (kind == "opening"):
        return 0.0
    if treaty.kind.covers == "awards":
        return float(kind == "eco")
    from_peril = kind == "catastrophe" or cohort.listed
    if treaty.perils and not (from_peril and cohort.source.casefold() in map(str.casefold, treaty.perils)):
        return 0.0
    if kind in treaty.kind.ignores or (kind in treaty.kind.ignores_outside_perils and not from_peril):
        return 0.0
    shares = {"eco": treaty.eco_share, "xpl": treaty.xpl_share, "claim_expenses": treaty.claim_expenses == "included"}
    return float(shares.get(kind, 1.0))


def surplus_share(sum_insured: Floats, retention: float, limit: float) -> Floats:
    """The share of a risk above the retained line, up to the treaty's capacity.

    >>> surplus_share(np.array([50.0, 300.0, 2000.0]), retention=100, limit=900).round(4)
    array([0.    , 0.6667, 0.45  ])
    """
    return ratio(np.clip(sum_insured - retention, 0, limit), sum_insured)


def kept_share(inuring: Sequence[Contract], year: int, sum_insured: Floats, lines: Ints) -> Floats:
    """The share of each risk that earlier proportional treaties leave, and on which a later surplus sets its line."""
    kept = np.ones_like(sum_insured)
    proportional = (c for c in inuring if c.treaty.is_proportional and not c.treaty.perils)
    for _, together in groupby(proportional, key=lambda contract: contract.treaty.order):
        ceded = np.zeros_like(kept)
        for contract in together:
            if terms := contract.terms(year):
                share = np.array(terms.shares)[lines]
                if contract.treaty.kind.by_sum_insured:
                    share = np.array(contract.covered)[lines] * surplus_share(
                        kept * sum_insured, terms.retention, terms.limit
                    )
                ceded += terms.placed * share
        kept = kept * np.maximum(1 - ceded, 0)
    return kept
