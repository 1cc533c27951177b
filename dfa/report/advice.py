"""The recommendation in sentences, for the terminal and for page one."""

from collections.abc import Callable, Iterator, Mapping

from dfa.capital.answers import BestChoice, CapitalAssessment, CoverRelease, Verdicts
from dfa.capital.best import is_trade_off
from dfa.capital.value import CLOSE, sign_of
from dfa.estimates.figures import present
from dfa.report.exhibits import standing
from dfa.report.words import about, in_currency, named, rounded, sentence
from dfa.runs.answers import RunSummary, StrategySummary
from dfa.text import joined, money, percent

DEFAULT_TEST = "a limit of 1 in 200 on ruin in the first year"
MOST_NAMED = 3


def _quoted(name: str) -> str:
    return f"“{name}”"


def _some(names: list[str], shown: Callable[[str], str] = named) -> str:
    more = len(names) - MOST_NAMED
    return joined([*map(shown, names[:MOST_NAMED]), *[f"{more} more"] * (more > 0)])


def ranking(best: BestChoice, currency: str | None) -> Iterator[str]:
    """Sentences on how clear the choice of strategy is, and what would change it."""
    what = "value added" if best["test"] == "value_added" else "economic profit"
    if best["rivals"]:
        yield f"It is too close to call against {_some(best['rivals'])}: the difference in {what} is within the noise."
    elif second := best["runner_up"]:
        margin = about(second["margin"], currency)
        yield f"Its {what} is {margin} more than that of {named(second['name'])}, the next best."
    if best["unproven"]:
        yield f"{sentence(_some(best['unproven']))} would do better, but its tolerance is too close to call."
    if change := best["changes_at"]:
        turn = f"At a cost of equity of {percent(change['cost_of_equity']['value'])} the choice would change"
        yield f"{turn} to {named(change['to'])}."
    if "message" in best:
        yield best["message"]


def recommendation(
    analysis: RunSummary | CapitalAssessment, verdicts: Mapping[str, Verdicts], has_tolerance: bool
) -> str:
    """The advice, from a run's summary or capital `analysis` and each strategy's tolerance `verdicts`."""
    best, strategies, test = (
        analysis["best"],
        analysis["strategies"],
        "the tolerance" if has_tolerance else DEFAULT_TEST,
    )
    clearly = "clearly " * any(tests and standing(tests) != "breached" for tests in verdicts.values())
    if best is None:
        return f"No strategy {clearly}meets {test} with the capital held."
    name, winner = best["name"], strategies[best["name"]]
    subject = sentence(named(name))
    if best["test"] == "capital":
        return f"None {clearly}meets {test} with the capital held. {subject} comes nearest: it needs least capital."
    if "verdict" not in best:
        return (
            f"{subject} earns most within {test}, by booked profit over the plan. That can mislead, since it leaves "
            "out the run-off and the cost of capital. Run the model again for a recommendation on economic value."
        )
    if best["test"] == "value_added":
        wins = "adds most value" if present(winner["economic_value"]["added"])["value"] >= 0 else "destroys least value"
    else:
        wins = "earns most" if present(winner["economic_value"]["profit"])["value"] >= 0 else "loses least"
    if not verdicts[name]:
        texts = [f"{subject} {wins}. This takes no account of risk, since no tolerance was tested."]
    elif standing(verdicts[name]) != "met":
        texts = [f"None clearly meets {test}. Of those that may, {named(name)} {wins}."]
    elif all(standing(other) == "breached" for key, other in verdicts.items() if key != name):
        texts = [f"{subject} does best: it is the only strategy within {test}."]
    elif best["unproven"]:
        texts = [f"The choice is too close to call. Of the strategies surely within {test}, {named(name)} {wins}."]
    else:
        does = "is just ahead" if best["rivals"] else "does best"
        texts = [f"{subject} {does}: of the strategies within {test}, it {wins}."]
    if best["test"] == "profit" and best["runner_up"]:
        if analysis["cost_of_capital"]["equity"] is None:
            texts.append("Nothing is charged for capital, as no cost of equity is stated.")
        else:
            texts.append("Do not act on this yet: with no required capital, nothing is charged for capital.")
    return " ".join([*texts, *ranking(best, analysis["currency"]), *_if_recapitalised(analysis, verdicts)])


