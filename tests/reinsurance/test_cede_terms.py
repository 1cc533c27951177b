"""Each term through `dfa cede`, on cases small enough to work in the head."""

import pytest

from tests.reinsurance.cases import bond, claims, event, quota, risk, stop_loss, treaty

PREMIUM = {"lines": {"a": {"premium": 1000}}}
FOUR_RISKS = "year,event,loss" + " 1,e,100" * 4


def years(*losses):
    return "year,loss " + " ".join(f"{year},{loss}" for year, loss in enumerate(losses, 2021))


def test_an_aggregate_deductible_is_used_up_by_the_loss_to_the_layer(cede):
    assert cede(risk(10, 10, aggregate_deductible=5), [13]).total() == 0
    assert cede(risk(10, 10, aggregate_deductible=5, aggregate_limit=12), [13, 14, 30, 30]).total() == 12


def test_each_reinstatement_has_its_own_price(cede):
    ran = cede(risk(10, 10, premium=100, reinstatements=["100%", "50%"]), [20, 15])
    assert (ran.total(), ran.total("premium"), ran.total("reinstatement_premium")) == (15, 100, 125)


@pytest.mark.parametrize(
    ("terms", "recovered", "cost"), [({"reinstatements": []}, 10, 0), ({"reinstatements": [1]}, 20, 100), ({}, 40, 0)]
)
def test_the_last_limit_is_not_reinstated(cede, terms, recovered, cost):
    ran = cede(risk(10, 10, premium=100, **terms), [20] * 4)
    assert (ran.total(), ran.total("reinstatement_premium")) == (recovered, cost)


def test_two_layers_of_one_order_both_see_the_whole_loss(cede):
    ran = cede([risk(10, 10), risk(30, 20, name="u")], [35])
    assert (ran.total(), ran.total(treaty="u"), ran.strategy["gross"], ran.strategy["net"]) == (10, 15, 35, 10)
    assert ran.json["strategies"]["gross"]["net"] == 35


def test_an_event_limit_applies_before_the_share_placed(cede):
    assert cede(quota("50%", event_limit=90, placed="80%"), FOUR_RISKS).total() == pytest.approx(72)
    assert cede(risk(10, 5, event_limit=37.5, placed="80%"), FOUR_RISKS).total() == pytest.approx(30)


@pytest.mark.parametrize(("order", "net"), [(2, 180), (1, 160)])
def test_quota_shares_in_sequence_and_side_by_side(cede, order, net):
    assert cede([quota("50%"), quota("10%", name="u", order=order)], FOUR_RISKS).strategy["net"] == pytest.approx(net)


def test_a_reinstatement_pro_rata_to_time_is_priced_on_the_days_left(cede):
    layer = risk(10, 10, premium=100, reinstatements=[1], reinstatements_pro_rata_time=True)
    ran = cede(layer, "year,date,loss 2023,2023-03-15,15 2023,2023-10-20,20")
    assert ran.total("reinstatement_premium") == pytest.approx(50 * 292 / 365 + 50 * 73 / 365)


def test_an_event_has_one_date_whichever_of_its_rows_a_treaty_covers(cede):
    layer = event(10, 10, premium=100, reinstatements=[1], reinstatements_pro_rata_time=True, lines="b")
    ran = cede(layer, "year,date,event,line,loss 2023,2023-03-15,e,a,1 2023,2023-10-20,e,b,20")
    assert ran.total("reinstatement_premium") == pytest.approx(100 * 292 / 365)


def test_a_layer_drops_down_once_the_one_below_is_exhausted(cede):
    ran = cede([risk(3, 3, name="low", aggregate_limit=4), risk(3, 6, drops_down="low")], [7, 5, 5, 9])
    # 1 of the first claim; the 1 that the lower layer cannot pay of the second; then 3 xs 3.
    assert (ran.total(treaty="low"), ran.total()) == (4, 1 + 1 + 2 + 3)


def test_a_franchise_pays_from_the_ground_once_it_is_reached(cede):
    assert cede(risk(50, 0, franchise=10), [9, 10, 70]).total() == 60


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"aggregate_limit": 10}, [2, 10, 10, 10]),
        ({"multi_year_limit": {"amount": 30, "years": 3}}, [2, 25, 3, 25]),
        ({"rolling_limit": 10}, [2, 18, 10, 10]),
    ],
)
def test_limits_over_several_years(cede, terms, expected):
    assert cede(risk(25, 10, **terms), years(12, 40, 40, 40)).by_year() == expected


