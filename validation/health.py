"""Maule (1983) and Warder (1990): medical plans, risk charges, gross premiums and a book of groups."""

from collections.abc import Iterator, Sequence
from typing import Any

import dfa
from validation.estimates import Estimate
from validation.rows import Case, Row, exact, simulated
from validation.running import study

ABOUT = """
Maule (1983), Examples 1 to 5, 8 and 10, and Warder (1990), section VI, through `dfa price` with the examples
`plan_cost`, `risk_charge` and `group_experience`. Misprints in the child's distribution are mended from the other
columns of Appendix 2. Maule works Example 2 by straight lines between tabulated deductibles, and Example 5 from a
rounded table, so each is run both on his inputs and on the whole distribution. The checks on the whole distribution
are direct sums over its 37 amounts.

Example 10 is one run whose lapse table and brokers are not printed. With full credibility on both sides, indifferent
brokers and lapses that ignore experience, nothing selects, so the expected loss ratio is the target.
"""
_INTERPOLATED = "Maule interpolates 7.89 for the monthly charges above 600. The distribution gives 7.78."
_ROUNDED = "Maule rounds the amounts to dollars and the chances to per cents."


def _table(values: Sequence[float], chances: Sequence[float]) -> dict[str, Any]:
    return {"discrete": {"values": list(values), "probabilities": list(chances)}}


def _plans(overrides: dict[str, Any] | None = None) -> dict[str, Any]:
    return {row["plan"]: row for row in study("plan_cost", overrides)["tables"]["plans"]}


def _interpolated() -> dict[str, Any]:
    """The distribution whose excess charges run straight between those that Maule tabulates."""
    amounts, monthly = [0, 100, 500, 1000, 1500], [18.85, 13.23, 8.21, 6.62, 5.81]
    beyond = [12 * (monthly[n] - monthly[n + 1]) / (amounts[n + 1] - amounts[n]) for n in range(4)]
    chances = [high - low for high, low in zip([1, *beyond], [*beyond, 0], strict=True)]
    return _table([*amounts[:4], 1000 + 12 * monthly[3] / beyond[3]], chances)


def _plan_rows() -> Iterator[Row]:
    plans = _plans()
    above = {row["retention"]: row for row in study("plan_cost")["tables"]["retentions"]}
    yield exact("Example 1: out-of-pocket limit, a month", "11.28", "11.28", plans["limited"]["monthly_cost"])
    accident = _plans({"severity": _interpolated()})["accident"]
    yield exact("Example 2: accident benefit, as interpolated", "11.22", "11.22", accident["monthly_cost"])
    yield exact("On the whole distribution", "11.22", "11.21", plans["accident"]["monthly_cost"], _INTERPOLATED)
    for amount, charge in ((15_000, "1.52"), (25_000, "0.91"), (50_000, "0.39")):
        yield exact(f"Example 3: pooling above {amount:,}", charge, charge, above[amount]["monthly_cost"])
    yield exact("Example 4: above 100, after 15% trend", "189.97", "189.97", above[100]["trended_cost"])
    yield exact("Above 10,000", "32.77", "32.78", above[10_000]["trended_cost"], "Maule's own terms give 32.78.")
    rounded = _plans({"severity": _table([0, 34, 74, 100], [0.25, 0.02, 0.24, 0.49])})
    for what, plan, published, whole in (
        ("their own", "standard", "134.88", "134.83"),
        ("one", "family", "89.96", "89.94"),
    ):
        borne = 2 * rounded[plan]["deductible_value"], 2 * plans[plan]["deductible_value"]
        yield exact(f"Example 5: borne by two children with {what} deductible", published, published, borne[0])
        yield exact("On the whole distribution", published, whole, borne[1], _ROUNDED)
    yield exact("Cost of the shared deductible, against the standard plan", "114%", "114%", plans["family"]["of_first"])


def rows(simulations: int) -> Iterator[Row]:
    yield from _plan_rows()
    charges = study("risk_charge")["tables"]
    five, ten = (row["contribution"] for row in charges["dividend"])
    yield exact("Example 8: kept, retrospective", "0.966", "0.966", charges["retrospective"][0]["contribution"])
    yield exact("Kept, with a dividend margin of 5%", "0.975", "0.976", five, "Maule cuts 0.9758 short.")
    yield exact("With 10%", "0.986", "0.988", ten, "Maule caps the claims of 1.06 at 1.05.")
    recovered = study("risk_charge", {"dividend.deficit_recovered": "75%"})["tables"]["dividend"][0]
    yield exact("Risk charge at 5%, with 75% of deficits recovered", "0.63%", "0.63%", recovered["risk_charge"])

    for fixed, share, gross in ((70, "40%", "616.67"), (70, "10%", "411.11"), (10, "5%", "326.32")):
        terms = {"base_rate": {"value": 300}, "fixed_expenses": fixed, "premium_expenses": share}
        figure = dfa.pricing.price({"format": 1, "study": "rate_build_up", **terms})["figures"]["gross_rate"]
        yield exact(f"Warder: 300 net, with expenses of {fixed} and {share}", gross, gross, figure)

    even = {"company.credibility": 1, "market.credibility": 1, "other_credibilities": []}
    even["lapses"] = dict.fromkeys(("loss_ratios", "increases", "market_ratios", "market_factors")) | {"rates": "20%"}
    kinds = {"indifferent": {"share": 1, **dict.fromkeys(("good", "average", "poor"), 1 / 3)}}
    even["brokers.kinds"] = kinds | dict.fromkeys(("friendly", "unfriendly"))
    books = min(max(simulations // 100, 40), 1000)
    figure = study("group_experience", even | {"simulation.count": books})["figures"]["loss_ratio"]
    ours = Estimate(figure["value"], (figure["high"] - figure["low"]) / 4)
    yield simulated("Example 10: loss ratio over ten years", "79.1%", "80.0%", ours, "Maule shows a single run.")


CASE = Case("Maule and Warder: medical plans and group health", ABOUT, rows)
