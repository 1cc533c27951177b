"""Figures about a programme that the books need but one simulation cannot give, from the fixed pilot run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.company.pilot_tails import AS_PLANNED, GROSS, VOLUMES, CatastropheTails
from dfa.company.pilot_trial import recovered_by_line, sees_other_claims
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.multipliers import PlanMultipliers
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.resolving import contracts_of, technical_premiums
from dfa.spec.values import at
from dfa.subsets import Memo
from dfa.world.expected import expected_catastrophes
from dfa.world.losses import under
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan
from dfa.world.streams import Streams

RETURN_PERIODS = (100, 200)


@dataclass(frozen=True)
class Pilot:
    keys: tuple[Floats, ...]
    """For each contract, [year, line]: each line's share of its premium and commission."""
    points: Floats
    """[return period, gross or net, accident year]: a year's catastrophe losses, net with reinstatement premiums."""
    changes: Floats
    """[standby treaties bought, as bits; volume; return period; accident year]: what they add to the net loss."""
    standby: tuple[str, ...]
    exposed: Floats
    """By line: its share of expected catastrophe losses."""

    def catastrophe(self, return_period: int, years: Sequence[int], business: PlanMultipliers) -> tuple[Floats, Floats]:
        """Net and ceded catastrophe loss in `years`, [year end, simulation], at the ended year's volume and cover."""
        period = RETURN_PERIODS.index(return_period)
        gross, net = self.points[period][:, years, None]
        if business.departs and len(self.changes):
            volume = add_up((business.volume * self.exposed[:, None]).swapaxes(0, 1)) + (1 - self.exposed.sum())
            bits = sum(2**k * business.bought.get(name, 0.0) for k, name in enumerate(self.standby))
            change = np.zeros(1)
            for bought, table in enumerate(self.changes[:, :, period]):
                at_volume = [np.interp(row, VOLUMES, table[:, year]) for row, year in zip(volume, years, strict=True)]
                change = np.where(bits == bought, at_volume, change)
            gross, net = gross * volume, np.minimum(net + change, np.maximum(gross, net) * volume)
        return np.maximum(net, 0), np.maximum(gross - net, 0)


def pilots_of(
    draws: PilotDraws, plans: Mapping[str, Plan], programmes: Mapping[str, Sequence[Contract]], catastrophes: bool
) -> dict[str, Pilot]:
    """Each strategy's pilot. Keys need only its opening pieces. `catastrophes` adds return periods, from it all."""
    model, plan, catastrophes = draws.model, draws.plan, catastrophes and bool(draws.model.catastrophes)
    recovered, tails, expected = _recovered(draws, plans, programmes, catastrophes), CatastropheTails(draws), Memo()
    cases: dict[str, dict[tuple[int, float], object]] = {}
    for name, contracts in programmes.items() if catastrophes else ():
        whole = any(sees_other_claims(c, plan.cohorts, recovered[name][c.treaty.name]) for c in contracts)
        cases[name] = tails.ask(plans[name], contracts, whole)
    points, pilots = tails.points(RETURN_PERIODS), {}
    for name, contracts in programmes.items():
        standby, years = _standby(contracts), plan.last_accident_year + 1
        base, changes, exposed = np.zeros((len(RETURN_PERIODS), 2, plan.horizon + 1)), np.zeros(0), np.zeros(0)
        if catastrophes:
            base[..., :years] = np.stack([points[cases[name][case]] for case in (GROSS, AS_PLANNED)], axis=1)
        if catastrophes and (plan.volume_varies or standby):
            changes = np.zeros((2 ** len(standby), len(VOLUMES), len(RETURN_PERIODS), years))
            for (bits, volume), case in cases[name].items():
                if volume in VOLUMES:
                    changes[bits, VOLUMES.index(volume)] = points[case]
            changes -= changes[0, VOLUMES.index(1.0)].copy()
            exposed = expected.get(id(plans[name]), partial(expected_catastrophes, model, plans[name])).sum(axis=0)
        by_line = {treaty: by_kind.sum(axis=0) for treaty, by_kind in recovered[name].items()}
        keys = tuple(_key(plans[name], contract, by_line[contract.treaty.name]) for contract in contracts)
        pilots[name] = Pilot(keys, base, changes, standby, ratio(exposed, exposed.sum()))
    return pilots


def _standby(contracts: Sequence[Contract]) -> tuple[str, ...]:
    return tuple(contract.treaty.name for contract in contracts if contract.treaty.standby)


def _recovered(
    draws: PilotDraws, plans: Mapping[str, Plan], programmes: Mapping[str, Sequence[Contract]], catastrophes: bool
) -> dict[str, dict[str, Floats]]:
    """By strategy and treaty, [other claims or catastrophes, line]: a layer's recoveries, a standby one's if bought."""
    lines, tried = len(draws.model.lines), dict[str, list[Sequence[Contract]]]()
    for name, contracts in programmes.items():
        layers = [contract.treaty for contract in contracts if not contract.treaty.is_proportional]
        needed = [c for c in contracts if c.treaty.order <= max((t.order for t in layers), default=-1)]
        # With one line there is nothing to share, and only the catastrophe charge asks what a layer recovers.
        tried[name] = [needed] if needed and (lines > 1 or catastrophes) else []
        if tried[name] and any(treaty.standby for treaty in layers):
            treaties, prices = [contract.treaty for contract in needed], technical_premiums(contracts)
            tried[name].append(contracts_of(draws.model, plans[name], treaties, prices, _standby(contracts)))

    def work(piece: Streams) -> dict[tuple[str, str], Floats]:
        drawn, on_plan, totals = draws.losses(piece), Memo(), {}
        for name, versions in tried.items():
            for is_bought, contracts in enumerate(versions):
                programme = on_plan.get(id(plans[name]), lambda name=name: Programme(under(plans[name], drawn)))  # type: ignore[misc]
                for treaty, amounts in recovered_by_line(contracts, programme).items():
                    if not is_bought or treaty in _standby(contracts):
                        totals[name, treaty] = amounts
        return totals

    recovered = {name: {c.treaty.name: np.zeros((2, lines)) for c in held} for name, held in programmes.items()}
    for totals in draws.each(work, draws.opening_pieces if any(tried.values()) else ()):
        for (name, treaty), amounts in totals.items():
            recovered[name][treaty] += amounts
    return recovered


def _key(plan: Plan, contract: Contract, recovered: Floats | None) -> Floats:
    """A treaty's shares by line: by premium ceded if it is proportional, and otherwise by expected recoveries, if any.

    Those are taken over all years, for less noise, and spread over them by each line's exposure.
    """
    covered, treaty = np.array(contract.covered, dtype=float), contract.treaty
    choices = [covered * plan.earned.sum(axis=0), covered]
    if recovered is not None and not treaty.is_proportional:
        choices.insert(0, np.maximum(recovered, 0))
    key = np.tile(next(weights for weights in choices if weights.sum() > 0), (plan.horizon + 1, 1))
    if ceded := contract.ceded:
        by_year = (ceded.now + ceded.earlier)[..., 0]
    else:
        exposure = np.where(plan.earned.any(axis=0) & (treaty.kind.scales_with_business), plan.earned, plan.exposure)
        placed = np.array([at(treaty.placed, year) for year in range(len(key))])
        by_year = key * ratio(exposure, placed @ exposure)
    for terms in () if treaty.covers_opening_reserves else contract.years:
        if by_year[terms.year].sum() > 0:
            key[terms.year : None if ceded else terms.year + 1] = by_year[terms.year]
    return np.asarray(key / key.sum(axis=1, keepdims=True))
