"""Figures about a programme that the books need but one simulation cannot give, from the fixed pilot run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.picking import Memo
from dfa.reinsurance.contracts import Contract, contracts_of, technical_premiums
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.technical import PILOT_BLOCKS, pilot_losses
from dfa.spec.model import Model
from dfa.threads import in_threads
from dfa.world import kernels
from dfa.world.business import Business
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


@dataclass(frozen=True)
class _Trial:
    """A programme on one block of the pilot."""

    recovered: dict[str, Floats]
    """By treaty: in total, by line."""
    catastrophes: Floats
    """[gross or net, accident year, simulation]."""


def pilots_of(
    model: Model,
    plan: Plan,
    plans: Mapping[str, Plan],
    programmes: Mapping[str, Sequence[Contract]],
    catastrophes: bool,
    workers: int = 1,
) -> dict[str, Pilot]:
    """`catastrophes` asks for the return periods, which need the whole pilot; the keys need only its first block."""
    catastrophes = catastrophes and bool(model.catastrophes)
    has_layers = any(not contract.treaty.is_proportional for own in programmes.values() for contract in own)
    varied = [name for name, own in programmes.items() if catastrophes and (plan.volume_varies or _standby(own))]

    def work(block: int) -> tuple[dict[str, _Trial], dict[str, Floats]]:
        losses, known = pilot_losses(model, plan, plans, block), Memo()
        trials = {name: _trial(own, losses[name], len(model.lines)) for name, own in programmes.items()}
        for name, own in programmes.items() if block == 0 else ():
            trials[name].recovered.update(_if_bought(model, plans[name], own, losses[name]))
        return trials, {name: _variations(model, plans[name], programmes[name], losses[name], known) for name in varied}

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
    layers = [own.treaty.name for own in contracts if own.treaty.standby and not own.treaty.is_proportional]
    if not layers:
        return {}
    treaties = [contract.treaty for contract in contracts]
    bought = contracts_of(model, plan, treaties, technical_premiums(contracts), _standby(contracts))
    recovered = _trial(bought, losses, len(model.lines)).recovered
    return {name: recovered[name] for name in layers}


def _variations(model: Model, plan: Plan, contracts: Sequence[Contract], losses: Losses, known: Memo) -> Floats:
    """[standby treaties bought, volume, accident year, simulation]: net catastrophe losses, were they the only ones.

    `known` holds what the block's other programmes have worked out.
    """
    standby, treaties = _standby(contracts), [contract.treaty for contract in contracts]
    events = known.get(id(plan), lambda: [year.only("catastrophe") for year in losses.years])

    def net(own: Sequence[Contract]) -> Floats:
        found = np.zeros((len(VOLUMES), plan.last_accident_year + 1, losses.simulations))
        for row, volume in zip(found[1:], VOLUMES[1:], strict=True):
            years = [replace(year, claims=replace(year.claims, size=year.claims.size * volume)) for year in events]
            row[:] = _trial(own, replace(losses, years=years), len(model.lines)).catastrophes[1, : len(row)]
        return found

    tables = []
    for bits in range(2 ** len(standby)):
        bought = [name for k, name in enumerate(standby) if bits >> k & 1]
        held = [treaty for treaty in treaties if not treaty.standby or treaty.name in bought]
        own = contracts_of(model, plan, held, technical_premiums(contracts), bought)
        tables.append(known.get((id(plan), own), partial(net, own)))
    return np.array(tables)


def _trial(contracts: Sequence[Contract], losses: Losses, lines: int) -> _Trial:
    programme = Programme(contracts, losses)
    outcomes = programme.ultimate()
    by_line = {contract.treaty.name: np.zeros(lines) for contract in contracts}
    totals = np.zeros((2, losses.horizon + 1, losses.simulations))
    for year in losses.years:
        line_of = np.array([cohort.line for cohort in year.cohorts], dtype=np.int64)
        is_catastrophe = np.array([cohort.kind == "catastrophe" for cohort in year.cohorts], dtype=np.int64)
        gross = year.sizes * year.factors(losses.horizon, losses.horizon)
        totals[:, year.year] = gross[is_catastrophe > 0].sum(axis=0)
        for contract in contracts:
            if (terms := contract.terms(year.year)) is None:
                continue
            outcome, claims = outcomes[contract.treaty.name][year.year], programme.cession(contract, year.year).claims
            by_line[contract.treaty.name] += np.bincount(line_of[claims.cohort], outcome.ceded, minlength=lines)
            other, ceded = kernels.totals(claims.offsets, outcome.ceded, claims.cohort, is_catastrophe, 2)
            reinstated = (
                terms.placed * terms.premium * outcome.reinstatement * ceded / np.maximum(other + ceded, 1e-300)
            )
            totals[1, year.year] -= programme.columns[contract].widen(ceded - reinstated)
    return _Trial(by_line, totals)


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
