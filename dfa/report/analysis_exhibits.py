"""The tables of `dfa optimise`, `dfa stress` and `dfa risk-loads`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from dfa.analyses.answers import GainOverBase, ScoreFigures, SearchCandidate, SearchResult, StressResult
from dfa.capital.best import measure_of
from dfa.capital.value import CLOSE, sign_of
from dfa.estimates.figures import SampledFigure, present
from dfa.estimates.intervals import negated
from dfa.report.advice import MOST_NAMED, ranking
from dfa.report.cells import Cell, Data, amount, rate, share
from dfa.report.exhibits import Exhibit, in_units, shared_messages, standing
from dfa.report.words import typed
from dfa.text import money, percent


def _messages(shown: Iterable[tuple[str, ScoreFigures]]) -> str:
    """What each row's required capital needs said about it, once for all the rows that share it."""
    return "".join(f"\n{text}" for text in shared_messages((name, row["required_capital"]) for name, row in shown))


@dataclass(frozen=True)
class Ranking:
    """A figure that can rank a search: its label, a candidate's figure, and the winner's gain in it."""

    label: str
    of: Callable[[SearchCandidate], SampledFigure | None]
    gain: Callable[[GainOverBase], SampledFigure | None]
    caution: str = ""


_RANKINGS = {
    "added": Ranking("Value added", lambda row: row["economic_value"]["added"], lambda gain: gain["value_added"]),
    "profit": Ranking(
        "Economic profit",
        lambda row: row["economic_value"]["profit"],
        lambda gain: negated(present(gain["economic_cost"])),
    ),
    "booked": Ranking(
        "Yearly profit",
        lambda row: row["profit"],
        lambda gain: gain["profit"],
        " It ranks on booked profit, so search again for economic value.",
    ),
}


def ranked_on(search: SearchResult) -> Ranking:
    """The figure that ranks a search's candidates. A stored search without economic value ranked on booked profit."""
    candidates = search["candidates"]
    return _RANKINGS[measure_of(candidates) if "economic_value" in candidates[0] else "booked"]


def search_exhibits(search: SearchResult) -> Iterator[Exhibit]:
    named, best, base = (
        {candidate["name"]: candidate for candidate in search["candidates"]},
        search["best"],
        search["strategy"],
    )
    ranked = ranked_on(search)
    measure, score = ranked.label, ranked.of
    header = ["Strategy", "Terms", "Tolerance", "Required capital", measure, "Booked return on capital held"]

    def row(candidate: SearchCandidate) -> list[str]:
        on_capital = share(candidate["profit"]["value"] / search["capital"]) if search["capital"] > 0 else "–"
        settings = "; ".join(f"{key} {typed(value)}" for key, value in candidate["changes"].items()) or "as in the file"
        figures = [amount(candidate["required_capital"]), amount(score(candidate)), on_capital]
        return [candidate["name"], settings, standing(candidate["risk_tolerance"]), *figures]

    mentioned = [base]
    if best and "verdict" in best:
        mentioned += [best["name"], *best["rivals"][:MOST_NAMED], *best["unproven"][:MOST_NAMED]]
        mentioned += [best["runner_up"]["name"]] if best["runner_up"] else []
        mentioned += [best["changes_at"]["to"]] if best["changes_at"] else []
    names = list(dict.fromkeys([*search["frontier"], *mentioned]))
    note = f"{len(named):,} strategies on the same {search['simulations']:,} simulations, varying {base}."
    if off := len(names) - len(search["frontier"]):
        note += f" The last {'row is' if off == 1 else f'{off} rows are'} off the frontier."
    note += ranked.caution
    note += "" if best else f"\nNone is within the tolerance at the {money(search['capital'])} held."
    note += _messages((name, named[name]) for name in names) + "".join(f"\n{text}" for text in search["warnings"])
    yield Exhibit(
        in_units("The frontier", search["currency"]),
        header,
        [row(named[name]) for name in names],
        3,
        note=note,
    )
    if best:
        notes = [_against_base(best["against_base"], base, ranked)] * (best["name"] != base)
        notes += ranking(best, search["currency"]) if "verdict" in best else []
        if standing(best["risk_tolerance"]) != "met":
            notes.append("On fresh simulations it does not clearly meet the tolerance. For a margin, lower --capital.")
        title = (
            f"The best within the tolerance, by {measure.lower()}, scored on {best['simulations']:,} fresh simulations"
        )
        yield Exhibit(title, header, [row(best)], 3, note="\n".join(notes))


