"""The small modules that every package uses."""

import math

import pytest

from dfa.compiled import kernel
from dfa.text import exact, money, percent


@pytest.mark.parametrize(
    ("amount", "text"),
    [(999_400, "999k"), (999_600, "1.00m"), (-999_600, "-1.00m"), (9_996_000, "10.0m"), (9_999.9, "10.0k")],
)
def test_an_amount_that_rounds_up_moves_to_the_next_unit(amount, text):
    assert money(amount) == text


def test_nothing_is_written_as_minus_zero_or_fails_for_want_of_a_number():
    assert (exact(-1e-9), percent(math.nan)) == ("0", "n/a")


def test_a_kernel_works_where_numba_has_nowhere_to_keep_it():
    """A function with no source file has no folder for a cache, like one in a read-only installation."""
    assert kernel(eval("lambda x: x + 1"))(2) == 3
