"""The tables of economic value: by strategy, by line, for each cover, and from one strategy to another.

A run from before economic value lacks these figures, and then has none of these tables.
"""

from collections.abc import Iterator
from typing import Literal

from dfa.capital.allocation import hurdle_row, opening_row
from dfa.capital.answers import CapitalAssessment, CoverRelease, JudgedStrategy, ValueStep
from dfa.capital.best import is_trade_off
from dfa.capital.value import sign_of
from dfa.estimates.figures import present
from dfa.report.cells import Cell, amount, cash, rate, share
from dfa.report.exhibits import Exhibit, in_units, shared_messages, standing
from dfa.runs.answers import RunSummary
from dfa.spec.model import GROSS
from dfa.text import joined, percent

MOST_YEARS = 10
_FAR = 0.3
_ADD_A_COST = "Add cost_of_capital: {equity: ...} to charge for capital."
_Amount = Literal["profit", "capital_cost", "added"]
_Ratio = Literal["combined_ratio", "target_combined_ratio"]
_CHARGED: tuple[_Amount, ...] = ("capital_cost", "added")


_TARGET = "Target is the combined ratio at which it just earns the cost of equity."


def _equity(analysis: RunSummary | CapitalAssessment) -> float | None:
    return analysis.get("cost_of_capital", {}).get("equity")


def _tolerance(strategy: JudgedStrategy) -> str:
    return standing(strategy["risk_tolerance"]) if strategy["risk_tolerance"] else "–"


def strategy_values(analysis: RunSummary | CapitalAssessment) -> Iterator[Exhibit]:
    """The table of each strategy's economic value. `analysis` is a run's summary or an analysis of capital."""
    strategies, equity = analysis["strategies"], _equity(analysis)
    values = {
        name: strategy["economic_value"] for name, strategy in strategies.items() if strategy.get("economic_value")
    }
    if not values:
        return
    keys: list[_Amount] = ["profit", *_CHARGED * any(value["added"] for value in values.values())]
    rows = [
        [
            name,
            _tolerance(strategies[name]),
            amount(strategies[name]["required_capital"]),
            *(amount(value[k]) for k in keys),
        ]
        for name, value in values.items()
    ]
    header = ["Strategy", "Tolerance", "Required capital", "Economic profit", "Capital cost", "Value added"]
    note = "Present values after tax, to the end of the run-off. "
    if len(keys) > 1 and equity is not None:
        note += f"Capital is charged at {percent(equity)}, less what it earns in cash."
    else:
        note += _ADD_A_COST if equity is None else "With no required capital, none is charged."
    yield Exhibit(in_units("Economic value", analysis["currency"]), header[: 3 + len(keys)], rows, 2, note=note)


