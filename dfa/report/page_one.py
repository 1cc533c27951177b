"""Page one: the answers, in sentences computed from `summary.json`."""

from collections.abc import Iterator

from dfa.capital.stored import StoredRun
from dfa.report.document import Part, Text, Tiles, Verdict
from dfa.report.exhibits import Cell, Data, Exhibit, in_units, odds, one_in, standing
from dfa.report.words import about, joined, named, rounded, sentence
from dfa.spec.model import GROSS
from dfa.text import money, percent

MOST_THREATS = 3


def page_one(run: StoredRun) -> Iterator[Part]:
    summary = run.summary
    base, own = next(iter(summary["strategies"].items()))
    verdicts = {name: found["tolerance"] for name, found in summary["strategies"].items()}
    yield from map(Part, _tolerance(summary, base, own))
    if not own["tolerance"] and run.capital:
        verdicts = {name: found["tolerance"] for name, found in run.capital["strategies"].items()}
    yield from map(Part, _capital(summary, own))
    if len(summary["strategies"]) > 1:
        yield Part(Text(list(_best(summary, base, verdicts)), "Which strategy does best"))
        yield Part(_strategies(summary, verdicts))
    if threats := _threats(summary["threats"]):
        yield from map(Part, threats)


def _tolerance(summary: Data, base: str, own: Data) -> Iterator[Verdict | Text | Exhibit]:
    verdicts, year = own["tolerance"], summary["plan_years"]
    under = f"Under {named(base)}, the" if len(summary["strategies"]) > 1 else "The"
    if not verdicts:
        chance = odds(own["ruin"]["by_year"][year])
        yield Verdict(
            "none", f"No risk tolerance is stated. {under} company's chance of ruin by year {year} is {chance}."
        )
        return
    status = standing(verdicts)
    names = joined([f"“{name}”" for name, verdict in verdicts.items() if verdict["status"] == status])
    texts = {
        "met": f"{under} company is within its risk tolerance.",
        "breached": f"{under} company is outside its risk tolerance: it breaches {names}.",
        "too close to call": f"{under} company is too near its limit on {names} to say that it is within tolerance.",
    }
    yield Verdict(status, texts[status])
    rows = [
        [
            f"{name}: {own['test']}",
            odds(own["probability"]),
            Cell(one_in(own["at_most"], 3), own["at_most"], "rate"),
            own["status"],
        ]
        for name, own in verdicts.items()
    ]
    cautions = " ".join(dict.fromkeys(own["caution"] for own in verdicts.values() if "caution" in own))
    yield Exhibit("", ["Statement", "Chance", "Limit", "Verdict"], rows, note=cautions)


def _capital(summary: Data, own: Data) -> Iterator[Tiles | Text]:
    currency, required, spare = summary["currency"], own["required_capital"], own["spare_capital"]
    held = Cell(f"{currency or ''} {money(summary['capital'])}".strip(), summary["capital"], "amount")
    if required is None or required["value"] is None:
        why = summary["no_capital_because"] if required is None else required["message"]
        yield Text([f"The company holds {held}. Required capital is not given. {why}"], "Capital")
        return
    tiles = {"Capital held": held, "Capital required": about(required, currency)}
    if spare["value"] is not None:
        tiles["Spare" if spare["value"] >= 0 else "Shortfall"] = about(spare, currency, signed=False)
    yield Tiles(dict(tiles))
    texts = ["No opening capital is needed to meet the tolerance."]
    if (binding := required["binding"]) and own["tolerance"]:
        texts = ["Required capital is the least opening capital that meets the tolerance."]
        texts += [f"The hardest statement to meet is “{binding}”."] * (len(own["tolerance"]) > 1)
    elif binding:
        texts = ["With no tolerance stated, required capital holds the chance of ruin within a year to 1 in 200."]
    if None not in (required["low"], required["high"]) and rounded(required, "low") != rounded(required, "high"):
        texts.append(f"The simulations put it between {rounded(required, 'low')} and {rounded(required, 'high')}.")
    yield Text([" ".join([*texts, required.get("message", "")]).strip()])


def _best(summary: Data, base: str, verdicts: Data) -> Iterator[str]:
    best, strategies, currency = summary["best"], summary["strategies"], summary["currency"]
    if best is None:
        yield "No strategy meets the tolerance with the capital held."
        return
    name, own = best["name"], strategies[best["name"]]
    if best["test"] == "capital":
        text = f"None meets the tolerance with the capital held. {sentence(named(name))} comes nearest: it needs least."
    elif not verdicts[name]:
        text = f"{sentence(named(name))} earns most. This takes no account of risk, since no tolerance was tested."
    else:
        text = f"{sentence(named(name))} does best: of the strategies within the tolerance, it earns most."
        text += " It is only just within it." * (standing(verdicts[name]) != "met")
    if name != base:
        gain = own["profit_over_base"]
        if gain["low"] <= 0 <= gain["high"]:
            text += f" Its profit cannot be told apart from that of {named(base)}"
        else:
            more = "more" if gain["value"] > 0 else "less"
            text += f" It earns {about(gain, currency, False)} a year {more} than {named(base)}"
        needs = [(found["required_capital"] or {}).get("value") for found in (own, strategies[base])]
        if None not in needs and needs[0] != needs[1]:
            text += f", and needs {about(own['required_capital'], currency)} of capital against "
            text += rounded(strategies[base]["required_capital"])
        text += "."
    yield text
    covered = base if name == GROSS else name
    if cost := _cost(strategies[covered]["released"], currency):
        yield f"The reinsurance in {named(covered)} {cost}"


def _cost(released: Data | None, currency: str | None) -> str | None:
    if not released or released["value"] is None or not (cost := released.get("yearly_cost")) or not cost["value"]:
        return None
    price = f"{'costs' if cost['value'] > 0 else 'gains'} {about(cost, currency, False)} a year after tax"
    if not released["rate"]:
        adds = released["high"] is not None and released["high"] < 0
        return f"{price}, and " + (
            f"adds {about(released, currency, False)} to the capital required."
            if adds
            else "releases no clear amount of capital."
        )
    text = f"{price} and releases {about(released, currency)} of capital."
    rate = percent(released["rate_with_income"]["value"], 1)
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
    note += ". Ruin is net worth below zero. “gross” has no new reinsurance."
    header = ["Strategy", "Yearly profit", "Capital required", f"Ruin by year {year}", "Tolerance"]
    return Exhibit("", header, rows, note=note)


def _threats(found: Data) -> list[Text]:
    items = [
        f"{sentence(own['driver'])}: unusually bad in {round(100 * own['share']['value'])}% of them, averaging "
        f"{own['shown'][0]} against {own['shown'][1]} in all futures."
        for own in found["drivers"][:MOST_THREATS]
    ]
    if not items:
        return []
    count, year = found["simulations"], found["last_year"]
    lead = f"What stands out in the {count:,} simulated futures that are ruined by year {year}, over those years:"
    if not found["are_failing"]:
        lead = f"Few futures are ruined. What stands out in the {count:,} that come nearest, up to year {year}:"
    return [Text([lead], "What is most likely to ruin the company"), Text(items, listed=True)]
