"""The figures of `summary.json`. Means and counts are gathered block by block, so they need no stored variable."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from dfa.arrays import Floats, Keyed, under
from dfa.capital import regulatory, responses
from dfa.capital.earnings import Earnings
from dfa.capital.required import Requirement
from dfa.capital.ruin import failures, return_on_capital
from dfa.capital.ruin_curve import MOST_STEPS, capital_grid, curve_trial
from dfa.capital.tolerance import last_year_tested, needs_regulation, ruin_statement, verdict
from dfa.capital.trial import CapitalTrial
from dfa.company.items import ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.estimates.figures import IntervalFigure
from dfa.estimates.intervals import Estimate, mean_from_sums, mean_score, probability, quantile_ranks, replicated
from dfa.estimates.streaming import Moments, order_statistics
from dfa.regulation.regime import Arrays
from dfa.results.dataset import RESULTS_FORMAT, versions
from dfa.results.store import PIECE, by_year_and_simulation
from dfa.runs import risk_transfer
from dfa.runs.answers import NetWorthSpread, ProjectedRun, ProjectedStrategy, ReturnSpread
from dfa.world.streams import BLOCK, Streams

PERCENTILES = (0.5, 1, 5, 10, 25, 50, 75, 90, 95, 99, 99.5)
CURVE_BLOCKS = 8
"""The curve of ruin against capital runs the ledger some forty times, so it stops at the first 100,000 simulations."""
NEEDS = ("net_worth", "profit_after_tax")
_WHEN = ("in_year", "by_year")


@dataclass(frozen=True)
class Summariser:
    resolved: ResolvedModel
    capitals: Floats

    @classmethod
    def of(cls, resolved: ResolvedModel, first: Streams) -> "Summariser":
        model = resolved.model
        pilot = BlockProjection(resolved, Streams(first.seed, 0, min(first.size, 4000)), (), needs_regulation(model))
        statements = [*model.risk_tolerance, ruin_statement(model.plan_years, 0.01)]
        trials = [
            CapitalTrial.of(accounts, last_year_tested(model), statements) for accounts in pilot.accounts.values()
        ]
        # The grid need only be wide enough, so management, which is slow to solve for, stands still.
        idle = [
            replace(trial, company=trial.company.model_copy(update={"management": ()}), rewrites=None)
            for trial in trials
        ]
        steps = MOST_STEPS // 2 if any(trial.rewrites for trial in trials) else MOST_STEPS
        return cls(
            resolved, capital_grid((Requirement.of(trial, statements) for trial in idle), model.company.capital, steps)
        )

    def tally(self, block: BlockProjection) -> Keyed:
        model, size, sums = self.resolved.model, block.streams.size, Keyed()
        discount = risk_transfer.mid_year_discount(model, self.resolved.plan.horizon)
        profits = {name: Earnings(accounts, accounts.ledger).profit for name, accounts in block.accounts.items()}
        for name, accounts in block.accounts.items():
            for other, profit in profits.items():
                change = profit - profits[name] * (other != name)
                sums[name, "value", other] = np.array([change.sum(), np.square(change).sum()])
            sums |= {(name, "accounts", item): size * accounts.item(item).mean(axis=1) for item in ITEMS}
            for contract, ceded in zip(self.resolved.contracts[name], accounts.treaties, strict=True):
                for measure, values in risk_transfer.tally(contract, ceded, discount, size).items():
                    sums[name, "treaty", contract.treaty.name, measure] = values
            sums |= {(name, "regulation", key): values for key, values in regulatory.tally(accounts).items()}
            trial = CapitalTrial.of(accounts, last_year_tested(model), model.risk_tolerance)
            sums |= self._counts(trial, name, trial.at(model.company.capital, model.risk_tolerance), "held")
            worth = accounts.item("net_worth")
            sums |= {(name, "each", key): failures(worth, 0.0, key == "by_year") for key in _WHEN}
            sums |= {
                (name, "each", *key[2:]): counts for key, counts in sums.items() if key[:3] == (name, "held", "fails")
            }
            sums[name, "rules"] = responses.rule_counts(accounts.ledger, model.plan_years)
            sums |= {(name, "companies", key): values for key, values in responses.company_sums(accounts).items()}
            if block.streams.block < (1 if trial.rewrites else CURVE_BLOCKS):
                trial = curve_trial(trial)
                rows = [
                    self._counts(trial, name, position, "curve")
                    for position in trial.at_each(self.capitals, model.risk_tolerance)
                ]
                sums |= {key: np.array([row[key] for row in rows]) for key in rows[0]}
                sums[name, "in curve"] = np.array(float(trial.simulations))
        return sums

    def _counts(self, trial: CapitalTrial, strategy: str, position: Arrays, label: str) -> Keyed:
        """How many simulations are ruined, and fail each statement."""
        statements = self.resolved.model.risk_tolerance
        counts: Keyed = {
            (strategy, label, key): failures(position["net_worth"], 0.0, key == "by_year") for key in _WHEN
        }
        for statement in statements:
            counts[strategy, label, "fails", statement.name] = trial.tally(statement, position)
        return counts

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
                "simulations": in_curve,
                "capital": self.capitals.tolist(),
                "in_year": curves["in_year"],
                "by_year": curves["by_year"],
                "risk_tolerance": {
                    s.name: [mean_score(totals, in_curve).as_data() for totals in sums[name, "curve", "fails", s.name]]
                    for s in model.risk_tolerance
                },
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
