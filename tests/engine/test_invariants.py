"""What holds for every company."""

import json
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dfa
from dfa.checks.validation import load_stored
from dfa.company.items import BALANCE_SHEET, CASH_FLOW, DEDUCTIONS, INCOME_STATEMENT, ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.spec.treaty_kinds import TreatyType
from dfa.world.streams import BLOCK, Streams
from tests.companies import companies, quick

INVESTMENTS = ("cash", "bonds", "equities", "property")


def agree(found, expected, what):
    assert_allclose(found, np.broadcast_to(expected, np.shape(found)), 1e-9, 1e-7, equal_nan=False, err_msg=what)


def down_the_page(r, statement, first, total):
    """The signed sum of a statement's lines from `first` to just above `total`."""
    names = list(statement)
    return sum(-r[name] if name in DEDUCTIONS else r[name] for name in names[names.index(first) : names.index(total)])


def check_statements(r):
    agree(r["total_assets"] - r["total_liabilities"], r["net_worth_rolled_forward"], "assets less liabilities")
    retained = (r["profit_after_tax"] - r["dividends"] + r["new_capital"]).cumsum(axis=-1)
    agree(r["net_worth"], r["net_worth"][..., :1] + retained, "rolled-forward equity")
    for statement, first, total in (
        (INCOME_STATEMENT, "gross_earned_premium", "underwriting_result"),
        (INCOME_STATEMENT, "underwriting_result", "profit_before_tax"),
        (INCOME_STATEMENT, "profit_before_tax", "profit_after_tax"),
        (BALANCE_SHEET, "cash", "total_assets"),
        (BALANCE_SHEET, "claims_reserves", "total_liabilities"),
        (CASH_FLOW, "gross_written_premium", "insurance_cash_flow"),
        (CASH_FLOW, "insurance_cash_flow", "net_purchases"),
    ):
        agree(r[total], down_the_page(r, statement, first, total), total)
    held = sum(r[name] for name in INVESTMENTS)
    agree(np.diff(held), (r["net_purchases"] + r["investment_gains"])[..., 1:], "investments")
    for name in (*INVESTMENTS, "borrowing", "claims_reserves", "dividends", "tax_losses"):
        assert (r[name] + (r["unrealised_bond_gains"] if name == "bonds" else 0)).min() > -1e-7, name


def check_gross_is_ceded_plus_net(r, treaties):
    agree(r["gross_claims_incurred"], r["recoveries_incurred"] + r["line_net_claims_incurred"].sum(axis=-1), "net")
    agree(r["gross_claims_paid"].sum(axis=-1), r["gross_ultimate"].sum(axis=(1, 2)), "gross ultimate")
    agree(r["ceded_ultimate"].sum(axis=1), r["treaty_recoveries_incurred"].sum(axis=1), "ceded ultimate")
    past = r["recoveries_incurred"][-1]  # all that the gross strategy has
    for position, name in enumerate(("current", "lighter")):
        own = [k for k, label in enumerate(treaties) if label.startswith(f"{name}/")]
        agree(r["recoveries_incurred"][position], past + r["treaty_recoveries_incurred"][..., own].sum(axis=-1), name)
        assert (r["gross_ultimate"].sum(axis=-1) - r["ceded_ultimate"][..., own].sum(axis=-1)).min() > -1e-7


def check_longer_run(company, count):
    model = dfa.load(company)
    short, long = (dfa.simulate(model, n, workers=1, keep="all") for n in (count, 60))
    for name in short:
        assert_array_equal(short[name], long[name].isel(simulation=slice(count)), err_msg=name)


def check_run_off(r):
    for name in (
        *("claims_reserves", "unearned_premium", "recoverables", "ceded_unearned_premium", "reinsurance_receivable"),
        *("reinsurance_payable", "deferred_acquisition_costs", "deferred_ceded_commission"),
    ):
        agree(r[name][..., -1], 0, name)
    agree((r["ceded_premium_paid"] - r["ceded_earned_premium"]).sum(axis=-1), 0, "ceded premium")
    agree((r["ceded_commission_received"] - r["ceded_commission"]).sum(axis=-1), 0, "ceded commission")
    collectable = r["treaty_recoveries_incurred"] - r["treaty_bad_debts"]
    agree(r["treaty_recoveries_received"].sum(axis=1), collectable.sum(axis=1), "recoveries")


