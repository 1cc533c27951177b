"""Bickerstaff: the final premium of a swing plan."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import dfa
from dfa.distributions.families import lognormal_sigma
from validation.estimates import mean
from validation.rows import Case, Row, exact, within
from validation.running import example, over_all_years, study

ABOUT = """
Bickerstaff, *Evaluating Contingent Premium Liabilities for Excess-of-Loss Swing Plans*, Appendices C, G and H. Model
file: `configs/bickerstaff.yaml`. The bands are 4% on the loss and 2% on the premiums.

The paper gives two levels for claim expenses: Appendix G's yearly averages, which the model file uses, and the
constant of its regression on indemnity, which is two to three times as high. It gives no amount for a defendant who
costs expenses only, so the yearly average is assumed. The layer's loss is before the aggregate deductible.

The rows marked `dfa price` use the example `swing`, with at most 25,000 simulations.
"""

_REASON = "The paper ran 1,000 trials, and does not settle the level of claim expenses. It lies near the first reading."
_REGRESSION_CONSTANT = 0.1401884
"""Expected expenses at the average indemnity, as a share of it."""

# Appendix C, Exhibit 1. The model file uses only the first five report years.
_REPORTED = (0.3783, 0.2522, 0.1839, 0.1126, 0.0394, 0.0210, 0.0126)
_SIZE_BY_REPORT_YEAR = (0.7137, 0.9516, 1.1420, 1.3323, 1.5226, 1.9033, 2.3791)


def _reading(simulations: int, name: str, overrides: dict[str, Any], checks: tuple[str, str, str]) -> Iterator[Row]:
    whole_layer = example("bickerstaff").strategies["subject_to"].reinsurance[0].model_dump(exclude_defaults=True)
    del whole_layer["aggregate_deductible"]
    model = example("bickerstaff", overrides | {"strategies.whole": {"reinsurance": [whole_layer]}})
    results = dfa.simulate(model, simulations, keep=["ceded_ultimate", "treaty_premium_paid"])
    loss = mean(over_all_years(results.ceded_ultimate, "whole/swing"))
    yield within(f"{name}: mean loss to the layer", "5,509,386", checks[0], loss.value, 0.04, _REASON)
    for basis, published, check in (("subject_to", "3,958,784", checks[1]), ("minimum_plus", "4,196,040", checks[2])):
        premium = mean(over_all_years(results.treaty_premium_paid, f"{basis}/swing"))
        what = f'{name}: final premium, "{basis.replace("_", " ")}"'
        yield within(what, published, check, premium.value, 0.02, _REASON)


def _priced(simulations: int, name: str, overrides: dict[str, Any], checks: tuple[str, str, str]) -> Iterator[Row]:
    changes = {key.replace("lines.physicians.large", "claims"): value for key, value in overrides.items()}
    changes["simulation.count"] = min(simulations, 25_000)
    plus = {"layer.swing.basis": "minimum_plus", "layer.swing.minimum": "7.5%", "layer.swing.loss_factor": "110%"}
    subject_to, minimum_plus = (study("swing", changes | swing_terms)["figures"] for swing_terms in ({}, plus))
    for what, published, check, figure, band in (
        ("mean loss to the layer", "5,509,386", checks[0], subject_to["layer_loss"], 0.04),
        ('final premium, "subject to"', "3,958,784", checks[1], subject_to["final_premium"], 0.02),
        ('final premium, "minimum plus"', "4,196,040", checks[2], minimum_plus["final_premium"], 0.02),
    ):
        yield within(f"`dfa price`: {name.lower()}: {what}", published, check, figure["value"], band, _REASON)


def _inputs() -> Iterator[Row]:
    latest = example("bickerstaff").as_data()["lines"]["physicians"]["large"][0]
    cells = np.outer(_SIZE_BY_REPORT_YEAR, latest["size_by_delay"])
    spread = float((cells**2 * np.outer(_REPORTED, latest["payout"])).sum()) - 1
    yield exact("Inputs: C², the spread of the cells' means", "0.2607", "0.2607", spread)
    indemnity = latest["severity"]["mixture"]["components"][0]["lognormal"]
    yield exact("Inputs: σ within a cell", "1.7895", "1.7895", lognormal_sigma(indemnity["sd"] / indemnity["mean"]))


def rows(simulations: int) -> Iterator[Row]:
    yield from _inputs()
    regression = {
        f"lines.physicians.large.{source.name}.claim_expenses.mean": _REGRESSION_CONSTANT * expenses.at_loss
        for source in example("bickerstaff").lines["physicians"].large
        if (expenses := source.claim_expenses) and expenses.at_loss
    }
    for through in (_reading, _priced):
        yield from through(simulations, "Yearly averages", {}, ("5.43m", "3.953m", "4.192m"))
        yield from through(simulations, "Regression", regression, ("5.70m", "4.021m", "4.231m"))


CASE = Case("Bickerstaff: a swing plan", ABOUT, rows, tested_with=3_000)
