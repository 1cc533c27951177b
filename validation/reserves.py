"""Reserve risk set against what was really paid. `python -m validation.reserves` prints the backtest."""

import itertools
import sys
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from dfa.arrays import Floats
from dfa.spec.development import LEAST_SYSTEMIC, default_systemic
from dfa.world.development import Development, total_payments
from dfa.world.streams import Streams
from dfa.world.systemic import CORRELATION, volatility_for
from validation.schedule_p import FOLDER, Case, calibration_cases, later_cases, mack_error, other_line_cases

SIMULATIONS = 10_000
LEVELS = (0.05, 0.95, 0.995)
CANDIDATES = np.arange(5, 31) / 100
"""For the one calibrated figure, the least systemic risk."""
EARLIER = {1992: 5, 1993: 6, 1994: 7, 1995: 8, 1996: 9}
"""Valuation years, and the size of the triangle then."""


@dataclass(frozen=True)
class Score:
    """Shares of the outcomes, and Gneiting and Raftery's interval score, which is better when lower."""

    inside: float
    below: float
    beyond: float
    """Past the 99.5th percentile."""
    interval: float
    """The mean over triangles, each as a multiple of its reserve."""
    weighted: float
    """The total over triangles, as a multiple of their total reserve."""


def score(cases: Sequence[Case], percentiles: Floats) -> Score:
    """Score the predicted `percentiles`, [case, level], against the cases' outcomes."""
    outcome, reserve = np.array([(case.outcome, case.ladder.reserve) for case in cases]).T
    low, high, top = percentiles.T
    miss = np.maximum(low - outcome, 0) + np.maximum(outcome - high, 0)
    interval = high - low + 2 / 0.1 * miss
    shares = (np.mean(miss == 0), np.mean(outcome < low), np.mean(outcome > top))
    return Score(*shares, np.mean(interval / reserve), interval.sum() / reserve.sum())


def mack_lognormal(cases: Sequence[Case], systemic: float = 0.0) -> Floats:
    """Percentiles, [case, level], by the usual practice: a lognormal with Mack's error."""
    reserve, error = np.array([(case.ladder.reserve, mack_error(case.ladder)) for case in cases]).T[..., None]
    sigma = np.sqrt(np.log1p((error / reserve) ** 2 + systemic**2))
    return np.asarray(reserve * np.exp(sigma * ndtri(LEVELS) - sigma**2 / 2))


def _samples(cases: Sequence[Case], simulations: int = SIMULATIONS) -> Iterator[Floats]:
    return (total_payments(case.ladder, simulations, seed) for seed, case in enumerate(cases))


def as_shipped(cases: Sequence[Case], simulations: int = SIMULATIONS) -> Floats:
    """Percentiles, [case, level], of the product's own draws, with its default systemic risk."""
    return np.array([np.quantile(sample, LEVELS) for sample in _samples(cases, simulations)])


def by_candidate(cases: Sequence[Case], simulations: int = SIMULATIONS) -> Floats:
    """Percentiles, [candidate, case, level]. Each triangle is developed once; all candidates revise those payments."""
    percentiles = np.empty((len(CANDIDATES), len(cases), len(LEVELS)))
    for position, case in enumerate(cases):
        payments = np.array(list(Development(case.ladder, Streams(position, 0, simulations), "").years()))
        walk = np.random.default_rng(position).standard_normal(payments.shape).cumsum(axis=0)
        years = np.arange(1, len(payments) + 1)[:, None]
        for row, least in zip(percentiles, CANDIDATES, strict=True):
            systemic = default_systemic(case.ladder.mack_variation, least)
            sigma = np.sqrt(np.log1p(volatility_for(case.ladder.payments, systemic) ** 2))
            row[position] = np.quantile((payments * np.exp(sigma * walk - years * sigma**2 / 2)).sum(axis=0), LEVELS)
    return percentiles


def calibrated(cases: Sequence[Case], percentiles: Floats) -> int:
    """The place in CANDIDATES of the least whose 90% interval holds 90% of the outcomes."""
    outcome = np.array([case.outcome for case in cases])
    inside = ((percentiles[..., 0] <= outcome) & (outcome <= percentiles[..., 1])).mean(axis=1)
    return int(np.argmax(inside >= min(0.9, inside.max())))


