"""Mildenhall and Major (2022): capital and its allocation in three case studies of two lines each."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from scipy import stats

import dfa
from dfa.loading import load_quietly
from validation.estimates import Estimate
from validation.rows import Case, Row, reported, simulated

ABOUT = """
Mildenhall and Major, *Pricing Insurance Risk* (2022), three case studies gross of reinsurance, through `dfa capital`.
Each has two independent lines and one year, with no premium, interest or tax, so that capital is a risk measure of the
claims: the 99% value at risk (VaR), the 99% tail value at risk (TVaR), or the assets that leave an expected
policyholder deficit (EPD) of 1% of expected claims.

- Tame: A and B are gamma with mean 50, and deviations of 5 and 7.5.
- Cat/Non-Cat: Non-Cat is gamma with mean 80 and deviation 12. Cat is lognormal with mean and deviation 20.
- Hurricane/SCS: Poisson numbers of lognormal events. Severe convective storms (SCS) come 70 a year, with mean 1 and
  sigma 1.9. Hurricanes come 2 a year, with mean 15 and sigma 2.5.

The parameters are those in Mildenhall's `aggregate` package, version 0.30.1, which gives the three published VaRs. The
published figures are from Tables 4.6 to 4.8 as shown at pricinginsurancerisk.com and blog.mynl.com. The checks are from
a separate Fourier convolution, on a grid that keeps each claim's mean, with the far tail found from the exact means.
They follow [the definitions of the methods](capital.md#allocation), so `tvar`, `var` and `covariance` share out the VaR
beyond the expected loss. Each standard error is read from the interval that `dfa` gives with the figure.

Hurricane/SCS has no `covariance` rows. Half of the hurricanes' variance comes from events rarer than one in
1.7 million years, so no simulation measures it.
"""

_COARSE_GRID = "The book rounds each event to a multiple of 0.25, which lowers the mean of SCS from 70 to 69.13."
_HEAVY_TAIL = (
    "This rests on the few largest hurricanes simulated, whose sizes are too skewed for a standard error to set a band."
)

# Half of a 95% interval, in standard errors. Allocations take theirs from 20 sections, given 20,000 simulations.
_NORMAL = float(stats.norm.ppf(0.975))
_SECTIONED = float(stats.t.ppf(0.975, 19))


@dataclass(frozen=True)
class _Study:
    name: str
    lines: Mapping[str, Mapping[str, Any]]
    """Each line's source of claims."""
    capital: Mapping[str, str]
    """Checks, by risk measure."""
    allocation: Mapping[str, tuple[str, str]]
    """Checks for the lines' parts of the VaR, by method."""
    co_tvar: tuple[str, str]
    published_capital: Mapping[str, str]
    published_alone: tuple[str, str]
    reasons: Mapping[str, str] = field(default_factory=dict)
    """Why a published figure is not the check, by that figure."""
    heavy_tailed: bool = False


def _one_claim(family: str, mean: float, sd: float) -> dict[str, Any]:
    return {"frequency": 1, "severity": {family: {"mean": mean, "sd": sd}}}


def _events(count: float, mean: float, sigma: float) -> dict[str, Any]:
    size = {"mu": math.log(mean) - sigma**2 / 2, "sigma": sigma}
    return {"frequency": {"poisson": {"mean": count}}, "severity": {"lognormal": size}}


_STUDIES = (
    _Study(
        "Tame",
        {"A": _one_claim("gamma", 50, 5), "B": _one_claim("gamma", 50, 7.5)},
        capital={"var": "122.34", "tvar": "125.98", "epd": "107.98"},
        allocation={
            "stand_alone": ("62.36", "69.08"),
            "tvar": ("56.14", "66.20"),
            "var": ("56.28", "66.06"),
            "covariance": ("56.87", "65.47"),
            "percentile_layer": ("60.58", "61.76"),
        },
        co_tvar=("57.13", "68.84"),
        published_capital={"var": "122.3"},
        published_alone=("62.4", "69.1"),
    ),
    _Study(
        "Cat/Non-Cat",
        {"Non-Cat": _one_claim("gamma", 80, 12), "Cat": _one_claim("lognormal", 20, 20)},
        capital={"var": "181.09", "tvar": "217.72", "epd": "148.22"},
        allocation={
            "stand_alone": ("110.53", "98.10"),
            "tvar": ("83.57", "97.53"),
            "var": ("86.19", "94.90"),
            "covariance": ("101.47", "79.63"),
            "percentile_layer": ("126.01", "55.09"),
        },
        co_tvar=("85.18", "132.55"),
        published_capital={"var": "181.1", "tvar": "218", "epd": "148"},
        published_alone=("110.5", "98.1"),
    ),
    _Study(
        "Hurricane/SCS",
        {"SCS": _events(70, 1, 1.9), "Hurricane": _events(2, 15, 2.5)},
        capital={"var": "544.6", "tvar": "1,538", "epd": "16,074"},
        allocation={
            "stand_alone": ("237.7", "428.5"),
            "tvar": ("96.6", "448.0"),
            "var": ("159.9", "384.7"),
            "percentile_layer": ("238.2", "306.4"),
        },
        co_tvar=("156.0", "1,382"),
        published_capital={"var": "543.8"},
        published_alone=("236.8", "428.5"),
        reasons={"543.8": _COARSE_GRID, "236.8": _COARSE_GRID},
        heavy_tailed=True,
    ),
)


def _assessed(study: _Study, simulations: int, **terms: str) -> dict[str, Any]:
    model = {
        "format": 1,
        "plan_years": 1,
        "simulation": {"seed": 1},
        "company": {"capital": 100},
        "lines": {name: {"large": source} for name, source in study.lines.items()},
        "risk_tolerance": [
            {"name": "ruin", "measure": "net_worth", "below": 0, "in_year": 1, "at_most": "1%", **terms}
        ],
    }
    assessment: dict[str, Any] = dict(
        dfa.assess_capital(load_quietly(model), simulations, workers=1)["strategies"]["gross"]
    )
    return assessment


def _estimate(figure: Mapping[str, float], errors_each_side: float) -> Estimate:
    return Estimate(figure["value"], (figure["high"] - figure["low"]) / (2 * errors_each_side))


def _row(study: _Study, what: str, published: str, check: str, ours: Estimate, *, tail_mean: bool) -> Row:
    """A study's row. `tail_mean` says that the figure depends on how large the very largest losses are."""
    what = f"{study.name}: {what}"
    if tail_mean and study.heavy_tailed:
        return reported(what, published, check, ours.value, _HEAVY_TAIL)
    return simulated(what, published, check, ours, study.reasons.get(published, ""))


def _capital(study: _Study, what: str, measure: str, assessment: Mapping[str, Any]) -> Row:
    published, ours = study.published_capital.get(measure, ""), _estimate(assessment["required_capital"], _NORMAL)
    return _row(study, what, published, study.capital[measure], ours, tail_mean=measure != "var")


def _at_value_at_risk(study: _Study, simulations: int) -> Iterator[Row]:
    assessment = _assessed(study, simulations)
    yield _capital(study, "99% VaR", "var", assessment)
    for method, checks in study.allocation.items():
        printed = study.published_alone if method == "stand_alone" else ("", "")
        for line, published, check in zip(study.lines, printed, checks, strict=True):
            ours = _estimate(assessment["allocation_intervals"][method][line], _SECTIONED)
            yield _row(study, f"`{method}` for {line}", published, check, ours, tail_mean=method == "tvar")


def _at_tail_value_at_risk(study: _Study, simulations: int) -> Iterator[Row]:
    assessment = _assessed(study, simulations, risk_measure="tvar")
    yield _capital(study, "99% TVaR", "tvar", assessment)
    for line, check in zip(study.lines, study.co_tvar, strict=True):
        ours = _estimate(assessment["allocation_intervals"]["tvar"][line], _SECTIONED)
        yield _row(study, f"co-TVaR of {line}", "", check, ours, tail_mean=True)


def rows(simulations: int) -> Iterator[Row]:
    for study in _STUDIES:
        yield from _at_value_at_risk(study, simulations)
        yield from _at_tail_value_at_risk(study, simulations)
        yield _capital(study, "assets for a 1% EPD ratio", "epd", _assessed(study, simulations, risk_measure="epd"))


CASE = Case("Mildenhall and Major: capital allocation", ABOUT, rows)
