"""A programme on one block of the pilot: what each treaty recovers, and what catastrophes cost net."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.reinsurance.cession import Grouping
from dfa.reinsurance.contracts import Contract, cover
from dfa.reinsurance.programme import Programme
from dfa.world.cohorts import Cohort
from dfa.world.losses import Losses

_THRESHOLDS = ("aggregate_deductible", "loss_corridor", "loss_ratio_cap")
_OVER_YEARS = ("multi_year_limit", "rolling_limit")
_NEGLIGIBLE = 0.01
"""Other claims that earn less than this share of a layer's recoveries are taken not to use up its limits."""


def recovered_by_line(contracts: Sequence[Contract], programme: Programme) -> dict[str, Floats]:
    """By treaty: the total recovered over all years and simulations, [other claims or catastrophes, line]."""
    recovered = {}
    for name, cessions in programme.cede(contracts).items():
        lines = len(cessions.contract.covered)
        recovered[name] = np.zeros((2, lines))
        for cession in cessions.by_year.values():
            groups = [lines * (cohort.kind == "catastrophe") + cohort.line for cohort in cession.year.cohorts]
            recovered[name] += cession.total_by_group(Grouping(np.array(groups, dtype=np.int64), 2 * lines)).reshape(
                2, -1
            )
    return recovered


def _relief(contracts: Sequence[Contract], programme: Programme) -> tuple[Floats, Floats]:
    """Recoveries less reinstatement premiums, [accident year, simulation]: in all, and the part on other claims."""
    losses, ceded = programme.losses, programme.cede(contracts)
    total, on_other_claims = np.zeros((2, len(losses.years), losses.simulations))
    for contract in contracts:
        for year, cession in ceded[contract.treaty.name].by_year.items():
            terms, rows = contract.terms(year), cession.simulations if cession.reached else slice(None)
            assert terms
            is_catastrophe = np.array([cohort.kind == "catastrophe" for cohort in cession.year.cohorts], dtype=np.int64)
            other, events = cession.by_group(Grouping(is_catastrophe, 2), 1)[0]
            relief = other + events
            if cession.reinstatement is not None:
                relief -= terms.placed * terms.premium * cession.reinstatement[0]
            total[year, rows] += relief
            if not is_catastrophe.all():
                on_other_claims[year, rows] += relief * ratio(other, other + events)
    return total, on_other_claims


def sees_other_claims(contract: Contract, cohorts: Sequence[Cohort], recovered: Floats) -> bool:
    """Whether catastrophes and other claims count towards the same terms for the year."""
    treaty = contract.treaty
    if len({cohort.kind == "catastrophe" for cohort in cohorts if cover(contract, cohort)}) < 2:
        return False
    if treaty.kind.acts_on == "year" or treaty.given(*_THRESHOLDS):
        return True
    is_limited = treaty.reinstatements is not None or bool(treaty.given("aggregate_limit", *_OVER_YEARS))
    return is_limited and bool(treaty.standby or recovered[0].sum() > _NEGLIGIBLE * recovered.sum())


def _without_catastrophes(contracts: Sequence[Contract], losses: Losses) -> Floats:
    """Each accident year's relief had it no catastrophes. Where terms span years, the other years keep theirs."""
    calm = [year.only(catastrophes=False) for year in losses.years]
    treaties = [contract.treaty for contract in contracts]
    if not any(t.given(*_OVER_YEARS) or t.term > 1 or t.basis == "risks_attaching" for t in treaties):
        return _relief(contracts, Programme(replace(losses, years=calm)))[0]
    relief = np.zeros((len(calm), losses.simulations))
    for quiet in calm:
        years = [quiet if year.year == quiet.year else year for year in losses.years]
        relief[quiet.year] = _relief(contracts, Programme(replace(losses, years=years)))[0][quiet.year]
    return relief


def gross_catastrophes(losses: Losses) -> Floats:
    """[accident year, simulation]: what catastrophes cost in the end."""
    gross = np.zeros((len(losses.years), losses.simulations))
    for year in losses.years:
        for cohort, runoff, size in zip(year.cohorts, year.runoffs, year.sizes, strict=True):
            if cohort.kind == "catastrophe":
                gross[year.year] += size * runoff.paid(runoff.end)
    return gross


def catastrophe_relief(contracts: Sequence[Contract], programme: Programme, with_other_claims: bool) -> Floats:
    """[accident year, simulation]: what the contracts take off the cost that catastrophes add to the year.

    `with_other_claims` tries the programme again on those alone, for terms that both count towards.
    """
    total, anyway = _relief(contracts, programme)
    return np.asarray(total - (_without_catastrophes(contracts, programme.losses) if with_other_claims else anyway))
