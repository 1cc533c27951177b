"""The claim payments that the plan expects, which value what is unexpired and time what is outstanding."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.lazy import once
from dfa.spec.model import Model
from dfa.world.losses import under
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan


@dataclass(frozen=True)
class PlanOutlook:
    """The claim payments that the plan expects: gross, at priced inflation, and the same in every simulation."""

    model: Model
    pilot: PilotDraws
    plan: Plan

    @once
    def payments(self) -> Floats:
        """Expected claim payments, [accident year, line, year of payment].

        The means come from the opening pieces of the pilot, since the closed forms leave out claim expenses and
        awards beyond the policy.
        """
        years, lines = self.plan.written.shape
        payments = np.zeros((years + 1, lines, 2 * years + 1))
        reserves = [line.opening.total_reserves for line in self.model.lines.values()]
        means = [[reserves[cohort.line] for cohort in self.plan.opening_cohorts], *self._mean_sizes()]
        for year, sizes in enumerate(means):
            start = max(year, 1)
            for cohort, size in zip(self.plan.cohorts if year else self.plan.opening_cohorts, sizes, strict=True):
                pattern = np.array(cohort.settlement.pattern)
                payments[year, cohort.line, start : start + len(pattern)] += size * pattern
        return payments

    @once
    def key(self) -> object:
        """Equal for two outlooks that value every liability alike."""
        return self.outstanding.tobytes(), self.unexpired.tobytes(), self.has_run_off_costs

    @property
    def has_run_off_costs(self) -> bool:
        return any(line.run_off_expenses or any(line.fixed_expenses) for line in self.model.lines.values())

    def _mean_sizes(self) -> Floats:
        """[accident year from 1, cohort]."""
        pieces = self.pilot.opening_pieces
        totals = (
            [year.sizes.sum(axis=1) for year in under(self.plan, self.pilot.losses(piece)).years[1:]]
            for piece in pieces
        )
        return np.asarray(np.sum(list(totals), axis=0) / sum(piece.count for piece in pieces))

    def _ahead(self, by_accident_year: Floats) -> Floats:
        """Each year end's row, counted from the year after it."""
        years = len(self.plan.written)
        return np.array([by_accident_year[year, :, year + 1 : year + 1 + years] for year in range(years)])

    @once
    def outstanding(self) -> Floats:
        """[year end, line, years ahead]: the share of the claims reserve paid in each later year."""
        flows = self._ahead(np.cumsum(self.payments, axis=0))
        # A chain ladder may expect recoveries. Where they nearly cancel the payments, shares of the balance would be
        # huge, and would magnify any reserve that differs from the plan's.
        cancelling = np.abs(flows.sum(axis=-1)) < np.abs(flows).sum(axis=-1) / 2
        flows[cancelling] = np.abs(flows[cancelling])
        flows[..., 0] += flows.sum(axis=-1) == 0  # a reserve that the plan does not expect is paid at once
        return ratio(flows, flows.sum(axis=-1, keepdims=True))

    @once
    def unexpired(self) -> Floats:
        """[year end, line, years ahead]: claims paid for each unit of unearned premium at the plan's prices."""
        # Next year's premium, had it all been written at this year's price.
        premium = np.roll(self.plan.earned_at_stated_prices, -1, axis=0) * self.plan.price
        return ratio(self._ahead(self.payments[1:]), premium[..., None])
