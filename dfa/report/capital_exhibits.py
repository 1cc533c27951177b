"""The tables of `dfa capital`."""

from collections.abc import Iterator, Sequence

from dfa.report.cells import Data, amount, cash, rate, whole
from dfa.report.exhibits import Exhibit, in_units, rule_use, tolerance
from dfa.spec.model import GROSS
from dfa.text import money, percent

METHODS = {
    "stand_alone": "Stand-alone",
    "marginal": "Marginal",
    "tvar": "TVaR",
    "var": "VaR",
    "spectral": "Spectral",
    "covariance": "Covariance",
    "shapley": "Shapley",
}


def capital_exhibits(found: Data, detailed: str) -> Iterator[Exhibit]:
    """Every strategy's headlines, and the detail of one."""
    strategies = found["strategies"]
    yield tolerance(strategies)
    yield _required(found)
    if any((use := {name: own["management_at_required_capital"] for name, own in strategies.items()}).values()):
        yield rule_use("Chance that each rule is in force, starting from the required capital", use)
    yield from measure_exhibits(found)
    yield from allocation_exhibits(found, detailed)
    yield from (release_exhibit(found, name) for name, own in strategies.items() if own["has_reinsurance"])


def measure_exhibits(found: Data) -> Iterator[Exhibit]:
    yield _measures(found["strategies"], found["currency"])
    if found["strategies"][GROSS]["regulation"]:
        yield _regulation(found["strategies"], found["currency"], found["plan_years"])


def allocation_exhibits(found: Data, strategy: str, with_gross: bool = True) -> Iterator[Exhibit]:
    own, currency = found["strategies"][strategy], found["currency"]
    if not own["allocation"]:
        return
    benefit = own["diversification"]
    note = (
        f"Stand-alone and marginal are against a hurdle of zero; the rest add up to the required capital.\n"
        f"Diversification saves {amount(benefit['benefit'])}, or {rate(benefit['share'])} of the stand-alone total."
    )
    note += f"\nWarning: {own['allocation_message']}" if "allocation_message" in own else ""
    yield _allocation(f"{strategy}: capital by line", own["allocation_intervals"], currency, note)
    if own["return_on_allocated_capital"]:
        yield _returns(found, [strategy, GROSS] if with_gross else [strategy])
    if own["allocation_by_risk"]:
        note = "Stand-alone and marginal here are losses beyond the expected, before tax, with no credit for profit."
        by_risk = {
            method: {risk.replace("_", " "): estimate for risk, estimate in figures.items()}
            for method, figures in own["allocation_by_risk_intervals"].items()
        }
        yield _allocation(f"{strategy}: capital by type of risk", by_risk, currency, note)


def _required(found: Data) -> Exhibit:
    rows, notes = [], []
    for name, own in found["strategies"].items():
        required = own["required_capital"]
        rows.append(
            [name, required["binding"] or "–", amount(required), amount(own["spare_capital"]), amount(own["released"])]
        )
        notes += [f"{name}: {required['message']}"] if "message" in required else []
    notes.append(f"{found['simulations']:,} simulations, seed {found['seed']}. ± is the 95% Monte Carlo interval.")
    title = in_units(f"Required capital, against {money(found['capital'])} held", found["currency"])
    return Exhibit(
        title, ["Strategy", "Binds", "Required", "Spare", "Released against gross"], rows, 2, note="\n".join(notes)
    )


def _measures(strategies: Data, currency: str | None) -> Exhibit:
    levels = list(next(iter(strategies.values()))["risk_measures"]["one_year"]["var"])[-1:]
    rows = [
        [name, horizon.replace("_", " ")]
        + [amount(found[key][level]) for level in levels for key in ("var", "tvar")]
        + [amount(found["epd"]), whole(found["simulations_in_deficit"])]
        for name, own in strategies.items()
        for horizon, found in own["risk_measures"].items()
    ]
    header = [
        "Strategy",
        "Over",
        *(f"{key} {level}%" for level in levels for key in ("VaR", "TVaR")),
        "EPD",
        "In deficit",
    ]
    note = (
        "Losses after tax, at the capital held; a negative loss is a profit. EPD is the expected policyholder deficit."
    )
    return Exhibit(in_units("Risk measures", currency), header, rows, 2, note=note)


