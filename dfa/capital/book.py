"""A strategy's underwriting and returns, kept so that the ledger can be run again from any opening capital."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dfa.arrays import Floats
from dfa.capital.ruin import allowance
from dfa.engine.projection import Books
from dfa.engine.standing import Standing
from dfa.picking import mapped
from dfa.regulation.regime import Arrays
from dfa.spec.tolerance import Statement

_MOST_AT_ONCE = 110_000


def yearly_profit(booked: Floats, undeferred_commission: Floats, plan_years: int) -> Floats:
    """By simulation: after tax over the plan, as if commission were deferred. Strategies are compared on it."""
    deferred = undeferred_commission[plan_years] - undeferred_commission[0]
    return np.asarray(booked[1 : plan_years + 1].mean(axis=0) + deferred / plan_years)


class Book(Standing):
    @classmethod
    def of(cls, books: Books, last_year: int, statements: Iterable[Statement] = ()) -> "Book":
        """With what the statements need, up to `last_year`."""
        return books.standing(cls, last_year, {statement.measure for statement in statements})

    def sharing(self, known: dict[object, Floats]) -> "Book":
        """Without its own copy of any array that another book has, such as the returns. It adds to `known`."""

        def shared(own: Floats) -> Floats:
            other = known.setdefault((own.shape, own.sum()), own)
            return other if np.array_equal(other, own) else own

        underwritten, returns = mapped(shared, (self.underwritten, dict(self.returns)))
        return replace(self, underwritten=underwritten, returns=returns)

    @property
    def scale(self) -> float:
        """The size of the company's figures, in the first simulation."""
        sizes = [np.abs(values[:, :1]).max() for values in vars(self.insurance).values()]
        return float(max(*sizes, abs(self.company.capital))) or 1.0

    @property
    def responds(self) -> bool:
        """Whether decisions depend on capital, so that more of it can leave a simulation worse off."""
        return bool(self.company.management or self.group)

    def at(self, capital: Floats | float, statements: Collection[Statement] = (), items: Iterable[str] = ()) -> Arrays:
        """Net worth, the named items and whatever the statements test, as [year, simulation]."""
        measures = {statement.measure for statement in statements}
        names = {"net_worth", *items, *(["profit_after_tax"] if "net_worth_lost" in measures else [])}
        names.update("company_net_worth" for statement in statements if statement.company)
        return self.run(capital, names, measures)

    def at_each(
        self, capitals: Sequence[float] | Floats, statements: Collection[Statement] = (), items: Collection[str] = ()
    ) -> Iterator[Arrays]:
        """The same at several capitals. Where business must be written again, that is done for many at once."""
        if self.rewrites is None:
            yield from (self.at(capital, statements, items) for capital in capitals)
            return
        count = self.simulations
        for some in np.array_split(capitals, math.ceil(len(capitals) * count / _MOST_AT_ONCE) or 1):
            if len(some):
                copies = self.part(rows=np.tile(np.arange(count), len(some)))
                position = copies.at(np.repeat(some, count), statements, items)
                for start in range(0, len(some) * count, count):
                    yield {name: values[..., start : start + count] for name, values in position.items()}

    def yearly_profit(self, position: Arrays) -> Floats:
        return yearly_profit(position["profit_after_tax"], position["undeferred_commission"], self.plan_years)

    def margins(self, statement: Statement, position: Arrays) -> Floats:
        """[year tested, simulation]: the amount by which the hurdle is cleared."""
        years, net_worth = slice(statement.years.start, statement.years.stop), position["net_worth"]
        have, need = net_worth, np.full((len(net_worth), 1), statement.hurdle)
        if statement.company and self.group:
            have = position["company_net_worth"][:, self.group.names.index(statement.company)]
        elif statement.measure == "net_worth_lost" and statement.since == "opening":
            have, need = np.cumsum(position["profit_after_tax"], axis=0), -statement.hurdle * net_worth[[0] * len(need)]
        elif statement.measure == "net_worth_lost":
            have, need = position["profit_after_tax"], -statement.hurdle * np.roll(net_worth, 1, axis=0)
        elif statement.measure == "net_worth_to_premium":
            need = statement.hurdle * position["net_written"]
        for regime in self.regimes:
            if yardstick := regime.yardsticks.get(statement.measure):
                have, need = position[yardstick.available], statement.hurdle * position[yardstick.required]
        return np.asarray(have[years] - need[years] + allowance(net_worth[0], need[years]))

    def margin(self, statement: Statement, position: Arrays) -> Floats:
        """By simulation, in its worst year. Below zero the simulation fails."""
        return np.asarray(self.margins(statement, position).min(axis=0))
