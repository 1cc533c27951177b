"""What holds for every company still holds with rates, the cycle, dependence, rules and a group switched on."""

import json
from typing import get_args

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dfa
from dfa.checks.validation import load_stored
from dfa.company.group import INTERNAL_ITEMS
from dfa.company.items import ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.runner import IN_FORCE, LedgerRunner
from dfa.spec.treaty_kinds import TreatyType
from dfa.world.streams import BLOCK, Streams
from tests.capital.test_reruns import GOING_CONCERN, RBC
from tests.companies import companies, dynamic_companies, quick
from tests.engine.test_invariants import AnotherFuture, agree, check_longer_run, check_run_off, check_statements

pytestmark = pytest.mark.slow


def regulated(data):
    """With every regime, and a rule that looks at the SCR."""
    regulation = {
        "euro": 1e-6,
        "solvency_i": {"rules": 2002},
        "rbc": {"rules": 1996, "bonds": 0.01, "lines": dict.fromkeys(data["lines"], RBC)},
        "solvency_ii": {"rules": 2027, "counterparty_rating": "A", "lines": dict.fromkeys(data["lines"], "property")},
    }
    rules = [*data["company"]["management"], {"name": "scr", "measure": "scr_ratio", "below": 1.5, "volume": 0.8}]
    data = data | {"regulation": regulation, "company": data["company"] | {"management": rules}}
    return data | {"catastrophes": {}, "market": {"ar2": {"first": 0.5, "sd": 0.1}}}  # which spares the long pilot


@pytest.mark.parametrize("kind", get_args(TreatyType))
@quick(2)
@given(st.data())
def test_the_books_balance_add_up_and_run_off_to_nothing(kind, data):
    company = data.draw(dynamic_companies(holding=kind))
    results = dfa.simulate(dfa.load(company), 40, workers=1, keep="all")
    r = {name: variable.to_numpy() for name, variable in results.variables.items()}
    agree(r["net_worth"][..., 0], 1600, "opening capital")
    check_statements(r)
    check_run_off(r)
    agree(r["gross_claims_paid"].sum(axis=-1), r["gross_ultimate"].sum(axis=(2, 3)), "gross ultimate")
    agree(r["line_net_underwriting_result"].sum(axis=-1), r["underwriting_result"], "lines")
    if "group" in company:
        for name in (*INTERNAL_ITEMS, "internal_dividends", "internal_capital"):
            agree(r[name].sum(axis=-1), 0, name)
        for name in ("net_worth", "profit_after_tax", "tax"):
            agree(r[f"company_{name}"].sum(axis=-1), r[name], name)
        moves = r["company_profit_after_tax"] + r["internal_dividends"] + r["internal_capital"]
        moves[..., 0] += r["new_capital"] - r["dividends"]
        agree(np.diff(r["company_net_worth"], axis=2), moves[:, :, 1:], "each company's equity")


@quick(10)
@given(dynamic_companies(), st.integers(0, 3))
def test_the_books_ratios_and_next_years_decisions_do_not_depend_on_later_draws(company, year):
    resolved = ResolvedModel.of(dfa.load(regulated(company)))
    year = min(year, resolved.plan.horizon - 1)
    futures = (Streams(1, 0, 40), AnotherFuture(1, 0, 40, after=year))
    one, other = (BlockProjection(resolved, streams, by_line=True).accounts["current"] for streams in futures)
    for item in (*ITEMS, *(name for regime in one.regimes for name in regime.variables)):
        assert_allclose(one.item(item)[: year + 1], other.item(item)[: year + 1], rtol=1e-12, atol=1e-9, err_msg=item)
    assert_array_equal(one.item(IN_FORCE)[: year + 2], other.item(IN_FORCE)[: year + 2])
    if year < company["plan_years"]:
        assert not np.allclose(one.item("net_worth")[year + 1], other.item("net_worth")[year + 1])


@quick(3)
@given(dynamic_companies())
def test_running_some_simulations_again_gives_what_a_whole_run_from_that_capital_does(company):
    model, years = dfa.load(regulated(company)), company["plan_years"]
    rows, capitals = np.array([3, 3, 3, 17, 0, 3]), np.array([900, 1450, 2500, 900, 1450, 900])
    runner = (
        BlockProjection(ResolvedModel.of(model), Streams(1, 0, 20), by_line=True)
        .accounts["current"]
        .runner(LedgerRunner, years)
    )
    found = runner.part(rows=rows).run(capitals, ["net_worth"], ["scr_ratio"])
    for capital in np.unique(capitals):
        whole = dfa.simulate(dfa.load(regulated(company), capital=float(capital)), 20, keep="net_worth,scr")
        for name in ("net_worth", "scr"):
            agree(found[name][:, capitals == capital].T, whole[name][0, rows[capitals == capital], : years + 1], name)


@quick(5)
@given(dynamic_companies(), st.sampled_from([7, 1, 2]))
def test_a_longer_run_begins_with_a_shorter_one_bit_for_bit(company, count):
    check_longer_run(regulated(company), count)


@quick(2)
@given(dynamic_companies())
def test_the_results_do_not_depend_on_the_number_of_workers(company):
    model = dfa.load(company | {"strategies": {"current": company["strategies"]["current"]}})
    xr.testing.assert_identical(*(dfa.simulate(model, BLOCK + 200, workers=workers) for workers in (1, 2)))


@quick(10)
@given(dynamic_companies())
def test_a_model_loads_back_from_the_data_that_is_stored(company):
    model = dfa.load(company)
    assert load_stored(json.loads(json.dumps(model.as_data()))).model_dump() == model.model_dump()


IDLE = {
    "market": {"ar2": {"first": 0.5}},
    "company.management": [{"name": "never", "below": -1e9, "volume": 0.5, "asset_mix": {"cash": 1}}],
    "dependence.common_shocks.never": {"probability": 0, "effects": {"motor.attritional": 0.5}},
}


@quick(10)
@given(companies() | st.just(GOING_CONCERN))
def test_options_that_never_act_change_no_number(company):
    plain, idle = (dfa.simulate(dfa.load(company, changes), 40, workers=1, keep="all") for changes in ({}, IDLE))
    for name in plain:
        one, other = xr.broadcast(plain[name], idle[name])
        assert_allclose(other.transpose(*one.dims), one, rtol=1e-9, atol=1e-7, err_msg=name)
