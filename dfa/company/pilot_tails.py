"""A year's catastrophe losses at return periods, gross and net, from the whole of the pilot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np

from dfa.arrays import Floats
from dfa.company.pilot_trial import catastrophe_relief, gross_catastrophes
from dfa.reinsurance.contracts import Contract, cover
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.resolving import contracts_of, technical_premiums
from dfa.world.losses import Losses, draw_losses, under
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan
from dfa.world.streams import Streams

VOLUMES = (0.0, 0.5, 0.75, 1.0, 1.25, 1.5, 3.0)
"""The multiples of the plan at which net catastrophe losses are tabulated."""
GROSS, AS_PLANNED = (0, -1.0), (0, -2.0)
"""The two cases that are not in that table."""


@dataclass(frozen=True)
class _Case:
    plan: Plan
    contracts: Sequence[Contract]
    volume: float
    has_other_claims: bool
    sees_other_claims: bool


class CatastropheTails:
    """Gathers the cases that the strategies need, so that those which are alike are worked out once."""

    def __init__(self, draws: PilotDraws) -> None:
        self._draws, self._cases = draws, dict[object, _Case]()
        self._struck = [cohort for cohort in draws.plan.cohorts if cohort.kind == "catastrophe"]

    def ask(self, plan: Plan, contracts: Sequence[Contract], whole: bool) -> dict[tuple[int, float], object]:
        """The keys to a strategy's `points`, by standby treaties bought, as bits, and volume.

        `whole` is for a programme whose terms for the year count other claims too.
        """
        keys = {
            GROSS: self._key(_Case(plan, (), 1.0, False, False)),
            AS_PLANNED: self._key(_Case(plan, contracts, 1.0, whole or self._draws.in_full, whole)),
        }
        treaties, prices = [contract.treaty for contract in contracts], technical_premiums(contracts)
        standby = [treaty.name for treaty in treaties if treaty.standby]
        for volume in VOLUMES[1:] if plan.volume_varies else [1.0] * bool(standby):
            for bits in range(2 ** len(standby)):
                bought = [name for k, name in enumerate(standby) if bits >> k & 1]
                held = [treaty for treaty in treaties if not treaty.standby or treaty.name in bought]
                programme = contracts_of(self._draws.model, plan, held, prices, bought, volume)
                keys[bits, volume] = self._key(_Case(plan, programme, volume, whole, whole))
        return keys

    def _key(self, case: _Case) -> object:
        contracts = case.contracts
        if not case.has_other_claims:
            underlying = {contract.treaty.drops_down for contract in contracts}
            contracts = [
                c for c in contracts if c.treaty.name in underlying or any(cover(c, cohort) for cohort in self._struck)
            ]
            contracts = [replace(c, after=tuple(a for a in c.after if a in contracts)) for c in contracts]
        # A price matters here only as the cost of a reinstatement.
        prices = [[terms.premium for terms in c.years] for c in contracts if any(c.treaty.reinstatements or ())]
        wordings = tuple(contract.recoveries_key for contract in contracts)
        key = (id(case.plan), wordings, repr(prices), case.volume, case.has_other_claims, case.sees_other_claims)
        self._cases.setdefault(key, replace(case, contracts=contracts))
        return key

    def points(self, return_periods: Sequence[int]) -> dict[object, Floats]:
        """By key: the net losses, [return period, accident year]."""
        draws, cases = self._draws, self._cases
        pieces = draws.pieces if any(case.has_other_claims for case in cases.values()) else draws.blocks
        count = sum(piece.count for piece in pieces)
        most, worst = math.ceil(count / min(return_periods)) + 2, dict[object, Floats]()
        for losses in draws.each(lambda piece: self._worst(piece, most), pieces if cases else ()):
            worst = {key: _largest(np.hstack([worst.get(key, new[:, :0]), new]), most) for key, new in losses.items()}
        # Places counted from the largest, between which NumPy's quantile would interpolate.
        places = [(count - 1) / period for period in return_periods]
        return {
            key: np.array([np.interp(places, np.arange(len(year)), np.sort(year)[::-1]) for year in losses]).T
            for key, losses in worst.items()
        }

    def _worst(self, piece: Streams, most: int) -> dict[object, Floats]:
        """By case: the `most` largest net losses of a piece, [accident year, simulation]."""
        draws = self._draws
        events = cache(lambda: draws.losses(piece, catastrophes_only=True))
        everything = cache(lambda: draws.losses(piece))

        def losses_in(case: _Case) -> Losses:
            if not case.has_other_claims:
                losses = under(case.plan, events())
                years = [replace(y, claims=replace(y.claims, size=y.claims.size * case.volume)) for y in losses.years]
                return replace(losses, years=years)
            if case.volume == 1:
                return under(case.plan, everything())
            scaled = replace(case.plan, volume=case.volume * case.plan.volume)
            return under(scaled, draw_losses(draws.model, draws.plan, piece, [scaled]))

        def claims_of(item: tuple[object, _Case]) -> tuple[int, float, bool]:
            return id(item[1].plan), item[1].volume, item[1].has_other_claims

        worst = {}
        for _, group in groupby(sorted(self._cases.items(), key=claims_of), key=claims_of):
            alike = list(group)
            programme = Programme(losses_in(alike[0][1]))
            gross = gross_catastrophes(programme.losses)
            for key, case in alike:
                worst[key] = _largest(
                    gross - catastrophe_relief(case.contracts, programme, case.sees_other_claims), most
                )
        return worst


def _largest(values: Floats, most: int) -> Floats:
    """The `most` largest of each row, in no order."""
    return values if values.shape[1] <= most else np.partition(values, -most, axis=1)[:, -most:].copy()
