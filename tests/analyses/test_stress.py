"""Scenarios, the tornado, standardised betas and the reverse stress test, where the answers are known."""

import math
from typing import Any

import pytest

import dfa
from dfa.analyses.stress import stresses_of
from dfa.checks.stresses import stress_warnings
from dfa.checks.warnings import warnings_about
from dfa.loading import load_quietly
from tests.capital.cases import QUOTA_SHARE, Z, assert_near, company, line, strict
from tests.models import reinsured

SURE_STORM = {"storm": {"probability": 1, "severity": 20}}


def stressed(simulations: int = 2000, tornado: bool = False, **sections: Any) -> Any:
    return strict(dfa.stress(company(**sections), simulations, 1, tornado=tornado, workers=1))


def changes(found: Any) -> tuple[float, float]:
    return found["required_capital"]["value"], found["net_worth"]["value"]


def test_a_sure_extra_loss_adds_itself_to_the_capital_with_no_noise() -> None:
    stresses = {
        "short": {"lines.motor.opening.deterioration": "10%"},
        "storms": {"catastrophes.storm.scale": "150%"},
        "nothing": {"catastrophes.storm.scale": "100%"},
    }
    lines = {"motor": line() | {"opening": {"reserves": 70}}}
    found = stressed(lines=lines, catastrophes=SURE_STORM, stresses=stresses)["stresses"]
    for name, loss in {"short": 7, "storms": 10, "nothing": 0}.items():
        change = found[name]["change"]
        assert changes(change) == pytest.approx((loss, -loss), abs=1e-4)
        assert change["required_capital"]["high"] - change["required_capital"]["low"] < 1e-4


def test_a_stress_is_net_of_reinsurance_whose_technical_price_stands() -> None:
    cover = {"name": "cat", "type": "event_excess", "retention": 15, "limit": 12, "technical": {"load": 0.5}}
    stresses = {"storms": {"catastrophes.storm.scale": "150%"}}
    found = stressed(catastrophes=SURE_STORM, strategies=reinsured(cover), stresses=stresses)
    assert changes(found["stresses"]["storms"]["change"]) == pytest.approx((3, -3), abs=1e-4)


def test_a_wider_spread_needs_more_capital_by_the_normal_quantile() -> None:
    found = stressed(25_000, stresses={"wild": {"lines.motor.attritional.loss_ratio.normal.sd": "15%"}})
    assert_near(found["stresses"]["wild"]["change"]["required_capital"], 5 * Z)


@pytest.mark.parametrize(
    ("stress", "change"),
    [({"lines.motor.expenses": 0.21}, -1), ({"company.capital": 30}, -20), ({"company": {"capital": 30}}, -20)],
    ids=str,
)
def test_capital_given_on_loading_stands_unless_the_stress_changes_it(stress: Any, change: float) -> None:
    data = {"format": 1, "company": {"capital": 10}, "lines": {"motor": line()}, "stresses": {"it": stress}}
    found = dfa.stress(dfa.load(data, capital=50), 2000, tornado=False)
    assert found["stresses"]["it"]["change"]["net_worth"]["value"] == pytest.approx(change)


def test_the_tornado_moves_each_assumption_by_its_step_and_puts_the_longest_first() -> None:
    large = {"frequency": 1, "severity": 10}
    found = stressed(
        tornado=True,
        lines={"motor": line(sd=0) | {"opening": {"reserves": 100}}, "home": {"large": large}},
        catastrophes={"storm": SURE_STORM["storm"] | {"lines": {"motor": 1}}},
    )
    bars = {bar["assumption"]: bar for bar in found["tornado"]}
    sure = {
        "motor: opening reserves": 5,
        "storm: size of events": 4,
        "motor: attritional claims": 3.5,
        "home: size of large claims": 2,
        "motor: expense ratio": 1,
    }
    assert [name for name in bars if name in sure] == list(sure)
    for name, loss in sure.items():
        assert changes(bars[name]["up"]) == pytest.approx((loss, -loss), abs=1e-4)
        assert changes(bars[name]["down"]) == pytest.approx((-loss, loss), abs=1e-4)


@pytest.mark.parametrize(
    ("factor", "mean"),
    [
        (None, 1),
        ({"gamma": {"mean": 1, "sd": 0.8}}, 1),
        ({"lognormal": {"mean": 2, "sd": 0.9}}, 2),
        ({"lognormal": {"mu": 0, "sigma": 0.5}}, math.exp(0.125)),
        ({"pert": {"minimum": 0, "mode": 1.5, "maximum": 3}}, 1.5),
    ],
    ids=str,
)
def test_a_fifth_more_large_claims_costs_a_fifth_more_however_uncertain_they_are(factor: Any, mean: float) -> None:
    large = {"frequency": {"poisson": {"mean": 5}}, "severity": 2}
    large |= {"frequency_uncertainty": factor, "severity_uncertainty": factor} if factor else {}
    bars = stressed(25_000, tornado=True, lines={"motor": {"large": large}})["tornado"]
    assert len(bars) == 2
    for bar in bars:
        assert_near(bar["up"]["net_worth"], -2 * mean**2)
        assert_near(bar["down"]["net_worth"], 2 * mean**2)


