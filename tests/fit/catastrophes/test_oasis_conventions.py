"""What Oasis writes beside the figures: dates under their older names, and rounded weights."""

import pytest

import dfa.fit


def test_dates_from_before_ord_put_a_years_events_in_order(saved):
    rows = "type,summary_id,period_no,event_id,mean,occ_year,occ_month,occ_day 2,1,3,7,50,3,12,1 2,1,3,8,60,3,1,2"
    events = dfa.fit.cat(saved(rows), years=10).events
    assert events.sizes.mean.tolist() == [60, 50]
    assert events.calendar.times == pytest.approx([1 / 366, 335 / 366])


@pytest.mark.parametrize(
    ("weight", "last", "options", "is_doubted"),
    [
        ("0.000001", 799_990, {}, True),
        ("0.000001", 799_990, {"years": 800_000}, False),
        ("0.000001", 999_990, {}, False),
        ("0.001000", 900, {}, False),
    ],
)
def test_a_weight_that_could_be_that_of_fewer_years_is_doubted(saved, weight, last, options, is_doubted):
    fit = dfa.fit.cat(saved(f"Period,PeriodWeight,EventId,Loss 1,{weight},7,50 {last},{weight},8,60"), **options)
    assert any("six decimal places" in text for text in fit.warnings) == is_doubted
