"""Against published figures, the chainladder package and Schedule P."""

import json

import chainladder as cl
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dfa
from dfa.errors import InputError
from examples.multiline import schedule_p
from tests.fit.triangles.cases import public

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:dfa")


def mack(triangle):
    return cl.MackChainladder().fit(cl.Development(sigma_interpolation="mack").fit_transform(triangle))


@pytest.mark.parametrize(
    ("name", "reserve", "error"),
    [("raa", 52_135.23, 26_909.01), ("genins", 18_680_855.61, 2_447_094.86), ("mw2008", 2_237_826.11, 108_401.39)],
)
def test_the_reserve_and_macks_error_are_as_published(name, reserve, error):
    fit = dfa.fit.triangle(public(f"triangles/{name}.csv"))
    assert type(fit.reserve) is type(fit.mack_standard_error) is type(fit.one_year_standard_error) is float
    assert (fit.reserve, fit.mack_standard_error) == pytest.approx((reserve, error), abs=0.005)
    assert np.linalg.norm(fit.yearly_standard_errors) == pytest.approx(error, abs=0.005)


def test_each_years_error_is_that_of_r_chainladder():
    fit = dfa.fit.triangle(public("triangles/mw2008.csv"))
    assert fit.one_year_standard_error == pytest.approx(81_080.55, abs=0.005)
    later = [52_222.05, 38_517.49, 29_104.11, 10_109.00, 3_876.01, 1_281.30, 399.46]
    assert fit.yearly_standard_errors[1:] == pytest.approx(later, abs=0.005)


def test_samples_have_the_reserve_as_mean_and_macks_error_unless_systemic_risk_widens_them():
    fit = dfa.fit.triangle(public("triangles/mw2008.csv"))
    plain = fit.sample(20_000, seed=1, systemic=0)
    assert plain.mean() == pytest.approx(2_237_826, abs=4 * 108_401 / 20_000**0.5)
    assert plain.std() == pytest.approx(108_401, rel=4 / 40_000**0.5)
    assert fit.sample(2000, seed=1).std() > 2 * plain.std()
    assert np.array_equal(fit.sample(10, seed=2), fit.sample(10, seed=2))


@pytest.mark.parametrize("form", ["copy", "cum_to_incr", "dev_to_val"])
def test_a_chainladder_triangle_is_read_in_any_form(form):
    fit, expected = dfa.fit.triangle(getattr(cl.load_sample("raa"), form)()), mack(cl.load_sample("raa"))
    assert fit.reserve == pytest.approx(52_135.23, abs=0.005)
    assert_allclose(fit.ladder.errors_by_origin, expected.summary_.to_frame()["Mack Std Err"].fillna(0))


def test_one_line_is_chosen_from_a_chainladder_triangle_of_several():
    lines = cl.load_sample("liab")
    with pytest.raises(InputError, match='`where`, by "lob"'):
        dfa.fit.triangle(lines)
    expected = cl.Chainladder().fit(lines.loc["AutoLiab"]).ibnr_.sum()
    assert dfa.fit.triangle(lines, where={"lob": "AutoLiab"}).reserve == pytest.approx(expected)


def test_a_zero_that_chainladder_has_dropped_still_counts():
    frame = pd.read_csv(public("triangles/raa.csv"))
    frame.loc[(frame.origin == 1982) & (frame.development == 1982), "values"] = 0
    held = cl.Triangle(frame, origin="origin", development="development", columns="values", cumulative=True)
    # The first two columns of the other years total 21,723, and 65,473 with 1982.
    assert dfa.fit.triangle(held).ladder.factors[0] == pytest.approx(65_473 / 21_723)


def test_quarterly_development_keeps_chainladders_reserve_and_error():
    triangle = cl.load_sample("quarterly")["paid"]
    fit = dfa.fit.triangle(public("triangles/quarterly.csv"))
    assert fit.reserve == pytest.approx(cl.Chainladder().fit(triangle).ibnr_.sum())
    assert fit.reserve == pytest.approx(dfa.fit.triangle(triangle).reserve)
    assert_allclose(fit.ladder.errors_by_origin, fit.observed.errors_by_origin)
    assert fit.mack_standard_error == pytest.approx(fit.observed.error)
    assert any("2006 is 3 months old" in warning for warning in fit.warnings)


def test_the_exponential_tail_is_chainladders():
    expected = cl.TailCurve("exponential").fit(cl.load_sample("genins")).tail_.iloc[0, 0]
    assert dfa.fit.triangle(public("triangles/genins.csv"), tail="exponential").tail == pytest.approx(expected)


def test_a_valuation_takes_the_upper_triangle_from_schedule_p():
    path, choice = public("schedule_p/wkcomp.csv"), {"GroupCode": 715}
    with pytest.raises(InputError, match="`valuation` 1997-12 for the upper triangle"):
        dfa.fit.triangle(path, where=choice)
    fit = dfa.fit.triangle(path, where=choice, valuation=1997)
    upper = dfa.fit.triangle(schedule_p().query("GRCODE == 715 and LOB == 'wkcomp'"))
    assert fit.piece() == upper.piece()
    rows = pd.read_csv(path).query("GroupCode == 715")
    paid = rows.query("Lag == 10").CumulativePaid.sum() - rows.query("DevelopmentYear == 1997").CumulativePaid.sum()
    assert fit.as_data()["developed_afterwards"] == paid


@pytest.mark.slow
def test_every_clrd_triangle_gives_finite_figures_or_a_named_reason():
    reasons = "every cell is zero|needs both above zero|are negative|variance cannot be estimated"
    groups, refusals = schedule_p().groupby(["GRCODE", "LOB"]), []
    assert len(groups) == 779
    for _, rows in groups:
        try:
            fit = dfa.fit.triangle(rows[["AccidentYear", "DevelopmentYear", "CumPaidLoss", "EarnedPremNet"]])
            json.dumps([fit.as_data(), fit.piece()], allow_nan=False)
        except InputError as error:
            refusals.append(str(error))
    assert pd.Series(refusals).str.contains(reasons).all()
    assert len(refusals) < 779 / 4
