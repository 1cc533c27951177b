"""One strategy's reinsurance, shared among the lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, movement, ratio
from dfa.company.gross import Gross
from dfa.company.pilot import Pilot
from dfa.company.underwriting import over_lines
from dfa.once import once
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.trace import Trace
from dfa.world.business import Business
from dfa.world.plan import Plan


@dataclass(frozen=True)
class ByLine:
    """Arrays are [year, line, simulation], with one column where all simulations agree.

    Recoveries go to the line whose claims earned them. Everything else about a treaty is shared by the pilot's key.
    Past reinsurance is included. The treaties' accounts must have been traced.
    """

    plan: Plan
    gross: Gross
    contracts: Sequence[Contract]
    treaties: Sequence[TreatyAccounts]
    pilot: Pilot
    business: Business

    def _keys(self, multiples: Floats) -> list[Floats]:
        """The pilot's, with each line's share moved in proportion to its business."""
        keys = [key[: self.plan.horizon + 1, :, None] for key in self.pilot.keys]
        if not self.business.departs:
            return keys
        totals = [over_lines(key * multiples)[:, None] for key in keys]
        return [key * np.where(total > 0, ratio(multiples, total), 1) for key, total in zip(keys, totals, strict=True)]

    @once
    def _earned_keys(self) -> list[Floats]:
        planned, last = self.plan.earned[..., None], self.plan.last_accident_year
        multiples = np.where(planned > 0, ratio(self.gross.premiums.earned, planned), 1)
        multiples[last:] = multiples[last]
        return self._keys(multiples)

    def _by_key(self, read: Callable[[TreatyAccounts], Floats], keys: Sequence[Floats] | None = None) -> Floats:
        total = np.zeros((*self.plan.written.shape, 1))
        for treaty, key in zip(self.treaties, keys or self._earned_keys, strict=True):
            total = total + key * treaty.columns.widen(read(treaty))[:, None]
        return total

    def _traced(self, read: Callable[[Trace], Floats]) -> Floats:
        total = np.zeros((*self.plan.written.shape, 1))
        for treaty in self.treaties:
            assert treaty.trace
            total = total + treaty.columns.widen(read(treaty.trace))
        return total

    @once
    def ceded_earned(self) -> Floats:
        """With reinstatement premiums and adjustments."""
        return self._by_key(lambda treaty: movement(treaty.premium_earned))

    @once
    def ceded_unearned(self) -> Floats:
        return self._by_key(lambda treaty: treaty.unearned_premium, self._keys(self.business.premium))

    @property
    def ceded_written(self) -> Floats:
        return self.ceded_earned + movement(self.ceded_unearned)

    @once
    def recoveries_incurred(self) -> Floats:
        """Before bad debts."""
        return self.gross.past.incurred + movement(self._traced(lambda trace: trace.incurred))

    @once
    def recoverables(self) -> Floats:
        """On claims not yet paid: undiscounted, and before bad debts."""
        return self.gross.past.unpaid + self._traced(lambda trace: trace.unpaid)

    @once
    def result(self) -> Floats:
        """The net underwriting result. It sums over lines to the company's."""
        rest = self._by_key(lambda treaty: treaty.result - movement(treaty.recoveries_incurred))
        return self.gross.result - movement(self.gross.past.discount) + self.recoveries_incurred + rest

    @once
    def funds(self) -> Floats:
        """Net insurance liabilities, which are the money that the line leaves with the investments."""
        gross, premiums = self.gross, self.gross.premiums

        def other_assets(treaty: TreatyAccounts) -> Floats:
            assert treaty.trace
            return np.asarray(
                treaty.assets - treaty.liabilities - treaty.unearned_premium - over_lines(treaty.trace.unpaid)
            )

        past = gross.past.recoverable - gross.past.unpaid - gross.past.discount
        fixed = premiums.unearned - premiums.deferred_commission - gross.discount - past
        return fixed + gross.reserves - self.recoverables - self.ceded_unearned - self._by_key(other_assets)
