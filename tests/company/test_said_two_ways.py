"""One company that is described in two ways has one set of figures."""

import pytest
from numpy.testing import assert_allclose

import dfa
from tests.models import assert_years, books, model_of, reinsured, simulated

SHORT = {"premium": [100, 60], "unearned": 0.5, "attritional": {"loss_ratio": 0.5}, "payout": [0.9, 0.1]}
LONG = {"premium": [100, 180], "unearned": 0.2, "attritional": {"loss_ratio": 0.9}, "payout": [0.1, 0.2, 0.3, 0.4]}
SOLVENCY_II = {
    "rules": 2019,
    "lines": {"short": "property", "long": "general_liability"},
    "risk_free_rate": 0.03,
    "counterparty_rating": "A",
}
REGULATION = {"euro": 1e-6, "solvency_ii": SOLVENCY_II}
ONE_LINE = {"euro": 1e-6, "solvency_ii": SOLVENCY_II | {"lines": {"short": "property"}, "risk_free_rate": 0}}
STORM = {"storm": {"probability": 0.05, "severity": 50, "lines": {"short": 1}}}


@pytest.mark.parametrize("defers", [False, True])
@pytest.mark.parametrize(
    "terms",
    [{}, {"basis": "risks_attaching"}, {"bad_debt": 0.1, "delay_months": 15}, {"commission": [0.1, 0.3]}],
    ids=lambda terms: next(iter(terms), "plain"),
)
def test_one_quota_share_on_two_lines_is_one_on_each(terms, defers):
    treaty = {"type": "quota_share", "share": 0.4, "commission": 0.2} | terms
    sections = {
        "plan_years": 2,
        "lines": {"short": SHORT, "long": LONG},
        "company": {"capital": 200, "reserve_discount_rate": 0.05, "defer_acquisition_costs": defers},
        "economy": {"assets": {"cash": {"real_return": 0.04}}},
        "group": {"subsidiaries": {"sub": {"capital": 80, "lines": "long"}}},
        "regulation": REGULATION,
    }
    one = books(**sections, strategies=reinsured(treaty | {"name": "both"}))
    each = books(**sections, strategies=reinsured(*(treaty | {"name": own, "lines": own} for own in ("short", "long"))))
    for name in ("net_worth", "company_net_worth", "scr", "own_funds", "mcr"):
        assert_allclose(one[name], each[name], atol=1e-8, err_msg=name)


def test_an_internal_quota_share_leaves_the_outside_commission_with_the_cedant():
    found = books(
        lines={"motor": {"premium": 100, "expenses": 0.25, "attritional": {"loss_ratio": 0.6}}},
        company={"capital": 100},
        group={
            "subsidiaries": {"sub": {"capital": 40, "lines": "motor"}},
            "quota_shares": [{"cedant": "sub", "reinsurer": "parent", "share": 0.5, "commission": 0.3}],
        },
        strategies=reinsured({"name": "qs", "type": "quota_share", "share": 0.5, "commission": 0.2}),
    ).sel(year=[0, 1])
    # Half of the net 50 of premium and of the net 30 of claims, with 7.5 of commission.
    assert_years(found.sel(company="parent"), internal_premium=[0, 25], internal_claims=[0, 15])
    assert_allclose(found.company_net_worth.T, [[60, 62.5], [40, 42.5]])


@pytest.mark.parametrize("months", [6, 12, 30])
def test_a_default_falls_on_the_line_whose_recoveries_are_still_owed(months):
    treaty = {"type": "quota_share", "share": 0.5, "delay_months": months, "panel": {"weak": 1}}
    sections = {
        "plan_years": 2,
        "lines": {"short": SHORT, "long": LONG},
        "company": {"capital": 200},
        "reinsurers": {"weak": {"default_probability": 0.2, "recovery": 0.3}},
        "group": {"subsidiaries": {"sub": {"capital": 80, "lines": "long"}}},
    }
    one, each = (
        simulated(50, "company_net_worth", **sections, strategies=reinsured(*treaties)).company_net_worth
        for treaties in (
            [treaty | {"name": "both"}],
            [treaty | {"name": own, "lines": own} for own in ("short", "long")],
        )
    )
    assert float(one.std("simulation").max()) > 1
    assert_allclose(one, each, atol=1e-8)


@pytest.mark.parametrize("defers", [False, True])
def test_a_cedant_books_an_internal_quota_share_like_an_outside_one(defers):
    group, terms = {"subsidiaries": {"sub": {"capital": 40, "lines": "short"}}}, {"share": 0.5, "commission": 0.3}
    sections = {
        "plan_years": 2,
        "lines": {"short": SHORT},
        "company": {"capital": 100, "defer_acquisition_costs": defers},
    }
    inside = books(**sections, group=group | {"quota_shares": [terms | {"cedant": "sub", "reinsurer": "parent"}]})
    outside = books(**sections, group=group, strategies=reinsured(terms | {"name": "qs", "type": "quota_share"}))
    assert_allclose(inside.company_net_worth.sel(company="sub"), outside.company_net_worth.sel(company="sub"))


