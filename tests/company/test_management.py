"""Each management rule, debt, rebalancing and a strategy's volume, against accounts worked by hand."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dfa
from tests.capital.test_reruns import GOING_CONCERN
from tests.models import UNIFORM, assert_mean, assert_moments, assert_years, books, model_of, reinsured, simulated


def run(rule, loss_ratios=(1.1, 0.6, 0.6), line=None, company=None, **sections):
    """From capital of 50, a loss of 30 and then profits of 20, unless the rule acts. It looks for 30."""
    motor = {"premium": 100, "expenses": 0.2, "attritional": {"loss_ratio": list(loss_ratios)}} | (line or {})
    rules = [
        {"name": f"rule {k}", "below": 30} | own for k, own in enumerate(rule if isinstance(rule, list) else [rule])
    ]
    company = {"capital": 50, "management": rules} | (company or {})
    return books(plan_years=len(loss_ratios), lines={"motor": motor}, company=company, **sections)


def test_a_dividend_is_cut_in_the_year_after_a_low_year_end_and_then_restored():
    found = run({"dividends": 0.25}, company={"dividends": {"payout": 0.8}})
    assert_years(found, dividends=[0, 0, 4, 16], net_worth=[50, 20, 36, 40])
    assert_array_equal(found.rule_in_force[:, 0], [0, 0, 1, 0])


def test_a_rule_can_stay_in_force_until_a_higher_level_start_late_or_give_up():
    company = {"dividends": {"payout": 1}}
    assert_years(run({"dividends": 0, "until": 45}, company=company), dividends=0)
    assert_years(run({"dividends": 0, "from_year": 3}, company=company), dividends=[0, 0, 20, 0])
    assert_years(run({"dividends": 0, "unless_below": 25}, company=company), dividends=[0, 0, 20, 20])


def test_capital_is_raised_at_a_cost_up_to_a_cap():
    found = run({"new_capital": 10, "issue_costs": 0.1, "capital_limit": 15}, (1.1, 0.9, 0.9, 0.9))
    assert_years(found, new_capital=[0, 0, 10, 5, 0], issue_costs=[0, 0, 1, 0.5, 0], net_worth=[50, 20, 19, 13.5, 3.5])


def test_capital_restores_last_year_ends_shortfall_after_costs_and_counts_other_rules():
    found = run([{"new_capital": 7}, {"restore_to": 45, "issue_costs": 0.1}], (1.1, 0.8, 0.8))
    assert_years(found, new_capital=[0, 0, 7 + 20, 0], net_worth=[50, 20, 45, 45])


def test_a_cut_in_volume_spares_unearned_premium_and_fixed_expenses():
    found = run({"volume": 0.5, "below": 20}, (1.3, 0.6, 0.6), {"unearned": 0.4, "fixed_expenses": 2})
    assert_years(found, gross_written_premium=[0, 100, 50, 100, 0], gross_earned_premium=[0, 60, 70, 80, 40])
    assert_years(found, gross_claims_incurred=[0, 78, 42, 48, 24], expenses=[0, 22, 12, 22, 0])
    assert_years(found, net_worth=[50, 10, 26, 36, 52])


def test_closing_is_for_good_and_starts_the_run_off_expenses():
    line = {"payout": [0.5, 0.25, 0.25], "run_off_expenses": 0.01}
    found = run({"close": True}, line=line, company={"new_capital": [0, 40, 0]})
    assert_years(found, gross_written_premium=[0, 100, 0, 0, 0, 0], expenses=[0, 20, 1, 1, 0, 0])
    assert_years(found, gross_claims_paid=[0, 55, 27.5, 27.5, 0, 0], net_worth=[50, 20, 59, 58, 58, 58])


def test_a_rule_cuts_only_its_lines_and_the_reinsurance_follows():
    line = {"premium": 100, "attritional": {"loss_ratio": 0.5}}
    rule = {"name": "cut", "below": 1e9, "volume": 0.2, "lines": "fleet"}
    layer = {"name": "cat", "type": "event_excess", "retention": 10, "limit": 50, "premium": 5}
    found = books(
        lines={"a": line, "b": line | {"class": "fleet"}},
        company={"management": [rule]},
        catastrophes={"storm": {"probability": 1, "severity": 40, "lines": {"a": 0.5, "b": 0.5}}},
        strategies=reinsured(layer, {"name": "qs", "type": "quota_share", "share": 0.5, "order": 2}),
    ).sel(year=1)
    assert_allclose(found.gross_ultimate, [50 + 20, 10 + 4])
    assert_allclose(found.ceded_ultimate[:2], [24 - 10, (60 + 10) / 2])  # the retention does not shrink
    assert_allclose(found.treaty_earned_premium[:2], [5 * 0.6, (120 - 3) / 2])


def test_assets_are_switched_at_the_start_of_the_year_and_switched_back_if_rebalanced():
    company = {"portfolio": {"equities": 50}, "investments": {"rebalance": True}}
    economy = {"assets": {"equities": {"real_return": 0.1, "running_yield": 0}}}
    found = run({"asset_mix": {"cash": 0.75, "equities": 0.25}}, company=company, economy=economy)
    assert_years(found, investment_gains=[0, 5, 0.625, 4.5625], cash=[0, 0, 0.75 * 45.625, 0])


def test_a_standby_treaty_is_bought_only_in_the_years_called_for():
    treaty = {"name": "qs", "type": "quota_share", "share": 0.5, "commission": 0.2, "standby": True}
    found = run({"buy_reinsurance": "qs", "below": 25}, strategies=reinsured(treaty))
    assert_years(found, ceded_earned_premium=[0, 0, 50, 0], recoveries_incurred=[0, 0, 30, 0])
    assert_years(found, net_worth=[50, 20, 30, 50])


def test_a_standby_layer_that_is_not_bought_does_not_inure():
    under = {"name": "low", "type": "stop_loss", "retention": 50, "limit": 8, "premium": 10, "standby": True}
    over = {"name": "qs", "type": "quota_share", "share": 0.1, "order": 2}
    found = run({"buy_reinsurance": "low", "below": 24}, strategies=reinsured(under, over))
    assert_allclose(found.ceded_ultimate.T[:2], [[0, 0, 8, 0], [0, 11, 5.2, 6]])
    assert_allclose(found.treaty_earned_premium.T[:2], [[0, 0, 10, 0], [0, 10, 9, 10]])


def test_subordinated_debt_is_invested_pays_deductible_interest_and_is_repaid():
    debt = {"amount": 40, "interest": 0.1, "matures": 2}
    company = {"capital": 50, "subordinated_debt": debt, "tax": {"rate": 0.25, "losses": "credited"}}
    found = books(plan_years=3, lines={"a": {"premium": 8}}, company=company)
    assert_years(found, interest=[0, 4, 4, 0], tax=[0, 1, 1, 2], subordinated_debt=[40, 40, 0, 0])
    assert_years(found, cash=[90, 93, 56, 62], net_worth=[50, 53, 56, 62], net_borrowing=[0, 0, -40, 0])


@pytest.mark.parametrize("amount", [1, 500])
def test_subordinated_debt_counts_as_regulatory_capital_within_each_regimes_limit(amount):
    def opening(**company):
        model = dfa.load(GOING_CONCERN, {f"company.{key}": value for key, value in company.items()})
        return dfa.simulate(model, 1, keep="all").isel(strategy=0, simulation=0, year=0)

    plain, geared = opening(), opening(subordinated_debt={"amount": amount, "interest": 0.05})
    limits = {
        "own_funds": 0.5 * geared.scr,
        "own_funds_for_mcr": 0.2 * geared.mcr,
        "solvency_i_available": min(geared.solvency_i_margin / 4, 50 / 3),
        "rbc_adjusted_capital": np.inf,
    }
    for name, limit in limits.items():
        assert float(geared[name] - plain[name]) == pytest.approx(min(amount, float(limit))), name


def test_a_portfolio_is_rebalanced_to_the_buying_mix_at_each_year_end():
    investments = {"buy": {"cash": 0.6, "equities": 0.4}, "rebalance": True}
    company = {"capital": 100, "portfolio": {"equities": 100}, "investments": investments}
    economy = {"assets": {"equities": {"real_return": 0.5, "running_yield": 0}}}
    found = books(plan_years=2, lines={"a": {"premium": 10}}, company=company, economy=economy)
    assert_years(found, equities=[100, 64, 0.4 * 202], cash=[0, 96, 0.6 * 202])


LARGE = {"frequency": {"negative_binomial": {"mean": 4, "variance": 12}}, "severity": 1}


@pytest.mark.parametrize("volume", [0.4, 1.1, 2.5])
def test_a_strategy_has_more_or_fewer_of_the_same_large_claims(volume):
    strategies = {"plan": {}, "other": {"volume": volume}}
    model = model_of(lines={"a": {"premium": 10, "large": LARGE}}, strategies=strategies)
    plan, other = dfa.simulate(model, 25_000).gross_ultimate.sel(strategy=["plan", "other"], year=1).to_numpy()[..., 0]
    assert_moments(other, 4 * volume, np.sqrt(4 * volume + 8 * volume**2))
    assert (np.sign(volume - 1) * (other - plan) >= 0).all()
    assert_array_equal(plan, simulated(lines={"a": {"premium": 10, "large": LARGE}}).gross_ultimate[:, 1, 0])


def test_a_strategys_technical_price_is_for_its_own_volume_by_line_and_year():
    layer = {"name": "xl", "type": "risk_excess", "retention": 0.5, "technical": {"load": 0}}
    strategies = {"grow": {"volume": {"a": [1, 2]}, "reinsurance": [layer]}}
    lines = {"a": {"premium": 10, "large": LARGE}, "b": {"premium": 10}}
    found = simulated(keep="all", plan_years=2, lines=lines, strategies=strategies)
    assert_allclose(found.line_written_premium[0, 1:], [[10, 10], [20, 10]])
    assert_allclose(found.ceded_earned_premium[0, 1:], [2, 4], rtol=0.012)
    assert_mean(found.recoveries_incurred[:, 1:], [2, 4])


@pytest.mark.parametrize("measure", ["scr_ratio", "mcr_ratio", "rbc_ratio", "solvency_i_ratio"])
def test_a_rule_is_in_force_just_where_the_reported_ratio_was_low(measure):
    level = float(dfa.simulate(dfa.load(GOING_CONCERN), 300, keep=measure)[measure][0, :, 1:3].median())
    rule = {"name": "cut", "measure": measure, "below": f"{100 * level:.1f}%", "volume": 0.7}
    model = dfa.load(GOING_CONCERN, {"company.management": [rule]})
    found = dfa.simulate(model, 300, keep="all").sel(strategy="current", rule="current/cut")
    low = (found[measure] < model.company.management[0].below).to_numpy()[:, :3]
    assert 0.1 < low.mean() < 0.9
    assert_array_equal(found.rule_in_force[:, 1:4], low)
    assert_allclose(found.gross_written_premium[:, 1:4], np.where(low, 70, 100))


def test_a_rule_that_is_always_in_force_is_the_strategy_that_does_the_same():
    treaty = {"name": "qs", "type": "quota_share", "share": 0.3, "commission": 0.2, "order": 2}
    layer = {"name": "cat", "type": "event_excess", "retention": 15, "limit": 50, "rate": 0.03}
    rule = {"name": "always", "below": 1e9, "volume": 0.75, "buy_reinsurance": "qs", "asset_mix": {"bonds": 1}}
    strategies = {
        "rule": {"management": [rule], "reinsurance": [layer, treaty | {"standby": True}]},
        "plan": {"volume": 0.75, "asset_mix": {"bonds": 1}, "reinsurance": [layer, treaty]},
    }
    data = GOING_CONCERN | {"strategies": strategies}
    found = dfa.simulate(dfa.load(data, {"lines.motor.large": LARGE}), 200, keep="all").sel(year=[1, 2, 3])
    assert_allclose(found.net_worth[0], found.net_worth[1])
    # The rest of the SCR values unearned premium at the pilot's mean claims, and the two pilots hold different claims.
    for name in ("scr_premium_reserve", "scr_catastrophe"):
        assert_allclose(found[name][0], found[name][1], err_msg=name)


def test_the_commands_say_how_often_and_when_a_rule_acts(command, tmp_path):
    line = {"premium": 100, "attritional": {"loss_ratio": UNIFORM | {"shift": 0.5}}}
    company = {"capital": 50, "management": [{"name": "stop", "below": 30, "close": True}]}
    (tmp_path / "m.yaml").write_text(
        json.dumps({"format": 1, "plan_years": 2, "lines": {"a": line}, "company": company})
    )
    summary = command("run", tmp_path / "m.yaml", "--out", tmp_path, "--json").json
    use = summary["strategies"]["gross"]["management"]["stop"]
    assert use["in_year"][0]["value"] == 0
    assert use["in_year"][1]["value"] == pytest.approx(0.3, abs=4 * np.sqrt(0.21 / 10_000))
    assert "Chance that each rule is in force" in (tmp_path / "report.html").read_text(encoding="utf-8")
    story = command("explain", tmp_path, "--json").json
    closed = story["accounts"]["net_worth"][1] < 30
    assert story["rules_in_force"] == {"stop": [2] * closed}
    assert {loss["year"] for loss in story["losses"]} == ({1} if closed else {1, 2})


def test_a_switch_out_of_bonds_at_amortised_cost_realises_their_loss():
    economy = {
        "inflation": {"shocks": {1: 0.05}},
        "assets": {"bonds": {"running_yield": 0, "inflation_sensitivity": -2}},
    }
    company = {
        "capital": 100,
        "portfolio": {"bonds": 100},
        "investments": {"bonds_at": "amortised_cost", "bond_term": 5},
    }
    company["management"] = [{"name": "sell", "below": 101, "from_year": 2, "asset_mix": {"cash": 0.5, "bonds": 0.5}}]
    found = books(plan_years=2, lines={"a": {}}, economy=economy, company=company)
    assert_years(found, unrealised_bond_gains=[0, -10, -4], investment_gains=[0, 0, -6])


def test_risks_attaching_does_not_foresee_next_years_inuring_cover_or_prices():
    layer = {"name": "xl", "type": "event_excess", "retention": 1000, "premium": 10}
    standby = {"name": "more", "type": "quota_share", "share": 0.5, "standby": True, "order": 2}
    attaching = {"name": "qs", "type": "quota_share", "share": 0.5, "commission": 0.3, "order": 3}
    sections = {
        "line": {"unearned": 0.5},
        "strategies": reinsured(layer, standby, attaching | {"basis": "risks_attaching"}),
    }
    rule = {"buy_reinsurance": "more", "from_year": 2}
    calm = run(rule | {"below": -1e9}, market={"ar2": {"first": 0}}, **sections)
    moved = run(rule | {"below": 1e9}, market={"ar2": {"first": 0}, "shocks": {2: 0.4}}, **sections)
    for name in ("net_worth", "ceded_unearned_premium", "cash"):
        assert_allclose(moved[name][:2], calm[name][:2], err_msg=name)
    assert float(calm.ceded_unearned_premium[1]) == pytest.approx(0.5 * 50 * (1 - 10 / 100))
    assert float(moved.ceded_premium_paid.sum()) == pytest.approx(float(moved.ceded_earned_premium.sum()))


def test_a_catastrophe_bonds_coupon_does_not_shrink_with_the_business():
    bond = {"name": "bond", "type": "catastrophe_bond", "retention": 10, "limit": 30, "rate_on_line": 0.1, "term": 3}
    storms = {"storm": {"probability": 1, "severity": 1}}
    found = run({"volume": 0.1, "below": 1e9}, strategies=reinsured(bond), catastrophes=storms)
    assert_years(found, ceded_earned_premium=[0, 3, 3, 3])


def opening_scr(changes):
    found = dfa.simulate(dfa.load(GOING_CONCERN, changes), 1, keep="scr,ceded_earned_premium").isel(
        strategy=0, simulation=0
    )
    return float(found.scr[0]), float(found.ceded_earned_premium[2])


def test_neither_the_scr_nor_a_technical_price_foresees_an_inflation_shock():
    layer = {"name": "cat", "type": "event_excess", "retention": 15, "limit": 50, "technical": {"load": 0.2}}
    priced = {"strategies.current.reinsurance": [layer]}
    assert opening_scr(priced | {"economy.inflation.shocks": {2: 0.2}}) == opening_scr(priced)


def test_the_scr_foresees_growth_that_comes_from_a_chosen_price():
    line = dict.fromkeys(("expenses", "unearned", "payout", "reserve_volatility"))
    line |= {"premium": 100, "attritional": {"loss_ratio": 0.6}}
    cheap = line | {"pricing": {"price": 0.8, "elasticity": 4}}
    stated = line | {"premium": 100 * 0.8**-3, "attritional": {"loss_ratio": 0.75}}
    one, other = (opening_scr({"lines.motor": own, "catastrophes": {}})[0] for own in (cheap, stated))
    assert one == pytest.approx(other)
