"""Whether the board's statements are met."""

from typing import Any

from dfa.capital.estimates import FEWEST_EVENTS, Estimate, probability, simulations_for
from dfa.spec.model import Model
from dfa.spec.tolerance import REGIME_OF, Statement
from dfa.text import exact

_RATIOS = {
    "net_worth_to_premium": "net written premium",
    "solvency_i_ratio": "the Solvency I margin",
    "rbc_ratio": "the RBC company action level",
    "scr_ratio": "the SCR",
    "mcr_ratio": "the MCR",
}


def ruin_statement(by_year: int, at_most: float) -> Statement:
    return Statement(name="ruin", by_year=by_year, at_most=at_most)


def statements_of(model: Model) -> tuple[Statement, ...]:
    """The board's, or where it has made none, ruin within a year at most 1 in 200."""
    return model.risk_tolerance or (ruin_statement(1, 0.005),)


def needs_regulation(model: Model) -> bool:
    return any(statement.measure in REGIME_OF for statement in model.risk_tolerance)


def wording(statement: Statement) -> str:
    """The event whose chance the statement limits."""
    last, several = statement.years[-1], len(statement.years) > 1
    when = f"at any year end up to year {last}" if several else f"at the end of year {last}"
    if statement.measure == "net_worth":
        whose = f"{statement.company}'s " if statement.company else ""
        return f"{whose}net worth below {exact(statement.hurdle)} {when}"
    share = f"{100 * statement.hurdle:g}%"
    if statement.measure != "net_worth_lost":
        return f"capital below {share} of {_RATIOS[statement.measure]} {when}"
    if statement.since == "opening":
        return f"over {share} of opening net worth lost {when}"
    return f"over {share} of net worth lost in {'any one year up to ' * several}year {last}"


def last_year_tested(model: Model) -> int:
    return max([model.plan_years, *(statement.years[-1] for statement in model.risk_tolerance)])


def verdict_of(chance: Estimate, limit: float) -> str:
    """Met or breached only when the whole 95% interval says so."""
    return "met" if chance.high <= limit else "breached" if chance.low > limit else "too close to call"


def verdict(statement: Statement, events: float, simulations: int, chance: Estimate | None = None) -> dict[str, Any]:
    """`chance` is the estimate, where it is not that of independent simulations."""
    chance, limit = chance or probability(events, simulations), statement.at_most
    found: dict[str, Any] = {
        "test": wording(statement),
        "at_most": limit,
        "probability": chance.as_data(),
        "verdict": verdict_of(chance, limit),
        "headroom": limit - chance.value,
        "return_period": 1 / chance.value if events else None,
    }
    if simulations * limit < FEWEST_EVENTS:
        found["message"] = (
            f"{simulations:,} simulations are too few to measure a chance of 1 in {1 / limit:,.0f}. "
            f"Use {simulations_for(limit):,}."
        )
    return found
