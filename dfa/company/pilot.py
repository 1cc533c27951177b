"""Figures about a programme that the books need but one simulation cannot give, from the fixed pilot run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.reinsurance.contracts import Contract, contracts_of, technical_premiums
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.technical import PILOT_BLOCKS, pilot_losses
from dfa.spec.model import Model
from dfa.world import kernels
from dfa.world.business import Business
from dfa.world.expected import expected_losses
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

    def catastrophe(self, return_period: int, years: Sequence[int], business: Business) -> tuple[Floats, Floats]:
        """Net and ceded, [year end, simulation]: in each of `years`, at the volume and cover of the year just ended."""
        period = RETURN_PERIODS.index(return_period)
        gross, net = self.points[period][:, years, None]
        if business.departs and len(self.changes):
            volume = add_up((business.volume * self.exposed[:, None]).swapaxes(0, 1)) + (1 - self.exposed.sum())
            bits = sum(2**k * business.bought.get(name, 0.0) for k, name in enumerate(self.standby))
            change = np.zeros(1)
            for bought, table in enumerate(self.changes[:, :, period]):
                own = [np.interp(row, VOLUMES, table[:, year]) for row, year in zip(volume, years, strict=True)]
                change = np.where(bits == bought, own, change)
            gross, net = gross * volume, np.minimum(net + change, np.maximum(gross, net) * volume)
        return np.maximum(net, 0), np.maximum(gross - net, 0)


def pilots_of(
    model: Model,
    plan: Plan,
    plans: Mapping[str, Plan],
    programmes: Mapping[str, Sequence[Contract]],
    catastrophes: bool,
) -> dict[str, Pilot]:
    """`catastrophes` asks for the return periods, which need the whole pilot; the keys need only its first block."""
    catastrophes = catastrophes and bool(model.catastrophes)
    recovered: dict[str, dict[Contract, Floats]] = {}
    years, tables = ({name: list[Floats]() for name in programmes} for _ in range(2))
    has_layers = any(not contract.treaty.is_proportional for own in programmes.values() for contract in own)
    for block in range(PILOT_BLOCKS if catastrophes else int(has_layers)):
        losses = pilot_losses(model, plan, plans, block)
        for name, contracts in programmes.items():
            by_line, totals = _trial(contracts, losses[name], len(model.lines))
            recovered.setdefault(name, by_line)
            years[name].append(totals)
            if catastrophes and (plan.volume_varies or _standby(contracts)):
                tables[name].append(_variations(model, plans[name], contracts, losses[name]))
    levels, pilots = [1 - 1 / period for period in RETURN_PERIODS], {}
    for name, contracts in programmes.items():
        points, changes, exposed = np.zeros((len(levels), 2, plan.horizon + 1)), np.zeros(0), np.zeros(0)
        if catastrophes:
            points = np.quantile(np.concatenate(years[name], axis=-1), levels, axis=-1)
        if tables[name]:
            changes = np.moveaxis(np.quantile(np.concatenate(tables[name], axis=-1), levels, axis=-1), 0, 2)
            changes -= changes[0, VOLUMES.index(1.0)].copy()
            exposed = expected_losses(model, plans[name])["catastrophe"].sum(axis=0)
        keys = tuple(_key(plans[name], contract, recovered.get(name, {}).get(contract)) for contract in contracts)
        pilots[name] = Pilot(keys, points, changes, _standby(contracts), ratio(exposed, exposed.sum()))
    return pilots


def _standby(contracts: Sequence[Contract]) -> tuple[str, ...]:
    return tuple(contract.treaty.name for contract in contracts if contract.treaty.standby)


def _variations(model: Model, plan: Plan, contracts: Sequence[Contract], losses: Losses) -> Floats:
    """[standby treaties bought, volume, accident year, simulation]: net catastrophe losses, were they the only ones."""
    standby, treaties = _standby(contracts), [contract.treaty for contract in contracts]
    events = [
        year.claims.take(
            np.flatnonzero(np.array([c.kind == "catastrophe" for c in year.cohorts], bool)[year.claims.cohort])
        )
        for year in losses.years
    ]
    found = np.zeros((2 ** len(standby), len(VOLUMES), plan.last_accident_year + 1, losses.simulations))
    for bits, (position, volume) in product(range(len(found)), list(enumerate(VOLUMES))[1:]):
        bought = [name for k, name in enumerate(standby) if bits >> k & 1]
        own = contracts_of(model, plan, treaties, technical_premiums(contracts), bought)
        pairs = zip(losses.years, events, strict=True)
        scaled = [replace(year, claims=replace(claims, size=claims.size * volume)) for year, claims in pairs]
        found[bits, position] = _trial(own, replace(losses, years=scaled), len(model.lines))[1][1, : found.shape[2]]
    return found


def _trial(contracts: Sequence[Contract], losses: Losses, lines: int) -> tuple[dict[Contract, Floats], Floats]:
    """Each contract's total recoveries by line, and [gross or net, accident year, simulation] catastrophe losses."""
    programme = Programme(contracts, losses)
    outcomes = programme.ultimate()
    by_line = {contract: np.zeros(lines) for contract in contracts}
    totals = np.zeros((2, losses.horizon + 1, losses.simulations))
    for year in losses.years:
        line_of = np.array([cohort.line for cohort in year.cohorts], dtype=np.int64)
        is_catastrophe = np.array([cohort.kind == "catastrophe" for cohort in year.cohorts], dtype=np.int64)
        totals[:, year.year] = (year.sizes * year.factors(losses.horizon, losses.horizon))[is_catastrophe > 0].sum(
            axis=0
        )
        for contract in contracts:
            if (terms := contract.terms(year.year)) is None:
                continue
            outcome, claims = outcomes[contract.treaty.name][year.year], programme.cession(contract, year.year).claims
            by_line[contract] += np.bincount(line_of[claims.cohort], outcome.ceded, minlength=lines)
            other, ceded = kernels.totals(claims.offsets, outcome.ceded, claims.cohort, is_catastrophe, 2)
            reinstated = (
                terms.placed * terms.premium * outcome.reinstatement * ceded / np.maximum(other + ceded, 1e-300)
            )
            totals[1, year.year] -= programme.columns[contract].widen(ceded - reinstated)
    return by_line, totals


def _key(plan: Plan, contract: Contract, recovered: Floats | None) -> Floats:
    """Proportional premium follows the premium ceded. Other premium follows expected recoveries, if any."""
    covered = np.array(contract.covered, dtype=float)
    choices = [covered * plan.earned.sum(axis=0), covered]
    if recovered is not None and not contract.treaty.is_proportional:
        choices.insert(0, np.maximum(recovered, 0))
    key = np.tile(next(weights for weights in choices if weights.sum() > 0), (plan.horizon + 1, 1))
    for terms in contract.years if contract.treaty.is_proportional else ():
        if (ceded := np.array(terms.shares) * plan.earned[terms.year]).sum() > 0:
            key[terms.year :] = ceded
    return np.asarray(key / key.sum(axis=1, keepdims=True))
