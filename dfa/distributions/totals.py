"""The distribution of a sum of claims, by the fast Fourier transform, on a grid that is refined until it settles."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np
from scipy import fft, optimize

from dfa.arrays import Floats
from dfa.distributions.counts import Complex, generating, whole_values
from dfa.distributions.laws import Law, TabulatedLaw
from dfa.distributions.sizes import Size, rounded
from dfa.lazy import once
from dfa.text import percent

FEWEST_POINTS, MOST_POINTS = 2**15, 2**21
SETTLED, TOLERABLE = 2e-5, 1e-3
"""How far a stop-loss premium may move when the step is halved: to stop refining, and to pass without a warning."""
_TILT = 18.0
"""What the transform wraps round from beyond its end is damped by e to this power."""
_NOISE = 1e-10


@dataclass(frozen=True)
class Compound:
    """A number of independent claims. Each is one of `sizes`, with its chance, and nil with any chance left over."""

    count: Law
    sizes: tuple[tuple[float, Size], ...]

    @classmethod
    def of(cls, count: Law | int, size: Law | Size) -> "Compound":
        """The sum of `count` claims of one law of size. A whole number for `count` gives an n-fold sum."""
        count = count if isinstance(count, Law) else TabulatedLaw.of([count])
        return cls(count, ((1.0, size if isinstance(size, Size) else Size(size)),))

    @once
    def claim_mean(self) -> float:
        return math.fsum(chance * size.mean for chance, size in self.sizes)

    @property
    def mean(self) -> float:
        return self.count.mean() * self.claim_mean

    @once
    def of_count(self) -> Callable[[Complex], Complex]:
        """The count's generating function."""
        return generating(self.count)

    @property
    def chance_of_nothing(self) -> float:
        costs = math.fsum(chance * size.survival(np.zeros(1))[0] for chance, size in self.sizes)
        return float(self.of_count(np.array([1 - costs], np.complex128))[0].real)

    @once
    def count_variance(self) -> float:
        counts = whole_values(self.count)
        return float((counts.values - counts.mean()) ** 2 @ counts.probabilities)


@dataclass(frozen=True)
class StopLoss:
    """What a cover on the total pays."""

    chance: float
    """That it pays at all."""
    premium: float
    variance: float


