"""For the reviewer: the accounts, one ruined future, the assumptions and where the run came from."""

from collections.abc import Iterator
from typing import Any

from dfa.report import exhibits
from dfa.report.analysis_charts import convergence
from dfa.report.cells import Cell, cash
from dfa.report.document import Part, Text
from dfa.report.exhibits import Exhibit, in_units
from dfa.report.words import named, typed
from dfa.runs.exhibit_data import Story
from dfa.runs.stored import StoredRun
from dfa.text import joined, money, percent

MOST_YEARS = 12
MOST_VALUES, MOST_ASSUMPTIONS = 60, 3000
"""On a page. The workbook has them all."""
_STORY = {
    "underwriting_result": "Underwriting result",
    "investment_income": "Investment income",
    "investment_gains": "Investment gains",
    "profit_after_tax": "Profit after tax",
    "dividends": "Dividends",
    "new_capital": "New capital",
    "net_worth": "Net worth at the year end",
}


def accounts(run: StoredRun, whole: bool) -> Iterator[Part]:
    summary, years = run.summary, run.summary["years"]
    if not whole and len(years) > MOST_YEARS:
        years = [*years[: MOST_YEARS - 1], years[-1]]
        yield Part(Text(["The run-off is long, so its first years and its last are shown. The workbook has them all."]))
    for name, strategy in summary["strategies"].items():
        tables = exhibits.accounts(strategy["mean_accounts"], summary["currency"], years, f"{name}: ")
        for company, member in strategy["companies"].items():
            tables.append(
                exhibits.company_accounts(f"{name}: {company}", member["mean_accounts"], summary["currency"], years)
            )
        yield from (Part(table, strategy=name) for table in tables)


def story(run: StoredRun) -> Iterator[Part]:
    future, currency = run.exhibits["story"], run.summary["currency"]
    accounts, last = future["accounts"], future["year"]
    which = "is typical of those that end in ruin" if future["is_ruined"] else "is the worst, although it is not ruined"
    lead = f"Simulation {future['simulation']:,}, under {named(future['strategy'])}, {which}."
    years = list(range(max(last - MOST_YEARS + 3, 1), last + 1))
    if any(strategy["companies"] for strategy in run.summary["strategies"].values()):
        lead += " The figures, and ruin, are those of the group as a whole."
    if before := years[0] - 1:
        worth = accounts["net_worth"]
        lead += f" In the first {before} years, net worth goes from {money(worth[0])} to {money(worth[before])}."
    yield Part(Text([lead, *(_year(future, year) for year in years)]))
    rows = [
        [label, *(cash(accounts[item][year]) for year in years)]
        for item, label in _STORY.items()
        if any(accounts[item][1 : last + 1])
    ]
    note = f"The command dfa explain --simulation {future['simulation']} lists every claim."
    yield Part(
        Exhibit(
            in_units("Its accounts", currency),
            ["Year", *map(str, years)],
            rows,
            totals=frozenset([len(rows) - 1]),
            note=note,
        )
    )


def _year(future: Story, year: int) -> str:
    accounts = {item: values[year] for item, values in future["accounts"].items()}
    before, texts = future["accounts"]["net_worth"][year - 1], []
    notable = 0.02 * max(abs(before), accounts["gross_earned_premium"])
    if rules := [f"“{name}”" for name, years in future["rules_in_force"].items() if year in years]:
        texts.append(f"Management applies {joined(rules)}.")
    for event in (loss for loss in future["events"][year - 1] if loss["gross"] > notable):
        what = f"One {event['peril']} event" if event["peril"] else f"A large claim in {event['line']}"
        texts.append(
            f"{what} costs {money(event['gross'])}"
            + f", of which reinsurers owe {money(event['recoveries'])}" * (event["recoveries"] > 0)
            + "."
        )
    if accounts["run_off_result"] < -notable:
        texts.append(f"Earlier years' claims worsen by {money(-accounts['run_off_result'])}.")
    if accounts["gross_earned_premium"] > 0:
        loss_ratio = accounts["gross_claims_incurred"] / accounts["gross_earned_premium"]
        texts.append(f"Gross claims come to {loss_ratio:.0%} of premium.")
    texts += [f"The reinsurer {name} fails." for name, years in future["defaults"].items() if year in years]
    if accounts["investment_gains"] < -notable:
        texts.append(f"Investments fall by {money(-accounts['investment_gains'])}.")
    if abs(future["inflation"][year] - future["inflation"][year - 1]) > 0.015:
        texts.append(f"Inflation moves to {percent(future['inflation'][year])}.")
    start, end = money(before), money(accounts["net_worth"])
    move = f"{'falls' if accounts['net_worth'] < before else 'rises'} from {start} to" if start != end else "stays at"
    return " ".join([f"Year {year}.", *texts, f"Net worth {move} {end}."])


