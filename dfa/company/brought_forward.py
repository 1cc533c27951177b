"""What each line brings forward, set apart from the business that the plan writes.

That is its opening reserves, and the claims on its opening unearned premium. The second are the part of the first
accident year that falls on policies written before the opening date.
"""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, movement, ratio, widened
from dfa.company.by_line import ByLine
from dfa.company.gross import Gross, add_discount, add_run_off
from dfa.compiled import kernel
from dfa.reinsurance.arithmetic import delayed
from dfa.reinsurance.multipliers import PlanMultipliers
from dfa.world.economy.rates import Discount
from dfa.world.losses import Losses
from dfa.world.plan import Plan


@dataclass(frozen=True)
class Flows:
    """Some insurance business: each year's cash flow, and its booked net liabilities at the year end."""

    cash_flow: Floats
    funds: Floats

    @classmethod
    def booked(cls, result: Floats, funds: Floats) -> "Flows":
        return cls(result + movement(funds), funds)

    def __add__(self, other: "Flows") -> "Flows":
        return Flows(self.cash_flow + other.cash_flow, self.funds + other.funds)

    def __sub__(self, other: "Flows") -> "Flows":
        return Flows(self.cash_flow - other.cash_flow, self.funds - other.funds)

    def earnings(self, cash_rate: Floats) -> Floats:
        """Each year's booked result, with the return on cash on its funds, timed as in the ledger.

        Discounted at that return, they add up to the present value of the cash flows plus the opening funds. So the
        accounts decide when profit is shown, but not what it is worth.

        >>> Flows(np.array([0.0, -40, -60]), np.array([100.0, 60, 0])).earnings(np.array([0, 0.1, 0.1]))
        array([0., 8., 3.])
        """
        shape: tuple[int, ...] = np.broadcast_shapes(self.cash_flow.shape, self.funds.shape, cash_rate.shape)
        flat = (shape[0], -1, shape[-1] if len(shape) > 1 else 1)
        cash_flow, funds = (widened(part, shape).reshape(flat) for part in (self.cash_flow, self.funds))
        return _earnings(cash_flow, funds, np.ascontiguousarray(cash_rate).reshape(shape[0], -1)).reshape(shape)


@kernel
def _earnings(cash_flow: Floats, funds: Floats, cash_rate: Floats) -> Floats:
    earned = np.empty(cash_flow.shape)
    for year in range(len(earned)):
        rates = cash_rate[year] if cash_rate.shape[1] > 1 else np.full(cash_flow.shape[2], cash_rate[year, 0])
        for row in range(cash_flow.shape[1]):
            flow, before, after, out = (
                cash_flow[year, row],
                funds[max(year - 1, 0), row],
                funds[year, row],
                earned[year, row],
            )
            for simulation in range(len(out)):
                on_funds = rates[simulation] * (before[simulation] + flow[simulation] / 2)
                out[simulation] = flow[simulation] - (after[simulation] - before[simulation]) + on_funds
    return earned


@dataclass(frozen=True)
class BroughtForward:
    """Business brought forward, gross of the strategy's treaties: [year, line, simulation]; shares have no year."""

    claims: Flows
    whole: Flows
    """With the unearned premium and past reinsurance."""
    attritional_share: Floats
    exposure_share: Floats
    """Of the first accident year's large claims and catastrophes."""

    @classmethod
    def of(
        cls, plan: Plan, losses: Losses, business: PlanMultipliers, gross: Gross, discount: Discount | None
    ) -> "BroughtForward":
        def share(earlier: Floats, now: Floats) -> Floats:
            before = earlier[:, None] * business.volume[0]
            return ratio(before, before + now[:, None] * business.volume[1])

        carried = plan.exposure_brought_forward[1]
        attritional = share(plan.brought_forward[1], (plan.written[1] - plan.unearned[1]) / plan.price[1])
        exposure = share(carried, plan.exposure[1] - carried)
        paid, reserves = np.zeros((2, *gross.paid.shape))
        discounts, years = np.zeros_like(gross.discount), [(losses.years[0], losses.years[0].sizes)]
        if attritional.any() or exposure.any():
            first = losses.years[1]
            shares = [
                (attritional if cohort.kind == "attritional" else exposure)[cohort.line] for cohort in first.cohorts
            ]
            years.append((first, first.sizes * first.by_cohort(shares)))
        for accident_year, sizes in years:
            runoffs = accident_year.by_runoff(sizes)
            add_run_off(paid, reserves, accident_year.year, runoffs)
            if discount:
                add_discount(discounts, accident_year.year, runoffs, discount)
        claims, past, premiums = Flows(-paid, reserves - discounts), gross.past, gross.premiums
        unearned = (premiums.unearned - premiums.deferred_commission) * (np.arange(len(paid)) == 0)[:, None, None]
        return cls(
            claims, claims + Flows(past.received, unearned - past.recoverable + past.discount), attritional, exposure
        )

    def cover(self, lines: ByLine) -> tuple[Flows, Floats]:
        """The strategy's treaties as far as they cover what is brought forward, and by line their premium for that."""
        cash_flow, funds = np.zeros((2, *lines.gross.paid.shape))
        premium = np.zeros_like(funds[0])
        for by_line in lines.by_treaty():
            treaty, trace = by_line.contract.treaty, by_line.trace
            has_unexpired = lines.plan.unearned[0].any() and by_line.contract.terms(1)
            if not has_unexpired or (treaty.basis == "risks_attaching" and not treaty.transfers_portfolio):
                continue
            in_amount = treaty.is_proportional or treaty.kind.scales_with_business
            share = premium_share = by_line.covered(self.attritional_share if in_amount else self.exposure_share)
            if ceded := by_line.contract.ceded:
                premium_share = by_line.covered(ratio(ceded.earlier[1], ceded.earlier[1] + ceded.now[1]))
            incurred, due = (1 - treaty.bad_debt) * share * by_line.widen(trace.first_year)
            received = delayed(due.swapaxes(0, 1), treaty.delay_months).swapaxes(0, 1)
            earned, commission = by_line.earned()[1], by_line.commission()[1]
            if not by_line.defers_commission:
                commission = commission - movement(by_line.commission_on_unearned())[1]
            by_line.add_to(cash_flow, movement(received))
            by_line.add_to(premium, premium_share * earned)
            by_line.add_to(cash_flow[1], -premium_share * (earned - commission))
            by_line.add_to(funds, received - incurred)
        flows = Flows(cash_flow, funds)
        on_reserves = lines.only(lambda contract: contract.treaty.covers_opening_reserves)
        if on_reserves.contracts:
            bare = lines.only(lambda _: False)
            flows += Flows.booked(on_reserves.result - bare.result, on_reserves.funds - bare.funds)
        return flows, premium + on_reserves.ceded_earned.sum(axis=0)
