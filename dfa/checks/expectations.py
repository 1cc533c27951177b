"""What a model implies before anything is simulated, for checking its inputs."""

from functools import partial
from typing import Any

import numpy as np

from dfa.company.gross import premiums_of
from dfa.company.opening import invested_at, opening_holdings, opening_liabilities
from dfa.reinsurance.expected import expected_loss
from dfa.reinsurance.resolving import contracts_of
from dfa.spec.model import Model
from dfa.subsets import Memo
from dfa.world.expected import expected_losses
from dfa.world.plan import Plan, plan_of, plans_under
from dfa.world.runoff import fractions_for


def expectations(model: Model) -> dict[str, Any]:
    summary: dict[str, Any] = {"name": model.name, "currency": model.currency, "lines": {}, "strategies": {}}
    if not model.lines:
        return summary
    plan, company = plan_of(model), model.company
    known = Memo()
    liabilities = opening_liabilities(model, plan)
    invested = invested_at(company, company.capital, liabilities)
    holdings = opening_holdings(company, np.array([invested]))
    return summary | {
        "plan_years": model.plan_years,
        "last_year": plan.horizon,
        "opening": {
            "investments": {name: float(amount[0]) for name, amount in holdings.items()},
            **company.other_assets,
            "borrowing": max(-invested, 0.0),
            "subordinated_debt": company.debt(0),
            "net_insurance_liabilities": liabilities,
            "capital": company.capital,
        },
        "lines": _lines(model, plan),
        "strategies": {name: {"treaties": _treaties(model, plan, name, known)} for name in model.all_strategies},
    }


def _lines(model: Model, plan: Plan) -> dict[str, Any]:
    """Each line's expected premium, costs and claims. Lists run by accident year from 1."""
    losses, premiums, years = (
        expected_losses(model, plan),
        premiums_of(model, plan),
        slice(1, plan.last_accident_year + 1),
    )
    by_line: dict[str, Any] = {}
    for position, (name, line) in enumerate(model.lines.items()):
        by_line[name] = {
            "has_extras": any(source.given("claim_expenses", "eco", "xpl_probability") for source in line.large),
            "is_repriced": bool(model.market or line.given("pricing") or plan.volume_varies),
            "earned_premium": plan.earned[years, position].tolist(),
            "commission_and_expenses": (premiums.commission + premiums.expenses)[years, position, 0].tolist(),
            "expected_claims": {kind: values[years, position].tolist() for kind, values in losses.items()},
        }
        if line.payout and line.payout_sd:
            pattern = tuple(np.trim_zeros(np.divide(line.payout, sum(line.payout)), "b"))
            achieved = fractions_for(pattern, line.payout_sd).pattern_sd
            by_line[name]["payout_sd"] = {"asked": list(line.payout_sd[: len(pattern)]), "achieved": achieved.tolist()}
    return by_line


def _treaties(model: Model, plan: Plan, strategy: str, known: Memo) -> dict[str, Any]:
    by_treaty = {}
    chosen = model.all_strategies[strategy]
    plan = plans_under(model, plan, {strategy: chosen})[strategy]
    for contract in contracts_of(
        model, plan, chosen.reinsurance, bought=[treaty.name for treaty in chosen.reinsurance]
    ):
        treaty, terms = contract.treaty, contract.years[0]
        loss = known.get(
            (plan.volume.tobytes(), contract.recoveries_key), partial(expected_loss, model, plan, contract)
        )
        by_treaty[treaty.name] = {
            "type": treaty.type,
            "order": treaty.order,
            "standby": treaty.standby,
            "premium": None if treaty.technical else terms.placed * terms.premium,
            "expected_loss": loss.value,
            "ignores": list(loss.ignores),
        }
    return by_treaty
