"""The regimes on projected companies: the paper's, and certain ones whose figures can be worked on paper."""

from math import sqrt
from pathlib import Path

import numpy as np
import pytest

import dfa
from dfa.errors import InputError

CONFIGS = Path(__file__).parents[2] / "configs"
HOMEOWNERS = {"reserve_risk": "27.5%", "reserve_discount": 0.928, "loss_ratio": "91.7%", "premium_discount": 0.942}
SOLVENCY_II = {"rules": 2019, "lines": {"home": "property"}, "risk_free_rate": 0, "counterparty_rating": "A"}
RBC = {"rules": 1996, "lines": {"home": HOMEOWNERS}}
EVERYTHING = {"solvency_i": {"rules": 2002}, "rbc": RBC, "solvency_ii": SOLVENCY_II}
QUOTA_SHARE = {"name": "qs", "type": "quota_share", "share": "25%", "commission": "30%"}
STORM = {"storm": {"probability": "5%", "pml": {"size": "50m", "probabilities": ["100%"]}, "exposure": "100%"}}
LAYER = {"name": "cat", "type": "event_excess", "limit": "30m", "retention": "10m", "premium": "4m"}
COIN = 3 * sqrt(0.0005 * 0.9995)
"""The default charge on one A-rated counterparty."""


def model(regulation, treaties=(), overrides=None):
    """Writes 100m a year for two years, earns 60m, 100m and 40m, and pays 60% of that in two halves."""
    line = {
        "premium": "100m",
        "unearned": "40%",
        "commission": "30%",
        "attritional": {"loss_ratio": "60%"},
        "payout": ["50%", "50%"],
    }
    data = {"format": 1, "currency": "EUR", "plan_years": 2, "company": {"capital": "50m"}, "lines": {"home": line}}
    return dfa.load(
        data | {"strategies": {"base": {"reinsurance": list(treaties)}}, "regulation": regulation}, overrides
    )


def millions(*arguments):
    """A function from a variable's name to its value by year."""
    results = dfa.simulate(model(*arguments), simulations=1, keep="all").isel(strategy=0, simulation=0)
    return lambda name: results[name].values / 1e6


def test_the_demo_company_matches_section_10_8():
    regulation = {
        "euro": 0.74,
        "solvency_i": {"rules": 1973},
        "rbc": {"rules": 1996, "lines": {"household": HOMEOWNERS}, "bonds": 0, "expense_ratio": ["31%", "28%", "28%"]},
    }
    demo = dfa.load(CONFIGS / "wispr-demo.yaml", {"regulation": regulation}, capital="32m")
    first = dfa.simulate(demo, simulations=10_000, keep="all").sel(strategy="current", year=1)
    assert float(first.rbc_ratio.mean()) == pytest.approx(1.30, abs=0.05)
    assert float(first.rbc_r5.median()) == pytest.approx(93_160_000 * (0.917 * 0.942 + 0.31 - 1))
    assert float(first.solvency_i_margin.median()) == pytest.approx(0.18 * 7.4e6 + 0.16 * 92.6e6)


def test_solvency_i_from_the_opening_to_the_end_of_the_run_off():
    found = millions({"solvency_i": {"rules": 2002}}, [QUOTA_SHARE])
    assert found("solvency_i_premium_basis") == pytest.approx(0.75 * np.array([17, 17, 17, 7.2, 0]))
    assert found("solvency_i_claims_basis")[:4] == pytest.approx(0.75 * (9.1 + 0.23 * np.array([1, 1, 13, 5])))
    # Claims average 28m in year 4.
    assert found("solvency_i_margin") == pytest.approx([12.75, 12.75, 12.75, 0.75 * 10.25, 0.75 * 0.26 * 28])


def test_liability_counts_one_and_a_half_times_and_thresholds_are_in_euros():
    found = millions({"euro": 2, "solvency_i": {"rules": 2002, "liability": "home"}})
    assert found("solvency_i_margin")[1] == pytest.approx(0.18 * 100 + 0.16 * 50)


def test_rbc_is_net_of_a_quota_share_and_charges_for_its_credit():
    found = millions({"rbc": RBC}, [QUOTA_SHARE])
    credit = 0.1 * (4.5 + 10)  # a quarter of 18m of reserves and of 40m unearned
    assert found("rbc_r5") == pytest.approx(np.array([75, 75, 75, 0, 0]) * (0.917 * 0.942 + 0.3 - 1))
    assert (found("rbc_r3")[1], found("rbc_r4")[1]) == pytest.approx((credit / 2, 13.5 * 0.1832 + credit / 2))