def _if_recapitalised(analysis: RunSummary | CapitalAssessment, verdicts: Mapping[str, Verdicts]) -> Iterator[str]:
    """A sentence on the best strategy, if any, that lacks only capital and would pay for it."""
    best = present(analysis["best"])["name"]
    gains = {
        name: step
        for name, strategy in analysis["strategies"].items()
        if verdicts[name] and standing(verdicts[name]) == "breached"
        if (step := strategy["step_from"][best].get("value_added")) and (step["low"] or 0) > 0
        if present(present(strategy["required_capital"])["value"]) > analysis["capital"]
    }
    if gains:
        name = max(gains, key=lambda name: gains[name]["value"])
        required = present(analysis["strategies"][name]["required_capital"])
        needed = in_currency(money(required["high"] or present(required["value"])), analysis["currency"])
        yield f"With capital raised to {needed}, {named(name)} would add {rounded(gains[name])} more."


def line_verdicts(strategy: StrategySummary, currency: str | None) -> str | None:
    """Sentences on which lines' new business earns its capital."""
    rows = {name: row for name, row in (strategy.get("value_by_line") or {}).items() if row.get("combined_ratio")}
    by_sign: dict[str | None, list[str]] = {}
    for name, line in rows.items():
        by_sign.setdefault(sign_of(line["added"]), []).append(name)
    if len(rows) < 2 or None in by_sign:
        return None
    if set(by_sign) == {"yes"}:
        return "Every line's new business earns the cost of its capital."
    losing = sorted(by_sign.get("no", []), key=lambda name: present(rows[name]["added"])["value"])
    texts = [f"New business does not earn the cost of its capital in {_some(losing, _quoted)}."] if losing else []
    texts += (
        [f"{_quoted(losing[0])} takes away {about(present(rows[losing[0]]['added']), currency, False)}."]
        if losing
        else []
    )
    texts += (
        [f"Whether capital is earned is too close to call in {_some(by_sign[CLOSE], _quoted)}."]
        if CLOSE in by_sign
        else []
    )
    return " ".join(texts)


def cover_verdict(released: CoverRelease | None, currency: str | None, is_needed: bool) -> str | None:
    """A programme's cost and saving, to follow its name. It `is_needed` if the tolerance is breached without it."""
    if not released or released["value"] is None or not (cost := released.get("economic_cost")) or not cost["value"]:
        return None
    text = f"{'costs' if cost['value'] > 0 else 'gains'} {about(cost, currency, False)} in present value"
    if (released["low"] or 0) > 0:
        text += f" and releases {about(released, currency)} of capital."
    elif released["high"] is not None and released["high"] < 0:
        text += f", and adds {about(released, currency, False)} to the required capital."
    else:
        text += ", and releases no clear amount of capital."
    even, saved = released["break_even_cost_of_equity"], released["capital_cost_saved"]
    if not saved:
        pays = even and released["ties_up_less"] and is_trade_off(released) and even["value"] < 1
        return text + (
            f" It is worth buying if equity costs more than {percent(present(even)['value'])}." if pays else ""
        )
    if saved["value"] > abs(cost["value"]) / 100:
        text += f" Holding less capital saves {about(saved, currency)}."
    added = about(present(released["value_added"]), currency, False)
    verdicts: dict[str | None, str] = {
        "yes": f" So it adds {added} of value: it is cheaper than equity.",
        "no": f" So it takes away {added} of value: it is dearer than equity."
        + " But until more capital is raised, the tolerance is breached without it." * is_needed,
    }
    return text + verdicts.get(
        released["cheaper_than_equity"], " Whether it is cheaper than equity is too close to call."
    )
