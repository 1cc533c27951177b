"""What a user can say about a loss listing."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, PlainValidator, TypeAdapter, ValidationInfo

from dfa.errors import InputError
from dfa.spec.data_file import DataFile
from dfa.spec.section import Fault
from dfa.spec.values import MOST_YEARS, Name, PositiveAmount, Rate, Whole, amount

FamilyName = Literal["pareto", "generalised_pareto", "lognormal", "weibull", "gamma", "log_logistic", "burr"]
FIRST_YEAR, LAST_YEAR = 1, 2400


def _year(value: int) -> int:
    if not FIRST_YEAR <= value <= LAST_YEAR:
        raise ValueError(f"{value} is not a year. Write it as 2024.")
    return value


Year = Annotated[Whole, AfterValidator(_year)]


def _span(value: object) -> object:
    ends = value.replace("–", "-").split("-") if isinstance(value, str) else value
    ends = list(ends) if isinstance(ends, list | tuple) else [ends]
    if len(ends) not in (1, 2):
        raise ValueError("give the first year and the last, as 2015-2024")
    return ends[0], ends[-1]


def _trend(value: object, info: ValidationInfo) -> float | str:
    if value == "listing":
        return "listing"
    if isinstance(value, str) and not any(character.isdigit() for character in value):
        raise ValueError(f'"{value}" is not a trend. Give a yearly rate such as 4%, or "listing" to estimate one.')
    return float(TypeAdapter(Rate).validate_python(value, context=info.context))


def _pairs(texts: list[str], example: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    by_key = {key.strip(): value.strip() for key, _, value in pairs}
    if not all(sign for _, sign, _ in pairs) or len(by_key) < len(pairs):
        raise ValueError(f"write each once, as {example}")
    return by_key


def _choice(value: object) -> object:
    value = [value] if isinstance(value, str) else value
    return _pairs(list(map(str, value)), "line=motor") if isinstance(value, list | tuple) else value


def _by_year(value: Any, info: ValidationInfo) -> dict[int, float] | DataFile:
    if isinstance(value, str) and "=" in value:
        value = _pairs(value.split(","), "2023=1.05,2024=1.2, with no other commas")
    if not isinstance(value, dict) or "file" in value:
        return DataFile.model_validate(str(value) if hasattr(value, "__fspath__") else value, context=info.context)
    if not value or not all(amount(figure) > 0 for figure in value.values()):
        raise ValueError("give a figure above zero for each year")
    return TypeAdapter(dict[Year, PositiveAmount]).validate_python(value)


ByYear = Annotated[dict[int, float] | DataFile, PlainValidator(_by_year)]
"""A figure for each year, written out or in a table."""


class ListingOptions(DataFile):
    """A listing's options. `threshold` and `listed_limit` are in its money; `above` and `cap` in that of `to_year`."""

    value: Name | None = None
    """The column of losses. Default: found by name."""
    where: Annotated[dict[Name, Name], BeforeValidator(_choice)] = {}
    """Reads only the rows with these values, by column."""
    years: Annotated[tuple[Year, Year], BeforeValidator(_span)] | None = None
    """The years covered, with or without claims, as in `2016-2025`.
    Default: those of the exposure, or else of the claims."""
    threshold: PositiveAmount | None = None
    """The size, as listed, from which the listing is complete. Default: the smallest loss."""
    listed_limit: PositiveAmount | None = None
    """The limit, as listed, of claims that have none of their own."""
    to_year: Year | None = None
    """The year that is plan year 1. Default: the exposure's last year, or else the year after `years`."""
    trend: Annotated[float | Literal["listing"], PlainValidator(_trend)] | None = None
    """The yearly growth in size, or `listing` to estimate it."""
    averages: ByYear | None = None
    """In place of `trend`, the ultimate average of all claims, on which the trend is regressed."""
    development: ByYear | None = None
    """The factor to ultimate for the claims of each year that are still open."""
    exposure: ByYear | None = None
    """The volume of each year and of `to_year`. Default: level."""
    above: PositiveAmount | None = None
    """Fits and counts only from this size, in the money of `to_year`."""
    family: FamilyName | None = None
    """The severity's distribution. Default: the best ranked."""
    cap: PositiveAmount | None = None
    """The largest possible loss, in the money of `to_year`."""

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("trend", "averages")
        if self.years and not 0 <= self.years[1] - self.years[0] < MOST_YEARS:
            yield "years", f"give the first year and then the last, at most {MOST_YEARS} years in all"
        if self.threshold and self.listed_limit and self.listed_limit <= self.threshold:
            yield "listed_limit", "must be above the threshold"


def figures_by_year(given: dict[int, float] | DataFile | None, *names: str) -> tuple[dict[int, float], list[str]]:
    """The figures, and sentences on how their table was read. `names` are those that their column may have."""
    if not isinstance(given, DataFile):
        return given or {}, []
    table = given.table(expect=("year", *names))
    year, column = table.require("year", "accident year", "report year", "loss year"), table.require(*names)
    figures: dict[int, float] = {}
    for row, (key, figure) in enumerate(zip(table.integers(year).tolist(), table.numbers(column), strict=True)):
        if key in figures:
            raise InputError(table.problem(row, year, f"{key} is given twice. Keep one row for each year."))
        if figure <= 0:
            raise InputError(table.problem(row, column, "must be more than zero. Mend it, or delete the row."))
        figures[key] = float(figure)
    return figures, [f'{table.name}: {names[0]} is read from column "{column}".', *table.understood]