@pytest.mark.parametrize("action", [{"close": True}, {"volume": 0}])
def test_a_line_that_a_rule_stops_pays_its_run_off_expenses(action):
    line = {"premium": 100, "attritional": {"loss_ratio": 0.6}, "payout": [0.5, 0.25, 0.25], "run_off_expenses": 0.05}
    rule = {"name": "stop", "below": 1e6, "from_year": 3} | action
    found = books(plan_years=4, lines={"short": line}, company={"capital": 200, "management": [rule]})
    assert_years(found, expenses=[0, 0, 0, 5, 5, 0, 0])


def test_run_off_expenses_last_as_long_as_the_opening_reserves_however_soon_a_rule_closes_the_line():
    line = {"premium": 100, "attritional": {"loss_ratio": 0.6}, "run_off_expenses": 0.02}
    line["opening"] = {"reserves": 50, "payout": [0.2] * 5}
    company = {"capital": 200, "management": [{"name": "stop", "below": 1e6, "from_year": 2, "close": True}]}
    assert_years(books(plan_years=4, lines={"short": line}, company=company), expenses=[0, 0, 2, 2, 2, 2])


def _catastrophe_charge(treaty, rule=None, **keys):
    line = {"premium": 100, "attritional": {"loss_ratio": 0.7}} | keys
    company = {"capital": 200, "management": [{"name": "always", "below": 1e6} | rule] if rule else []}
    sections = {"plan_years": 2, "lines": {"short": line}, "catastrophes": STORM, "regulation": ONE_LINE}
    found = simulated(10, "scr_catastrophe", **sections, company=company, strategies=reinsured(treaty))
    return found.scr_catastrophe.sel(year=1).to_numpy()


@pytest.mark.parametrize(
    ("terms", "line", "net"),
    [
        # Other claims of 70 and a storm of 50, of which the stop loss pays what is over 90.
        ({"type": "stop_loss", "retention_ratio": 0.9, "limit_ratio": 0.5, "premium": 3}, {}, 20),
        # The other claims use up the cap.
        ({"type": "quota_share", "share": 0.5, "loss_ratio_cap": 0.7}, {}, 50),
        # A claim of 25 takes 15 of the year's 40.
        (
            {"type": "event_excess", "retention": 10, "limit": 40, "reinstatements": [], "premium": 8},
            {"large": {"frequency": {"constant": 1}, "severity": 25}},
            25,
        ),
        # A claim of 30 a year uses up the two years' limit, so a storm is not covered, nor charged for last year's.
        (
            {
                "type": "event_excess",
                "retention": 10,
                "limit": 20,
                "multi_year_limit": {"amount": 40, "years": 2},
                "premium": 1,
            },
            {"large": {"frequency": {"constant": 1}, "severity": 30}},
            50,
        ),
    ],
)
def test_the_catastrophe_charge_is_what_a_storm_adds_whether_the_cover_is_held_or_always_bought(terms, line, net):
    treaty = terms | {"name": "cover"}
    assert_allclose(_catastrophe_charge(treaty, **line), net)
    if "multi_year_limit" not in terms:  # which a standby treaty cannot have
        assert_allclose(_catastrophe_charge(treaty | {"standby": True}, {"buy_reinsurance": "cover"}, **line), net)


def test_a_company_closed_by_a_rule_provides_for_its_run_off_expenses():
    def best_estimate(**keys):
        line = {"premium": 100, "attritional": {"loss_ratio": 0.6}, "payout": [0.5, 0.25, 0.25]} | keys
        company = {"capital": 200, "management": [{"name": "close", "below": 1e6, "from_year": 2, "close": True}]}
        return books(plan_years=4, lines={"short": line}, company=company, regulation=ONE_LINE)

    with_costs, without = best_estimate(fixed_expenses=7), best_estimate()
    # Open at the end of year 1. After that, the fixed expenses of the plan years that are left.
    assert_allclose((with_costs.best_estimate - without.best_estimate)[:5], [0, 0, 14, 7, 0], atol=1e-9)


def test_unearned_premium_is_provided_for_at_the_price_at_which_it_was_written():
    line = {"premium": 100, "unearned": 0.5, "attritional": {"loss_ratio": 0.7}, "pricing": {"price": [1, 1.25, 0.8]}}
    found = books(plan_years=3, lines={"short": line}, company={"capital": 200}, regulation=ONE_LINE)
    assert_allclose(found.best_estimate[1:4], 35)


def test_a_stop_loss_in_amounts_is_not_passed_off_as_following_the_volume():
    treaty = {"name": "sl", "type": "stop_loss", "retention": 80, "limit": 40, "premium": 3}
    sections = {"lines": {"short": {"premium": 100, "attritional": {"loss_ratio": 0.7}}}, "company": {"capital": 50}}
    strategies = reinsured(treaty) | {"smaller": {"reinsurance": [treaty | {"premium": 1.5}], "volume": 0.5}}
    with pytest.warns(UserWarning, match="strategies.smaller.volume.*not like for like"):
        model_of(**sections, strategies=strategies)
    with pytest.raises(dfa.InputError, match="not like for like"):
        dfa.optimise(model_of(**sections, strategies=reinsured(treaty), search={"vary": {"volume": [1, 0.5]}}), 2500)
