"""Tables of text, shared by the terminal and the report: their form, and those of a run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from dfa.capital.answers import JudgedStrategy, RuleUse, StatementVerdict, WithMessage, WithVerdict
from dfa.company.group import BY_COMPANY
from dfa.company.items import BALANCE_SHEET, DEDUCTIONS, STATEMENTS, TOTALS
from dfa.report.cells import Cell, amount, cash, chance, odds, share
from dfa.runs.answers import RunSummary, StrategySummary
from dfa.text import money, percent, scale_for


def _scaled(value: float, largest: float) -> Cell:
    places = 1 if largest >= 5 else 3
    return Cell(f"{round(value, places) + 0.0:,.{places}f}", value, "amount")


def standing(verdicts: Mapping[str, WithVerdict]) -> str:
    """The worst of a strategy's verdicts on its risk tolerance: breached, too close to call or met."""
    statuses = {verdict["verdict"] for verdict in verdicts.values()}
    return next(status for status in ("breached", "too close to call", "met") if status in statuses)


def shared_messages(rows: Iterable[tuple[str, WithMessage]]) -> list[str]:
    """Each `message` once, after the names of all the rows that have it."""
    names: dict[str, list[str]] = {}
    for name, row in rows:
        if message := row.get("message"):
            names.setdefault(message, []).append(name)
    return [f"{', '.join(having)}: {message}" for message, having in names.items()]


def is_deficit(verdict: StatementVerdict) -> bool:
    """Whether the statement limits a share of claims, which has no odds."""
    return verdict.get("risk_measure") == "epd"


@dataclass(frozen=True)
class Exhibit:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    """How many columns at the left hold words rather than figures."""
    totals: frozenset[int] = field(default_factory=frozenset)
    note: str = ""
    wraps: bool = False
    """Its two columns hold running text."""


def in_units(title: str, currency: str | None, suffix: str = "") -> str:
    words = {"k": "thousand", "m": "million", "bn": "billion"}
    units = " ".join(part for part in (currency, words.get(suffix)) if part)
    return f"{title} ({units})" if units else title


def headline(summary: RunSummary) -> Exhibit:
    year, rows = summary["plan_years"], []
    ends = list(dict.fromkeys([year, summary["years"][-1]]))
    for name, strategy in summary["strategies"].items():
        worth, returns = strategy["net_worth"], strategy["return_on_capital"]
        rows.append(
            [
                name,
                amount(worth["mean"][year]),
                money(worth["percentiles"]["1"][year]["value"]),
                *(chance(strategy["ruin"]["by_year"][end]) for end in ends),
                f"{percent(returns['mean']['value'])} (sd {percent(returns['sd'])})" if returns else "–",
            ]
        )
    header = [
        "Strategy",
        "Mean net worth",
        "1 in 100 low",
        *(f"Ruin by year {end}" for end in ends),
        "Return on capital",
    ]
    title = in_units(
        f"At the end of year {year}, from opening capital of {money(summary['capital'])}", summary["currency"]
    )
    sampled = "stratified " * (summary["sampling"] == "stratified")
    note = f"{summary['simulations']:,} {sampled}simulations, seed {summary['seed']}."
    note += " Ranges are 95% Monte Carlo intervals."
    return Exhibit(title, header, rows, note=note)


def tolerance(strategies: Mapping[str, JudgedStrategy]) -> Exhibit:
    verdicts = {name: strategy["risk_tolerance"] for name, strategy in strategies.items()}
    statements = next(iter(verdicts.values()))
    rows = [
        [
            statement,
            name,
            share(by_statement[statement]["at_most"]),
            chance(by_statement[statement]["probability"]),
            "–" if is_deficit(by_statement[statement]) else odds(by_statement[statement]["probability"]),
            by_statement[statement]["verdict"],
        ]
        for statement in statements
        for name, by_statement in verdicts.items()
    ]
    notes = [f"{name}: {verdict['test']}." for name, verdict in statements.items()]
    for statement in statements:
        notes += shared_messages((name, by_statement[statement]) for name, by_statement in verdicts.items())
    return Exhibit(
        "Risk tolerance",
        ["Statement", "Strategy", "At most", "Chance", "Odds", "Verdict"],
        rows,
        2,
        note="\n".join(notes),
    )


