from pathlib import Path

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLE = Path(__file__).parents[2] / "configs" / "pricing" / "extra_contractual.yaml"
LAYER = {"retention": 10, "limit": 15, "eco_share": "90%", "xpl_share": "80%"}
LINES = {"liability": {"premium": 80}, "compensation": {"premium": 200, "weight": "10%"}}
AWARDS = {"premium_per_award": 1000, "severity": {"lomax": {"shape": 2, "scale": 5}}}


def study(**keys):
    return price({"format": 1, "study": "extra_contractual", "layer": LAYER} | keys)


@pytest.mark.parametrize(
    ("share", "judgment", "more", "recovered"),
    [
        ("90%", {"eco": 12}, {}, 0.8),
        ("100%", {"loss": 5, "eco": 15}, {}, 10),
        ("100%", {"loss": 5, "eco": 15}, {"errors_and_omissions": {"limit": 10}}, 0),
    ],
)
def test_braithwaite_and_ware_s_judgments(share, judgment, more, recovered):
    found = study(layer=LAYER | {"eco_share": share}, judgments=judgment, **more)
    assert found["figures"]["recoveries"] == pytest.approx(recovered)


def test_coinsurance_and_the_severity_factor_scale_the_pareto():
    found = study(lines=LINES, eco=AWARDS, severity_factor=2, frequency_factors={"states": 1.5, "handling": 0.5})
    count, scale = 0.1 * 0.75, 5 * 2 * 0.9
    assert found["figures"]["expected_loss"] == pytest.approx(count * scale**2 * (1 / (scale + 10) - 1 / (scale + 25)))
    assert found["figures"]["return_period"] == pytest.approx((1 + 10 / scale) ** 2 / count)


@pytest.mark.parametrize("retention", [0, 4, 15, 100])
@pytest.mark.parametrize("inside", [0, 5, 12])
def test_the_rating_is_the_mean_of_what_each_judgment_adds(retention, inside):
    sizes, cover = [3, 9, 14, 22, 31, 70], {"retention": retention, "limit": 8}
    awards = {"premium_per_award": 100, "severity": {"empirical": {"values": sizes}}, "within_policy": inside}
    judgments = [{"loss": inside, kind: size} for kind in ("eco", "xpl") for size in sizes]
    found = study(lines=LINES, eco=awards, xpl=awards, errors_and_omissions=cover, judgments=judgments)["tables"]
    counted = np.array([0.9 * (sizes - np.clip(np.array(sizes) - retention, 0, 8)), 0.8 * np.array(sizes)])
    paid = np.clip(inside + counted - 10, 0, 15)
    added = paid - max(inside - 10, 0)
    assert [row["recoveries"] for row in found["judgments"]] == pytest.approx(paid.ravel())
    assert [row["expected_loss"] for row in found["rating"]] == pytest.approx(added.mean(axis=1))
    assert [row["frequency"] for row in found["rating"]] == pytest.approx((added > 0).mean(axis=1))


def test_awards_that_miss_the_layer_have_no_return_period():
    found = study(lines=LINES, eco=AWARDS | {"severity": 5})
    assert (found["figures"]["expected_loss"], found["figures"]["return_period"]) == (0, None)
    assert found["warnings"] == ["no ECO award reaches the layer"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "nothing to rate"),
        ({"eco": AWARDS}, "lines: needs the premium"),
        ({"judgments": {"eco": 1}, "lines": LINES}, "lines has no effect"),
        ({"judgments": {"eco": 1}, "layer": {"retention": 1, "limit": 1}}, "needs eco_share"),
        ({"xpl": AWARDS, "lines": LINES, "errors_and_omissions": {"limit": 1}}, "covers only ECO"),
        ({"eco": AWARDS, "lines": LINES, "frequency_factors": {"states": 120}}, 'Did you mean "120%"'),
        ({"eco": AWARDS | {"within_policy": AWARDS["severity"]}, "lines": LINES}, "give an amount"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_the_command_shows_the_rating_and_the_judgments(command):
    done = command("price", EXAMPLE)
    assert done.status == 0
    assert "Exposure rating" in done.out
    assert "Judgments" in done.out
