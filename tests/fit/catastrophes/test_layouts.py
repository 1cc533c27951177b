"""What is understood from a table, and what is refused."""

import math

import pandas as pd
import pytest

import dfa.fit
from dfa.errors import InputError

RMS = "EVENTID,RATE,PERSPCODE,PERSPVALUE 1,0.1,GU,500 1,0.1,GR,300"
SAMPLED = "Period,PeriodWeight,EventId,SummaryId,SampleId,Loss 1,0.25,7,1,-1,99 1,0.25,7,1,1,40 1,0.25,7,2,2,80"


@pytest.mark.parametrize(
    ("rows", "options", "means"),
    [
        (RMS, {"where": {"perspcode": "gr"}}, [30]),
        (SAMPLED, {}, [5, 10]),
        (SAMPLED, {"samples": 4}, [2.5, 5]),
        (SAMPLED, {"where": {"SummaryId": 1}}, [5]),
        (SAMPLED, {"where": {"SampleId": 2}}, [20]),
        (SAMPLED, {"lines": {1: "home", 2: "home"}}, [15]),
        ("EventId,EventRate,SampleId,Loss 1,0.1,-1,9 1,0.1,1,40 1,0.1,2,80 2,0.5,2,8", {}, [8]),
        ("year,weight,loss 1,0.1,100 1,0.1,20 2,0.01,1000", {}, [22]),
        ("type,summary_id,period_no,event_id,mean 1,1,3,7,50 2,1,3,7,60", {"years": 10}, [6]),
        ("year,loss 1990,10 1999,50", {"years": 20}, [3]),
        ("id,rate,a,b 1,0.1,10,0 2,0.5,4,6", {"columns": {"loss": ["a", "b"]}}, [3, 3]),
        ("id,rate,line,loss 1,0.1,Motor,10 2,0.5,motor,4", {}, [3]),
        ("id,year,rate,loss 1,1987,0.1,10", {"columns": {"rate": "rate"}}, [1]),
    ],
)
def test_mean_annual_losses_by_line(saved, rows, options, means):
    assert dfa.fit.cat(saved(rows), **options).events.annual_means == pytest.approx(means)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (RMS, {}, "must not be added"),
        (RMS, {"where": {"PERSPCODE": "RL"}}, "Choose from: GU, GR"),
        ("year,loss 1,10 9,50", {}, "years with no loss are usually left out"),
        ("year,loss 1,10 9,50", {"years": 8}, "more than 8 years"),
        ("year,loss 1,10 9,-50", {"years": 9}, ':3: column "loss": cannot be negative'),
        ("year,loss 1,10 9,", {"years": 9}, ":3: .* missing"),
        ("year,loss 1,10", {"years": 9, "samples": 2}, "samples has no effect"),
        ("year,loss 1,10", {"years": 9, "lines": {"a": "b"}}, "lines has no effect"),
        ("year,loss 1,0", {"years": 9}, "no event with both"),
        ("period,periodweight,loss 1,0.000007,10", {}, "too rounded"),
        ("period,year,month,loss 1,1,3,10 1,2,3,10", {"years": 5}, "periods of one calendar year"),
        ("year,weight,loss 1,0.9,10 2,0.8,10", {}, "sums to 1.7"),
        (SAMPLED, {"years": 5}, "gives each a chance of 0.25"),
        (SAMPLED, {"samples": 1}, "more than samples"),
        (SAMPLED, {"lines": {1: "home"}}, "where to put 2"),
        ("id,rate,loss 1,0.1,10", {"years": 5}, "years has no effect"),
        ("id,rate,loss 1,0.1,10 2,nan,10", {}, ':3: column "rate"'),
        ("id,rate,loss 1,0.1,10 1,0.1,10", {}, "would count twice"),
        ("id,rate,line,loss 1,0.1,a,10 1,0.2,b,10", {}, "another rate"),
        ("id,rate,line,loss 1,0.1,a,10 2,0.2,,10", {}, "is blank"),
        ("id,year,rate,loss 1,1987,0.1,10", {}, "has both"),
        ("id,rate,loss,sd,exposure 1,0.1,10,2,5", {}, "less than the mean"),
        ("id,rate,loss,sd,sdevi 1,0.1,10,2,1", {}, "whole deviation or its correlated part"),
        ("Period,EventId,Quantile,Loss 1,1,0.5,10 1,1,0.9,30", {"years": 5}, "holds quantiles"),
        ("id,rate,loss 1,1e9,10", {}, "events are expected each year"),
        ("id,rate,home 1,0.1,10", {}, "--column loss=NAME"),
    ],
)
def test_a_table_that_could_mislead_is_refused(saved, rows, options, message):
    with pytest.raises(InputError, match=message):
        dfa.fit.cat(saved(rows), **options)