@pytest.mark.parametrize("kind", get_args(TreatyType))
@quick(8)
@given(st.data())
def test_the_books_balance_add_up_and_run_off_to_nothing(kind, data):
    company = data.draw(companies(holding=kind))
    results = dfa.simulate(dfa.load(company), 40, workers=1, keep="all")
    arrays = {name: variable.to_numpy() for name, variable in results.variables.items()}
    agree(arrays["net_worth"][..., 0], company["company"]["capital"], "opening capital")
    check_statements(arrays)
    check_gross_is_ceded_plus_net(arrays, arrays["treaty"])
    check_run_off(arrays)


@dataclass(frozen=True)
class AnotherFuture(Streams):
    after: int = 0

    def rng(self, year, *name):
        return super().rng(year, *name, "otherwise") if year > self.after else super().rng(year, *name)


@quick(40)
@given(companies(), st.integers(1, 3))
def test_the_books_up_to_a_year_do_not_depend_on_later_draws(company, year):
    resolved = ResolvedModel.of(dfa.load(company))
    year = min(year, resolved.plan.horizon)
    one, other = (
        BlockProjection(resolved, s).accounts["current"]
        for s in (Streams(1, 0, 40), AnotherFuture(1, 0, 40, after=year))
    )
    for item in ITEMS:
        assert_allclose(one.item(item)[: year + 1], other.item(item)[: year + 1], rtol=1e-12, atol=1e-9, err_msg=item)
    if year < company["plan_years"] and company["lines"]["motor"]["unearned"][year - 1]:
        assert not np.allclose(one.item("net_worth")[year + 1], other.item("net_worth")[year + 1])


@pytest.mark.slow
@quick(25)
@given(companies(), st.sampled_from([7, 1, 2]))
def test_a_longer_run_begins_with_a_shorter_one_bit_for_bit(company, count):
    check_longer_run(company, count)


@quick(3)
@given(companies())
def test_blocks_differ_from_each_other_but_not_with_the_number_of_workers(company):
    model = dfa.load(company)
    one, two = dfa.simulate(model, BLOCK + 200, workers=1), dfa.simulate(model, BLOCK + 300, workers=2)
    xr.testing.assert_identical(one, two.isel(simulation=slice(BLOCK + 200)))
    assert not np.allclose(one.gross_ultimate[:200], one.gross_ultimate[BLOCK:])


@quick(20)
@given(companies())
def test_adding_and_reordering_components_leaves_the_draws_of_the_others_alone(company):
    extra = {"premium": 500, "attritional": {"loss_ratio": {"gamma": {"mean": 0.6, "sd": 0.1}}}, "payout": [0.125] * 8}
    extra["sums_insured"] = company["lines"]["motor"]["sums_insured"]
    flood = {"probability": 0.5, "severity": {"gamma": {"mean": 99, "sd": 50}}, "lines": {"marine": 1}}
    treaty = {"name": "new", "type": "quota_share", "share": 0.5, "basis": "risks_attaching", "delay_months": 30}
    larger = company | {
        "lines": {"marine": extra, **dict(reversed(company["lines"].items()))},
        "catastrophes": {"flood": flood, **company["catastrophes"]},
        "strategies": {"new": {"reinsurance": [treaty]}, **company["strategies"]},
    }
    keep = "gross_ultimate,line_claims_paid,inflation,asset_return"
    before, after = (dfa.simulate(dfa.load(data), 40, workers=1, keep=keep) for data in (company, larger))
    xr.testing.assert_equal(before, after.sel(year=before.year, line=before.line))


@quick(15)
@given(companies())
def test_a_strategy_does_not_depend_on_the_others_or_on_how_its_treaties_are_listed(company):
    programme = company["strategies"]["current"]["reinsurance"]
    together = company | {"strategies": dict(reversed(company["strategies"].items()))}
    alone = company | {"strategies": {"current": {"reinsurance": programme[::-1]}}}
    one, other = (dfa.simulate(dfa.load(data), 40, workers=1).sel(strategy="current") for data in (together, alone))
    agree(one.net_worth, other.net_worth, "net worth")


@quick(25)
@given(companies())
def test_a_model_loads_back_from_the_data_that_is_stored(company):
    model = dfa.load(company)
    assert load_stored(json.loads(json.dumps(model.as_data()))).model_dump() == model.model_dump()
