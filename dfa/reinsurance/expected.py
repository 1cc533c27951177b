"""Each treaty's expected loss in its first year, from the distributions alone."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dfa.arrays import Floats
from dfa.distributions.totals import TOLERABLE, Compound, total_of
from dfa.reinsurance.contracts import Contract, cover
from dfa.spec.claims import Large
from dfa.spec.model import Model
from dfa.spec.treaty import Treaty
from dfa.world.cohorts import Cohort
from dfa.world.compounds import attritional_compounds, large_compounds, peril_compounds
from dfa.world.expected import event_layer_mean, expected_losses, is_sliced, large_layer_mean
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
    if not treaty.kind.has_exact_expected_loss:
        return ExpectedLoss(None)
    cohorts = [cohort for cohort in plan.cohorts if cover(contract, cohort)]
    weights, ignores = _after_inuring(contract, cohorts)
    is_layer = treaty.kind.is_layer
    bottom, top = (terms.retention, terms.retention + terms.limit) if is_layer else (0.0, math.inf)

    lines, perils = weights.tolist(), dict.fromkeys(cohort.source for cohort in cohorts if cohort.kind == "catastrophe")
    has_attritional = any(cohort.kind == "attritional" for cohort in cohorts)
    sees_large = not treaty.perils and "large" not in (*treaty.kind.ignores, *treaty.kind.ignores_outside_perils)
    sources = [
        (position, source, weight)
        for position, (line, weight) in enumerate(zip(model.lines.values(), lines, strict=True))
        for source in (line.large if weight and sees_large else ())
    ]
    ignores += _business_left_out(model, contract)
    ignores += [term for _, source, _ in sources for term in _claims_left_out(model, treaty, source)]

    def parts() -> Iterator[list[Compound] | None]:
        yield from (peril_compounds(model, plan, peril, weights, bottom, top) for peril in perils)
        yield from (attritional_compounds(model, plan, *line) for line in enumerate(lines) if has_attritional)
        yield from (large_compounds(model, plan, *source, bottom, top) for source in sources)

    most = min(terms.aggregate_limit, terms.shared_limit)
    if treaty.kind.acts_on == "year":
        # A figure before any of these would be nowhere near.
        is_whole = set(ignores) <= set(_ON_THE_YEAR)
        value = _on_total(parts(), terms.retention, min(terms.limit, most)) if is_whole else None
        return ExpectedLoss(None if value is None else terms.placed * value)
    value = _on_total(parts(), terms.aggregate_deductible, most) if is_layer and treaty.given(*_ON_THE_YEAR) else None
    if value is not None:
        ignores = [term for term in ignores if term not in _ON_THE_YEAR]
    else:
        value = sum(event_layer_mean(model, plan, peril, 1, weights, bottom, top) for peril in perils)
        value += sum(large_layer_mean(model, plan, *source[:2], 1, source[2], bottom, top) for source in sources)
        value += float(expected_losses(model, plan)["attritional"][1] @ weights) if has_attritional else 0.0
    return ExpectedLoss(terms.placed * value, tuple(dict.fromkeys(ignores)))


def _business_left_out(model: Model, contract: Contract) -> Iterator[str]:
    covered = [line.pricing for line, held in zip(model.lines.values(), contract.covered, strict=True) if held]
    if model.market and (
        contract.treaty.given("retention_ratio", "limit_ratio") or any(pricing.elasticity for pricing in covered)
    ):
        yield "the market"
    rules = (rule for company in model.companies.values() for rule in company.management)
    if any(rule.changes_volume and rule.from_year <= 1 for rule in rules):
        yield "rules on volume"


def _claims_left_out(model: Model, treaty: Treaty, source: Large) -> Iterator[str]:
    keys = ["claim_expenses", "aggregate_deductible", *["claimants"] * (treaty.kind.acts_on == "event")]
    if treaty.kind.by_sum_insured:  # claims are then out of scale with the cession
        keys += ["deductible", "policy_limit"]
    yield from (f"the claims' {key}" for key in source.given(*keys))
    if treaty.kind.by_sum_insured and not source.damage_ratio:
        yield "large claims' own sums insured"
    factors = {"severity_uncertainty": source.severity_uncertainty, "trend": model.trends.get(source.trend or "")}
    if not treaty.is_proportional or source.given("deductible", "policy_limit"):
        laws = factors | {"policy_limit": source.policy_limit}
        yield from (f"the full spread of {key}" for key, law in laws.items() if is_sliced(law))


def _after_inuring(contract: Contract, cohorts: Sequence[Cohort]) -> tuple[Floats, list[str]]:
    """By line, the share of a loss that the contract sees; and the terms and inuring treaties which that leaves out."""
    ignores, ceded_by_order = contract.treaty.given(*_NOT_IN_THE_FORMULA), dict[int, Floats]()
    for earlier in contract.after:
        if earlier.treaty.order < contract.treaty.order and any(cover(earlier, cohort) for cohort in cohorts):
            if (
                earlier.treaty.is_proportional
                and not earlier.treaty.kind.by_sum_insured
                and not earlier.treaty.given("perils", "standby", *_NOT_IN_THE_FORMULA)
            ):
                share = earlier.years[0].placed * np.array(earlier.years[0].shares)
                ceded_by_order[earlier.treaty.order] = ceded_by_order.get(earlier.treaty.order, 0.0) + share
            else:
                ignores.append(f"inuring {earlier.treaty.name}")
    return np.array(contract.years[0].shares) * np.prod([1 - cut for cut in ceded_by_order.values()], axis=0), ignores


def _on_total(parts: Iterable[Sequence[Compound] | None], retention: float, limit: float) -> float | None:
    """A layer's mean on the year's total, if its parts are independent and the grid is fine enough."""
    compounds: list[Compound] = []
    for part in parts:
        if part is None:
            return None
        compounds += part
    return _layer_mean(tuple(compounds), retention, limit)


@lru_cache(maxsize=256)
def _layer_mean(compounds: tuple[Compound, ...], retention: float, limit: float) -> float | None:
    if not (reach := retention + (limit if math.isfinite(limit) else 0.0)):
        return math.fsum(compound.mean for compound in compounds) if limit else 0.0
    total = total_of(compounds, reach, beyond=1)
    return total.stop_loss(retention, limit).premium if total.error <= TOLERABLE else None
