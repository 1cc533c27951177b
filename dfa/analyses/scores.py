"""The few figures by which strategies and stressed models are compared, simulation by simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.analyses.answers import ScoreChange, ScoreFigures
from dfa.arrays import Floats
from dfa.capital.required import Requirement, require_enough, with_capital_held
from dfa.capital.tolerance import statements_of, verdict
from dfa.capital.trial import CapitalTrial
from dfa.capital.value import Value
from dfa.engine.blocks import Run
from dfa.estimates.intervals import Figures, mean_of, sectioned
from dfa.spec.model import Model

PAIRED_SIMULATIONS = 25_000
"""The default for a comparison on the same random numbers."""


@dataclass(frozen=True)
class Score:
    """The figures by which a strategy is compared, at the capital held."""

    held: float
    requirement: Requirement
    tallies: Floats
    """`CapitalTrial.tally` of each statement."""
    profit: Floats
    """Yearly after tax, over the plan."""
    net_worth: Floats
    """At the end of the plan."""
    value: Value | None = None

    @classmethod
    def of(cls, trial: CapitalTrial, requirement: Requirement, model: Model) -> "Score":
        statements = statements_of(model)
        position = trial.at(model.company.capital, statements, ["profit_after_tax"])
        return cls(
            model.company.capital,
            requirement,
            np.array([trial.tally(statement, position) for statement in statements]),
            trial.yearly_profit(position),
            position["net_worth"][model.plan_years].copy(),
        )

    @classmethod
    def joined(cls, blocks: Sequence["Score"]) -> "Score":
        profit, net_worth = (np.concatenate([getattr(b, name) for b in blocks]) for name in ("profit", "net_worth"))
        tallies = np.sum([block.tallies for block in blocks], axis=0)
        return cls(blocks[0].held, Requirement.joined([b.requirement for b in blocks]), tallies, profit, net_worth)

    def as_data(self) -> ScoreFigures:
        pairs = zip(self.requirement.statements, self.tallies, strict=True)
        verdicts = {statement.name: verdict(statement, tally, len(self.profit)) for statement, tally in pairs}
        return {
            "profit": mean_of(self.profit).as_data(),
            "net_worth": mean_of(self.net_worth).as_data(),
            "required_capital": with_capital_held(self.requirement.as_data(), verdicts, self.held),
            "risk_tolerance": verdicts,
        }

    def matches(self, other: "Score") -> bool:
        """Whether no simulation tells the two apart."""
        needs = [score.requirement.capital() for score in (self, other)]
        pairs = [needs, *((getattr(self, key), getattr(other, key)) for key in ("tallies", "profit", "net_worth"))]
        return all(np.allclose(one, two, rtol=1e-9, atol=0, equal_nan=True) for one, two in pairs)

    def against(self, base: "Score") -> ScoreChange:
        """Paired differences from a score on the same random numbers."""

        def figures(rows: slice) -> Figures:
            return {"required_capital": self.requirement.capital(rows) - base.requirement.capital(rows)}

        tail = min(statement.at_most for score in (self, base) for statement in score.requirement.statements)
        return {
            "required_capital": sectioned(figures, len(self.profit), tail)["required_capital"],
            "profit": mean_of(self.profit - base.profit).as_data(),
            "net_worth": mean_of(self.net_worth - base.net_worth).as_data(),
        }


def paired_run(model: Model, run: Run, is_stated: bool) -> Run:
    """The run cut to what a comparison needs, unless the user stated its length."""
    statements = statements_of(model)
    require_enough(statements, run.simulations)
    enough = max(PAIRED_SIMULATIONS, math.ceil(100 / min(statement.at_most for statement in statements)))
    return run if is_stated else replace(run, simulations=min(run.simulations, enough))
