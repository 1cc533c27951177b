from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from dfa.errors import InputError
from dfa.pricing import price
from validation import connor

YEAR = {"year": 2024, "reported": "4m", "to_ultimate": 2}


def found(**keys: Any) -> dict[str, Any]:
    return price({"format": 1, "study": "aggregate_deductible", "aggregate_deductible": "2m", "years": YEAR} | keys)


def test_connors_figures_are_matched() -> None:
    assert [row.what for row in connor.rows(0) if not row.passes] == []


@pytest.mark.parametrize(
    ("deductible", "reported", "ultimate", "ibnr"),
    [(1, 2, 4, 4 - 2), (2, 1, 4, 4 - 2), (4, 1, 2, 0), (4, 2, 1, 0), (2, 4, 1, 2 - 4), (1, 4, 2, 2 - 4)],
)
def test_the_six_orderings_of_figure_3(deductible: int, reported: int, ultimate: int, ibnr: int) -> None:
    year = {"year": 1, "reported": reported, "to_ultimate": ultimate / reported}
    assert found(aggregate_deductible=deductible, years=year)["figures"]["chain_ladder_ibnr"] == ibnr


def test_table_1_erodes_claim_by_claim() -> None:
    year = {"year": 1, "claims": [500, 50, 200, 900, 400], "to_ultimate": 1}
    rows = found(years=year, aggregate_deductible=1000, retention=100, limit=900)["tables"]["erosion"]
    assert [[row[key] for row in rows] for key in ("retained", "deducted", "eroded", "recoveries")] == [
        [100, 50, 100, 100, 100],
        [400, 0, 100, 500, 0],
        [400, 400, 500, 1000, 1000],
        [0, 0, 0, 300, 300],
    ]


def test_bornhuetter_ferguson_grosses_up_the_premium_and_a_year_may_have_its_own_terms() -> None:
    young = {"year": 1, "reported": 0, "to_ultimate": 4, "premium": "5m"}
    plain = young | {"year": 2, "aggregate_deductible": 0, "loss_ratio": "50%"}
    result = found(years=[young, plain], loss_ratio="80%")
    ibnr = [row["ibnr"] for row in result["tables"]["bornhuetter_ferguson"]]
    assert ibnr == pytest.approx([(5e6 * 0.8 + 2e6) * 0.75 - 2e6, 5e6 * 0.5 * 0.75])
    assert "nothing is reported in 1, 2" in result["warnings"][-1]


def test_an_ultimate_near_the_deductible_is_flagged() -> None:
    assert "understates the IBNR" in found(aggregate_deductible="7m")["warnings"][0]
    assert not found()["warnings"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"years": []}, "is empty"),
        ({"years": [YEAR, YEAR]}, "given twice"),
        ({"years": YEAR | {"to_ultimate": "50%"}}, "expected a factor"),
        ({"years": YEAR | {"to_ultimate": 0}}, "must be from"),
        ({"years": YEAR | {"claims": [1]}}, "cannot be used together"),
        ({"years": YEAR | {"premium": 1}}, "loss_ratio is missing"),
        ({"years": [YEAR | {"premium": 1}, YEAR | {"year": 1}], "loss_ratio": 0.8}, "premium is missing"),
        ({"years": YEAR | {"aggregate_deductible": 1}}, "every year has its own"),
        ({"aggregate_deductible": None}, "aggregate_deductible is missing"),
        ({"loss_ratio": "80%"}, "no effect without"),
        ({"loss_ratio": 0}, "more than zero"),
        ({"retention": 5}, "only to listed claims"),
    ],
)
def test_bad_input_is_refused(keys: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        found(**keys)


def test_a_fault_names_its_line(command: Callable[..., Any], tmp_path: Path) -> None:
    year = "  - {year: 2024, reported: 1m, to_ultimate: 2}\n"
    path = tmp_path / "ibnr.yaml"
    path.write_text(f"format: 1\nstudy: aggregate_deductible\naggregate_deductible: 1m\nyears:\n{year}{year}")
    finished = command("price", path)
    assert finished.status == 2
    assert "ibnr.yaml:6" in finished.err
