"""The default reserve risk against what Schedule P's insurers really paid."""

import numpy as np
import pytest

from dfa.spec.development import LEAST_SYSTEMIC
from validation import reserves, schedule_p

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not schedule_p.FOLDER.is_dir(), reason="Schedule P is not in ../shared/data"),
]


@pytest.fixture(scope="module")
def cases():
    return schedule_p.calibration_cases()


@pytest.fixture(scope="module")
def candidates(cases):
    return reserves.by_candidate(cases, simulations=4000)


def assert_holds_up(cases, percentiles):
    found = reserves.score(cases, percentiles)
    assert 0.85 <= found.inside <= 0.95
    assert found.beyond <= 0.015
    assert found.interval < reserves.score(cases, reserves.mack_lognormal(cases)).interval


def test_mack_alone_holds_57_per_cent_of_outcomes_and_with_a_fifth_more_87(cases):
    alone, more = (reserves.score(cases, reserves.mack_lognormal(cases, systemic)) for systemic in (0, 0.2))
    assert len(cases) == 151
    assert (round(alone.inside, 2), round(alone.beyond, 2)) == (0.57, 0.04)
    assert (round(more.inside, 2), round(more.beyond, 3)) == (0.87, 0.007)


def test_the_interval_score_is_the_width_and_twenty_times_the_miss(cases):
    case = cases[0]
    found = reserves.score([case], case.outcome + np.array([[3.0, 10.0, 12.0]]))
    assert (found.inside, found.below, found.beyond) == (0, 1, 0)
    assert found.interval == pytest.approx((7 + 20 * 3) / case.ladder.reserve)


def test_the_default_is_the_calibrated_figure_to_within_a_step(cases, candidates):
    assert abs(reserves.CANDIDATES[reserves.calibrated(cases, candidates)] - LEAST_SYSTEMIC) < 0.015


def test_the_default_holds_up_on_real_outcomes(cases):
    assert_holds_up(cases, reserves.as_shipped(cases, simulations=4000))


@pytest.mark.parametrize("group", ["line", "company"])
def test_the_calibration_holds_up_on_what_it_leaves_out(cases, candidates, group):
    assert_holds_up(cases, reserves.cross_validated(cases, candidates, [getattr(case, group) for case in cases]))


def test_the_default_holds_up_over_the_earlier_valuations_taken_together():
    earlier = [case for size in reserves.EARLIER.values() for case in schedule_p.calibration_cases(size)]
    assert_holds_up(earlier, reserves.as_shipped(earlier, simulations=2000))


def test_the_default_holds_up_on_six_lines_ten_years_later():
    if not (later := schedule_p.later_cases()):
        pytest.skip("this version of chainladder has no clrd2025 sample")
    assert_holds_up(later, reserves.as_shipped(later, simulations=2000))
