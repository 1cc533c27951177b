"""Other people's catastrophe tables, against their makers' own summaries."""

import numpy as np
import pandas as pd
import pytest

import dfa.fit
from dfa.errors import InputError
from tests.models import assert_mean, assert_moments, simulated


def projected(table, simulations=50_000):
    results = simulated(simulations, lines={"all": {}}, catastrophes={"wind": {"table": table}})
    return results.gross_ultimate.sel(year=1, line="all").to_numpy()


def test_the_oasis_sample_table_counts_its_loss_free_periods_and_skips_its_statistics(public):
    fit = dfa.fit.cat(public / "cat/gul_S1_splt.csv")
    assert fit.mean_annual_loss == pytest.approx(232_122.91, abs=0.005)
    assert "lists 316 of them, and the other 684 count as loss-free" in " ".join(fit.understood)


@pytest.mark.parametrize(("calculation", "where"), [(2, {}), (1, {"SampleId": -1})])
@pytest.mark.parametrize(("kind", "curve"), [(1, "occurrence"), (3, "aggregate")])
def test_ranking_its_years_gives_the_exceedance_table_of_oasis(public, calculation, where, kind, curve):
    table = pd.read_csv(public / "cat/gul_S1_ept.csv")
    table = table[(table.EPCalc == calculation) & (table.EPType == kind)]
    found = dfa.fit.cat(public / "cat/gul_S1_splt.csv", where=where).exceedance(table.ReturnPeriod)
    assert len(table) >= 14
    np.testing.assert_allclose(found[curve], table.Loss, rtol=1e-6)  # Oasis works in single precision


@pytest.mark.parametrize(("where", "mean"), [({}, 232_122.906), ({"SampleType": 1}, 235_819.234)])
def test_a_moment_period_table_is_read_for_one_sample_type(public, where, mean):
    assert dfa.fit.cat(public / "cat/gul_S1_mplt.csv", where=where).mean_annual_loss == pytest.approx(mean, rel=1e-7)


def test_a_moment_event_table_without_rates_needs_its_years(public):
    with pytest.raises(InputError, match=r'no figures under "EventRate".*--years'):
        dfa.fit.cat(public / "cat/gul_S1_melt.csv")
    fit = dfa.fit.cat(public / "cat/gul_S1_melt.csv", years=1000)
    assert fit.mean_annual_loss == pytest.approx(232_122.906, rel=1e-7)
    assert "once in 1,000 years" in fit.warnings[0]


def test_an_exceedance_table_is_not_taken_for_events(public):
    with pytest.raises(InputError, match="not a table of events"):
        dfa.fit.cat(public / "cat/gul_S1_ept.csv")


def test_the_hurricane_table_has_its_rate_and_mean(public):
    fit = dfa.fit.cat(public / "cat/tailloss_UShurricane.csv")
    assert fit.total_rate == pytest.approx(6.892886, abs=5e-7)
    assert fit.mean_annual_loss == pytest.approx(6_309_377.06, abs=0.005)


def test_projected_hurricanes_have_the_moments_and_tail_of_a_compound_poisson_sum(public):
    path = public / "cat/tailloss_UShurricane.csv"
    table, years = pd.read_csv(path, sep=";"), projected(str(path))
    assert_moments(years, 6_309_377.06, np.sqrt(table.Rate @ table.Loss.astype(float) ** 2))
    rates = np.bincount(np.rint(table.Loss / 1000).astype(int), table.Rate, 2**18)
    below = np.cumsum(np.fft.irfft(np.exp(np.fft.rfft(rates) - rates.sum())))
    assert_mean(years > 1000 * np.searchsorted(below, 0.995), 0.005)
    point = dfa.fit.cat(path).exceedance(200).iloc[0]
    assert abs(point.aggregate_high - point["aggregate"]) * 2 > abs(
        point["aggregate"] - 1000 * np.searchsorted(below, 0.995)
    )
    assert table.Rate[table.Loss > point.occurrence].sum() < -np.log(0.995)
    assert table.Rate[table.Loss >= point.occurrence].sum() >= -np.log(0.995)


def test_the_projection_has_the_mean_and_tail_of_the_oasis_years(public):
    years = projected(str(public / "cat/gul_S1_splt.csv"))
    assert_moments(years, 232_122.91, 623_738)
    for period, loss in ((20, 1_349_203.5), (250, 3_565_481.75), (1000, 5_757_048.5)):
        assert_mean(years > loss - 1, 1 / period)


def test_the_liability_years_have_their_gross_mean_once_their_number_is_given(public):
    path = public / "losses/layers_yelt_test.csv.gz"
    with pytest.raises(InputError, match=r"lists 500 years.*--years"):
        dfa.fit.cat(path)
    fit = dfa.fit.cat(path, years=500)
    assert fit.mean_annual_loss == pytest.approx(102_235_225, abs=0.5)
    assert fit.mean_by_line == pytest.approx((pd.read_csv(path).groupby("LOB").Loss.sum() / 500).to_dict())
    covered = np.array([line != "HOSPITAL" for line in fit.events.lines], dtype=float)
    assert fit.events.layer_mean(covered, 1e6, 5e6) == pytest.approx(6_782_625, abs=0.5)


def test_the_rms_table_keeps_its_mean_despite_a_nil_rate_and_impossible_moments(public):
    path = public / "cat/eltr_example_elt.csv"
    table, fit = pd.read_csv(path), dfa.fit.cat(path)
    assert fit.mean_annual_loss == pytest.approx(470)
    assert "1 event (the first on line 5;" in fit.warnings[0]
    squares = np.minimum(table["mean"] ** 2 + (table.sdevi + table.sdevc) ** 2, table["mean"] * table.exp)
    assert_moments(projected(str(path)), 470, np.sqrt(table.rate @ squares))
