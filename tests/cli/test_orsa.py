"""The ORSA example goes through every command, cut down where its full size would take minutes."""

import pytest

from examples.orsa import outcomes
from tests.models import CONFIGS

pytestmark = pytest.mark.slow

ORSA = CONFIGS / "orsa.yaml"
SMALL = (
    *("--simulations", 200, "--set", "strategies.no_response=null", "--set", "cost_of_capital={}"),
    *("--set", "risk_tolerance=[{name: SCR, measure: scr_ratio, below: 100%, by_year: 5, at_most: 10%}]"),
)


@pytest.fixture(autouse=True)
def short_pilot(monkeypatch):
    monkeypatch.setattr("dfa.world.pilot.SIMULATIONS", 12_500)


def test_it_is_checked_run_explained_and_ceded(command, tmp_path):
    assert command("init", tmp_path / "m.yaml", "--example", "orsa").status == 0
    assert command("check", tmp_path / "m.yaml").err == ""
    summary = command("run", tmp_path / "m.yaml", "--out", tmp_path, *SMALL, "--json").json
    assert len(summary["strategies"]["plan"]["management"]) == 6
    assert 'The rule "pass the dividend" is in force' in command("explain", tmp_path).out
    (tmp_path / "losses.csv").write_text("year,line,loss\n2026,general_liability,10000000\n")
    ceded = command("cede", ORSA, tmp_path / "losses.csv", "--json")
    assert ceded.json["strategies"]["plan"]["net"] == pytest.approx(4e6 * 0.75)
    assert "as if bought" in ceded.err


def test_its_capital_search_and_stresses_run(command):
    light = ("--set", "company.reserve_discount_rate=0", *SMALL)
    only = "strategies.plan.reinsurance=[{name: solvency_quota_share, type: quota_share, share: 25%, standby: true}]"
    found = command("capital", ORSA, *light, "--set", only, "--json").json["strategies"]["plan"]
    assert sum(found["allocation"]["tvar"].values()) == pytest.approx(found["required_capital"]["value"])
    search = command("optimise", ORSA, *light, "--set", "search.vary={volume: [85%]}", "--json").json
    assert [own["changes"] for own in search["candidates"]][-1] == {"volume": "85%"}
    one = "stresses={shock: {economy.inflation.shocks: {1: 6%}}}"
    stressed = command("stress", ORSA, *light, "--set", one, "--no-tornado", "--json").json
    assert stressed["stresses"]["shock"]["change"]["net_worth"]["high"] < 0


def test_in_the_guide_the_rules_together_keep_more_futures_above_the_scr():
    breach = outcomes("inflation shock", 100).breach.mean("simulation")
    assert breach.sel(strategy="all six") < breach.sel(strategy="no rule")
