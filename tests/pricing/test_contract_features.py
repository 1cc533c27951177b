import math
from collections.abc import Callable
from typing import Any

import pytest
from scipy import stats

from dfa.errors import InputError
from dfa.pricing import price
from validation import goldberg_labella
from validation.running import ROOT, study

EVEN = {"discrete": {"values": [40, 160], "probabilities": [0.5, 0.5]}}
SWING = {"provisional": "10%", "minimum": "5%", "maximum": "15%", "loss_factor": 1.25}
SWUNG = {"premium": None, "swing": SWING, "subject_premium": 1000}
SCALE = [{"loss_ratio": "50%", "commission": "35%"}, {"loss_ratio": "70%", "commission": "20%"}]


def found(**keys: Any) -> dict[str, Any]:
    return price({"format": 1, "study": "contract_features", "premium": 100, "losses": EVEN} | keys)


def features(result: dict[str, Any], valuation: str = "Inception") -> dict[str, float]:
    return {row["feature"]: row["expected"] for row in result["tables"]["features"] if row["valuation"] == valuation}


def lognormal_excess(mean: float, sd: float, retention: float) -> float:
    sigma = math.sqrt(math.log(1 + (sd / mean) ** 2))
    d = math.log(mean / retention) / sigma + sigma / 2
    return float(mean * stats.norm.cdf(d) - retention * stats.norm.cdf(d - sigma))


def test_goldberg_and_labellas_figures_are_matched() -> None:
    assert [row.what for row in goldberg_labella.rows(0) if not row.passes] == []


def test_a_high_corridor_loses_its_value_as_in_the_papers_last_note() -> None:
    result = study("contract_features", {"loss_corridor": {"start": "140%", "end": "150%"}})
    worth = [features(result, when)["loss_corridor"] for when in ("Inception", "As priced")]
    assert worth == pytest.approx([8000, 2000])


@pytest.mark.parametrize("sd", [0.02, 0.2, 3.0])
def test_a_profit_commission_on_a_lognormal_is_a_put(sd: float) -> None:
    terms = {"commission": "25%", "profit_commission": {"share": "50%", "reinsurer_expenses": "10%"}}
    result = found(losses=None, loss_ratio={"lognormal": {"mean": "67%", "sd": f"{100 * sd}%"}}, **terms)
    put = lognormal_excess(67, 100 * sd, 65) - (67 - 65)
    assert features(result)["profit_commission"] == pytest.approx(put / 2, rel=1e-5)
    assert result["figures"]["ultimate"] == pytest.approx(67, rel=1e-8)


def test_a_cap_on_a_long_tail_and_on_an_atom_match_closed_forms() -> None:
    pareto = {"pareto": {"shape": 1.1, "minimum": 10}}
    above = 10**1.1 * 200**-0.1 / 0.1
    assert features(found(losses=pareto, aggregate_limit=200))["cap"] == pytest.approx(above, rel=1e-5)
    capped = found(losses=pareto | {"cap": 300}, aggregate_limit=200)
    assert features(capped)["cap"] == pytest.approx(above - 10**1.1 * 300**-0.1 / 0.1, rel=1e-5)


def test_a_collapsed_lognormal_is_shifted_and_scaled() -> None:
    # Bornhuetter–Ferguson gives 50 + 0.4 × 70 = 78, so losses are 78 × (0.6 + 0.4 X / 70).
    later = {"name": "Later", "lag": "60%", "reported": 50}
    result = found(losses={"lognormal": {"mean": 70, "sd": 30}}, loss_ratio_cap="90%", valuations=later)
    slope = 78 * 0.4 / 70
    above = slope * lognormal_excess(70, 30, (90 - 78 * 0.6) / slope)
    assert features(result, "Later")["cap"] == pytest.approx(above, rel=1e-5)


def test_terms_apply_in_a_treatys_order() -> None:
    # 160 less 10 in the corridor and 5 of deductible is capped at 120. 40 becomes 35, and earns 35% and half of 30.
    result = found(
        loss_corridor={"start": "70%", "end": "90%", "retained": "50%"},
        aggregate_deductible=5,
        loss_ratio_cap="120%",
        aggregate_limit=130,
        sliding_scale=SCALE,
        profit_commission={"share": "50%"},
    )
    amounts = {"loss_corridor": 5, "aggregate_deductible": 5, "cap": 12.5, "sliding_scale": 27.5}
    assert features(result) == pytest.approx(amounts | {"profit_commission": 7.5})
    assert result["figures"]["profit"] == pytest.approx(100 - (120 + 35) / 2 - 35)


def test_reinstatements_cap_the_losses_and_earn_premium_on_a_poisson_count() -> None:
    claims = {"frequency": {"poisson": {"mean": 1}}, "severity": 50, "retention": 10, "limit": 10}
    figures = found(losses=None, claims=claims, reinstatements=["100%", "50%"])["figures"]
    one, two, three = stats.poisson.sf([0, 1, 2], 1)
    assert figures["premium"] == pytest.approx(100 * (1 + one + two / 2))
    assert figures["losses"] == pytest.approx(10 * (one + two + three))


def test_the_insurance_charge_keeps_the_premium_within_the_plan() -> None:
    result = found(**SWUNG, valuations={"name": "Clean", "lag": "10%", "ultimate": 10})
    assert [row["premium"] for row in result["tables"]["insurance_charge"]] == [100, 50]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"valuations": {"name": "Bad", "lag": "10%", "reported": 200}}, "below the reported losses"),
        ({"losses": {"poisson": {"mean": 1}}, "valuations": {"name": "Half", "lag": "50%"}}, "claims are few"),
        ({"losses": "70%", "premium": "1m"}, "write loss_ratio"),
        ({"losses": 70, "aggregate_limit": 80}, "losses are certain"),
    ],
)
def test_doubtful_figures_are_flagged(keys: dict[str, Any], message: str) -> None:
    assert message in found(**keys)["warnings"][0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"losses": 0}, "are nil"),
        ({"losses": {"lognormal": {"mean": 1, "sd": 1}, "cap": 0}}, "are nil"),
        ({"losses": None}, "one of losses"),
        ({"losses": {"pareto": {"shape": 1, "minimum": 1}}}, "no finite mean"),
        ({"premium": None}, "one of premium, swing"),
        (SWUNG | {"subject_premium": None}, "Add subject_premium"),
        (SWUNG | {"loss_ratio_cap": 1}, "fixed premium"),
        ({"limit": 5}, "write aggregate_limit"),
        ({"reinstatements": []}, "needs limit"),
        ({"sliding_scale": SCALE, "commission": "25%"}, "only provisional"),
        ({"profit_commission": {"share": "10%", "years": 3}}, "valued alone"),
        ({"valuations": {"name": "Inception", "lag": 0}}, "already"),
        ({"valuations": {"name": "A", "lag": 50}}, "Did you mean"),
        ({"valuations": {"name": "A", "lag": 0.5, "reported": 1, "ultimate": 2}}, "cannot be used together"),
    ],
)
def test_bad_input_is_refused(keys: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        found(**keys)


def test_the_command_shows_the_corridor(command: Callable[..., Any]) -> None:
    assert "79,857" in command("price", ROOT / "configs/pricing/contract_features.yaml").out
