"""Things that are allowed, but that a user may not have meant."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from dfa.arrays import Floats
from dfa.checks.data_files import table_warnings
from dfa.checks.dynamics import dynamic_warnings
from dfa.checks.programmes import programme_warnings
from dfa.company.portfolio import held_classes
from dfa.distributions import law_of
from dfa.errors import OfKind, Problem, options_as_keys
from dfa.spec.inflation import Inflation
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.section import Fault, Location
from dfa.spec.values import number
from dfa.text import exact, money, percent
from dfa.world.cohorts import Cohort
from dfa.world.economy.assets import earning_classes
from dfa.world.economy.scenarios import scenarios_of
from dfa.world.expected import expected_losses
from dfa.world.plan import Plan, plan_of

_EVERYTHING = 'is 100%. For one per cent write "1%".'


@options_as_keys()
def warnings_about(model: Model) -> list[Problem]:
    plan = plan_of(model)
    warnings = [*_economy(model), *_scenarios(model, plan), *table_warnings(model), *programme_warnings(model, plan)]
    warnings += dynamic_warnings(model)
    for name, peril in model.catastrophes.items() if model.simulation.is_stratified else ():
        warnings += [(("catastrophes", name, "table"), "is drawn plainly: a table is not stratified")] * bool(
            peril.table
        )
    if model.company.tax.rate == 1:
        warnings.append((("company", "tax", "rate"), _EVERYTHING))
    warnings += _company(model, plan)
    expected = expected_losses(model, plan)
    warnings += _units(model, plan, expected)
    claims = sum(by_year.sum(axis=0) for by_year in expected.values()) + np.zeros(len(model.lines))
    for position, (name, line) in enumerate(model.lines.items()):
        line_warnings = [
            *_line(plan, position, line, claims[position]),
            *_exposure(plan, position, line),
            *_ends(plan, position, line),
        ]
        warnings += [(("lines", name, *key), text) for key, text in line_warnings]
    warnings += _bare_frequencies(model._source.data)
    return [*model._source.warnings, *(model._source.problem(*warning) for warning in warnings)]


def _bare_frequencies(written: dict[str, Any]) -> Iterator[Fault]:
    """Warns of a frequency that is a bare number. Only the file shows whether a constant was asked for by name."""
    sources: dict[Location, Any] = {("catastrophes", name): peril for name, peril in _entries(written, "catastrophes")}
    for name, line in _entries(written, "lines"):
        large = line.get("large") if isinstance(line.get("large"), list) else [line.get("large") or {}]
        sources |= {("lines", name, "large", position): source for position, source in enumerate(large)}
    for place, source in sources.items():
        counts = source.get("frequency")
        first = counts[0] if isinstance(counts, list) else counts
        if isinstance(first, int | float | str) and (count := number(first)):
            average, fixed = f"{{poisson: {{mean: {count:g}}}}}", f"{{constant: {count:g}}}"
            yield (
                (*place, "frequency"),
                OfKind("fixed count", f"is a fixed count. For an average write {average}, or else {fixed}."),
            )


def _entries(written: dict[str, Any], section: str) -> Iterable[tuple[str, Any]]:
    return ((name, entry) for name, entry in (written.get(section) or {}).items() if isinstance(entry, dict))


def _company(model: Model, plan: Plan) -> Iterator[Fault]:
    size = float(plan.written.sum(axis=1).max()) + sum(line.opening.total_reserves for line in model.lines.values())
    if 0 < model.company.capital < 1e-4 * size:
        yield (
            ("company", "capital"),
            OfKind("units", f"is {exact(model.company.capital)} for a business of {money(size)}. Check the units."),
        )
    if model.risk_tolerance and size and not model.company.capital and "capital" not in model.company.model_fields_set:
        yield ("company",), "states no capital, so the tolerance is tested with none. Add capital."
    for position, statement in enumerate(model.risk_tolerance):
        if statement.at_most >= 0.5:
            text = f"lets the statement fail {percent(statement.at_most)} of the time. For 99.5% confidence write 0.5%."
            yield ("risk_tolerance", position, "at_most"), text


def _economy(model: Model) -> Iterator[Fault]:
    economy = model.economy
    key, earning = "scenarios" if economy.scenarios else "assets", earning_classes(economy)
    if economy.given(key, "interest_rates"):
        for name in dict.fromkeys(
            ["cash", *(name for company in model.companies.values() for name in held_classes(company))]
        ):
            if name not in earning:
                use = "sets the rate on each year's cash flow and on borrowing" if name == "cash" else "is held"
                yield ("economy", key), f"{name} {use}, but is not listed, so it earns nothing"
    for key in ("mean", "sd"):
        if (rate := getattr(economy.inflation, key)) >= 0.25:
            yield (
                ("economy", "inflation", key),
                OfKind("units", f'is {percent(rate)} a year. For {rate:g} per cent write "{rate:g}%".'),
            )


def _scenarios(model: Model, plan: Plan) -> Iterator[Fault]:
    if model.economy.scenarios is None:
        return
    scenarios, place = scenarios_of(model.economy.scenarios), ("economy", "scenarios")
    yield from ((place, text) for text in scenarios.warnings())
    if scenarios.years < plan.horizon:
        text = f"The file ends in year {scenarios.years} and the run-off in year {plan.horizon}."
        yield (
            place,
            OfKind(
                "ends early", f"{text} The years between have expected inflation and returns, and no new economic risk."
            ),
        )


def _line(plan: Plan, position: int, line: Line, claims: float) -> Iterator[tuple[Location, str]]:
    costs = {"commission": line.commission, "expenses": line.expenses, "run_off_expenses": (line.run_off_expenses,)}
    yield from (((key,), _EVERYTHING) for key, rates in costs.items() if 1 in rates)
    if line.attritional:
        for year, distribution in enumerate(line.attritional.loss_ratio):
            if (negative := 1 - float(law_of(distribution).survival(-1e-9))) > 1e-3:
                yield (
                    ("attritional", "loss_ratio", year),
                    OfKind("negative", f"is negative with probability {percent(negative)}"),
                )
        if _all_priced(line.attritional.social_inflation):
            text = (
                "is all priced in, so it moves no loss ratio. Give it an sd, or say what the plan allows with priced."
            )
            yield ("attritional", "social_inflation"), text
    cohorts = [cohort for cohort in (*plan.cohorts, *plan.opening_cohorts) if cohort.line == position]
    if line.reserve_volatility and not any(map(_is_revised, cohorts)):
        yield (
            ("reserve_volatility",),
            "has no effect, because the line holds no reserve that it applies to. Add payout.",
        )
    elif line.reserve_volatility and any(source.policy_limit for source in line.large):
        yield (
            ("reserve_volatility",),
            "can lift a claim that is below its policy limit past it, and so into a layer above",
        )
    if 0 < 2 * (earned := plan.earned[:, position].sum()) < claims:
        yield (), OfKind("units", f"expected claims are {percent(claims / earned)} of premium. Check the units.")
    elif earned and not claims and not line.attritional:
        yield (), "earns premium, but has no claims. Add attritional or large claims, or a share of a catastrophe."


def _units(model: Model, plan: Plan, expected: Mapping[Any, Floats]) -> Iterator[Fault]:
    """Warns of an amount that seems to lack its k or m."""
    premium = plan.earned.sum()
    totals: dict[Location, tuple[str, float]] = {}
    for name, claims in zip(model.lines, expected["large"].sum(axis=0), strict=True) if "large" in expected else ():
        totals["lines", name, "large"] = "large", claims
    if "catastrophe" in expected:
        totals["catastrophes",] = "catastrophe", expected["catastrophe"].sum()
    for place, (kind, claims) in totals.items():
        if 0 < claims < 1e-5 * premium:
            text = f"expected {kind} claims are {exact(float(f'{claims:.2g}'))}, on premium of {money(premium)}"
            yield place, OfKind("units", f"{text}. Check the units.")
    for place, treaty in model.treaties():
        if treaty.is_stop_loss_in_amounts and 0 < max(treaty.retention or [0]) <= 3 and premium > 1000:
            yield (*place, "retention"), "is an amount. For a loss ratio use retention_ratio and limit_ratio."
        price, limit = ((by_year or [0.0])[0] for by_year in (treaty.premium, treaty.limit))
        if price and limit and not 1e-5 * limit < price <= 100 * limit:
            yield (
                (*place, "premium"),
                OfKind("units", f"is {exact(price)} for a limit of {exact(limit)}. Check the units."),
            )


def _ends(plan: Plan, position: int, line: Line) -> Iterator[tuple[Location, str]]:
    """Warnings about what the line brings into the plan, and leaves after it."""
    opening = line.opening
    if (
        line.unearned[0]
        and line.premium[0]
        and opening.total_reserves
        and "unearned_premium" not in opening.model_fields_set
    ):
        text = f"has reserves but no unearned premium, so year 1 earns only {percent(1 - line.unearned[0])} of a year's"
        yield ("opening",), OfKind("no unearned premium", f"{text}. Add unearned_premium, even if it is 0.")
    last = plan.last_opening_payment(position)
    if line.fixed_expenses[-1] and not any(line.premium) and last > plan.plan_years:
        text = f"stop with the plan in year {plan.plan_years}, but claims are paid until year {last}"
        yield ("fixed_expenses",), OfKind("stops early", f"{text}. To count them all, raise plan_years.")


def _exposure(plan: Plan, position: int, line: Line) -> Iterator[tuple[Location, str]]:
    """Warns where a line may need an exposure, since large claims and catastrophes follow that and not premium."""
    if not plan.has_individual_claims(position) or line.exposure is not None:
        return
    written = plan.written[1 : plan.plan_years + 1, position]
    if not plan.exposure[:, position].any():
        yield (), "writes no premium, so it has no new large claims or catastrophes. To have them, add exposure."
    elif not written.any() and not line.given("opening") and plan.written.any():
        yield (
            (),
            "writes no premium, but has a full year's large claims and catastrophes. To stop them, add exposure: 0.",
        )
    elif written[0]:
        real = (written / plan.price_level[1 : plan.plan_years + 1] / written[0])[written > 0]
        if real.max() > 1.15 or (written[written > 0] / written[0]).min() < 0.85:
            text = "changes by more than 15% in real terms, but large claims and catastrophes do not. Add exposure."
            yield ("premium",), text
        brought = plan.exposure_brought_forward[1, position]
        if line.opening.exposure is None and line.unearned[0] and brought > 1.3 * line.unearned[0]:
            text = f"is {percent(brought)} of year 1's premium, and adds that much to its large claims and catastrophes"
            yield (
                ("opening", "unearned_premium"),
                OfKind("shrinking", f"{text}. If the line is shrinking, add exposure and opening.exposure."),
            )


def _is_revised(cohort: Cohort) -> bool:
    """Whether `reserve_volatility` applies to a cohort's reserves. A chain ladder has its own errors."""
    return not cohort.settlement.chain_ladder if cohort.kind == "opening" else len(cohort.settlement.pattern) > 1


def _all_priced(inflation: Inflation | None) -> bool:
    return inflation is not None and not inflation.given("sd", "priced", "shocks")
