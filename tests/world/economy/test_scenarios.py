"""Another generator's scenarios in place of the projection's own economy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dfa
from dfa.analyses.tornado import sensitivities
from dfa.checks.warnings import warnings_about
from dfa.errors import InputError
from dfa.runs.risk_transfer import mid_year_discount
from dfa.world.dependent_draws import DependentDraws
from dfa.world.economy.assets import draw_returns, earning_classes, volatile_classes
from dfa.world.economy.inflation import InflationPath
from dfa.world.economy.scenarios import scenarios_of
from dfa.world.streams import BLOCK, Streams
from tests.models import model_of

TWO = """scenario,year,inflation,cash,equities,equities_income
1,1,1%,2%,20%,3%
1,2,3%,3%,-10%,4%
2,1,5%,4%,-30%,3%
2,2,5%,5%,30%,2%
"""
LINE = {"premium": 100, "attritional": {"loss_ratio": 0.5}, "payout": [0.5, 0.3, 0.2]}
EQUITIES = {"capital": 100, "portfolio": {"equities": 100}}


@pytest.fixture
def model(tmp_path):
    def made(text=TWO, economy=None, scenarios=None, **sections):
        (path := tmp_path / "scenarios.csv").write_text(text)
        economy = {"scenarios": {"file": str(path)} | (scenarios or {})} | (economy or {})
        return model_of(**{"plan_years": 2, "economy": economy, "lines": {"motor": LINE}} | sections)

    return made


def run(model, simulations=2, workers=1):
    return dfa.simulate(model, simulations, seed=1, workers=workers, keep="all").isel(strategy=0)


def paths(model, horizon=4, size=2):
    prices = InflationPath.of_scenarios(model.economy.inflation, Streams(1, size=size), horizon)
    return prices, draw_returns(model.economy, prices, DependentDraws(Streams(1, size=size)))


def text_of(inflation):
    """From [year, scenario]."""
    rows = [(k + 1, year + 1, rate) for (year, k), rate in np.ndenumerate(inflation)]
    return pd.DataFrame(rows, columns=["scenario", "year", "inflation"]).to_csv(index=False)


def test_investments_earn_the_files_income_and_total_return(model):
    results = run(model(company=EQUITIES, lines={"motor": {}}))
    assert_allclose(results.net_worth[:, 1:3], [[120, 108], [70, 91]])
    assert_allclose(results.investment_income[:, 1:3], [[3, 4.8], [3, 1.4]])


def test_claims_are_paid_at_the_scenarios_index_over_the_mean_one(model):
    paid = run(model()).gross_claims_paid.to_numpy().reshape(2, -1)[:, 1]
    assert_allclose(paid, [25 * 1.01 / 1.03, 25 * 1.05 / 1.03])


def test_stated_priced_inflation_replaces_the_mean_path(model):
    paid = run(model(economy={"inflation": {"priced": 0}})).gross_claims_paid.to_numpy().reshape(2, -1)[:, 1]
    assert_allclose(paid, [25 * 1.01, 25 * 1.05])


def test_simulations_take_scenarios_in_turn_across_blocks_and_workers(model):
    rates = np.arange(11) / 100
    header, *rows = text_of(np.array([rates, rates])).splitlines()
    shuffled = model("\n".join([header, *rows[::-1]]))
    long = dfa.simulate(shuffled, BLOCK + 20, workers=2)
    assert_allclose(long.inflation[:, 1], rates[np.arange(BLOCK + 20) % 11])
    assert_array_equal(long.net_worth[:, :30], dfa.simulate(shuffled, 30, workers=1).net_worth)


def test_after_the_file_inflation_reverts_and_returns_are_the_last_means(model):
    # Departures from the mean are ±2 points and then ±1, so half of each lasts.
    prices, returns = paths(model())
    assert_allclose(prices.rate[3:], [[0.035, 0.045], [0.0375, 0.0425]])
    assert_allclose((returns["equities"].income + returns["equities"].growth)[3:], 0.1)
    assert any("ends in year 2" in str(warning) for warning in warnings_about(model()))


def test_scenarios_that_agree_so_far_have_the_same_books_so_far(model):
    results = run(model(text_of(np.array([[0.02, 0.02, 0.05], [0.0, 0.15, 0.05]]))), 3)
    assert results.net_worth[0, 1] == results.net_worth[1, 1]
    assert results.net_worth[0, 2] > results.net_worth[1, 2]


def test_an_autoregression_in_the_file_is_recovered_about_a_moving_mean(model):
    gaps = 0.01 * np.random.default_rng(1).standard_normal((5, 2000))
    for year in range(1, 5):
        gaps[year] += 0.6 * gaps[year - 1]
    prices, _ = paths(model(text_of(gaps + np.array([[0.08], [0.02], [0.05], [0.01], [0.03]]))), 5, 2000)
    assert prices.spec.autocorrelation == pytest.approx(0.6, abs=0.03)
    assert prices.spec.sd == pytest.approx(0.01, rel=0.03)
    assert_allclose((prices.rate - prices.expected()).mean(axis=1), 0, atol=1e-12)
    assert_allclose(prices.outlook(0), 1)


def test_year_0_is_the_opening_position_and_calendar_years_start_at_1(model):
    opened = model("Trial,Year,Inflation (%),Cash (%)\n1,0,7,\n1,1,2,3\n1,2,4,3\n")
    assert_allclose(paths(opened, 2, 1)[0].rate[:, 0], [0.07, 0.02, 0.04])
    dated = model("scenario,year,inflation\nbase,2026,0.02\nbase,2027,0.04\n")
    assert_allclose(paths(dated, 2, 1)[0].rate[1:, 0], [0.02, 0.04])


def test_the_tornado_moves_the_scenarios(model):
    base = model(company=EQUITIES | {"portfolio": {"equities": "rest"}})
    moved = {item.assumption: paths(item.moved(1)) for item in sensitivities(base, base.company)}

    def first_year(name):
        equities = moved[name][1]["equities"]
        return (equities.income + equities.growth)[1]

    assert_allclose(first_year("equities: real return"), [0.21, -0.29])
    assert_allclose(first_year("equities: volatility"), [-0.05 + 0.3, -0.05 - 0.3])
    assert_allclose(first_year("inflation, not priced in"), [0.21, -0.29])
    prices = moved["inflation, not priced in"][0]
    assert_allclose(prices.rate[1], [0.02, 0.06])
    assert_allclose(prices.priced[1], 1.03)


def test_a_single_crash_written_as_a_percentage_is_taken_as_it_is(model):
    _, returns = paths(model("scenario,year,inflation,equities\n1,1,25%,-45%\n1,2,25%,-45%\n"))
    assert_allclose((returns["equities"].income + returns["equities"].growth)[1], -0.45)


def test_treaties_are_discounted_at_the_mean_cash_return(model):
    assert_allclose(mid_year_discount(model(), 2), [1, 1.03**-0.5, 1.04**-0.5 / 1.03])


def test_only_classes_that_differ_by_scenario_are_volatile(model):
    economy = model(TWO.replace("5%,4%", "5%,2%").replace("5%,5%", "5%,3%")).economy
    assert (earning_classes(economy), volatile_classes(economy)) == (["cash", "equities"], ["equities"])


def test_warnings_name_sampling_error_missing_classes_and_sorted_files(model):
    text = "\n".join(map(str, warnings_about(model(text_of(np.tile(np.linspace(0, 0.1, 200), (2, 1)))))))
    for words in ("sampling error of the file's 200", "cash sets the rate", "sorted by inflation"):
        assert words in text


def test_a_stored_run_replays_and_names_its_scenario(model, tmp_path, command):
    model()
    (path := tmp_path / "model.yaml").write_text(
        "format: 1\nplan_years: 2\ncompany: {capital: 100}\neconomy: {scenarios: {file: scenarios.csv}}\n"
        "lines: {motor: {premium: 100, attritional: {loss_ratio: 50%}, payout: [50%, 50%]}}\n"
    )
    assert (
        command("run", path, "--out", tmp_path / "run", "--simulations", 10, "--no-report", "--no-capital").status == 0
    )
    story = command("explain", tmp_path / "run", "--simulation", 3, "--json").json
    assert story["scenario"] == "2"
    assert story["asset_returns"]["equities"][1] == pytest.approx(-0.3)


def test_the_file_is_read_once_until_it_changes(model):
    first = scenarios_of(model().economy.scenarios)
    assert scenarios_of(model().economy.scenarios) is first
    assert scenarios_of(model(TWO.replace("1,1,1%", "1,1,2%")).economy.scenarios).inflation[0, 0] == 0.02


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"economy": {"inflation": {"sd": 0.01}}}, "inflation.sd: has no effect"),
        ({"economy": {"inflation": 0.03}}, "the scenarios give inflation"),
        ({"economy": {"assets": {"cash": {"real_return": 0.01}}}}, "assets: has no effect"),
        ({"scenarios": {"shift": {"bonds": 0.01}}}, "no returns on bonds"),
        ({"plan_years": 3}, "the file ends in year 2"),
        ({"text": TWO + "2,2,1%,1%,1%,1%\n"}, "scenario 2 has year 2 twice"),
        ({"text": TWO.replace("1,2,3%,3%,-10%,4%\n", "")}, "scenario 1 has no row for year 2"),
        ({"text": TWO.replace("%", "")}, "For percentages put"),
        ({"text": TWO.replace("-30%", "-130%")}, "-100% or less"),
        ({"text": TWO.replace("-30%", "")}, "there is no figure"),
        ({"text": TWO.replace("equities,", "shares,")}, 'no column "equities"'),
        ({"text": "scenario,year,inflation,weight\n1,1,0.01,0.9\n2,1,0.02,0.1\n"}, "equally likely"),
        ({"text": "scenario,year,inflation\n1,0,0.01\n1,1,0.01\n2,0,0.02\n2,1,0.01\n"}, "opening position"),
    ],
)
def test_what_cannot_be_applied_is_refused(model, changes, words):
    with pytest.raises(InputError, match=words):
        run(model(**changes))
