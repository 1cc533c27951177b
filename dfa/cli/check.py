"""`dfa check`."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from dfa.cli import options
from dfa.cli.output import say, show, write, write_json
from dfa.text import money, percent

if TYPE_CHECKING:
    from dfa.report.exhibits import Exhibit
    from dfa.spec.model import Model

_WIDTH, _LAST_COLUMN = 118, 40


def check(
    model_file: options.ModelFile,
    capital: options.Capital = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Check a model file, and show its expected losses.

    They are by line and by treaty, and nothing is simulated.
    """
    from dfa.analyses.search import candidates_of
    from dfa.analyses.stress import stresses_of
    from dfa.checks.expectations import expectations
    from dfa.checks.stresses import stress_warnings

    model = options.load_model(model_file, settings, capital)
    for warning in stress_warnings(model, stresses_of(model, model.strategy_called(None))):
        say(f"warning: {warning}")
    if model.search:
        candidates_of(model)
    expected = expectations(model)
    if as_json:
        write_json(expected)
    elif not expected["lines"]:
        write(f"{model_file} is valid. It has no lines, so it serves `dfa cede` only.")
    else:
        is_closed = not any(any(line.premium or ()) for line in model.lines.values())
        writes = "no premium" if is_closed else f"business to year {expected['plan_years']}"
        write(f"{model_file} is valid. It writes {writes} and runs off to year {expected['last_year']}.\n")
        show(_balance_sheet(expected, model), *_claims(expected), *_treaties(expected))


def _balance_sheet(expected: dict[str, Any], model: "Model") -> "Exhibit":
    from dfa.report.exhibits import Exhibit, in_units

    opening = expected["opening"]
    balance = opening["investments"] | model.company.other_assets
    balance |= {key: -opening[key] for key in ("borrowing", "subordinated_debt", "net_insurance_liabilities")}
    rows = [[name.replace("_", " "), money(value)] for name, value in balance.items() if value]
    rows.append(["capital", money(opening["capital"])])
    reserves = [f"{name} {money(held)}" for name, line in model.lines.items() if (held := line.opening.total_reserves)]
    note = textwrap.fill(f"Claims reserves, gross and undiscounted: {', '.join(reserves)}.", _WIDTH) if reserves else ""
    title = in_units("Opening balance sheet", expected["currency"])
    return Exhibit(title, ["", "Amount"], rows, totals=frozenset([len(rows) - 1]), note=note)


def _claims(expected: dict[str, Any]) -> "Iterator[Exhibit]":
    from dfa.report.exhibits import Exhibit, in_units

    rows, notes = [], []
    for name, line in expected["lines"].items():
        for position, earned in enumerate(line["earned_premium"]):
            claims = [values[position] for values in line["expected_claims"].values()]
            ratios = [sum(claims), sum(claims) + line["commission_and_expenses"][position]]
            shown = [percent(value / earned) if earned else "–" for value in ratios]
            if earned or any(claims):
                rows.append([name, str(position + 1), money(earned), *map(money, claims), *shown])
        if (sd := line.get("payout_sd")) and any(
            abs(a - b) > 0.0025 for a, b in zip(sd["asked"], sd["achieved"], strict=True)
        ):
            notes.append(
                f"{name}: as payments sum to one, payout_sd is in effect {', '.join(map(percent, sd['achieved']))}."
            )
    notes += [
        f"{name}: claim expenses, ECO and XPL are not included."
        for name, line in expected["lines"].items()
        if line["has_extras"]
    ]
    if any(line["is_repriced"] for line in expected["lines"].values()):
        notes.append("These are before `pricing`, the market and any strategy's volume.")
    if any(any(line["earned_premium"][expected["plan_years"] :]) for line in expected["lines"].values()):
        notes.append("Expenses come before premium is earned, so Combined is high in growth and low in run-off.")
    if rows:
        header = ["Line", "Year", "Earned", "Attritional", "Large", "Catastrophe", "Loss ratio", "Combined"]
        title = in_units("Expected gross claims by accident year", expected["currency"])
        yield Exhibit(title, header, rows, note="\n".join(notes))


def _first_of(terms: list[str]) -> str:
    """As many of the terms as fit in a column, and a count of the rest, which `--json` names.

    >>> _first_of([f"inuring layer{number}" for number in range(9)])
    'inuring layer0, inuring layer1, and 7 more'
    """
    shown = max(count for count in range(len(terms) + 1) if count <= 1 or len(", ".join(terms[:count])) <= _LAST_COLUMN)
    return ", ".join(terms[:shown] + [f"and {len(terms) - shown} more"] * (shown < len(terms)))


def _treaties(expected: dict[str, Any]) -> "Iterator[Exhibit]":
    from dfa.report.exhibits import Exhibit, in_units

    rows = [
        [
            *(strategy, name, treaty["type"] + ", if bought" * treaty["standby"], str(treaty["order"])),
            "technical" if treaty["premium"] is None else money(treaty["premium"]),
            "by simulation" if treaty["expected_loss"] is None else money(treaty["expected_loss"]),
            _first_of(treaty["ignores"]),
        ]
        for strategy, programme in expected["strategies"].items()
        for name, treaty in programme["treaties"].items()
    ]
    if rows:
        header = ["Strategy", "Treaty", "Type", "Order", "Premium", "Expected loss", "Before allowing for"]
        note = (
            "At the share placed, and before inflation surprises or revisions.\n"
            "An expected loss is otherwise exact if the last column is empty."
        )
        yield Exhibit(in_units("Treaties in year 1", expected["currency"]), header, rows, 3, note=note)
