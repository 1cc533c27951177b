"""How a peril's table fits the model around it."""

from collections.abc import Iterator

import numpy as np

from dfa.arrays import Floats
from dfa.errors import InputError, suggest
from dfa.spec.claims import Peril
from dfa.spec.model import SHARE_THE_EVENT, Model
from dfa.spec.section import Fault
from dfa.world.event_tables.cache import events_of


def _line_called(model: Model, label: str) -> str | None:
    return label if label in model.lines else next((n for n in model.lines if n.casefold() == label.casefold()), None)


def line_shares(model: Model, peril: Peril) -> Floats:
    """[the table's line, the model's line]: where each part of an event falls."""
    assert peril.table
    if lines := events_of(peril.table).lines:
        return np.array([[name == _line_called(model, line) for name in model.lines] for line in lines], dtype=float)
    return np.array([[model.struck(peril).get(name, 0.0) for name in model.lines]])


def lines_struck(model: Model, peril: Peril) -> list[str]:
    """As `Model.struck`, less the lines that a table turns out not to name."""
    if not peril.table:
        return list(model.struck(peril))
    return [name for name, hit in zip(model.lines, line_shares(model, peril).sum(axis=0), strict=True) if hit]


def table_faults(model: Model) -> Iterator[Fault]:
    first_readers: dict[str, tuple[str, int | None, int]] = {}
    for name, peril in model.catastrophes.items():
        if not peril.table:
            continue
        place = ("catastrophes", name, "table")
        try:
            events = events_of(peril.table)
        except InputError as error:
            yield from ((place, str(problem)) for problem in error.problems)
            continue
        if not events.lines and peril.lines is None and len(model.lines) > 1:
            yield place[:2], f"its table is not by line, so {SHARE_THE_EVENT}"
        if events.lines and peril.lines:
            yield (*place[:2], "lines"), "has no effect, as the table splits each event by line. Remove it."
        for line in [line for line in events.lines if model.lines and not _line_called(model, line)][:10]:
            remedy = f"Or give the model's line for each of the table's, as in lines: {{\"{line}\": NAME}}."
            yield place, f'the table\'s line "{line}" is not in the model. {suggest(line, model.lines)} {remedy}'
        if calendar := events.calendar:
            other, years, samples = first_readers.setdefault(
                calendar.identity, (name, calendar.years, calendar.samples)
            )
            if years != calendar.years or 1 < samples != calendar.samples > 1:
                yield place, f'"{other}" reads the same table with other years or samples. Give both the same.'


def table_warnings(model: Model) -> Iterator[Fault]:
    for name, peril in model.catastrophes.items():
        for text in events_of(peril.table).warnings if peril.table else ():
            yield ("catastrophes", name, "table"), text
