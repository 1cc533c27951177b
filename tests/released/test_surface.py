"""A released name stays, and a new one is added on purpose."""

from pathlib import Path

import pandas as pd
import pytest

import dfa
from tests.models import CONFIGS
from tests.released.json_keys import json_keys
from tests.released.surface import PINNED, surface


def test_the_public_surface_is_the_pinned_one():
    found = set(surface())
    assert sorted(PINNED - found) == [], "programs written against a release may use these"
    assert sorted(found - PINNED) == [], "if these are to stay for good, add them to surface.txt"


@pytest.mark.slow
def test_each_commands_json_keeps_its_keys():
    pinned = Path(__file__).with_name("json_keys.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(pinned) - set(json_keys())) == []


@pytest.mark.parametrize(
    ("fit", "file", "options", "names"),
    [
        (
            "triangle",
            "motor-paid.csv",
            {"claims": "paid"},
            "reserve mack_standard_error one_year_standard_error yearly_standard_errors sample",
        ),
        ("losses", "large-losses.csv", {}, "family parameters quantile counts candidates"),
        ("cat", "windstorm.csv", {}, "mean_annual_loss mean_by_line total_rate exceedance"),
        ("economy", None, {}, ""),
    ],
)
def test_a_fit_has_its_documented_attributes(fit, file, options, names):
    prices = pd.DataFrame({"year": range(1990, 2020), "inflation": [f"{2 + year * 7 % 5}%" for year in range(30)]})
    found = getattr(dfa.fit, fit)(CONFIGS / "data" / file if file else prices, **options)
    wanted = ["piece", "as_data", "understood", "warnings", *names.split()]
    assert [name for name in wanted if not hasattr(found, name)] == []
