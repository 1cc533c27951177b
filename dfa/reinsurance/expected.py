"""Each treaty's expected loss in its first year, from the distributions alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.distributions.totals import TOLERABLE, Compound, total_of
from dfa.reinsurance.contracts import Contract, cover
from dfa.spec.model import Model
from dfa.world.cohorts import Cohort
from dfa.world.compounds import attritional_compounds, large_compounds, peril_compounds
from dfa.world.expected import event_layer_mean, expected_losses, large_layer_mean
from dfa.world.plan import Plan

_ON_THE_YEAR = ("aggregate_deductible", "aggregate_limit", "reinstatements", "multi_year_limit", "rolling_limit")
_NOT_IN_THE_FORMULA = (
    *_ON_THE_YEAR,
    *("event_limit", "drops_down", "franchise", "index_clause", "occurrence_retention", "claimant_limit"),
    *("minimum_claimants", "loss_corridor", "loss_ratio_cap", "basis", "eco_share", "xpl_share"),
)


@dataclass(frozen=True)
class ExpectedLoss:
    value: float | None
    """At the share placed. None where only simulation can tell."""
    ignores: tuple[str, ...] = ()


def expected_loss(model: Model, plan: Plan, contract: Contract) -> ExpectedLoss:
    treaty, terms = contract.treaty, contract.years[0]
    if treaty.type not in ("quota_share", "surplus", "risk_excess", "event_excess", "stop_loss"):
        return ExpectedLoss(None)
    cohorts = [cohort for cohort in plan.cohorts if cover(contract, cohort)]
    weights, ignores = _after_inuring(contract, cohorts)
    is_layer = treaty.type in ("risk_excess", "event_excess")
    bottom, top = (terms.retention, terms.retention + terms.limit) if is_layer else (0.0, math.inf)

    mean, parts = 0.0, list[list[Compound] | None]()
    for peril in dict.fromkeys(cohort.source for cohort in cohorts if cohort.kind == "catastrophe"):
        mean += event_layer_mean(model, plan, peril, 1, weights, bottom, top)
        parts.append(peril_compounds(model, plan, peril, weights, bottom, top))
    if any(cohort.kind == "attritional" for cohort in cohorts):
        mean += float(expected_losses(model, plan)["attritional"][1] @ weights)
        parts += [attritional_compounds(model, plan, *line) for line in enumerate(weights.tolist())]
    for position, (line, weight) in enumerate(zip(model.lines.values(), weights.tolist(), strict=True)):
        for source in line.large if weight and not treaty.perils else ():
            mean += large_layer_mean(model, plan, position, source, 1, weight, bottom, top)
            parts.append(large_compounds(model, plan, position, source, weight, bottom, top))
            clash = ["claimants"] if treaty.type == "event_excess" else []
            ignores += [f"the claims' {key}" for key in source.given("claim_expenses", "aggregate_deductible", *clash)]
            ignores += ["large claims' own sums insured"] * (treaty.type == "surplus" and not source.damage_ratio)

    most = min(terms.aggregate_limit, terms.shared_limit)
    if treaty.type == "stop_loss":
        # A figure before any of these would be nowhere near.
        value = None if set(ignores) - set(_ON_THE_YEAR) else _on_total(parts, terms.retention, min(terms.limit, most))
        return ExpectedLoss(None if value is None else terms.placed * value)
    value = _on_total(parts, terms.aggregate_deductible, most) if is_layer and treaty.given(*_ON_THE_YEAR) else None
    if value is not None:
        mean, ignores = value, [term for term in ignores if term not in _ON_THE_YEAR]
    return ExpectedLoss(terms.placed * mean, tuple(dict.fromkeys(ignores)))


def _after_inuring(contract: Contract, cohorts: Sequence[Cohort]) -> tuple[Floats, list[str]]:
    """By line, the share of a loss that the contract sees; and the terms and inuring treaties which that leaves out."""
    ignores, ceded_by_order = contract.treaty.given(*_NOT_IN_THE_FORMULA), dict[int, Floats]()
    for earlier in contract.after:
        if earlier.treaty.order < contract.treaty.order and any(cover(earlier, cohort) for cohort in cohorts):
            if earlier.treaty.type == "quota_share" and not earlier.treaty.given("perils", *_NOT_IN_THE_FORMULA):
                share = earlier.years[0].placed * np.array(earlier.years[0].shares)
                ceded_by_order[earlier.treaty.order] = ceded_by_order.get(earlier.treaty.order, 0.0) + share
            else:
                ignores.append(f"inuring {earlier.treaty.name}")
    return np.array(contract.years[0].shares) * np.prod([1 - own for own in ceded_by_order.values()], axis=0), ignores


def _on_total(parts: Sequence[Sequence[Compound] | None], retention: float, limit: float) -> float | None:
    """A layer's mean on the year's total, if its parts are independent and the grid is fine enough."""
    if None in parts:
        return None
    compounds = [compound for own in parts for compound in own or ()]
    if not (reach := retention + (limit if math.isfinite(limit) else 0.0)):
        return math.fsum(compound.mean for compound in compounds) if limit else 0.0
    total = total_of(compounds, reach, beyond=1)
    return total.stop_loss(retention, limit).premium if total.error <= TOLERABLE else None
