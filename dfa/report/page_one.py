"""Page one: the answers, in sentences computed from `summary.json`."""

from collections.abc import Iterator

from dfa.capital.stored import StoredRun
from dfa.report.cells import Cell, Data, odds, one_in
from dfa.report.document import Part, Text, Tiles, Verdict
from dfa.report.exhibits import Exhibit, in_units, standing
from dfa.report.words import about, gap, in_currency, named, rounded, sentence
from dfa.text import joined, money, percent

MOST_THREATS = 3
_DEFAULT_TEST = "a limit of 1 in 200 on ruin in the first year"
_UNDER_RULES = (
    " That cost is with enough capital to do without the cover. At the capital held, management's rules may act "
    "more often without it, so the profits below can differ by another amount."
)


def page_one(run: StoredRun) -> Iterator[Part]:
    summary = run.summary
    base, own = next(iter(summary["strategies"].items()))
    verdicts = {name: found["risk_tolerance"] for name, found in summary["strategies"].items()}
    yield from map(Part, _tolerance(summary, base, own))
    yield from map(Part, _warnings(summary, own))
    if not own["risk_tolerance"] and run.capital:
        verdicts = {name: found["risk_tolerance"] for name, found in run.capital["strategies"].items()}
    yield from map(Part, _capital(summary, own))
    if run.capital and any(run.capital[key] != summary[key] for key in ("simulations", "seed")):
        other = f"a separate run of {run.capital['simulations']:,} futures"
        yield Part(Text([f"Required capital, and what reinsurance releases and costs, are from {other}."]))
    if len(summary["strategies"]) > 1:
        yield Part(Text(list(_best(summary, base, verdicts)), "Which strategy does best"))
        yield Part(_strategies(summary, verdicts))
    if threats := _threats(summary["threats"]):
        yield from map(Part, threats)


def _tolerance(summary: Data, base: str, own: Data) -> Iterator[Verdict | Text | Exhibit]:
    verdicts, year = own["risk_tolerance"], summary["plan_years"]
    under = f"Under {named(base)}, the" if len(summary["strategies"]) > 1 else "The"
    if not verdicts:
        chance = odds(own["ruin"]["by_year"][year])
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
            f"{name}: {own['test']}",
            odds(own["probability"]),
            Cell(one_in(own["at_most"], 3), own["at_most"], "rate"),
            own["verdict"],
        ]
        for name, own in verdicts.items()
    ]
    warnings = " ".join(dict.fromkeys(own["message"] for own in verdicts.values() if "message" in own))
    yield Exhibit("", ["Statement", "Chance", "At most", "Verdict"], rows, note=warnings)


def _warnings(summary: Data, own: Data) -> Iterator[Text]:
    """What a verdict on the stated tolerance could hide."""
    texts, ruin = [], own["ruin"]["by_year"]
    if summary["capital"] < 0:
        texts.append("The company is insolvent at the start. Ruin is tested from the end of year 1.")
    if own["profit"]["high"] < 0:
        texts.append(f"The plan loses {about(own['profit'], summary['currency'], False)} a year on average.")
    if ruin[-1]["low"] > 1.5 * (planned := ruin[summary["plan_years"]])["value"] and ruin[-1]["low"] > planned["high"]:
        texts.append(f"After the plan, as claims are run off, the chance of ruin rises to {odds(ruin[-1])}.")
    if texts:
        yield Text([" ".join(texts)])


def _capital(summary: Data, own: Data) -> Iterator[Tiles | Text]:
    currency, required, spare = summary["currency"], own["required_capital"], own["spare_capital"]
    held = Cell(in_currency(money(summary["capital"]), currency), summary["capital"], "amount")
    if required is None or required["value"] is None:
        why = summary["no_capital_because"] if required is None else required["message"]
        yield Text([f"The company holds {held}. Required capital is not given. {why}"], "Capital")
        return
    tiles = {"Capital held": held, "Required capital": about(required, currency)}
    if None not in (spare["low"], spare["high"]) and spare["low"] < 0 < spare["high"]:
        tiles["Spare"] = Cell.of("none clear", spare, "amount")
    elif spare["value"] is not None and (required["value"] or summary["capital"] >= 0):
        text = in_currency(gap(summary["capital"], required), currency)
        tiles["Spare" if spare["value"] >= 0 else "Shortfall"] = Cell.of(text, spare, "amount")
    yield Tiles(dict(tiles))
    texts = ["No opening capital is needed to meet the tolerance."]
    if summary["capital"] < 0:
        texts = ["The tolerance is met from an opening net worth of zero. Less than that was not tried."]
    if (binding := required["binding"]) and own["risk_tolerance"]:
        texts = ["Required capital is the least opening capital that meets the tolerance."]
        texts += [f"The hardest statement to meet is “{binding}”."] * (len(own["risk_tolerance"]) > 1)
    elif binding:
        texts = ["With no tolerance stated, required capital holds the chance of ruin within a year to 1 in 200."]
    if None not in (required["low"], required["high"]) and rounded(required, "low") != rounded(required, "high"):
        texts.append(f"The simulations put it between {rounded(required, 'low')} and {rounded(required, 'high')}.")
    yield Text([" ".join([*texts, required.get("message", "")]).strip()])


