"""The rows as a Markdown page."""

from collections.abc import Mapping, Sequence

from dfa.spec.values import number
from validation.rows import Case, Row, rounding, split

_OPENING = """\
# Validation

`python -m validation` writes this page, from {simulations:,} simulations of each model with seed 1.
`pytest tests/validation` runs the same code with fewer simulations, and fails if a figure leaves its band.
{verdict}

| Column | Meaning |
|---|---|
| Published | What the paper prints. |
| Check | A calculation from the paper's stated inputs that shares no code with `dfa`: exact, or from at least \
100,000 simulations. Where it differs from the published figure, `dfa` is held to the check, and a note says why. |
| Ours | What `dfa` gives. |
| Accepted | For an exact figure, the check's rounding. For a simulated one, four standard errors more, unless the \
section sets another band. |
"""


def _like(figure: str, value: float, more_digits: bool) -> str:
    """`value` in the unit of a printed figure. Whole amounts stay whole."""
    digits, unit = split(figure)
    return f"{value / number('1' + unit):,.{digits + bool(more_digits and (digits or unit))}f}{unit}"


def _cells(row: Row, notes: Sequence[str]) -> list[str]:
    figure = row.check or row.published or row.shown_like
    ours = _like(figure, row.ours, more_digits=True)
    if row.band is None:
        accepted = "not tested"
    else:
        low, high = row.band
        low = max(low, 0) if number(figure) >= 0 else low
        accepted = " to ".join(_like(figure, end, more_digits=True) for end in (low, high))
        if high - low <= 2.000001 * rounding(figure) and not split(figure)[1]:
            ours, accepted = _like(figure, row.ours, more_digits=False), "as rounded"
    note = str(notes.index(row.reason) + 1) if row.reason else ""
    return [row.what, row.published, row.check, ours if row.passes else f"**{ours}, outside**", accepted, note]


def _section(case: Case, rows: Sequence[Row]) -> str:
    notes = list(dict.fromkeys(row.reason for row in rows if row.reason))
    lines = [f"## {case.title}", "", case.about.strip(), ""]
    lines += ["| | Published | Check | Ours | Accepted | Note |", "|---|--:|--:|--:|--:|--:|"]
    lines += [f"| {' | '.join(_cells(row, notes))} |" for row in rows]
    if notes:
        lines += ["", *(f"{position}. {note}" for position, note in enumerate(notes, 1))]
    return "\n".join(lines) + "\n"


def page(case_rows: Mapping[Case, Sequence[Row]], simulations: int) -> str:
    tested = [row for rows in case_rows.values() for row in rows if row.band]
    verdict = f"Of the {len(tested)} figures tested, {sum(row.passes for row in tested)} are within their bands."
    opening = _OPENING.format(simulations=simulations, verdict=verdict)
    return "\n".join([opening, *(_section(case, rows) for case, rows in case_rows.items())])
