"""What holds for every company holds for one whose opening reserves are chain ladders."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dfa
from dfa.company.items import ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.world.plan import plan_of
from dfa.world.streams import Streams
from dfa.world.world import draw_world
from tests.companies import companies, quick
from tests.engine.test_invariants import (
    AnotherFuture,
    agree,
    check_gross_is_ceded_plus_net,
    check_longer_run,
    check_run_off,
    check_statements,
)

pytestmark = pytest.mark.slow

PAYING = [
    {"paid": [300, 500, 600], "factors": [1.8, 1.2, 1.05], "sigmas": [4, 2, 0.5], "volumes": [900, 1000, 600]},
    {"paid": [90] * 10, "factors": [1.2] * 9, "sigmas": [1] * 9, "volumes": [400] * 9, "systemic": 0},
    {"paid": [500, 0, 70], "ages": [1, 2, 1], "factors": [1, 1.7, 1.2], "sigmas": [0, 9, 1], "volumes": [0, 900, 0]},
]
RECOVERING = {"paid": [400, 900], "factors": [2.5, 0.95, 1.001], "sigmas": [5, 2, 1], "volumes": [900, 700, 500]}


@st.composite
def developing(draw, holding=None, ladders=(*PAYING, RECOVERING)):
    company = draw(companies(holding))
    for line in company["lines"].values():
        kept = {key: value for key, value in line["opening"].items() if not key.startswith(("reserves", "payout"))}
        chosen = {"chain_ladder": draw(st.sampled_from(ladders)), "deterioration": draw(st.sampled_from([0, 0.1]))}
        line["opening"] = kept | chosen
    return company


def arrays_of(company):
    results = dfa.simulate(dfa.load(company), 40, workers=1, keep="all")
    return {name: variable.to_numpy() for name, variable in results.variables.items()}


@pytest.mark.parametrize("kind", ["adverse_development", "loss_portfolio_transfer"])
@quick(6)
@given(st.data())
def test_the_books_balance_add_up_and_run_off_to_nothing(kind, data):
    company = data.draw(developing(kind, PAYING))
    arrays = arrays_of(company)
    agree(arrays["net_worth"][..., 0], company["company"]["capital"], "opening capital")
    check_statements(arrays)
    check_gross_is_ceded_plus_net(arrays, arrays["treaty"])
    check_run_off(arrays)


@pytest.mark.parametrize("kind", ["adverse_development", "loss_portfolio_transfer"])
@quick(4)
@given(st.data())
def test_the_books_balance_when_a_year_recovers_money(kind, data):
    arrays = arrays_of(data.draw(developing(kind, [RECOVERING])))
    agree(
        arrays["total_assets"] - arrays["total_liabilities"],
        arrays["net_worth_rolled_forward"],
        "assets less liabilities",
    )
    check_run_off(arrays)


@quick(10)
@given(developing(), st.integers(1, 2))
def test_the_books_up_to_a_year_do_not_depend_on_later_draws(company, year):
    resolved = ResolvedModel.of(dfa.load(company))
    one, other = (
        BlockProjection(resolved, s).accounts["current"]
        for s in (Streams(1, 0, 40), AnotherFuture(1, 0, 40, after=year))
    )
    for item in ITEMS:
        assert_allclose(one.item(item)[: year + 1], other.item(item)[: year + 1], rtol=1e-12, atol=1e-9, err_msg=item)
    assert not np.allclose(one.item("net_worth")[year + 1], other.item("net_worth")[year + 1])


@quick(10)
@given(developing(), st.sampled_from([1, 7]))
def test_a_longer_run_begins_with_a_shorter_one_bit_for_bit(company, count):
    check_longer_run(company, count)


@quick(5)
@given(developing())
def test_adding_and_reordering_lines_leaves_the_draws_of_the_others_alone(company):
    extra = company["lines"]["motor"] | {"opening": {"chain_ladder": PAYING[1] | {"systemic": 0.3}}}
    larger = company | {"lines": {"marine": extra, **dict(reversed(company["lines"].items()))}}
    keep = "gross_ultimate,line_claims_paid"
    before, after = (dfa.simulate(dfa.load(data), 40, workers=1, keep=keep) for data in (company, larger))
    xr.testing.assert_equal(before, after.sel(year=before.year, line=before.line))


@quick(6)
@given(developing(ladders=[RECOVERING]))
def test_no_valuation_passes_the_highest(company):
    model = dfa.load(company)
    runoff = draw_world(model, plan_of(model), Streams(1, 0, 200)).losses.years[0].runoffs[0]
    years = range(runoff.end + 2)
    values = [np.broadcast_to(runoff.value(known_at, through), 200) for known_at in years for through in years]
    assert_allclose(runoff.highest, np.max(values, axis=0), rtol=1e-12)


def test_checking_a_model_compiles_no_kernel():
    line = {"opening": {"chain_ladder": PAYING[0], "recoverables": 50}}
    company = {"capital": 500, "reserve_discount_rate": 0.03}
    model = {"format": 1, "company": company, "economy": {"inflation": {"sd": 0.01}}, "lines": {"a": line}}
    script = f"""
import dfa
from dfa.checks.expectations import expectations
from dfa.world import kernels
expectations(dfa.load({model}))
assert not any(getattr(kernel, "signatures", None) for kernel in vars(kernels).values())
"""
    subprocess.run([sys.executable, "-c", script], check=True)
