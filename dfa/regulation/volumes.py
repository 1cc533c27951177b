"""The premiums, reserves and exposures that the regimes charge, as known at each year end.

Arrays are [year, line, simulation] unless they are totals. No year before the first is modelled, so year 1's plan
stands in for the past at year 0. At the end of the last plan year the company is taken to write that year again.
Where business departs from the plan, the coming year is taken to depart from it as the year just ended did.
"""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.company.by_line import ByLine
from dfa.company.underwriting import over_lines
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.reinsurance.contracts import Contract
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.world.plan import Plan


def groups_of(model: Model, entries: Collection[str]) -> dict[str, list[int]]:
    """The positions of the lines under each entry."""
    by_line = [model.entry_for(line, entries) for line in model.lines]
    return {
        entry: [position for position, line_entry in enumerate(by_line) if line_entry == entry] for entry in entries
    }


def prospective(lines: ByLine) -> ByLine:
    """The accounts by line without covers on the opening reserves, whose price does not reduce the business written."""
    return lines.only(lambda contract: not contract.treaty.covers_opening_reserves)


def over_treaties(lines: ByLine, read: Callable[[TreatyAccounts], Floats]) -> Floats:
    start = np.zeros((lines.plan.horizon + 1, 1))
    return sum((treaty.columns.widen(read(treaty)) for treaty in lines.treaties), start)


def net_discount(lines: ByLine) -> Floats:
    """What discounting adds to net worth, in total."""
    gross = lines.gross
    return over_lines(gross.discount - gross.past.discount) - over_treaties(lines, lambda treaty: treaty.discount)


def net_deferred_costs(lines: ByLine) -> Floats:
    ceded = over_treaties(lines, lambda treaty: treaty.deferred_commission)
    return over_lines(lines.gross.premiums.deferred_commission) - ceded


def due_from_reinsurers(lines: ByLine) -> Floats:
    """Undiscounted recoveries on claims paid and unpaid, less bad debts, in total."""
    return over_lines(lines.gross.past.recoverable) + over_treaties(lines, lambda treaty: treaty.recoverable)


def with_opening(by_year: Floats, opening: Floats | float) -> Floats:
    """A copy of a yearly array, with `opening` as a stand-in for year 0."""
    values = by_year.copy()
    values[0] = opening
    return values


def full_year_cessions(lines: ByLine, year: int) -> Iterator[tuple[Contract, Floats]]:
    """Each contract's planned price by line, before any losses, for a year that earns what `year` writes."""
    for contract, key in zip(lines.contracts, lines.pilot.keys, strict=True):
        if not contract.treaty.standby:
            yield contract, _full_year_price(lines.plan, contract, key, year)


def _full_year_price(plan: Plan, contract: Contract, key: Floats, year: int) -> Floats:
    treaty, terms, scale = contract.treaty, contract.terms(year), 1.0
    if ceded := contract.ceded:
        by_line = 1.0 if ceded.is_attaching else ratio(plan.written[year], plan.earned[year])
        return np.asarray(at(treaty.placed, year) * ceded.of_contract_year(year)[:, 0] * by_line)
    if terms and (treaty.rate or treaty.swing):
        covered = np.array(contract.covered)
        scale = float(ratio(plan.written[year, covered].sum(), plan.earned[year, covered].sum()))
    return np.asarray(key[year] * at(treaty.placed, year) * (terms.premium if terms else 0.0) * scale)


def full_year_net(lines: ByLine, year: int) -> Floats:
    """By line: `year`'s written premium, net of the planned cost of reinsurance."""
    return np.asarray(lines.plan.written[year] - sum(ceded for _, ceded in full_year_cessions(lines, year)))


def net_written(lines: ByLine) -> Floats:
    return with_opening(lines.gross.premiums.written - lines.ceded_written, full_year_net(lines, 1)[:, None])


def coming_year(plan: Plan, by_year: Floats) -> Floats:
    """At each year end, a planned figure for the next year. The last plan year repeats, and then there is nothing."""
    coming = np.zeros_like(by_year)
    coming[: plan.plan_years] = by_year[1 : plan.plan_years + 1]
    coming[plan.plan_years] = by_year[plan.plan_years]
    return coming


def coming_earned(plan: Plan) -> Floats:
    """[year end, line]: the next year's planned gross premium. A year that repeats earns all that it writes."""
    coming = coming_year(plan, plan.earned)
    coming[plan.plan_years] = plan.written[plan.plan_years]
    return coming


def coming_net_earned(lines: ByLine) -> Floats:
    """The next year's earned premium, net of the planned cost of reinsurance."""
    plan, last = lines.plan, lines.plan.plan_years
    net = coming_earned(plan)[..., None]
    for contract, key in zip(lines.contracts, lines.pilot.keys, strict=True):
        treaty, cost = contract.treaty, np.zeros(plan.size)
        for terms in contract.years:
            cost[terms.year] += key[terms.year] * at(treaty.placed, terms.year) * (terms.premium - terms.earned_later)
            if terms.earned_later:
                cost[terms.year + 1] += key[terms.year + 1] * at(treaty.placed, terms.year) * terms.earned_later
        cost = coming_year(plan, cost)
        cost[last] = _full_year_price(plan, contract, key, last)
        in_force = lines.business.bought.get(treaty.name, np.zeros((1, 1))) if treaty.standby else np.ones((1, 1))
        net = net - cost[..., None] * in_force[:, None]
    return net * lines.business.premium


def coming_catastrophe(lines: ByLine, return_period: int) -> tuple[Floats, Floats]:
    """The next year's net and ceded catastrophe losses at a return period, in total."""
    years = coming_year(lines.plan, np.arange(lines.plan.horizon + 1.0)).astype(int).tolist()
    return lines.pilot.catastrophe(return_period, years, lines.business)
