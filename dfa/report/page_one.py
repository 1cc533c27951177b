"""Page one: the answers, in sentences computed from `summary.json`."""

from collections.abc import Iterator, Mapping

from dfa.capital.answers import Verdicts
from dfa.report.advice import cover_verdict, line_verdicts, recommendation
from dfa.report.cells import Cell, odds, one_in, share
from dfa.report.document import Part, Text, Tiles, Verdict
from dfa.report.exhibits import Exhibit, in_units, is_deficit, standing
from dfa.report.words import about, gap, in_currency, named, rounded, sentence
from dfa.runs.answers import RunSummary, StrategySummary, Threats
from dfa.runs.stored import StoredRun
from dfa.spec.model import GROSS
from dfa.text import joined, money

MOST_THREATS = 3

SHORTFALL, BELOW_REQUIRED = "Shortfall", "Below required"
"""The labels of negative spare capital: where the tolerance is breached, and where it is met all the same."""


def page_one(run: StoredRun) -> Iterator[Part]:
    summary = run.summary
    base, strategy = next(iter(summary["strategies"].items()))
    verdicts = run.verdicts
    yield from map(Part, _tolerance(summary, base, strategy))
    yield from map(Part, _warnings(summary, strategy))
    yield from map(Part, _capital(summary, strategy))
    if run.capital and any(run.capital[key] != summary[key] for key in ("simulations", "seed")):
        other = f"a separate run of {run.capital['simulations']:,} futures"
        yield Part(Text([f"Required capital and economic value are from {other}."]))
    if len(summary["strategies"]) > 1:
        yield Part(Text(list(_best(summary, base, verdicts)), "Which strategy does best"))
        yield Part(_strategies(summary, verdicts))
    if text := line_verdicts(strategy, summary["currency"]):
        yield Part(Text([text], "Which lines earn their capital"))
    if threats := _threats(summary["threats"]):
        yield from map(Part, threats)


def _tolerance(summary: RunSummary, base: str, strategy: StrategySummary) -> Iterator[Verdict | Text | Exhibit]:
    verdicts, year = strategy["risk_tolerance"], summary["plan_years"]
    under = f"Under {named(base)}, the" if len(summary["strategies"]) > 1 else "The"
    if not verdicts:
        chance = odds(strategy["ruin"]["by_year"][year])
        yield Verdict(
            "none", f"No risk tolerance is stated. {under} company's chance of ruin by year {year} is {chance}."
        )
        return
    status = standing(verdicts)
    names = joined([f"“{name}”" for name, verdict in verdicts.items() if verdict["verdict"] == status])
    texts = {
        "met": f"{under} company is within its risk tolerance.",
        "breached": f"{under} company is outside its risk tolerance: it breaches {names}.",
        "too close to call": f"{under} company may or may not meet {names}. More simulations are needed to tell.",
    }
    yield Verdict(status, texts[status])
    rows = [
        [
            f"{name}: {verdict['test']}",
            share(verdict["probability"]["value"]) if is_deficit(verdict) else odds(verdict["probability"]),
            share(verdict["at_most"])
            if is_deficit(verdict)
            else Cell(one_in(verdict["at_most"], 3), verdict["at_most"], "rate"),
            verdict["verdict"],
        ]
        for name, verdict in verdicts.items()
    ]
    warnings = " ".join(dict.fromkeys(verdict["message"] for verdict in verdicts.values() if "message" in verdict))
    yield Exhibit("", ["Statement", "Chance", "At most", "Verdict"], rows, note=warnings)


def _warnings(summary: RunSummary, strategy: StrategySummary) -> Iterator[Text]:
    """Warnings of what a verdict on the stated tolerance could hide."""
    texts, ruin = [], strategy["ruin"]["by_year"]
    if summary["capital"] < 0:
        texts.append("The company is insolvent at the start. The chances of ruin count year ends from year 1.")
    if strategy["profit"]["high"] < 0:
        texts.append(
            f"The plan loses {about(strategy['profit'], summary['currency'], False)} a year on average, as booked."
        )
    if ruin[-1]["low"] > 1.5 * (planned := ruin[summary["plan_years"]])["value"] and ruin[-1]["low"] > planned["high"]:
        texts.append(f"After the plan, as claims are run off, the chance of ruin rises to {odds(ruin[-1])}.")
    if texts:
        yield Text([" ".join(texts)])


