"""The answers checked by other roads: plain runs of the ledger, fresh seeds and many seeds."""

import math
from typing import Any

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import dfa
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.world.streams import BLOCK, Streams
from tests.capital.cases import ADDITIVE, QUOTA_SHARE, RUIN, Z, assert_chance, assessed, line, strict
from tests.companies import companies, quick
from tests.models import reinsured

pytestmark = pytest.mark.slow

ROUNDING = 1e-8
"""At the required capital one simulation sits on the hurdle, to the ledger's rounding, and it passes."""
STATEMENTS = {
    "net_worth": 0,
    "solvency_i_ratio": 1.5,
    "rbc_ratio": 1.0,
    "scr_ratio": 1.2,
    "mcr_ratio": 1.0,
}
RBC = {"reserve_risk": 0.275, "reserve_discount": 0.928, "loss_ratio": 0.917, "premium_discount": 0.942}
GOING_CONCERN = {
    "format": 1,
    "plan_years": 3,
    "company": {
        "capital": 50,
        "portfolio": {"bonds": "rest"},
        "investments": {"buy": {"bonds": 0.7, "equities": 0.3}},
        "tax": {"rate": 0.3},
        "dividends": {"payout": 0.5},
    },
    "economy": {
        "inflation": {"mean": 0.03, "sd": 0.01},
        "assets": {
            "cash": {"real_return": 0.01},
            "bonds": {"real_return": 0.02, "capital_volatility": 0.06},
            "equities": {"real_return": 0.05, "capital_volatility": 0.2},
        },
    },
    "lines": {"motor": line() | {"unearned": 0.4, "payout": [0.6, 0.4], "reserve_volatility": 0.1}},
    "catastrophes": {"storm": {"probability": 0.2, "severity": {"lognormal": {"mean": 20, "sd": 20}}}},
    "strategies": reinsured({"name": "cat", "type": "event_excess", "retention": 15, "limit": 50, "premium": 3}),
    "regulation": {
        "euro": 1e-6,
        "solvency_i": {"rules": 2002},
        "rbc": {"rules": 1996, "bonds": 0.01, "lines": {"motor": RBC}},
        "solvency_ii": {
            "rules": 2019,
            "lines": {"motor": "motor_liability"},
            "risk_free_rate": 0.03,
            "counterparty_rating": "A",
            "bond_duration": 4,
            "bond_ratings": {"A": 1},
        },
    },
    "risk_tolerance": [
        {"name": measure, "measure": measure, "below": below, "by_year": 3, "at_most": 0.05}
        for measure, below in STATEMENTS.items()
    ],
}


@pytest.fixture(scope="module")
def going_concern() -> Any:
    return strict(dfa.assess_capital(dfa.load(GOING_CONCERN), 10_000, 1, workers=1))["strategies"]["current"]


@pytest.mark.parametrize("measure", STATEMENTS)
def test_a_plain_run_at_the_required_capital_fails_as_often_as_allowed(going_concern: Any, measure: str) -> None:
    model = dfa.load(GOING_CONCERN, capital=going_concern["required_capital"]["by_statement"][measure]["value"])

    def failures(seed: int) -> int:
        values = dfa.simulate(model, 10_000, seed=seed, workers=1, keep=[measure])[measure]
        hurdle = STATEMENTS[measure] - ROUNDING
        return int((values.sel(strategy="current", year=[1, 2, 3]) < hurdle).any("year").sum())

    assert failures(seed=1) == 500
    assert_chance(failures(seed=2) / 10_000, 0.05, 10_000, 10_000)


def test_shares_of_a_regulatory_requirement_sum_to_it(going_concern: Any) -> None:
    required = going_concern["required_capital"]
    assert required["value"] == max(own["value"] for own in required["by_statement"].values())
    assert "message" not in required
    for method in ADDITIVE:
        for key in ("allocation", "allocation_by_risk"):
            assert sum(going_concern[key][method].values()) == pytest.approx(required["value"])


SEEDS = 200


@pytest.fixture(scope="module")
def many_seeds() -> list[Any]:
    lines = {"a": line(5, 6), "b": line(5, 8)}
    cover = QUOTA_SHARE | {"commission": 0.225}
    statement = RUIN | {"at_most": 0.05}
    return [
        assessed(2000, seed, lines=lines, strategies=reinsured(cover), risk_tolerance=[statement])
        for seed in range(SEEDS)
    ]


