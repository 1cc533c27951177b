"""Blumsohn, *Levels of Determinism in Workers Compensation Reinsurance Commutations* (1997), Exhibits 2 and 5."""

import pandas as pd
import pytest

import dfa.fit
from validation.blumsohn import CPI, MEDICAL


@pytest.fixture(scope="module")
def fit():
    return dfa.fit.economy(pd.DataFrame({"Year": range(1935, 1996), "CPI": CPI.split(), "Medical": MEDICAL.split()}))


def test_alpha_and_the_errors_are_blumsohns(fit):
    assert fit.piece()["inflation"]["autocorrelation"] == 0.5087
    assert fit.inflation.mean == pytest.approx(0.042, abs=5e-4)
    assert fit.inflation.residual_sd == pytest.approx(0.03329, abs=5e-6)


def test_beta_is_blumsohns(fit):
    assert fit.blumsohn_beta == pytest.approx(0.382, abs=5e-4)


def test_the_shocks_are_skewed_as_he_found(fit):
    assert fit.piece()["inflation"]["skewness"] > 1