@dataclass(frozen=True)
class Total:
    table: TabulatedLaw
    """Before `levels`. Its last value may stand for all that lies beyond `reach`, at their mean."""
    reach: float
    step: float
    square_beyond: float
    """What that last value leaves out of E[total²]."""
    error: float = 0.0
    """The most that a stop-loss premium moved, relatively, when the step was last halved. Zero with no rounding."""
    levels: TabulatedLaw = field(default_factory=lambda: TabulatedLaw.of([1.0]))
    """A factor on the whole total."""

    @once
    def _tails(self) -> Floats:
        """[power, position]: E[total ** power], counting only the values from that position on."""
        terms = self.table.probabilities * self.table.values ** np.arange(3)[:, None]
        return np.pad(np.cumsum(terms[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))

    def _excess(self, retention: float) -> Floats:
        """P(total > retention), and the first two moments of the excess over it, without `square_beyond`."""
        if math.isinf(retention):
            return np.zeros(3)
        held = self.levels.values > 0
        levels, weights = self.levels.values[held], self.levels.probabilities[held]
        beyond = np.searchsorted(self.table.values, retention / levels + 1e-9 * self.step, side="right")
        chance, first, second = self._tails[:, beyond] * levels ** np.arange(3)[:, None] @ weights
        return np.array([chance, first - retention * chance, second - 2 * retention * first + retention**2 * chance])

    def stop_loss(self, retention: float, limit: float = math.inf) -> StopLoss:
        """What a cover on the total pays. The retention and the top of a limit must lie within the reach asked for."""
        (chance, mean, square), (_, mean_above, square_above) = self._excess(retention), self._excess(retention + limit)
        if math.isinf(limit):
            square += self.square_beyond * float(self.levels.values**2 @ self.levels.probabilities)
        else:
            mean, square = mean - mean_above, square - square_above - 2 * limit * mean_above
        return StopLoss(min(float(chance), 1.0), max(float(mean), 0.0), max(float(square - mean**2), 0.0))

    def survival(self, amount: float) -> float:
        return min(float(self._excess(amount)[0]), 1.0)

    def exceeded(self, chance: float) -> float:
        """The least amount that is exceeded with no more than that chance."""
        if len(self.levels.values) == 1:
            return float(self.levels.values[0] * self.table.exceeded(np.array([chance * (1 + 1e-9)]))[0])
        if self.survival(0.0) <= chance:
            return 0.0
        most = 2 * self.table.values[-1] * self.levels.values[-1]
        amount = optimize.bisect(
            lambda x: (self.survival(x) > chance * (1 + 1e-9)) - 0.5, 0, most, xtol=1e-7 * self.step
        )
        return float(amount)

    def is_blurred_at(self, amount: float) -> bool:
        """Whether rounding may have moved a likely total from one side of `amount` to the other."""
        if not self.error or (amount / self.step).is_integer():
            return False
        near = 2 * self.step * self.levels.mean()
        return self.survival(amount - near) - self.survival(amount + near) > 0.03 * self.survival(amount) + 1e-6

    def warnings(self) -> Iterator[str]:
        if self.error > TOLERABLE:
            yield (
                f"the grid is too coarse: halving its step to {self.step:.4g} still moved a stop-loss premium by "
                f"{percent(self.error)}, so the figures may be out by as much. Small claims are lost beside a very "
                "large total or a very long tail. Cap the claims, or ask about lower amounts."
            )


def convolved(parts: Sequence[tuple[Callable[[Complex], Complex], Floats]]) -> Floats:
    """The chances of a total on a grid, from each count's generating function and its claims' chances on that grid.

    Those may sum to less than one: a claim beyond the grid takes the total beyond it too.
    """
    points = len(parts[0][1])
    damping = np.exp(-_TILT * np.arange(points) / (2 * points))
    transform = reduce(np.multiply, (count(fft.rfft(claims * damping, 2 * points)) for count, claims in parts))
    damped = fft.irfft(transform, 2 * points)
    noise = 2 * max(-damped.min(), 1e-16 * damped.max())
    return np.where(damped[:points] > noise, damped[:points] / damping, 0.0)


def _on_grid(parts: Sequence[Compound], step: float, points: int) -> Total:
    reach, claims, variance = step * points, [], 0.0
    for part in parts:
        cells = sum((chance * size.by_cell(step, points) for chance, size in part.sizes), np.zeros(points))
        square = float(cells @ (2 * np.arange(points) + 1)) * step
        square += math.fsum(chance * size.square_beyond(reach) for chance, size in part.sizes if chance)
        variance += part.count.mean() * (square - part.claim_mean**2) + part.count_variance * part.claim_mean**2
        claims.append((part.of_count, rounded(cells, step)))
    chances, values, mean = convolved(claims), step * np.arange(points), math.fsum(part.mean for part in parts)
    beyond, mean_beyond = 1 - float(chances.sum()), mean - float(chances @ values)
    if beyond > _NOISE or mean_beyond > 100 * _NOISE * reach:
        beyond = max(beyond, _NOISE)
        chances, values = np.append(chances, beyond), np.append(values, max(mean_beyond / beyond, reach))
    table = TabulatedLaw.of(values, chances)
    missing = variance + mean**2 - table.probabilities @ table.values**2
    return Total(table, reach, step, float(missing) if missing > 100 * _NOISE * reach**2 else 0.0)


def _premiums(total: Total, retentions: Floats) -> Floats:
    chance, first, _ = total._tails[:, np.searchsorted(total.table.values, retentions)]
    return np.asarray(first - retentions * chance)


def _moved(coarse: Total, fine: Total) -> float:
    """The largest move in a stop-loss premium, relative to it or, in the far tail, to 1% of that at the mean."""
    retentions = np.arange(0, fine.reach, fine.step)
    premiums, at_mean = _premiums(fine, retentions), fine.stop_loss(fine.table.mean()).premium
    floor = 0.01 * at_mean + 1e-6 * fine.table.mean() + 100 * _NOISE * fine.reach
    return float(np.max(np.abs(premiums - _premiums(coarse, retentions)) / (premiums + floor)))


def _common_step(parts: Sequence[Compound]) -> float:
    """The largest step that divides every claim, if they all come from tables in whole hundredths; otherwise zero."""
    atoms = [size.atoms for part in parts for _, size in part.sizes]
    if any(claim_values is None for claim_values in atoms):
        return 0.0
    cents = 100 * np.concatenate([claim_values for claim_values in atoms if claim_values is not None])
    if cents.max() > 1e15 or np.abs(cents - np.rint(cents)).max() > 1e-6:
        return 0.0
    return float(np.gcd.reduce(np.rint(cents).astype(np.int64))) / 100


def _reach(parts: Sequence[Compound], least: float, beyond: float) -> float:
    """How far the grid must run. It stops short of `least` where nothing lies further out."""
    reach = min(math.fsum(part.mean for part in parts), least or math.inf)
    while True:
        total = _on_grid(parts, reach / 4096, 4096)
        chance = total.survival(reach - total.step)
        if chance < _NOISE / 2 or (reach >= least and chance <= beyond):
            return reach
        reach = 2 * reach if reach >= least else min(2 * reach, least)


def total_of(
    parts: Sequence[Compound], reach: float = 0.0, beyond: float = 1e-6, levels: TabulatedLaw | None = None
) -> Total:
    """The sum of independent parts, times `levels`. Every claim must have a finite mean.

    The grid runs to `reach` at least, and on until the chance of passing its end is under `beyond`.

    >>> total = total_of([Compound.of(2, TabulatedLaw.of([0, 10]))])
    >>> round(total.stop_loss(retention=5).premium, 9)
    6.25
    """
    levels = levels or TabulatedLaw.of([1.0])
    if not (parts := [part for part in parts if part.mean > 0]):
        return Total(TabulatedLaw.of([0.0]), math.inf, 1.0, 0.0)
    if not all(math.isfinite(part.mean) for part in parts):
        raise ValueError("a claim has no finite mean")
    # A low level puts a retention further out on the grid.
    lowest = max(float(levels.exceeded(np.array([1 - 1e-4]))[0]), 0.05 * levels.mean()) or 1.0
    reach = _reach(parts, reach / lowest, beyond) * (1 + 1e-9)
    if (step := _common_step(parts)) and reach / step < MOST_POINTS:
        return replace(_on_grid(parts, step, fft.next_fast_len(int(reach / step) + 2, real=True)), levels=levels)
    # A step that divides the limit, or else round amounts, keeps their atoms whole.
    widths = (size.width for part in parts for _, size in part.sizes if size.width < reach)
    unit = next(widths, 10.0 ** math.floor(math.log10(reach)))
    step = unit * 2.0 ** math.ceil(math.log2(reach / unit / FEWEST_POINTS))
    points = fft.next_fast_len(math.ceil(reach / step), real=True)
    total = _on_grid(parts, step, points)
    while True:
        step, points = step / 2, 2 * points
        coarse, total = total, _on_grid(parts, step, points)
        if (error := _moved(coarse, total)) <= SETTLED or 2 * points > MOST_POINTS:
            return replace(total, error=error, levels=levels)


def factor_table(law: Law, points: int = 2048) -> TabulatedLaw:
    """A law near one as a table of the same mean, for `levels`."""
    if isinstance(law, TabulatedLaw):
        return law
    step = float(law.exceeded(np.array([1e-7]))[0]) / (points - 1)
    return _on_grid([Compound.of(1, law)], step, points).table
