"""Whether a programme hangs together: no loss ceded twice, no treaty without anything to cover, no gaps."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from dfa.errors import OfKind
from dfa.reinsurance.contracts import Contract, Terms, cover
from dfa.reinsurance.overlap import REMEDY, InForce, over_ceded
from dfa.reinsurance.resolving import contracts_of
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.section import Fault, Location
from dfa.spec.treaty import PRICES, Treaty
from dfa.text import exact
from dfa.world.cohorts import Cohort, Settlement
from dfa.world.plan import Plan, plan_of, plans_under


def _programmes(model: Model, plan: Plan) -> Iterator[tuple[Location, tuple[Contract, ...]]]:
    for name, strategy in model.strategies.items() if model.lines else ():
        treaties, own_plan = strategy.reinsurance, plans_under(model, plan, {name: strategy})[name]
        yield (
            ("strategies", name, "reinsurance"),
            contracts_of(model, own_plan, treaties, None, [t.name for t in treaties]),
        )


def programme_faults(model: Model, plan: Plan, remedy: str = REMEDY) -> Iterator[Fault]:
    """What is wrong with each programme. `remedy` is the advice for treaties that together cede too much."""
    if not model.lines:
        # Treaties for a loss listing: any line that they name may turn up, with any kind of claim.
        names = {line for _, treaty in model.treaties() for line in treaty.lines or ()} or {"all"}
        model = model.model_copy(update={"lines": dict.fromkeys(sorted(names), Line())})
        plan = plan_of(model)
    else:
        for place, treaty in model.treaties():
            yield from (((*place, key), text) for key, text in _missing_inputs(model, treaty))
    for place, contracts in _programmes(model, plan):
        for position, contract in enumerate(contracts):
            uses_premium = contract.treaty.is_proportional or needing_premium(contract.treaty)
            if uses_premium and any(min(terms.premium, terms.subject_premium) < 0 for terms in contract.years):
                yield (*place, position), "the treaties of earlier orders cost more than the premium on its lines"
        reported = set()
        for group in _seeing_one_loss(model, plan, contracts):
            last = contracts.index(group[-1][0])
            if last not in reported and (complaint := over_ceded(group, _can_clash(model, group))):
                reported.add(last)
                yield (*place, last), OfKind("ceded twice", f"{complaint} {remedy}")


def _missing_inputs(model: Model, treaty: Treaty) -> Iterator[tuple[str, str]]:
    lines = {name: line for name, line in model.lines.items() if model.covers(treaty, name)}
    if treaty.kind.by_sum_insured and (bare := [name for name, line in lines.items() if not line.sums_insured]):
        yield (
            "lines",
            f"a surplus treaty needs sums_insured on each line that it covers. Add them to {', '.join(bare)}.",
        )
    if not any(any(line.premium) or line.opening.unearned_premium for line in lines.values()):
        for key in needing_premium(treaty):
            yield key, "is measured against subject premium, but the treaty's lines have no premium"
    if treaty.trigger == "industry_index":
        perils = [name for name in treaty.perils or model.catastrophes if not model.catastrophes[name].industry_index]
        if perils:
            yield "trigger", f"needs an industry_index on each peril that it covers. Add one to {', '.join(perils)}."


def needing_premium(treaty: Treaty) -> list[str]:
    """The treaty's terms that are measured against its lines' premium."""
    keys = ["rate", "swing", "retention_ratio", "limit_ratio", "loss_corridor", "loss_ratio_cap", "sliding_scale"]
    return treaty.given(*keys, *["profit_commission"] * treaty.is_proportional)


def _seeing_one_loss(model: Model, plan: Plan, contracts: Sequence[Contract]) -> Iterator[InForce]:
    """Each set of contracts of one order that can all see the same claim."""
    perils = [*model.catastrophes, *(peril for c in contracts for peril in c.treaty.perils or ()), ""]
    kinds = [("large", ""), ("eco", ""), ("opening", ""), *(("catastrophe", peril) for peril in dict.fromkeys(perils))]
    seen = set()
    for line in range(len(model.lines)):
        for kind, source in kinds:
            cohort = Cohort(line, kind, Settlement((1.0,)), source)  # type: ignore[arg-type]
            for order in {contract.treaty.order for contract in contracts}:
                members = tuple(
                    contract
                    for contract in contracts
                    if contract.treaty.order == order
                    and cover(contract, cohort)
                    and contract.treaty.trigger != "industry_index"
                )
                if len(members) > 1 and members not in seen:
                    seen.add(members)
                    for year in range(plan.last_accident_year + 1):
                        group = [(c, terms) for c in members if (terms := c.terms(year)) and terms.placed]
                        group = [pair for pair in group if _has_amounts(*pair)]
                        yield from [group] if len(group) > 1 else []


def _can_clash(model: Model, group: InForce) -> bool:
    """Whether the lines that all these treaties cover have events of several claims."""
    shared = (line for n, line in enumerate(model.lines.values()) if all(c.covered[n] for c, _ in group))
    return any(source.claimants for line in shared for source in line.large)


def _has_amounts(contract: Contract, terms: Terms) -> bool:
    """Whether terms give any cover. Loss ratios give none without premium, nor does a run-off year with no exposure."""
    return (
        bool(terms.subject_premium or not contract.treaty.given("retention_ratio", "limit_ratio")) and terms.limit > 0
    )


def programme_warnings(model: Model, plan: Plan, claims: str = "the large claims on its lines") -> Iterator[Fault]:
    """Terms that do nothing, and gaps in towers. `claims` is what to call those that a treaty sees."""
    for place, contracts in _programmes(model, plan):
        for position, contract in enumerate(contracts):
            yield from (((*place, position), text) for text in _treaty_warnings(model, contract, plan, claims))
    yield from tower_gaps(model, plan)


def tower_gaps(model: Model, plan: Plan) -> Iterator[Fault]:
    for place, contracts in _programmes(model, plan):
        gaps = {}
        for group in _seeing_one_loss(model, plan, contracts):
            gaps.update(_gaps(group))
        yield from (((*place, contracts.index(contract)), text) for contract, text in gaps.items())


def _treaty_warnings(model: Model, contract: Contract, plan: Plan, claims: str) -> Iterator[str]:
    treaty = contract.treaty
    cohorts = [cohort for cohort in (*plan.opening_cohorts, *plan.cohorts) if contract.covered[cohort.line]]
    if not any(cover(contract, cohort) for cohort in cohorts):
        yield f'"{treaty.name}" can never pay: its lines have no claims of a kind that a {treaty.type} treaty covers'
    yield from free_cover(treaty)
    yield from idle_index(model, treaty)
    if treaty.is_proportional and treaty.perils and contract.years[0].premium:
        yield f'"{treaty.name}" covers only some perils, but is paid its share of all the premium on its lines'
    for key, kind in (("eco_share", "eco"), ("xpl_share", "xpl"), ("claim_expenses", "claim_expenses")):
        if treaty.given(key) and all(cohort.kind != kind for cohort in cohorts):
            yield f'"{treaty.name}" has {key}, but {claims} have no {kind}'


def free_cover(treaty: Treaty) -> Iterator[str]:
    if not treaty.is_proportional and not treaty.given(*PRICES):
        yield f'"{treaty.name}" has no price, so it is free. Give one of {", ".join(PRICES)}.'


def idle_index(model: Model, treaty: Treaty) -> Iterator[str]:
    if treaty.index_clause and treaty.index_clause.inflation and not model.economy.given("inflation"):
        yield f'"{treaty.name}" is indexed to inflation, but the model has none. Add economy.inflation.'


def _backs_up(one: Terms, other: Terms) -> bool:
    """Whether `one` backs up `other`: a back-up layer shares a band with another, and pays once that is exhausted."""
    return bool(one.aggregate_deductible >= other.aggregate_deductible + other.aggregate_limit)


def _gaps(group: InForce) -> dict[Contract, str]:
    gaps: dict[Contract, str] = {}
    for acts_on in ("claim", "event", "year"):
        tower = sorted((p for p in group if p[0].treaty.kind.acts_on == acts_on), key=lambda p: p[1].retention)
        top = 0.0
        for (below, lower), (above, upper) in pairwise(tower):
            top = max(top, lower.retention + lower.limit)
            pair = f'"{below.treaty.name}" and "{above.treaty.name}"'
            if upper.retention > top * (1 + 1e-9):
                text = f"the tower has a gap from {exact(top)} to {exact(upper.retention)}, between {pair}"
                gaps[above] = OfKind("gap", text)
            elif _slides_into(below, above):
                gaps[above] = f"{pair} are indexed differently, so they will overlap or part as the index moves"
            elif _backs_up(upper, lower) or _backs_up(lower, upper):
                continue
            elif upper.retention < top * (1 - 1e-9) and lower.placed + upper.placed > 1 + 1e-9:
                text = f"{pair} overlap from {exact(upper.retention)}, so that part of a loss is ceded twice"
                gaps[above] = OfKind("overlap", text)
    return gaps


def _slides_into(below: Contract, above: Contract) -> bool:
    """Whether the top of one layer and the retention of the next move apart under their index clauses."""
    lower, upper = below.treaty.index_clause, above.treaty.index_clause
    if lower is None or lower.limit == "top_fixed":
        return upper is not None
    return upper is None or lower.limit == "fixed" or (lower.rate, lower.inflation) != (upper.rate, upper.inflation)
