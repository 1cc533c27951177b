"""The figures behind the report's charts, taken while the first blocks are in memory.

Their size does not depend on the number of simulations, and none needs a stored variable.
"""

import math
from collections.abc import Sequence

import numpy as np

from dfa.analyses import drivers
from dfa.arrays import Floats, Keyed, add_up, ratio, under
from dfa.capital.tolerance import last_year_tested, ruin_statement
from dfa.capital.trial import CapitalTrial
from dfa.company.underwriting import over_lines
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.resolved import ResolvedModel
from dfa.estimates.intervals import FEWEST_EVENTS, mean_score, probability, quantile_of
from dfa.results.variables import cover_ratio
from dfa.runs.answers import Threats
from dfa.runs.exhibit_data import (
    ChartData,
    Exceedance,
    FirstYearSample,
    Histograms,
    ProfitBands,
    RunningChance,
    ShareLost,
)
from dfa.spec.measures import REGIME_OF
from dfa.spec.model import GROSS, Model
from dfa.spec.tolerance import Statement

SAMPLE_BLOCKS = 8
PATHS, POINTS, BINS, MOST_YEARS = 20, 600, 60, 12
PERIODS = (2, 3, 5, 10, 20, 50, 100, 200, 500, 1000)
BANDS = (4, 20, 100)
"""The N of each "1 in N" band."""
SHARES_LOST = (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0)
_RATIOS = tuple({regime: name for name, regime in reversed(REGIME_OF.items())}.values())
"""Each regime's main ratio, the latest regime first."""


def sample_of(block: BlockProjection) -> Keyed:
    """The arrays from one slice that the charts and threats are drawn from. Each has the simulation last."""
    model, base, size = block.resolved.model, next(iter(block.accounts.values())), block.streams.count
    last, sample = last_year_tested(model), Keyed()
    for years in {statement.years_at_risk for statement in (_ruin_studied(model), *model.risk_tolerance)}:
        for driver, values in drivers.drivers_of(block, base, years).items():
            sample["driver", str(years), driver.name, driver.unit, str(driver.worse)] = values
    for name, accounts in block.accounts.items():
        sample |= {("strategy", name, key): values for key, values in _arrays(accounts, last, size).items()}
        sample["paths", name] = accounts.item("net_worth")[:, :PATHS].copy()
    return sample


def block_sample(slices: Sequence[Keyed], base: CapitalTrial, model: Model) -> Keyed:
    """The samples of a block's slices as one, with how the base strategy fares on each statement."""
    sample = {key: np.concatenate([part[key] for part in slices], axis=-1) for key in slices[0]}
    position = base.at(model.company.capital, model.risk_tolerance)
    for statement in model.risk_tolerance:
        sample["margin", statement.name] = base.margin(statement, position)
        sample["score", statement.name] = base.scores(statement, position)
    return sample


def _ruin_studied(model: Model) -> Statement:
    """The board's longest statement on ruin. Without one, ruin in the years that its statements test."""
    on_ruin = [
        statement
        for statement in model.risk_tolerance
        if statement.is_amount and not (statement.below or statement.company)
    ]
    if on_ruin:
        return max(on_ruin, key=lambda statement: (statement.years[-1], len(statement.years))).model_copy(
            update={"at_most": 0.01}
        )
    return ruin_statement(
        max((statement.years[-1] for statement in model.risk_tolerance), default=model.plan_years), 0.01
    )


def _yardstick(resolved: ResolvedModel) -> str | None:
    """The regulatory ratio that the charts show, if there is one."""
    return next((name for name in _RATIOS if resolved.model.regulation.given(REGIME_OF[name])), None)


