import math
from pathlib import Path

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLES = Path(__file__).parents[2] / "configs" / "pricing"
PARETO = {"pareto": {"shape": 2, "minimum": 100}}
CLAIMS = {"frequency": {"poisson": {"mean": 2}}, "severity": PARETO}
LAYER = {"retention": 200, "limit": 200}
BANDS = {"bands": [{"policy_limit": 400, "premium": 1000}], "loss_ratio": "50%", "severity": PARETO}


def study(**keys):
    return price({"format": 1, "study": "layer", "layers": LAYER, **keys})


def first(found, key, table="prices"):
    return found["tables"][table][0][key]["value"]


def experience(folder, text, **keys):
    (folder / "losses.csv").write_text(text)
    years = {2022: 1000, 2023: 1000, 2024: 2000}
    return {"losses": str(folder / "losses.csv"), "subject_premium": years, "year": 2025, "trend": "10%", **keys}


def test_papush_first_layer_is_exact_and_the_one_that_drops_down_is_simulated():
    found = price(EXAMPLES / "layer.yaml")
    assert [row["method"] for row in found["tables"]["risk"]] == ["exact", "simulated"]
    assert first(found, "expected_loss") == pytest.approx(4_482_951, abs=1)
    assert first(found, "premium") == pytest.approx(4_482_951 * 0.75 / (0.95 * 0.965 * 0.85), abs=1)
    second = found["tables"]["prices"][1]["expected_loss"]
    assert second["value"] == pytest.approx(1_776_000, abs=second["high"] - second["low"])


@pytest.mark.parametrize("aggregate", ["unlimited", "1e12"])
def test_a_pareto_layer_has_its_closed_form_however_distant_the_aggregate_limit(aggregate):
    found = study(claims=CLAIMS, layers=LAYER | {"aggregate_limit": aggregate})
    assert first(found, "expected_loss") == pytest.approx(2 * 100**2 * (1 / 200 - 1 / 400), rel=1e-6)
    assert first(found, "probability", "risk") == pytest.approx(1 - math.exp(-2 / 4))


def test_an_unlimited_layer_with_no_variance_has_a_mean_and_no_deviation():
    found = study(claims=CLAIMS, layers={"retention": 200})
    assert first(found, "expected_loss") == pytest.approx(2 * 100**2 / 200, rel=1e-6)
    assert first(found, "sd", "risk") is None


@pytest.mark.parametrize("more", [{}, {"simulation": {"count": 20_000}}])
def test_reinstatement_premiums_lower_the_premium(more):
    # Every claim is a total loss, so the layer pays min(N, 2) limits and is reinstated min(N, 1) times.
    layer = LAYER | {"reinstatements": ["100%"], "commission": "10%"}
    found = study(claims={"frequency": {"poisson": {"mean": 1}}, "severity": 500}, layers=layer, **more)
    premium = found["figures"]["premium_from_claims"]
    expected = 200 * (2 - 3 / math.e) / (0.9 + 1 - 1 / math.e)
    assert premium["value"] == pytest.approx(expected, abs=1e-6 + premium["high"] - premium["low"])
    assert found["tables"]["risk"][0]["method"] == ("simulated" if more else "exact")


def test_burning_cost_trends_develops_and_counts_years_without_a_loss(tmp_path):
    past = experience(tmp_path, "year,loss,development\n2023,250,\n2023,500,\n2023,100,2\n", premium_trend="5%")
    found = study(experience=past, subject_premium=1500)
    in_layer = (250 * 1.21 - 200) + 200 + (200 * 1.21 - 200)
    assert [row["recoveries"] for row in found["tables"]["years"]] == pytest.approx([0, in_layer, 0])
    assert first(found, "expected_loss") == pytest.approx(1500 * in_layer / (1000 * 1.05**3 + 1000 * 1.05**2 + 2100))


def test_burning_cost_warns_of_unused_cover_and_of_a_threshold_that_trends_into_the_layer(tmp_path):
    found = study(experience=experience(tmp_path, "year,loss\n2023,250\n", threshold=180), subject_premium=1500)
    for words in ("only 1 of 3 years", "charges nothing for cover above", "unlisted losses"):
        assert any(words in warning for warning in found["warnings"])


def test_a_loss_in_a_year_without_premium_is_refused_on_its_line(tmp_path):
    with pytest.raises(InputError, match=r"losses.csv:3: .*has no subject premium"):
        study(experience=experience(tmp_path, "year,loss\n2023,250\n2019,250\n"), subject_premium=1500)


def test_development_years_are_not_taken_for_factors(tmp_path):
    with pytest.raises(InputError, match="looks like a claim's age"):
        study(experience=experience(tmp_path, "year,loss,development\n2022,250,3\n2023,250,2\n"), subject_premium=1500)


