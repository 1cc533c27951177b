"""Danish fire losses (Mette Rytgaard, Copenhagen Re) and group medical claims (Society of Actuaries)."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dfa.fit

DATA = Path(__file__).resolve().parents[4] / "shared" / "data" / "losses"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not in ../shared/data")


def test_danish_losses_over_10_give_the_known_generalised_pareto():
    fit = dfa.fit.losses(DATA / "danish.csv", above=10, family="generalised_pareto")
    assert len(fit.sample) == 109
    assert fit.parameters == pytest.approx({"shape": 0.497, "scale": 6.975, "threshold": 10}, abs=5e-4)
    assert fit.quantile(1 - 0.001 * 2167 / 109) == pytest.approx(94.3, abs=0.05)
    assert fit.counts.mean == pytest.approx(109 / 11)


def test_the_medical_claims_fit_as_one_year_and_are_too_many_to_simulate():
    fit = dfa.fit.losses(DATA / "soa.csv", threshold="25k")
    sizes = pd.read_csv(DATA / "soa.csv")["size"]
    pareto = next(one for one in fit.candidates if one.curve.family == "pareto")
    assert pareto.curve.parameters["shape"] == pytest.approx(1 / np.log(sizes / 25e3).mean(), rel=1e-5)
    assert fit.piece()["frequency"] == {"poisson": {"mean": 75_789}}
    assert fit.chosen.mean == pytest.approx(sizes.mean(), abs=3 * sizes.sem())
    assert all(any(words in warning for warning in fit.warnings) for words in ("one year's claims", "Raise above"))
