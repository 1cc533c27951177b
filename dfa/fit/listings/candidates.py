"""Every family fitted to the same claims, and ranked."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from dfa.distributions import law_of
from dfa.fit.listings.families import FAMILIES
from dfa.fit.listings.goodness import SizeBands, anderson_darling, band_edges, cells_of
from dfa.fit.listings.likelihood import LEAST_TAIL, NoFit, Sample, SeverityCurve, fit_curve
from dfa.spec.distribution import Distribution


def rounded(value: float) -> float:
    """A value to six figures, which is finer than any listing can tell, and whole where that reads better."""
    short = float(f"{value:.6g}")
    return int(short) if short.is_integer() and abs(short) < 1e15 else short


@dataclass(frozen=True)
class Candidate:
    curve: SeverityCurve
    anderson_darling: float
    cells: SizeBands
    severity: dict[str, Any]
    """As a model file writes it, with its truncation and any cap."""
    mean: float
    """Of `severity`. It may be infinite."""

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.cells.observed) - 1 - len(self.curve.point)

    @property
    def p_value(self) -> float | None:
        """The approximate p-value of the χ² test of fit."""
        freedom = self.degrees_of_freedom
        return float(stats.chi2.sf(self.cells.chi_squared, freedom)) if freedom > 0 else None

    def quantile(self, probability: float) -> float:
        size = self.curve.exceeded(np.array([1 - probability]), self.severity["truncate_below"])[0]
        return float(min(size, self.severity.get("cap", math.inf)))


def ranked_candidates(sample: Sample, above: float, cap: float | None) -> tuple[list[Candidate], dict[str, str]]:
    """The fits, best first, and the reason for each family that has none.

    The order is that of the sum of the ranks by Anderson–Darling, χ² for each degree of freedom, and AIC, which
    also settles a tie.
    """
    edges, candidates, rejected = band_edges(sample), [], {}
    for name in FAMILIES:
        try:
            curve = fit_curve(name, sample)
            severity = _severity(curve, above, cap)
        except NoFit as reason:
            rejected[name] = str(reason)
            continue
        distance, cells = anderson_darling(sample, curve.log_survival), cells_of(sample, curve.log_survival, edges)
        candidates.append(
            Candidate(curve, distance, cells, severity, law_of(Distribution.model_validate(severity)).mean())
        )
    if not candidates:
        return [], rejected
    scores = np.array(
        [
            [one.anderson_darling, one.cells.chi_squared / max(one.degrees_of_freedom, 1), one.curve.aic]
            for one in candidates
        ]
    )
    order = np.lexsort((scores[:, 2], stats.rankdata(scores, axis=0).sum(axis=1)))
    return [candidates[position] for position in order], rejected


def _severity(curve: SeverityCurve, above: float, cap: float | None) -> dict[str, Any]:
    if curve.log_survival(np.array([above]))[0] < math.log(LEAST_TAIL):
        raise NoFit("it leaves next to nothing above the threshold")
    parameters = {name: rounded(value) for name, value in curve.parameters.items()}
    ends = {"truncate_below": above} | ({"cap": cap} if cap else {})
    return {curve.family: parameters} | {key: int(end) if end == int(end) else end for key, end in ends.items()}