def test_a_limits_profile_is_rated_by_limited_means():
    bands = [{"policy_limit": 150, "premium": 600}, {"policy_limit": 300, "premium": 400, "deductible": 100}]
    found = study(exposure=BANDS | {"bands": bands}, subject_premium=2000)
    expected = 2 * 400 * 0.5 * (1 / 300 - 1 / 400) / (1 / 100 - 1 / 400)
    assert first(found, "expected_loss") == pytest.approx(expected, rel=1e-6)
    assert [row["loss"] for row in found["tables"]["bands"]] == pytest.approx([0, expected], rel=1e-6)


@pytest.mark.parametrize("more", [{}, {"simulation": {"count": 20_000}}])
def test_sums_insured_are_rated_by_bernegger_s_curve(more):
    b, g = math.exp(3.1 - 0.15 * 3 * 4), math.exp((0.78 + 0.12 * 3) * 3)

    def curve(x):
        return math.log(((g - 1) * b + (1 - g * b) * b ** min(x, 1)) / (1 - b)) / math.log(g * b)

    sums = np.array([200, 300, 1000])
    bands = [{"sum_insured": own, "premium": 500} for own in sums]
    found = study(exposure={"bands": bands, "loss_ratio": "60%", "damage_ratio": {"mbbefd": {"c": 3}}}, **more)
    loss = found["tables"]["prices"][0]["expected_loss"]
    expected = sum(300 * (curve(400 / own) - curve(200 / own)) for own in sums)
    assert loss["value"] == pytest.approx(expected, abs=1e-4 + loss["high"] - loss["low"])


def test_a_layer_above_every_policy_is_free_and_says_so():
    found = study(exposure=BANDS, layers={"retention": 400, "limit": 100})
    assert first(found, "premium") == 0
    assert "no loss reaches" in found["warnings"][0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "nothing to price from"),
        ({"claims": CLAIMS, "layers": []}, "layers: is empty"),
        ({"claims": CLAIMS, "layers": [LAYER, LAYER]}, r"layers\[1\].name: two treaties"),
        (
            {"claims": CLAIMS, "layers": [LAYER, LAYER | {"name": "b", "retention": 50, "limit": 350}]},
            r"layers\[1\]: .*separate studies",
        ),
        ({"claims": CLAIMS, "layers": LAYER | {"drops_down": "other"}}, r"layers\[0\].drops_down"),
        ({"claims": CLAIMS, "layers": LAYER | {"placed": "50%"}}, 'unknown key "placed"'),
        ({"claims": CLAIMS, "layers": LAYER | {"commission": "60%", "brokerage": "40%"}}, "less than 100%"),
        ({"claims": CLAIMS, "layers": LAYER | {"claimant_limit": 5}}, "not a term of a risk_excess"),
        ({"claims": CLAIMS, "layers": LAYER | {"index_clause": {"rate": "3%"}}}, "Add payout"),
        ({"claims": CLAIMS | {"payout": [0.5, 0.5]}}, "payout: has no effect"),
        ({"claims": CLAIMS | {"social_inflation": "2%"}}, "not applied in a study"),
        ({"claims": CLAIMS | {"frequency": [1, 2]}}, "give one distribution"),
        ({"claims": CLAIMS, "simulation": {"count": 1}}, "simulation.count: must be from 100"),
        ({"claims": CLAIMS | {"frequency": 20_000}, "simulation": {"count": 100}}, "the most is 10,000"),
        ({"exposure": BANDS, "subject_premium": 1e25}, "the most is 1,000,000"),
        ({"exposure": BANDS | {"bands": []}}, "exposure.bands: needs from 1"),
        ({"exposure": BANDS | {"bands": [{"sum_insured": 5, "premium": 1}]}}, "needs a policy_limit"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_the_command_sets_three_methods_side_by_side(command, tmp_path):
    done = command("price", EXAMPLES / "layer-compared.yaml", "--out", tmp_path / "out")
    assert done.status == 0
    assert all(f"Premium from {basis}" in done.out for basis in ("claims", "experience", "exposure"))


def test_a_fault_in_the_programme_names_the_line_of_the_study(command, tmp_path):
    path = tmp_path / "study.yaml"
    layers = "layers:\n- {name: a, retention: 1, limit: 1}\n- {name: b, retention: 2, drops_down: a}\n"
    path.write_text("format: 1\nstudy: layer\nclaims: {frequency: 1, severity: 5}\n" + layers)
    done = command("price", path)
    assert done.status == 2
    assert "study.yaml:6: layers[1].drops_down" in done.err
