"""A strategy's underwriting and returns, kept so that the ledger can be run again from any opening capital."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dfa.arrays import Floats
from dfa.capital.ruin import allowance
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.responses import Responses
from dfa.engine.runner import LedgerRunner
from dfa.engine.slices import Block
from dfa.regulation.regime import Arrays
from dfa.spec.tolerance import Statement
from dfa.subsets import Memo, joined

OPENING = range(1)
_MOST_AT_ONCE = 60_000


def yearly_profit(booked: Floats, undeferred_commission: Floats, plan_years: int) -> Floats:
    """Mean yearly profit after tax over the plan, by simulation, as if commission were deferred."""
    deferred = undeferred_commission[plan_years] - undeferred_commission[0]
    return np.asarray(booked[1 : plan_years + 1].mean(axis=0) + deferred / plan_years)


class CapitalTrial(LedgerRunner):
    @classmethod
    def of(cls, accounts: StrategyAccounts, last_year: int, statements: Iterable[Statement] = ()) -> "CapitalTrial":
        """A trial of a strategy's accounts, with what the statements need, up to `last_year`."""
        return accounts.runner(
            cls, last_year, {name for statement in statements for name in (statement.measure, statement.risk_measure)}
        )

    @classmethod
    def each_joined(cls, by_slice: Sequence[Iterable["CapitalTrial"]]) -> list["CapitalTrial"]:
        """Each strategy's trial on a block, from the strategies' trials on each of its slices."""
        returns = Memo()

        def join(*slices: "CapitalTrial") -> "CapitalTrial":
            first, counts = slices[0], [part.simulations for part in slices]
            inputs, tables = joined([part.inputs for part in slices], counts), [part.returns for part in slices]
            table = returns.get(repr(first.company.investments.bonds), lambda: joined(tables, counts))
            responses = first.responses and Responses.joined([part.responses for part in slices if part.responses])
            return replace(first, inputs=inputs, returns=table, responses=responses)

        return list(map(join, *by_slice))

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
        names = {"net_worth", *items}
        names.update("company_net_worth" for statement in statements if statement.company)
        names.update("subordinated_debt" for statement in statements if statement.limits_deficit)
        return self.run(capital, names, measures)

    def at_each(
        self, capitals: Sequence[float] | Floats, statements: Collection[Statement] = (), items: Collection[str] = ()
    ) -> Iterator[Arrays]:
        """The position from `at` for each capital. Business that must be written again is done for many at once."""
        if self.responses is None:
            yield from (self.at(capital, statements, items) for capital in capitals)
            return
        count = self.simulations
        for batch in np.array_split(capitals, math.ceil(len(capitals) * count / _MOST_AT_ONCE) or 1):
            if len(batch):
                copies = self.part(rows=np.tile(np.arange(count), len(batch)))
                position = copies.at(np.repeat(batch, count), statements, items)
                for start in range(0, len(batch) * count, count):
                    yield {name: values[..., start : start + count] for name, values in position.items()}

    def yearly_profit(self, position: Arrays) -> Floats:
        return yearly_profit(position["profit_after_tax"], position["undeferred_commission"], self.plan_years)

    def tested(self, statement: Statement, position: Arrays) -> tuple[Floats, Floats]:
        """What the company has, and what the statement asks it to have, as [year, simulation]."""
        have, unit = statement.kind.read(position)
        unit = unit + np.zeros((len(have), 1))
        if statement.company and self.group:
            have = position["company_net_worth"][:, self.group.names.index(statement.company)]
        if statement.limits_deficit:  # subordinated debt is lost before any policyholder is
            have = have + position["subordinated_debt"]
        if statement.is_level:
            return have, statement.hurdle * unit
        if statement.since == "opening":
            return np.cumsum(have, axis=0), -statement.hurdle * unit[[0] * len(unit)]
        return have, -statement.hurdle * np.roll(unit, 1, axis=0)

    def margins(self, statement: Statement, position: Arrays, years: range | None = None) -> Floats:
        """The margins over the hurdle, as [year, simulation], by default in the statement's own years."""
        years = years or statement.years
        have, need = (amounts[years.start : years.stop] for amounts in self.tested(statement, position))
        return np.asarray(have - need + allowance(position["net_worth"][0], need))

    def margin(self, statement: Statement, position: Arrays, years: range | None = None) -> Floats:
        """The margin over the hurdle in each simulation's worst year. Below zero the simulation fails."""
        return np.asarray(self.margins(statement, position, years).min(axis=0))

    def holds_at_opening(self, statement: Statement, position: Arrays) -> bool:
        return not statement.is_level or bool(self.margin(statement, position, OPENING)[0] >= 0)

    def claims_owed(self, statement: Statement, position: Arrays) -> Floats:
        return np.broadcast_to(position["claims_owed"][statement.years[-1]], position["net_worth"].shape[-1])

    def scores(self, statement: Statement, position: Arrays) -> Floats:
        """Each simulation's score, whose mean the statement limits to `at_most`. For a chance, one where it fails."""
        margin = self.margin(statement, position)
        if statement.tests_opening and not self.holds_at_opening(statement, position):
            return np.ones(len(margin))
        if statement.limits_deficit and (claims := self.claims_owed(statement, position).mean()) > 0:
            return np.asarray(np.maximum(-margin, 0) / claims)
        return _buffered(margin) if statement.risk_measure == "tvar" else (margin < 0).astype(float)

    def tally(self, statement: Statement, position: Arrays) -> Floats:
        """The sum of the scores, the sum of their squares, and one if the opening balance sheet fails."""
        scores = self.scores(statement, position)
        return np.array([scores.sum(), np.square(scores).sum(), not self.holds_at_opening(statement, position)])


def trials_of(block: Block, last_year: int, statements: Collection[Statement]) -> dict[str, CapitalTrial]:
    """Each strategy's trial on a block, for one who needs nothing else of it."""

    def of_a_slice(projection: BlockProjection) -> dict[str, CapitalTrial]:
        return {
            name: CapitalTrial.of(accounts, last_year, statements) for name, accounts in projection.accounts.items()
        }

    slices = block.each(of_a_slice, last_year)
    return dict(zip(slices[0], CapitalTrial.each_joined([trials.values() for trials in slices]), strict=True))


def _buffered(margin: Floats) -> Floats:
    """Scores whose mean is the largest share of worst cases that fail on average (Rockafellar and Royset, 2010).

    >>> _buffered(np.array([-3.0, 1.0, 4.0, 9.0]))  # the worst two and a half add up to nothing
    array([1.75, 0.75, 0.  , 0.  ])
    """
    ordered = np.sort(margin)
    if ordered[0] >= 0 or ordered.sum() < 0:
        return np.full(len(margin), float(ordered[0] < 0))
    return np.asarray(np.maximum(1 - margin / ordered[np.argmax(np.cumsum(ordered) >= 0)], 0))
