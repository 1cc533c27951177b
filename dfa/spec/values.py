"""Amounts, rates, names and per-year lists as people write them."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from dfa.errors import suggest
from dfa.spec.section import context
from dfa.spec.written import Or, Spelt
from dfa.text import exact

T = TypeVar("T")

MOST_YEARS = 100
LARGEST_NUMBER = 1e30
SUM_TOLERANCE = 1e-4
"""How far a pattern or table may miss one through rounding. It is then scaled to sum to one."""

_POWERS = {"": 0, "k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9, "%": -2}
_NUMBER = re.compile(r"([+-]?)[£$€¥]?([\d.,]+(?:e[+-]?\d{1,3})?)(k|mn|m|bn|b|%|)")


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and value.rstrip().endswith("%")


def number(value: object) -> float:
    """A number in any spelling that the model file allows.

    >>> [number(text) for text in ("10m", "1.2bn", "1_000", "£2,500,000", "1e6", "5%", "3,5 %")]
    [10000000.0, 1200000000.0, 1000.0, 2500000.0, 1000000.0, 0.05, 0.035]
    """
    if isinstance(value, str):
        value = _spelt(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        described = {"NoneType": "nothing", "list": "a list", "dict": "a section"}.get(
            type(value).__name__, repr(value)
        )
        raise ValueError(f"expected a number, found {described}")
    if not abs(value) <= LARGEST_NUMBER:
        raise ValueError("expected a finite number of an ordinary size")
    return float(value)


def _spelt(text: str) -> float:
    if re.search(r"\d\s+(?!\d{3}(?!\d))\d", text):  # a space may only set thousands apart
        raise ValueError(f'"{text}" is more than one number. Write a list as [10, 20].')
    if match := _NUMBER.fullmatch(re.sub(r"[\s_']", "", text).lower().replace("−", "-")):
        sign, digits, suffix = match.groups()
        if re.fullmatch(r"0\d\d", digits):
            raise ValueError(
                f'"{text}" looks like the end of a number with commas in it, and inside [ ] or {{ }} a comma '
                "separates entries. Write amounts as 1_000_000 or 1m."
            )
        if suffix and re.fullmatch(r"\d+,\d{1,2}", digits):
            digits = digits.replace(",", ".")
        elif not suffix and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
            digits = digits.replace(",", "")
        if re.fullmatch(r"(\d+\.?\d*|\.\d+)(e.*)?", digits):
            return float(Decimal(sign + digits).scaleb(_POWERS[suffix]))
    raise ValueError(f'"{text}" is not a number. Write amounts as 250k, 1.5m or 1_000_000 and rates as 5% or 0.05.')


def amount(value: object) -> float:
    """A number that is not written as a rate."""
    if is_percentage(value):
        raise ValueError(f"expected an amount, such as 10m, but {value} is a rate")
    return number(value)


def meant_as_percentage(value: object, bound: float) -> str | None:
    """The complaint, if `value` is a bare number too large to be a rate."""
    if is_percentage(value) or abs(figure := number(value)) <= bound:
        return None
    if abs(figure) > 10_000:
        return f"expected a rate, such as 5%, but {value} is an amount"
    return f'{figure:g} would mean {exact(100 * figure)}%. Did you mean "{figure:g}%"?'


def _rate(bound: float) -> BeforeValidator:
    def read(value: object, info: ValidationInfo) -> float:
        # A stored model has been checked once, and holds 600% as a bare 6.0.
        if not context(info, "stored") and (complaint := meant_as_percentage(value, bound)):
            raise ValueError(complaint)
        return number(value)

    return BeforeValidator(read)


def _check(test: Any, wanted: str) -> AfterValidator:
    def check(value: float) -> float:
        if not test(value):
            raise ValueError(f"must be {wanted}, but is {exact(value) if abs(value) > 10 else f'{value:g}'}")
        return value

    return AfterValidator(check)


def _whole(value: object) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if not (figure := amount(value)).is_integer():
        raise ValueError(f"expected a whole number, found {value}")
    return int(figure)


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or not str(value).strip():
        raise ValueError("expected a name")
    return str(value).strip()


NOT_NEGATIVE = _check(lambda value: value >= 0, "zero or more")
POSITIVE = _check(lambda value: value > 0, "more than zero")

_Fraction = Annotated[float, Spelt("rate")]
Number = Annotated[float, BeforeValidator(number), Spelt("number")]
PositiveNumber = Annotated[Number, POSITIVE]
Size = Annotated[Number, NOT_NEGATIVE]
SignedAmount = Annotated[float, BeforeValidator(amount), Spelt("amount")]
Amount = Annotated[SignedAmount, NOT_NEGATIVE]
PositiveAmount = Annotated[SignedAmount, POSITIVE]
Rate = Annotated[_Fraction, _rate(0.999), _check(lambda value: value > -1, "above -100%")]
"""A yearly rate such as inflation, where even a bare 1 is surely 1%."""


def _not_a_factor(value: float) -> float:
    if value >= 1:
        raise ValueError(
            f"is a rise, not a factor, so it must be under 100%. For {value:g} times write {value - 1:.1%}."
        )
    return value


Rise = Annotated[Rate, AfterValidator(_not_a_factor)]
Volatility = Annotated[Rate, NOT_NEGATIVE]
Share = Annotated[_Fraction, _rate(1), _check(lambda value: 0 <= value <= 1, "between 0% and 100%")]
Ratio = Annotated[_Fraction, _rate(3), NOT_NEGATIVE]
"""A rate that may pass 100%, such as a loss ratio."""
Price = Annotated[_Fraction, _rate(1), NOT_NEGATIVE]
"""A rate that passes 100% so seldom that only a per cent sign says so."""


def _not_a_count(value: object, info: ValidationInfo) -> object:
    """Refuse a count given as a price: a bare 2 is more likely to mean two reinstatements than one at 200%."""
    if not context(info, "stored") and not is_percentage(value) and (count := number(value)) in (2, 3, 4, 5):
        prices = ", ".join(["100%"] * int(count))
        raise ValueError(f"give each reinstatement's price, not their number. For {count:g} at full price: [{prices}].")
    return value


ReinstatementPrice = Annotated[_Fraction, _rate(1.999), BeforeValidator(_not_a_count), NOT_NEGATIVE]
Change = Annotated[_Fraction, _rate(0.999)]
"""A move up or down, which may pass 100% if a per cent sign says so."""
Correlation = Annotated[Number, _check(lambda value: abs(value) <= 1, "between -1 and 1")]
Persistence = Annotated[Number, _check(lambda value: 0 <= value < 1, "at least 0 and under 1")]
"""The autocorrelation of something that returns to its mean."""
Whole = Annotated[int, BeforeValidator(_whole), NOT_NEGATIVE, Spelt("whole number")]
Count = Annotated[Whole, POSITIVE]
Years = Annotated[Count, _check(lambda value: value <= MOST_YEARS, f"at most {MOST_YEARS} years")]
Months = Annotated[Size, _check(lambda value: value <= 120, "at most 120 months")]
Name = Annotated[str, BeforeValidator(_name), Spelt("name")]


def as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def one_or_each_year(values: tuple[T, ...], info: ValidationInfo) -> tuple[T, ...]:
    years = context(info, "plan_years")
    if not values or (years and len(values) not in (1, years)):
        raise ValueError(f"{len(values)} values for plan_years: {years}. Give one value, or one for each year.")
    return values


def by_year(value: Any) -> Any:
    """Values keyed by year. A list runs from year 1."""
    return value if isinstance(value, dict) else dict(enumerate(value if isinstance(value, list) else [value], 1))


UNLIMITED = BeforeValidator(lambda value: None if value == "unlimited" else value)
OR_UNLIMITED = Or(Literal["unlimited"])
Limit = Annotated[PositiveAmount | None, UNLIMITED, OR_UNLIMITED]
ByYear = Annotated[dict[Years, T], BeforeValidator(by_year)]
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(as_list)]
PerYear = Annotated[OneOrMore[T], AfterValidator(one_or_each_year)]


def at(values: Sequence[T], year: int) -> T:
    """A per-year input's value in `year` (from 1). The last value continues."""
    return values[min(max(year, 1), len(values)) - 1]


