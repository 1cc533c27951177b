import math
from pathlib import Path

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLE = Path(__file__).parents[2] / "configs" / "pricing" / "return_on_equity.yaml"
CLAIMS = {"frequency": {"poisson": {"mean": 0.5}}, "severity": {"pareto": {"shape": 2, "minimum": 100}}}


def study(**keys):
    return price({"format": 1, "study": "return_on_equity", "capital": 100} | keys)


def test_each_point_of_the_paper_s_distribution_has_its_own_cash_flows():
    found = price(EXAMPLE)
    discount = sum(share / 100 / 1.05 ** (year + 0.5) for year, share in enumerate([0, 5, 10, 15, 20, 20, 15, 15]))
    losses, reinstated = np.array([0, 5, 10, 20, 30]), np.array([0, 0.5, 1, 2, 2])
    returns = 0.79 * (1.8 * (0.9 + discount * reinstated) * 0.96 - discount * losses) / 6
    assert [row["return_on_equity"]["value"] for row in found["tables"]["outcomes"]] == pytest.approx(returns)
    assert found["figures"]["return_on_equity"]["value"] == pytest.approx(returns @ [0.9, 0.04, 0.03, 0.02, 0.01])
    assert found["figures"]["ruin_probability"]["value"] == pytest.approx(0.03)


def test_the_target_premium_earns_the_target():
    premium = price(EXAMPLE)["figures"]["target_premium"]["value"]
    assert price(EXAMPLE, {"layer.premium": premium})["figures"]["return_on_equity"]["value"] == pytest.approx(0.12)


@pytest.mark.parametrize("more", [{}, {"simulation": {"count": 20_000}}])
def test_claims_give_the_distribution_and_its_bands_add_up(more):
    found = study(claims=CLAIMS, layer={"retention": 200, "limit": 200, "premium": 30}, **more)
    mean, rows = found["figures"]["return_on_equity"], found["tables"]["outcomes"]
    assert mean["value"] == pytest.approx((30 - 12.5) / 100, abs=1e-6 + mean["high"] - mean["low"])
    assert sum(row["probability"]["value"] * row["return_on_equity"]["value"] for row in rows) == pytest.approx(
        mean["value"]
    )
    nil = rows[0]["probability"]
    assert nil["value"] == pytest.approx(math.exp(-0.125), abs=1e-4 + nil["high"] - nil["low"])


def test_a_loss_that_is_never_nil_has_no_row_for_nil():
    found = study(losses={"lognormal": {"mean": 10, "sd": 30}}, layer={"premium": 30})
    assert all(row["loss"]["value"] > 0 for row in found["tables"]["outcomes"])
    assert found["figures"]["return_on_equity"]["value"] == pytest.approx(0.2)


def test_annual_terms_apply_to_an_annual_loss():
    found = study(losses=50, layer={"premium": 30, "aggregate_deductible": 10, "aggregate_limit": 25})
    assert found["figures"]["return_on_equity"]["value"] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "one of claims, losses is needed"),
        ({"claims": CLAIMS}, '"retention" is missing'),
        ({"losses": 5, "layer": {"premium": 1, "retention": 1}}, "acts on each claim"),
        ({"losses": 5, "layer": {"premium": 1, "limit": 1}}, "Use aggregate_limit"),
        ({"losses": 5, "payout": [0.5, 0.5]}, "payout has no effect"),
        ({"losses": 5, "simulation": {"seed": 2}}, "nothing is simulated"),
        ({"losses": 5, "capital": 0}, "must be more than zero"),
        ({"losses": 5, "tax_rate": 1}, "must be under 100%"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**{"layer": {"premium": 1}} | keys)


def test_the_command_shows_the_return(command):
    done = command("price", EXAMPLE)
    assert done.status == 0
    assert "Expected return on equity" in done.out
