"""A group's companies and their consolidation, against accounts worked by hand."""

import pytest
from numpy.testing import assert_allclose

import dfa
from tests.models import CONFIGS, assert_years, books

HOME = {"premium": 100, "expenses": 0.2, "attritional": {"loss_ratio": 0.6}}
MOTOR = {"premium": 200, "expenses": 0.2, "attritional": {"loss_ratio": [1.0, 0.5]}, "payout": [0.5, 0.5]}
QUOTA_SHARE = {"cedant": "sub", "reinsurer": "parent", "share": 0.25, "commission": 0.3}


def group(sub=None, company=None, **keys):
    subsidiaries = {"sub": {"capital": 40, "lines": "motor"} | (sub or {})}
    company = {"capital": 100} | (company or {})
    lines = {"home": HOME, "motor": MOTOR}
    return books(plan_years=2, lines=lines, company=company, group={"subsidiaries": subsidiaries} | keys)


def test_an_internal_quota_share_moves_premium_claims_and_reserves_and_cancels():
    found = group(quota_shares=[QUOTA_SHARE])
    assert_years(found.sel(company="parent"), internal_premium=[0, 50, 50, 0], internal_claims=[0, 50, 25, 0])
    assert_years(
        found.sel(company="sub"), internal_commission=[0, -15, -15, 0], internal_liabilities=[0, -25, -12.5, 0]
    )
    assert_allclose(found.company_net_worth.T, [[60, 65, 95, 95], [40, 15, 65, 65]])
    assert_years(found, net_worth=[100, 80, 160, 160], total_liabilities=[0, 100, 50, 0], ceded_earned_premium=0)


def test_each_company_pays_its_own_tax_and_dividends_go_up_untaxed_and_on():
    found = group({"dividends": {"payout": 1}}, {"tax": {"rate": 0.25}, "dividends": {"payout": 0.5}})
    # The subsidiary's loss of 40 relieves its own later profit of 60, and none of the parent's 20.
    assert_allclose(found.company_tax.T, [[0, 5, 5, 0], [0, 0, 5, 0]])
    assert_years(
        found.sel(company="parent"), internal_dividends=[0, 0, 55, 0], company_net_worth=[60, 67.5, 102.5, 102.5]
    )
    assert_years(
        found, dividends=[0, 7.5, 35, 0], profit_after_tax=[0, -25, 70, 0], net_worth=[100, 67.5, 102.5, 102.5]
    )


@pytest.mark.parametrize(("capital", "cap", "sent"), [(100, 1000, 30), (100, 12, 12), (45, 1000, 25), (10, 1000, 0)])
def test_support_goes_down_within_its_cap_and_the_parents_means_and_stops_the_dividend(capital, cap, sent):
    support = {"below": 10, "restore_to": 30, "capital_limit": cap}
    found = group({"support": support, "dividends": {"payout": 1}}, {"capital": capital})
    assert_years(
        found.sel(company="sub"), internal_capital=[0, 0, sent, 0], company_net_worth=[40, 0, 60 + sent, 60 + sent]
    )
    assert_years(found, new_capital=0, net_worth=[capital, capital - 20, capital + 60, capital + 60])


def test_without_tax_or_dividends_a_group_consolidates_to_the_single_company():
    plain = {"company.tax": {}, "company.dividends": {}, "group.subsidiaries.captive.tax": {}, "risk_tolerance": []}
    plain["company.investments"] = {"rebalance": True}
    one, other = (
        dfa.simulate(dfa.load(CONFIGS / "group.yaml", plain | changes, capital="500m"), 200, keep="all")
        for changes in (
            {"group.subsidiaries.captive.capital": "99m", "group.subsidiaries.motor_company.capital": "99m"},
            {"group": None},
        )
    )
    for name in ("net_worth", "total_assets", "total_liabilities", "investment_income", "bonds", "equities"):
        assert_allclose(one[name], other[name], rtol=1e-9, atol=1e-3, err_msg=name)


@pytest.mark.slow
def test_the_example_runs_and_reports_each_company(command, tmp_path):
    summary = command("run", CONFIGS / "group.yaml", "--out", tmp_path, "--simulations", 2000, "--json").json
    own = summary["strategies"]["current"]
    worth = [company["mean_accounts"]["company_net_worth"] for company in own["companies"].values()]
    assert_allclose([first for first, *_ in worth], [55e6, 20e6, 15e6])
    assert_allclose([sum(year) for year in zip(*worth, strict=True)], own["mean_accounts"]["net_worth"])
    assert own["risk_tolerance"]["motor ruin"]["probability"] == own["companies"]["motor_company"]["ruin_by_year"][3]
    assert "Capital received from the group" in command("explain", tmp_path).out
