"""Which strategy does best: that which adds most value, among those that meet the tolerance."""

from collections.abc import Callable, Mapping, Sequence

from dfa.capital.answers import BestChoice, ComparedStrategy, JudgedStrategy, TurningPoint, ValueMeasure, ValueStep
from dfa.capital.value import CLOSE, sign_of
from dfa.estimates.figures import SampledFigure, present
from dfa.estimates.intervals import negated

Step = Callable[[str, str], ValueStep]
"""From the first strategy to the second, as `Value.step_from` gives it."""


def _within(candidates: Mapping[str, JudgedStrategy]) -> list[str]:
    """The candidates that surely meet every statement; failing that, those that meet them as estimated."""
    for test in (lambda result: result["verdict"] == "met", lambda result: result["headroom"] >= 0):
        if names := [
            name for name, candidate in candidates.items() if all(map(test, candidate["risk_tolerance"].values()))
        ]:
            return names
    return []


def measure_of(candidates: Sequence[JudgedStrategy]) -> ValueMeasure:
    """The key of `economic_value` that ranks the candidates. With no cost of capital, profit is all there is."""
    return "added" if any(candidate["economic_value"]["added"] for candidate in candidates) else "profit"


def _gain(step: ValueStep, key: ValueMeasure) -> SampledFigure:
    return present(step["value_added"]) if key == "added" else negated(present(step["economic_cost"]))


def best_of(candidates: Mapping[str, JudgedStrategy], step: Step, cost_of_equity: float | None) -> BestChoice | None:
    """The best candidate, or None if none is within the tolerance. Each has `risk_tolerance` and `economic_value`."""
    if not (within := _within(candidates)):
        return None
    key = measure_of([candidates[name] for name in within])
    values = {
        name: figure["value"] for name, candidate in candidates.items() if (figure := candidate["economic_value"][key])
    }
    within = sorted((name for name in within if name in values), key=lambda name: -values[name])
    rounding = 1e-7 * max(abs(values[name]) for name in within)
    best = next(name for name in candidates if name in within and values[name] >= values[within[0]] - rounding)
    steps = {name: step(name, best) for name in within if name != best}
    # One that gives the same figures in every simulation is the same strategy under another name.
    gains = {name: _gain(step_to_best, key) for name, step_to_best in steps.items()}
    others = [
        name
        for name, gain in gains.items()
        if max(abs(end or 0.0) for end in (gain["value"], gain["low"], gain["high"])) > rounding
    ]
    rivals = [name for name in others if sign_of(gains[name]) != "yes"]
    unproven = [
        name
        for name, value in values.items()
        if value > values[best] + rounding
        and all(result["verdict"] != "breached" for result in candidates[name]["risk_tolerance"].values())
    ]
    choice: BestChoice = {
        "name": best,
        "test": "value_added" if key == "added" else "profit",
        "verdict": CLOSE if rivals or unproven else "clear",
        "rivals": rivals,
        "runner_up": {"name": others[0], "margin": gains[others[0]]} if others else None,
        "unproven": unproven,
        "changes_at": _changes_at({name: steps[name] for name in others}, cost_of_equity if key == "added" else None),
    }
    return {**choice, "message": steps[others[0]]["message"]} if others and "message" in steps[others[0]] else choice


def is_trade_off(step: ValueStep) -> bool:
    """Whether a step gives up profit for less capital, or the reverse. If not, no equity cost above cash turns it."""
    return bool((present(step["economic_cost"])["value"] > 0) == step["ties_up_less"])


def _changes_at(steps: Mapping[str, ValueStep], cost_of_equity: float | None) -> TurningPoint | None:
    """The nearest cost of equity at which another strategy would win. With none stated, the lowest."""
    rates = {
        name: rate
        for name, step in steps.items()
        if (rate := step.get("break_even_cost_of_equity"))
        and rate["value"] < 1
        and is_trade_off(step)
        and (cost_of_equity is not None or not step["ties_up_less"])
    }
    if not rates:
        return None
    name = min(rates, key=lambda name: abs(rates[name]["value"] - (cost_of_equity or 0.0)))
    return {"cost_of_equity": rates[name], "to": name}


def choice_among(strategies: Mapping[str, ComparedStrategy], cost_of_equity: float | None) -> BestChoice | None:
    """The best of a model's own strategies, each given with its `step_from` the others.

    If none is within the tolerance, it is the one that needs least capital.
    """
    if len(strategies) < 2:
        return None
    best = best_of(strategies, lambda start, end: strategies[end]["step_from"][start], cost_of_equity)
    needs = {
        name: strategy["required_capital"]["value"] if strategy["required_capital"] else None
        for name, strategy in strategies.items()
    }
    solved = {name: need for name, need in needs.items() if need is not None}
    return best or ({"name": min(solved, key=solved.__getitem__), "test": "capital"} if solved else None)