def _arrays(accounts: StrategyAccounts, last: int, size: int) -> dict[str, Floats]:
    plan_years, worth = accounts.resolved.model.plan_years, accounts.item("net_worth")
    if measure := _yardstick(accounts.resolved):
        cover = cover_ratio(measure, accounts)
    else:
        cover = worth / np.where((written := accounts.underwriting.net_written) > 0, written, np.nan)
    gross = over_lines(accounts.gross.ultimate)[1]
    arrays = {
        "net_worth": worth[: last + 1],
        "profit": accounts.item("profit_after_tax")[: plan_years + 1],
        "cover": cover[: plan_years + 1],
        "gross": gross,
        "net": gross
        - add_up([np.zeros(1), *(treaty.columns.widen(treaty.ultimate[1]) for treaty in accounts.treaties)]),
        "incurred": accounts.item("gross_claims_incurred")[1],
        "earned": accounts.item("gross_earned_premium")[1],
    }
    return {name: np.broadcast_to(values, (*values.shape[:-1], size)).copy() for name, values in arrays.items()}


def years_shown(last: int, plan_years: int) -> list[int]:
    """The year ends that the reader can pick."""
    return sorted({*range(1, min(last, MOST_YEARS - 2) + 1), plan_years, last})


class Samples:
    def __init__(self, resolved: ResolvedModel, blocks: Sequence[Keyed]) -> None:
        self.resolved, self.model = resolved, resolved.model
        self._all = {key: np.concatenate([block[key] for block in blocks], axis=-1) for key in blocks[0]}
        self.arrays = {name: under(self._all, "strategy", name) for name in resolved.contracts}
        self.base = next(iter(self.arrays))
        self.count = len(self.arrays[self.base]["gross"])

    @property
    def lowest(self) -> Floats:
        """By simulation: the base strategy's net worth at its worst tested year end."""
        return np.asarray(self.arrays[self.base]["net_worth"][1:].min(axis=0))

    @property
    def _margins(self) -> dict[Statement, Floats]:
        return {statement: self._all["margin", statement.name] for statement in self.model.risk_tolerance}

    def threats(self) -> Threats:
        """The threats to solvency; or, if ruin is too rare to study, to the first statement that is breached."""
        statement = _ruin_studied(self.model)
        margin = self.arrays[self.base]["net_worth"][list(statement.years)].min(axis=0)
        # One that every future fails, as at the opening date, has no cause among the risks.
        breached = [
            (s, margins) for s, margins in self._margins.items() if s.at_most < self._all["score", s.name].mean() != 1
        ]
        if is_breach := bool(breached and np.sum(margin < 0) < FEWEST_EVENTS <= np.sum(breached[0][1] < 0)):
            statement, margin = breached[0]
        # No driver can stand out in most of the futures, so there the worst of them are studied.
        if are_worst := bool(np.sum(margin < 0) > drivers.WORST * self.count > FEWEST_EVENTS):
            margin = np.where(drivers.worst_of(margin, math.ceil(drivers.WORST * self.count)), -1.0, 1.0)
        wanted = ("driver", str(statement.years_at_risk))
        known = {drivers.Driver(k[2], k[3], int(k[4])): values for k, values in self._all.items() if k[:2] == wanted}
        study = drivers.reverse_test(drivers.joined([known]), margin, statement)
        return {
            "statement": study["statement"],
            "simulations": study["simulations"],
            "are_failing": study["are_failing"],
            "first_year": study["first_year"],
            "last_year": study["last_year"],
            "drivers": study["drivers"],
            "is_breach": is_breach,
            "are_worst": are_worst,
        }

    def as_data(self) -> ChartData:
        last = last_year_tested(self.model)
        return {
            "simulations": self.count,
            "paths": {name: paths[:, :PATHS].T.tolist() for name, paths in under(self._all, "paths").items()},
            "distributions": {str(year): self._histograms(year) for year in years_shown(last, self.model.plan_years)},
            "cover_measure": _yardstick(self.resolved) or "net_worth_to_premium",
            "cover": {name: _percentiles(sample["cover"], (5, 50, 95)) for name, sample in self.arrays.items()},
            "exceedance": {name: self._exceedance(sample) for name, sample in self.arrays.items()},
            "net_worth_lost": {name: self._net_worth_lost(sample) for name, sample in self.arrays.items()},
            "bands": {name: self._bands(sample["profit"]) for name, sample in self.arrays.items()},
            "first_year": self._first_year(),
            "convergence": self._convergence(),
        }

    def _histograms(self, year: int) -> Histograms:
        values = {name: sample["net_worth"][year] for name, sample in self.arrays.items()}
        ends = np.array([np.quantile(worth, [0.002, 0.999]) for worth in values.values()])
        low, high = ends.min(), ends.max()
        margin = 0.02 * (high - low) if high - low > 1e-9 * abs(high) else 0.02 * abs(high) or 1.0
        edges = np.linspace(low - margin, high + margin, int(np.clip(math.sqrt(self.count) / 2, 15, BINS)) + 1)
        shares = {name: (np.histogram(worth, edges)[0] / self.count).tolist() for name, worth in values.items()}
        return {"edges": edges.tolist(), "shares": shares}

    def _exceedance(self, sample: dict[str, Floats]) -> Exceedance:
        periods = [period for period in PERIODS if 10 * period <= self.count]
        ordered = {key: np.sort(sample[key]) for key in ("gross", "net")}
        points = {key: [quantile_of(v, 1 - 1 / period).as_data() for period in periods] for key, v in ordered.items()}
        return {"periods": periods, "gross": points["gross"], "net": points["net"]}

    def _net_worth_lost(self, sample: dict[str, Floats]) -> list[ShareLost]:
        """The chance of losing over each share of net worth in any plan year, as the measure `net_worth_lost`."""
        profit = sample["profit"][1:]
        opening, rounding = sample["net_worth"][: len(profit)], 1e-11 * abs(sample["net_worth"][0])
        events = ((profit < -share * np.maximum(opening, 0) - rounding).any(axis=0).sum() for share in SHARES_LOST)
        return [
            {"share": share, **probability(n, self.count).as_data()}
            for share, n in zip(SHARES_LOST, events, strict=True)
        ]

    def _bands(self, profit: Floats) -> ProfitBands:
        periods = [period for period in BANDS if 5 * period <= self.count]
        bands = {str(n): np.quantile(profit[1:], [1 / n, 1 - 1 / n], axis=1).tolist() for n in periods}
        return {"mean": profit[1:].mean(axis=1).tolist(), "one_in": bands}

    def _first_year(self) -> FirstYearSample:
        """Simulations at equal steps through the order of gross claims: a fair sample that reaches the tail."""
        gross = self.arrays[GROSS]
        is_ratio = bool((gross["earned"] > 0).all())
        experience = ratio(gross["incurred"], gross["earned"]) if is_ratio else gross["incurred"]
        points = min(POINTS, self.count)
        rows = np.argsort(experience, kind="stable")[((np.arange(points) + 0.5) * self.count / points).astype(int)]
        profit = {name: sample["profit"][1] for name, sample in self.arrays.items()}
        rivals = {name: GROSS if name == self.base else self.base for name in profit if name != GROSS}
        noise = 1e-9 * np.abs(profit[self.base]).max()
        return {
            "is_ratio": is_ratio,
            "simulation": rows.tolist(),
            "experience": experience[rows].tolist(),
            "profit": {name: profits[rows].tolist() for name, profits in profit.items()},
            "against": {
                name: {
                    "rival": rival,
                    "better": probability((profit[name] > profit[rival] + noise).sum(), self.count).as_data(),
                    "worse": probability((profit[name] < profit[rival] - noise).sum(), self.count).as_data(),
                }
                for name, rival in rivals.items()
            },
        }

    def _convergence(self) -> dict[str, list[RunningChance]]:
        tests = under(self._all, "score")
        first = max(min(max(self.count // 100, 500), self.count // 4), 1)
        counts = np.unique(np.geomspace(first, self.count, 25).round().astype(int))
        return {
            name: [
                {"simulations": int(n), **mean_score(np.sum([scores[:n], scores[:n] ** 2], axis=1), int(n)).as_data()}
                for n in counts
            ]
            for name, scores in (tests or {"ruin": (self.lowest < 0).astype(float)}).items()
        }


def _percentiles(by_year: Floats, levels: Sequence[float]) -> list[list[float] | None]:
    """The percentiles of a ratio in each year, or None for a year in which most simulations have no ratio."""
    return [
        np.nanpercentile(ratios, levels).tolist() if np.isfinite(ratios).mean() > 0.5 else None for ratios in by_year
    ]
