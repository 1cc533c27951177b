"""Regulatory yardsticks: Solvency I, NAIC risk-based capital and the Solvency II standard formula."""

from importlib import import_module

from dfa.regulation.outlook import PlanOutlook
from dfa.regulation.regime import Regime
from dfa.spec.measures import REGIME_OF
from dfa.spec.model import Model
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan


def regimes_of(model: Model, plan: Plan, pilot: PilotDraws | None = None) -> tuple[Regime, ...]:
    """The regimes that a model asks for. Each is the `REGIME` of the module named as its section of `regulation`."""
    outlook = PlanOutlook(model, pilot or PilotDraws(model, plan, ()), plan)
    return tuple(
        import_module(f"dfa.regulation.{key}").REGIME(model, getattr(model.regulation, key), outlook)
        for key in model.regulation.given(*dict.fromkeys(REGIME_OF.values()))
    )
