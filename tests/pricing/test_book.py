from collections.abc import Callable
from typing import Any

import pytest

from dfa.errors import InputError
from dfa.pricing import price
from validation.running import ROOT

EVEN = {"discrete": {"values": [40, 100], "probabilities": [0.5, 0.5]}}
PLAIN = {"name": "Plain", "premium": 100, "losses": EVEN}
SWING = {"provisional": "8%", "minimum": "6%", "maximum": "11%", "loss_factor": 1.25}
SWUNG = {"name": "Swung", "swing": SWING, "subject_premium": 1000, "losses": EVEN}


def found(*contracts: dict[str, Any], **keys: Any) -> dict[str, Any]:
    return price({"format": 1, "study": "book", "contracts": contracts} | keys)


def test_profit_sums_over_contracts_at_the_share_placed() -> None:
    # The swing is 60 or 110, and 87.5 at the mean. The corridor takes two thirds of 15, or of 5 at the mean.
    corridor = PLAIN | {"loss_corridor": {"start": "65%", "end": "80%", "retained": 2 / 3}, "placed": "50%"}
    figures = found(SWUNG | {"expenses": "10%"}, corridor | {"commission": "20%"})["figures"]
    assert figures["premium"] == pytest.approx(85 + 50)
    assert figures["profit"] == pytest.approx(0.9 * 85 - 70 + (80 - 65) / 2)
    assert figures["profit_at_estimate"] == pytest.approx(0.9 * 87.5 - 70 + (80 - 70 + 5 * 2 / 3) / 2)
    assert figures["combined_ratio"] == pytest.approx((70 + 8.5 + (65 + 20) / 2) / 135)


def test_a_valuation_moves_the_profit_from_that_priced() -> None:
    figures = found(PLAIN | {"valuation": {"lag": "50%", "reported": 45}})["figures"]
    assert (figures["priced_profit"], figures["profit"]) == pytest.approx((30, 100 - 45 - 35))


def test_the_return_is_present_profit_after_tax_over_present_capital() -> None:
    contract = SWUNG | {"payout": ["50%", "50%"], "capital": [50, 20], "expenses": "10%"}
    figures = found(contract, discount_rate="21%", tax_rate="20%")["figures"]
    present = 0.8 * (0.9 * 80 + (0.9 * (85 - 80) - 70) * (1 / 1.1 + 1 / 1.1**3) / 2)
    assert figures["present_value"] == pytest.approx(present)
    assert figures["return_on_capital"] == pytest.approx(present / (50 / 1.21 + 20 / 1.21**2))
    assert figures["mean_term"] == pytest.approx(1)


def test_a_sliding_scale_is_paid_at_inception_at_its_rate_for_the_priced_losses() -> None:
    scale = [{"loss_ratio": "40%", "commission": "30%"}, {"loss_ratio": "100%", "commission": "10%"}]
    figures = found(PLAIN | {"sliding_scale": scale, "payout": 1}, discount_rate="21%")["figures"]
    assert figures["present_value"] == pytest.approx(100 - 20 - 70 / 1.1)


def test_the_examples_groups_add_up_to_the_book(command: Callable[..., Any]) -> None:
    result = command("price", ROOT / "configs/pricing/book.yaml", "--json").json
    for label in ("year", "client"):
        profits = [row["profit"] for row in result["tables"]["groups"] if row["label"] == label]
        assert len(profits) == 2
        assert sum(profits) == pytest.approx(result["figures"]["profit"])


@pytest.mark.parametrize(
    ("contracts", "keys", "message"),
    [
        ([], {}, "is empty"),
        ([PLAIN, PLAIN], {}, "already"),
        ([PLAIN | {"labels": {"year": 1}}, SWUNG], {}, "has no label year"),
        ([PLAIN | {"payout": 1}], {}, "without discount_rate"),
        ([PLAIN], {"tax_rate": "20%"}, "without discount_rate"),
        ([PLAIN], {"discount_rate": 0}, "payout is missing"),
        ([PLAIN | {"payout": 1, "capital": 5}, SWUNG | {"payout": 1}], {"discount_rate": 0}, "capital is missing"),
        ([PLAIN | {"payout": 1, "capital": 0}], {"discount_rate": 0}, "not all nil"),
        ([SWUNG, PLAIN | {"losses": 0}], {}, r"contracts\[1\].losses"),
        ([PLAIN | {"limit": 5}], {}, "write aggregate_limit"),
    ],
)
def test_bad_input_is_refused(contracts: list[dict[str, Any]], keys: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        found(*contracts, **keys)