def test_the_tornado_moves_returns_and_unpriced_inflation_by_a_point() -> None:
    economy = {"inflation": 0.03, "assets": {"bonds": {"real_return": 0.02}}}
    books = {"capital": 200, "portfolio": {"bonds": "rest"}}
    found = stressed(1000, tornado=True, company=books, economy=economy, lines={"motor": line(sd=0)})
    up = {bar["assumption"]: bar["up"]["net_worth"]["value"] for bar in found["tornado"]}
    assert up["bonds: real return"] == pytest.approx(2)
    assert up["inflation, not priced in"] == pytest.approx(2 - 70 * (1.04 / 1.03 - 1))


def test_standardised_betas_of_independent_lines_are_their_shares_of_the_deviation() -> None:
    # The quota share halves the deviation that one line passes on.
    found = stressed(
        25_000,
        lines={"a": line(sd=6), "b": line(sd=16, premium=200)},
        strategies=reinsured(QUOTA_SHARE | {"share": 0.5, "lines": "b"}),
    )["standardised_betas"]
    assert list(found["betas"]) == ["attritional claims in b", "attritional claims in a"]
    assert found["r_squared"] == pytest.approx(1)
    for beta, expected in zip(found["betas"].values(), (-0.8, -0.6), strict=True):
        # A ratio of sample deviations has the standard error β √((1 − β²) / n).
        error = abs(expected) * math.sqrt((1 - expected**2) / 25_000)
        assert beta["value"] == pytest.approx(expected, abs=4 * error)
        assert (beta["high"] - beta["low"]) / (2 * 1.96) == pytest.approx(error, rel=0.1)


@pytest.mark.parametrize(
    "storm",
    [
        {"probability": 0.03, "severity": {"lognormal": {"mean": 100, "sd": 20}}},
        {"probability": 0.2, "severity": 100},
    ],
    ids=["rare", "common and of one size"],
)
def test_the_reverse_stress_test_names_the_planted_cause_and_no_other(storm: Any) -> None:
    found = stressed(company={"capital": 30}, lines={"motor": line(sd=2)}, catastrophes={"storm": storm})
    (driver,) = found["reverse_stress"]["drivers"]
    assert (driver["driver"], driver["share"]["value"]) == ("losses from storm", 1)
    assert (
        found["reverse_stress"]["simulations"] == 2000 * found["base"]["risk_tolerance"]["ruin"]["probability"]["value"]
    )


def test_an_asset_that_is_not_held_is_not_blamed() -> None:
    assets = {"equities": {"capital_volatility": 0.3}, "property": {"capital_volatility": 0.2}}
    found = stressed(
        company={"capital": 100, "portfolio": {"equities": "rest"}},
        economy={"assets": assets, "correlations": {"equities": {"property": 0.8}}},
        lines={"motor": line(-40, sd=0)},
    )
    assert [driver["driver"] for driver in found["reverse_stress"]["drivers"]] == ["the yearly return on equities"]


def test_with_no_failures_the_nearest_simulations_are_described_as_such() -> None:
    reverse = stressed(company={"capital": 500})["reverse_stress"]
    assert "20 simulations nearest to" in reverse["subject"]
    assert reverse["drivers"][0]["driver"] == "attritional claims in motor"


def test_with_nothing_random_there_are_no_drivers() -> None:
    found = stressed(lines={"motor": line(-5, sd=0)})
    assert (found["standardised_betas"]["betas"], found["reverse_stress"]["drivers"]) == ({}, [])


def test_a_stress_adds_a_new_warning_at_a_place_already_warned_of_but_repeats_no_old_one():
    layer = {"name": "top", "type": "risk_excess", "retention": 5, "limit": 5}
    model = load_quietly(
        {
            "format": 1,
            "lines": {"motor": {"premium": 100, "attritional": {"loss_ratio": "300%"}}},
            "strategies": {"bought": {"reinsurance": [layer | {"premium": 1}]}},
            "stresses": {
                "worse": {"lines.motor.attritional.loss_ratio": "400%"},
                "free": {"strategies.bought.reinsurance": [layer]},
            },
        }
    )
    assert {problem.key for problem in warnings_about(model)} == {"lines.motor", "strategies.bought.reinsurance[0]"}
    (added,) = stress_warnings(model, stresses_of(model, "bought"))
    assert added.startswith('under "free", strategies.bought.reinsurance[0]: "top" has no price')
