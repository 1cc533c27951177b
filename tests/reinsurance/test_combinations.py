"""Terms that are right alone and easy to get wrong together."""

import pytest

import dfa
from tests.models import model_of, simulated
from tests.reinsurance.cases import event, quota, risk, treaty


def strategies(*treaties):
    return {"s": {"reinsurance": [own | {"name": f"t{number}"} for number, own in enumerate(treaties)]}}


def test_a_later_surplus_sets_its_line_on_what_an_earlier_one_leaves(cede):
    # The first takes 400 of a risk of 1,000. Of the 600 left, the second takes all above 100.
    first = treaty("surplus", retention=100, surplus_lines=4, name="first")
    second = treaty("surplus", retention=100, surplus_lines=5, order=2)
    assert cede([first, second], "year,loss,sum_insured 1,1000,1000 2,300,300").by_year() == pytest.approx([500, 0])


def test_a_risk_excess_is_used_up_in_row_order_when_events_are_interleaved(cede):
    # Rows 1 and 2 exhaust the first layer, so event A is left with 10 + 20.
    layers = [risk(10, 10, aggregate_limit=20, name="first"), event(100, 25, order=2)]
    assert cede(layers, "year,event,loss 1,A,20 1,B,20 1,A,20").total() == pytest.approx(5)


def test_a_row_with_a_peril_must_say_whether_it_is_one_risk(cede):
    assert "column called kind" in cede(risk(4, 1), "year,peril,loss 1,wind,30").refusal


def test_an_event_limit_lets_a_quota_share_stand_beside_a_layer(cede):
    assert cede([quota("50%", event_limit=5, name="q"), event(90, 10)], [100]).strategy["net"] == pytest.approx(5)


def test_a_run_stops_when_an_index_lifts_one_layer_into_the_next():
    # Five years at 10% take 4 xs 1 to 6.44 xs 1.61, and the unindexed layer above pays 3 of the same claim of 8.
    line = {"large": {"frequency": 1, "severity": 8}, "payout": [0, 0, 0, 0, 0, 1]}
    with pytest.raises(dfa.InputError, match=r"together cede 9\.39 of a simulated loss of 8"):
        simulated(4, lines={"a": line}, strategies=strategies(risk(4, 1, index_clause={"rate": "10%"}), risk(5, 5)))


def test_a_retention_per_occurrence_beside_a_quota_share_is_refused():
    line = {"large": {"frequency": 1, "claimants": 5, "severity": 100}}
    with pytest.raises(dfa.InputError, match="together cede"):
        model_of(lines={"a": line}, strategies=strategies(risk(100, 100, occurrence_retention=100), quota("40%")))


def test_a_cap_on_risks_attaching_is_booked_on_the_premium_earned_so_far():
    # Half of 600 is earned in year 1 and half of 400 in year 2, each at a loss ratio capped from 80% to 60%.
    line = {"premium": 1000, "unearned": "40%", "attritional": {"loss_ratio": "80%"}}
    capped = quota("50%", basis="risks_attaching", loss_ratio_cap="60%")
    results = simulated(4, "all", lines={"a": line}, strategies=strategies(capped)).isel(simulation=0)
    assert results.recoveries_incurred.values == pytest.approx([0, 180, 120])


def test_the_run_off_year_gets_no_new_multi_year_limit():
    line = {"premium": 1000, "unearned": "50%", "exposure": 2, "large": {"frequency": 1, "severity": 100}}
    layer = risk(100, 0, multi_year_limit={"amount": 100, "years": 3})
    results = simulated(4, plan_years=3, lines={"a": line}, strategies=strategies(layer))
    assert results.ceded_ultimate.isel(simulation=0, treaty=0).values.tolist() == [0, 100, 0, 0, 0]


@pytest.mark.parametrize(
    ("term", "advice"), [({"rate_on_line": 2.5}, "Did you mean"), ({"reinstatements": [2]}, "not their number")]
)
def test_a_bare_number_that_would_be_a_huge_price_is_refused(term, advice):
    with pytest.raises(dfa.InputError, match=advice):
        model_of(strategies=strategies(event(10, 10, **term)))
