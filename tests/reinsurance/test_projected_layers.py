"""Layers in the full projection: what is ultimate, booked and paid in each year, and what they cost."""

import math

import numpy as np
import pytest

from tests.reinsurance.cases import Projected, bond, claims, event, quota, risk, stop_loss, storms, treaty

SLOW = {"payout": [0.2, 0.3, 0.5]}
ONE_CLAIM = {"large": claims(100), **SLOW}
"""Paid to date: 20, 50, 100."""


def test_a_layer_is_booked_at_once_and_pays_only_when_gross_payments_pass_the_retention():
    run = Projected(risk(50, 40, premium=12, placed="50%"), ONE_CLAIM)
    run.has(ultimate=[25], booked=[25], paid=[0, 5, 20], recoverables=[25, 20], premium=[6], premium_paid=[6])


def test_a_delay_moves_part_of_each_years_recoveries_into_the_next():
    Projected(risk(50, 40, delay_months=3), ONE_CLAIM).has(booked=[50], paid=[0, 7.5, 32.5, 10])
    Projected(risk(50, 40, delay_months=12), ONE_CLAIM).has(paid=[0, 0, 10, 40])


def test_reinstatement_premium_is_booked_with_the_loss_and_paid_with_the_recovery():
    run = Projected(risk(40, 40, premium=10, reinstatements=["100%", "50%"]), {"large": claims(100, 4), **SLOW})
    run.has(
        ultimate=[120], paid=[0, 40, 80], reinstatement=[15], premium=[25], premium_paid=[10, 10, 5], payable=[15, 5]
    )


def test_a_reinstatement_pro_rata_to_time_is_priced_on_the_rest_of_the_year():
    # Two given events fall a quarter and three quarters of the way through the year.
    layer = event(10, 10, premium=100, reinstatements=[1], reinstatements_pro_rata_time=True)
    Projected(layer, {}, catastrophes=storms((1, 15), (1, 20))).has(ultimate=[15], reinstatement=[37.5 + 12.5])


def test_an_aggregate_deductible_is_met_by_payments_before_anything_is_recovered():
    run = Projected(risk(50, 40, aggregate_deductible=25, aggregate_limit=110), {"large": claims(100, 3), **SLOW})
    run.has(ultimate=[110], booked=[110], paid=[0, 5, 105])


def test_a_layer_drops_down_only_once_payments_have_exhausted_the_one_below():
    tower = [risk(30, 30, name="low", aggregate_limit=30), risk(30, 60, drops_down="low")]
    run = Projected(tower, {"large": claims(50, 3), "payout": [0.5, 0.4, 0.1]})
    run.has("low", ultimate=[30], paid=[0, 30])
    run.has(ultimate=[30], booked=[30], paid=[0, 15, 15])


def test_a_franchise_pays_nothing_until_payments_reach_it():
    Projected(risk(200, 0, franchise=60), ONE_CLAIM).has(booked=[100], paid=[0, 0, 100])


def test_a_limit_over_three_years_is_shared_by_bookings_and_by_payments():
    layer = risk(50, 40, multi_year_limit={"amount": 120, "years": 3})
    Projected(layer, ONE_CLAIM, plan_years=4).has(
        ultimate=[50, 50, 20, 50], booked=[50, 50, 20, 50], paid=[0, 10, 50, 50, 20, 40]
    )


def test_a_rolling_limit_carries_forward_what_was_not_used():
    events = storms((1, 45), (2, 200), (3, 200))
    Projected(event(100, 40, rolling_limit=30), {}, plan_years=3, catastrophes=events).has(paid=[5, 55, 30])


def test_an_index_clause_deflates_each_instalment_from_the_year_it_is_paid():
    by_year_2, by_year_3 = 50 / (20 + 30 / 1.1), 100 / (20 + 30 / 1.1 + 50 / 1.21)
    first, final = 50 - 40 * by_year_2, 100 - 40 * by_year_3
    run = Projected(risk(500, 40, index_clause={"rate": "10%"}), ONE_CLAIM)
    run.has(ultimate=[final], booked=[final], paid=[0, first, final - first])


def test_a_stepped_retention_is_that_of_the_year_of_settlement():
    line = {"large": claims(100, settlement="lump_sum", payout=[0.5, 0.3, 0.2])}
    paid = Projected(risk(500, 40, index_clause={"step": 5}), line, simulations=200).every("recoveries_received")
    assert {tuple(row) for row in paid.round(9)} == {(60, 0, 0), (0, 55, 0), (0, 0, 50)}