@pytest.mark.parametrize(
    ("clause", "expected"),
    [
        ({"step": 10}, [30, 240]),
        ({"step": 10, "limit": "fixed"}, [30, 200]),
        ({"step": 10, "limit": "top_fixed"}, [30, 180]),
        ({"rate": "10%"}, [29, 242]),
        ({"rate": "10%", "margin": "25%"}, [50, 200]),
        ({"inflation": True}, [150 - 110.25, 220.5]),
    ],
)
def test_an_index_clause_follows_the_year_of_payment(cede, clause, expected):
    listing = "year,paid_year,loss 2021,2023,150 2022,2024,900"
    assert cede(risk(200, 100, index_clause=clause), listing, economy={"inflation": "5%"}).by_year() == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("included", [90, 100]),
        ("excluded", [60, 100]),
        ("pro_rata_in_addition", [78, 125]),
        ("pro_rata_within_limit", [78, 100]),
    ],
)
def test_claim_expenses(cede, wording, expected):
    ran = cede(risk(100, 40, claim_expenses=wording), "year,loss,expenses 1,100,30 2,200,50")
    assert ran.by_year() == pytest.approx(expected)
    assert ran.strategy["gross"] == 380


def test_a_clash_cover_limits_each_claimant_and_needs_two(cede):
    listing = "year,event,loss 1,e,30 1,e,8 1,f,90"
    assert cede(event(50, 10, claimant_limit=20), listing).total() == 18 + 10
    assert cede(event(50, 10, claimant_limit=20, minimum_claimants=2), listing).total() == 18


def test_a_retention_per_occurrence_caps_the_sum_of_the_claimants_retentions(cede):
    ran = cede(risk(750, 250, occurrence_retention=375), "year,event,loss 1,e,600 1,e,300 1,e,100")
    assert ran.strategy["net"] == pytest.approx(375)


def test_awards_beyond_the_policy_count_at_their_shares(cede):
    listing = "year,loss,eco,xpl 1,5,10,20"
    assert cede(risk(50, 4), listing).total() == 1
    assert cede(risk(50, 4, eco_share="90%", xpl_share="50%"), listing).total() == pytest.approx(20)


def test_errors_and_omissions_cover_inures_to_a_layer(cede):
    programme = [treaty("errors_and_omissions", name="eo", retention=0, limit=10), risk(15, 10, eco_share=1, order=2)]
    ran = cede(programme, "year,loss,eco 1,0,20 2,3,20")
    assert (ran.by_year(treaty="eo"), ran.by_year()) == ([10, 10], [0, 3])


@pytest.mark.parametrize(
    ("price", "premium"),
    [
        ({"premium": 40}, 40),
        ({"rate": "3%"}, 30),
        ({"rate_on_line": "20%"}, 10),
        ({"rate": "3%", "minimum_premium": 36, "deposit_premium": 45}, 36),
    ],
)
def test_prices_are_scaled_by_the_share_placed(cede, price, premium):
    ran = cede(risk(50, 10, placed="50%", commission="10%", **price), [5], **PREMIUM)
    assert (ran.total("premium"), ran.total("commission")) == pytest.approx((premium / 2, premium / 20))


def test_subject_premium_is_net_of_treaties_that_inure(cede):
    programme = [
        risk(50, 10, name="first", premium=200),
        quota("25%", name="q", order=2),
        event(9, 9, rate="5%", order=3),
    ]
    ran = cede(programme, [5], **PREMIUM)
    assert (ran.total("premium", "q"), ran.total("premium")) == pytest.approx((200, 30))


def test_a_technical_price_comes_from_the_model_and_not_from_the_listing(cede):
    ran = cede(risk(10, 10, technical={"load": "25%"}), years(0, 99), lines={"a": {"large": claims(14, count=2)}})
    assert ran.by_year("premium") == pytest.approx([10, 10])


@pytest.mark.parametrize(("basis", "expected"), [("subject_to", [50, 125, 300]), ("minimum_plus", [75, 175, 300])])
def test_swing_plans(cede, basis, expected):
    swing = {"provisional": "20%", "minimum": "5%", "maximum": "30%", "loss_factor": "125%", "basis": basis}
    assert cede(risk(500, 10, swing=swing), years(30, 110, 410), **PREMIUM).by_year("premium") == pytest.approx(
        expected
    )


def test_a_renewal_price_responds_to_last_years_losses(cede):
    renewal = {"loss_free": "-10%", "per_limit_used": "40%", "maximum": "30%"}
    ran = cede(risk(10, 10, premium=100, reinstatements=[1], renewal=renewal), years(0, 15, 20, 0))
    assert ran.by_year("premium") == pytest.approx([100, 90, 108, 140.4])
    assert ran.by_year("reinstatement_premium") == pytest.approx([0, 45, 108, 0])


def test_a_year_within_the_aggregate_deductible_is_loss_free_despite_rounding(cede):
    terms = {"claim_expenses": "pro_rata_in_addition", "aggregate_deductible": 500, "renewal": {"loss_free": "-1%"}}
    listing = "year,loss,expenses " + " ".join(f"{year},{10.1 + year},{3.3 * year:.1f}" for year in range(1, 61))
    ran = cede(risk(100, 10, premium=100, **terms), listing)
    assert ran.total() == 0
    assert ran.by_year("premium")[-1] == pytest.approx(100 * 0.99**59)


def test_a_surplus_cedes_by_sum_insured(cede):
    first = treaty("surplus", retention=100, surplus_lines=4)
    second = treaty("surplus", name="second", retention=500, limit=300)
    ran = cede([first, second], "year,loss,sum_insured 1,60,80 2,60,300 3,60,1000")
    assert ran.by_year() == pytest.approx([0, 40, 24])
    assert ran.by_year(treaty="second") == pytest.approx([0, 0, 18])


