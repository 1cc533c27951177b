"""Papush (1997): two layers, of which the second drops down."""

import math
from collections.abc import Iterator

import dfa
from dfa.engine.setup import Setup
from dfa.reinsurance.technical import PILOT_BLOCKS
from dfa.world.streams import BLOCK
from validation.estimates import Estimate, deviation, mean
from validation.rows import Case, Row, exact, simulated
from validation.running import cede, example, over_all_years

ABOUT = """
Papush (1997), Exhibits 12 and 14. Model file: `configs/papush.yaml`. Exhibit 12's fourteen claims go through the
code behind `dfa cede`. The severity is the lognormal of Exhibit 12, which is the one that the paper's results follow.

Exhibit 15's premiums are `technical` prices: formula 1.3.1's discount factor, its brokerage as commission, and a load
of 1 / ((1 − expenses)(1 − return)) − 1. They rest on the pilot's mean loss, where the paper's rest on its own.
"""

EXHIBIT_12 = (
    *(3_220_292, 7_365_376, 3_324_321, 4_977_541, 3_079_357, 6_009_490, 3_117_650),
    *(4_010_786, 4_590_674, 4_480_066, 3_674_992, 3_346_734, 5_064_726, 3_929_901),
)
_FEW = "The paper ran 20,000 simulations, and the difference is within their sampling error."


def rows(simulations: int) -> Iterator[Row]:
    model = example("papush")
    listed = cede(model, loss=EXHIBIT_12)["treaties"]
    yield exact("Exhibit 12: first layer", "9,000,000", "9,000,000", listed["first"]["recovered"])
    yield exact("Exhibit 12: second layer", "9,191,906", "9,191,906", listed["second"]["recovered"])

    ceded = dfa.simulate(model, simulations, keep="ceded_ultimate").ceded_ultimate
    first, second = (over_all_years(ceded, f"two_layers/{name}") for name in ("first", "second"))
    yield simulated("First layer: mean", "4,481,577", "4,482,951", mean(first), _FEW)
    yield simulated("Second layer: mean", "1,779,283", "1.776m", mean(second), _FEW)
    yield simulated("First layer: standard deviation", "3,498,020", "3.50m", deviation(first))
    yield simulated("Second layer: standard deviation", "3,433,117", "3.44m", deviation(second), _FEW)
    yield simulated("First layer: P(exhausted)", "25.09%", "25.3%", mean(first > 9e6 - 0.01), _FEW)

    for name, (expenses, target, discount, published, losses) in {
        "first": (0.035, 0.15, 0.75, "4,313,425", first),
        "second": (0.05, 0.25, 0.55, "1,445,770", second),
    }.items():
        price = {"load": 1 / ((1 - expenses) * (1 - target)) - 1, "discount_factor": discount}
        terms = {"premium": None, "technical": price, "commission": 0.05}
        priced = example("papush", {f"strategies.two_layers.reinsurance.{name}.{k}": v for k, v in terms.items()})
        premium = next(c for c in Setup.of(priced).contracts["two_layers"] if c.treaty.name == name).years[0].premium
        error = premium * float(losses.std() / losses.mean()) / math.sqrt(PILOT_BLOCKS * BLOCK)
        yield simulated(f"Exhibit 15: {name} layer's premium", published, published, Estimate(premium, error))


CASE = Case("Papush: a layer that drops down", ABOUT, rows, tested_with=100_000)