def test_an_inflation_index_moves_the_retention_with_the_prices_that_came_about():
    line, economy = {"large": claims(100), "payout": [0, 0, 1]}, {"inflation": {"mean": "5%", "sd": "3%"}}
    run = Projected(risk(500, 40, index_clause={"inflation": True}), line, simulations=50, economy=economy)
    rates = run.results.inflation.to_numpy()
    gross = run.results.gross_ultimate.sel(year=1, line="a").to_numpy()
    ultimate = gross - 40 * (1 + rates[:, 2]) * (1 + rates[:, 3])
    assert run.every("ceded_ultimate")[:, 0] == pytest.approx(ultimate)
    assert run.every("recoveries_received")[:, 2] == pytest.approx(ultimate)
    first_estimate = run.results.line_claims_incurred.sel(year=1, line="a").to_numpy()
    assert run.every("recoveries_incurred")[:, 0] == pytest.approx(first_estimate - 40 * 1.05**2)


@pytest.mark.parametrize(
    ("wording", "paid"),
    [
        ("included", [0, 25, 25]),
        ("excluded", [0, 10, 40]),
        ("pro_rata_in_addition", [0, 13, 52]),
        ("pro_rata_within_limit", [0, 13, 37]),
    ],
)
def test_claim_expenses(wording, paid):
    line = {"large": claims(100, claim_expenses={"mean": 30}), **SLOW}
    Projected(risk(50, 40, claim_expenses=wording), line).has(ultimate=[sum(paid)], booked=[sum(paid)], paid=paid)


def test_clash_retentions_per_claimant_and_per_occurrence():
    line = {"large": claims(500, claimants=3, policy_limit=100), **SLOW}
    Projected(risk(60, 40), line).has(ultimate=[180], paid=[0, 30, 150])
    Projected(risk(60, 40, occurrence_retention=70), line).has(ultimate=[230], paid=[0, 80, 150])
    Projected(event(500, 100, claimant_limit=60), line).has(ultimate=[80], paid=[0, 50, 30])
    Projected(event(500, 100, minimum_claimants=4), line).has(ultimate=[0])


def test_awards_beyond_the_policy_are_net_of_errors_and_omissions_cover():
    awards = {"policy_limit": 100, "xpl_probability": 1, "eco": {"probability": 1, "severity": 80}}
    cover = treaty("errors_and_omissions", name="eo", retention=10, limit=30)
    layer = risk(500, 100, eco_share="90%", xpl_share="50%", order=2)
    run = Projected([cover, layer], {"large": claims(160, **awards), "payout": [0.25, 0.75]})
    run.has("eo", ultimate=[30], paid=[10, 20])
    run.has(ultimate=[0.9 * 50 + 0.5 * 60], paid=[0, 75])


def test_a_deposit_is_adjusted_in_the_next_year_to_the_rate_or_the_minimum():
    layer = risk(50, 40, rate="5%", minimum_premium=40, deposit_premium=45)
    run = Projected(layer, {"premium": [1200, 600], "large": claims(10)}, plan_years=2)
    run.has(premium=[60, 40], premium_paid=[45, 15 + 45, -5], payable=[15, -5])


def test_rate_on_line_is_on_the_limit_and_a_rate_is_on_earned_premium():
    line = {"premium": 1000, "unearned": "40%", "large": claims(10)}
    run = Projected([risk(50, 40, rate="5%"), risk(50, 90, name="u", rate_on_line="20%")], line)
    run.has(premium=[30, 20])
    run.has("u", premium=[10, 4])


@pytest.mark.parametrize(("basis", "final", "second_call"), [("subject_to", 62.5, 0), ("minimum_plus", 72.5, 2.5)])
def test_swing_premium_is_a_liability_until_paid_losses_call_for_it(basis, final, second_call):
    swing = {"provisional": "2%", "minimum": "1%", "maximum": "9%", "loss_factor": "125%", "basis": basis}
    run = Projected(risk(50, 40, swing=swing), {"premium": 1000, **ONE_CLAIM})
    owed = [final - 20, final - 20 - second_call]
    run.has(premium=[final], premium_paid=[20, second_call, owed[1]], payable=owed, reinsurance_payable=owed)


def test_a_clean_swing_plan_returns_premium_in_the_next_year():
    swing = {"provisional": "2%", "minimum": "1%", "maximum": "9%", "loss_factor": "125%"}
    run = Projected(risk(50, 400, swing=swing), {"premium": 1000, **ONE_CLAIM})
    run.has(premium=[10], premium_paid=[20, -10], reinsurance_receivable=[10])


def test_a_renewal_price_responds_to_losses_booked_but_not_yet_paid():
    layer = event(10, 10, premium=100, renewal={"loss_free": "-10%", "per_limit_used": "40%"})
    Projected(layer, SLOW, plan_years=3, catastrophes=storms((2, 15))).has(premium=[100, 90, 108], paid=[0, 0, 0, 5])


