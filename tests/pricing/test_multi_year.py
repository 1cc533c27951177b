from pathlib import Path

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLES = Path(__file__).parents[2] / "configs" / "pricing"
COIN = {"frequency": {"discrete": {"values": [0, 2], "probabilities": [0.5, 0.5]}}, "severity": 10}


def study(**keys):
    base = {"claims": COIN, "layer": {"retention": 0, "aggregate_limit": 10}, "years": 2}
    return price({"format": 1, "study": "multi_year", "simulation": {"count": 10_000}} | base | keys)


def near(figure, expected, more=0.0):
    return abs(figure["value"] - expected) <= figure["high"] - figure["low"] + more + 1e-9


def test_two_years_of_a_coin_toss():
    # A year costs 0 or 20. Annual limits pay 10 on average; one limit pays 10 more when just one year is bad.
    found = study(sd_load="20%")["figures"]
    for key, expected in {"annual_loss": 10, "extra_loss": 5, "probability": 0.5, "surcharge": 0.5}.items():
        assert near(found[key], expected)
    assert found["risk_charge"]["value"] == pytest.approx(0.2 * 5, rel=1e-3)
    assert near(found["loaded_surcharge"], 0.6)


def test_a_smaller_shared_limit_can_be_a_discount():
    assert near(study(shared_limit=10)["figures"]["surcharge"], -0.25)


def test_inflation_lifts_later_years():
    found = study(claims={"frequency": 1, "severity": 5}, inflation="10%")
    assert [row["annual"]["value"] for row in found["tables"]["years"]] == pytest.approx([5, 5.5])


def test_berens_exhibit_3():
    found = price(EXAMPLES / "multi_year.yaml", {"simulation.count": 25_000})["figures"]
    assert found["annual_limit"] == pytest.approx(2.5 * 15 * 1e5**1.5 * 2 * (450e3**-0.5 - 600e3**-0.5))
    assert near(found["surcharge"], 0.202)


def test_clash_agrees_with_a_direct_simulation():
    found = price(EXAMPLES / "multi_year-clash.yaml", {"simulation.count": 25_000})["figures"]
    rng, count, limit, years = np.random.default_rng(1), 400_000, found["annual_limit"], []
    for year in range(3):
        clashes = rng.binomial(rng.negative_binomial(15 / 19, 0.05, count), 0.05)
        sizes = np.minimum(1e5 * 1.06**year * (1 + rng.pareto(1.5, (2, clashes.sum()))), 3e5).sum(axis=0)
        years.append(np.bincount(np.repeat(np.arange(count), clashes), np.maximum(sizes - 450e3, 0), count))
    assert limit == pytest.approx(2.5 * years[0].mean(), abs=4 * 2.5 * years[0].std() / 25_000**0.5)
    annual, shared = np.minimum(years, limit).sum(axis=0), np.minimum(sum(years), 3 * limit)
    assert near(found["surcharge"], shared.mean() / annual.mean() - 1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"years": 1}, "years: must be 2 or more"),
        ({"claims": []}, "claims: is empty"),
        ({"layer": {"retention": 0}}, "needs an annual limit"),
        ({"aggregate_multiple": 2}, "Keep one"),
        ({"layer": {"retention": 50, "aggregate_limit": 10}}, "no simulated loss reaches it"),
        ({"layer": {"retention": 50}, "aggregate_multiple": 2}, "no loss reaches it in year 1"),
        ({"claims": COIN | {"frequency": [1, 1, 1]}}, "one for each of 2 years"),
        ({"sd_load": 5}, 'Did you mean "5%"'),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_the_command_shows_the_surcharge(command):
    done = command("price", EXAMPLES / "multi_year.yaml", "--simulations", 1000)
    assert done.status == 0
    assert "Surcharge with risk charge" in done.out
