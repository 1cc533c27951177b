"""One triangle gives one answer however it is laid out."""

import numpy as np
import pandas as pd
import pytest

from dfa.errors import InputError
from dfa.fit.triangles import triangle
from tests.fit.triangles.cases import SMALL, SMALL_RESERVE, increments, long, wide

BY_VALUATION = [[None] * row + cells for row, cells in enumerate(SMALL)]
LAYOUTS = {
    "lags from 1": long(SMALL),
    "lags from 0": long(SMALL, lambda _, lag: lag - 1),
    "months": long(SMALL, lambda _, lag: 12 * lag),
    "months from 0": long(SMALL, lambda _, lag: 12 * lag - 12),
    "valuation years": long(SMALL, lambda year, lag: year + lag - 1),
    "year ends": long(SMALL, lambda year, lag: f"31/12/{year + lag - 1}", lambda year: f"{year}-01-01"),
    "both at year ends": long(SMALL, lambda year, lag: f"{year + lag - 1}-12-31", lambda year: f"{year}-12-31"),
    "both at year starts": long(SMALL, lambda year, lag: f"{year + lag - 1}-01-01", lambda year: f"{year}-01-01"),
    "as at 1 January": long(SMALL, lambda year, lag: f"{year + lag}-01-01"),
    "fourth quarters": long(SMALL, lambda year, lag: f"{year + lag - 1}Q4"),
    "years from July": long(SMALL, lambda year, lag: f"{year + lag}-06-30", lambda year: f"{year}-07-01"),
    "years as amounts": long(SMALL, origin="{:,}".format),
    "numbered origins": long(SMALL, origin=lambda year: year - 2019),
    "numbered calendar years": long(SMALL, lambda year, lag: year + lag - 2020, lambda year: year - 2019),
    "shuffled": long(SMALL).sample(frac=1, random_state=1),
    "named increments": long(increments(SMALL), value="Incremental paid"),
    "unnamed increments": long(increments(SMALL)),
    "wide": wide(SMALL),
    "wide, unnamed origins": wide(SMALL, [1, 2, 3, 4]).rename_axis(None),
    "wide, worded": wide(SMALL, ["Dev 0", "Dev 1", "Dev 2", "Dev 3"]),
    "wide, in months": wide(SMALL, ["12m", "24m", "36m", "48m"]),
    "wide, future as zero": wide(SMALL).fillna(0),
    "wide increments, future as zero": wide(increments(SMALL)).fillna(0),
    "wide by valuation year": wide(BY_VALUATION, [2020, 2021, 2022, 2023]),
    "wide by date, zero before": wide(BY_VALUATION, [f"31/12/{year}" for year in range(2020, 2024)]).fillna(0),
    "origins across": wide(SMALL).T.rename_axis("development"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_does_not_change_the_reserve_or_the_pattern(layout, tmp_path):
    frame = LAYOUTS[layout]
    frame.to_csv(tmp_path / "paid.csv", index=layout.startswith(("wide", "origins")))
    for fit in (triangle(frame), triangle(tmp_path / "paid.csv")):
        assert fit.reserve == pytest.approx(SMALL_RESERVE)
        assert fit.ladder.ages.tolist() == [12, 24, 36, 48]
        assert fit.payout[0] == pytest.approx(1 / (1.5 * 540 / 470 * 1.05), abs=1e-6)


def test_columns_of_any_name_can_be_pointed_out_and_scaled():
    frame = long(SMALL).set_axis(["Jahr", "Abwicklung", "Zahlung"], axis=1).assign(Anzahl=1)
    with pytest.raises(InputError, match="Name it with `origin`"):
        triangle(frame)
    fit = triangle(frame, origin="jahr", development="abwicklung", value="zahlung", scale="1k")
    assert fit.reserve == pytest.approx(1000 * SMALL_RESERVE)


@pytest.mark.parametrize("layout", [long, wide])
def test_one_of_several_lines_must_be_chosen(layout):
    doubled = [[2 * cell for cell in row] for row in SMALL]
    frame = pd.concat([layout(SMALL).assign(line="motor"), layout(doubled).assign(line="fire")])
    with pytest.raises(InputError, match=r'`where`, by "line" \("motor", "fire"\)'):
        triangle(frame)
    with pytest.raises(InputError, match='Did you mean "fire"'):
        triangle(frame, where={"line": "fires"})
    assert triangle(frame, where={"Line": "Fire"}).reserve == pytest.approx(2 * SMALL_RESERVE)


def share_paid(quarters):
    return 1 - 0.5 ** (np.minimum(quarters, 12) / 2)


@pytest.mark.parametrize("development", ["lag", "months", "valuation"])
def test_quarterly_origins_are_added_into_years(development):
    """Each quarter's claims follow one curve, so the reserve is what is left of it."""
    quarters = pd.period_range("2020Q1", periods=16, freq="Q")
    cells = [
        (str(origin), {"lag": lag, "months": 3 * lag, "valuation": str(origin + lag - 1)}[development], share_paid(lag))
        for row, origin in enumerate(quarters)
        for lag in range(1, 17 - row)
    ]
    fit = triangle(pd.DataFrame(cells, columns=["origin", "development", "paid"]))
    assert fit.history.names == ["2020", "2021", "2022", "2023"]
    assert fit.reserve == pytest.approx((share_paid(12) - share_paid(np.arange(1, 17))).sum())
    assert fit.payout[0] == pytest.approx(share_paid(np.arange(1, 5)).mean() / share_paid(12), abs=1e-6)


def test_quarterly_lags_of_annual_origins_are_known_by_the_diagonal():
    fit = triangle(long([share_paid(np.arange(1, 17 - 4 * row)) for row in range(4)]))
    assert fit.reserve == pytest.approx(2 * share_paid(12) - share_paid(4) - share_paid(8))
    assert fit.payout == pytest.approx(np.diff(share_paid(np.arange(0, 13, 4))) / share_paid(12), abs=1e-6)


def test_figures_that_could_be_cumulative_or_incremental_need_the_basis():
    frame = wide([[100, 120, 90, 70], [110, 130, 100], [90, 125], [100]])
    with pytest.raises(InputError, match="Give `basis`"):
        triangle(frame)
    assert triangle(frame, basis="incremental").ladder.latest.tolist() == [380, 340, 215, 100]


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (long(SMALL, lambda year, lag: year + lag - 2), {}, "before origin 2020 began"),
        (long(SMALL, lambda _, lag: "soon" if lag == 4 else lag), {}, '"soon" is not a year, a lag or a date'),
        (long(SMALL, lambda _, lag: 12 * lag + 12), {}, "the first age is 24 months"),
        (long(SMALL), {"valuation": 2030}, "nothing is valued at 2030-12"),
        (long(SMALL), {"valuation": "01/02/2022"}, "not a plain year or date"),
        (long(SMALL), {"tail": "5%"}, "a factor from 1 to 3"),
        (long(SMALL), {"tale": 1.1}, 'Did you mean "tail"'),
        (wide(SMALL), {"value": "paid"}, "a wide table has no column of values"),
        (SMALL, {}, "found list"),
    ],
)
def test_bad_input_is_refused_with_its_cause(frame, options, message):
    with pytest.raises(InputError, match=message):
        triangle(frame, **options)