def _assumed(value: Any, path: str, depth: int, whole: bool) -> Iterator[list[str]]:
    """A row for each key, down to where the rest reads well on a line or two."""
    text = typed(value, None if whole else MOST_VALUES)
    nested = isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))
    if nested and value and (depth < 1 or len(text) > 170):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            label = item.get("name", key) if isinstance(value, list) and isinstance(item, dict) else key
            yield from _assumed(item, f"{path} › {label}" if path else str(label), depth + 1, whole)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield [path, Cell(text, value, "plain")]
    else:
        yield from ([path, text[start : start + 30_000]] for start in range(0, len(text), 30_000))  # a cell's limit


def assumptions(run: StoredRun, whole: bool) -> Iterator[Part]:
    stated = run.exhibits["assumptions"]
    simple = {key: value for key, value in stated.items() if not isinstance(value, dict | list) and value is not None}
    sections = {"general": simple} | {key: value for key, value in stated.items() if value and key not in simple}
    yield Part(
        Text(["As the model file states them, with any fitted values and overrides. What is not listed is off."])
    )
    for name, section in sections.items():
        rows = list(_assumed(section, "", 0, whole))
        note = "The workbook has the rest." * (not whole and len(rows) > MOST_ASSUMPTIONS)
        title = name.replace("_", " ").capitalize()
        yield Part(
            Exhibit(title, ["Key", "Value"], rows[:MOST_ASSUMPTIONS] if note else rows, 2, note=note, wraps=True)
        )


def checks(run: StoredRun) -> Iterator[Part]:
    summary = run.summary
    yield Part(Text(run.exhibits["left_out"], "What the model leaves out", listed=True))
    if run.exhibits["warnings"]:
        yield Part(Text(run.exhibits["warnings"], "Warnings about the model file", listed=True))
    yield from (Part(convergence(run, name)) for name in run.exhibits["convergence"])
    counts = {"Simulations": summary["simulations"], "Of which, behind most charts": run.exhibits["simulations"]}
    curves = (strategy["ruin_against_capital"]["simulations"] for strategy in summary["strategies"].values())
    counts["Of which, behind the curves against capital"] = min(curves)
    rows: list[list[str]] = [[label, Cell(f"{count:,}", count, "amount")] for label, count in counts.items()]
    rows.append(["Seed", str(summary["seed"])])
    if summary["sampling"] == "stratified":
        narrowed = "From eight blocks on, the ranges of ruin and the verdicts allow for it. Capital's do not"
        rows.append(["Sampling", f"Stratified. {narrowed}, so they can be too close to call when a verdict is not."])
    for label, analysis in (("Capital", run.capital), ("Search", run.optimise), ("Stresses", run.stress)):
        rows += [[label, f"{analysis['simulations']:,} simulations, seed {analysis['seed']}"]] if analysis else []
    rows.append(["Versions", ", ".join(f"{name} {version}" for name, version in summary["versions"].items())])
    rows += [[f"SHA-256 of {file}", checksum] for file, checksum in summary["checksums"].items()]
    yield Part(Exhibit("Where this run came from", ["Key", "Value"], rows, 2, wraps=True))
