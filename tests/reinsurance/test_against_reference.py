"""The product against the claim-by-claim reference, on generated programmes."""

import datetime
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import dfa
from dfa.analyses.as_if import as_if
from dfa.reinsurance.accounts import TreatyBooks
from dfa.reinsurance.listing import read_listing
from dfa.reinsurance.resolving import contracts_of
from dfa.tables import read_table
from dfa.world.plan import plan_of
from dfa.world.streams import Streams
from dfa.world.world import draw_world
from tests.reinsurance import reference
from tests.reinsurance.cases import event, model_of, quota, risk
from tests.reinsurance.programmes import programmes

pytestmark = pytest.mark.slow


def examples(count):
    return settings(
        max_examples=count, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


EXTRA = st.sampled_from([0, 0, 6, 25])
ROWS = st.fixed_dictionaries(
    {
        "year": st.sampled_from([2021, 2021, 2022, 2023, 2025]),
        "line": st.sampled_from("ab"),
        "event": st.sampled_from(["", "", "x", "y"]),
        "loss": st.sampled_from([70, 0, 8, 20, 33, 45, 110, 180]),
        "expenses": EXTRA,
        "eco": EXTRA,
        "xpl": EXTRA,
        "sum_insured": st.sampled_from([200, 500, 3000]),
        "delay": st.integers(0, 3),
    }
)


@examples(200)
@given(programmes(), st.lists(ROWS, min_size=6, max_size=16))
def test_a_listing_is_ceded_as_the_wordings_say(treaties, rows):
    first, claims, table = min(row["year"] for row in rows), [], []
    for number, row in enumerate(rows):
        date = datetime.date(row["year"], 1, 1) + datetime.timedelta(20 * number)
        peril = "storm" if row["event"] == "x" else ""
        table.append(
            row | {"kind": "large", "date": str(date), "peril": peril, "paid_year": row["year"] + row["delay"]}
        )
        claims.append(
            reference.Claim(
                row["year"] - first + 1,
                row["line"],
                row["event"] or number,
                {part: row[part] for part in ("loss", "expenses", "eco", "xpl")},
                peril=peril,
                sum_insured=row["sum_insured"],
                time=20 * number / 365,
                payments={key: {row["delay"]: 1.0} for key in ("loss", "expenses", "eco", "xpl")},
            )
        )
    # An event takes its place, and its date, from its first row, whether or not a treaty covers that row.
    leaders = {}
    for claim in claims:
        claim.time = leaders.setdefault((claim.year, claim.event), claim.time)
    years = range(1, max(claim.year for claim in claims) + 1)
    expected = reference.cede(treaties, claims, len(years))

    model = dfa.load(model_of(treaties))
    found = as_if(model, read_listing(read_table(pd.DataFrame(table)), model))["strategies"]["s"]
    names = {"recoveries": "recovered", "reinstatement_premium": "reinstatement_premium"}
    for treaty, key in itertools.product(treaties, names):
        wanted = [treaty.get("placed", 1) * getattr(expected[treaty["name"]], names[key])[year] for year in years]
        assert found["treaties"][treaty["name"]]["by_year"][key] == pytest.approx(wanted, abs=1e-8), treaty["name"]
    gross = sum(sum(claim.parts.values()) for claim in claims)
    assert found["net"] == pytest.approx(gross - sum(own["recoveries"] for own in found["treaties"].values()))


def lognormal(mean, sd):
    return {"lognormal": {"mean": mean, "sd": sd}}


# Estimates move a great deal here, so that a claim can enter a layer and leave it again.
BOOK = {
    "plan_years": 2,
    "economy": {"inflation": {"mean": 0.04, "sd": 0.06, "autocorrelation": 0.5}},
    "lines": {
        "a": {
            "premium": 50,
            "attritional": {"loss_ratio": lognormal(0.5, 0.1)},
            "large": {
                "frequency": {"poisson": {"mean": 0.8}},
                "claimants": {"discrete": {"values": [1, 2, 3], "probabilities": [0.5, 0.3, 0.2]}},
                "severity": lognormal(20, 25),
                "policy_limit": 60,
                "xpl_probability": 0.5,
                "claim_expenses": {"mean": 4, "sigma": 0.8},
                "eco": {"probability": 0.2, "severity": lognormal(20, 10)},
            },
            "payout": [0.3, 0.4, 0.3],
            "payout_sd": [0.1, 0.1, 0.1],
            "reserve_volatility": 0.4,
        },
        "b": {
            "large": {"frequency": {"poisson": {"mean": 1}}, "severity": lognormal(20, 30), "settlement": "lump_sum"},
            "payout": [0.5, 0.5],
            "reserve_volatility": 0.3,
        },
    },
    "catastrophes": {"storm": {"probability": 0.3, "severity": lognormal(50, 40), "lines": {"a": 0.3, "b": 0.7}}},
}
PARTS = {"claim_expenses": "expenses", "eco": "eco", "xpl": "xpl"}


def claims_of(losses, simulation, known_at, through):
    """One simulation's claims: what they have cost by `through`, as estimated at `known_at`."""
    found = {}
    for year in losses.years[1 : known_at + 1]:
        rows = year.claims
        costs = [year.factors(known_at, end)[:, simulation] for end in range(year.year, through + 1)]
        for row in range(rows.offsets[simulation], rows.offsets[simulation + 1]):
            cohort, cumulative = year.cohorts[rows.cohort[row]], [cost[rows.cohort[row]] for cost in costs]
            kind = "large" if cohort.kind in PARTS else cohort.kind
            blank = reference.Claim(year.year, "ab"[cohort.line], rows.occurrence[row], {}, kind, time=rows.time[row])
            claim = found.setdefault((year.year, rows.claim[row]), blank)
            claim.peril = cohort.source if kind == "catastrophe" else ""
            claim.parts[part := PARTS.get(cohort.kind, "loss")] = rows.size[row] * cumulative[-1]
            claim.payments[part] = {
                age: paid / cumulative[-1] for age, paid in enumerate(np.diff([0, *cumulative])) if paid
            }
    return list(found.values())


def check_projection(treaties, simulations):
    model = dfa.load(model_of(treaties, **BOOK))
    plan = plan_of(model)
    dated = replace(plan, demands=replace(plan.demands, claim_times=True))
    world = draw_world(model, dated, Streams(7, 0, simulations))
    contracts = contracts_of(model, plan, model.strategies["s"].reinsurance)
    accounts = TreatyBooks(model, world).of(contracts)
    for simulation, year in itertools.product(range(simulations), range(1, plan.horizon + 1)):
        booked = reference.cede(treaties, claims_of(world.losses, simulation, year, plan.horizon), 2)
        paid = reference.cede(treaties, claims_of(world.losses, simulation, year, year), 2)
        for treaty, own in zip(treaties, accounts, strict=True):
            name = treaty["name"]
            wanted = (booked[name].recovered, booked[name].reinstatement_premium, paid[name].recovered)
            found = (own.recoveries_incurred, own.reinstatement_premium, own.recoveries_received)
            at_year = [np.broadcast_to(own.columns.widen(part)[year], simulations)[simulation] for part in found]
            totals = [treaty.get("placed", 1) * sum(by_year.values()) for by_year in wanted]
            assert at_year == pytest.approx(totals, abs=1e-8), (name, simulation, year)
    return accounts


@examples(30)
@given(programmes(types=["quota_share"]))
def test_simulated_claims_are_booked_and_paid_as_the_wordings_say(treaties):
    check_projection(treaties, 25)


def test_high_layers_that_most_simulations_never_reach_are_booked_and_paid_as_the_wordings_say():
    priced = {"premium": 5, "reinstatements": [1.0], "order": 2}
    treaties = [
        quota(0.2, name="share", event_limit=15),
        risk(10, 70, name="low", **priced | {"reinstatements": []}),
        risk(30, 80, name="high", drops_down="low", **priced),
        event(40, 90, name="clash", index_clause={"rate": 0.05}, rolling_limit=25, **priced | {"order": 3}),
    ]
    accounts = check_projection(treaties, 500)
    assert all(own.columns.touched is not None and own.ultimate.any() for own in accounts[1:])
