"""The net worth that a statement asks for at each year end, while the company writes and once it has stopped."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.capital.earnings import Earnings
from dfa.capital.trial import CapitalTrial
from dfa.company.underwriting import over_lines
from dfa.regulation import volumes
from dfa.regulation.exposures import Exposures, on_premium
from dfa.regulation.regime import Arrays
from dfa.spec.company import Company
from dfa.spec.tolerance import Statement


@dataclass(frozen=True)
class Hurdles:
    """A statement's mean hurdles by year end. With a ratio, `exposures` and `closed_exposures` say what causes them."""

    going: Floats
    """For a company that goes on writing."""
    closing: Floats
    """For one that has stopped: at the end of each year."""
    starting: Floats
    """For one that has stopped: at the start of the next year."""
    claims: Floats
    """[paid or reserved, year]: gross."""
    exposures: Exposures | None = None
    closed_exposures: Exposures | None = None

    @classmethod
    def of(cls, statement: Statement, company: Company, last: int, means: "HurdleMeans") -> "Hurdles":
        """The hurdles of one statement, for a plan whose `last` year is given."""
        claims, going, exposures = means.claims, means.going, means.exposures
        if not statement.is_ratio:
            # A fixed floor shrinks with the claims left to pay, or the last and smallest claim would hold all of it.
            owed, floor = claims.sum(axis=0), statement.hurdle * statement.is_level
            left = np.clip(ratio(owed, owed[1 : last + 1].max()), 0, 1)
            debt = np.array([company.debt(year) for year in range(len(left))]) * (statement.limits_deficit)
            return cls(floor - debt, floor * left, floor * np.append(left[1:], 0), claims)
        if exposures is None:
            return cls(going, 0 * going, 0 * going, claims)
        closed = exposures.closed(last, np.clip(ratio(means.funds, means.invested[last]), 0, 1))
        after = means.without_debt[last] * ratio(closed.formula(closed)[:, 0], exposures.formula(exposures)[last, 0])
        return cls(going, after, after, claims, exposures, closed)


@dataclass(frozen=True)
class HurdleMeans:
    """The means by year that a statement's `Hurdles` come from. Only a ratio needs more than `claims`."""

    claims: Floats
    going: Floats
    without_debt: Floats
    """The net worth that just meets the ratio: with subordinated debt counted, and without."""
    funds: Floats
    invested: Floats
    exposures: Exposures | None = None

    @classmethod
    def of(cls, statement: Statement, trial: CapitalTrial, earnings: Earnings) -> "HurdleMeans":
        """The earnings' position must hold whatever the statement tests."""
        accounts, position, exposures = earnings.accounts, earnings.position, None
        claims = accounts.underwriting.gross_business.memo.get(
            "mean claims",
            lambda: np.array(
                [over_lines(part).mean(axis=1) for part in (accounts.gross.paid, accounts.gross.reserves)]
            ),
        )
        if not statement.is_ratio:
            return cls(claims, nothing := np.zeros(0), nothing, nothing, nothing)

        def level(tested: Arrays) -> Floats:
            have, need = trial.tested(statement, tested)
            return np.asarray((need - have + position["net_worth"]).mean(axis=1))

        going = without_debt = level(position)
        if regime := next((regime for regime in trial.regimes if statement.measure in regime.yardsticks), None):
            exposures = regime.exposures(statement.measure, accounts.lines, position)
            charges = accounts.underwriting.charges(accounts.regimes.index(regime))
            without_debt = level({**position, **regime.assess(charges, {**position, "subordinated_debt": np.zeros(1)})})
        elif accounts.block.by_line:
            exposures = on_premium(volumes.net_written(accounts.lines))
        funds, invested = (part.mean(axis=1) for part in (accounts.underwriting.undiscounted_funds, earnings.invested))
        return cls(claims, going, without_debt, funds, invested, exposures)
