"""A programme on one block of the pilot: what each treaty recovers, and what catastrophes cost net."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.reinsurance.contracts import Contract, cover
from dfa.reinsurance.programme import Programme
from dfa.world import kernels
from dfa.world.world import Losses

_THRESHOLDS = ("aggregate_deductible", "loss_corridor", "loss_ratio_cap")
_OVER_YEARS = ("multi_year_limit", "rolling_limit")
_NEGLIGIBLE = 0.01
"""Other claims that earn less than this share of a layer's recoveries are taken not to use up its limits."""


@dataclass(frozen=True)
class PilotTrial:
    recovered: dict[str, Floats]
    """By treaty: in total, by line."""
    catastrophes: Floats
    """[gross or net, accident year, simulation]. Net is what they add to the year's cost, with reinstatements."""
    sees_other_claims: bool
    """Whether the net cost depends on the rest of the year."""


class _Relief:
    """Recoveries less reinstatement premiums, [accident year, simulation]."""

    def __init__(self, contracts: Sequence[Contract], losses: Losses) -> None:
        programme = Programme(contracts, losses)
        outcomes = programme.ultimate()
        self.total, self.on_other_claims = np.zeros((2, losses.horizon + 1, losses.simulations))
        self.recovered = {contract.treaty.name: np.zeros((2, len(contract.covered))) for contract in contracts}
        """By treaty, [other claims or catastrophes, line]."""
        for year in losses.years:
            line_of = np.array([cohort.line for cohort in year.cohorts], dtype=np.int64)
            is_catastrophe = np.array([cohort.kind == "catastrophe" for cohort in year.cohorts], dtype=np.int64)
            for contract in contracts:
                if (terms := contract.terms(year.year)) is None:
                    continue
                name, columns = contract.treaty.name, programme.columns[contract]
                outcome, claims = outcomes[name][year.year], programme.cession(contract, year.year).claims
                by_cohort = np.bincount(claims.cohort, outcome.ceded, minlength=len(line_of))
                np.add.at(self.recovered[name], (is_catastrophe, line_of), by_cohort)
                other, ceded = kernels.totals(claims.offsets, outcome.ceded, claims.cohort, is_catastrophe, 2)
                relief = other + ceded - terms.placed * terms.premium * outcome.reinstatement
                self.total[year.year] += columns.widen(relief)
                self.on_other_claims[year.year] += columns.widen(relief * ratio(other, other + ceded))


def _sees_other_claims(contract: Contract, losses: Losses, recovered: Floats) -> bool:
    """Whether catastrophes and other claims count towards the same terms for the year."""
    treaty = contract.treaty
    if (
        len(
            {
                cohort.kind == "catastrophe"
                for year in losses.years
                for cohort in year.cohorts
                if cover(contract, cohort)
            }
        )
        < 2
    ):
        return False
    if treaty.kind.acts_on == "year" or treaty.given(*_THRESHOLDS):
        return True
    is_limited = treaty.reinstatements is not None or bool(treaty.given("aggregate_limit", *_OVER_YEARS))
    return is_limited and bool(treaty.standby or recovered[0].sum() > _NEGLIGIBLE * recovered.sum())


def _without_catastrophes(contracts: Sequence[Contract], losses: Losses) -> Floats:
    """Each accident year's relief had it no catastrophes. Where terms span years, the other years keep theirs."""
    calm = [year.only(catastrophes=False) for year in losses.years]
    treaties = [contract.treaty for contract in contracts]
    if not any(
        treaty.given(*_OVER_YEARS) or treaty.term > 1 or treaty.basis == "risks_attaching" for treaty in treaties
    ):
        return _Relief(contracts, replace(losses, years=calm)).total
    relief = np.zeros((losses.horizon + 1, losses.simulations))
    for quiet in calm:
        years = [quiet if year.year == quiet.year else year for year in losses.years]
        relief[quiet.year] = _Relief(contracts, replace(losses, years=years)).total[quiet.year]
    return relief


def try_programme(contracts: Sequence[Contract], losses: Losses, sees_other_claims: bool | None) -> PilotTrial:
    """Tries a programme on pilot losses, and again on other claims alone if it sees them. None finds out if it does."""
    relief = _Relief(contracts, losses)
    if sees_other_claims is None:
        sees_other_claims = any(
            _sees_other_claims(contract, losses, relief.recovered[contract.treaty.name]) for contract in contracts
        )
    gross, anyway = np.zeros_like(relief.total), relief.on_other_claims
    for year in losses.years:
        is_catastrophe = np.array([cohort.kind == "catastrophe" for cohort in year.cohorts], dtype=bool)
        gross[year.year] = (year.sizes * year.factors(losses.horizon, losses.horizon))[is_catastrophe].sum(axis=0)
    if sees_other_claims:
        anyway = _without_catastrophes(contracts, losses)
    recovered = {name: by_kind.sum(axis=0) for name, by_kind in relief.recovered.items()}
    return PilotTrial(recovered, np.array([gross, gross - relief.total + anyway]), sees_other_claims)