def test_todays_rbc_adds_catastrophes_and_operational_risk():
    rbc = RBC | {"rules": 2018, "recoverables": "3%", "ceded_catastrophe": "2%"}
    found = millions({"rbc": rbc}, [LAYER], {"catastrophes": STORM})
    r5, rcat = 96 * (0.917 * 0.942 + 30 / 96 - 1), 20 + 0.02 * 30
    assert found("rbc")[0] == pytest.approx(1.03 * sqrt(0.15**2 + r5**2 + rcat**2))
    assert found("rbc_rcat") == pytest.approx([rcat, rcat, rcat, 0, 0])


def test_regulatory_capital_does_not_depend_on_deferral_or_discounting_in_the_accounts():
    flattering = {"company.defer_acquisition_costs": True, "company.reserve_discount_rate": "5%"}
    plain, flattered = millions(EVERYTHING, [QUOTA_SHARE]), millions(EVERYTHING, [QUOTA_SHARE], flattering)
    assert flattered("net_worth")[1] > plain("net_worth")[1] + 9
    for name in ("rbc_adjusted_capital", "own_funds", "scr"):
        assert flattered(name) == pytest.approx(plain(name))
    assert flattered("solvency_i_available")[1] == pytest.approx(plain("net_worth")[1] + 9)


def test_the_solvency_ii_balance_sheet_and_scr_at_the_end_of_year_1():
    found = millions({"solvency_ii": SOLVENCY_II}, [], {"company.tax.rate": "25%"})
    # Cash is 50 + 100 − 30 − 18. There are 18 of claims outstanding, and 24 expected on 40 unearned.
    non_life, default = 3 * sqrt(6.4**2 + 6.4 * 1.8 + 1.8**2), COIN * 102
    basic, operational = sqrt(non_life**2 + default**2 + non_life * default), 0.03 * (60 + 60)
    first_year, later = 3 * sqrt(2.56**2 + 2.56 * 1.8 + 1.8**2) + 0.03 * 42, (0.3 + 0.03) * 12
    margin = 0.06 * (first_year + later)
    gain = 40 - 24 - margin
    scr = basic + operational - 0.25 * gain
    expected = {
        "best_estimate": 42,
        "risk_margin": margin,
        "own_funds": 44 + 0.75 * gain,
        "scr_non_life": non_life,
        "scr_default": default,
        "scr_operational": operational,
        "scr": scr,
        "mcr": min(0.094 * 42 + 0.075 * 100, 0.45 * scr),
    }
    assert {name: found(name)[1] for name in expected} == pytest.approx(expected)


def test_the_last_plan_year_is_charged_as_a_going_concern_and_the_run_off_for_reserves_alone():
    found = millions({"solvency_ii": SOLVENCY_II})
    last = 3 * sqrt(6.4**2 + 6.4 * 3 + 3**2)
    assert found("scr_premium_reserve")[[0, 2, 3, 4]] == pytest.approx([3 * 0.064 * 60, last, 3 * 1.2, 0])


@pytest.mark.parametrize("basis", ["losses_occurring", "risks_attaching"])
def test_a_one_year_plan_is_taken_to_write_and_cede_its_year_again(basis):
    found = millions({"solvency_ii": SOLVENCY_II}, [QUOTA_SHARE | {"basis": basis}], {"plan_years": 1})
    assert found("scr_premium_reserve")[1] == pytest.approx(0.75 * 3 * sqrt(6.4**2 + 6.4 * 1.8 + 1.8**2))
    assert found("best_estimate")[1] == pytest.approx(0.75 * 42)


def test_catastrophe_cover_lowers_the_scr_and_adds_default_risk():
    found = millions({"solvency_ii": SOLVENCY_II}, [LAYER], {"catastrophes": STORM})
    premium = 3 * 0.064 * 56
    assert found("scr_non_life")[0] == pytest.approx(sqrt(premium**2 + 20**2 + 0.5 * premium * 20))
    lost = 0.25 * (30 + 3 * 0.064 * 4)
    variance = 0.0005 * 0.9995 / 2.4995 * (0.9995 * (lost + 50) ** 2 + 1.5 * (lost**2 + 50**2))
    assert found("scr_default")[0] == pytest.approx(3 * sqrt(variance))


