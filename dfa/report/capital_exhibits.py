"""The tables of `dfa capital`."""

from collections.abc import Iterator, Mapping, Sequence

from dfa.capital.allocation import free_name
from dfa.capital.answers import AllocatedFigures, CapitalAssessment, StrategyAssessment
from dfa.estimates.figures import present
from dfa.estimates.intervals import negated
from dfa.report import value_exhibits
from dfa.report.cells import amount, cash, rate, whole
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
    "percentile_layer": "Percentile layer",
}
_HORIZONS = {"one_year_to_ultimate": "one year's business, to ultimate", "ultimate": "the whole plan, to ultimate"}


def capital_exhibits(analysis: CapitalAssessment, detailed: str) -> Iterator[Exhibit]:
    """The tables of an analysis of capital: every strategy's headlines, and the detail of one."""
    strategies = analysis["strategies"]
    yield tolerance(strategies)
    yield _required(analysis)
    if any(
        (use := {name: strategy["management_at_required_capital"] for name, strategy in strategies.items()}).values()
    ):
        yield rule_use("Chance that each rule is in force, starting from the required capital", use)
    yield from value_exhibits.strategy_values(analysis)
    yield from value_exhibits.capital_by_year(analysis)
    yield from value_exhibits.steps(analysis, detailed)
    for name in (name for name, strategy in strategies.items() if strategy["has_reinsurance"]):
        yield from release_exhibits(analysis, name)
    yield from value_exhibits.line_values(analysis, detailed)
    yield from allocation_exhibits(analysis, detailed)
    yield from measure_exhibits(analysis)


def measure_exhibits(analysis: CapitalAssessment) -> Iterator[Exhibit]:
    yield _measures(analysis["strategies"], analysis["currency"])
    if analysis["strategies"][GROSS]["regulation"]:
        yield _regulation(analysis["strategies"], analysis["currency"], analysis["plan_years"])


def allocation_exhibits(analysis: CapitalAssessment, strategy: str, with_gross: bool = True) -> Iterator[Exhibit]:
    assessment, currency = analysis["strategies"][strategy], analysis["currency"]
    if not assessment["allocation"]:
        return
    yield _by_method(strategy, assessment, currency)
    if "allocation_by_line_and_risk" in assessment:
        yield _by_line_and_risk(strategy, assessment, currency)
        yield _other_amounts(strategy, assessment, currency)
    if assessment["allocation_by_risk"]:
        note = "Stand-alone and marginal here are losses beyond the expected, before tax, with no credit for profit."
        note += (
            "\nThe other methods spread the expected profit or loss over the risks, so differ from the table by line."
        )
        by_risk = {
            method: {risk.replace("_", " "): estimate for risk, estimate in figures.items()}
            for method, figures in assessment["allocation_by_risk_intervals"].items()
        }
        yield _allocation(f"{strategy}: capital by type of risk", by_risk, currency, note)
    if assessment["return_on_allocated_capital"]:
        yield _returns(analysis, [strategy, GROSS] if with_gross else [strategy])


def _by_method(strategy: str, assessment: StrategyAssessment, currency: str | None) -> Exhibit:
    """Capital by line under each method, with the rows that take the stand-alone figures to the required capital."""
    by_method, diversified = dict(assessment["allocation_intervals"]), assessment["diversification"]
    notes = [
        "Stand-alone and marginal are against a hurdle of zero. Marginal figures do not add up.",
    ]
    if diversified["share"]:
        notes += [
            f"Diversification saves {amount(diversified['benefit'])}, "
            f"or {rate(diversified['share'])} of the stand-alone total."
        ]
    if diversified.get("other") and (benefit := diversified["benefit"]):
        has_hurdle = len(by_method["tvar"]) > len(assessment["risk_shares"]["tvar"])
        steps = {
            "the ratio's requirement": None if has_hurdle else diversified["hurdle"],
            "diversification": negated(benefit),
            "all else": diversified["other"],
        }
        rounding = 1e-5 * present(assessment["required_capital"]["value"])
        steps = {free_name(k, by_method["tvar"]): v for k, v in steps.items() if v and abs(v["value"]) > rounding}
        by_method["stand_alone"] = by_method["stand_alone"] | steps
        notes += ["The other methods give the ratio's requirement to the lines that cause it."] * (
            "the ratio's requirement" in steps
        )
        notes += ["All else is rules, debt, working capital, a group, or a limit on the share of net worth lost."] * (
            "all else" in steps
        )
    notes += [f"Warning: {assessment['allocation_message']}"] if "allocation_message" in assessment else []
    return _allocation(f"{strategy}: required capital by line", by_method, currency, "\n".join(notes))


