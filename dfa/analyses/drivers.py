"""What drives the result: standardised betas (Chan and Joaquin), and what the failing simulations have in common."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dfa.analyses.answers import CommonDriver, ReverseStress, StandardisedBetas
from dfa.arrays import Flags, Floats, ratio
from dfa.capital.sharing import TIED
from dfa.capital.tolerance import event_of
from dfa.company.portfolio import held_classes
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.estimates.intervals import FEWEST_EVENTS, Estimate, mean_of, probability
from dfa.spec.tolerance import Statement
from dfa.text import money, percent
from dfa.world import kernels
from dfa.world.economy.assets import volatile_classes

SIGNIFICANCE = 0.01
WORST = 0.1
"""A driver is bad in a simulation when it is among this share of its worst values."""
MOST_SENTENCES = 5


@dataclass(frozen=True)
class Driver:
    name: str
    unit: str
    """"amount", "rate" or "count"."""
    worse: int = 1
    """The direction in which it hurts, or 0 if that depends on the company."""

    def show(self, value: float) -> str:
        return {"amount": money, "rate": percent, "count": "{:,.2f}".format}[self.unit](value)


def drivers_of(block: BlockProjection, accounts: StrategyAccounts, over: range) -> dict[Driver, Floats]:
    """The drivers by simulation, over some years. Claims are gross, as drawn, before inflation, revisions
    and whatever management does about them.
    """
    business, model = block.gross_business(accounts.strategy, block.last_year), block.resolved.model
    world, lines = business.world, list(model.lines)
    drivers: dict[Driver, Floats] = defaultdict(lambda: np.zeros(block.streams.count))
    large: dict[str, Floats] = defaultdict(lambda: np.zeros((2, block.streams.count)))
    years = slice(over.start, over.stop)
    for year in world.losses.years[years]:
        claims, count = year.claims, len(year.cohorts)
        numbers = kernels.totals(claims.offsets, np.ones(len(claims.size)), claims.cohort, np.arange(count), count)
        for cohort, size, number in zip(year.cohorts, year.sizes, numbers, strict=True):
            if cohort.kind == "attritional":
                drivers[Driver(f"attritional claims in {lines[cohort.line]}", "amount")] += size
            elif cohort.kind == "catastrophe":
                drivers[Driver(f"losses from {cohort.source}", "amount")] += size
            else:
                source = f"large claims in {lines[cohort.line]}" + f" ({cohort.source})" * bool(cohort.source)
                large[source] += (size, number * (cohort.kind == "large"))
    for source, (total, number) in large.items():
        drivers[Driver(f"the number of {source}", "count")] = number
        drivers[Driver(f"the average size of {source}", "amount")] = np.where(number > 0, ratio(total, number), np.nan)
    run_off = business.gross.run_off_result[years].sum(axis=0)
    for position, (name, line) in enumerate(model.lines.items()):
        if line.reserve_volatility or line.opening.chain_ladder:
            drivers[Driver(f"reserve deterioration in {name}", "amount")] -= run_off[position]
    drivers[Driver("yearly inflation", "rate")] += world.losses.prices.rate[years].mean(axis=0)
    for key, gap in world.losses.gaps.items():
        drivers[Driver(f"yearly {key.replace('_', ' ')} over prices", "rate")] += gap.rate[years].mean(axis=0)
    if model.market and world.trading:
        drivers[Driver("the market's price level", "rate", -1)] += world.trading.level[years].mean(axis=0)
    if world.curve:
        rates = world.curve.spot(1, over.stop)[years].mean(axis=0)
        drivers[Driver("the one-year interest rate", "rate", 0)] += rates
    if world.credit:
        drivers[Driver("credit spreads and defaults, against their average", "rate")] += world.credit.level[years].mean(
            0
        )
    for asset in volatile_classes(model.economy):
        if asset in held_classes(accounts.company):
            returns = accounts.returns[asset]
            drivers[Driver(f"the yearly return on {asset}", "rate", -1)] += (returns.income + returns.growth)[
                years
            ].mean(axis=0)
    if any(contract.treaty.panel for contract in accounts.contracts):
        drivers[Driver("reinsurance bad debts", "amount")] += accounts.item("bad_debts")[years].sum(axis=0)
    return drivers


def joined(blocks: list[dict[Driver, Floats]]) -> dict[Driver, Floats]:
    """The drivers of all blocks, without those that never vary. An average of no claims is taken at its mean."""
    varying = {}
    for driver in blocks[0]:
        values = np.concatenate([block[driver] for block in blocks])
        if np.isfinite(values).any() and np.nanstd(values) > 1e-9 * np.nanmax(np.abs(values)):
            varying[driver] = np.where(np.isnan(values), np.nanmean(values), values)
    return varying


def standardised_betas(drivers: dict[Driver, Floats], outcome: Floats) -> StandardisedBetas:
    """The standard deviations by which `outcome` moves for one in each driver, dropping the insignificant in turn."""
    from statsmodels.regression.linear_model import OLS

    def standard(values: Floats) -> Floats:
        return np.asarray((values - values.mean()) / values.std())

    columns = {driver.name: standard(values) for driver, values in drivers.items()}
    while columns and outcome.std() > 1e-9 * np.abs(outcome).max():
        y, x = standard(outcome), np.column_stack(list(columns.values()))
        fit = OLS(y, x).fit(cov_type="HC1")
        if fit.pvalues.max() > SIGNIFICANCE:
            del columns[list(columns)[fit.pvalues.argmax()]]
            continue
        # Each simulation's influence on a beta: through the slope, and through the two deviations that scale it.
        influence = len(y) * (x * fit.resid[:, None]) @ fit.normalized_cov_params
        influence += fit.params * (x**2 - y[:, None] ** 2) / 2
        errors = influence.std(axis=0) / np.sqrt(len(y))
        rows = sorted(zip(columns, fit.params, errors, strict=True), key=lambda row: -abs(row[1]))
        betas = {name: Estimate.around(beta, error).as_data() for name, beta, error in rows}
        return {"r_squared": float(fit.rsquared), "betas": betas}
    return {"r_squared": 0.0, "betas": {}}


def in_common(drivers: dict[Driver, Floats], failing: Flags) -> list[CommonDriver]:
    """The drivers that are bad in the failing simulations clearly more often than in the rest, strongest first."""
    common = []
    for driver, values in drivers.items():
        harm = (driver.worse or np.sign(values[failing].mean() - values.mean())) * values
        # Where more than the worst share tie at the very worst, as events of one size do, all of them count.
        rounding = TIED * np.abs(harm).max()
        bad = (harm > np.quantile(harm, 1 - WORST) + rounding) | (harm >= harm.max() - rounding)
        share, usual = probability(bad[failing].sum(), int(failing.sum())), float(bad.mean())
        if share.low > 1.5 * usual:
            mean = mean_of(values[failing])
            sentence = (
                f"{percent(share.value)} are among the worst {percent(usual)} for {driver.name}: on average "
                f"{driver.show(mean.value)} in them against {driver.show(float(values.mean()))} in all."
            )
            figures: CommonDriver = {
                "driver": driver.name,
                "share": share.as_data(),
                "usual_share": usual,
                "mean": mean.as_data(),
                "usual_mean": float(values.mean()),
                "shown": [driver.show(mean.value), driver.show(float(values.mean()))],
                "sentence": sentence,
            }
            common.append((share.value - usual, figures))
    return [entry for _, entry in sorted(common, key=lambda pair: -pair[0])[:MOST_SENTENCES]]


def worst_of(margin: Floats, count: int) -> Flags:
    """Flag the `count` worst margins. Ties within rounding go in the order of the simulations, favouring no driver."""
    edge = np.partition(margin, count - 1)[count - 1]
    tied = np.abs(margin - edge) <= TIED * np.abs(margin).max()
    return np.isin(np.arange(len(margin)), np.argsort(np.where(tied, edge, margin), kind="stable")[:count])


def reverse_test(drivers: dict[Driver, Floats], margin: Floats, statement: Statement) -> ReverseStress:
    """What the simulations that fail a statement have in common, or with too few of them, those that come nearest."""
    failing = margin < 0
    subject = f"the {int(failing.sum()):,} simulations with {event_of(statement)}"
    if not (enough := bool(failing.sum() >= FEWEST_EVENTS)):
        count = min(max(FEWEST_EVENTS, math.ceil(len(margin) * min(statement.at_most, 0.01))), len(margin))
        failing = worst_of(margin, count)
        subject = f"the {failing.sum():,} simulations nearest to {event_of(statement)} (too few reach it to study)"
    return {
        "statement": statement.name,
        "subject": subject,
        "simulations": int(failing.sum()),
        "are_failing": enough,
        "first_year": statement.years_at_risk[0],
        "last_year": statement.years[-1],
        "drivers": in_common(drivers, failing),
    }
