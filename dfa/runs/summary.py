"""The figures of `summary.json`. Means and counts are gathered block by block, so they need no stored variable."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from dfa.arrays import Floats, Keyed, under
from dfa.capital import regulatory, responses
from dfa.capital.answers import CapitalCurve
from dfa.capital.earnings import Earnings
from dfa.capital.required import Requirement
from dfa.capital.ruin import failures, return_on_capital
from dfa.capital.ruin_curve import MOST_STEPS, capital_grid, curve_trial
from dfa.capital.tolerance import last_year_tested, ruin_statement, verdict
from dfa.capital.trial import CapitalTrial, trials_of
from dfa.company.items import ITEMS
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.slices import Projector
from dfa.estimates.figures import IntervalFigure
from dfa.estimates.intervals import Estimate, mean_from_sums, mean_score, probability, quantile_ranks, replicated
from dfa.estimates.streaming import Moments, order_statistics
from dfa.regulation.regime import Arrays
from dfa.results.dataset import RESULTS_FORMAT, versions
from dfa.results.store import PIECE, by_year_and_simulation
from dfa.runs import risk_transfer
from dfa.runs.answers import NetWorthSpread, ProjectedRun, ProjectedStrategy, ReturnSpread
from dfa.threads import in_threads
from dfa.world.streams import BLOCK, Streams

PERCENTILES = (0.5, 1, 5, 10, 25, 50, 75, 90, 95, 99, 99.5)
CURVE_BLOCKS = 8
"""The curve of ruin against capital runs the ledger some forty times, so it stops at the first 100,000 simulations."""
_FOR_THE_GRID = 4000
NEEDS = ("net_worth", "profit_after_tax")
_WHEN = ("in_year", "by_year")


@dataclass(frozen=True)
class Summariser:
    resolved: ResolvedModel
    capitals: Floats

    @classmethod
    def of(cls, projector: Projector, run: Run) -> "Summariser":
        """Lays out the capitals of the curve on the run's first simulations."""
        resolved, model = projector.resolved, projector.resolved.model
        first = Streams(run.seed, 0, min(run.simulations, _FOR_THE_GRID if projector.size == BLOCK else 1000))
        statements = [*model.risk_tolerance, ruin_statement(model.plan_years, 0.01)]
        trials = trials_of(projector.block(first, run.workers), last_year_tested(model), statements).values()
        steps = MOST_STEPS // 2 if any(trial.responses for trial in trials) else MOST_STEPS
        # The grid need only be wide enough, so management, which is slow to solve for, stands still.
        requirements = in_threads(lambda trial: Requirement.of(trial.passive(), statements), trials, run.workers)
        return cls(resolved, capital_grid(requirements, model.company.capital, steps))

    def sums(self, block: BlockProjection) -> Keyed:
        """The sums and counts over a slice. Those of a block's slices add up to its own."""
        model, size, sums = self.resolved.model, block.streams.count, Keyed()
        discount = risk_transfer.mid_year_discount(model, self.resolved.plan.horizon)
        profits = {name: Earnings(accounts, accounts.ledger).profit for name, accounts in block.accounts.items()}
        by_contract = dict[int, dict[str, Floats]]()
        for name, accounts in block.accounts.items():
            for other, profit in profits.items():
                change = profit - profits[name] * (other != name)
                sums[name, "value", other] = np.array([change.sum(), np.square(change).sum()])
            sums |= {(name, "accounts", item): size * accounts.mean(item) for item in ITEMS}
            for contract, ceded in zip(accounts.contracts, accounts.treaties, strict=True):
                if id(ceded) not in by_contract:
                    by_contract[id(ceded)] = risk_transfer.tally(contract, ceded, discount, size)
                sums |= {
                    (name, "treaty", contract.treaty.name, key): sum_ for key, sum_ in by_contract[id(ceded)].items()
                }
            sums |= {(name, "regulation", key): values for key, values in regulatory.tally(accounts).items()}
            worth = accounts.item("net_worth")
            sums |= {(name, "each", key): failures(worth, 0.0, key == "by_year") for key in _WHEN}
            sums[name, "rules"] = responses.rule_counts(accounts.ledger, model.plan_years)
            sums |= {(name, "companies", key): values for key, values in responses.company_sums(accounts).items()}
        return sums

    def tests(self, name: str, trial: CapitalTrial, block: int) -> Keyed:
        """How many of a block's simulations fail each statement at the capital held and, in the first, at others."""
        model = self.resolved.model
        held = trial.at(model.company.capital, model.risk_tolerance)
        sums: Keyed = {(name, "each", "fails", s.name): trial.tally(s, held) for s in model.risk_tolerance}
        if block < (1 if trial.responses else CURVE_BLOCKS):
            trial = curve_trial(trial)
            rows = [self._counts(trial, name, position) for position in self._positions(trial)]
            sums |= {key: np.array([row[key] for row in rows]) for key in rows[0]}
            sums[name, "in curve"] = np.array(float(trial.simulations))
        return sums

    def _positions(self, trial: CapitalTrial) -> Iterator[Arrays]:
        """The position at each capital. Where more capital can only help, only of those that failed with less."""
        statements = self.resolved.model.risk_tolerance
        if trial.responds or not all(statement.is_amount and statement.counts_failures for statement in statements):
            yield from trial.at_each(self.capitals, statements)
            return
        for capital in self.capitals:
            yield (position := trial.at(capital, statements))
            lowest = np.min(
                [position["net_worth"].min(axis=0), *(trial.margin(s, position) for s in statements)], axis=0
            )
            opens = all(trial.holds_at_opening(statement, position) for statement in statements)
            if opens and np.count_nonzero(fails := lowest < 0) < 0.8 * trial.simulations:
                fails[0] = True  # so that there is always an opening balance sheet to test
                trial = trial.part(rows=np.flatnonzero(fails))

    def _counts(self, trial: CapitalTrial, strategy: str, position: Arrays) -> Keyed:
        """How many simulations are ruined, and fail each statement."""
        statements = self.resolved.model.risk_tolerance
        counts: Keyed = {
            (strategy, "curve", key): failures(position["net_worth"], 0.0, key == "by_year") for key in _WHEN
        }
        for statement in statements:
            counts[strategy, "curve", "fails", statement.name] = trial.tally(statement, position)
        return counts

    def curves(self, tallies: Iterable[Keyed]) -> dict[str, CapitalCurve]:
        """By strategy: each statement's chance against capital, from some blocks' tallies. Empty with no statement."""
        sums = Keyed()
        for tally in tallies:
            sums |= {
                key: sums.get(key, 0.0) + values for key, values in tally.items() if key[1] in ("curve", "in curve")
            }
        return {name: self._curve(name, sums) for name in self.resolved.contracts if self.resolved.model.risk_tolerance}

    def _curve(self, name: str, sums: Keyed) -> CapitalCurve:
        count = int(sums[name, "in curve"])
        chances = {
            statement.name: [
                mean_score(totals, count).as_data() for totals in sums[name, "curve", "fails", statement.name]
            ]
            for statement in self.resolved.model.risk_tolerance
        }
        return {"simulations": count, "capital": self.capitals.tolist(), "risk_tolerance": chances}

    def summary(self, tallies: Iterable[Keyed], results: xr.Dataset) -> ProjectedRun:
        """The run's summary, from the blocks' tallies. Counts under "each" are kept by block, and the rest added up."""
        model, simulations, sums, each = self.resolved.model, results.sizes["simulation"], Keyed(), defaultdict(list)
        for tally in tallies:
            for key, values in tally.items():
                if key[1] == "each":
                    each[key].append(values)
                else:
                    sums[key] = sums.get(key, 0.0) + values
        sums |= {key: np.array(values) for key, values in each.items()}
        return {
            "format": RESULTS_FORMAT,
            "name": model.name,
            "currency": model.currency,
            "simulations": simulations,
            "seed": results.attrs["seed"],
            "cost_of_capital": {"equity": model.cost_of_capital.equity, "debt": model.cost_of_capital.debt},
            "sampling": model.simulation.sampling,
            "capital": model.company.capital,
            "plan_years": model.plan_years,
            "years": results.year.to_numpy().tolist(),
            "strategies": {name: self._strategy(name, sums, results) for name in self.resolved.contracts},
            "versions": versions(),
            "checksums": model._source.checksums,
        }

    def _strategy(self, name: str, sums: Keyed, results: xr.Dataset) -> ProjectedStrategy:
        model, simulations = self.resolved.model, results.sizes["simulation"]
        sizes = np.diff(np.minimum(np.arange(0, simulations + BLOCK, BLOCK), simulations)).astype(float)
        chance = partial(replicated, sizes=sizes, stratified=model.simulation.is_stratified)
        failing = {s: sums[name, "each", "fails", s.name] for s in model.risk_tolerance}
        in_curve, part = int(sums[name, "in curve"]), partial(under, sums, name)
        treaties = {
            contract.treaty.name: risk_transfer.statistics(contract, part("treaty", contract.treaty.name), simulations)
            for contract in self.resolved.contracts[name]
        }
        # The analysis of capital replaces these. Each other strategy's entry is its profit less this one's.
        values = {
            other: mean_from_sums(totals[0], totals[1], simulations).as_data()
            for other, totals in part("value").items()
        }
        ruin = {key: [chance(year).as_data() for year in sums[name, "each", key].T] for key in _WHEN}
        curves = {
            key: {str(year): _chances(row, in_curve) for year, row in enumerate(sums[name, "curve", key].T) if year}
            for key in _WHEN
        }
        return {
            "economic_value": {"profit": values.pop(name), "capital_cost": None, "added": None},
            "step_from": {other: {"economic_cost": cost} for other, cost in values.items()},
            "risk_tolerance": {
                s.name: verdict(
                    s, by_block.sum(axis=0), simulations, chance(by_block[:, 0]) if s.counts_failures else None
                )
                for s, by_block in failing.items()
            },
            "ruin": {"in_year": ruin["in_year"], "by_year": ruin["by_year"]},
            "net_worth": _distribution(partial(by_year_and_simulation, results, "net_worth", name), simulations),
            "return_on_capital": _returns(results.sel(strategy=name)) if model.company.capital > 0 else None,
            "ruin_against_capital": {
                **self._curve(name, sums),
                "in_year": curves["in_year"],
                "by_year": curves["by_year"],
            },
            "treaties": treaties,
            "management": responses.rule_use(self.resolved.companies[name], sums[name, "rules"], simulations),
            "companies": responses.companies(model.group, part("companies"), simulations),
            "regulation": regulatory.figures(self.resolved.regimes[name], part("regulation"), simulations),
            "mean_accounts": {item: (sums[name, "accounts", item] / simulations).tolist() for item in ITEMS},
        }


def _chances(events: Floats, simulations: int) -> list[IntervalFigure]:
    return [probability(count, simulations).as_data() for count in events]


def _distribution(read: Callable[[], Iterator[Floats]], simulations: int) -> NetWorthSpread:
    moments, ranks = Moments(), [rank for level in PERCENTILES for rank in quantile_ranks(simulations, level / 100)]
    for piece in read():
        moments.add(piece)
    percentiles = order_statistics(read, ranks).reshape(-1, len(PERCENTILES), 3).swapaxes(0, 1).tolist()
    return {
        "mean": [mean.as_data() for mean in moments.means()],
        "sd": moments.deviations(),
        "percentiles": {
            f"{level:g}": [Estimate(*year).as_data() for year in years]
            for level, years in zip(PERCENTILES, percentiles, strict=True)
        },
    }


def _returns(results: xr.Dataset) -> ReturnSpread:
    moments = Moments()
    for start in range(0, results.sizes["simulation"], PIECE):
        moments.add(return_on_capital(results.isel(simulation=slice(start, start + PIECE))).to_numpy())
    return {"mean": moments.means()[0].as_data(), "sd": moments.deviations()[0]}
