"""Berens (1997): what a three-year aggregate limit adds to three annual ones."""

from collections.abc import Iterator
from typing import Any

import dfa
from dfa.loading import load_quietly
from validation.estimates import Estimate, ratio_of_means
from validation.intervals import from_interval
from validation.rows import Case, Row, exact, reported, simulated
from validation.running import over_all_years, recovered, study

ABOUT = """
Berens (1997), Exhibits VIII and III. The surcharge is the rise in expected recoveries when three annual aggregate
limits become one limit of three times the amount.

Exhibit VIII prints only each year's total in the layer, so the listing has claims that make up those totals. Exhibit
III has negative binomial counts of variance 300, Pareto sizes of shape 1.5, inflation of 6% and layers of 150k. The
annual limit is a multiple of the layer's expected loss in year 1.

The rows marked `dfa price` use the examples `multi_year` and `multi_year-clash`.
"""

_ROUNDED = "The paper adds unrounded amounts: for years 4 to 6 it has 4,800,232 + 3,800,963 = 8,601,194."
_FEW = (
    "The paper averages four runs of 100 trials, so its figures are rough. At a retention of 600k the runs range "
    "from 27% to 38%."
)
_ONE_RUN = "One run of 100 trials."
_NO_LIMIT = (
    "One run of 100 trials, whose annual limit is not stated. Ours is 2.5 times the clash layer's expected loss."
)
_IN_LAYER = (4_128_326, 4_097_040, 10_050_103, 4_800_232, 0, 3_800_963)
_ANNUAL_LIMIT = 5_599_305
_LIMIT, _SHAPE = 150e3, 1.5


def _both_limits(layer: dict[str, Any], annual: float) -> dict[str, dict[str, Any]]:
    return {
        "annual": layer | {"aggregate_limit": annual},
        "three_year": layer | {"multi_year_limit": {"amount": 3 * annual, "years": 3}},
    }


def _exhibit_8() -> Iterator[Row]:
    # Two equal claims a year, so that neither passes the top of 6m xs 2m.
    years, losses = [year for year in range(1, 7) for _ in "ab"], [2e6 + total / 2 for total in _IN_LAYER for _ in "ab"]
    limits = _both_limits({"type": "risk_excess", "limit": "6m", "retention": "2m"}, _ANNUAL_LIMIT)
    annual, three_year = (recovered(terms, year=years, loss=losses) for terms in limits.values())
    yield exact("Exhibit VIII: annual limits", "22,425,865", "22,425,866", annual, _ROUNDED)
    yield exact("Exhibit VIII: three-year limits", "25,399,109", "25,399,110", three_year, _ROUNDED)
    yield exact("Exhibit VIII: surcharge", "13.3%", "13.3%", three_year / annual - 1)


def _surcharge(simulations: int, claims: int, size: float, retention: float, multiple: float) -> Estimate:
    minimum = size * (_SHAPE - 1) / _SHAPE
    in_layer = minimum**_SHAPE * (retention ** (1 - _SHAPE) - (retention + _LIMIT) ** (1 - _SHAPE)) / (_SHAPE - 1)
    layer = {"name": "layer", "type": "risk_excess", "limit": _LIMIT, "retention": retention}
    large = {
        "frequency": {"negative_binomial": {"mean": claims, "variance": 300}},
        "severity": {"pareto": {"shape": _SHAPE, "minimum": minimum}},
    }
    limits = _both_limits(layer, multiple * claims * in_layer)
    model = load_quietly(
        {
            "format": 1,
            "plan_years": 3,
            "economy": {"inflation": "6%"},
            "lines": {"casualty": {"large": large}},
            "strategies": {name: {"reinsurance": [terms]} for name, terms in limits.items()},
        }
    )
    ceded = dfa.simulate(model, simulations, keep="ceded_ultimate").ceded_ultimate
    annual, three_year = (over_all_years(ceded, f"{name}/layer") for name in limits)
    return ratio_of_means(three_year - annual, annual)


def _priced_exhibit_8() -> Iterator[Row]:
    annual = shared = 0.0
    for totals in (_IN_LAYER[:3], _IN_LAYER[3:]):
        claims = [
            {"name": year, "frequency": [int(year == other) for other in range(3)], "severity": total}
            for year, total in enumerate(totals)
        ]
        given = {"claims": claims, "layer": {"retention": 0, "aggregate_limit": _ANNUAL_LIMIT}}
        figures = dfa.pricing.price({"format": 1, "study": "multi_year", "simulation": {"count": 100}, **given})[
            "figures"
        ]
        annual, shared = annual + figures["annual_loss"]["value"], shared + figures["shared_loss"]["value"]
    yield exact("`dfa price`: Exhibit VIII, annual limits", "22,425,865", "22,425,866", annual, _ROUNDED)
    yield exact("`dfa price`: Exhibit VIII, three-year limits", "25,399,109", "25,399,110", shared, _ROUNDED)
    yield exact("`dfa price`: Exhibit VIII, surcharge", "13.3%", "13.3%", shared / annual - 1)


def _priced_surcharge(simulations: int, claims: int, size: float, retention: float, multiple: float) -> Estimate:
    changes = {
        "claims.frequency.negative_binomial.mean": claims,
        "claims.severity.pareto.minimum": size * (_SHAPE - 1) / _SHAPE,
        "layer.retention": retention,
        "aggregate_multiple": multiple,
        "simulation.count": simulations,
    }
    return from_interval(study("multi_year", changes)["figures"]["surcharge"])


def _risk_charges(simulations: int) -> Iterator[Row]:
    for name, what, published, reason in (
        ("multi_year", "Exhibit VII", {"surcharge": "22.16%", "loaded_surcharge": "22.4%"}, _ONE_RUN),
        ("multi_year-clash", "clash", {"surcharge": "160.9%", "loaded_surcharge": "175.4%"}, _NO_LIMIT),
    ):
        figures = study(name, {"simulation.count": simulations})["figures"]
        for key, figure in published.items():
            yield reported(f"`dfa price`: {what}, {key.replace('_', ' ')}", figure, "", figures[key]["value"], reason)


def rows(simulations: int) -> Iterator[Row]:
    yield from _exhibit_8()
    yield from _priced_exhibit_8()
    for claims, size, retention, multiple, published, check in (
        (30, 150, 150, 2, "6%", "6.9%"),
        (30, 150, 300, 2.5, "7%", "7.0%"),
        (30, 150, 600, 2, "32%", "24.3%"),
        (15, 300, 150, 2, "22%", "19.9%"),
        (15, 300, 450, 2.5, "23%", "20.2%"),
    ):
        what = f"Exhibit III: {claims} claims of {size}k, retention {retention}k, multiple {multiple}"
        case = (simulations, claims, size * 1e3, retention * 1e3, multiple)
        yield simulated(what, published, check, _surcharge(*case), _FEW)
        yield simulated(f"`dfa price`: {what}", published, check, _priced_surcharge(*case), _FEW)
    yield from _risk_charges(simulations)


CASE = Case("Berens: multi-year limits", ABOUT, rows)
