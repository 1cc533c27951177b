"""How `dfa cede` reads a listing and shows the result."""

from pathlib import Path

import pytest

from tests.reinsurance.cases import event, risk

YELT = Path(__file__).parents[3] / "shared" / "data" / "losses" / "layers_yelt_test.csv.gz"


@pytest.mark.parametrize("mark", ["", "-", "N/A", "none"])
def test_losses_marked_as_in_no_event_stand_alone(cede, mark):
    assert cede(event(50, 10), f"year,event,loss 1,{mark},8 1,{mark},8 1,e,8 1,E,8").total() == 6


def test_lines_and_perils_are_found_whatever_their_case_or_a_stray_full_stop(cede):
    assert cede(event(9, 1, lines="home", perils="storm"), "year,line,peril,loss 1,Home.,STORM.,5").total() == 4


def test_a_year_with_no_loss_still_costs_its_premium(cede):
    ran = cede(risk(10, 10, premium=3), "year,loss 2023,15 2021,12")
    assert (ran.json["years"], ran.by_year(), ran.total("premium")) == ([2021, 2022, 2023], [2, 0, 5], 9)


def test_the_table_shows_each_treaty_and_each_year(cede):
    ran = cede(risk(1000, 1000, premium=300), "year,loss 2021,1200 2022,1500", options=["--each-year"])
    rows = [line.split() for line in ran.out.splitlines()]
    assert "gross 2,700, net 2,000" in ran.out
    assert ["t", "700", "600", "0", "0"] in rows
    assert ["2022", "1,500", "500", "1,000"] in rows


@pytest.mark.skipif(not YELT.exists(), reason="the public data is not beside the checkout")
def test_the_means_of_the_layers_package_on_its_own_500_years(command, model_file):
    layer = risk("4m", "1m", lines=["PHYSICIANS", "CHC", "MEDCHOICE"])
    for terms, mean in (({}, 6_782_625), ({"aggregate_deductible": "4m", "aggregate_limit": "12m"}, 3_037_403)):
        ran = command("cede", model_file(layer | terms), YELT, "--json")
        assert (ran.strategy["gross"] / 500, ran.total() / 500) == pytest.approx((102_235_225, mean), abs=0.5)