def test_a_technical_price_allows_for_commission_and_expected_reinstatements():
    # 30 is lost for certain, and reinstating it costs 60% of the premium: 0.9 P + 0.6 P = 1.25 × 30.
    layer = risk(50, 70, technical={"load": "25%"}, commission="10%", reinstatements=[1])
    Projected(layer, ONE_CLAIM).has(premium=[25 + 15], reinstatement=[15], commission=[2.5])


@pytest.mark.parametrize("retention", [40, 70])
def test_a_technical_price_is_the_loaded_mean_and_deviation_of_the_layer_as_it_is_changed(retention):
    line = {"large": {"frequency": {"poisson": {"mean": 4}}, "severity": 100}}
    run = Projected(risk(500, retention, technical={"load": "10%", "sd_load": 0.2}), line)
    each = 100 - retention
    # The pilot of 100,000 years gives the mean with a standard error of 0.16%.
    assert run.every("earned_premium")[:, 0] == pytest.approx(1.1 * 4 * each + 0.2 * 2 * each, rel=0.0064)


def test_a_technical_price_can_be_discounted():
    Projected(risk(50, 70, technical={"load": "25%", "discount_factor": "80%"}), ONE_CLAIM).has(premium=[30])


def test_a_technical_coupon_pays_for_the_loss_although_the_principal_has_shrunk():
    cover = bond(100, 50, term=2, technical={"load": "10%"})
    run = Projected(cover, {}, plan_years=2, catastrophes=storms((1, 90), (2, 80)))
    run.has(ultimate=[40, 30], premium=[44, 33])


def test_an_umbrella_and_a_stop_loss_see_all_lines_net_of_earlier_orders():
    lines = {"a": ONE_CLAIM, "b": {"premium": 200, "attritional": {"loss_ratio": "50%"}}}
    programme = [
        risk(50, 40, name="own", lines="a"),
        event(25, 20, name="umbrella", order=2),
        stop_loss(90, 100, order=3),
    ]
    run = Projected(programme, None, lines=lines, catastrophes=storms((1, 30), lines={"a": 0.5, "b": 0.5}, payout=[1]))
    run.has("umbrella", ultimate=[25 + 10], paid=[10, 20, 5])
    run.has(ultimate=[25 + 20], paid=[40, 0, 5])


def test_a_stop_loss_in_loss_ratios_is_on_premium_net_of_a_quota_share():
    cover = treaty("stop_loss", retention_ratio="80%", limit_ratio="30%", rate="4%", order=2)
    run = Projected(
        [quota("50%", name="q"), cover], {"premium": 1000, "attritional": {"loss_ratio": 1}, "payout": [0.7, 0.2, 0.1]}
    )
    run.has(ultimate=[100], paid=[0, 50, 50], premium=[20])


def test_in_the_run_off_year_a_stop_loss_shrinks_with_the_exposure_left():
    line = {"premium": 1000, "unearned": "25%", "attritional": {"loss_ratio": 1}, "opening": {"unearned_premium": 250}}
    Projected(stop_loss(100, 800, premium=40), line).has(ultimate=[100, 25], premium=[40, 10])


def test_an_indemnity_bond_pays_as_claims_are_paid_and_ignores_single_claims():
    line, events = {"large": claims(900), "payout": [0.5, 0.5]}, storms((1, 90), (2, 200))
    run = Projected(bond(100, 50, term=3, rate_on_line="8%"), line, plan_years=3, catastrophes=events)
    run.has(ultimate=[40, 60], paid=[0, 40 + 50, 10], premium=[8, 4.8])


def test_an_index_bond_pays_in_the_year_of_the_event_on_the_markets_loss():
    cover = bond(100, 1000, trigger="industry_index", exhaustion=3000, premium=7)
    run = Projected(cover, SLOW, catastrophes=storms((1, 30), industry_index={"market_share": "2%"}))
    run.has(ultimate=[25], booked=[25], paid=[25], premium=[7])


def test_basis_risk_leaves_an_index_bond_unpaid_with_the_lognormal_chance():
    cover, events = (
        bond(100, 1500, trigger="industry_index", exhaustion=3000),
        storms((1, 30), industry_index={"market_share": "2%", "basis_risk": "30%"}),
    )
    unpaid = np.mean(Projected(cover, {}, 10_000, catastrophes=events).every("ceded_ultimate")[:, 0] == 0)
    # A lognormal is below its mean with probability Φ(σ / 2).
    sigma = math.sqrt(math.log(1 + 0.3**2))
    assert unpaid == pytest.approx((1 + math.erf(sigma / 2 / math.sqrt(2))) / 2, abs=4 * 0.005)


def test_recoverables_are_discounted_from_when_the_layer_will_pay():
    run = Projected(risk(50, 40), ONE_CLAIM, company={"reserve_discount_rate": "10%"})
    run.has(recoverables=[10 / 1.1**0.5 + 40 / 1.1**1.5, 40 / 1.1**0.5], paid=[0, 10, 40], booked=[50])