def must_sum_to_one(values: Sequence[float]) -> None:
    if abs((total := math.fsum(values)) - 1) > SUM_TOLERANCE:
        raise ValueError(f"these sum to {100 * total:.6g}%. Change them so that they sum to 100%.")


def _sums_to_one(values: tuple[float, ...]) -> tuple[float, ...]:
    must_sum_to_one(values)
    return values


def _mix_sums_to_one(mix: dict[T, float]) -> dict[T, float]:
    must_sum_to_one(list(mix.values()))
    return mix


def _not_cumulative(values: tuple[float, ...]) -> tuple[float, ...]:
    steps = [later - earlier for earlier, later in pairwise((0.0, *values))]
    if values and values[-1] == 1 and math.fsum(values) > 1 + SUM_TOLERANCE and min(steps) >= 0:
        meant = ", ".join(f"{100 * step:.6g}%" for step in steps)
        raise ValueError(f"these look cumulative. Give each year's own share: [{meant}].")
    return values


def _short_enough(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) > MOST_YEARS:
        raise ValueError(f"runs for {len(values)} years; the most is {MOST_YEARS}")
    return values


Shares = Annotated[OneOrMore[Share], AfterValidator(_sums_to_one)]
Pattern = Annotated[
    OneOrMore[Share], AfterValidator(_not_cumulative), AfterValidator(_sums_to_one), AfterValidator(_short_enough)
]
Mix = Annotated[dict[T, Share], AfterValidator(_mix_sums_to_one)]


def _defined(kind: str) -> AfterValidator:
    def check(name: str, info: ValidationInfo) -> str:
        if (names := context(info, kind)) is not None and name not in names:
            raise ValueError(f'unknown {kind} "{name}". {suggest(name, names)}')
        return name

    return AfterValidator(check)


LineName = Annotated[Name, _defined("line")]
LineOrClassName = Annotated[Name, _defined("line or class")]
PerilName = Annotated[Name, _defined("peril")]
TrendName = Annotated[Name, _defined("trend")]
ReinsurerName = Annotated[Name, _defined("reinsurer")]