def _by_line_and_risk(strategy: str, assessment: StrategyAssessment, currency: str | None) -> Exhibit:
    table, totals = assessment["allocation_by_line_and_risk"], assessment["allocation"]["tvar"]
    risks = [risk for risk in next(iter(table.values()), ()) if any(row[risk] for row in table.values())]
    rows = [
        [unit, *(cash(present(table[unit][risk])) if unit in table else "" for risk in risks), cash(present(total))]
        for unit, total in totals.items()
    ]
    sums = [sum(present(row[risk]) for row in table.values()) for risk in risks]
    rows.append(["total", *map(cash, sums), cash(sum(map(present, totals.values())))])
    header = ["", *(risk.replace("_", " ").capitalize() for risk in risks), "Total"]
    note = "By TVaR, after tax. The expected loss is up to the year end that fails, and is negative for a profit."
    title = in_units(f"{strategy}: capital by line and risk", currency)
    return Exhibit(title, header, rows, totals=frozenset([len(totals)]), note=note)


def _other_amounts(strategy: str, assessment: StrategyAssessment, currency: str | None) -> Exhibit:
    labels = {
        "Required": assessment["allocation"],
        "Held": assessment.get("allocation_of_held"),
        "Target": assessment.get("allocation_of_target"),
    }
    columns = {label: amounts["tvar"] for label, amounts in labels.items() if amounts is not None}
    rows = [
        [unit, *(cash(present(column[unit])) for column in columns.values())]
        for unit in assessment["allocation"]["tvar"]
    ]
    rows.append(["total", *(cash(sum(map(present, column.values()))) for column in columns.values())])
    title = in_units(f"{strategy}: capital held, by line", currency)
    note = "By TVaR. The difference from the required capital is shared as the risk is."
    return Exhibit(title, ["", *columns], rows, totals=frozenset([len(rows) - 1]), note=note)


def _required(analysis: CapitalAssessment) -> Exhibit:
    rows, notes = [], []
    for name, strategy in analysis["strategies"].items():
        required = strategy["required_capital"]
        rows.append(
            [
                name,
                required["binding"] or "–",
                amount(required),
                amount(strategy["spare_capital"]),
                amount(strategy["released"]),
            ]
        )
        notes += [f"{name}: {required['message']}"] if "message" in required else []
    notes.append(
        f"{analysis['simulations']:,} simulations, seed {analysis['seed']}. ± is the 95% Monte Carlo interval."
    )
    title = in_units(f"Required capital, against {money(analysis['capital'])} held", analysis["currency"])
    return Exhibit(
        title, ["Strategy", "Binds", "Required", "Spare", "Released against gross"], rows, 2, note="\n".join(notes)
    )


