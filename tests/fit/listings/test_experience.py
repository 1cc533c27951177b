"""Trend, development, exposure and counts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dfa.fit
from dfa.errors import InputError
from dfa.fit.listings.counts import fit_counts
from dfa.fit.listings.trend import regress
from tests.fit.listings.listings import pareto_listing, trending_listing

LISTING = pareto_listing({2021: 12, 2022: 12, 2024: 12})


def said(fit, words):
    return any(words in warning for warning in fit.warnings)


def test_the_trend_from_a_listing_is_not_hidden_by_its_threshold_or_by_growth():
    listing = trending_listing(seed=1, rate=0.06, claims=1000, growth=0.04)
    exposure = {year: 1.04**year for year in range(2011, 2027)}
    exposure = {year: value / exposure[2026] for year, value in exposure.items()}
    fit = dfa.fit.losses(listing, threshold="1m", trend="listing", exposure=exposure)
    assert fit.experience.trend == pytest.approx(0.06, abs=0.005)
    assert abs(regress(listing.groupby("year")["loss"].mean().to_dict()).rate) < 0.02


def test_no_trend_is_applied_unless_it_is_asked_for():
    fit = dfa.fit.losses(trending_listing(seed=2, rate=0.06, claims=100), threshold="1m")
    assert fit.experience.trend == 0
    assert said(fit, "No trend is applied")
    assert said(fit, "counts rise")


def test_claims_are_counted_from_the_size_at_which_the_oldest_year_is_complete():
    fit = dfa.fit.losses(trending_listing(seed=3, rate=0.06, claims=500), threshold="1m", trend="6%", family="pareto")
    assert 1e6 * 1.06**15 <= fit.above < 1.001e6 * 1.06**15
    assert fit.counts.mean == pytest.approx(500 / 1.06**30, abs=3 * np.sqrt(500 / 1.06**30 / 15))
    assert fit.parameters["shape"] == pytest.approx(2, abs=0.1)


def test_development_raises_the_size_from_which_a_year_is_complete():
    fit = dfa.fit.losses(LISTING.assign(status="closed"), threshold="1m", development={2024: 1.5})
    assert fit.above == 1.5e6


def test_loss_free_years_count_inside_the_listing_and_beyond_its_ends():
    assert dfa.fit.losses(LISTING).counts.mean == 36 / 4
    assert dfa.fit.losses(LISTING, years="2020-2025").counts.mean == 36 / 6


def test_figures_by_year_may_come_from_a_table(tmp_path):
    (tmp_path / "years.csv").write_text("Year;Exposure\n2021;1\n2022;1\n2023;1\n2024;1,5\n2025;3\n")
    assert dfa.fit.losses(LISTING, exposure=tmp_path / "years.csv").counts.mean == pytest.approx(36 / 4.5 * 3)


def test_growth_alone_does_not_make_counts_overdispersed():
    rng, exposure = np.random.default_rng(5), np.linspace(0.2, 0.6, 2000)
    poisson = fit_counts(rng.poisson(20 * exposure).astype(float), exposure)
    assert poisson.scaled_variance_to_mean > 2
    assert poisson.variance / poisson.mean < 1.25
    mixed = fit_counts(rng.poisson(20 * exposure * rng.gamma(4, 1 / 4, 2000)).astype(float), exposure)
    assert mixed.variance == pytest.approx(20 + 20**2 / 4, rel=0.12)


def test_a_claim_stopped_by_a_low_limit_counts_by_its_chance_of_being_large():
    listing = pareto_listing({2024: 1000})
    listing["limit"] = np.where(listing.index % 2, 1.5e6, np.nan)
    fit = dfa.fit.losses(listing.assign(loss=np.fmin(listing["loss"], listing["limit"])), threshold="1m", above="2m")
    assert fit.counts.mean == pytest.approx(1000 / 2**2, rel=0.01)


def test_a_fit_with_no_finite_mean_needs_a_cap():
    listing = pareto_listing({2024: 200}, shape=0.8)
    with pytest.raises(InputError, match=r"cap: the fitted .* no finite mean"):
        dfa.fit.losses(listing, threshold="1m")
    fit = dfa.fit.losses(listing, threshold="1m", cap="100m", family="pareto")
    shape = fit.parameters["shape"]
    assert fit.chosen.mean == pytest.approx(1e6 * (100 ** (1 - shape) - shape) / (1 - shape), rel=1e-5)


def test_rows_are_chosen_by_column_and_a_mixture_is_pointed_out():
    both = pd.concat([LISTING.assign(line="Motor"), LISTING.assign(line="fire", loss=LISTING["loss"] * 9)])
    assert dfa.fit.losses(both, where={"Line": "motor"}).piece() == dfa.fit.losses(LISTING).piece()
    assert said(dfa.fit.losses(both, cap="1bn"), "fitted as one")


def test_paid_and_outstanding_make_the_loss_and_show_what_is_open():
    parts = pd.DataFrame({"year": 2024, "paid": LISTING["loss"] + LISTING.index, "outstanding": [0, 1e5] * 18})
    fit = dfa.fit.losses(parts, threshold="1m", development={2024: 1.1})
    assert fit.sample.sizes[:2] == pytest.approx([parts["paid"][0], 1.1 * (parts["paid"][1] + 1e5)])


def test_a_part_year_and_a_repeated_claim_are_pointed_out():
    listing = pd.DataFrame(
        {
            "claim": ["A", *map(str, range(58)), "A"],
            "date": pd.date_range("2024-01-01", periods=60, freq="3D"),
            "loss": stats.pareto(3).ppf(np.arange(60) / 60),
        }
    )
    fit = dfa.fit.losses(listing)
    assert said(fit, "2024 counts as a whole year")
    assert said(fit, 'Claim "A" has more than one row')


def test_a_status_in_other_words_matters_only_for_development():
    fit = dfa.fit.losses(LISTING.assign(status="offen"))
    assert any('Not used: "status"' in sentence for sentence in fit.understood)


def test_an_undated_listing_is_spread_over_the_years_stated():
    assert dfa.fit.losses(LISTING[["loss"]], years=[2021, 2024]).piece()["frequency"] == {"poisson": {"mean": 9}}


@pytest.mark.parametrize(
    ("listing", "options", "message"),
    [
        (LISTING, {"threshold": "1m", "trend": "10%", "above": "1.2m"}, "2021 is complete only from 1,465,000"),
        (LISTING, {"trend": 5}, 'Did you mean "5%"'),
        (LISTING, {"trend": "fitted"}, 'or "listing"'),
        (LISTING, {"trend": "listing"}, "can show a trend only with"),
        (LISTING, {"trend": "5%", "averages": {2021: 1}}, "cannot be used together"),
        (LISTING, {"averages": {2021: 1, 2022: 2}}, "needs 3 years"),
        (LISTING, {"to_year": 2026}, "has no effect without"),
        (LISTING, {"exposure": "2021=1,2022=1,2024=1,2025=1"}, "no figure for 2023"),
        (LISTING, {"exposure": "2021=1,2022=1,2023=1,2024=1"}, "no figure for plan year 1"),
        (LISTING, {"exposure": "2021=0"}, "above zero"),
        (LISTING, {"exposure": "2021=1,000"}, "no other commas"),
        (LISTING, {"exposure": "nowhere.csv"}, "cannot read"),
        (LISTING, {"development": {2024: 1.1}}, "applies to open claims"),
        (LISTING.assign(status="open"), {"development": {2022: 1.1}}, "no factor for 2023, 2024"),
        (LISTING.assign(status="open"), {"development": {1: 1.1}}, "names no year"),
        (LISTING.assign(status="pending"), {"development": {2024: 1.1}}, '"open" or "closed"'),
        (LISTING, {"listed_limit": "2m"}, "above its limit"),
        (LISTING, {"threshold": "1m", "cap": "1m"}, "must be above 1,000,000"),
        (LISTING, {"threshold": "1bn"}, "there are 0"),
        (LISTING, {"years": "2030-2031"}, "no loss above zero"),
        (LISTING, {"years": "2024-2021"}, "first year and then the last"),
        (LISTING.assign(line="motor"), {"where": "line=moter"}, 'Did you mean "motor"'),
        (LISTING.assign(loss=2e6), {}, "different sizes"),
        (LISTING[["loss"]], {"trend": "5%"}, "needs the year of each claim"),
        (LISTING.rename(columns={"loss": "cost"}), {}, "--value"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(listing, options, message):
    with pytest.raises(InputError) as refused:
        dfa.fit.losses(listing, **options)
    assert message in str(refused.value)


@pytest.mark.parametrize("header", ["Policy Year", "UW Year", "Acc Year", "Year of loss", "Occurrence Date", "DOL"])
def test_claims_are_dated_under_the_usual_headers(header):
    dated = LISTING["year"].astype(str) + ("" if "year" in header.lower() else "-06-30")
    fit = dfa.fit.losses(pd.DataFrame({header: dated, "loss": LISTING["loss"]}), family="pareto")
    assert fit.counts.mean == pytest.approx(36 / 4)


def test_a_date_under_an_unknown_header_is_refused():
    with pytest.raises(InputError, match="may date the claims"):
        dfa.fit.losses(LISTING.rename(columns={"year": "NotifiedYear"}))


def test_claims_tied_at_the_top_suggest_a_limit():
    capped = LISTING.assign(loss=LISTING["loss"].clip(upper=LISTING["loss"].quantile(0.8)))
    assert said(dfa.fit.losses(capped, family="pareto"), "listed_limit")
    assert not said(dfa.fit.losses(pareto_listing({2024: 36}), family="pareto"), "listed_limit")
