"""Ultimate ruin against closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize

import dfa

EXPONENTIAL = {"gamma": {"shape": 1, "scale": 10}}


def ruin(severity, **keys):
    return dfa.pricing.price({"format": 1, "study": "ruin", "severity": severity, "loading": "25%", **keys})


@pytest.mark.parametrize("capital", [0, 40, 500])
def test_exponential_claims_have_an_exponential_chance_of_ruin(capital):
    """It is exp(−Ru) / 1.25, where R = 0.25 / (1.25 × 10)."""
    found = ruin(EXPONENTIAL, capital=capital)
    (row,) = found["tables"]["retentions"]
    assert row["adjustment_coefficient"] == pytest.approx(0.02)
    assert (row["ruin"], row["bound"]) == pytest.approx(np.exp(-0.02 * capital) / [1.25, 1], rel=1e-4)
    assert [row["required_capital"], row["cramer_capital"]] == pytest.approx([50 * math.log(80)] * 2, rel=1e-5)
    assert (row["lundberg_capital"], found["warnings"]) == (pytest.approx(50 * math.log(100)), [])


def test_a_mixture_of_exponentials_has_gerbers_two_terms():
    """Half at rate 3 and half at 7, with a loading of 40%: ruin is (24 exp(−u) + exp(−6u)) / 35."""
    parts = [{"gamma": {"shape": 1, "scale": 1 / rate}} for rate in (3, 7)]
    found = ruin({"mixture": {"weights": [0.5, 0.5], "components": parts}}, loading=0.4, capital=0.3)["figures"]
    assert found["ruin"] == pytest.approx((24 * math.exp(-0.3) + math.exp(-1.8)) / 35, rel=1e-5)
    assert found["adjustment_coefficient"] == pytest.approx(1)


def test_dear_reinsurance_takes_its_cost_from_the_loading():
    found = ruin(EXPONENTIAL, reinsurance_loading="50%", retentions=[5, 20])
    lost, kept, _ = found["tables"]["retentions"]
    assert (lost["required_capital"], "ruin is certain" in found["warnings"][0]) == (None, True)
    income = 12.5 - 1.5 * 10 * math.exp(-2)
    rate = optimize.brentq(lambda r: (1 - math.exp((r - 0.1) * 20)) / (0.1 - r) - income, 1e-6, 0.09)
    assert kept["adjustment_coefficient"] == pytest.approx(rate)


def test_a_heavy_tail_has_a_chance_of_ruin_but_no_bound():
    """Each fall below the last low is Lomax of one shape less, and there are a geometric number of them."""
    (row,) = ruin({"lomax": {"shape": 3, "scale": 20}}, capital=100)["tables"]["retentions"]
    rng = np.random.default_rng(1)
    counts = rng.geometric(0.2, 400_000) - 1
    deepest = np.bincount(np.repeat(np.arange(len(counts)), counts), 20 * rng.pareto(2, counts.sum()), len(counts))
    for capital, chance in ((100, row["ruin"]), (row["required_capital"], 0.01)):
        assert np.mean(deepest > capital) == pytest.approx(chance, abs=4 * math.sqrt(chance / len(counts)))
    assert (row["adjustment_coefficient"], row["bound"]) == (None, None)


def test_an_inverse_gaussian_has_a_coefficient_only_at_a_low_loading():
    """Of mean 1 and shape 1, its generating function is exp(1 − √(1 − 2r)), which ends at e when r is a half."""
    claims = {"inverse_gaussian": {"mean": 1, "shape": 1}}
    rate = optimize.brentq(lambda r: math.exp(1 - math.sqrt(1 - 2 * r)) - 1 - 1.25 * r, 1e-6, 0.5)
    assert ruin(claims)["figures"]["adjustment_coefficient"] == pytest.approx(rate)
    assert ruin(claims, loading="300%")["figures"]["adjustment_coefficient"] is None
