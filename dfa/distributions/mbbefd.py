"""The MBBEFD damage ratio (Bernegger, 1997): a total loss with probability 1/g, otherwise a partial one."""

import math
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.distributions.laws import Continuous, Law, MixtureLaw, TabulatedLaw


@dataclass(frozen=True)
class _Curve:
    """The MBBEFD curve, valid at b = 1 and bg = 1 too: 1 / P(X > x) = 1 + (g − 1) × rise(x), with rise from 0 to 1."""

    b: float
    g: float

    def sf(self, x: Floats) -> Floats:
        x, decay = np.clip(x, 0, 1), -math.log(self.b)
        rise = np.expm1(decay * x) / math.expm1(decay) if decay else x
        return 1 / (1 + (self.g - 1) * rise)

    def isf(self, probability: Floats) -> Floats:
        rise, decay = (1 / probability - 1) / (self.g - 1), -math.log(self.b)
        return np.log1p(rise * math.expm1(decay)) / decay if decay else rise


def mbbefd(b: float, g: float) -> Law:
    total = TabulatedLaw.of([1.0])
    if g == 1:
        return total
    return MixtureLaw(np.array([1 - 1 / g, 1 / g]), (Continuous(_Curve(b, g), low=0.0, high=1.0), total))


def swiss_re(c: float) -> Law:
    return mbbefd(b=math.exp(3.1 - 0.15 * c * (1 + c)), g=math.exp(c * (0.78 + 0.12 * c)))
