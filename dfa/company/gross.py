"""Underwriting by line, before the strategies' reinsurance."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Flags, Floats, movement
from dfa.lazy import once
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.multipliers import PlanMultipliers, earned_at
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.world.claims import LineRunoff
from dfa.world.economy.rates import Discount
from dfa.world.losses import Losses
from dfa.world.plan import Plan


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
    business = business or PlanMultipliers.as_planned(plan)
    written, expenses = written_and_expenses(model, plan, business)
    now, brought_forward, unearned = earned_at(plan, business.premium)
    commission = np.zeros((*plan.size, 1))
    for position, line in enumerate(model.lines.values()):
        commission[: plan.plan_years + 1, position, 0] = [at(line.commission, y) for y in range(plan.plan_years + 1)]
    on_unearned = commission * unearned
    deferred = on_unearned if model.company.defer_acquisition_costs else np.zeros_like(commission)
    return Premiums(written, now + brought_forward, unearned, commission * written, on_unearned, deferred, expenses)


def written_and_expenses(model: Model, plan: Plan, business: PlanMultipliers) -> tuple[Floats, Floats]:
    """Written premium and expenses, [year, line, simulation]."""
    written = plan.written[..., None] * business.premium
    expenses = np.zeros(np.broadcast_shapes(written.shape, business.closed.shape))
    for position, line in enumerate(model.lines.values()):
        for year in range(1, plan.plan_years + 1):
            expenses[year, position] = written[year, position] * at(line.expenses, year) + at(line.fixed_expenses, year)
        if line.run_off_expenses:
            first = next(premium for premium in line.premium if premium)
            closed = business.closed[:, position]
            expenses[:, position] += line.run_off_expenses * _running_off(plan, position, written, closed, first)
    return written, expenses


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

    @once
    def result(self) -> Floats:
        premiums = self.premiums
        return premiums.earned - premiums.commission - premiums.expenses + movement(self.discount) - self.incurred


def add_run_off(paid: Floats, reserves: Floats, accident_year: int, runoffs: Iterable[LineRunoff]) -> None:
    """Adds an accident year's payments and undiscounted reserves to [year, line, simulation]."""
    last = len(paid) - 1
    for line, runoff, size in runoffs:
        to_date, outstanding = runoff.paid_to_date(last), runoff.reserves(last)
        paid[runoff.start : runoff.start + len(to_date) - 1, line] += size * (to_date[1:] - to_date[:-1])
        reserves[accident_year : accident_year + len(outstanding), line] += size * outstanding


def add_discount(
    total: Floats, accident_year: int, runoffs: Iterable[LineRunoff], discount: Discount, since: int = 0
) -> None:
    """Adds an accident year's reserves less their present value to [year, line, simulation]."""
    first = max(accident_year, since)
    for line, runoff, size in runoffs:
        discounts = runoff.discounts(discount, since)[: len(total) - first]
        total[first : first + len(discounts), line] += size * discounts


def gross_accounts(
    model: Model, plan: Plan, losses: Losses, business: PlanMultipliers, discount: Discount | None
) -> Gross:
    shape = (*plan.size, losses.simulations)
    paid, reserves, first, ultimate = (np.zeros(shape) for _ in range(4))
    discounts = np.zeros(shape if discount else (*plan.size, 1))
    past = None
    for accident_year in losses.years:
        year, runoffs = accident_year.year, accident_year.by_runoff()
        add_run_off(paid, reserves, year, runoffs)
        for line, runoff, size in runoffs:
            first[year, line] += size * runoff.value(year, runoff.end)
            ultimate[year, line] += size * runoff.paid(runoff.end)
        if discount:
            add_discount(discounts, year, runoffs, discount)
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
