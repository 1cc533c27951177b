"""A stored model leaves out whatever is at its default, even a key that the file had to state."""

import pytest

import dfa
from dfa.spec.loader import Draft

CURVE = {"curve": "2%"}
RATINGS = {"A": {"spread": "1%"}}


def stored_and_read(model):
    found, problems = Draft(model.as_data(), stored=True).validate()
    assert problems == []
    return found


@pytest.mark.parametrize(
    "economy",
    [
        {"interest_rates": CURVE | {"sd": "1%", "autocorrelation": 0}},
        {"interest_rates": CURVE, "credit": {"ratings": RATINGS, "sd": "20%", "autocorrelation": 0}},
    ],
)
def test_an_autocorrelation_of_zero_survives_storing(economy):
    model, _ = Draft({"format": 1, "economy": economy}).validate()
    assert stored_and_read(model) == model


def test_a_shock_that_is_certain_survives_storing():
    shock = {"probability": "100%", "effects": {"economy.inflation": "1%"}}
    model = dfa.load({"format": 1, "lines": {"only": {}}, "dependence": {"common_shocks": {"always": shock}}})
    assert stored_and_read(model) == model


def test_a_file_must_still_state_them():
    with pytest.raises(dfa.InputError, match="add autocorrelation"):
        dfa.load({"format": 1, "economy": {"interest_rates": CURVE | {"sd": "1%"}}})
