"""Underwriting by line, before the strategies' reinsurance."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Flags, Floats, add_up, movement
from dfa.lazy import once
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.multipliers import PlanMultipliers, earned_at
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.world.claims import AccidentYear
from dfa.world.economy.rates import Discount
from dfa.world.plan import Plan
from dfa.world.runoff import Runoff
from dfa.world.world import Losses


@dataclass(frozen=True)
class Premiums:
    """Gross premiums, commission and expenses, [year, line, simulation], with one column where the plan fixes them."""

    written: Floats
    earned: Floats
    unearned: Floats
    commission_paid: Floats
    commission_on_unearned: Floats
    deferred_commission: Floats
    expenses: Floats

    @property
    def commission(self) -> Floats:
        return self.commission_paid - movement(self.deferred_commission)


def premiums_of(model: Model, plan: Plan, business: PlanMultipliers | None = None) -> Premiums:
    business, last = business or PlanMultipliers.as_planned(plan), plan.plan_years
    written = plan.written[..., None] * business.premium
    now, brought_forward, unearned = earned_at(plan, business.premium)
    commission = np.zeros((*plan.size, 1))
    expenses = np.zeros(np.broadcast_shapes(written.shape, business.closed.shape))
    for position, line in enumerate(model.lines.values()):
        for year in range(last + 1):
            commission[year, position] = at(line.commission, year)
        for year in range(1, last + 1):
            expenses[year, position] = written[year, position] * at(line.expenses, year) + at(line.fixed_expenses, year)
        if line.run_off_expenses:
            first = next(premium for premium in line.premium if premium)
            closed = business.closed[:, position]
            expenses[:, position] += line.run_off_expenses * _running_off(plan, position, written, closed, first)
    on_unearned = commission * unearned
    deferred = on_unearned * model.company.defer_acquisition_costs
    return Premiums(written, now + brought_forward, unearned, commission * written, on_unearned, deferred, expenses)


def _running_off(plan: Plan, line: int, written: Floats, closed: Flags, first: float) -> Floats:
    """[year, simulation]: the last premium written, in each later year until the line's last claim is paid.

    A year that a rule leaves without premium counts, though the line may open again. A gap in the plan does not.
    For a line that never opens, the `first` premium in the file stands in.
    """
    years, planned = np.arange(plan.horizon + 1)[:, None], plan.written[:, line, None] > 0
    last_planned, latest = (years * planned).max(), np.maximum.accumulate(years * (written[:, line] > 0), axis=0)
    premium = np.take_along_axis(written[:, line], latest, axis=0) + first * (latest == 0)
    stopped = (years > latest) & (closed | planned | (years > last_planned))
    return np.asarray(premium * (stopped & (years <= plan.last_payment(line, last_planned - latest))))


@dataclass(frozen=True)
class PastReinsurance:
    """The opening recoverables, which move with the reserves that they cover. [year, line, simulation]."""

    received: Floats
    recoverable: Floats
    unpaid: Floats
    """The part of `recoverable` that is on claims not yet paid."""
    discount: Floats

    @property
    def incurred(self) -> Floats:
        return self.received + movement(self.recoverable)


@dataclass(frozen=True)
class Gross:
    """The underwriting accounts before the strategy's treaties, [year, line, simulation]. Reserves are undiscounted."""

    premiums: Premiums
    paid: Floats
    reserves: Floats
    discount: Floats
    first_estimate: Floats
    """By accident year."""
    ultimate: Floats
    """By accident year. Year 0 is the eventual cost of the opening reserves."""
    past: PastReinsurance

    @once
    def incurred(self) -> Floats:
        return self.paid + movement(self.reserves)

    @property
    def run_off_result(self) -> Floats:
        """Profit on the claims of earlier accident years."""
        profit = self.first_estimate - self.incurred
        profit[0] = 0
        return profit

    @property
    def result(self) -> Floats:
        premiums = self.premiums
        return premiums.earned - premiums.commission - premiums.expenses + movement(self.discount) - self.incurred


def _alike(accident_year: AccidentYear, sizes: Floats | None = None) -> Iterator[tuple[int, Runoff, Floats]]:
    """Each line's claims that run off together. `sizes`, by cohort, takes a part of them in place of all."""
    sizes = accident_year.sizes if sizes is None else sizes
    alike: dict[tuple[int, Runoff], list[Floats]] = defaultdict(list)
    for cohort, runoff, size in zip(accident_year.cohorts, accident_year.runoffs, sizes, strict=True):
        alike[cohort.line, runoff].append(size)
    return ((line, runoff, add_up(sizes)) for (line, runoff), sizes in alike.items())


def add_run_off(paid: Floats, reserves: Floats, accident_year: AccidentYear, sizes: Floats | None = None) -> None:
    """Adds an accident year's payments and undiscounted reserves to [year, line, simulation]."""
    for line, runoff, size in _alike(accident_year, sizes):
        for year in range(accident_year.year, min(runoff.end + 1, len(paid))):
            if year:
                paid[year, line] += size * (runoff.paid(year) - runoff.paid(year - 1))
            reserves[year, line] += size * runoff.outstanding(year)


def add_discount(
    total: Floats, accident_year: AccidentYear, discount: Discount, since: int = 0, sizes: Floats | None = None
) -> None:
    """Adds an accident year's reserves less their present value to [year, line, simulation]."""
    for line, runoff, size in _alike(accident_year, sizes):
        for year in range(max(accident_year.year, since), min(runoff.end, len(total))):
            total[year, line] += size * (runoff.outstanding(year) - runoff.present_value(year, discount))


def gross_accounts(
    model: Model, plan: Plan, losses: Losses, business: PlanMultipliers, discount: Discount | None
) -> Gross:
    shape = (*plan.size, losses.simulations)
    paid, reserves, first, ultimate = np.zeros((4, *shape))
    discounts = np.zeros(shape if discount else (*plan.size, 1))
    past = None
    for accident_year in losses.years:
        add_run_off(paid, reserves, accident_year)
        for line, runoff, size in _alike(accident_year):
            first[accident_year.year, line] += size * runoff.value(accident_year.year, runoff.end)
            ultimate[accident_year.year, line] += size * runoff.paid(runoff.end)
        if discount:
            add_discount(discounts, accident_year, discount)
        past = past or _past_reinsurance(model, plan, paid, reserves, discounts)
    assert past
    return Gross(premiums_of(model, plan, business), paid, reserves, discounts, first, ultimate, past)


def _past_reinsurance(model: Model, plan: Plan, paid: Floats, reserves: Floats, discount: Floats) -> PastReinsurance:
    """The accounts of past reinsurance, from the run-off of the opening reserves alone."""
    ceded = [cohort for cohort in plan.opening_cohorts if cohort.already_ceded]
    past = PastReinsurance(*np.zeros((4, *paid.shape) if ceded else (4, *paid.shape[:2], 1)))
    lines = list(model.lines.values())
    for cohort in ceded:
        line, share = cohort.line, cohort.already_ceded
        due = share * np.cumsum(paid[:, line], axis=0)
        received = delayed(due, lines[line].opening.recovery_delay_months)
        past.received[:, line] = movement(received)
        past.unpaid[:, line] = share * reserves[:, line]
        past.recoverable[:, line] = past.unpaid[:, line] + due - received
        past.discount[:, line] = share * discount[:, line]
    return past