SHORT_INCREMENTS = [[30, 80, 70], [35, 88, 93], [29, 100, 92], [31, 110], [44]]


def test_increments_that_do_not_fall_away_are_not_taken_for_cumulative(tmp_path):
    with pytest.raises(InputError, match="fall in 29% of steps"):
        triangle(wide(SHORT_INCREMENTS))
    wide(SHORT_INCREMENTS).to_csv(path := tmp_path / "incremental_paid.csv")
    first, second = 1 + 378 / 125, 1 + 255 / 362
    assert triangle(path).reserve == pytest.approx(141 * (second - 1) + 44 * (first * second - 1))


def test_the_header_outranks_the_file_name(tmp_path):
    long(SMALL, value="CumPaid").to_csv(path := tmp_path / "incremental.csv", index=False)
    assert triangle(path).reserve == pytest.approx(SMALL_RESERVE)


@pytest.mark.parametrize(("header", "premium"), [("premium", 500), ("Premium (£m)", 0.5), ("Premium (£)", 500_000)])
def test_a_unit_in_the_corner_scales_the_claims(header, premium):
    fit = triangle(wide(SMALL).rename_axis("Accident year (£000)").assign(**{header: premium}))
    assert (fit.reserve, fit.premium) == pytest.approx((1000 * SMALL_RESERVE, 500_000))


def test_claims_are_not_scaled_twice():
    with pytest.raises(InputError, match="scaled by its header already"):
        triangle(long(SMALL, value="Paid (£000)"), scale=1000)


def test_premium_in_another_unit_is_noticed():
    assert any("share a unit" in warning for warning in triangle(wide(SMALL).assign(premium=0.5)).warnings)


@pytest.mark.parametrize("header", ["Accident quarter", "accident month", "accident half year"])
def test_numbered_quarters_are_not_taken_for_years(header):
    with pytest.raises(InputError, match="shorter than a year"):
        triangle(long(SMALL, origin=lambda year: year - 2019).rename(columns={"origin": header}))
