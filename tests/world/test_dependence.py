"""Copulas and common shocks, measured on the projection's own results."""

import json
import re

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import dfa
from dfa.distributions import copulas, law_of
from dfa.spec.dependence import Copula
from dfa.spec.distribution import Distribution
from dfa.world.streams import Streams
from tests.models import UNIFORM, assert_mean, assert_moments, model_of, simulated

TAU, RHO, DEGREES = 0.4, np.sin(0.2 * np.pi), 4
FAMILIES = {
    "gaussian": {"type": "gaussian", "correlation": float(RHO)},
    "t": {"type": "t", "kendall_tau": TAU, "degrees_of_freedom": DEGREES},
    "gumbel": {"type": "gumbel", "kendall_tau": TAU},
    "clayton": {"type": "clayton", "kendall_tau": TAU},
    "flipped": {"type": "clayton", "kendall_tau": TAU, "flipped": True},
}


def both_below(family, u):
    """C(u, u), from each family's definition."""
    if family == "flipped":
        return 2 * u - 1 + both_below("clayton", 1 - u)
    if family == "gumbel":
        return u ** (2 ** (1 - TAU))
    if family == "clayton":
        theta = 2 * TAU / (1 - TAU)
        return (2 * u**-theta - 1) ** (-1 / theta)
    shape = [[1, RHO], [RHO, 1]]
    if family == "gaussian":
        return stats.multivariate_normal(cov=shape, abseps=1e-8, releps=0).cdf([stats.norm.ppf(u)] * 2)
    return stats.multivariate_t(shape=shape, df=DEGREES, seed=1).cdf([stats.t.ppf(u, DEGREES)] * 2, maxpts=400_000)


def assert_tau(one, other, tau):
    """Kendall's, as the mean concordance of independent pairs."""
    half = len(one) // 2
    one, other = np.asarray(one), np.asarray(other)
    assert_mean(np.sign(one[:half] - one[half:]) * np.sign(other[:half] - other[half:]), tau)


def line(**extra):
    return {"premium": 100, "attritional": {"loss_ratio": UNIFORM}} | extra


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_a_copula_has_its_rank_correlation_margins_and_joint_tails_through_the_command_line(family, command, tmp_path):
    copula = FAMILIES[family] | {"between": ["a.attritional", "b.attritional"]}
    model = {"format": 1, "lines": {"a": line(), "b": line()}, "dependence": {"copulas": {"one": copula}}}
    (tmp_path / "model.yaml").write_text(json.dumps(model))
    assert not command(
        "run", tmp_path / "model.yaml", "--out", tmp_path, "--simulations", 100_000, "--no-report", "--no-capital"
    ).status
    one, other = xr.open_zarr(tmp_path / "results.zarr").gross_ultimate.sel(year=1).to_numpy().T / 100
    assert_tau(one, other, TAU)
    assert min(stats.kstest(own, "uniform").pvalue for own in (one, other)) > 1e-3
    for u in (0.1, 0.01):
        assert_mean((one < u) & (other < u), both_below(family, u))
        assert_mean((one > 1 - u) & (other > 1 - u), 2 * u - 1 + both_below(family, 1 - u))


@pytest.mark.parametrize(
    ("family", "side", "limit"),
    [
        ("gumbel", 1, 2 - 2 ** (1 - TAU)),
        ("clayton", -1, 2 ** (-(1 - TAU) / (2 * TAU))),
        ("flipped", 1, 2 ** (-(1 - TAU) / (2 * TAU))),
        ("t", 1, 2 * stats.t.sf(np.sqrt((DEGREES + 1) * (1 - RHO) / (1 + RHO)), DEGREES + 1)),
    ],
)
def test_the_far_tail_has_the_familys_coefficient_of_tail_dependence(family, side, limit):
    copula, streams = Copula(**FAMILIES[family], between=("a", "b")), Streams(1, 0, 1_000_000)
    one, other = (
        side * own for own in copulas.scores(copula, lambda name: streams.rng(1, name), streams.size).values()
    )
    assert_mean(other[one > stats.norm.isf(0.001)] > stats.norm.isf(0.001), limit)


def test_reserves_new_business_the_economy_and_the_market_go_bad_together():
    economy = {
        "inflation": {"sd": 0.01, "skewness": 1},
        "wage_inflation": {"sd": 0.01},
        "interest_rates": {"curve": 0.02, "sd": 0.01, "autocorrelation": 0.9},
        "credit": {"ratings": {}, "sd": 0.3, "autocorrelation": 0.5},
        "assets": {
            "equities": {
                "capital_volatility": 0.1,
                "inflation_sensitivity": 0,
                "crisis": {"probability": 0.1, "persistence": 0.1, "fall": 0.3, "capital_volatility": 0.25},
            }
        },
    }
    risks = [
        "a.attritional",
        "market",
        *(f"economy.{key}" for key in ("inflation", "wage_inflation", "interest_rates")),
    ]
    copula = FAMILIES["gumbel"] | {"between": [*risks, "economy.credit", "economy.equities"]}
    found = simulated(
        20_000,
        "all",
        lines={"a": line()},
        economy=economy,
        market={"ar2": {"first": 0.5, "sd": 0.05}},
        dependence={"copulas": {"all": copula}},
    ).sel(year=1)
    claims = found.gross_ultimate[:, 0] / (1 + found.inflation)
    for bad in (
        *(found.inflation, found.wage_inflation - found.inflation, found.one_year_rate, found.credit_level),
        *(-found.market_price, -found.asset_return.sel(asset="equities")),
    ):
        assert_tau(claims, bad, TAU)


