"""Whether the catastrophe tables and scenario files that a model names fit the rest of it."""

from collections.abc import Iterator

from dfa.errors import InputError, suggest
from dfa.spec.model import SHARE_THE_EVENT, Model
from dfa.spec.section import Fault
from dfa.world.economy.scenarios import scenarios_of
from dfa.world.event_tables import events_of
from dfa.world.event_tables.perils import line_called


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
        for line in [line for line in events.lines if model.lines and not line_called(model, line)][:10]:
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


def scenario_faults(model: Model) -> Iterator[Fault]:
    """What only the scenario file can show to be wrong with the model."""
    if (spec := model.economy.scenarios) is None:
        return
    scenarios, place = scenarios_of(spec), ("economy", "scenarios")
    needed = max([model.plan_years, *(statement.years[-1] for statement in model.risk_tolerance)])
    if scenarios.years < needed:
        text = f"the file ends in year {scenarios.years}, but the plan or its risk tolerance runs to year {needed}"
        yield place, f"{text}. Generate more years, or shorten the plan."
    for key, names in (("shift", spec.shift), ("scale", spec.scale)):
        for name in names:
            if name != "inflation" and name not in scenarios.returns:
                yield (*place, key, name), f"has no effect, because the file has no returns on {name}. Remove it."
