"""The variables of the results: their dimensions, and how each is read from a block."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter, methodcaller
from typing import Any

import numpy as np

from dfa.arrays import Floats
from dfa.company import group
from dfa.company.by_line import ByLine
from dfa.company.items import ITEMS
from dfa.company.underwriting import CEDED
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.runner import IN_FORCE
from dfa.errors import InputError, Problem, suggest
from dfa.estimates.figures import present
from dfa.regulation import regimes_of
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.spec.demands import demands_of
from dfa.spec.economy import ASSETS
from dfa.spec.inflation import GAP_OF
from dfa.spec.measures import MEASURES
from dfa.spec.model import Model
from dfa.world.plan import plan_of
from dfa.world.world import World

DIMENSIONS = ("line", "treaty", "asset", "rule", "company")
"""Besides strategy, simulation and year. A variable has one at most."""

Pieces = Iterable[tuple[tuple[int, ...], Floats]]
"""[year, simulation] arrays, each with its position along the variable's other dimensions."""


@dataclass(frozen=True)
class Variable:
    long_name: str
    by: tuple[str, ...]
    """The dimensions other than simulation and year."""
    read: Callable[[BlockProjection], Pieces]
    is_rate: bool = False
    by_line: bool = False

    @property
    def dims(self) -> tuple[str, ...]:
        before = self.by[:1] if self.by[:1] == ("strategy",) else ()
        return (*before, "simulation", "year", *self.by[len(before) :])


def _numbered(arrays: Iterable[Floats]) -> Pieces:
    return (((position,), values) for position, values in enumerate(arrays))


def _item(name: str) -> Variable:
    return Variable(ITEMS[name], ("strategy",), lambda block: _numbered(b.item(name) for b in block.accounts.values()))


def _line(long_name: str, path: str, differs: bool) -> Variable:
    """A variable of the gross accounts by line, and by strategy too if the business written `differs` by it."""
    read = attrgetter(f"gross.{path}")
    if differs:
        return Variable(long_name, ("strategy", "line"), partial(_by_strategy_and, read))
    return Variable(long_name, ("line",), lambda block: _numbered(read(_base(block)).swapaxes(0, 1)))


def _base(block: BlockProjection) -> StrategyAccounts:
    return next(iter(block.accounts.values()))


def _treaty(long_name: str, read: Callable[[TreatyAccounts], Floats]) -> Variable:
    def pieces(block: BlockProjection) -> Pieces:
        return _numbered(
            treaty.columns.widen(read(treaty)) for accounts in block.accounts.values() for treaty in accounts.treaties
        )

    return Variable(long_name, ("treaty",), pieces)


def _by_strategy_and(read: Callable[[StrategyAccounts], Floats], block: BlockProjection) -> Pieces:
    for strategy, accounts in enumerate(block.accounts.values()):
        for position, values in enumerate(read(accounts).swapaxes(0, 1)):
            yield (strategy, position), values


def _net(long_name: str, read: Callable[[ByLine], Floats]) -> Variable:
    return Variable(long_name, ("strategy", "line"), partial(_by_strategy_and, lambda b: read(b.lines)), by_line=True)


def _rate(long_name: str, read: Callable[[Any], Floats]) -> Variable:
    """A variable for a rate that all strategies share. `read` is given the world."""
    return Variable(long_name, (), lambda block: [((), read(block.world))], is_rate=True)


def _in_force(block: BlockProjection) -> Pieces:
    return _numbered(rule for accounts in block.accounts.values() for rule in accounts.item(IN_FORCE).swapaxes(0, 1))


def _regulatory(long_name: str, read: Callable[[StrategyAccounts], Floats], is_rate: bool = False) -> Variable:
    return Variable(
        long_name, ("strategy",), lambda block: _numbered(map(read, block.accounts.values())), is_rate, True
    )


def cover_ratio(measure: str, accounts: StrategyAccounts) -> Floats:
    """Available over required capital, and not a number once nothing is required."""
    required = accounts.item(present(MEASURES[measure].per))
    return accounts.item(MEASURES[measure].item) / np.where(required > 0, required, np.nan)


def _asset_returns(block: BlockProjection) -> Pieces:
    returns = _base(block).returns
    in_a_year = (np.arange(block.resolved.plan.horizon + 1) > 0)[:, None]
    return _numbered((returns[name].income + returns[name].growth) * in_a_year for name in ASSETS)


