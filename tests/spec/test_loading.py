import pytest

import dfa
from tests.models import CONFIGS, EXAMPLE, model_of


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")]
)
def test_a_file_means_the_same_however_it_was_saved(example, encoding, newline):
    expected = dfa.load(example, {"name": "Société"}).as_data()
    example.write_bytes(EXAMPLE.replace("Example", "Société").replace("\n", newline).encode(encoding))
    assert dfa.load(example).as_data() == expected


def test_an_override_finds_a_treaty_by_name_or_position_and_leaves_its_aliases_alone():
    changes = {"strategies.current.reinsurance.layer1.limit": "5m", "strategies.current.reinsurance[1].placed": "50%"}
    current, extra = (s.reinsurance for s in dfa.load(CONFIGS / "wispr-demo.yaml", changes).strategies.values())
    assert (current[0].limit, current[1].placed) == ((5e6,), (0.5,))
    assert (extra[1].limit, extra[2].placed) == ((10e6,), (0.95,))


def test_loading_leaves_the_dictionary_unchanged():
    data = {"format": 1, "company": {"capital": 1}}
    assert dfa.load(data, {"company.capital": 2}).company.capital == 2
    assert data == {"format": 1, "company": {"capital": 1}}


@pytest.mark.parametrize(
    ("portfolio", "expected"),
    [({"cash": 20, "bonds": 80}, [10, 40]), ({"cash": 20, "bonds": "rest"}, [20, 30])],
)
def test_a_change_of_capital_falls_on_the_rest_or_else_on_every_holding(portfolio, expected):
    data = {"format": 1, "company": {"capital": 100, "portfolio": portfolio}, "lines": {"only": {}}}
    opening = dfa.simulate(dfa.load(data, capital=50), 1, keep="cash,bonds").isel(strategy=0, simulation=0, year=0)
    assert [float(opening.cash), float(opening.bonds)] == pytest.approx(expected)


@pytest.mark.parametrize("mean", [55, "55"])
def test_a_loss_ratio_without_its_per_cent_sign_is_refused_even_in_quotes(mean):
    with pytest.raises(dfa.InputError, match='Did you mean "55%"'):
        model_of(lines={"only": {"premium": 1, "attritional": {"loss_ratio": {"normal": {"mean": mean, "sd": "2%"}}}}})


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "not a model file"),
        (b"PK\x03\x04\x14\x00\x06\x00\x08", "not a text file"),
        (b"format: 1\nlines:\n\tmotor: {}\n", r":3: .*tab"),
        (b"format: 1\nname: [a\n", "not valid YAML"),
        (b"format: 1\nname: !!python/object/apply:os.getcwd []\n", r":2: .*no tag"),
        (b"format: 1\nlines: &a {motor: *a}\n", "levels deep"),
        (b"format: 2\n", "Upgrade dfa"),
        (b"name: x\n", "Add format: 1"),
        (b"format: 1\nlines: {a: {premium: 1,000,000}}\n", "a comma separates entries"),
        (b"format: 1\ncompany:\n  portfolio:\n    cash:\n", r":4: .*has no value"),
    ],
)
def test_a_file_that_is_no_model_says_why(example, content, complaint):
    example.write_bytes(content)
    with pytest.raises(dfa.InputError, match=complaint):
        dfa.load(example)


@pytest.mark.parametrize(
    ("sections", "choices"),
    [
        ({"regulation": {"solvency_i": {"rules": 1990}}}, "1973, 2002"),
        ({"economy": {"scenarios": {"file": __file__, "decimal": "comma"}}}, '".", ","'),
        ({"simulation": {"sampling": "latin"}}, "plain, stratified"),
    ],
)
def test_a_wrong_choice_lists_the_right_ones(sections, choices):
    with pytest.raises(dfa.InputError) as refused:
        dfa.load({"format": 1, **sections})
    assert f"is not one of {choices}" in str(refused.value)


ON_A_CURVE = "format: 1\neconomy: {interest_rates: {curve: 3%}}\nlines: {only: {}}\ncompany:\n  capital: 10\n"


@pytest.mark.parametrize("nothing", ["", "null"])
def test_a_discount_rate_of_nothing_is_not_taken_for_the_curve(example, nothing):
    example.write_text(f"{ON_A_CURVE}  reserve_discount_rate: {nothing}\n")
    with pytest.raises(dfa.InputError, match=r":6: .*has no value"):
        dfa.load(example)


@pytest.mark.parametrize("key", ["company.reserve_discount_rate", "company.portfolio.bonds"])
def test_removing_a_key_that_is_not_there_changes_nothing(example, key):
    example.write_text(f"{ON_A_CURVE}  portfolio: {{cash: 10}}\n")
    assert dfa.load(example, {key: None}) == dfa.load(example)


def test_discounting_on_the_curve_is_stored_as_it_is_written(example):
    example.write_text(f"{ON_A_CURVE}  reserve_discount_rate: curve\n")
    model = dfa.load(example)
    assert model.as_data()["company"]["reserve_discount_rate"] == "curve"
    assert dfa.load(model.as_data()) == model


def test_a_newer_format_draws_no_complaint_about_its_keys():
    with pytest.raises(dfa.InputError, match="Upgrade dfa") as refused:
        dfa.load({"format": 2, "weather": "fair"})
    assert len(refused.value.problems) == 1
