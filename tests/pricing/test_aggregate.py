"""Stop-loss tables against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import dfa
from tests.companies import quick

GAMMA = {"gamma": {"shape": 2, "scale": 500}}


def aggregate(claims, **keys):
    return dfa.pricing.price({"format": 1, "study": "aggregate", "claims": claims, **keys})


def gamma_excess(shape, scale, retention):
    """The chance, mean and mean square of a gamma's excess over a retention."""
    tail = [stats.gamma.sf(retention, shape + k, scale=scale) for k in range(3)]
    first, second = shape * scale * tail[1], shape * (shape + 1) * scale**2 * tail[2]
    return np.array([tail[0], first - retention * tail[0], second - 2 * retention * first + retention**2 * tail[0]])


def assert_row(row, chance, mean, square, rel=1e-4):
    assert row["probability"] == pytest.approx(chance, rel=2e-3)
    assert (row["premium"], row["variance"]) == pytest.approx((mean, square - mean**2), rel=rel)


@pytest.mark.parametrize(
    ("frequency", "law"),
    [
        ({"poisson": {"mean": 7}}, stats.poisson(7)),
        ({"negative_binomial": {"mean": 5, "variance": 30}}, stats.nbinom(1, 1 / 6)),
        ({"binomial": {"trials": 20, "probability": 0.3}}, stats.binom(20, 0.3)),
        ({"mixed_poisson": {"mean": 6, "mixing": {"gamma": {"mean": 1, "sd": 0.5}}}}, stats.nbinom(4, 0.4)),
    ],
)
def test_a_number_of_gamma_claims_is_a_mixture_of_gammas(frequency, law):
    counts = np.arange(1, 300)
    found = aggregate({"frequency": frequency, "severity": GAMMA}, retentions=[3000, 8000, 15_000])
    for row in found["tables"]["stop_loss"]:
        assert_row(row, *gamma_excess(2 * counts, 500, row["retention"]) @ law.pmf(counts))
    assert found["figures"]["sd"] ** 2 == pytest.approx(law.mean() * 5e5 + law.var() * 1e6, rel=1e-5)


@pytest.mark.slow
def test_sources_and_lives_add_and_a_limit_cuts_the_cover():
    sources = [{"lives": 400, "severity": GAMMA}, {"lives": 600, "severity": GAMMA}]
    found, total = aggregate(sources, retention_ratios="102%", limit="20k"), stats.gamma(2000, scale=500)
    mean = integrate.quad(total.sf, 1.02e6, 1.04e6)[0]
    square = integrate.quad(lambda x: 2 * (x - 1.02e6) * total.sf(x), 1.02e6, 1.04e6)[0]
    assert_row(found["tables"]["stop_loss"][0], total.sf(1.02e6), mean, square)
    for row in found["tables"]["percentiles"]:
        assert row["amount"] == pytest.approx(total.ppf(row["level"]), abs=found["figures"]["step"])


def test_an_inherent_level_scales_the_total():
    levels, weights = np.array([0.7, 1.0, 1.4]), np.array([0.2, 0.5, 0.3])
    level = {"discrete": {"values": levels.tolist(), "probabilities": weights.tolist()}}
    found = aggregate({"lives": 100, "severity": GAMMA}, inherent_level=level, retentions="125k")
    assert_row(found["tables"]["stop_loss"][0], *gamma_excess(200, 500 * levels, 125e3) @ weights)
    top = found["tables"]["percentiles"][-1]
    assert stats.gamma.sf(top["amount"], 200, scale=500 * levels) @ weights == pytest.approx(0.001, rel=0.01)


def test_a_continuous_level_on_a_certain_total_is_that_level():
    found = aggregate({"lives": 10, "severity": 100}, inherent_level={"gamma": {"mean": 1, "sd": 0.1}}, retentions=1150)
    (row,), (_, mean, square) = found["tables"]["stop_loss"], gamma_excess(100, 10, 1150)
    assert (row["premium"], row["variance"]) == pytest.approx((mean, square - mean**2), rel=1e-4)


@pytest.mark.parametrize("shape", [1.5, 2, 2.2, 4])
def test_a_long_tail_is_not_cut_off(shape):
    """Over d, a Lomax claim's excess is Lomax again, with scale 1000 + d."""
    found = aggregate({"lives": 1, "severity": {"lomax": {"shape": shape, "scale": 1000}}}, retentions=5000)
    (row,), chance = found["tables"]["stop_loss"], 6.0**-shape
    assert row["premium"] == pytest.approx(chance * 6000 / (shape - 1), rel=1e-5)
    square = shape > 2 and chance * 2 * 6000**2 / (shape - 1) / (shape - 2)
    assert row["variance"] == (pytest.approx(square - row["premium"] ** 2, rel=1e-5) if square else None)


def test_a_layer_of_each_claim_needs_no_mean_of_its_own():
    """With a shape of 1, the layer from a to b has mean log(b / a)."""
    claims = {"frequency": {"poisson": {"mean": 3}}, "severity": {"pareto": {"shape": 1, "minimum": 1}}}
    assert aggregate(claims | {"retention": 2, "limit": 8})["figures"]["mean"] == pytest.approx(3 * math.log(5))
    with pytest.raises(dfa.InputError, match="has no finite mean"):
        aggregate(claims)


@quick(25)
@given(
    st.lists(st.tuples(st.integers(1, 40), st.integers(1, 9)), min_size=1, max_size=5, unique_by=lambda pair: pair[0]),
    st.integers(1, 12),
    st.floats(0, 200),
)
def test_whole_claims_give_the_direct_convolution(entries, lives, retention):
    values, weights = np.array(entries).T
    one, total = np.bincount(values, weights / weights.sum()), np.ones(1)
    for _ in range(lives):
        total = np.convolve(total, one)
    severity = {"discrete": {"values": values.tolist(), "probabilities": (weights / weights.sum()).tolist()}}
    (row,) = aggregate({"lives": lives, "severity": severity}, retentions=retention)["tables"]["stop_loss"]
    excess = np.maximum(np.arange(len(total)) - retention, 0)
    assert row["premium"] == pytest.approx(total @ excess, abs=1e-7)
    assert row["variance"] == pytest.approx(total @ (excess - total @ excess) ** 2, abs=1e-4)


def test_it_warns_when_small_claims_are_lost_beside_the_total():
    found = aggregate({"frequency": {"poisson": {"mean": 2e6}}, "severity": GAMMA}, retention_ratios=1)
    assert "the grid is too coarse" in found["warnings"][0]
    true = math.sqrt(2e6 * 1.5e6 / (2 * math.pi))  # a normal's mean excess over its mean
    assert found["tables"]["stop_loss"][0]["premium"] == pytest.approx(true, rel=found["figures"]["grid_error"])


@pytest.mark.slow
def test_chances_are_right_or_flagged_where_totals_bunch():
    tiny = {"frequency": {"poisson": {"mean": 1}}, "severity": {"gamma": {"shape": 0.05, "scale": 1e6}}}
    assert aggregate(tiny, retentions=0)["tables"]["stop_loss"][0]["probability"] == pytest.approx(1 - math.exp(-1))
    whole = aggregate({"lives": 8, "severity": {"poisson": {"mean": 3}}}, retentions=36)
    assert whole["tables"]["stop_loss"][0]["probability"] == pytest.approx(stats.poisson.sf(36, 24))
    bunched = aggregate({"lives": 8, "severity": {"empirical": {"values": [1.2345, 1e6]}}}, retentions=4_000_006)
    assert "the chance of a claim there is rough" in bunched["warnings"][0]
