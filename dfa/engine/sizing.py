"""How much memory a model's simulations take, judged from the sizes of its main arrays."""

import math

import numpy as np

from dfa.distributions import law_of
from dfa.engine.resolved import ResolvedModel
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.reach import lowest_attachment
from dfa.spec.model import Model
from dfa.world.expected import expected_catastrophe_claims, expected_claim_count, expected_count
from dfa.world.plan import Plan

_GROWTH = 1.5
"""A claim this much below a retention is taken to reach it at some valuation."""


def world_bytes(model: Model, plan: Plan) -> float:
    """Bytes for each simulation of the claims, their run-off and the economy, as they are kept."""
    (years, lines), accident_years = plan.size, plan.last_accident_year
    rows = expected_claim_count(model, plan) + accident_years * lines
    payouts = accident_years * _payout_years(plan) + sum(
        len(cohort.settlement.pattern) ** (2 if cohort.settlement.chain_ladder else 1)
        for cohort in plan.opening_cohorts
    )
    indices = len({(cohort.settlement.gaps, cohort.settlement.social_name) for cohort in plan.cohorts}) + 1
    economy = years * (25 + indices * years + bool(model.economy.interest_rates) * (60 + 5 * years + 4 * lines))
    columns = 3 + 3 * (plan.volume_varies or plan.demands.years_written or plan.demands.claim_times)
    return 8.0 * (rows * columns + 4 * payouts + economy + 3 * accident_years * len(plan.cohorts))


def detail_bytes(model: Model, plan: Plan) -> float:
    """The further bytes for each simulation if its claims are kept with every column, by source and merged."""
    return 8.0 * 14 * (expected_claim_count(model, plan) + plan.last_accident_year * len(model.lines))


def _payout_years(plan: Plan) -> int:
    return sum(len(settlement.pattern) + 1 for settlement in {cohort.settlement for cohort in plan.cohorts})


def _reached(model: Model, plan: Plan, contract: Contract) -> float:
    """The claims of one simulation that a layer has to value."""
    terms, years = contract.years[0], len(contract.years)
    level, claims = lowest_attachment(contract, terms) / _GROWTH, 0.0
    for position, line in enumerate(model.lines.values()):
        for source in line.large if contract.covered[position] else ():
            is_plain = source.severity and not source.claimants
            chance = float(law_of(source.severity).survival(level)) if source.severity and is_plain else 1.0
            claims += chance * expected_count(model, plan, position, source, 1)
    if "catastrophe" not in contract.treaty.kind.ignores:
        claims += sum(expected_catastrophe_claims(model, peril, 1) for peril in model.catastrophes.values())
    return claims * years


def working_bytes(resolved: ResolvedModel) -> float:
    """Bytes for each simulation while the model's named strategies are projected and analysed."""
    model, plan = resolved.model, resolved.plan
    named = [name for name in model.all_strategies if name in resolved.contracts] or list(resolved.contracts)[:1]
    (years, lines), accident_years = plan.size, plan.last_accident_year
    longest = max((len(cohort.settlement.pattern) for cohort in plan.cohorts), default=1)
    valuations = 2 * longest - 1 + (model.company.reserve_discount_rate != 0) * math.comb(longest - 1, 2)
    runoffs = len({cohort.settlement for cohort in plan.cohorts})
    contracts = {contract for name in named for contract in resolved.contracts[name]}
    layers = {c.wording: c for c in contracts if c.treaty.kind.is_layer}
    claims = [_reached(model, plan, contract) for contract in layers.values()]
    ceded = valuations * (
        accident_years * (runoffs + 2 * len(contracts)) + sum(claims) + 6 * max(claims, default=0) / accident_years
    )
    booked = years * sum(18 + 2 * sum(contract.covered) for contract in contracts) + 12 * years * accident_years
    managed = sum(resolved.is_managed(name) for name in named)
    businesses = len({id(resolved.plans[name]) for name in named}) + managed + bool(managed)
    own_claims = 5 * expected_claim_count(model, plan) * businesses * plan.volume_varies
    by_line = years * (lines * (14 * businesses + 7 * len(named) + 25) + 70 * len(named) + 60)
    drawing = 8 * expected_claim_count(model, plan) / max(accident_years, 1)
    return world_bytes(model, plan) + 8.0 * float(np.sum([ceded * (1 + managed), booked, own_claims, by_line, drawing]))


def skipping_bytes(model: Model, plan: Plan) -> float:
    """Bytes for each of a block's earlier simulations, whose largest source of claims a slice draws and lets go."""
    sources = [
        expected_count(model, plan, position, source, year)
        for position, line in enumerate(model.lines.values())
        for source in line.large
        for year in range(1, plan.plan_years + 1)
    ]
    sources += [expected_catastrophe_claims(model, peril, 1) for peril in model.catastrophes.values()]
    return 8.0 * (6 * max(sources, default=0) + plan.horizon * (len(model.lines) + 25))
