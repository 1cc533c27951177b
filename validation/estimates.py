"""Statistics of a sample, with their standard errors."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Estimate(NamedTuple):
    value: float
    error: float


def mean(sample: ArrayLike) -> Estimate:
    """A sample's mean, with its standard error. Of flags, this is a probability."""
    values = np.asarray(sample, dtype=float)
    return Estimate(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(values.size))


def deviation(sample: ArrayLike) -> Estimate:
    values = np.asarray(sample, dtype=float)
    variance = mean((values - values.mean()) ** 2)
    return Estimate(math.sqrt(variance.value), variance.error / (2 * math.sqrt(variance.value)))


def ratio_of_means(above: ArrayLike, below: ArrayLike) -> Estimate:
    """The ratio of the means of paired samples, with the error by the delta method."""
    top, bottom = np.asarray(above, dtype=float), np.asarray(below, dtype=float)
    ratio = float(top.mean() / bottom.mean())
    return Estimate(ratio, mean(top - ratio * bottom).error / float(bottom.mean()))
