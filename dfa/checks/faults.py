"""Faults that show only when the sections of a model are put together."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from dfa.checks.data_files import scenario_faults, table_faults
from dfa.checks.dynamics import dynamic_faults
from dfa.checks.programmes import programme_faults
from dfa.checks.regulation import regulation_faults
from dfa.company.opening import opening_liabilities
from dfa.distributions import law_of
from dfa.distributions.families import ImpossibleDistribution
from dfa.spec.distribution import Distribution
from dfa.spec.model import Model
from dfa.spec.section import Fault, Location, Section
from dfa.text import exact, percent
from dfa.world.expected import MOST_A_YEAR, MOST_CLAIMS, expected_claim_count
from dfa.world.plan import Plan, plan_of
from dfa.world.strata import strata_of


def faults_of(model: Model) -> Iterator[Fault]:
    if broken := [*distribution_faults(model, _is_signed, partial(_limited_by_policy, model)), *table_faults(model)]:
        yield from broken
        return
    plan = plan_of(model)
    yield from opening_faults(model, plan)
    yield from programme_faults(model, plan)
    yield from regulation_faults(model)
    yield from scenario_faults(model)
    for position, (name, line) in enumerate(model.lines.items()):
        closed = line.opening.unearned_premium and not plan.written[1, position]
        if closed and line.opening.exposure is None and plan.has_individual_claims(position):
            remedy = "Add opening.exposure: the share of a full year's large claims and catastrophes still to come."
            yield (
                ("lines", name, "opening"),
                f"has unearned premium, but no premium in year 1 to measure it by. {remedy}",
            )
    yield from dynamic_faults(model, plan)
    if model.simulation.is_stratified and not strata_of(model):
        text = "has no effect: there is no peril with a pml or severity, no volatile asset and no attritional claims"
        yield ("simulation", "sampling"), text
    most = min(MOST_CLAIMS, MOST_A_YEAR * plan.plan_years)
    if (claims := expected_claim_count(model, plan)) > most:
        remedy = "Raise the threshold for large claims, and put the smaller ones in the attritional loss ratio."
        if any(peril.table for peril in model.catastrophes.values()):
            remedy += " Each line's part of an event in a catastrophe table is a claim too."
        yield "lines", f"{claims:,.0f} claims are expected in each simulation; the most is {most:,}. {remedy}"
    for position, statement in enumerate(model.risk_tolerance):
        if statement.years[-1] > plan.horizon:
            message = f"asks about year {statement.years[-1]}, but the projection ends in year {plan.horizon}"
            yield ("risk_tolerance", position), f"{message}. Ask about an earlier year, or raise plan_years."


def distributions_in(value: object, path: Location = ()) -> Iterator[tuple[Location, Distribution]]:
    if isinstance(value, Distribution):
        yield path, value
    elif isinstance(value, Section | dict | tuple):
        for key, item in enumerate(value) if isinstance(value, tuple) else dict(value).items():
            yield from distributions_in(item, (*path, key))


def distribution_faults(
    section: Section, is_signed: Callable[[Location], bool], is_limited: Callable[[Location], bool]
) -> Iterator[Fault]:
    """Faults in distributions. Only a signed one may be negative, and only one that terms limit may lack a mean."""
    for path, distribution in distributions_in(section):
        if distribution.binomial and distribution.binomial.trials > 1e9:
            yield path, "has too many trials. Use poisson."
            continue
        try:
            law = law_of(distribution)
            if distribution.poisson or distribution.negative_binomial or distribution.mixed_poisson:
                negative = 0.0 if distribution.shift >= 0 else 1 - float(law.survival(-1e-9))
            else:
                negative = 1 - float(law.survival(-1e-9))
        except ImpossibleDistribution as error:
            yield path, f"{error}. Check the truncation and thresholds."
            continue
        if negative > 1e-4 and not is_signed(path):
            yield path, f"is negative with probability {percent(negative)}. Add truncate_below: 0."
        elif not math.isfinite(law.mean()) and not is_limited(path):
            yield (
                path,
                "has no finite mean, so no average would ever settle. Add a cap, such as the largest possible loss.",
            )


def _is_signed(path: Location) -> bool:
    return path[0] in ("trends", "dependence") or "loss_ratio" in path


def _limited_by_policy(model: Model, path: Location) -> bool:
    if path[0] != "lines" or path[2] != "large" or path[4] not in ("severity", "known"):
        return False
    source = model.lines[str(path[1])].large[int(path[3])]
    return bool(source.policy_limit) and not source.xpl_probability


def opening_faults(model: Model, plan: Plan) -> Iterator[Fault]:
    company = model.company
    if not company.portfolio:
        return
    liabilities = opening_liabilities(model, plan) + company.debt(0)
    assets = sum(amount or 0.0 for amount in company.portfolio.values()) + sum(company.other_assets.values())
    owed = "net insurance liabilities" + " and debt" * bool(company.debt(0))
    gap = assets - liabilities - company.capital
    if None in company.portfolio.values():
        gap = max(gap, 0)
    if abs(gap) > 1e-6 * assets:
        yield (
            ("company", "portfolio"),
            f"the opening balance sheet does not balance: investments and working capital of {exact(assets)}, less "
            f"{owed} of {exact(liabilities)}, leave {exact(assets - liabilities)}, but capital is "
            f"{exact(company.capital)}. Change one of them by {exact(abs(gap))}"
            + ("." if None in company.portfolio.values() else ', or write one holding as "rest".'),
        )
