"""Whether the board's statements are met."""

from dfa.arrays import Floats
from dfa.capital.answers import StatementVerdict
from dfa.estimates.intervals import FEWEST_EVENTS, Estimate, mean_score, simulations_for
from dfa.spec.measures import REGIME_OF
from dfa.spec.model import Model
from dfa.spec.tolerance import Statement
from dfa.text import exact, percent


def ruin_statement(by_year: int, at_most: float) -> Statement:
    return Statement(name="ruin", by_year=by_year, at_most=at_most)


def statements_of(model: Model) -> tuple[Statement, ...]:
    """The board's statements, or where it has made none, ruin within a year at most 1 in 200."""
    return model.risk_tolerance or (ruin_statement(1, 0.005),)


def needs_regulation(model: Model) -> bool:
    return any(statement.measure in REGIME_OF for statement in model.risk_tolerance)


def wording(statement: Statement) -> str:
    """What the statement limits: for most, the chance of this event."""
    event = event_of(statement)
    if statement.tests_opening:
        event = " at the opening date or at ".join(event.rsplit(" at ", 1))
    if statement.risk_measure == "tvar":
        return f"{event}, on average over the worst futures (TVaR; the figure is their share of all futures)"
    if statement.limits_deficit:
        return f"{event}, by how much on average (policyholder deficit; the figure is a share of claims)"
    return event


def event_of(statement: Statement) -> str:
    """What makes one simulation fail."""
    last, several = statement.years[-1], len(statement.years) > 1
    when = f"at any year end up to year {last}" if several else f"at the end of year {last}"
    if statement.is_amount:
        whose = f"{statement.company}'s " if statement.company else ""
        return f"{whose}net worth below {exact(statement.hurdle)} {when}"
    share = f"{100 * statement.hurdle:g}%"
    if statement.is_level:
        return f"capital below {share} of {statement.kind.requirement} {when}"
    if statement.since == "opening":
        return f"over {share} of opening net worth lost {when}"
    return f"over {share} of net worth lost in {'any one year up to ' * several}year {last}"


def limit_of(statement: Statement) -> str:
    if statement.limits_deficit:
        return f"a deficit of {percent(statement.at_most)} of claims"
    return f"a chance of 1 in {1 / statement.at_most:,.0f}"


def last_year_tested(model: Model) -> int:
    return max([model.plan_years, *(statement.years[-1] for statement in model.risk_tolerance)])


def verdict_of(chance: Estimate, limit: float) -> str:
    """The verdict on a chance against its limit: met or breached only when the whole 95% interval says so."""
    return "met" if chance.high <= limit else "breached" if chance.low > limit else "too close to call"


def verdict(statement: Statement, tally: Floats, simulations: int, chance: Estimate | None = None) -> StatementVerdict:
    """A statement's result from its tally over all blocks. Give `chance` if simulations are not independent."""
    chance, limit = chance or mean_score(tally, simulations), statement.at_most
    summary: StatementVerdict = {
        "test": wording(statement),
        "at_most": limit,
        "probability": chance.as_data(),
        "verdict": verdict_of(chance, limit),
        "headroom": limit - chance.value,
        "return_period": 1 / chance.value if chance.value and not statement.limits_deficit else None,
        "risk_measure": statement.risk_measure,
        "holds_at_opening": not tally[2] if statement.is_level else None,
    }
    notes = []
    if tally[2]:
        effect = "so every future fails it" if statement.tests_opening else "which it does not test"
        notes.append(f'Warning: "{statement.name}" does not hold at the opening date, {effect}.')
    if simulations * limit < FEWEST_EVENTS:
        notes.append(
            f"{simulations:,} simulations are too few to measure {limit_of(statement)}. Use {simulations_for(limit):,}."
        )
    return {**summary, "message": " ".join(notes)} if notes else summary