LADDER = {"paid": [100], "factors": [2], "sigmas": [0], "volumes": [0], "systemic": 0.2}


@pytest.mark.parametrize(
    "old", [{"opening": {"reserves": 100}, "reserve_volatility": 0.2}, {"opening": {"chain_ladder": LADDER}}]
)
def test_reserves_keep_their_margin_in_a_copula_with_a_matrix(old):
    copula = {"type": "t", "degrees_of_freedom": 3, "between": ["z.attritional", "old.reserves", "a.attritional"]}
    copula["kendall_tau"] = [[1], [0.5, 1], [-0.2, 0.1, 1]]
    found = simulated(20_000, lines={"z": line(), "old": old, "a": line()}, dependence={"copulas": {"one": copula}})
    z, reserves, a = found.gross_ultimate.sum("year").to_numpy().T
    assert_moments(reserves, 100, 20)
    for pair, tau in (((z, reserves), 0.5), ((z, a), -0.2), ((reserves, a), 0.1)):
        assert_tau(*pair, tau)


@pytest.mark.parametrize(
    "distribution",
    [
        {"gamma": {"mean": 0.6, "sd": 0.2}, "shift": 0.1, "cap": 0.9},
        {"discrete": {"values": [0.4, 0.7, 2], "probabilities": [0.5, 0.4, 0.1]}},
        {"mixture": {"weights": [0.8, 0.2], "components": [{"normal": {"mean": 0.5, "sd": 0.1}}, 1.5]}},
    ],
)
def test_a_quantile_gives_back_the_laws_own_mean(distribution):
    law = law_of(Distribution.model_validate(distribution))
    assert law.exceeded((np.arange(20_000) + 0.5) / 20_000).mean() == pytest.approx(law.mean(), rel=1e-4)


def test_a_common_shock_moves_each_risk_by_its_effect_and_check_expects_it(command, tmp_path):
    effects = {"a.attritional": 0.2, "b.large": "100%", "old.reserves": 0.1, "economy.equities": -0.1}
    model = {
        "lines": {
            "a": line(attritional={"loss_ratio": 0.5}),
            "b": {"large": {"frequency": {"poisson": {"mean": 4}}, "severity": 1}},
            "old": {"opening": {"reserves": 100}},
        },
        "economy": {"assets": {"equities": {}}},
        "dependence": {
            "common_shocks": {
                "slump": {
                    "probability": 0.25,
                    "size": {"gamma": {"mean": 2, "sd": 3**-0.5}, "cap": 9},
                    "effects": effects,
                }
            }
        },
    }
    found = simulated(keep="gross_ultimate,asset_return", **model)
    a, b, old = found.gross_ultimate.sum("year").to_numpy().T
    size = (a / 50 - 1) / 0.2
    assert_moments(size, 0.5, np.sqrt(0.25 * 13 / 3 - 0.25))
    assert_allclose(old, 100 * (1 + 0.1 * size))
    assert_allclose(found.asset_return.sel(asset="equities", year=1), -0.1 * size, atol=1e-12)
    assert_moments(b, 6, np.sqrt(6 + 16 * (0.25 * 13 / 3 - 0.25)))
    (tmp_path / "model.yaml").write_text(json.dumps(model | {"format": 1}))
    expected = command("check", tmp_path / "model.yaml", "--json").json["lines"]
    assert expected["a"]["expected_claims"]["attritional"] == pytest.approx([55])
    assert expected["b"]["expected_claims"]["large"] == pytest.approx([6])


def refusal_of(key, matrix):
    copula = {"type": "gaussian", "between": [f"{name}.attritional" for name in "abc"], key: matrix}
    model_of(lines={name: line() for name in "abc"}, dependence={"copulas": {"one": copula}})


@pytest.mark.parametrize("key", ["correlation", "kendall_tau"])
def test_an_impossible_matrix_is_refused_with_the_nearest_which_is_accepted_as_typed(key):
    with pytest.raises(dfa.InputError, match=rf"copulas.one.{key}.*not positive semi-definite") as refused:
        refusal_of(key, [[1, 1, 0], [1, 1, 1], [0, 1, 1]])
    nearest = json.loads(re.search(r"\[\[.*]]", str(refused.value))[0])
    refusal_of(key, nearest)
    nearest = np.array(nearest) if key == "correlation" else np.sin(np.pi / 2 * np.array(nearest))
    assert_allclose(nearest[0], [1, 0.7607, 0.1573], atol=0.002)  # Higham (2002), section 4