def _against_base(change: GainOverBase, base: str, ranked: Ranking) -> str:
    gain, measure = ranked.gain(change), ranked.label
    judged = {"yes": "a real gain", "no": "a real loss"}.get(sign_of(gain) or "", CLOSE)
    return (
        f"Against {base}, {measure.lower()} changes by {amount(gain)} ({judged}), "
        f"and required capital by {amount(change['required_capital'])}."
    )


def stress_exhibits(stress: StressResult) -> Iterator[Exhibit]:
    currency, statements, year = stress["currency"], list(stress["base"]["risk_tolerance"]), stress["plan_years"]
    rows, cases = [], [("no stress", stress["base"]), *stress["stresses"].items()]
    for name, case in cases:
        chances = [rate(case["risk_tolerance"][key]["probability"], False) for key in statements]
        change = None if case is stress["base"] else stress["stresses"][name]["change"]
        changes = [amount(change[key] if change else None) for key in ("required_capital", "net_worth")]
        rows.append([name, standing(case["risk_tolerance"]), *chances, amount(case["required_capital"]), *changes])
    header = ["Stress", "Tolerance", *statements, "Required capital", "Change", f"Change in year {year} net worth"]
    note = f"{stress['simulations']:,} simulations, seed {stress['seed']}. Changes are paired; ± is the 95% interval."
    note += _messages(cases) + "".join(f"\n{text}" for text in stress["warnings"])
    yield Exhibit(in_units(f"{stress['strategy']}: stresses", currency), header, rows, 2, note=note)
    if stress["tornado"]:
        rows = [
            [bar["assumption"], f"± {bar['step']}"]
            + [amount(bar[side][key]) for key in ("required_capital", "net_worth") for side in ("down", "up")]
            for bar in stress["tornado"]
        ]
        header = ["Assumption", "Step", "Capital, down", "Capital, up", "Net worth, down", "Net worth, up"]
        yield Exhibit(
            in_units(f"Tornado: change in required capital and in mean year {year} net worth", currency),
            header,
            rows,
            2,
            note="With no management rule, before and after each step." * stress["tornado_before_management"],
        )
    if betas := stress["standardised_betas"]["betas"]:
        rows = [
            [name, Cell.of(f"{beta['value']:+.3f} ± {beta['high'] - beta['value']:.3f}", beta, "amount")]
            for name, beta in betas.items()
        ]
        note = f"Together they explain {percent(stress['standardised_betas']['r_squared'])} of its variance."
        yield Exhibit(f"Standardised betas of year {year} net worth", ["Driver", "Beta"], rows, note=note)
    reverse = stress["reverse_stress"]
    sentences = [[driver["sentence"]] for driver in reverse["drivers"]] or [["No one driver stands out."]]
    yield Exhibit("Reverse stress test", [f"Of {reverse['subject']}:"], sentences)


def risk_load_exhibits(loads: Data) -> Iterator[Exhibit]:
    methods = ("marginal_surplus", "marginal_variance", "shapley", "covariance_share")
    for key, title in (("build_up", "Build-up, adding the accounts in order"), ("renewal", "Renewal")):
        table = {
            name: [account["expected_loss"], *(account[key][m] for m in methods)]
            for name, account in loads["accounts"].items()
        }
        totals = [sum(column) for column in zip(*table.values(), strict=True)]
        rows = [[name, *(f"{value:,.2f}" for value in values)] for name, values in [*table.items(), ("total", totals)]]
        header = ["Account", "Expected loss", *(method.replace("_", " ").capitalize() for method in methods)]
        note = f"The portfolio as one account: {loads['portfolio']['load']:,.2f}."
        yield Exhibit(title, header, rows, totals=frozenset([len(table)]), note=note)