def test_an_events_lines_add_their_correlated_deviations_and_the_squares_of_their_independent_ones(saved):
    rows = "id,rate,lob,mean,sdevi,sdevc,exp 1,0.1,a,30,3,1,400 1,0.1,b,10,4,2,600"
    sizes = dfa.fit.cat(saved(rows)).events.sizes
    assert (sizes.mean[0], sizes.sd[0], sizes.most[0]) == (40, 3 + 5, 1000)


@pytest.mark.parametrize(
    "rows",
    [
        "year,event,loss 1,9,1 2,3,7 1,2,2 1,5,3",
        "year,event,sequence,loss 1,1,3,3 1,2,1,1 1,3,2,2 2,4,1,7",
        "year,event,month,day,loss 1,1,11,2,3 1,2,2,28,1 1,3,3,1,2 2,4,1,1,7",
        "year,event,date,loss 1,1,2020-11-02,3 1,2,2020-02-28,1 1,3,2020-03-01,2 2,4,2020-01-01,7",
        "year,event,loss 1,4,1 1,4,2 1,4,3 2,4,7",
    ],
)
def test_a_years_events_are_in_order_of_date_or_sequence_or_row(saved, rows):
    assert dfa.fit.cat(saved(rows), years=2).events.sizes.mean.tolist() == [1, 2, 3, 7]


def test_the_occurrence_curve_of_one_exponential_event_has_a_closed_form():
    point = dfa.fit.cat(pd.DataFrame({"rate": [0.5], "loss": [10], "sd": [10]})).exceedance(100).iloc[0]
    exact = 10 * math.log(0.5 / -math.log(0.99))
    assert point.occurrence == pytest.approx(exact, abs=point.occurrence_high - point.occurrence_low)


def test_weighted_years_are_ranked_by_their_chances(saved):
    found = dfa.fit.cat(saved("year,weight,loss 1,0.15,100 1,0.15,20 2,0.015,1000")).exceedance([2, 10, 50])
    assert (found.occurrence.tolist(), found["aggregate"].tolist()) == ([0, 100, 100], [0, 120, 120])


def test_no_return_period_is_given_beyond_the_tables_years(saved):
    fit = dfa.fit.cat(saved("year,loss 1,10 9,50"), years=20)
    assert fit.exceedance()["aggregate"].to_dict() == {2: 0, 5: 0, 10: 10, 20: 50}
    with pytest.raises(InputError, match="at most 20 years"):
        fit.exceedance(200)


def test_deviations_are_found_by_their_long_names():
    table = pd.DataFrame({"rate": [0.1], "loss": 50, "Std Dev Independent": 10, "Std Dev Correlated": 20})
    assert dfa.fit.cat(table).events.sizes.sd == pytest.approx([30])


def test_a_spread_that_is_not_read_is_noticed(saved):
    assert any(
        '"LossSigma" is not read' in each for each in dfa.fit.cat(saved("rate,loss,LossSigma 0.1,50,9")).warnings
    )


def test_a_line_called_all_is_not_added_to_its_parts(saved):
    with pytest.raises(InputError, match="count twice"):
        dfa.fit.cat(saved("event,rate,line,loss 1,0.1,a,50 1,0.1,b,10 1,0.1,All,60 2,0.2,a,4 2,0.2,All,4"))
