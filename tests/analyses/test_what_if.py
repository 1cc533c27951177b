"""An answer is what a fresh run of the changed model gives, and asking changes nothing."""

import json
from unittest.mock import Mock

import pytest
from scipy import stats

import dfa
from dfa.world.streams import Streams
from tests.combinations.design import covering
from tests.combinations.options import SIMULATIONS

LAYER = {"name": "cat", "type": "event_excess", "retention": 100, "limit": 400, "premium": 60, "reinstatements": [1]}
PRICED = {"name": "risk", "type": "risk_excess", "order": 2, "retention": 40, "limit": 200, "technical": {"load": 0.2}}
COMPANY = {
    "format": 1,
    "plan_years": 2,
    "company": {"capital": 400, "tax": {"rate": 0.25}, "dividends": {"payout": 0.5}},
    "economy": {
        "inflation": {"mean": 0.03, "sd": 0.01},
        "assets": {"cash": {"real_return": 0.01}, "equities": {"real_return": 0.05, "capital_volatility": 0.2}},
    },
    "lines": {
        "home": {
            "premium": 1000,
            "unearned": 0.4,
            "expenses": 0.3,
            "attritional": {"loss_ratio": {"lognormal": {"mean": 0.45, "sd": 0.06}}},
            "large": {"frequency": {"poisson": {"mean": 2}}, "severity": {"lognormal": {"mean": 40, "sd": 50}}},
            "payout": [0.6, 0.3, 0.1],
        }
    },
    "catastrophes": {"storm": {"probability": 0.3, "severity": {"lognormal": {"mean": 200, "sd": 200}}}},
    "strategies": {"current": {"reinsurance": [LAYER, PRICED]}, "lighter": {"reinsurance": [LAYER]}},
    "risk_tolerance": [{"name": "ruin", "below": 0, "by_year": 2, "at_most": 0.05}],
    "cost_of_capital": {"equity": 0.1},
}
TREATIES = "strategies.current.reinsurance"
ON_THE_SAME_WORLD = {
    "treaty": {f"{TREATIES}.cat.retention": 150},
    "term that needs the dates": {f"{TREATIES}.cat.reinstatements_pro_rata_time": True},
    "dropped treaty": {f"{TREATIES}.cat": None},
    "capital": {"company.capital": 250},
    "asset mix": {"company.investments.buy": {"cash": 0.5, "equities": 0.5}},
    "rule": {"company.management": [{"name": "shrink", "below": 100, "volume": 0.5}]},
    "volume": {"strategies.current.volume": 0.8},
    "statement": {"risk_tolerance.ruin.at_most": 0.1},
}
ON_OTHER_DRAWS = {
    "loss ratio": {"lines.home.attritional.loss_ratio.lognormal.mean": 0.5},
    "peril": {"catastrophes.storm.probability": 0.4},
    "inflation": {"economy.inflation.sd": 0.03},
    "plan": {"plan_years": 3},
    "growth": {"strategies.current.volume": 1.4},
    "priced treaty": {f"{TREATIES}.risk.retention": 60},
}
COUNT = 1000


@pytest.fixture(scope="module", autouse=True)
def short_pilot():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dfa.world.pilot.SIMULATIONS", 500)
        yield


@pytest.fixture(scope="module")
def company():
    return dfa.WhatIf(dfa.load(COMPANY), COUNT, workers=1)


