"""The report's contents, in order. A section with nothing to say is left out."""

from collections.abc import Iterable, Iterator

from altair.utils.schemapi import debug_mode

from dfa.report import (
    analysis_charts,
    capital_exhibits,
    exhibits,
    reinsurance_charts,
    reviewer,
    value_charts,
    value_exhibits,
)
from dfa.report.analysis_exhibits import search_exhibits, stress_exhibits
from dfa.report.charts import colours
from dfa.report.document import Document, DocumentSection, Figure, Part, Text
from dfa.report.exhibits import Exhibit
from dfa.report.page_one import page_one
from dfa.report.ruin_charts import net_worth_and_ruin
from dfa.report.towers import towers
from dfa.runs.stored import StoredRun
from dfa.spec.model import GROSS


@debug_mode(False)  # Altair would check each part of each chart against its schema as it is made
def document_of(run: StoredRun, whole: bool = False) -> Document:
    """The report on a run, section by section. With `whole`, no row is left out to suit a page."""
    summary = run.summary
    sections = {
        "The answers": page_one(run),
        "Net worth and ruin": _net_worth(run),
        "Economic value": _value(run),
        "Capital by line": _capital(run),
        "Reinsurance": _reinsurance(run),
        "Comparing the strategies": _comparison(run),
        "The search for a better strategy": _search(run),
        "Stresses": _stresses(run),
        "Mean accounts": reviewer.accounts(run, whole),
        "One bad future": reviewer.story(run),
        "Assumptions": reviewer.assumptions(run, whole),
        "How far to trust it": reviewer.checks(run),
    }
    with debug_mode(False):  # Altair would check every piece of every chart against its schema
        contents = [DocumentSection(title, list(parts)) for title, parts in sections.items()]
    subtitle = (
        f"A {summary['plan_years']}-year plan, run off to year {summary['years'][-1]}, "
        f"in {summary['simulations']:,} simulated futures"
    )
    return Document(
        summary["name"], subtitle, summary["plan_years"], [section for section in contents if section.parts]
    )


def _parts(contents: Iterable[Figure | Exhibit | Text | None], strategy: str | None = None) -> Iterator[Part]:
    return (Part(content, strategy) for content in contents if content)


def _net_worth(run: StoredRun) -> Iterator[Part]:
    yield from net_worth_and_ruin(run)
    strategies = run.summary["strategies"]
    if len(strategies) > 1 and run.exhibits["statements"]:
        yield Part(exhibits.tolerance(strategies))
    yield from _parts(exhibits.responses(run.summary))


def _value(run: StoredRun) -> Iterator[Part]:
    if (analysis := run.capital) and "best" in analysis:
        yield from _parts(value_exhibits.strategy_values(run.summary))
        yield from _parts(
            [*value_exhibits.steps(analysis), value_charts.steps(analysis), value_charts.capital_by_year(analysis)]
        )


def _capital(run: StoredRun) -> Iterator[Part]:
    if not (analysis := run.capital):
        return
    for name, strategy in analysis["strategies"].items():
        yield from _parts([value_charts.by_line(analysis, name), *value_exhibits.line_values(analysis, name)], name)
        if strategy["allocation"] and strategy["required_capital"]["value"]:
            tables = capital_exhibits.allocation_exhibits(analysis, name, with_gross=False)
            yield from _parts([analysis_charts.allocation(analysis, name), *tables], name)
    yield from _parts(capital_exhibits.measure_exhibits(analysis))


def _reinsurance(run: StoredRun) -> Iterator[Part]:
    summary, programmes = run.summary, run.exhibits["programmes"]
    if not any(programmes.values()):
        return
    for name, colour in colours(list(programmes)).items():
        if programmes[name]:
            yield from _parts(towers(name, programmes[name], summary["currency"], colour), name)
            yield Part(exhibits.treaties(name, summary["strategies"][name], summary["currency"]), name)
    yield from _parts([reinsurance_charts.exceedance(run)])
    if analysis := run.capital:
        for name in (name for name in programmes if programmes[name]):
            yield from _parts(
                [value_charts.covers(analysis, name), *capital_exhibits.release_exhibits(analysis, name)], name
            )


def _comparison(run: StoredRun) -> Iterator[Part]:
    names = list(run.summary["strategies"])
    if len(names) == 1:
        return
    for name in (name for name in names if name != GROSS):
        yield from _parts([reinsurance_charts.red_green(run, name)], name)
    yield Part(reinsurance_charts.wiggle(run))
    if run.summary["capital"] > 0:
        yield from _parts(reinsurance_charts.net_worth_lost(run))
    for name in names:
        yield from _parts([reinsurance_charts.bands(run, name)], name)


def _search(run: StoredRun) -> Iterator[Part]:
    if run.optimise:
        yield from _parts([analysis_charts.frontier(run.optimise), *search_exhibits(run.optimise)])


def _stresses(run: StoredRun) -> Iterator[Part]:
    if run.stress:
        stresses, *others = stress_exhibits(run.stress)
        colour = colours(list(run.summary["strategies"]))[run.stress["strategy"]]
        yield from _parts(
            [stresses if run.stress["stresses"] else None, analysis_charts.tornado(run.stress, colour), *others]
        )
