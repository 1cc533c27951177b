"""A `chainladder.Triangle` keeps its own dates."""

import chainladder as cl
import pandas as pd
import pytest

import dfa.fit


@pytest.mark.parametrize(("start", "months", "valued"), [("2018-12", 12, "2022-11"), ("2018-01", 3, "2021-12")])
def test_origins_start_where_chainladder_says(start, months, valued):
    starts = pd.date_range(start, periods=48 // months + 1, freq=f"{months}MS")
    rows = [
        (origin, end - pd.Timedelta(days=1), 100.0 * age + row)
        for row, origin in enumerate(starts)
        for age, end in enumerate(starts[row + 1 :], 1)
    ]
    frame = pd.DataFrame(rows, columns=["origin", "valued", "paid"])
    triangle = cl.Triangle(frame, origin="origin", development="valued", columns="paid", cumulative=True, trailing=True)
    assert dfa.fit.triangle(triangle).as_data()["valuation"] == valued
