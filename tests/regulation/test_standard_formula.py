"""Each module of the Solvency II standard formula against arithmetic done from the Regulation."""

from math import sqrt
from typing import get_args

import numpy as np
import pytest

from dfa.regulation import calibration as law
from dfa.regulation import standard_formula as formula
from dfa.regulation.provisions import later_margin_weights
from dfa.spec.regulation import Segment

NOW, REVIEWED = law.RULES[2019], law.RULES[2027]


def amounts(*values):
    return np.array(values, dtype=float)


def test_every_segment_has_factors():
    assert tuple(law.SEGMENTS) == get_args(Segment)


def test_two_segments_combine_at_their_correlation():
    motor = sqrt(8**2 + 8 * 18 + 18**2)  # 80% of 10% of 100, and 9% of 200
    marine = sqrt(7.5**2 + 7.5 * 4.4 + 4.4**2)  # 15% of 50 with no adjustment, and 11% of 40
    premium = {"motor_liability": 100.0, "marine_aviation_transport": 50.0}
    reserves = {"motor_liability": 200.0, "marine_aviation_transport": 40.0}
    non_life, health = formula.premium_and_reserve(premium, reserves, premium)
    assert (non_life, health) == pytest.approx((3 * sqrt(motor**2 + marine**2 + motor * marine), 0))


def test_workers_compensation_is_charged_in_the_health_module():
    premium = {"workers_compensation": 100.0, "medical_expense": 100.0, "property": 100.0}
    non_life, health = formula.premium_and_reserve(premium, dict.fromkeys(premium, -1.0), ())
    assert (non_life, health) == pytest.approx((24, 3 * sqrt(9.6**2 + 5**2 + 9.6 * 5)))


@pytest.mark.parametrize(
    ("rules", "rate", "risen", "fallen"),
    [
        (NOW, 0.04, 0.04 * 1.55, 0.04 * 0.54),
        (NOW, 0.01, 0.02, 0.0054),
        (NOW, -0.005, 0.005, -0.005),
        (REVIEWED, 0.04, 0.04 * 1.45 + 0.0158, 0.04 * 0.6 - 0.0071),
        (REVIEWED, -0.01, -0.0145 + 0.0158, -0.0125),
    ],
)
def test_the_five_year_rate_is_shocked(rules, rate, risen, fallen):
    assert formula.shocked_rates(rate, 5.0, rules) == pytest.approx((risen, fallen))


def test_a_five_year_bond_is_repriced():
    losses = formula.bond_losses(0.04, 5 / 1.04, NOW)
    assert losses == pytest.approx((1 - (1.04 / 1.062) ** 5, 1 - (1.04 / 1.0216) ** 5))


@pytest.mark.parametrize(
    ("rating", "duration", "loss"),
    [("government", 12, 0), ("AAA", 0.2, 0.009), ("BBB", 5, 0.125), ("BBB", 12, 0.22), ("AA", 30, 0.185)],
)
def test_spread_risk_follows_rating_and_duration(rating, duration, loss):
    assert formula.spread_loss(rating, duration) == pytest.approx(loss)


def test_interest_risk_is_correlated_only_when_a_fall_hurts():
    rest = 39**2 + 25**2 + 7**2 + 2 * (0.75 * 39 * 25 + 0.75 * 39 * 7 + 0.5 * 25 * 7)
    rise, fall, others = amounts(10, -8, -1), amounts(-8, 10, -1), (amounts(39), amounts(25), amounts(7))
    assert formula.market(rise, fall, *others, NOW) ** 2 == pytest.approx([rest + 100, rest + 100 + 710, rest])
    assert formula.market(rise, fall, *others, REVIEWED)[1] ** 2 == pytest.approx(rest + 100 + 640 + 35)


@pytest.mark.parametrize(
    ("probability", "share"), [(0.0005, 3 * sqrt(0.0005 * 0.9995)), (0.012, 5 * sqrt(0.012 * 0.988)), (0.042, 1)]
)
def test_one_counterparty_has_the_variance_of_a_coin(probability, share):
    assert formula.type_1_default([amounts(100, 0)], probability) == pytest.approx([100 * share, 0])


def test_two_counterparties_diversify():
    between = (0.0024 * 0.9976) ** 2 / (1.25 * 0.0048 - 0.0024**2) * 100**2
    within = 1.5 * 0.0024 * 0.9976 / 2.4976 * (60**2 + 40**2)
    assert formula.type_1_default([amounts(60), amounts(40)], 0.0024) == pytest.approx(3 * sqrt(between + within))


def test_half_the_recoverables_and_a_quarter_of_the_relief_are_lost_on_default():
    assert formula.reinsurance_loss(40.0, 100.0) == 45


def test_the_basic_scr_combines_the_modules():
    cross = 0.25 * (30 * 10 + 30 * 20 + 30 * 50 + 10 * 20) + 0.5 * 10 * 50
    assert formula.basic_scr(30.0, 10.0, 20.0, 50.0) ** 2 == pytest.approx(900 + 100 + 400 + 2500 + 2 * cross)


def test_operational_risk_takes_the_larger_base_and_is_capped():
    base = formula.operational_base(amounts(100, 150, 100, 100), 100.0, amounts(50, 50, 300, 300))
    assert formula.operational(base, amounts(99, 99, 99, 20)) == pytest.approx([3, 4.5 + 0.9, 9, 6])


def test_the_mcr_stays_in_its_corridor_and_above_its_floor():
    linear = formula.linear_mcr({"motor_liability": amounts(200)}, {"motor_liability": amounts(100)}, NOW)
    assert formula.mcr(linear, amounts(80, 200, 40, 5), 4) == pytest.approx([17 + 9.4, 50, 18, 4])
    floors = [formula.mcr_floor(own) for own in (["property"], ["property", "motor_liability"], ["health_reinsurance"])]
    assert floors == [2.7e6, 4e6, 3.9e6]


def flat(rate, times):
    return np.array([[(1 + rate) ** -time] for time in times])


def test_the_review_lowers_the_cost_of_capital_and_lets_it_decay():
    assert formula.margin_weights(flat(0.02, [1, 2]), NOW)[:, 0] == pytest.approx([0.06 / 1.02, 0.06 / 1.02**2])
    reviewed = formula.margin_weights(flat(0.0, range(1, 31)), REVIEWED)[:, 0]
    assert reviewed[[0, 2, 29]] == pytest.approx([0.0475, 0.0475 * 0.96**2, 0.0475 * 0.5])


def test_a_payment_bears_a_margin_at_each_year_end_before_it():
    yearly = formula.margin_weights(flat(0.1, [1, 2, 3]), NOW)
    weights = later_margin_weights(yearly, flat(0.1, [0, 1, 2]), flat(0.1, [0.5, 1.5, 2.5]))[:, 0]
    second = 0.06 / 1.1**2 / 1.1**0.5
    assert weights == pytest.approx([0, second, 0.06 / 1.1**2 / 1.1**1.5 + 0.06 / 1.1**3 / 1.1**0.5])