def _measures(strategies: Mapping[str, StrategyAssessment], currency: str | None) -> Exhibit:
    levels = list(next(iter(strategies.values()))["risk_measures"]["one_year"]["var"])[-1:]
    rows = [
        [name, _HORIZONS.get(horizon, "one year")]
        + [amount(measures[key][level]) for level in levels for key in ("var", "tvar")]
        + [amount(measures["epd"]), whole(measures["simulations_in_deficit"])]
        for name, strategy in strategies.items()
        for horizon, measures in strategy["risk_measures"].items()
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
    if "one_year_to_ultimate" in strategies[GROSS]["risk_measures"]:
        note += "\nThose to ultimate take in the opening reserves, and are present values without income on capital."
    return Exhibit(in_units("Risk measures", currency), header, rows, 2, note=note)


def _regulation(strategies: Mapping[str, StrategyAssessment], currency: str | None, year: int) -> Exhibit:
    rows = []
    for name, strategy in strategies.items():
        for yardstick in strategy["regulation"].values():
            if "required" in yardstick:
                required = strategy["regulation"][yardstick["required"]]
                ratios = [rate(yardstick["mean"][t], False) for t in (0, year)]
                rows.append(
                    [
                        name,
                        required["long_name"],
                        cash(present(required["mean"][0])["value"]),
                        *ratios,
                        rate(yardstick["chance_below_100"][year]),
                    ]
                )
        if own_figure := strategy["risk_measures"]["one_year"]["var_before_tax"].get("99.5"):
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


def _allocation(title: str, by_method: AllocatedFigures, currency: str | None, note: str = "") -> Exhibit:
    units, methods = list(by_method["stand_alone"]), [method for method in METHODS if method in by_method]
    rows = [[unit, *(amount(by_method[m][unit]) if unit in by_method[m] else "" for m in methods)] for unit in units]
    totals = [
        [estimate["value"] if estimate else None for estimate in by_method[method].values()] for method in methods
    ]
    rows.append(["total", *("–" if None in values else cash(sum(map(present, values))) for values in totals)])
    header = ["", *map(METHODS.__getitem__, methods)]
    return Exhibit(in_units(title, currency), header, rows, totals=frozenset([len(units)]), note=note)


def _returns(analysis: CapitalAssessment, strategies: Sequence[str]) -> Exhibit:
    hurdle = analysis["cost_of_capital"]["equity"]
    shown = {
        name: assessment
        for name in dict.fromkeys(strategies)
        if (assessment := analysis["strategies"][name]).get("return_on_allocated_capital")
    }
    rows = [
        [
            name,
            unit,
            cash(
                present(figures["capital"])["value"]
                if "capital" in figures
                else present(strategy["allocation"]["tvar"][unit])
            ),
            amount(figures["profit"]),
            rate(figures["return"]),
        ]
        + [amount(figures["above_hurdle"])] * (hurdle is not None)
        for name, strategy in shown.items()
        for unit, figures in present(strategy["return_on_allocated_capital"])["tvar"].items()
    ]
    header = [
        "Strategy",
        "Unit",
        "Capital",
        "Yearly profit",
        "Return",
        *([] if hurdle is None else [f"Above {percent(hurdle)}"]),
    ]
    note = (
        "Booked profit of the plan years, after tax, on the TVaR allocation with any hurdle shared out.\nIt credits a "
        "line with the income on its old reserves and cuts off its tail, so judge a line by value added."
    )
    if len({strategy["required_capital"]["binding"] for strategy in shown.values()}) > 1:
        binds = " and ".join(f'{name} on "{result["required_capital"]["binding"]}"' for name, result in shown.items())
        note += f"\nWarning: capital is allocated for {binds}, so not all the difference is due to reinsurance."
    return Exhibit(in_units("Accounting return on allocated capital", analysis["currency"]), header, rows, 2, note=note)


def release_exhibits(analysis: CapitalAssessment, strategy: str) -> Iterator[Exhibit]:
    yield from value_exhibits.cover_values(analysis, strategy)
    assessment, rows = analysis["strategies"][strategy], []
    is_old = "economic_value" not in assessment
    for label, part in [
        ("whole programme", assessment["released_by_programme"]),
        *assessment["released_by_treaty"].items(),
    ]:
        if part["value"] is not None and (part["yearly_cost"] or is_old):
            row = [label, amount(part), amount(part["yearly_cost"]), rate(part["cost_rate"])]
            lasting = "–" if part["years_lasting"] is None else whole(part["years_lasting"])
            even = [cash(part["premium"]), amount(part["break_even_premium"])] * is_old
            rows.append([*row, rate(part["cost_rate_with_income"], False), *even, lasting])
    header = ["Cover", "Released", "Yearly cost", "Rate", "With income", *["Premium", "Break-even"] * is_old, "Years"]
    note = (
        "The fall in booked profit after tax, as a rate on the capital released, and with what that would have earned. "
        "These leave out the run-off and move with the length of the plan, so decide on value added."
    )
    if rows:
        title = in_units(f"{strategy}: accounting rates, as in Coutts and Thomas", analysis["currency"])
        yield Exhibit(title, header, rows, note=note)