def treaties(strategy: str, summary: StrategySummary, currency: str | None) -> Exhibit:
    def test(passes: bool | None) -> str:
        return "–" if passes is None else "pass" if passes else "fail"

    rows = [
        [
            name,
            cash(treaty["premium"]["value"]),
            cash(treaty["commission"]["value"]),
            amount(treaty["expected_loss"]),
            cash(treaty["ceded_profit"]["value"]),
            cash(treaty["ceded_profit_present_value"]["value"]),
            chance(treaty["attachment_probability"], False),
            chance(treaty["exhaustion_probability"], False),
            chance(treaty["expected_reinsurer_deficit"], False),
            test(treaty["passes_10_10"]),
        ]
        for name, treaty in summary["treaties"].items()
    ]
    header = [
        "Treaty",
        "Premium",
        "Commission",
        "Expected loss",
        "Ceded profit",
        "Present value",
        "Attaches",
        "Exhausted",
        "ERD",
        "10/10",
    ]
    note = (
        "At the share placed, with reinstatement premiums and adjustments. Ceded profit is the reinsurer's, after "
        "commission. ERD is the expected reinsurer deficit over premium; above 1% is the usual sign of risk transfer. "
        "10/10 asks for at least a 10% chance that the reinsurer loses 10% of the premium."
    )
    return Exhibit(in_units(f"{strategy}: the treaties in their first year", currency), header, rows, note=note)


def accounts(
    items: Mapping[str, Sequence[float]], currency: str | None, years: Sequence[int], prefix: str = ""
) -> list[Exhibit]:
    """The three financial statements as tables, without the lines that are always nil."""
    size, suffix = scale_for(
        max(abs(value) for name in ("total_assets", "gross_claims_paid") for value in items[name]) / 5
    )
    exhibits = []
    largest = max(abs(value) for values in items.values() for value in values) / size
    for title, names in STATEMENTS.items():
        shown = [year for year in years if year or names is BALANCE_SHEET]
        rows: list[list[str]] = []
        totals = set()
        for name, label in names.items():
            values = [items[name][year] / size * (-1 if name in DEDUCTIONS else 1) for year in shown]
            if name in TOTALS:
                totals.add(len(rows))
            if name in TOTALS or any(abs(value) > 1e-9 for value in values):
                rows.append([label, *(_scaled(value, largest) for value in values)])
        exhibits.append(
            Exhibit(in_units(prefix + title, currency, suffix), ["Year", *map(str, shown)], rows, 1, frozenset(totals))
        )
    return exhibits


def company_accounts(
    name: str, items: Mapping[str, Sequence[float]], currency: str | None, years: Sequence[int]
) -> Exhibit:
    largest = max(abs(value) for values in items.values() for value in values)
    size, suffix = scale_for(largest / 5)
    rows = [
        [label, *(_scaled(items[item][year] / size, largest / size) for year in years)]
        for item, label in BY_COMPANY.items()
        if any(items[item])
    ]
    return Exhibit(in_units(name, currency, suffix), ["Year", *map(str, years)], rows)


def responses(summary: RunSummary) -> list[Exhibit]:
    """Tables of the use of management's rules and of the companies of a group, where there are any."""
    strategies, year, tables = summary["strategies"], summary["plan_years"], []
    if any(strategy["management"] for strategy in strategies.values()):
        tables.append(
            rule_use(
                "Chance that each rule is in force", {k: strategy["management"] for k, strategy in strategies.items()}
            )
        )
    rows = [
        [
            name,
            company,
            *(cash(figures["mean_accounts"]["company_net_worth"][t]) for t in (0, year)),
            chance(figures["ruin_by_year"][year]),
        ]
        for name, strategy in strategies.items()
        for company, figures in strategy["companies"].items()
    ]
    header = ["Strategy", "Company", "Opening net worth", f"Mean, year {year}", f"Ruin by year {year}"]
    note = "Each without its holdings in the others, so that they add up to the group."
    return tables + [
        Exhibit(in_units("The group's companies", summary["currency"]), header, rows, 2, note=note)
    ] * bool(rows)


def rule_use(title: str, by_strategy: Mapping[str, Mapping[str, RuleUse]]) -> Exhibit:
    rows = [
        [name, rule, *(chance(in_force, False) for in_force in use["in_year"]), chance(use["in_the_plan"])]
        for name, rules in by_strategy.items()
        for rule, use in rules.items()
    ]
    return Exhibit(title, ["Strategy", "Rule", *(f"Year {k}" for k in range(1, len(rows[0]) - 2)), "In any"], rows, 2)