def _capital(summary: RunSummary, strategy: StrategySummary) -> Iterator[Tiles | Text]:
    currency, required, spare = summary["currency"], strategy["required_capital"], strategy["spare_capital"]
    held = Cell(in_currency(money(summary["capital"]), currency), summary["capital"], "amount")
    if required is None or required["value"] is None:
        why = summary["no_capital_because"] if required is None else required["message"]
        yield Text([f"The company holds {held}. Required capital is not given. {why}"], "Capital")
        return
    tiles = {"Capital held": held, "Required capital": about(required, currency)}
    assert spare is not None
    if spare["low"] is not None and spare["high"] is not None and spare["low"] < 0 < spare["high"]:
        tiles["Spare"] = Cell.of("none clear", spare, "amount")
    elif spare["value"] is not None and (required["value"] or summary["capital"] >= 0):
        text = in_currency(gap(summary["capital"], required), currency)
        lacking = BELOW_REQUIRED if required.get("less_also_passes") else SHORTFALL
        tiles["Spare" if spare["value"] >= 0 else lacking] = Cell.of(text, spare, "amount")
    yield Tiles(dict(tiles))
    texts = ["No opening capital is needed to meet the tolerance."]
    if summary["capital"] < 0:
        texts = ["The tolerance is met from an opening net worth of zero. Less than that was not tried."]
    if (binding := required["binding"]) and strategy["risk_tolerance"]:
        meets = "from which any more also meets" if required.get("less_also_passes") else "that meets"
        texts = [f"Required capital is the least opening capital {meets} the tolerance."]
        texts += [f"The hardest statement to meet is “{binding}”."] * (len(strategy["risk_tolerance"]) > 1)
    elif binding:
        texts = ["With no tolerance stated, required capital holds the chance of ruin within a year to 1 in 200."]
    if None not in (required["low"], required["high"]) and rounded(required, "low") != rounded(required, "high"):
        texts.append(f"The simulations put it between {rounded(required, 'low')} and {rounded(required, 'high')}.")
    yield Text([" ".join([*texts, required.get("message", "")]).strip()])


def _best(summary: RunSummary, base: str, verdicts: Mapping[str, Verdicts]) -> Iterator[str]:
    strategies, currency = summary["strategies"], summary["currency"]
    yield recommendation(summary, verdicts, bool(strategies[base]["risk_tolerance"]))
    best = summary["best"]["name"] if summary["best"] else base
    released = strategies[best]["released_by_programme"]
    covered = best if released and (cost := released.get("economic_cost")) and cost["value"] else base
    is_needed = bool(covered == base and verdicts[GROSS]) and standing(verdicts[GROSS]) == "breached" != standing(
        verdicts[base]
    )
    if text := cover_verdict(strategies[covered]["released_by_programme"], currency, is_needed):
        yield f"The reinsurance in {named(covered)} {text}"


def _strategies(summary: RunSummary, verdicts: Mapping[str, Verdicts]) -> Exhibit:
    year, strategies, rows = summary["plan_years"], summary["strategies"], []
    values = {name: result.get("economic_value") or {"profit": result["profit"]} for name, result in strategies.items()}
    is_economic, is_charged = "added" in values[GROSS], any(value.get("added") for value in values.values())
    for name, strategy in strategies.items():
        figures = [values[name]["profit"], *[values[name].get("added")] * is_charged, strategy["required_capital"]]
        shown = [about(figure) if figure and figure["value"] is not None else "–" for figure in figures]
        rows.append(
            [name, *shown, odds(strategy["ruin"]["by_year"][year]), standing(verdicts[name]) if verdicts[name] else "–"]
        )
    meaning = (
        "present value after tax, to the end of the run-off" if is_economic else "yearly mean after tax over the plan"
    )
    note = in_units(f"Profit is the {meaning}", summary["currency"])
    note += ". Value added is that less the cost of the capital needed along the way" * is_charged
    note += ". Ruin is net worth below zero. “gross” has no new reinsurance."
    header = ["Strategy", "Economic profit" if is_economic else "Yearly profit", *["Value added"] * is_charged]
    header += [
        "Required capital",
        f"Ruin by year {year}",
        "Tolerance" if strategies[GROSS]["risk_tolerance"] else "1 in 200 in year 1",
    ]
    return Exhibit("", header, rows, note=note)


def _threats(threats: Threats) -> list[Text]:
    items = [
        f"{sentence(threat['driver'])}: unusually bad in {round(100 * threat['share']['value'])}% of them, averaging "
        f"{threat['shown'][0]} against {threat['shown'][1]} in all futures."
        for threat in threats["drivers"][:MOST_THREATS]
    ]
    if not items:
        return []
    count, title = threats["simulations"], "What is most likely to ruin the company"
    futures, failing = f"the {count:,} simulated futures that", "are ruined"
    if threats["is_breach"]:
        title, failing = f"What is most likely to breach “{threats['statement']}”", "breach it"
    lead = f"What stands out in {futures} {failing}"
    if threats["are_worst"]:
        lead = f"Many futures {failing}. What stands out in the worst {count:,}"
    elif not threats["are_failing"]:
        lead = f"Few futures are ruined. What stands out in the {count:,} that come nearest"
    first, last = threats.get("first_year", 1), threats["last_year"]
    lead += f", {'in' if first == last else 'up to'} year {last}, with claims before reinsurance:"
    return [Text([lead], title), Text(items, listed=True)]
