"""Each treaty's first contract year from the reinsurer's side: loss, profit and the tests of risk transfer."""

import math

import numpy as np

from dfa.arrays import Floats, movement, ratio
from dfa.estimates.figures import IntervalFigure
from dfa.estimates.intervals import Estimate, mean_from_sums, probability
from dfa.reinsurance.accounts import TreatyAccounts
from dfa.reinsurance.contracts import Contract
from dfa.runs.answers import TreatyStatistics
from dfa.spec.model import Model
from dfa.world.economy.assets import expected_cash_returns
from dfa.world.kernels import weighted


def mid_year_discount(model: Model, horizon: int) -> Floats:
    """Mid-year discount factors by year from 0, at the return that cash is expected to earn."""
    growth = 1 + expected_cash_returns(model.economy, horizon)
    return np.concatenate([[1.0], np.sqrt(growth) / np.cumprod(growth)])


def _all_cover(contract: Contract) -> float:
    """The most cover that a contract's first year can use."""
    treaty, terms = contract.treaty, contract.years[0]
    once_only = treaty.kind.acts_on == "year" or treaty.kind.has_principal
    return min(terms.aggregate_limit, terms.shared_limit, terms.limit if once_only else math.inf)


def tally(contract: Contract, accounts: TreatyAccounts, discount: Floats, simulations: int) -> dict[str, Floats]:
    """Each measure's sum and sum of squares over a block."""
    first = accounts.first_year
    loss, premium, commission = first.recovered[-1], first.premium[-1], first.commission[-1]
    present_loss, present_premium, present_commission = (
        weighted(discount, movement(cash)) for cash in (first.recovered, first.premium, first.commission)
    )
    present_profit = present_premium - present_commission - present_loss
    nearly = 1 - 1e-9
    measures = {
        "expected_loss": loss,
        "premium": premium,
        "commission": commission,
        "ceded_profit": premium - commission - loss,
        "ceded_profit_present_value": present_profit,
        "present_premium": present_premium,
        "deficit": np.maximum(-present_profit, 0),
        "attachment_probability": loss > 0,
        "one_limit_probability": first.used >= nearly * contract.years[0].limit,
        "exhaustion_probability": first.used >= nearly * _all_cover(contract),
        "ten_percent_loss_probability": (-present_profit >= 0.1 * present_premium) & (present_profit < 0),
    }
    sums = {}
    for name, values in measures.items():
        every = accounts.columns.widen(np.broadcast_to(values, accounts.columns.count).astype(np.float64))
        every = np.broadcast_to(every, simulations)
        sums[name] = np.array([every.sum(), np.square(every).sum()])
    return sums


def statistics(contract: Contract, sums: dict[str, Floats], simulations: int) -> TreatyStatistics:
    """A treaty's first-year figures at the share placed. `premium` includes reinstatement premiums and adjustments."""
    treaty, terms = contract.treaty, contract.years[0]

    def mean(name: str) -> Estimate:
        return mean_from_sums(sums[name][0], sums[name][1], simulations)

    def chance(name: str) -> IntervalFigure:
        return probability(sums[name][0], simulations).as_data()

    total, squares = sums["expected_loss"] / simulations
    premium, deficit = sums["present_premium"][0] / simulations, mean("deficit")
    share = Estimate(*(float(ratio(value, premium)) for value in (deficit.value, deficit.low, deficit.high)))
    has_limit = not (treaty.is_proportional or math.isinf(terms.limit))
    return {
        "type": treaty.type,
        "initial_premium": terms.placed * terms.premium,
        "expected_loss": mean("expected_loss").as_data(),
        "premium": mean("premium").as_data(),
        "commission": mean("commission").as_data(),
        "ceded_profit": mean("ceded_profit").as_data(),
        "ceded_profit_present_value": mean("ceded_profit_present_value").as_data(),
        "attachment_probability": chance("attachment_probability"),
        "one_limit_probability": chance("one_limit_probability") if has_limit else None,
        "exhaustion_probability": None if math.isinf(_all_cover(contract)) else chance("exhaustion_probability"),
        "ten_percent_loss_probability": chance("ten_percent_loss_probability"),
        "loss_sd": math.sqrt(max(squares - total**2, 0)),
        "expected_reinsurer_deficit": share.as_data() if premium else None,
        "passes_erd": share.value > 0.01 if premium else None,
        "passes_10_10": chance("ten_percent_loss_probability")["value"] >= 0.1 if premium else None,
    }
