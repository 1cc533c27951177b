"""Opening reserves as a chain ladder, which the projection develops and re-estimates."""

import math
from collections.abc import Iterator

from dfa.spec.section import Fault, Section
from dfa.spec.values import LARGEST_NUMBER, MOST_YEARS, Amount, Count, PositiveNumber, Size, Volatility

LEAST_SYSTEMIC = 0.17
"""The default for a triangle with no noise at all. Calibrated on Schedule P by `validation.reserves`."""
MOST_SYSTEMIC = 0.5
"""A judgement: few of those triangles are volatile enough to speak for more."""


def default_systemic(mack_variation: float, least: float = LEAST_SYSTEMIC) -> float:
    """Default systemic risk: real misses exceed Mack's error in proportion to it, and by a margin no size removes.

    >>> round(default_systemic(0.08, least=0.15), 6)
    0.17
    """
    return min(math.hypot(least, mack_variation), MOST_SYSTEMIC)


class ChainLadder(Section):
    """Mack's model of cumulative paid claims. Step k takes an accident year from age k to age k + 1, in years."""

    paid: tuple[Amount, ...]
    """Cumulative paid to date, by accident year, latest first."""
    ages: tuple[Count, ...] | None = None
    """Of each accident year, in years. Default: 1, 2, 3 and so on."""
    factors: tuple[PositiveNumber, ...]
    """From each age to the next. A tail is further steps."""
    sigmas: tuple[Size, ...]
    """Mack's σ for each step, in the square root of the money unit."""
    volumes: tuple[Amount, ...]
    """For each step, the cumulative paid on which its factor was estimated. Zero takes the factor as known."""
    systemic: Volatility | None = None
    """The coefficient of variation of total future payments from what Mack's model leaves out, inflation included.
    Default: rises with Mack's error."""

    @property
    def developing(self) -> dict[int, float]:
        """Claims paid to date, by the step they take next, from 0. Years that can develop no further are left out."""
        by_step: dict[int, float] = {}
        for age, paid in zip(self.ages or range(1, len(self.paid) + 1), self.paid, strict=True):
            if paid and age <= self.steps:
                by_step[age - 1] = by_step.get(age - 1, 0.0) + paid
        return dict(sorted(by_step.items()))

    @property
    def steps(self) -> int:
        """The number of development steps, up to the last in which anything can be paid."""
        moves = (factor != 1 or sigma for factor, sigma in zip(self.factors, self.sigmas, strict=True))
        return max((step for step, moving in enumerate(moves, 1) if moving), default=0)

    @property
    def payments(self) -> tuple[float, ...]:
        """The payments expected in each coming year."""
        developing, factors = self.developing, self.factors[: self.steps]
        payments = [0.0] * (len(factors) - min(developing, default=len(factors)))
        for step, paid in developing.items():
            for year, factor in enumerate(factors[step:]):
                payments[year] += paid * (factor - 1)
                paid *= factor
        return tuple(payments)

    @property
    def reserve(self) -> float:
        return math.fsum(self.payments)

    @property
    def to_come(self) -> tuple[float, ...]:
        """The cumulative paid claims that are expected to pass through each development step."""
        developing, amounts, passing = self.developing, [], 0.0
        for step, factor in enumerate(self.factors[: self.steps]):
            amounts.append(passing + developing.get(step, 0.0))
            passing = amounts[-1] * factor
        return tuple(amounts)

    @property
    def standard_error(self) -> float:
        """Standard error of total future payments with no systemic risk. Mack's omits products of small terms."""
        variance = 0.0
        for factor, sigma, volume, mean in zip(self.factors, self.sigmas, self.volumes, self.to_come, strict=False):
            of_factor = sigma**2 / volume if volume else 0.0
            variance = variance * (factor**2 + of_factor) + mean**2 * of_factor + mean * sigma**2
        return math.sqrt(variance)

    @property
    def mack_variation(self) -> float:
        """The standard error over the expected payments, in which recoveries count as payments."""
        size = sum(map(abs, self.payments))
        return self.standard_error / size if size else 0.0

    @property
    def systemic_variation(self) -> float:
        """The coefficient of variation from systemic risk: `systemic` as stated, or else its default."""
        return default_systemic(self.mack_variation) if self.systemic is None else self.systemic

    def faults(self) -> Iterator[Fault]:
        if not self.paid:
            yield "paid", "is empty. Give what each accident year has paid to date, latest first."
        if self.ages is not None and len(self.ages) != len(self.paid):
            yield "ages", f"{len(self.ages)} ages for {len(self.paid)} accident years. Give one for each."
        for key in ("sigmas", "volumes"):
            if len(getattr(self, key)) != len(self.factors):
                yield key, f"{len(getattr(self, key))} values for {len(self.factors)} factors. Give one for each."
        if len(self.factors) > MOST_YEARS:
            yield "factors", f"runs for {len(self.factors)} years; the most is {MOST_YEARS}"
        elif math.prod(max(factor, 1) for factor in self.factors) > LARGEST_NUMBER:
            yield "factors", "multiply to more than any ordinary number. Give each year's ratio, such as 1.25."
