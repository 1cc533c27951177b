"""A claimant's chance of being alive, from a life table in a list or a file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from dfa.arrays import Floats
from dfa.errors import InputError, Problem
from dfa.spec.data_file import DataFile
from dfa.spec.section import Fault, Refusal, Section
from dfa.spec.values import Amount, Name, OneOrMore, PositiveNumber, Share, Whole, amount
from dfa.text import exact, percent

OLDEST = 130
_AGE, _SURVIVORS, _MORTALITY = ("age", "x"), ("lx", "survivors"), ("qx", "mortality")
_NOTICED, _TOLERATED = 1e-4, 0.1
"""Chances of outliving the table."""


class LifeTableFile(DataFile):
    """A life table's file. `survivors` or `mortality` names the column, if not the usual one. `where` chooses rows."""

    survivors: Name | None = None
    mortality: Name | None = None
    where: dict[Name, Name] = {}

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("survivors", "mortality")

    def read(self) -> tuple[int, Floats, bool, list[str]]:
        """The first age, the figures from it on, whether they are rates of death, and how the file was read."""
        named = self.survivors or self.mortality
        table = self.table((*_AGE, *([named] if named else (*_MORTALITY, *_SURVIVORS))))
        if not (column := table.require(named) if named else table.find(*_MORTALITY, *_SURVIVORS)):
            remedy = 'Name one beside the file, as in mortality: "Male qx" or survivors: "Male lx".'
            complaint = f'there is no column "qx" or "lx" among {", ".join(table.columns[:30])}'
            raise InputError(Problem(f"{complaint}. {remedy}", table.name))
        are_rates = bool(self.mortality) if named else column == table.find(*_MORTALITY)
        age_column, rows = table.require(*_AGE), table.choose(self.where)
        ages = table.integers(age_column)
        rows = rows[np.argsort(ages[rows], kind="stable")]
        ages, values = ages[rows], table.numbers(column)[rows]
        if not len(rows):
            raise InputError(Problem("there are no rows. Give one for each age.", table.name))
        for row, age, step in zip(rows, ages, [1, *np.diff(ages)], strict=True):
            if not 0 <= age <= OLDEST:
                raise InputError(table.problem(row, age_column, f"{age} is not an age from 0 to {OLDEST}."))
            if step != 1:
                repeated = f"age {age} comes twice. Choose one table's rows, as in where: {{sex: male}}."
                missing = f"age {age - step + 1} is missing. Give a row for every age."
                raise InputError(table.problem(row, age_column, missing if step else repeated))
        for place, message in _impossible(values, are_rates):
            raise InputError(table.problem(rows[place], column, message))
        held = "the chance of dying within a year" if are_rates else "the number alive"
        return int(ages[0]), values, are_rates, [*table.understood, f'Column "{column}" is read as {held}.']


def _impossible(values: Floats, are_rates: bool) -> Iterator[tuple[int, str]]:
    for place, value in enumerate(values):
        if value < 0:
            yield place, "must be zero or more."
        elif are_rates and value > 1:
            yield place, f"{value:g} is not a chance of dying. Write a fraction or a percentage, or use survivors."
        elif are_rates and place and values[place - 1] == 1 > value > 0:
            yield place, "follows certain death at the age before. Mend that, or for chances of living use survivors."
        elif not are_rates and place and value > values[place - 1]:
            yield place, "more are alive than at the age before. Mend it, or for rates of death use mortality."


@dataclass(frozen=True)
class Lifetime:
    """The share of each coming year's payment that is expected to be made."""

    alive: Floats
    """At mid-year, with deaths spread evenly over the year."""
    expectancy: float
    warnings: list[str]
    understood: list[str]

    @property
    def certain(self) -> Floats:
        """The share of each coming year's payment that is made for a life of exactly the expectancy."""
        return np.asarray(np.minimum(self.expectancy - np.arange(math.ceil(self.expectancy)), 1.0))


class Life(Section):
    age: Whole
    table: LifeTableFile | None = None
    survivors: OneOrMore[Amount] = ()
    mortality: OneOrMore[Share] = ()
    first_age: Whole | None = None
    """Of a list. It has no default, since a list from birth and one from today look alike."""
    expectancy: Annotated[PositiveNumber, BeforeValidator(amount)] | None = None

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("table", "survivors", "mortality")
        yield from self.needs("first_age", "survivors", "mortality")
        for key in self.given("survivors", "mortality"):
            values = getattr(self, key)
            if self.first_age is None:
                yield key, "add first_age, the age to which the list's first figure belongs"
            elif (last := self.first_age + len(values) - 1) > OLDEST:
                yield key, f"runs to age {last}; the most is {OLDEST}. Check first_age."
            yield from (((key, place), fault) for place, fault in _impossible(np.array(values), key == "mortality"))
        if self.expectancy and self.expectancy > OLDEST - min(self.age, OLDEST):
            yield "expectancy", f"is the years still to live, and would pass age {OLDEST}"

    def lifetime(self) -> Lifetime:
        """The claimant's chance of being alive each year, and life expectancy. Faults go under the key `life`."""
        listed = self.first_age or 0, np.array(self.survivors or self.mortality), bool(self.mortality), list[str]()
        first, values, are_rates, understood = self.table.read() if self.table else listed
        if not first <= self.age < first + len(values):
            raise Refusal([(("life", "age"), f"is outside the table's ages, {first} to {first + len(values) - 1}")])
        values = values[self.age - first :]
        alive = np.cumprod([1.0, *(1 - values)]) if are_rates else values
        if not alive[0]:
            raise Refusal([(("life", "age"), "no one in the table is alive at this age. Use a longer table.")])
        alive, warnings = alive / alive[0], []
        ending = f"The table ends with a {percent(alive[-1])} chance of being alive at {self.age + len(alive) - 1}"
        if alive[-1] > _TOLERATED:
            remedy = f"Extend it, or end it with {'100%' if are_rates else '0'} if payments stop there."
            raise Refusal([(("life", *self.given("table", "survivors", "mortality")), f"{ending}. {remedy}")])
        if alive[-1] > _NOTICED:
            warnings.append(f"{ending}. Death is assumed within that year, which understates the high layers.")
        alive = np.append(alive[alive > 0], 0.0)
        at_mid_year = (alive[:-1] + alive[1:]) / 2
        e_x = float(at_mid_year.sum())
        if self.expectancy and abs(self.expectancy - e_x) > 0.5:
            warnings.append(
                f"The table gives an expectancy of {exact(e_x)} years, not {exact(self.expectancy)}. Only the expected "
                "life method uses the stated one: for an impaired life, raise age or bring another table."
            )
        return Lifetime(at_mid_year, self.expectancy or e_x, warnings, understood)
