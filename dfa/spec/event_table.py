"""A catastrophe model's output, as a peril points at it."""

from collections.abc import Iterator

from dfa.spec.data_file import DataFile
from dfa.spec.section import Fault, Section
from dfa.spec.values import Count, LineName, Name, OneOrMore

MOST_TABLE_YEARS = 100_000_000
MOST_SAMPLES = 100_000


class Columns(Section):
    """The table's own headers, where they are not the usual ones. Several for `loss` are one for each line."""

    event: Name | None = None
    """The event's identifier."""
    rate: Name | None = None
    """The event's yearly rate, in an event table."""
    year: Name | None = None
    """The simulated year, in a year table."""
    line: Name | None = None
    """The line of business."""
    loss: OneOrMore[Name] = ()
    """The loss, or its mean. A list is a column for each line."""
    sd: Name | None = None
    """The loss's standard deviation, or its correlated part."""
    sd_independent: Name | None = None
    """The independent part of the standard deviation."""
    exposure: Name | None = None
    """The most that can be lost."""

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("rate", "year")
        if len(self.loss) > 1 and self.line:
            yield "line", "has no effect when loss names a column for each line. Remove it."
        if len({name.casefold() for name in self.loss}) < len(self.loss):
            yield "loss", "names a column twice, which would count it twice. Remove one."


class EventLayout(Section):
    """What a table of events does not say about itself."""

    years: Count | None = None
    """How many were simulated, loss-free ones included. A year table needs it unless it has weights."""
    samples: Count | None = None
    """How many samples were drawn of each event. Default: the highest sample id."""
    where: dict[Name, Name] = {}
    """Reads only the rows with these values, by column."""
    columns: Columns = Columns()
    """The table's own headers, where they are not the usual ones."""
    lines: dict[Name, LineName] = {}
    """The model's line for each of the table's. Default: the line of the same name."""

    def faults(self) -> Iterator[Fault]:
        for key, most in (("years", MOST_TABLE_YEARS), ("samples", MOST_SAMPLES)):
            if (getattr(self, key) or 0) > most:
                yield key, f"must be at most {most:,}"
        if len({label.casefold() for label in self.lines}) < len(self.lines):
            yield "lines", "names one of the table's lines twice. Remove one."


class EventTable(DataFile, EventLayout):
    """An event loss table or a year-event loss table."""
