"""The underwriting cycle, tied indices of inflation and the tails of returns, against theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.models import assert_mean, assert_moments, assert_years, books, reinsured, simulated

LINE = {"premium": 100, "expenses": 0.2, "attritional": {"loss_ratio": 0.6}}
STORM = {"storm": {"events": [{"year": 1, "loss": 30}]}}


def prices(market, years=30, **sections):
    return simulated(keep="market_price", plan_years=years, lines={"a": LINE}, market=market, **sections).market_price


def test_an_ar2_has_the_variance_and_autocorrelations_of_yule_and_walker():
    first, second, sd = 0.9, -0.5, 0.04
    gap = prices({"ar2": {"first": first, "second": second, "sd": sd}}).to_numpy() - 1
    variance = sd**2 * (1 - second) / ((1 + second) * ((1 - second) ** 2 - first**2))
    correlations = [1, first / (1 - second)]
    for _ in range(3):
        correlations.append(first * correlations[-1] + second * correlations[-2])
    assert_mean(gap[:, 30], 0)
    for lag, correlation in enumerate(correlations):
        assert_mean(gap[:, 30] * gap[:, 30 - lag], variance * correlation)


def test_states_follow_their_markov_chain():
    states = {
        "soft": {"price": 0.9, "next": {"soft": 0.8, "hard": 0.2}},
        "hard": {"price": 1.2, "next": {"soft": 0.4, "hard": 0.6}},
    }
    level = prices({"states": states, "initial_state": "hard"}).to_numpy()
    assert_mean(level[:, :8], 1 + 0.2 * 0.4 ** np.arange(8))  # a third of years are hard, and 0.8 − 0.4 persists
    assert_mean((level[:, 29] - 1) * (level[:, 30] - 1), 0.4 * 0.3**2 * 2 / 9)


def test_a_catastrophe_hardens_next_years_premiums_and_reinsurance_but_not_its_claims():
    market = {"ar2": {"first": 0.5}, "after_catastrophe": {"loss": 30, "rise": 0.2}, "reinsurance_sensitivity": 2}
    layer = {"name": "cat", "type": "event_excess", "retention": 50, "limit": 10, "premium": 5}
    share = {"name": "qs", "type": "quota_share", "share": 0.1, "order": 2}
    found = books(
        plan_years=3, lines={"a": LINE}, catastrophes=STORM, market=market, strategies=reinsured(layer, share)
    )
    assert_years(found, gross_written_premium=[0, 100, 120, 110], expenses=[0, 20, 24, 22])
    assert_years(found, gross_claims_incurred=[0, 90, 60, 60])
    assert_allclose(found.treaty_earned_premium.T, [[0, 5, 7, 6], [0, 9.5, 11.3, 10.4]])
    market["after_catastrophe"]["loss"] = 31
    assert_years(books(plan_years=3, lines={"a": LINE}, catastrophes=STORM, market=market), market_price=1)


def test_a_catastrophe_moves_a_market_of_states():
    states = {"soft": {"price": 0.9, "next": {"soft": 1}}, "hard": {"price": 1.2, "next": {"soft": 1}}}
    market = {"states": states, "initial_state": "soft", "after_catastrophe": {"loss": 10, "state": "hard"}}
    found = books(plan_years=3, lines={"a": LINE}, catastrophes=STORM, market=market)
    assert_years(found, gross_written_premium=[0, 90, 120, 90])


def test_volume_answers_the_companys_price_against_the_markets_and_is_earned_at_the_price_written():
    line = LINE | {"unearned": 0.5, "pricing": {"sensitivity": 2, "follows": 0.5, "price": [1, 1.1], "elasticity": 2}}
    found = books(plan_years=2, lines={"a": line}, market={"ar2": {"first": 0.5, "initial": 0.8}})
    price, market = np.array([0.9, 1.1 * 0.95]), np.array([0.8, 0.9])
    volume = (price / market) ** -2
    earned = np.convolve([0.5, 0.5], 100 * price * volume)
    assert_years(found, gross_earned_premium=[0, *earned], gross_claims_incurred=[0, *np.convolve([30, 30], volume)])


def test_terms_in_loss_ratios_follow_each_simulations_own_premium():
    stop = {"name": "stop", "type": "stop_loss", "retention_ratio": 0.55, "limit_ratio": 0.1, "rate": 0.02}
    capped = {"name": "qs", "type": "quota_share", "share": 0.5, "loss_ratio_cap": 0.6}
    market = {"ar2": {"first": 0, "sd": 0.15}, "reinsurance_sensitivity": 0}
    strategies = {"stop": {"reinsurance": [stop]}, "capped": {"reinsurance": [capped]}}
    found = simulated(300, "all", lines={"a": LINE}, market=market, strategies=strategies).sel(year=1)
    premium = 100 * found.market_price.to_numpy()
    expected = [np.clip(60 - 0.55 * premium, 0, 0.1 * premium), 0.5 * np.minimum(60, 0.6 * premium)]
    assert_allclose(found.ceded_ultimate.T, expected, atol=1e-9)
    assert_allclose(found.treaty_earned_premium.T, [0.02 * premium, 0.5 * premium])


def test_medical_inflation_follows_blumsohns_equation():
    """medical(t) = prices(t) + 0.38 × (medical − prices)(t − 1) + 1.16% + an error of sd 2.7%."""
    economy = {
        "inflation": {"mean": 0.042, "sd": 0.03, "autocorrelation": 0.5},
        "medical_inflation": {"mean": 0.0116 / 0.62, "sd": 0.027, "autocorrelation": 0.38},
    }
    lines = {"a": LINE | {"index": "medical"}}
    found = simulated(keep="inflation,medical_inflation", plan_years=6, lines=lines, economy=economy)
    gap = (found.medical_inflation - found.inflation).to_numpy()
    error = gap[:, 6] - 0.38 * gap[:, 5] - 0.0116
    assert_moments(error, 0, 0.027)
    assert_mean(np.column_stack([error * gap[:, 5], error * found.inflation[:, 6]]), 0)


def test_claims_follow_their_mix_of_indices_and_reserves_foresee_the_rest_of_a_shock():
    economy = {
        "inflation": {"mean": 0.02, "shocks": {1: 0.03}},
        "medical_inflation": {"mean": 0.04, "autocorrelation": 0.5, "shocks": {1: 0.08}},
        "wage_inflation": 0.01,
    }
    line = {"index": {"medical": 0.5, "wages": 0.5}, "opening": {"reserves": 100, "payout": [0.5, 0.5]}}
    found = books(lines={"a": line}, economy=economy)
    first, second = 1.115 / 1.045, 1.115 * 1.065 / 1.045**2
    assert_years(found, gross_claims_paid=[0, 50 * first, 50 * second], claims_reserves=[100, 50 * second, 0])


def test_a_large_claim_grows_with_its_own_index():
    large = {"frequency": 1, "severity": 10, "index": "wages"}
    found = books(plan_years=3, lines={"a": {"large": large}}, economy={"inflation": 0.02, "wage_inflation": 0.03})
    assert_years(found, gross_claims_incurred=[0, 10, 10.5, 11.025])


def equity_factors(years=1, **asset):
    economy = {"assets": {"equities": {"capital_volatility": 0.15} | asset}}
    found = simulated(100_000, "asset_return", plan_years=years, lines={"a": LINE}, economy=economy)
    return 1 + found.asset_return.sel(asset="equities").to_numpy()[:, 1:]


def test_a_fat_lower_tail_keeps_the_mean_and_deviation_and_has_the_shape_of_students_t():
    factors = equity_factors(degrees_of_freedom=4)[:, 0]
    assert_moments(factors, 1, 0.15)
    low, middle, high = np.log(np.quantile(factors, [0.01, 0.5, 0.99]))
    assert (middle - low) / (high - middle) == pytest.approx(stats.t.isf(0.01, 4) / stats.norm.isf(0.01), rel=0.04)


def test_regimes_keep_the_mean_and_have_the_variance_and_autocovariance_of_their_chain():
    factors = equity_factors(3, crisis={"probability": 0.1, "persistence": 0.6, "fall": 0.3, "capital_volatility": 0.3})
    share = 0.1 / (0.1 + 0.4)
    calm, crisis = np.array([1, 0.7]) / (1 - 0.3 * share)
    square = (1 - share) * calm**2 * (1 + 0.15**2) + share * crisis**2 * (1 + 0.3**2)
    assert_moments(factors, 1, np.sqrt(square - 1))
    between = share * (1 - share) * (calm - crisis) ** 2
    assert_mean((factors[:, :1] - 1) * (factors[:, 1:] - 1), between * np.array([0.5, 0.25]))


def test_a_risk_premium_is_earned_over_the_simulated_one_year_rate():
    rates = {"curve": 0.02, "sd": 0.01, "autocorrelation": 0.9}
    economy = {"interest_rates": rates, "assets": {"equities": {"risk_premium": 0.04}}}
    found = simulated(20, "all", plan_years=3, lines={"a": LINE}, economy=economy)
    assert_allclose(found.asset_return.sel(asset="equities")[:, 1:], found.one_year_rate[:, :-1] + 0.04)