def cross_validated(cases: Sequence[Case], percentiles: Floats, groups: Sequence[Hashable]) -> Floats:
    """[case, level]: each group's percentiles, with the systemic risk calibrated on all the other groups."""
    validated = np.empty(percentiles.shape[1:])
    for group in set(groups):
        held_out = np.array([case_group == group for case_group in groups])
        best = calibrated(list(itertools.compress(cases, ~held_out)), percentiles[:, ~held_out])
        validated[held_out] = percentiles[best, held_out]
    return validated


def implied_correlation(cases: Sequence[Case]) -> tuple[int, Floats]:
    """The pairs of lines that one company writes, and the systemic correlation they imply with its 90% interval.

    Outcomes become normal scores. These are not centred, since a miss that the whole market shares is systemic too.
    Their correlation is divided by the share of it that systemic risk could give, and companies are resampled.
    """
    lines: dict[int, list[tuple[float, float]]] = {}
    for case, sample in zip(cases, _samples(cases), strict=True):
        normal = ndtri((np.sum(sample < case.outcome) + 0.5) / (len(sample) + 1))
        loading = case.ladder.systemic_variation / np.hypot(case.ladder.systemic_variation, case.ladder.mack_variation)
        lines.setdefault(case.company, []).append((normal, loading))
    pairs = [
        [(x * y, (x * x + y * y) / 2, a * b, 1) for (x, a), (y, b) in itertools.combinations(one_company, 2)]
        for one_company in lines.values()
    ]
    sums = np.array([np.sum(pair_terms, axis=0) for pair_terms in pairs if pair_terms])
    resampled = sums[np.random.default_rng(1).integers(len(sums), size=(2000, len(sums)))].sum(axis=1)
    products, squares, loadings, count = np.vstack([sums.sum(axis=0), resampled]).T
    implied = products / squares / (loadings / count)
    return int(count[0]), np.array([implied[0], *np.quantile(implied[1:], [0.05, 0.95])])


def _row(name: str, cases: Sequence[Case], percentiles: Floats) -> str:
    ours, mack = score(cases, percentiles), score(cases, mack_lognormal(cases))
    return (
        f"| {name} | {len(cases)} | {ours.inside:.1%} ({mack.inside:.0%}) | {ours.below:.1%} "
        f"| {ours.beyond:.1%} ({mack.beyond:.1%}) | {ours.interval:.2f} ({mack.interval:.2f}) "
        f"| {ours.weighted:.2f} ({mack.weighted:.2f}) |"
    )


def _with_lines(name: str, cases: Sequence[Case]) -> Iterator[str]:
    if not cases:
        yield f"| {name}: not in this version of chainladder |"
        return
    percentiles = as_shipped(cases)
    yield _row(name, cases, percentiles)
    for line in sorted({case.line for case in cases}):
        in_line = [case.line == line for case in cases]
        yield _row(f"… {line}", list(itertools.compress(cases, in_line)), percentiles[in_line])


def backtest() -> Iterator[str]:
    cases, later = calibration_cases(), later_cases()
    candidates = by_candidate(cases)
    least = CANDIDATES[calibrated(cases, candidates)]
    yield f"Least systemic risk: {least:.0%} calibrated, {LEAST_SYSTEMIC:.0%} in use. Mack's figures are in brackets.\n"
    yield "| Test | Triangles | In the 90% interval | Below it | Past 99.5% | Interval score | Weighted by reserve |"
    yield "|---|---|---|---|---|---|---|"
    yield _row("Lognormal with Mack's error and 20%", cases, mack_lognormal(cases, 0.2))
    yield from _with_lines("The default, valued at 1997", cases)
    yield _row("Each line left out", cases, cross_validated(cases, candidates, [case.line for case in cases]))
    yield _row("Each company left out", cases, cross_validated(cases, candidates, [case.company for case in cases]))
    for year, size in EARLIER.items():
        earlier = calibration_cases(size)
        yield _row(f"Valued at {year}", earlier, as_shipped(earlier))
    yield from _with_lines("Other lines, valued at 1992", other_line_cases())
    yield from _with_lines("Accident years 1998–2007", later)
    yield f"\nSystemic correlation between lines, taken as {CORRELATION}:"
    for year, sample in ((1997, cases), (2007, later)):
        if sample:
            pairs, (value, low, high) = implied_correlation(sample)
            yield f"  valued at {year}, {pairs} pairs imply {value:.2f} (90% interval {low:.2f} to {high:.2f})"


def main() -> int:
    if not FOLDER.is_dir():
        print(f"The Schedule P files are not in {FOLDER}.", file=sys.stderr)
        return 2
    for line in backtest():
        print(line)
    return 0


if __name__ == "__main__":
    sys.exit(main())
