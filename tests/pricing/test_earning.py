from collections.abc import Callable
from datetime import date
from typing import Any

import pytest

from dfa.errors import InputError
from dfa.pricing import price
from validation.running import ROOT

LAGS = {3: "6%", 6: "14%", 9: "26%", 12: "40%", 24: "72%"}


def found(**keys: Any) -> dict[str, Any]:
    return price({"format": 1, "study": "earning", "inception": date(1996, 1, 1), "lags": LAGS} | keys)


def column(result: dict[str, Any], table: str, key: str) -> list[Any]:
    return [row[key] for row in result["tables"][table]]


def test_risks_attaching_earn_as_the_parallelogram_of_appendix_a() -> None:
    result = found(basis="risks_attaching")
    assert column(result, "contract", "earned")[:8] == pytest.approx([n / 32 for n in (1, 4, 9, 16, 23, 28, 31, 32)])
    assert result["figures"]["mean_accident_months"] == pytest.approx(12)
    assert not result["warnings"]


@pytest.mark.parametrize(
    ("keys", "shares"),
    [
        ({}, [1]),
        ({"inception": "1996-10-01", "seasonality": [6, 2, 2, 2]}, [2 / 12, 10 / 12]),  # Exhibit 4
        ({"inception": "1996-07-01", "months": 6, "basis": "risks_attaching"}, [1 / 4, 3 / 4]),  # Exhibit 5
        ({"inception": "1996-09-20"}, [(3 + 1 / 3) / 12, (9 - 1 / 3) / 12]),
        ({"run_off": True}, [2 / 3, 1 / 3]),
        ({"basis": "risks_attaching", "run_off": False}, [1]),
        ({"basis": "risks_attaching", "policy_months": 6}, [3 / 4, 1 / 4]),
        ({"basis": "risks_attaching", "writings": [1, 0, 0, 0]}, [10.5 / 12, 1.5 / 12]),
    ],
)
def test_exposure_falls_in_accident_years_by_area(keys: dict[str, Any], shares: list[float]) -> None:
    assert column(found(**keys), "accident_years", "exposure") == pytest.approx(shares)


def test_a_calendar_year_gives_back_its_own_pattern() -> None:
    reported = column(found(), "contract", "reported")
    assert reported == pytest.approx([0.06, 0.14, 0.26, 0.40, 0.48, 0.56, 0.64, 0.72])


@pytest.mark.parametrize(
    ("lag", "ramp", "shares"),
    [
        (0.15, None, [0.06, 0.25, 0.56]),
        (0.65, None, [0.2, 0.43, 0.7]),
        (0.4, None, [0.13, 0.34, 0.63]),
        (0.4, 2, [0.1, 0.29, 0.6]),
    ],
)
def test_the_first_year_ramps_up_by_table_2(lag: float, ramp: int | None, shares: list[float]) -> None:
    reported = column(found(lags={12: lag, 24: 1}, ramp=ramp), "contract", "reported")
    assert reported[:3] == pytest.approx([lag * share for share in shares])


def test_accounts_in_arrears_report_a_quarter_late() -> None:
    assert column(found(arrears_months=3), "contract", "reported")[:5] == pytest.approx([0, 0.06, 0.14, 0.26, 0.40])


def test_exposure_that_ends_within_a_year_develops_as_a_finished_year() -> None:
    # A quarter's exposure, a quarter after its end, is Exhibit 2's second example.
    assert column(found(months=3, evaluations="1996-06-30"), "lags", "lag") == pytest.approx([0.33])


def test_no_lag_is_invented_beyond_an_unfinished_pattern() -> None:
    result = found(evaluations="2000-12-31")
    assert column(result, "contract", "lag") == [None]
    assert "stop short" in result["warnings"][0]


def test_a_rough_lag_is_flagged_and_never_passes_one() -> None:
    result = found(basis="risks_attaching", lags={12: "95%", 24: "100%"})
    assert max(column(result, "lags", "lag")) == 1
    assert "accident year 1997" in result["warnings"][0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"inception": "01/02/1996"}, "is not a date"),
        ({"inception": "1996-02-30"}, "is not a date"),
        ({"lags": {}}, "age in months"),
        ({"lags": {1: 0.4, 2: 0.8, 3: 1}}, "age in months"),
        ({"lags": {12: 0.4, 24: 0.3}}, "below the lag at 12"),
        ({"ramp": 2}, "no effect"),
        ({"ramp": 6}, "from 1"),
        ({"months": 1000}, "at most 120"),
        ({"seasonality": [1, 2]}, "each quarter"),
        ({"seasonality": [0, 0, 0, 1], "months": 3}, "no exposure"),
        ({"evaluations": "1995-12-31"}, "after the inception"),
        ({"evaluations": ["1996-12-31", "1996-12-31"]}, "given twice"),
        ({"evaluations": {"date": "1996-06-30", "mean_exposure_date": "1996-09-15"}}, "outside the exposure"),
    ],
)
def test_bad_input_is_refused(keys: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        found(**keys)


def test_the_example_runs_until_all_is_reported(command: Callable[..., Any]) -> None:
    result = command("price", ROOT / "configs/pricing/earning.yaml", "--json").json
    assert column(result, "contract", "reported")[-1] == pytest.approx(1)
