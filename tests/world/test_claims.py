"""Claims and their run-off against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dfa
from dfa.checks.expectations import expectations
from dfa.world.losses import draw_losses
from dfa.world.plan import plan_of
from dfa.world.streams import Streams
from tests.models import CONFIGS, assert_mean, assert_moments, assert_years, books, model_of, reinsured, simulated

UNIT = {"premium": 1, "attritional": {"loss_ratio": 1}}
BANDS = [{"sum_insured": 100, "premium_share": "50%"}, {"sum_insured": 400, "premium_share": "50%"}]


def ultimate(**sections):
    return simulated(**sections).gross_ultimate.sel(year=1).sum("line").to_numpy()


def claims_of(**line):
    model = model_of(lines={"only": line})
    return draw_losses(model, plan_of(model), Streams(1)).years[1].claims


def test_attritional_claims_are_earned_premium_times_a_fresh_loss_ratio_each_year():
    line = {"premium": 1000, "unearned": "40%", "attritional": {"loss_ratio": {"normal": {"mean": 0.55, "sd": 0.02}}}}
    claims = simulated(plan_years=2, lines={"only": line}).gross_ultimate[:, 1:, 0].to_numpy() / [600, 1000, 400]
    assert_moments(claims, 0.55, 0.02)
    assert_mean((claims[:, 0] - 0.55) * (claims[:, 1] - 0.55), 0)


def test_a_random_pattern_sums_to_one_and_has_the_stated_means_and_sds():
    pattern = {"payout": ["40%", "30%", "20%", "10%"], "payout_sd": ["5%", "6%", "4%", "3%"]}
    paid = simulated(keep="gross_claims_paid", lines={"only": UNIT | pattern}).gross_claims_paid[:, 1:].to_numpy()
    assert_allclose(paid.sum(axis=1), 1)
    assert paid.min() >= 0
    assert_mean(paid, [0.4, 0.3, 0.2, 0.1])
    assert_moments(paid[:, :3], [0.4, 0.3, 0.2], [0.05, 0.06, 0.04])


def test_where_a_pattern_cannot_have_its_sds_the_check_reports_those_that_it_has():
    lines = {"only": UNIT | {"payout": ["70%", "30%"], "payout_sd": ["8%", "1%"]}}
    assert_allclose(expectations(model_of(lines=lines))["lines"]["only"]["payout_sd"]["achieved"], [0.08, 0.08])
    assert_moments(simulated(keep="gross_claims_paid", lines=lines).gross_claims_paid[:, 1:], [0.7, 0.3], 0.08)


def test_reserve_volatility_is_the_yearly_variation_of_what_is_unpaid():
    line = {"opening": {"reserves": 1000, "payout": ["60%", "40%"]}, "reserve_volatility": "10%"}
    profit = simulated(keep="run_off_result", lines={"only": line}).run_off_result.to_numpy()
    assert_moments(profit[:, 1:], 0, [100, 400 * 0.1 * np.sqrt(1.01)])
    assert_mean(profit[:, 1] * profit[:, 2], 0)


def test_run_off_is_unbiased_under_every_source_of_revision():
    line = UNIT | {"payout": ["30%", "30%", "40%"], "payout_sd": ["5%"] * 3, "reserve_volatility": "15%"}
    economy = {"inflation": {"mean": "5%", "sd": "1%", "autocorrelation": 0.6}}
    found = simulated(keep="run_off_result", plan_years=2, economy=economy, lines={"only": line})
    assert (found.run_off_result.std("simulation")[2:] > 0.05).all()
    assert_mean(found.run_off_result, 0)


@pytest.mark.parametrize(
    ("frequency", "variance"), [({"poisson": {"mean": 4}}, 4), ({"negative_binomial": {"mean": 4, "variance": 9}}, 9)]
)
def test_large_claims_have_the_moments_of_a_compound_sum(frequency, variance):
    large = {"frequency": frequency, "severity": {"lognormal": {"mean": 100, "sd": 50}}}
    assert_moments(ultimate(lines={"only": {"large": large}}), 400, np.sqrt(4 * 50**2 + variance * 100**2))


def test_the_number_of_large_claims_follows_earned_exposure():
    large = {"frequency": {"poisson": {"mean": 10}}, "severity": 1}
    line = {"premium": 100, "unearned": "40%", "exposure": [1, 2], "large": large, "opening": {"unearned_premium": 30}}
    counts = simulated(plan_years=2, lines={"only": line}).gross_ultimate[:, 1:, 0]
    expected = 10 * np.array([0.3 + 0.6, 0.4 + 1.2, 0.8])
    assert_moments(counts, expected, np.sqrt(expected))


def test_damage_ratios_give_each_band_claims_in_proportion_to_its_premium():
    claims = claims_of(sums_insured=BANDS, large={"frequency": 2, "damage_ratio": "50%"})
    assert_mean(claims.sum_insured == 100, 0.8)  # 0.8 × 100 = 0.2 × 400
    assert_allclose(claims.size, claims.sum_insured / 2)


def test_a_claim_falls_on_a_sum_insured_that_can_hold_it():
    claims = claims_of(
        sums_insured=BANDS, large={"frequency": 2, "severity": {"empirical": {"values": [100, 200, 900]}}}
    )
    assert_mean(claims.sum_insured[claims.size == 100] == 100, 0.5)
    assert set(claims.sum_insured[claims.size == 200]) == {400}
    assert set(claims.sum_insured[claims.size == 900]) == {900}


def test_a_pml_table_gives_each_step_its_probability():
    storm = {"probability": "20%", "pml": {"size": 80, "probabilities": ["50%", "30%", "15%", "5%"]}}
    losses = ultimate(lines={"only": {"premium": 1}}, catastrophes={"storm": storm})
    assert_mean(losses[:, None] == [0, 20, 40, 60, 80], [0.8, 0.1, 0.06, 0.03, 0.01])


def test_a_peril_with_a_frequency_and_a_severity_is_a_compound_sum():
    storm = {"frequency": {"poisson": {"mean": 0.7}}, "severity": {"gamma": {"mean": 100, "sd": 60}}}
    losses = ultimate(lines={"only": {"premium": 1}}, catastrophes={"storm": storm})
    assert_moments(losses, 70, np.sqrt(0.7 * (100**2 + 60**2)))
    assert_mean(losses == 0, np.exp(-0.7))


def test_given_events_cost_what_is_stated_and_one_event_strikes_several_lines():
    events = [{"year": 2, "loss": 100}, {"year": 2, "loss": 60}]
    found = books(
        plan_years=2,
        economy={"inflation": "10%"},
        lines={"home": {"premium": 1}, "motor": {"premium": 1}},
        catastrophes={"storm": {"events": events, "lines": {"motor": "30%", "home": "70%"}}},
        strategies=reinsured({"name": "cat", "type": "event_excess", "retention": 80}),
    )
    assert_years(found, gross_ultimate=[[0, 0], [0, 0], [112, 48]], recoveries_incurred=[0, 0, 20])


@pytest.mark.parametrize("name", ["wispr-demo", "multiline"])
def test_the_expected_losses_of_the_check_agree_with_simulation(name):
    model = dfa.load(CONFIGS / f"{name}.yaml")
    expected, results = expectations(model), dfa.simulate(model, 12_500, workers=1)
    for line, found in expected["lines"].items():
        total = np.sum(list(found["expected_claims"].values()), axis=0)
        assert_mean(results.gross_ultimate.sel(line=line)[:, 1 : len(total) + 1], total)


def test_the_expected_loss_to_a_layer_agrees_with_the_pareto_formula_and_with_simulation():
    large = {"frequency": {"poisson": {"mean": 3}}, "severity": {"pareto": {"shape": 2, "minimum": 100}}}
    layer = {"name": "xl", "type": "risk_excess", "order": 2, "retention": 100, "limit": 100, "placed": "80%"}
    sections = {
        "lines": {"only": {"large": large}},
        "strategies": reinsured({"name": "qs", "type": "quota_share", "share": "50%"}, layer),
    }
    exact = 0.8 * 3 * 0.5 * 100**2 * (1 / 200 - 1 / 400)  # half of the gross layer from 200 to 400
    assert_allclose(
        expectations(model_of(**sections))["strategies"]["current"]["treaties"]["xl"]["expected_loss"], exact
    )
    assert_mean(simulated(**sections).ceded_ultimate.sel(treaty="current/xl", year=1), exact)