def capital_by_year(analysis: CapitalAssessment) -> Iterator[Exhibit]:
    needs = {
        name: strategy.get("economic_value", {}).get("capital_by_year")
        for name, strategy in analysis["strategies"].items()
    }
    amounts = {
        name: [present(year)["value"] for year in by_year] for name, by_year in needs.items() if by_year and by_year[0]
    }
    last = max(
        (year for path in amounts.values() for year, need in enumerate(path) if need > max(path) / 1000), default=0
    )
    if last:
        years = range(0, last + 1, 1 + last // MOST_YEARS)
        rows = [[name, *(cash(by_year[year]) for year in years)] for name, by_year in amounts.items()]
        title = in_units("Capital needed at the start of each year", analysis["currency"])
        note = "Year 1's is the required capital. Later years' are projected, and fall as the risk runs off."
        yield Exhibit(title, ["Strategy", *(f"Year {year + 1}" for year in years)], rows, note=note)


def _worth(step: ValueStep, is_priced: bool) -> list[str]:
    added, even = step["value_added"], step["break_even_cost_of_equity"]
    verdict = sign_of(added) if added and any(added.values()) else None
    priced = [amount(step["capital_cost_saved"]), amount(added), verdict or "–"]
    if not even:
        turns = "–"
    elif not is_trade_off(step):
        turns = "always" if step["ties_up_less"] else "never"
    elif even["value"] >= 1:
        turns = "over 100%" if step["ties_up_less"] else "always"
    else:
        turns = Cell.of(f"{'over' if step['ties_up_less'] else 'under'} {rate(even)}", even, "rate")
    return [amount(step["economic_cost"]), *priced * is_priced, turns]


def _worth_header(is_priced: bool) -> list[str]:
    return ["Economic cost", *["Capital cost saved", "Value added", "Worth it?"] * is_priced, "Pays if equity costs"]


def steps(analysis: RunSummary | CapitalAssessment, also_from: str | None = None) -> Iterator[Exhibit]:
    """The table of steps from the base and `also_from` to the rest. To `gross` is the programme's row, reversed."""
    strategies, is_priced = analysis["strategies"], _equity(analysis) is not None
    base = next(iter(strategies))
    pairs = {
        (start, end): step
        for start in dict.fromkeys([base, also_from or base])
        for end, strategy in strategies.items()
        if end not in (base, GROSS) and "released" in (step := (strategy.get("step_from") or {}).get(start, {}))
    }
    if pairs:
        rows = [
            [start, end, _tolerance(strategies[end]), amount(step["released"]), *_worth(step, is_priced)]
            for (start, end), step in pairs.items()
        ]
        notes = ["Each is the change alone, on the same futures. A negative cost is a gain."]
        notes += shared_messages((f"{start} to {end}", step) for (start, end), step in pairs.items())
        header = ["From", "To", "Its tolerance", "Released", *_worth_header(is_priced)]
        title = in_units("The step from one strategy to another", analysis["currency"])
        yield Exhibit(title, header, rows, 3, note="\n".join(notes))


def _prices(part: CoverRelease) -> list[str]:
    """The quote and the break-even price, as a premium and as the market states them."""
    kinds: dict[Literal["rate_on_line", "commission"], str] = {"rate_on_line": "on line", "commission": "commission"}
    key = next((key for key in kinds if part[key] is not None), None)
    stated = ["–", "–"]
    if key:
        even = part["break_even_commission" if key == "commission" else "break_even_rate_on_line"]
        stated = [f"{percent(present(part[key]), 3)} {kinds[key]}", rate(even)]
    return [cash(part["premium"]), amount(part["break_even_premium"]), *stated]


def cover_values(analysis: RunSummary | CapitalAssessment, strategy: str) -> Iterator[Exhibit]:
    assessment, is_priced, currency = (
        analysis["strategies"][strategy],
        _equity(analysis) is not None,
        analysis["currency"],
    )
    parts = [
        ("whole programme", present(assessment["released_by_programme"])),
        *present(assessment["released_by_treaty"]).items(),
    ]
    if "economic_cost" not in parts[0][1]:
        return
    parts = parts[1:] if len(parts) == 2 else parts  # a treaty that is the whole programme is shown once
    rows = [[label, amount(part), *_worth(part, is_priced)] for label, part in parts]
    notes = ["Present values after tax, to the end of the run-off. Each treaty is left out in turn."]
    notes += [_ADD_A_COST] * (not is_priced)
    notes += [
        '"Worth it?" asks whether cover is cheaper than capital. The tolerance may need one or the other.'
    ] * is_priced
    notes += shared_messages(parts)
    title = in_units(f"{strategy}: is the reinsurance worth it?", currency)
    yield Exhibit(title, ["Cover", "Released", *_worth_header(is_priced)], rows, note="\n".join(notes))
    if rows := [[label, *_prices(part)] for label, part in parts if part.get("break_even_premium")]:
        header = ["Cover", "Premium", "Break-even premium", "Quote", "Break-even quote"]
        note = "For the first year, at the share placed. At the break-even price the cover adds no value."
        priced = [(label, part) for label, part in parts if part.get("break_even_premium") and part["premium"]]
        if far := [
            label
            for label, part in priced
            if abs(present(part["break_even_premium"])["value"] / part["premium"] - 1) > _FAR
        ]:
            note += f"\nFor {joined(far)} it is far from the quote, and may miss. Enter it and run again."
        yield Exhibit(in_units(f"{strategy}: the price at which it breaks even", currency), header, rows, note=note)


def line_values(analysis: RunSummary | CapitalAssessment, strategy: str) -> Iterator[Exhibit]:
    assessment, is_priced = analysis["strategies"][strategy], _equity(analysis) is not None
    if not (by_line := assessment.get("value_by_line")):
        return
    amounts: list[_Amount] = ["profit", *_CHARGED * is_priced]
    keys: list[Literal["capital", "profit", "capital_cost", "added"]] = ["capital", *amounts]
    ratios: list[_Ratio] = ["combined_ratio", "target_combined_ratio"] if is_priced else ["combined_ratio"]
    rows = [
        [
            name,
            *(amount(row[key]) for key in keys),
            *(share(ratio["value"], 3) if (ratio := row.get(key)) else "" for key in ratios),
        ]
        for name, row in by_line.items()
        if "combined_ratio" in row or any((figure := row[key]) and figure["value"] for key in keys)
    ]
    whole = [assessment["required_capital"], *(assessment["economic_value"][key] for key in amounts)]
    rows.append(["total", *map(amount, whole), *[""] * len(ratios)])
    header = ["", "Capital in year 1", "Economic profit", *["Capital cost", "Value added"] * is_priced]
    header += ["Combined ratio", "Target"][: len(ratios)]
    lines = {name: row for name, row in by_line.items() if "combined_ratio" in row}
    notes = ["A line's row is its new business, net."]
    notes += ["Opening reserves take in unexpired risks."] * any(opening_row(line, lines) in by_line for line in lines)
    notes += ["The hurdle is capital for a floor under net worth, in any year."] * (hurdle_row(lines) in by_line)
    note = " ".join(notes) + f"\n{_TARGET if is_priced else _ADD_A_COST}"
    if any((target := row["target_combined_ratio"]) and target["value"] < 0 for row in lines.values()):
        note += " Where it is negative, only a higher price will do."
    title = in_units(f"{strategy}: value by line", analysis["currency"])
    yield Exhibit(title, header, rows, totals=frozenset([len(rows) - 1]), note=note)
