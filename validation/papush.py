"""Papush (1997): two layers, of which the second drops down."""

import math
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import dfa
from dfa.engine.resolved import ResolvedModel
from dfa.world import pilot
from validation.estimates import Estimate, deviation, mean
from validation.intervals import from_interval
from validation.rows import Case, Row, exact, simulated
from validation.running import cede, example, over_all_years, study

ABOUT = """
Papush (1997), Exhibits 12 and 14. Model file: `configs/papush.yaml`. Exhibit 12's fourteen claims go through the
code behind `dfa cede`. The severity is the lognormal of Exhibit 12, which is the one that the paper's results follow.

Exhibit 15's premiums are `technical` prices: formula 1.3.1's discount factor, its brokerage as commission, and a load
of 1 / ((1 − expenses)(1 − return)) − 1. They rest on the pilot's mean loss, where the paper's rest on its own.

The rows marked `dfa price` use the example `layer`. Exhibit 2's burning cost takes the claims of 1983 and 1992 that
reach 3m after a trend of 4.4% to 1997.
"""

EXHIBIT_12 = (
    *(3_220_292, 7_365_376, 3_324_321, 4_977_541, 3_079_357, 6_009_490, 3_117_650),
    *(4_010_786, 4_590_674, 4_480_066, 3_674_992, 3_346_734, 5_064_726, 3_929_901),
)
_EXHIBIT_2 = {
    (1983, 1.0): (7_454_310, 5_854_006, 4_800_106, 3_228_345, 3_157_378, 2_093_321, 2_131_311, 2_106_704, 1_911_213),
    (1992, 1.0): (3_720_867,),
    (1992, 1.075): (3_032_036, 2_877_629, 2_376_103),
}
"""By report year and development factor."""
_FEW = "The paper ran 20,000 simulations, and the difference is within their sampling error."


def _burnt(claims: dict[tuple[int, float], tuple[int, ...]]) -> dict[tuple[str, int], float]:
    """The burning cost's recoveries on these claims, by layer and year."""
    lines = [f"{year},{loss},{factor}" for (year, factor), losses in claims.items() for loss in losses]
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "losses.csv").write_text("\n".join(["year,loss,development", *lines]), encoding="utf-8")
        past = {"losses": str(path), "year": 1997, "trend": "4.4%", "subject_premium": {year: 1 for year, _ in claims}}
        findings = study("layer", {"claims": [], "experience": past, "subject_premium": 1})
    return {(row["layer"], row["year"]): row["recoveries"] for row in findings["tables"]["years"]}


def _priced(simulations: int) -> Iterator[Row]:
    listed, past = _burnt({(1997, 1.0): EXHIBIT_12}), _burnt(_EXHIBIT_2)
    for name, figure in (("first", "9,000,000"), ("second", "9,191,906")):
        yield exact(f"`dfa price`: Exhibit 12, {name} layer", figure, figure, listed[name, 1997])
    for name, year, figure in (("second", 1983, "12,000,000"), ("first", 1992, "3,661,718")):
        yield exact(f"`dfa price`: Exhibit 2, {name} layer in {year}", figure, figure, past[name, year])

    transformed, drawn = (study("layer", overrides)["tables"] for overrides in ({}, {"simulation.count": simulations}))
    price, risk = transformed["prices"][0], transformed["risk"][0]
    what = "`dfa price`: first layer, by the transform"
    yield exact(f"{what}: mean", "4,481,577", "4,482,951", price["expected_loss"]["value"], _FEW)
    yield exact(f"{what}: standard deviation", "3,498,020", "3.50m", risk["sd"]["value"], _FEW)
    yield exact(f"{what}: P(exhausted)", "25.09%", "25.3%", risk["exhausted"]["value"], _FEW)
    loss, sd = from_interval(drawn["prices"][1]["expected_loss"]), from_interval(drawn["risk"][1]["sd"])
    yield simulated("`dfa price`: second layer: mean", "1,779,283", "1.776m", loss, _FEW)
    yield simulated("`dfa price`: second layer: standard deviation", "3,433,117", "3.44m", sd, _FEW)

    for name, loss_cost, expenses, margin, discount, figure in (
        ("first", 4_481_577, "3.5%", "15%", 0.75, "4,313,425"),
        ("second", 1_779_283, "5%", "25%", 0.55, "1,445,770"),
    ):
        loads = {
            "brokerage": "5%",
            "reinsurer_expenses": expenses,
            "profit_margin": margin,
            "discount_factor": discount,
        }
        findings = study(
            "layer", {"claims": {"frequency": 1, "severity": loss_cost}, "layers": {"retention": 0, **loads}}
        )
        what = f"`dfa price`: {name} layer's premium from the published mean"
        yield exact(what, figure, figure, findings["figures"]["premium_from_claims"]["value"])


def rows(simulations: int) -> Iterator[Row]:
    model = example("papush")
    listed = cede(model, loss=EXHIBIT_12)["treaties"]
    yield exact("Exhibit 12: first layer", "9,000,000", "9,000,000", listed["first"]["recoveries"])
    yield exact("Exhibit 12: second layer", "9,191,906", "9,191,906", listed["second"]["recoveries"])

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
        premium = (
            next(c for c in ResolvedModel.of(priced).contracts["two_layers"] if c.treaty.name == name).years[0].premium
        )
        error = premium * float(losses.std() / losses.mean()) / math.sqrt(pilot.SIMULATIONS)
        yield simulated(f"Exhibit 15: {name} layer's premium", published, published, Estimate(premium, error))
    yield from _priced(simulations)


CASE = Case("Papush: a layer that drops down", ABOUT, rows, tested_with=100_000)
