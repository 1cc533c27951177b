"""A section given in place of one that the file states must not silently drop its other keys."""

import pytest

import dfa

MOTOR = {"premium": 100, "expenses": "30%", "attritional": {"loss_ratio": {"lognormal": {"mean": "60%", "sd": "9%"}}}}
MODEL = {
    "format": 1,
    "company": {"capital": 30},
    "economy": {"inflation": {"mean": "2%", "sd": "1%"}},
    "lines": {"motor": MOTOR},
}


@pytest.mark.parametrize(
    ("path", "value", "dropped"),
    [
        ("economy.inflation", {"mean": "6%"}, "sd"),
        ("economy", {"inflation": {"mean": "6%"}}, "inflation.sd"),
        ("lines.motor", {"premium": 120}, "expenses and attritional"),
    ],
)
def test_the_keys_that_would_go_are_named(path, value, dropped):
    with pytest.raises(dfa.InputError, match=f"would drop {dropped}\\."):
        dfa.load(MODEL, {path: value})


def test_null_drops_a_key_on_purpose():
    found = dfa.load(MODEL, {"economy.inflation": {"mean": "6%", "sd": None}})
    assert found.as_data() == dfa.load(MODEL | {"economy": {"inflation": {"mean": "6%"}}}).as_data()


def test_a_distribution_takes_the_place_of_one_of_another_family():
    ratio = {"gamma": {"mean": "60%", "sd": "9%"}}
    found = dfa.load(MODEL, {"lines.motor.attritional.loss_ratio": ratio})
    stated = MODEL | {"lines": {"motor": MOTOR | {"attritional": {"loss_ratio": ratio}}}}
    assert found.as_data() == dfa.load(stated).as_data()


def test_a_stress_is_refused_where_it_is_stated():
    model = dfa.load(MODEL | {"stresses": {"dear": {"economy.inflation": {"mean": "6%"}}}})
    with pytest.raises(dfa.InputError, match=r"stresses\.dear.*would drop sd"):
        dfa.stress(model, 2000)
