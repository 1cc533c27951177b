import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dfa
import dfa.fit
from dfa.errors import InputError
from dfa.spec.economy import Economy
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.assets import draw_returns
from dfa.world.economy.inflation import InflationPath
from dfa.world.streams import Streams
from tests.models import assert_mean, model_of


def yearly(years=40, seed=1):
    """A history that the projection's own equations did not make."""
    shocks = np.random.default_rng(seed).standard_normal((5, years))
    inflation = 0.03 + 0.015 * (shocks[0] + 0.6 * np.roll(shocks[0], 1))
    return pd.DataFrame(
        {
            "year": 1980 + np.arange(years),
            "inflation": inflation,
            "cash": 0.02 + 0.7 * inflation + 0.012 * shocks[1],
            "bonds": 0.08 - inflation + 0.06 * shocks[2],
            "equities": 0.09 + 0.15 * shocks[3] + 0.06 * shocks[2],
            "equities_income": 0.03 + 0.005 * shocks[4],
        }
    )


def assert_round_trip(fit):
    """The projection's year 25, by when the initial rate has worn off, against the history."""
    economy, streams = Economy.model_validate(fit.piece()), Streams(1, size=100_000)
    prices = InflationPath.draw(economy.inflation, DependentDraws(streams), (), 25)
    returns = draw_returns(economy, prices, DependentDraws(streams))
    drawn = np.column_stack([prices.rate[-1], *(returns[k].income[-1] + returns[k].growth[-1] for k in economy.assets)])
    history = fit.rates[["inflation", *economy.assets]]
    assert_mean(drawn, history.mean().to_numpy())
    gaps = drawn - history.mean().to_numpy()
    assert_mean(gaps[:, :, None] * gaps[:, None, :], history.cov().to_numpy())


def test_the_projection_has_a_plain_tables_means_variances_and_covariances():
    assert_round_trip(dfa.fit.economy(yearly()))


def test_the_projection_has_shillers_means_variances_and_covariances(shiller):
    assert_round_trip(dfa.fit.economy(shiller, start=1950))


def test_shillers_zeros_are_missing_and_his_years_run_from_december(shiller):
    rates, raw = dfa.fit.economy(shiller).rates, pd.read_csv(shiller, index_col="Date")
    assert (rates.index[0], rates.index[-1]) == (1872, 2022)
    year = raw.loc["2007-12-01":"2008-12-01"]
    cpi, price, dividend = (year[name].to_numpy() for name in ("Consumer Price Index", "SP500", "Dividend"))
    bought, sold = year["Long Interest Rate"].to_numpy()[[0, -1]] / 100
    bond = bought + bought * (1 - (1 + sold) ** -9) / sold + (1 + sold) ** -9 - 1
    equity = np.prod((price[1:] + dividend[1:] / 12) / price[:-1]) - 1
    assert_allclose(rates.loc[2008, ["inflation", "bonds", "equities"]], [cpi[-1] / cpi[0] - 1, bond, equity])


def test_the_var_is_least_squares_on_last_years_figures():
    history = yearly()[["year", "inflation", "bonds"]]
    values = history.to_numpy()[:, 1:]
    expected = np.linalg.lstsq(np.column_stack([np.ones(39), values[:-1]]), values[1:])[0]
    found = dfa.fit.economy(history).as_data()["var"]
    assert_allclose(pd.DataFrame(found["coefficients"]), expected)
    assert found["largest_root"] == pytest.approx(np.abs(np.linalg.eigvals(expected[1:])).max())