Z95 = 1.644854
TRUTHS = {
    "required_capital": 6 * Z95 - 8,
    "released": 4 * Z95 - 2,
    "released.cost_rate": 2 / (4 * Z95 - 2),
    "allocation_intervals.tvar.b": 0.64 * 6 * Z95 - 4,
    "allocation_intervals.covariance.b": 0.64 * 6 * Z95 - 4,
    "allocation_intervals.shapley.b": (4.8 + 6 - 3.6) / 2 * Z95 - 4,
    "risk_measures.one_year.var.99": 6 * Z - 8,
    "risk_measures.one_year.tvar.95": 6 * 2.062713 - 8,
}


@pytest.mark.parametrize("path", TRUTHS)
def test_the_95_per_cent_intervals_cover_the_truth_that_often(many_seeds: list[Any], path: str) -> None:
    estimates = many_seeds
    for key in path.split("."):
        estimates = [found[key] for found in estimates]
    low, value, high = (np.array([found[end] for found in estimates]) for end in ("low", "value", "high"))
    coverage = np.mean((low <= TRUTHS[path]) & (TRUTHS[path] <= high))
    assert_chance(float(coverage), 0.95, SEEDS)
    # Coverage alone would not show an interval that is far too wide.
    assert np.mean(high - low) < 1.5 * 2 * 1.96 * value.std()


@quick(6)
@given(companies())
def test_the_lines_results_and_funds_sum_to_the_companys(data: dict[str, Any]) -> None:
    block = BlockProjection(ResolvedModel.of(dfa.load(data)), Streams(1, 0, 200), by_line=True)
    for books in block.accounts.values():
        whole = books.insurance
        assert_allclose(books.lines.result.sum(axis=1) - whole.result, 0, atol=1e-6)
        assert_allclose(books.lines.funds.sum(axis=1) - (whole.liabilities - whole.assets), 0, atol=1e-6)


@quick(5)
@given(companies())
def test_the_curve_and_the_required_capital_agree_with_plain_runs(data: dict[str, Any]) -> None:
    years = data["plan_years"]
    data = data | {"risk_tolerance": [RUIN | {"below": 500, "by_year": years, "at_most": 0.1}]}
    found = strict(dfa.assess_capital(dfa.load(data), 300, 1, workers=1))["strategies"]["current"]

    def failures(capital: float) -> int:
        results = dfa.simulate(dfa.load(data, capital=capital), 300, seed=1, workers=1)
        return int((results.net_worth.sel(strategy="current", year=slice(0, years)) < 500 - ROUNDING).any("year").sum())

    required, curve = found["required_capital"]["value"], found["against_capital"]
    assert failures(required) <= 30 < failures(required * 0.9999)
    middle = len(curve["capital"]) // 4
    assert failures(curve["capital"][middle]) == round(300 * curve["risk_tolerance"]["ruin"][middle]["value"])
    for method in ADDITIVE:
        assert math.fsum(found["allocation"][method].values()) == pytest.approx(required)


@quick(8)
@given(companies())
def test_the_curve_of_net_worth_lost_agrees_with_plain_runs(data: dict[str, Any]) -> None:
    years = data["plan_years"]
    lost = {"name": "lost", "measure": "net_worth_lost", "above": 0.15, "by_year": years, "at_most": 0.1}
    data = data | {"risk_tolerance": [lost], "strategies": {}}
    curve = dfa.assess_capital(dfa.load(data), 300, 1, workers=1)["strategies"]["gross"]["against_capital"]
    for point in (2, 10, -1):
        results = dfa.simulate(dfa.load(data, capital=curve["capital"][point]), 300, seed=1, workers=1)
        failing = results.profit_after_tax < -0.15 * results.net_worth.shift(year=1)
        chance = float(failing.sel(year=slice(1, years)).any("year").mean())
        assert curve["risk_tolerance"]["lost"][point]["value"] == pytest.approx(chance)


@quick(2)
@given(companies())
def test_the_answers_do_not_depend_on_the_number_of_workers(data: dict[str, Any]) -> None:
    current = {"reinsurance": data["strategies"]["current"]["reinsurance"][:1]}
    model = dfa.load(data | {"strategies": {"current": current}})
    one, two = (dfa.assess_capital(model, BLOCK + 100, 1, workers=workers) for workers in (1, 2))
    assert strict(one) == strict(two)
