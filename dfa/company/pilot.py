"""Figures about a programme that the books need but one simulation cannot give, from the fixed pilot run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.company.pilot_trial import PilotTrial, try_programme
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.multipliers import PlanMultipliers
from dfa.reinsurance.resolving import contracts_of, technical_premiums
from dfa.reinsurance.technical import PILOT_BLOCKS, pilot_losses
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.subsets import Memo
from dfa.threads import in_threads
from dfa.world.expected import expected_catastrophes
from dfa.world.plan import Plan
from dfa.world.world import Losses

RETURN_PERIODS = (100, 200)
VOLUMES = (0.0, 0.5, 0.75, 1.0, 1.25, 1.5, 3.0)
"""The multiples of the plan at which net catastrophe losses are tabulated."""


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
    model: Model,
    plan: Plan,
    plans: Mapping[str, Plan],
    programmes: Mapping[str, Sequence[Contract]],
    catastrophes: bool,
    workers: int = 1,
) -> dict[str, Pilot]:
    """Each strategy's pilot. Keys need only its first block; `catastrophes` adds return periods, which need it all."""
    catastrophes = catastrophes and bool(model.catastrophes)
    has_layers = any(not contract.treaty.is_proportional for programme in programmes.values() for contract in programme)
    varied = [
        name for name, programme in programmes.items() if catastrophes and (plan.volume_varies or _standby(programme))
    ]

    def work(block: int) -> tuple[dict[str, PilotTrial], dict[str, Floats]]:
        losses, variations = pilot_losses(model, plan, plans, block), _Variations(model, plan, block)
        trials = {
            name: try_programme(contracts, losses[name], None if catastrophes else False)
            for name, contracts in programmes.items()
        }
        for name, programme in programmes.items() if block == 0 else ():
            trials[name].recovered.update(_if_bought(model, plans[name], programme, losses[name]))
        return trials, {
            name: variations.of(plans[name], programmes[name], losses[name], trials[name].sees_other_claims)
            for name in varied
        }

    blocks = in_threads(work, range(PILOT_BLOCKS if catastrophes else int(has_layers)), workers)
    levels, pilots, expected = [1 - 1 / period for period in RETURN_PERIODS], {}, Memo()
    for name, contracts in programmes.items():
        points, changes, exposed = np.zeros((len(levels), 2, plan.horizon + 1)), np.zeros(0), np.zeros(0)
        if catastrophes:
            points = np.quantile(np.dstack([trials[name].catastrophes for trials, _ in blocks]), levels, axis=-1)
        if name in varied:
            table = np.concatenate([tables[name] for _, tables in blocks], axis=-1)
            changes = np.moveaxis(np.quantile(table, levels, axis=-1), 0, 2)
            changes -= changes[0, VOLUMES.index(1.0)].copy()
            exposed = expected.get(id(plans[name]), partial(expected_catastrophes, model, plans[name])).sum(axis=0)
        recovered = blocks[0][0][name].recovered if blocks else {}
        keys = tuple(_key(plans[name], contract, recovered.get(contract.treaty.name)) for contract in contracts)
        pilots[name] = Pilot(keys, points, changes, _standby(contracts), ratio(exposed, exposed.sum()))
    return pilots


def _standby(contracts: Sequence[Contract]) -> tuple[str, ...]:
    return tuple(contract.treaty.name for contract in contracts if contract.treaty.standby)


def _if_bought(model: Model, plan: Plan, contracts: Sequence[Contract], losses: Losses) -> dict[str, Floats]:
    """The recoveries by line of the standby layers, which as planned have none."""
    layers = [
        contract.treaty.name
        for contract in contracts
        if contract.treaty.standby and not contract.treaty.is_proportional
    ]
    if not layers:
        return {}
    treaties = [contract.treaty for contract in contracts]
    bought = contracts_of(model, plan, treaties, technical_premiums(contracts), _standby(contracts))
    recovered = try_programme(bought, losses, False).recovered
    return {name: recovered[name] for name in layers}


class _Variations:
    """Net catastrophe losses on one block of the pilot, at other volumes and with standby treaties bought."""

    def __init__(self, model: Model, files_plan: Plan, block: int) -> None:
        self.model, self.files_plan, self.block, self._known = model, files_plan, block, Memo()

    def of(self, plan: Plan, contracts: Sequence[Contract], losses: Losses, whole: bool) -> Floats:
        """Net losses, [standby treaties bought, volume, accident year, simulation]. `whole` brings in other claims."""
        standby, prices = _standby(contracts), technical_premiums(contracts)
        net_losses = np.zeros((2 ** len(standby), len(VOLUMES), plan.last_accident_year + 1, losses.simulations))
        for column, volume in enumerate(VOLUMES):
            if not volume or not (plan.volume_varies or volume == 1):
                continue
            claims = cache(partial(self._whole_year if whole else self._catastrophes, plan, losses, volume))
            for bits, table in enumerate(net_losses):
                bought = [name for k, name in enumerate(standby) if bits >> k & 1]
                held = [
                    contract.treaty
                    for contract in contracts
                    if not contract.treaty.standby or contract.treaty.name in bought
                ]
                programme = contracts_of(self.model, plan, held, prices, bought, volume)
                table[column] = self._known.get(
                    (id(plan), programme, volume, whole), partial(self._net, programme, claims, whole)
                )
        return net_losses

    def _net(self, contracts: Sequence[Contract], claims: Callable[[], Losses], whole: bool) -> Floats:
        return (
            try_programme(contracts, claims(), whole).catastrophes[1, : self.files_plan.last_accident_year + 1].copy()
        )

    def _whole_year(self, plan: Plan, losses: Losses, volume: float) -> Losses:
        if volume == 1:
            return losses
        scaled = replace(plan, volume=volume * plan.volume)
        return pilot_losses(self.model, self.files_plan, {"scaled": scaled}, self.block)["scaled"]

    def _catastrophes(self, plan: Plan, losses: Losses, volume: float) -> Losses:
        """The catastrophes at `volume` times the plan, as if they were the only claims, which is much quicker."""
        events = self._known.get(id(plan), lambda: [year.only(catastrophes=True) for year in losses.years])
        years = [replace(year, claims=replace(year.claims, size=year.claims.size * volume)) for year in events]
        return replace(losses, years=years)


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
