"""Zero, missing and future cells, and triangles of awkward shapes."""

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.fit.triangles import triangle
from tests.fit.triangles.cases import SMALL, SMALL_RESERVE, wide

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def fitted(rows, **options):
    return triangle(wide(rows), **{"basis": "cumulative", "claims": "paid"} | options)


def warned(fit, words):
    return any(words in warning for warning in fit.warnings)


def test_a_zero_cell_counts_in_the_factor_and_a_missing_one_does_not():
    zero, missing = (fitted([SMALL[0], [cell, 320, 360], *SMALL[2:]]) for cell in (0, None))
    assert zero.ladder.factors[0] == pytest.approx(600 / 200)
    assert missing.ladder.factors[0] == pytest.approx(280 / 200)
    assert warned(zero, "from zero or less after 2021 at 12 months")
    assert warned(missing, "No figure for 2021 at 12 months")


def test_increments_that_are_left_out_are_zero_only_when_the_user_says_so():
    fit = fitted([[9, None, 1], [9, 4], [8]], basis="incremental", missing="zero")
    assert fit.ladder.factors == pytest.approx([22 / 18, 10 / 9])
    with pytest.raises(InputError, match="only increments can be taken as zero"):
        fitted(SMALL, missing="zero")


def test_a_loss_free_year_changes_no_estimate():
    rows = [[100, 150, 180, 189, 189], [0, 0, 0, 0], [200, 320, 360], [100, 130], [300]]
    fit = fitted(rows)
    assert fit.reserve == pytest.approx(SMALL_RESERVE)
    assert fit.ladder.variances[0] == pytest.approx((0 + 20**2 / 200 + 20**2 / 100) / 2)
    assert warned(fit, "With no claims so far, 2021")


def test_two_origins_of_one_age_have_the_error_of_their_sum():
    """Mack's variance is linear in volume, and the two share every factor."""
    two, one = fitted([*SMALL[:3], [100], [200]]), fitted(SMALL)
    assert two.chain_ladder()["ages"] == [1, 1, 2, 3, 4]
    assert (two.reserve, two.mack_standard_error) == pytest.approx((SMALL_RESERVE, one.mack_standard_error))
    assert two.yearly_standard_errors == pytest.approx(one.yearly_standard_errors)
    assert warned(two, "may be paid already")


def test_more_rows_than_columns_match_macks_formula_by_hand():
    """One step: f = 1.5 and σ² = 3 from a volume of 400, so the variance is 3 × 300 × (1 + 300 / 400)."""
    fit = fitted([[100, 150], [200, 320], [100, 130], [300]])
    assert (fit.reserve, fit.mack_standard_error**2) == pytest.approx((150, 1575))
    assert fit.one_year_standard_error == pytest.approx(fit.mack_standard_error)


def test_fewer_rows_than_columns_is_a_book_in_run_off():
    fit = fitted(SMALL[:3])
    assert fit.reserve == pytest.approx(18 + 130 * (540 / 470 * 1.05 - 1))
    assert fit.chain_ladder()["ages"] == [2, 3, 4]


def test_recoveries_reduce_the_reserve_but_the_payout_stays_positive():
    fit = fitted([[50, 100, 90], [100, 200], [100]])
    assert fit.reserve == pytest.approx(-20 + 80)
    assert fit.payout == [0.5, 0.5]
    assert warned(fit, "Claims fall with age, by 11.11%")


def test_a_reserve_below_zero_is_shown_but_opens_no_line():
    fit = fitted([[50, 100, 90], [100, 200], [1]])
    assert fit.reserve == pytest.approx(-20 + 0.8)
    assert "opening" not in fit.piece()
    assert warned(fit, "not above zero")


def test_a_flat_tail_has_no_error_and_no_curve():
    fit = fitted(
        [[100, 150, 150, 150, 150], [200, 320, 320, 320], [100, 130, 130], [100, 150], [300]], tail="exponential"
    )
    assert (fit.tail, fit.reserve) == pytest.approx((1, 150))
    assert fit.yearly_standard_errors[1:] == [0, 0, 0]
    assert warned(fit, "no tail is added")


def test_a_tail_factor_multiplies_every_ultimate_and_lengthens_the_pattern():
    plain, fit = fitted(SMALL), fitted(SMALL, tail=1.1)
    assert fit.reserve == pytest.approx(1.1 * (SMALL_RESERVE + 979) - 979)
    assert sum(fit.payout[4:]) == pytest.approx(1 - 1 / 1.1, abs=1e-5)
    assert fit.mack_standard_error > 1.1 * plain.mack_standard_error


def test_the_spread_of_the_pattern_is_that_of_the_origins():
    fit = fitted([[50, 100], [60, 100], [70, 100], [30]])
    assert fit.piece()["payout_sd"] == ["10%", "10%"]  # first-year shares of 50, 60 and 70%


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[0, 0], [0]], {}, "every cell is zero"),
        ([[0, 5, 9], [0, 4], [0]], {}, "claims go from 0 to 9 in total from 12 to 24 months"),
        ([*SMALL[:3], [-5]], {}, "claims of 2023 are negative"),
        ([[5, 9], [4]], {}, "variance cannot be estimated"),
        ([[5, None, 9], [4, None], [3]], {}, "no origin has figures at both ends"),
        ([[9, None, 1], [9, 4], [8]], {"basis": "incremental"}, "no increment for 2020 at 24 months"),
        ([[10, 11, 13, 17], [10, 11, 13], [10, 11], [10]], {"tail": "exponential"}, "that fall with age"),
        (np.ones((3, 3)), {}, "`valuation` 2022-12 for the upper triangle"),
    ],
)
def test_a_triangle_that_cannot_be_developed_is_refused_with_the_cause(rows, options, message):
    with pytest.raises(InputError, match=message):
        fitted(rows, **options)
