"""The figures for each treaty in summary.json, against closed forms."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from tests.reinsurance.cases import claims, event, quota, risk

pytestmark = pytest.mark.slow

SIMULATIONS = 20_000


@pytest.fixture
def summarise(command, model_file, tmp_path):
    def run(treaties, simulations=SIMULATIONS, **sections):
        out, path = tmp_path / "run", model_file(treaties, **sections)
        ran = command(
            "run", path, "--out", out, "--simulations", simulations, "--workers", 1, "--no-report", "--no-capital"
        )
        assert ran.status == 0, ran.err
        return json.loads((out / "summary.json").read_text())["strategies"]["s"]["treaties"]

    return run


def near_mean(values, chances):
    mean = float(values @ chances)
    return pytest.approx(mean, abs=4 * math.sqrt((values - mean) ** 2 @ chances / SIMULATIONS))


def near_chance(chance):
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / SIMULATIONS))


def test_a_layer_with_a_poisson_number_of_half_limit_losses(summarise):
    layer = risk(20, 10, premium=8, reinstatements=["50%"], commission="10%", placed="50%")
    found = summarise(layer, lines={"a": {"large": {"frequency": {"poisson": {"mean": 1.2}}, "severity": 20}}})["t"]
    count = stats.poisson(1.2)
    losses = np.arange(20)
    chances = count.pmf(losses)
    loss, premium = 5 * losses.clip(max=4), 4 + losses.clip(max=2)
    profit = premium - 0.4 - loss
    expected = {
        "expected_loss": near_mean(loss, chances),
        "premium": near_mean(premium, chances),
        "commission": pytest.approx(0.4),
        "ceded_profit": near_mean(profit, chances),
        "ceded_profit_present_value": near_mean(profit, chances),
        "attachment_probability": near_chance(count.sf(0)),
        "one_limit_probability": near_chance(count.sf(1)),
        "exhaustion_probability": near_chance(count.sf(3)),
        # One loss leaves the reinsurer 8% of its premium down, and two 73%.
        "ten_percent_loss_probability": near_chance(count.sf(1)),
        "expected_reinsurer_deficit": near_mean((-profit).clip(min=0) / (premium @ chances), chances),
    }
    assert {name: found[name]["value"] for name in expected} == expected
    assert (found["initial_premium"], found["passes_erd"], found["passes_10_10"]) == (4, True, True)


def test_a_remote_layer_fails_10_10_and_passes_on_expected_deficit(summarise):
    storm = {"storm": {"probability": "4%", "severity": 500}}
    found = summarise(event(100, 100, premium=8), lines={"a": {}}, catastrophes=storm)["t"]
    error = 4 * math.sqrt(0.04 * 0.96 / SIMULATIONS)
    assert found["expected_reinsurer_deficit"]["value"] == pytest.approx(0.04 * 92 / 8, abs=error * 92 / 8)
    assert found["loss_sd"] == pytest.approx(100 * math.sqrt(0.04 * 0.96), abs=100 * error * 0.92 / 0.392)
    assert (found["passes_erd"], found["passes_10_10"], found["exhaustion_probability"]) == (True, False, None)


def test_present_values_discount_each_cash_flow_from_the_middle_of_its_year(summarise):
    line = {"large": claims(100), "payout": [0.2, 0.3, 0.5]}
    economy = {"assets": {"cash": {"real_return": "10%"}}}
    found = summarise(risk(50, 40, premium=45), 10, lines={"a": line}, economy=economy, plan_years=2)["t"]
    assert found["ceded_profit"]["value"] == pytest.approx(-5)
    assert found["ceded_profit_present_value"]["value"] == pytest.approx(45 / 1.1**0.5 - 10 / 1.1**1.5 - 40 / 1.1**2.5)
    assert (found["expected_reinsurer_deficit"]["value"], found["passes_erd"]) == (0, False)


def test_a_quota_share_of_a_normal_loss_ratio(summarise):
    line = {"premium": 1000, "unearned": "40%", "attritional": {"loss_ratio": {"normal": {"mean": 0.65, "sd": 0.1}}}}
    capped = quota("10%", name="capped", loss_ratio_cap="75%")
    found = summarise([quota("20%", commission="30%"), capped], lines={"a": line})
    # The deficit is the loss ratio's excess over 70%, which is half a deviation above its mean.
    deficit = 0.1 * (stats.norm.pdf(0.5) - 0.5 * stats.norm.sf(0.5))
    assert found["t"]["premium"]["value"] == pytest.approx(120)
    assert found["t"]["expected_reinsurer_deficit"]["value"] == pytest.approx(
        deficit, abs=4 * 0.0413 / math.sqrt(SIMULATIONS)
    )
    assert found["t"]["ten_percent_loss_probability"]["value"] == near_chance(stats.norm.sf(1.5))
    assert found["capped"]["exhaustion_probability"]["value"] == near_chance(stats.norm.sf(1))


def test_a_free_treaty_has_no_test_of_risk_transfer(summarise):
    found = summarise(risk(50, 40), 10, lines={"a": {"large": claims(100)}})["t"]
    assert (found["expected_reinsurer_deficit"], found["passes_erd"], found["passes_10_10"]) == (None, None, None)
