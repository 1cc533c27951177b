"""One simulation of a stored run, drawn again claim by claim."""

import json
from typing import NotRequired

import numpy as np
import xarray as xr
from typing_extensions import TypedDict

from dfa.company import group
from dfa.company.items import ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.runner import IN_FORCE
from dfa.errors import InputError
from dfa.reinsurance.programme import Cessions, Programme
from dfa.results.dataset import versions
from dfa.results.store import PIECE, pieces
from dfa.results.variables import variables_of
from dfa.spec.economy import ASSETS
from dfa.spec.model import Model, chosen_strategy
from dfa.text import joined
from dfa.world.claims import AccidentYear
from dfa.world.economy.assets import earning_classes
from dfa.world.economy.scenarios import scenarios_of
from dfa.world.streams import BLOCK, Streams


class ReplayedLoss(TypedDict):
    """One row of a simulation's claims, with each treaty's recovery on it."""

    year: int
    occurrence: int
    line: str
    kind: str
    source: str
    first_estimate: float
    ultimate: float
    recoveries: dict[str, float]


class Replay(TypedDict):
    """One simulation of one strategy, year by year, as in `dfa explain --json`."""

    simulation: int
    scenario: NotRequired[str]
    strategy: str
    years: list[int]
    inflation: list[float]
    asset_returns: dict[str, list[float]]
    markets: dict[str, list[float]]
    rules_in_force: dict[str, list[int]]
    companies: dict[str, dict[str, list[float]]]
    defaults: dict[str, list[int]]
    losses: NotRequired[list[ReplayedLoss]]
    accounts: dict[str, list[float]]


def chosen_simulation(results: xr.Dataset, simulation: int | None, strategy: str | None) -> tuple[int, str]:
    count, strategy = results.sizes["simulation"], chosen_strategy(strategy, results.strategy.to_numpy().tolist())
    if simulation is None:
        lowest = (piece[1:].min(axis=0) for piece in pieces(results.net_worth.sel(strategy=strategy)))
        simulation = min((worths.min(), k * PIECE + int(worths.argmin())) for k, worths in enumerate(lowest))[1]
    if not 0 <= simulation < count:
        raise InputError(f"--simulation {simulation}: this run's simulations are numbered from 0 to {count - 1}")
    return simulation, strategy


def _why_it_differs(results: xr.Dataset) -> str:
    now, then = versions(), json.loads(results.attrs["versions"])
    if other := [f"{name} {version}" for name, version in then.items() if now.get(name) != version]:
        return f"the replay differs from the stored run, which was made with {joined(other)}. Run the model again."
    return "the replay differs from the stored run. Run the model again."


def _reproduced(results: xr.Dataset, simulation: int, strategy: str, resolved: ResolvedModel) -> BlockProjection:
    """The simulation as a slice of its own, once its net worth is seen to be what was stored."""
    place, stored = simulation % BLOCK, results.net_worth.sel(strategy=strategy, simulation=simulation).to_numpy()
    streams = Streams(int(results.attrs["seed"]), simulation // BLOCK, place + 1, skip=place)
    for in_full in (False, True):  # an older run's prices and charges rest on the whole of the pilot
        resolved = ResolvedModel.of(resolved.model, full_pilot=True) if in_full else resolved
        block = BlockProjection(resolved.ready(by_line=False), streams)
        worth = block.accounts[strategy].item("net_worth")[:, -1]
        if stored.shape == worth.shape and np.allclose(worth, stored, 1e-9, 1e-9 * abs(stored).max()):
            return block
    raise InputError(_why_it_differs(results))


def replay(
    results: xr.Dataset,
    model: Model,
    simulation: int | None = None,
    strategy: str | None = None,
    resolved: ResolvedModel | None = None,
) -> Replay:
    simulation, strategy = chosen_simulation(results, simulation, strategy)
    block = _reproduced(results, simulation, strategy, resolved or ResolvedModel.of(model))
    accounts = block.accounts[strategy]
    world = accounts.underwriting.gross_business.world
    items = {item: accounts.item(item)[:, -1] for item in ITEMS}
    ceded = Programme(world.losses).cede(accounts.underwriting.actual)
    ceded = {contract.treaty.name: ceded[contract.treaty.name] for contract in accounts.contracts}
    rates = {
        name: variable for name, variable in variables_of(model).items() if not variable.by and name != "inflation"
    }
    names = scenarios_of(model.economy.scenarios).names if model.economy.scenarios else []
    story: Replay = {
        "simulation": simulation,
        "strategy": strategy,
        "years": list(range(len(items["net_worth"]))),
        "inflation": world.losses.prices.rate[:, -1].tolist(),
        "asset_returns": {
            name: [0.0, *(accounts.returns[name].income + accounts.returns[name].growth)[1:, -1].tolist()]
            for name in ASSETS
            if name in earning_classes(model.economy)
        },
        "markets": {name: next(iter(rate.read(block)))[1][:, -1].tolist() for name, rate in rates.items()},
        "rules_in_force": {
            rule.name: np.flatnonzero(accounts.item(IN_FORCE)[:, position, -1]).tolist()
            for position, rule in enumerate(accounts.company.management)
        },
        "companies": {
            name: {item: accounts.item(item)[:, position, -1].tolist() for item in group.BY_COMPANY}
            for position, name in enumerate(model.group.names if model.group else ())
        },
        "defaults": {name: np.flatnonzero(failed[:, -1]).tolist() for name, failed in world.defaults.items()},
        "losses": [loss for year in world.losses.years for loss in _losses(model, year, ceded)],
        "accounts": {item: values.tolist() for item, values in items.items()},
    }
    return {**story, "scenario": names[simulation % len(names)]} if names else story


def _losses(model: Model, year: AccidentYear, cessions: dict[str, Cessions]) -> list[ReplayedLoss]:
    claims, lines = year.claims, list(model.lines)
    first, ultimate = (year.factors(known, year.end)[:, -1] for known in (year.year, year.end))
    ceded = {name: each.by_year[year.year].by_row() for name, each in cessions.items() if year.year in each.by_year}
    losses, occurrences = list[ReplayedLoss](), dict[int, int]()
    for row in range(claims.offsets[-2], claims.offsets[-1]):
        cohort = year.cohorts[position := claims.cohort[row]]
        # A bond on an index can pay for an event that cost the company nothing.
        if not (claims.size[row] or any(values[row] for values in ceded.values())):
            continue
        key = row if claims.occurrence is None else claims.occurrence[row]
        recoveries = {name: float(values[row]) for name, values in ceded.items() if values[row]}
        if cohort.already_ceded:
            recoveries["past reinsurance"] = float(cohort.already_ceded * claims.size[row] * ultimate[position])
        losses.append(
            {
                "year": year.year,
                "occurrence": occurrences.setdefault(key, len(occurrences) + 1),
                "line": lines[cohort.line],
                "kind": cohort.kind,
                "source": cohort.source,
                "first_estimate": float(claims.size[row] * first[position]),
                "ultimate": float(claims.size[row] * ultimate[position]),
                "recoveries": recoveries,
            }
        )
    return losses
