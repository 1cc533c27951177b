"""Figures that may be exact or simulated, and that keep their intervals through sums and quotients."""

import math

import numpy as np

from dfa.arrays import Floats
from dfa.estimates.intervals import Estimate, mean_of

Sample = Floats
"""A value for each simulation, whose mean is the figure. An exact figure is an array of one."""


def figure(sample: Sample) -> Estimate:
    """A sample's mean and interval, of no width if exact, so that the JSON keeps its shape when the method changes."""
    return certain(sample[0]) if len(sample) == 1 else mean_of(sample)


def certain(value: float) -> Estimate:
    return Estimate.around(value, 0.0)


def over(top: Sample, bottom: Sample) -> Sample:
    """One sample's mean over another's, as a sample by the delta method.

    >>> float(over(np.array([1.0, 5.0]), np.array([1.0, 3.0])).mean())
    1.5
    """
    quotient = top.mean() / bottom.mean()
    return np.asarray(quotient + (top - quotient * bottom) / bottom.mean())


def deviation(values: Floats) -> Sample:
    """The standard deviation of simulated values, as a sample by the delta method."""
    squares = (values - values.mean()) ** 2
    sd = math.sqrt(squares.mean())
    return np.asarray((sd + squares / sd) / 2) if sd else squares