def test_a_sliding_scale_is_interpolated_and_stops_at_its_ends(cede):
    scale = [{"loss_ratio": "70%", "commission": "20%"}, {"loss_ratio": "50%", "commission": "35%"}]
    ran = cede(quota("10%", commission="30%", sliding_scale=scale), years(400, 600, 900), **PREMIUM)
    assert ran.by_year("commission") == pytest.approx([35, 27.5, 20])


@pytest.mark.parametrize(
    ("terms", "expected"),
    [({}, [0, 10, 15]), ({"deficit_carried_forward": True}, [0, 0, 10]), ({"years": 2}, [0, 0, 15])],
)
def test_profit_commission(cede, terms, expected):
    # After 20 of commission and 10 of expenses, the reinsurer makes -30, 20 and 30.
    profit = {"share": "50%", "reinsurer_expenses": "10%", **terms}
    ran = cede(quota("10%", commission="20%", profit_commission=profit), years(1000, 500, 400), **PREMIUM)
    assert ran.by_year("commission") == pytest.approx([20 + part for part in expected])


def test_a_loss_corridor_comes_before_the_cap(cede):
    terms = {"loss_corridor": {"start": "70%", "end": "90%", "retained": "50%"}, "loss_ratio_cap": "120%"}
    assert cede(quota("10%", **terms), years(600, 800, 1250, 2000), **PREMIUM).by_year() == pytest.approx(
        [60, 75, 115, 120]
    )


@pytest.mark.parametrize(("transfer", "expected"), [(False, [60, 20]), (True, [70, 20])])
def test_risks_attaching_follows_the_year_of_the_policy(cede, transfer, expected):
    listing = "year,underwriting_year,loss 2021,2020,100 2021,2021,200 2022,2021,400 2022,2022,40"
    ran = cede(quota(["10%", "50%"], basis="risks_attaching", portfolio_transfer=transfer), listing)
    assert ran.by_year() == pytest.approx(expected)
    assert ("does not cover the policies written the year before" in ran.err) != transfer


def test_an_umbrella_sees_several_lines_net_of_their_own_layers(cede):
    programme = [risk(10, 10, name="own", lines="a"), event(50, 15, lines=["a", "b"], order=2)]
    assert cede(programme, "year,event,line,loss 1,e,a,30 1,e,B,12 1,e,c,99").total() == pytest.approx(20 + 12 - 15)


def test_a_treaty_may_name_a_class_of_lines(cede):
    lines = {"a": {"class": "property"}, "b": {"class": "property"}, "c": {}}
    assert cede(quota("50%", lines="property"), "year,line,loss 1,a,2 1,b,4 1,c,8", lines=lines).total() == 3


def test_a_stop_loss_in_amounts_or_loss_ratios(cede):
    in_ratios = treaty("stop_loss", retention_ratio="80%", limit_ratio="30%", rate_on_line="10%")
    for cover in (stop_loss(300, 800, premium=30), in_ratios):
        ran = cede(cover, "year,loss 1,500 1,400 2,2000", **PREMIUM)
        assert (ran.by_year(), ran.by_year("premium")) == (pytest.approx([100, 300]), pytest.approx([30, 30]))


def test_covers_on_opening_reserves_see_only_those(cede):
    transfer = treaty("loss_portfolio_transfer", name="lpt", share="50%", limit=60, premium=45)
    development = treaty("adverse_development", retention=70, limit=50, premium=5, order=2)
    ran = cede([transfer, development, quota("10%", name="q")], "year,kind,loss 2015,opening,150 2021,,30")
    assert ran.json["years"] == ["opening", 2021]
    assert [ran.by_year(treaty=name) for name in ("lpt", "t", "q")] == [
        pytest.approx([60, 0]),
        pytest.approx([20, 0]),
        [0, 3],
    ]
    assert ran.by_year("premium") == [5, 0]


def test_a_bond_has_one_limit_for_its_term_and_pays_a_coupon_on_what_is_left(cede):
    ran = cede(bond(100, 50, term=3, rate_on_line="8%"), years(90, 200, 200, 80))
    assert (ran.by_year(), ran.by_year("premium")) == ([40, 60, 0, 30], pytest.approx([8, 4.8, 0, 8]))


def test_a_bond_does_not_pay_for_a_claim_listed_with_no_peril(cede):
    assert cede(bond(100, 50), "year,peril,loss 1,,90 2,storm,90").by_year() == [0, 40]


@pytest.mark.parametrize("rows", ["1,e,5,0,1500 1,e,5,0,1500", "1,e,5,0,1500 1,e,5,0,", "1,e,5,7,1500"])
def test_an_index_bond_follows_the_market_whatever_the_company_loses(cede, rows):
    ran = cede(bond(100, 1000, trigger="industry_index", exhaustion=3000), f"year,event,loss,eco,index_loss {rows}")
    assert ran.total() == pytest.approx(25)