_BY_TREATY = (
    *("ceded_earned_premium", "reinstatement_premium", "ceded_premium_paid", "ceded_commission"),
    *("recoveries_incurred", "recoveries_received", "bad_debts", "recoverables"),
)

_BY_LINE = {
    "gross_ultimate": ("Gross ultimate claims, by accident year", "ultimate"),
    "line_written_premium": ("Gross written premium", "premiums.written"),
    "line_earned_premium": ("Gross earned premium", "premiums.earned"),
    "line_commission": ("Commission", "premiums.commission"),
    "line_expenses": ("Expenses", "premiums.expenses"),
    "line_claims_incurred": ("Gross claims incurred", "incurred"),
    "line_claims_paid": ("Gross claims paid", "paid"),
    "line_claims_reserves": ("Gross claims reserves, undiscounted", "reserves"),
    "line_underwriting_result": ("Gross underwriting result", "result"),
}

_ALWAYS = {name: _item(name) for name in ITEMS} | {
    "line_net_claims_incurred": _net(
        "Claims incurred less recoveries, before bad debts",
        lambda lines: lines.gross.incurred - lines.recoveries_incurred,
    ),
    "line_net_underwriting_result": _net("Net underwriting result", attrgetter("result")),
    "ceded_ultimate": _treaty("Ultimate recoveries before bad debts, by accident year", lambda treaty: treaty.ultimate),
    **{f"treaty_{name.removeprefix('ceded_')}": _treaty(ITEMS[name], CEDED[name]) for name in _BY_TREATY},
    "treaty_payable": _treaty("Premium owed less commission due", attrgetter("payable")),
    "treaty_result": _treaty("Effect on the underwriting result", attrgetter("result")),
    "inflation": _rate("Price inflation", attrgetter("losses.prices.rate")),
    "asset_return": Variable("Total return, on the base strategy's holdings", ("asset",), _asset_returns, is_rate=True),
}

SUMMARY = (
    *("net_worth", "total_assets", "total_liabilities", "profit_after_tax", "tax", "dividends"),
    *("gross_ultimate", "ceded_ultimate", "inflation"),
)


def _optional(model: Model) -> dict[str, Variable]:
    """The variables of the features that the model uses."""
    economy, variables = model.economy, {}

    def index(key: str, world: World) -> Floats:
        return world.losses.prices.rate + world.losses.gaps[key].rate

    for key in (key for key in GAP_OF.values() if getattr(economy, key)):
        variables[key] = _rate(key.replace("_", " ").capitalize(), partial(index, key))
    if economy.interest_rates:
        variables["one_year_rate"] = _rate(
            "One-year spot rate", lambda world: world.curve.spot(1, world.losses.horizon + 1)
        )
        variables["ten_year_rate"] = _rate(
            "Ten-year spot rate", lambda world: world.curve.spot(10, world.losses.horizon + 1)
        )
    if economy.credit:
        variables["credit_level"] = _rate("Spreads and defaults, over their average", attrgetter("credit.level"))
    if model.market:
        variables["market_price"] = _rate("The market's price, over the plan's", attrgetter("trading.level"))
    if any(company.management for company in model.companies.values()):
        variables["rule_in_force"] = Variable("One where the rule is in force", ("rule",), _in_force, is_rate=True)
    for name, label in group.BY_COMPANY.items() if model.group else ():
        variables[name] = Variable(
            label, ("strategy", "company"), partial(_by_strategy_and, methodcaller("item", name))
        )
    return variables


def variables_of(model: Model) -> dict[str, Variable]:
    differs = demands_of(model).other_volumes
    variables = _ALWAYS | {name: _line(*parts, differs) for name, parts in _BY_LINE.items()} | _optional(model)
    for regime in regimes_of(model, plan_of(model)):
        variables |= {name: _regulatory(label, methodcaller("item", name)) for name, label in regime.variables.items()}
        variables |= {
            name: _regulatory(label, partial(cover_ratio, name), True) for name, label in regime.yardsticks.items()
        }
    return variables


def kept(keep: str | Sequence[str], model: Model) -> dict[str, Variable]:
    """The variables that `keep` names. `summary` and `all` stand for sets of them."""
    known, names = variables_of(model), list[str]()
    for word in map(str.strip, keep.split(",") if isinstance(keep, str) else keep):
        if word not in (*known, "summary", "all"):
            raise InputError(
                Problem(f'unknown variable "{word}". {suggest(word, ["summary", "all", *known])}', place="keep")
            )
        names += {"summary": SUMMARY, "all": tuple(known)}.get(word, (word,))
    return {name: known[name] for name in names}