def _regulation(strategies: Data, currency: str | None, year: int) -> Exhibit:
    rows = []
    for name, own in strategies.items():
        for found in own["regulation"].values():
            if "required" in found:
                required = own["regulation"][found["required"]]
                ratios = [rate(found["mean"][t], False) for t in (0, year)]
                rows.append(
                    [
                        name,
                        required["long_name"],
                        cash(required["mean"][0]["value"]),
                        *ratios,
                        rate(found["chance_below_100"][year]),
                    ]
                )
        if own_figure := own["risk_measures"]["one_year"]["var_before_tax"].get("99.5"):
            rows.append([name, "The model's one-year 99.5% loss, before tax", amount(own_figure), "", "", ""])
    header = [
        "Strategy",
        "Requirement",
        "Opening",
        "Opening cover",
        f"Mean cover, year {year}",
        "Chance under 100% then",
    ]
    return Exhibit(in_units("Regulatory yardsticks", currency), header, rows, 2)


def _allocation(title: str, by_method: Data, currency: str | None, note: str = "") -> Exhibit:
    units = list(by_method["tvar"])
    rows = [[unit, *(amount(by_method[m][unit]) for m in METHODS)] for unit in units]
    totals = [[estimate and estimate["value"] for estimate in by_method[method].values()] for method in METHODS]
    rows.append(["total", *("–" if None in values else cash(sum(values)) for values in totals)])
    return Exhibit(in_units(title, currency), ["", *METHODS.values()], rows, totals=frozenset([len(units)]), note=note)


def _returns(found: Data, strategies: Sequence[str]) -> Exhibit:
    hurdle = found["cost_of_capital"]["equity"]
    shown = {
        name: own
        for name in dict.fromkeys(strategies)
        if (own := found["strategies"][name]).get("return_on_allocated_capital")
    }
    rows = [
        [name, unit, cash(own["allocation"]["tvar"][unit]), amount(figures["profit"]), rate(figures["return"])]
        + [amount(figures["above_hurdle"])] * (hurdle is not None)
        for name, own in shown.items()
        for unit, figures in own["return_on_allocated_capital"]["tvar"].items()
    ]
    header = [
        "Strategy",
        "Unit",
        "Capital",
        "Yearly profit",
        "Return",
        *([] if hurdle is None else [f"Above {percent(hurdle)}"]),
    ]
    note = "After tax, on the TVaR allocation. A unit whose profit outweighs its risk has negative capital and no rate."
    if len({own["required_capital"]["binding"] for own in shown.values()}) > 1:
        binds = " and ".join(f'{name} on "{own["required_capital"]["binding"]}"' for name, own in shown.items())
        note += f"\nWarning: capital is allocated for {binds}, so not all the difference is due to reinsurance."
    return Exhibit(in_units("Return on allocated capital", found["currency"]), header, rows, 2, note=note)


def release_exhibit(found: Data, strategy: str) -> Exhibit:
    priced, rows, messages = found["cost_of_capital"]["equity"] is not None, [], list[str]()
    own = found["strategies"][strategy]
    for label, part in [("whole programme", own["released_by_programme"]), *own["released_by_treaty"].items()]:
        if part["value"] is not None:
            row = [label, amount(part), amount(part["yearly_cost"]), rate(part["cost_rate"])]
            cheaper = " / ".join(part[f"cheaper_than_{kind}"] or "–" for kind in ("equity", "debt"))
            extra = [
                cheaper.replace("too close to call", "unclear"),
                cash(part["premium"]),
                amount(part["break_even_premium"]),
            ]
            lasting = "–" if part["years_lasting"] is None else whole(part["years_lasting"])
            rows.append([*row, rate(part["cost_rate_with_income"], False), *extra * priced, lasting])
        messages += [part["message"]] if "message" in part else []
    header = ["Cover", "Released", "Yearly cost", "Rate", "With income"]
    header += ["Beats equity / debt", "Premium", "Break-even"] * priced + ["Years"]
    note = (
        "Cost is the fall in yearly profit after tax. With income adds what the released capital would have earned, "
        "and is the rate to set against the cost of capital. Each treaty is measured by leaving it alone out."
    )
    note += (
        ""
        if priced
        else "\nAdd cost_of_capital: {equity: ..., debt: ...} for the comparison and the break-even premium."
    )
    return Exhibit(
        in_units(f"{strategy}: capital released", found["currency"]),
        header,
        rows,
        note="\n".join([note, *dict.fromkeys(messages)]),
    )