@pytest.mark.parametrize(("periods", "frequency"), [(12, "ME"), (4, "QS")])
def test_months_and_quarters_compound_to_years(periods, frequency):
    history = yearly()
    each = (1 + history[["inflation", "bonds"]].to_numpy()).repeat(periods, axis=0) ** (1 / periods) - 1
    dates = pd.date_range("1980", periods=len(each), freq=frequency)
    table = pd.DataFrame({"date": dates, "cpi": (1 + each[:, 0]).cumprod(), "bonds": each[:, 1], "short_rate": 0.06})
    rates = dfa.fit.economy(table[::-1]).rates
    assert_allclose(rates[["inflation", "bonds"]], history[["inflation", "bonds"]][1:])
    assert_allclose(rates["cash"], (1 + 0.06 / periods) ** periods - 1)


def test_percentages_other_headers_and_other_countries_change_nothing():
    history = yearly()
    percent = (100 * history).assign(year=history.year, country="UK").rename(columns={"equities": "FTSE"})
    both = pd.concat([percent, (100 * yearly(seed=2)).assign(year=history.year, country="US")])
    fit = dfa.fit.economy(both.drop(columns="equities"), columns={"equities": "ftse"}, where={"country": "uk"})
    assert fit.piece() == dfa.fit.economy(history).piece()


def test_a_zero_rate_is_a_figure_and_a_span_is_kept_to():
    history = yearly()
    history.loc[15, "inflation"] = 0.0
    assert dfa.fit.economy(history, start=1990, end=2009).inflation.mean == pytest.approx(
        history.inflation[10:30].mean()
    )


@pytest.mark.parametrize(
    "changes", [{"inflation": 0.02}, {"cash": 0.0}, {"property": lambda t: t.equities}, {"cash": lambda t: t.inflation}]
)
@pytest.mark.parametrize("years", [10, 21, 40])
def test_steady_and_duplicate_series_give_a_finite_fit_that_loads(changes, years):
    fit = dfa.fit.economy(yearly(years).assign(**changes))
    json.dumps([fit.as_data(), fit.warnings], allow_nan=False)
    model_of(economy=fit.piece(), lines={"motor": {}})


def test_percentages_beside_fractions_are_reported():
    fit = dfa.fit.economy(yearly().assign(bonds=lambda t: 100 * t.bonds))
    assert '"bonds" is read as percentages' in fit.warnings[0]


def test_a_volatility_that_cannot_be_matched_is_reported():
    assert any("cash will vary by" in text for text in dfa.fit.economy(yearly().assign(cash=0.02)).warnings)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda t: t.drop(index=20), {}, "2000 lacks figures"),
        (lambda t: pd.concat([t, t]), {}, "has a row already"),
        (lambda t: t[:6], {}, "6 whole years"),
        (lambda t: t.drop(columns="inflation"), {}, "no column cpi or inflation"),
        (lambda t: t.assign(equities=(1 + t.equities).cumprod()), {}, "If it is an index"),
        (lambda t: t.assign(inflation=1 + t.inflation), {}, "not plainly a fraction"),
        (lambda t: t[["year", "inflation"]].assign(sp500=100), {}, "leaves out dividends"),
        (lambda t: t.drop(columns="equities"), {}, "no column gives their return"),
        (lambda t: t.assign(inflation=0.001 * 1.12 ** (t.year - 1980) * (t.year > 2010)), {}, "does not return"),
        (lambda t: t, {"start": 1900}, "1900 is outside the history"),
        (lambda t: t, {"currency": "EUR"}, "no effect on a history"),
        (lambda t: t, {"bond_term": 5}, "unless bond returns come from a yield"),
        (lambda t: t, {"columns": {"equity": "bonds"}}, "is not a series"),
    ],
)
def test_bad_history_is_refused_with_its_cause(change, options, words):
    with pytest.raises(InputError, match=words):
        dfa.fit.economy(change(yearly()), **options)


def test_twelve_month_rates_in_a_monthly_table_are_not_compounded():
    dates = pd.date_range("1980", periods=480, freq="MS")
    with pytest.raises(InputError, match="twelve-month rates"):
        dfa.fit.economy(pd.DataFrame({"date": dates, "inflation (%)": 100 * yearly().inflation.to_numpy().repeat(12)}))
