"""A summary is that of the whole store, though it is read in pieces."""

import json

import numpy as np
import pytest

from dfa.results.store import open_results


def test_the_summary_of_a_store_of_several_pieces_is_numpys(whole):
    worth = open_results(whole).net_worth.sel(strategy="current", year=3).to_numpy()
    found = json.loads((whole / "summary.json").read_text())["strategies"]["current"]["net_worth"]
    assert (found["mean"][3]["value"], found["sd"][3]) == pytest.approx((worth.mean(), worth.std()), rel=1e-10)
    for level, years in found["percentiles"].items():
        assert years[3]["value"] == np.quantile(worth, float(level) / 100, method="inverted_cdf")