def assert_as_fresh(answer, model, simulations=COUNT, strategy="current"):
    fresh = dfa.assess_capital(model, simulations, workers=1)["strategies"][strategy]
    figures = answer["strategies"][strategy]
    assert figures["risk_tolerance"] == fresh["risk_tolerance"]
    for end in ("value", "low", "high"):
        assert figures["required_capital"][end] == pytest.approx(fresh["required_capital"][end], rel=1e-6)
    for name in ("profit", "capital_cost", "added"):
        expected = fresh["economic_value"][name]
        assert figures["economic_value"][name] == pytest.approx(expected, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("change", [*ON_THE_SAME_WORLD, *ON_OTHER_DRAWS])
def test_an_answer_is_a_fresh_runs_and_leaves_nothing_behind(company, change):
    changes, before = (ON_THE_SAME_WORLD | ON_OTHER_DRAWS)[change], company.ask()
    assert_as_fresh(company.ask(changes), dfa.load(COMPANY, changes))
    again = company.ask({"company.tax.rate": 0.25})["strategies"]["current"]
    assert again["required_capital"] == before["strategies"]["current"]["required_capital"]
    assert again["change"]["economic_value"]["added"] == {"value": 0, "low": 0, "high": 0}


@pytest.fixture
def streams_opened(monkeypatch):
    """The names of the run's streams, and not the pilot's, that are drawn from here on."""
    opened = Mock(side_effect=Streams.rng)
    monkeypatch.setattr(Streams, "rng", lambda *key: opened(*key))
    return lambda: {call.args[2] for call in opened.call_args_list if call.args[0].seed >= 0}


@pytest.mark.parametrize("change", ON_THE_SAME_WORLD)
def test_a_change_of_strategy_draws_nothing(company, streams_opened, change):
    company.ask(ON_THE_SAME_WORLD[change])
    assert streams_opened() == set()


@pytest.mark.parametrize(("change", "stream"), [("loss ratio", "attritional"), ("peril", "peril")])
def test_a_change_of_risk_draws_only_its_own_streams(company, streams_opened, change, stream):
    company.ask(ON_OTHER_DRAWS[change])
    assert streams_opened() == {stream}


def test_the_change_is_paired_so_a_sure_cost_has_no_noise():
    line = {"premium": 100, "attritional": {"loss_ratio": {"normal": {"mean": 0.9, "sd": 0.1}}}}
    tolerance = [{"name": "ruin", "below": 0, "by_year": 1, "at_most": 0.05}]
    company = dfa.WhatIf(dfa.load({"format": 1, "lines": {"motor": line}, "risk_tolerance": tolerance}), 20_000)
    figures = company.ask({"lines.motor.expenses": 0.05})["strategies"]["gross"]
    assert figures["required_capital"]["low"] < stats.norm(-5, 10).ppf(0.95) < figures["required_capital"]["high"]
    assert list(figures["change"]["required_capital"].values()) == pytest.approx([5] * 3, abs=1e-4)
    assert list(figures["change"]["economic_value"]["profit"].values()) == pytest.approx([-5] * 3)


def test_a_named_strategy_is_compared_with_itself_and_a_new_one_with_the_base(company):
    changes = {"strategies.lighter.reinsurance.cat.limit": 300}
    answer = company.ask(changes, strategy="lighter")
    assert_as_fresh(answer, dfa.load(COMPANY, changes), strategy="lighter")
    assert answer["strategies"]["lighter"]["change"]["from_strategy"] == "lighter"
    added = company.ask({"strategies.twin": COMPANY["strategies"]["current"]}, strategy="twin")["strategies"]["twin"]
    assert (added["change"]["from_strategy"], added["change"]["required_capital"]["value"]) == ("current", 0)


@pytest.mark.parametrize(
    ("changes", "strategy", "said"),
    [
        ({f"{TREATIES}.cat.retension": 5}, None, "retention"),
        ({f"{TREATIES}.cat.limit": -5}, None, "limit"),
        ({"simulation.seed": 2}, None, "is fixed"),
        ({"risk_tolerance.ruin.at_most": 0.0001}, None, "too few"),
        ({}, "curent", "current"),
        ({}, 1, "unknown strategy"),
    ],
)
def test_a_bad_question_is_refused_and_the_next_is_answered(company, changes, strategy, said):
    before = json.dumps(company.ask(ON_THE_SAME_WORLD["treaty"]))
    with pytest.raises(dfa.InputError, match=said):
        company.ask(changes, strategy)
    assert json.dumps(company.ask(ON_THE_SAME_WORLD["treaty"])) == before


def test_dropping_the_base_is_a_change_from_it(company):
    ((name, figures),) = company.ask({"strategies.current": None})["strategies"].items()
    before = company.ask()["strategies"]["current"]["required_capital"]["value"]
    assert (name, figures["change"]["from_strategy"]) == ("lighter", "current")
    assert figures["change"]["required_capital"]["value"] == pytest.approx(
        figures["required_capital"]["value"] - before
    )


def test_a_change_draws_the_warnings_that_it_adds_and_no_others():
    with pytest.warns(UserWarning, match="inflation"):
        company = dfa.WhatIf(dfa.load(COMPANY, {"economy.inflation.mean": 0.9}), 200)
    with pytest.warns(UserWarning, match="tax") as warned:
        company.ask({"company.tax.rate": 1})
    assert len(warned) == 1


def test_more_simulations_than_fit_are_refused():
    with pytest.raises(dfa.InputError, match="this run needs about"):
        dfa.WhatIf(dfa.load(COMPANY), 10**11)


@pytest.mark.slow
@pytest.mark.parametrize("number", [0, 3, 12, 15, 18])
def test_an_answer_is_a_fresh_runs_whatever_the_model_holds(number):
    data = covering()[number].data | {"cost_of_capital": {"equity": 0.1}}
    last = len(data["strategies"]["current"]["reinsurance"]) - 1
    company = dfa.WhatIf(dfa.load(data), SIMULATIONS, workers=1)
    for changes in ({f"{TREATIES}.{last}.placed": 0.5}, {"lines.home.expenses": 0.15}):
        assert_as_fresh(company.ask(changes), dfa.load(data, changes), SIMULATIONS)
