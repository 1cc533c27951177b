"""A section given in place of one that the file states must not silently drop its other keys."""

import pytest

import dfa
from tests.released.test_format_1 import HERE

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
        ("economy.inflation", "6%", "sd"),
        ("economy", {"inflation": "6%"}, "inflation.sd"),
        ("lines.motor", {"premium": 120}, "expenses and attritional"),
        ("lines", {"motor": {"premium": 120}}, "motor.expenses and motor.attritional"),
        ("lines", {"marine": MOTOR}, "motor"),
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


def test_the_advice_names_a_key_that_exists():
    with pytest.raises(dfa.InputError, match=r"as in lines\.motor\.premium\."):
        dfa.load(MODEL, {"lines": {"motor": {"premum": 1, "premium": 120}}})


def test_null_drops_a_holding_a_line_and_a_treaty():
    share = {"type": "quota_share", "share": "10%"}
    stated = MODEL | {"strategies": {"a": {"reinsurance": [share | {"name": "one"}, share | {"name": "two"}]}}}
    changes = {
        "company.portfolio": {"cash": "rest", "equities": None},
        "lines": {"motor": None, "marine": MOTOR},
        "strategies.a.reinsurance.one": None,
    }
    found = dfa.load(stated, changes)
    assert (list(found.company.portfolio), list(found.lines)) == (["cash"], ["marine"])
    assert [treaty.name for _, treaty in found.treaties()] == ["two"]


def test_a_studys_sections_are_guarded_too():
    with pytest.raises(dfa.InputError, match="would drop frequency"):
        dfa.pricing.price(HERE / "study.yaml", {"claims": {"severity": "3m"}})


def test_a_stress_that_draws_a_warning_says_so():
    large = {"frequency": 2, "severity": 5}
    (warning,) = dfa.stress(dfa.load(MODEL | {"stresses": {"big": {"lines.motor.large": large}}}), 2000, tornado=False)[
        "warnings"
    ]
    assert warning.startswith('under "big", lines.motor.large')
    assert "fixed count" in warning


@pytest.mark.parametrize(
    ("rest", "changes"),
    [
        ("stresses: {dear: {economy.inflation: {mean: 6%, sd: }}}", {}),
        (
            "strategies: {a: {reinsurance: [{name: q, type: quota_share, share: 5%}, "
            "{name: x, type: stop_loss, retention: 9, limit: , premium: 1}]}}",
            {"strategies.a.reinsurance.q": None},
        ),
    ],
)
def test_a_key_left_blank_is_not_taken_for_null(tmp_path, rest, changes):
    (path := tmp_path / "model.yaml").write_text(f"format: 1\n{rest}\n", encoding="utf-8")
    with pytest.raises(dfa.InputError, match="has no value"):
        dfa.load(path, changes)
