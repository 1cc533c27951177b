from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLE = Path(__file__).parents[2] / "configs" / "pricing" / "swing.yaml"
SWING = {"provisional": "20%", "minimum": "10%", "maximum": "30%", "loss_factor": "125%"}
LAYER = {"retention": 50, "limit": 50, "aggregate_deductible": 50, "swing": SWING}
COUNTS = np.arange(60)
CHANCES, RECOVERED = stats.poisson.pmf(COUNTS, 4), 50 * np.maximum(COUNTS - 1, 0)


def study(**keys):
    claims = {"frequency": {"poisson": {"mean": 4}}, "severity": 120}
    return price({"format": 1, "study": "swing", "claims": claims, "layer": LAYER, "subject_premium": 1000} | keys)


@pytest.mark.parametrize(("basis", "added"), [("subject_to", 0), ("minimum_plus", 100)])
def test_the_final_premium_is_a_sum_over_poisson_counts(basis, added):
    found = study(layer=LAYER | {"swing": SWING | {"basis": basis}})
    figures, premium = found["figures"], np.clip(added + 1.25 * RECOVERED, 100, 300)
    assert figures["method"] == "exact"
    assert figures["layer_loss"]["value"] == pytest.approx(200)
    assert figures["final_premium"]["value"] == pytest.approx(premium @ CHANCES)
    assert figures["liability"]["value"] == pytest.approx(premium @ CHANCES - 200)
    ends = [row["probability"]["value"] for row in found["tables"]["outcomes"]][::2]
    assert ends == pytest.approx([CHANCES[premium == 100].sum(), CHANCES[premium == 300].sum()])


def test_premium_overpaid_is_an_asset():
    expected = np.clip(1.25 * RECOVERED, 100, 300) @ CHANCES - 290
    assert study(premium_paid=290)["figures"]["liability"]["value"] == pytest.approx(expected)


def test_known_claims_fix_the_premium():
    found = study(claims={"known": [100, 100, 100, 90]}, simulation={"count": 100})
    assert found["figures"]["final_premium"]["value"] == pytest.approx(1.25 * 140)


def test_a_layer_that_nothing_reaches_costs_the_minimum():
    found = study(layer=LAYER | {"retention": 500})
    assert found["figures"]["final_premium"]["value"] == pytest.approx(100)
    assert "no loss reaches" in found["warnings"][0]


def test_bickerstaff():
    found = price(EXAMPLE, {"simulation.count": 3000})["figures"]
    assert found["layer_loss"]["value"] == pytest.approx(5.43e6, rel=0.04)
    assert found["final_premium"]["value"] == pytest.approx(3.953e6, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"layer": {"retention": 50}}, '"swing" is missing'),
        ({"layer": LAYER | {"swing": SWING | {"minimum": "25%"}}}, "must rise in that order"),
        ({"subject_premium": 0}, "must be more than zero"),
        ({"claims": []}, "claims: is empty"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_the_command_shows_the_liability(command):
    done = command("price", EXAMPLE, "--simulations", 200)
    assert done.status == 0
    assert "Liability to book" in done.out
