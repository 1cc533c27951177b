"""Value at risk, tail value at risk and expected policyholder deficit, at the capital held."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.capital import earnings
from dfa.capital.answers import RiskMeasures
from dfa.capital.earnings import Earnings
from dfa.capital.required import FEWEST_TO_SOLVE
from dfa.company.underwriting import over_lines
from dfa.engine.projection import StrategyAccounts
from dfa.estimates.intervals import Figures, quantile_of, quotient, sectioned, tail_value_at_risk

LEVELS = (0.95, 0.99, 0.995)
ITEMS = ("profit_after_tax", "profit_before_tax", "subordinated_debt", *earnings.ITEMS)


@dataclass(frozen=True)
class Outcomes:
    """Outcomes over one horizon, by simulation. The first two are [after tax or before, simulation]."""

    loss: Floats
    foreseen: Floats
    """A gain whose mean is already counted in the opening position."""
    deficit: Floats
    claims: Floats
    """Gross, incurred by then or brought forward: what policyholders are owed."""

    @classmethod
    def of_one_year(cls, accounts: StrategyAccounts) -> "Outcomes":
        loss = -np.array([accounts.item(name)[1] for name in ("profit_after_tax", "profit_before_tax")])
        # Subordinated debt is lost before any policyholder is.
        deficit = np.maximum(-(accounts.item("net_worth") + accounts.item("subordinated_debt"))[1], 0)
        return cls(loss, 0 * loss, deficit, accounts.underwriting.claims_owed[1].copy())

    @classmethod
    def to_ultimate(cls, accounts: StrategyAccounts) -> "Outcomes":
        """The outcomes to the end of the run-off, in present values and without income on capital."""
        earned, last = Earnings(accounts, accounts.ledger), accounts.resolved.model.plan_years
        loss = -np.array(
            [earned.present_value(profit) for profit in (earned.after_tax, earned.insurance + earned.investments)]
        )
        worth = sum(accounts.item(name)[last] for name in ("net_worth", "subordinated_debt", "unrealised_bond_gains"))
        run_off = earned.present_value(earned.after_tax * (np.arange(len(earned.after_tax)) > last)[:, None])
        claims = earned.present_value(over_lines(accounts.gross.paid) * (1 + earned.cash_rate / 2))
        return cls(loss, earned.opening_value, np.maximum(-(earned.discount[last] * worth + run_off), 0), claims)

    @classmethod
    def joined(cls, blocks: Sequence["Outcomes"]) -> "Outcomes":
        return cls(*(np.concatenate([getattr(block, name) for block in blocks], axis=-1) for name in vars(blocks[0])))

    def as_data(self) -> RiskMeasures:
        loss, before_tax = self.loss + self.foreseen.mean(axis=1, keepdims=True)
        levels = {f"{100 * level:g}": level for level in LEVELS if len(loss) * (1 - level) >= FEWEST_TO_SOLVE - 1e-6}

        def figures(rows: slice) -> Figures:
            return {
                "tvar": {name: tail_value_at_risk(loss[rows], 1 - level) for name, level in levels.items()},
                "epd": self.deficit[rows].mean(),
                "epd_ratio": quotient(self.deficit[rows].mean(), self.claims[rows].mean()),
            }

        means = sectioned(figures, len(loss), 1 - LEVELS[-1])
        var, var_before_tax = (
            {name: quantile_of(ordered, level).as_data() for name, level in levels.items()}
            for ordered in (np.sort(loss), np.sort(before_tax))
        )
        return {
            "tvar": means["tvar"],
            "epd": means["epd"],
            "epd_ratio": means["epd_ratio"],
            "var": var,
            "var_before_tax": var_before_tax,
            "simulations_in_deficit": int(np.count_nonzero(self.deficit)),
        }
