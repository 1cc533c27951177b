"""Statistics read in pieces are those of the whole."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfa.estimates.streaming import Moments, order_statistics


@given(st.integers(0, 99), st.integers(1, 300), st.integers(1, 50), st.sampled_from([0, 1, 9]))
def test_order_statistics_are_exact_with_ties_and_pieces_of_any_size(seed, count, piece, digits):
    values = np.random.default_rng(seed).normal(size=(2, count)).round(digits)
    values[1].sort()  # so that the first piece is no guide to the rest

    def read():
        return (values[:, start : start + piece] for start in range(0, count, piece))

    assert np.array_equal(order_statistics(read, range(count)), np.sort(values))


def test_a_small_spread_is_not_lost_in_a_large_mean():
    moments = Moments()
    for piece in ([1.0, 2.0], [3.0]):
        moments.add(1e12 + np.array(piece))
    assert (moments.means()[0].value, moments.deviations()[0]) == (1e12 + 2, pytest.approx((2 / 3) ** 0.5))
