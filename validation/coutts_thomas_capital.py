"""Coutts and Thomas (1997), sections 10.8 and 10.10 and Appendix 3: RBC, and what an extra layer releases."""

from collections.abc import Iterator

import numpy as np

import dfa
from dfa.estimates.figures import present
from dfa.regulation import rbc
from validation.rows import Case, Row, reported, within
from validation.running import example

ABOUT = """
Coutts and Thomas (1997), sections 10.8 and 10.10 and Appendix 3, from `dfa capital configs/wispr-demo.yaml --capital
32m`. Appendix 3 prints whole thousands and drops the rest, so its rows are held to within a thousand.

The paper gives no price for the extra layer of 4m xs 6m. The model file assumes 28% on line, and the break-even rate
is the one at which it adds no value, at an assumed 10% cost of equity. The paper credits the layer with a
release under its tolerance of a 20% chance of failing the statutory margin in year 1. Here the layer releases nothing
under that statement, since at that chance most of the marginal years have no large storm. The release appears under
the model file's other statement, a 1% chance of ruin in three years.
"""

_YEAR_3 = "Not reproduced. The paper does not give its year-3 workings."


def _appendix_3() -> Iterator[Row]:
    section = example("wispr-demo").regulation.rbc
    assert section
    factors = list(section.lines.values())
    r1 = rbc.CASH * np.array([3e6])
    on_reserves = rbc.reserve_charge(factors, [np.array([19_233_000.0])])
    r3, r4 = rbc.share_credit(rbc.RECOVERABLES_1996 * np.array([5.7e6]), on_reserves, 1996)
    r5 = rbc.premium_charge(factors, [np.array([93_160_000.0])], 0.31)
    charges = {"R1": r1, "R3": r3, "R4": r4, "R5": r5, "RBC": rbc.after_covariance(r1, r3, r4, r5)}
    for (name, ours), thousands in zip(charges.items(), (9, 285, 3_808, 16_192, 16_636), strict=True):
        figure = f"{1000 * thousands:,}"
        yield within(f"Appendix 3: {name}", figure, figure, float(ours[0]), share=1 / thousands)


def rows(simulations: int) -> Iterator[Row]:
    yield from _appendix_3()
    strategies = dfa.assess_capital(example("wispr-demo", capital="32m"), simulations)["strategies"]
    current, extra = strategies["current"], strategies["extra_layer"]
    ratio, layer = current["regulation"]["rbc_ratio"], extra["released_by_treaty"]["layer0"]
    yield reported("Capital 32m: mean RBC ratio in year 1", "130%", "", present(ratio["mean"][1])["value"])
    yield reported("Its chance of being under 100%", "20%", "", ratio["chance_below_100"][1]["value"])
    yield reported("Mean RBC ratio in year 3", "247%", "", present(ratio["mean"][3])["value"], _YEAR_3)
    for statement in ("statutory margin", "ruin"):
        for label, assessment, published in (("", current, "32.0m"), (", with the extra layer", extra, "30.0m")):
            capital = present(assessment["required_capital"]["by_statement"][statement]["value"])
            yield reported(
                f"Capital for the {statement} statement{label}",
                published * (statement != "ruin"),
                "",
                capital,
                shown_like="1.0m",
            )
    yield reported("Released by the extra layer, under both statements", "2.0m", "", present(layer["value"]))
    yield reported("Its yearly cost after tax", "0.30m", "", present(layer["yearly_cost"])["value"])
    yield reported(
        "That cost over the capital released",
        "15%",
        "",
        present(layer["yearly_cost"])["value"] / present(layer["value"]),
    )
    on_line = present(layer["break_even_rate_on_line"])["value"]
    yield reported("Break-even rate on line, against the 28% assumed", "", "", on_line, shown_like="1.0%")


CASE = Case("Coutts and Thomas: RBC and the capital released", ABOUT, rows, tested_with=12_500)