def _best(summary: Data, base: str, verdicts: Data) -> Iterator[str]:
    best, strategies, currency = summary["best"], summary["strategies"], summary["currency"]
    test = "the tolerance" if strategies[base]["risk_tolerance"] else _DEFAULT_TEST
    clearly = "clearly " * any(own and standing(own) != "breached" for own in verdicts.values())
    if best is None:
        yield f"No strategy {clearly}meets {test} with the capital held."
        return
    name, own = best["name"], strategies[best["name"]]
    subject, earns = sentence(named(name)), "earns most" if own["profit"]["value"] >= 0 else "loses least"
    if best["test"] == "capital":
        text = f"None {clearly}meets {test} with the capital held. {subject} comes nearest: it needs least."
    elif not verdicts[name]:
        text = f"{subject} {earns}. This takes no account of risk, since no tolerance was tested."
    elif standing(verdicts[name]) != "met":
        text = f"None clearly meets {test}. Of those that may, {named(name)} {earns}."
    else:
        text = f"{subject} does best: of the strategies within {test}, it {earns}."
    if name != base:
        gain = own["profit_over_base"]
        if gain["low"] <= 0 <= gain["high"]:
            text += f" Its profit cannot be told apart from that of {named(base)}"
        else:
            more = "more" if gain["value"] > 0 else "less"
            text += f" It earns {about(gain, currency, False)} a year {more} than {named(base)}"
        needs = [found["required_capital"] for found in (own, strategies[base])]
        if all(need and need["value"] is not None for need in needs) and rounded(needs[0]) != rounded(needs[1]):
            text += f", and needs {about(own['required_capital'], currency)} of capital against "
            text += rounded(strategies[base]["required_capital"])
        text += "."
    yield text
    covered = name if (own["released_by_programme"] or {}).get("value") else base
    if cost := _cost(strategies[covered]["released_by_programme"], currency):
        yield f"The reinsurance in {named(covered)} {cost}" + _UNDER_RULES * bool(strategies[covered]["management"])


def _cost(released: Data | None, currency: str | None) -> str | None:
    if not released or released["value"] is None:
        return None
    if not (cost := released.get("yearly_cost")) or not cost["value"]:
        is_clear = (released["low"] or 0) > 0
        return f"releases {about(released, currency)} of capital. It has no yearly price." if is_clear else None
    price = f"{'costs' if cost['value'] > 0 else 'gains'} {about(cost, currency, False)} a year after tax"
    if not released["cost_rate"]:
        adds = released["high"] is not None and released["high"] < 0
        return f"{price}, and " + (
            f"adds {about(released, currency, False)} to the required capital."
            if adds
            else "releases no clear amount of capital."
        )
    text = f"{price} and releases {about(released, currency)} of capital."
    if cost["value"] < 0:
        return text
    rate = percent(released["cost_rate_with_income"]["value"], 1)
    text += f" Counting the income which that capital would have earned, the price is {rate} of it a year"
    cheaper = {"yes": ", which is cheaper than equity.", "no": ", which is dearer than equity.", None: "."}
    return text + cheaper.get(released["cheaper_than_equity"], ", about the cost of equity.")


def _strategies(summary: Data, verdicts: Data) -> Exhibit:
    year, rows = summary["plan_years"], []
    for name, own in summary["strategies"].items():
        required = own["required_capital"]
        capital = about(required) if required and required["value"] is not None else "–"
        status = standing(verdicts[name]) if verdicts[name] else "–"
        rows.append([name, about(own["profit"]), capital, odds(own["ruin"]["by_year"][year]), status])
    note = in_units("Profit is the mean after tax over the plan", summary["currency"])
    if any(any(own["mean_accounts"]["undeferred_commission"]) for own in summary["strategies"].values()):
        note += ", with commission counted as its premium is earned"
    note += ". Ruin is net worth below zero. “gross” has no new reinsurance."
    header = ["Strategy", "Yearly profit", "Required capital", f"Ruin by year {year}"]
    header.append("Tolerance" if own["risk_tolerance"] else "1 in 200 in year 1")
    return Exhibit("", header, rows, note=note)


def _threats(found: Data) -> list[Text]:
    items = [
        f"{sentence(own['driver'])}: unusually bad in {round(100 * own['share']['value'])}% of them, averaging "
        f"{own['shown'][0]} against {own['shown'][1]} in all futures."
        for own in found["drivers"][:MOST_THREATS]
    ]
    if not items:
        return []
    count, title = found["simulations"], "What is most likely to ruin the company"
    futures, failing = f"the {count:,} simulated futures that", "are ruined"
    if found["is_breach"]:
        title, failing = f"What is most likely to breach “{found['statement']}”", "breach it"
    lead = f"What stands out in {futures} {failing}"
    if found["are_worst"]:
        lead = f"Many futures {failing}. What stands out in the worst {count:,}"
    elif not found["are_failing"]:
        lead = f"Few futures are ruined. What stands out in the {count:,} that come nearest"
    lead += f", up to year {found['last_year']}, with claims before reinsurance:"
    return [Text([lead], title), Text(items, listed=True)]