def test_from_2027_only_a_segment_with_a_layer_takes_the_non_proportional_factor():
    reviewed = {"solvency_ii": SOLVENCY_II | {"rules": 2027}}
    assert millions(reviewed)("scr_premium_reserve")[0] == pytest.approx(3 * 0.08 * 60)
    covered = millions(reviewed, [LAYER], {"catastrophes": STORM})
    assert covered("scr_premium_reserve")[0] == pytest.approx(3 * 0.064 * 56)


def test_provisions_are_discounted_and_offset_the_bonds_when_rates_rise():
    section = SOLVENCY_II | {"risk_free_rate": "4%", "bond_duration": 5 / 1.04, "bond_ratings": {"government": 1}}
    opening = {"lines.home.opening": {"reserves": "30m", "payout": [0, 1]}, "company.portfolio": {"bonds": "rest"}}
    found = millions({"solvency_ii": section}, [], opening)
    best = 30 / 1.04**1.5
    assert found("best_estimate")[0] == pytest.approx(best)
    assert found("scr_market")[0] == pytest.approx(80 * (1 - (1.04 / 1.062) ** 5) - (best - 30 / 1.068**1.5))


def test_own_funds_hold_bonds_at_market_value():
    section = SOLVENCY_II | {"bond_duration": 4, "bond_ratings": {"A": 1}}
    market = {"company.portfolio": {"bonds": "rest"}, "economy.assets.bonds.capital_volatility": "10%"}
    amortised = market | {"company.investments": {"bonds_at": "amortised_cost", "bond_term": 5}}
    one, other = (millions({"solvency_ii": section}, [], overrides) for overrides in (market, amortised))
    assert one("net_worth")[1] != pytest.approx(other("net_worth")[1])
    assert one("own_funds") == pytest.approx(other("own_funds"))
    assert one("scr") == pytest.approx(other("scr"))


def test_a_cover_on_opening_reserves_does_not_reduce_the_premium_charged():
    cover = {"name": "adc", "type": "adverse_development", "retention": "40m", "limit": "10m", "premium": "9m"}
    opening = {"lines.home.opening.reserves": "30m"}
    bare, covered = millions(EVERYTHING, [], opening), millions(EVERYTHING, [cover], opening)
    for name in ("rbc_r5", "scr_premium_reserve", "solvency_i_margin"):
        assert covered(name) == pytest.approx(bare(name))


def test_the_opening_figures_know_nothing_of_the_first_year_and_none_depends_on_the_run_length():
    stormy = model(EVERYTHING, [LAYER | {"reinstatements": ["100%"]}], {"catastrophes": STORM})
    short, long = (dfa.simulate(stormy, simulations=count, keep="all") for count in (7, 200))
    for name in ("solvency_i_ratio", "rbc_ratio", "scr_ratio", "mcr_ratio"):
        spread = long[name].max("simulation") - long[name].min("simulation")
        assert not spread.sel(year=0).any()
        assert spread.sel(year=1).all()
        np.testing.assert_array_equal(short[name], long[name].isel(simulation=slice(7)))


@pytest.mark.parametrize(
    ("regulation", "overrides", "message"),
    [
        ({"solvency_ii": SOLVENCY_II}, {"lines.motor": {"premium": "1m"}}, "needs a segment. Add motor"),
        ({"rbc": RBC}, {"lines.motor": {"premium": "1m"}}, "needs its factors. Add motor"),
        ({"solvency_i": {"rules": 2002}}, {"currency": "GBP"}, "value of one euro"),
        ({"solvency_i": {"rules": 1973, "liability": "home"}}, {}, "no effect under the 1973 rules"),
        ({"rbc": RBC}, {"company.portfolio": {"bonds": "rest"}}, "Add their average charge"),
        ({"solvency_ii": SOLVENCY_II}, {"company.investments.buy": {"bonds": 1}}, "bond_duration"),
        ({"rbc": RBC | {"rules": 2018}}, {"strategies.base": {"reinsurance": [QUOTA_SHARE]}}, "add recoverables"),
        ({"rbc": RBC | {"lines": {"home": HOMEOWNERS | {"reserve_discount": "7%"}}}}, {}, "left after discounting"),
    ],
)
def test_what_a_regime_needs_is_asked_for(regulation, overrides, message):
    with pytest.raises(InputError, match=message):
        model(regulation, [], overrides)
