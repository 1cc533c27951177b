"""Each continuous family, plain and modified, against its survival function written out here."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
from scipy.integrate import quad

from dfa.distributions import law_of
from dfa.spec.distribution import FAMILIES, Distribution

DRAWS = 20_000


def law(data):
    return law_of(Distribution.model_validate(data))


def above(z):
    """The standard normal's survival function."""
    return math.erfc(z / math.sqrt(2)) / 2


def whole_beta(a, b, x):
    """For whole parameters, P(X > x) is the chance of fewer than a successes in a + b − 1 trials."""
    x = min(max(x, 0), 1)
    return sum(math.comb(a + b - 1, k) * x**k * (1 - x) ** (a + b - 1 - k) for k in range(a))


def inverse_gaussian(mean, shape, x):
    root = math.sqrt(shape / x)
    return above(root * (x / mean - 1)) - math.exp(2 * shape / mean) * above(root * (x / mean + 1))


def bernegger(b, g, x):
    """Bernegger (1997), with the jump at a total loss."""
    return (1 - b) / ((g - 1) * b ** (1 - x) + 1 - g * b) if x < 1 else 0.0


def bernegger_mean(b, g):
    return math.log(g * b) * (1 - b) / (math.log(b) * (1 - g * b))


class Form(NamedTuple):
    data: dict
    start: float
    tail: Callable[[float], float]
    """P(X > x), for x above `start`."""
    mean: float
    kinks: tuple[float, ...] = ()

    def survival(self, x):
        return self.tail(x) if x > self.start else 1.0


def erlang(x):
    return math.exp(-x / 4) * (1 + x / 4 + (x / 4) ** 2 / 2)


EXPONENTIAL = {"gamma": {"shape": 1, "scale": 5}}
LLOYD_S = (math.exp(3.1 - 0.15 * 5 * 6), math.exp(5 * (0.78 + 0.12 * 5)))
S = math.sqrt(math.log(1.25))

FORMS = {
    "normal": Form({"normal": {"mean": 10, "sd": 2}}, -20, lambda x: above((x - 10) / 2), 10),
    "lognormal": Form(
        {"lognormal": {"mu": 2, "sigma": 0.7}}, 0, lambda x: above((math.log(x) - 2) / 0.7), math.exp(2.245)
    ),
    "lognormal by moments": Form(
        {"lognormal": {"mean": 10, "sd": 5}}, 0, lambda x: above(math.log(x / 10) / S + S / 2), 10
    ),
    "gamma": Form({"gamma": {"shape": 3, "scale": 4}}, 0, erlang, 12),
    "gamma by moments": Form({"gamma": {"mean": 12, "sd": math.sqrt(48)}}, 0, erlang, 12),
    "weibull": Form(
        {"weibull": {"shape": 0.8, "scale": 10}}, 0, lambda x: math.exp(-((x / 10) ** 0.8)), 10 * math.gamma(2.25)
    ),
    "pareto": Form({"pareto": {"shape": 5, "minimum": 8}}, 8, lambda x: (8 / x) ** 5, 10),
    "lomax": Form({"lomax": {"shape": 6, "scale": 50}}, 0, lambda x: (50 / (50 + x)) ** 6, 10),
    "generalised pareto": Form(
        {"generalised_pareto": {"shape": 0.2, "scale": 4, "threshold": 3}}, 3, lambda x: (1 + (x - 3) / 20) ** -5, 8
    ),
    "generalised pareto, exponential": Form(
        {"generalised_pareto": {"shape": 0, "scale": 4}}, 0, lambda x: math.exp(-x / 4), 4
    ),
    "generalised pareto, bounded": Form(
        {"generalised_pareto": {"shape": -0.5, "scale": 6}}, 0, lambda x: max(1 - x / 12, 0) ** 2, 4, (12,)
    ),
    "burr": Form(
        {"burr": {"shape": 2, "power": 3, "scale": 10}},
        0,
        lambda x: (1 + (x / 10) ** 3) ** -2,
        10 * math.gamma(1 + 1 / 3) * math.gamma(2 - 1 / 3),
    ),
    "inverse gaussian": Form(
        {"inverse_gaussian": {"mean": 10, "shape": 7}}, 0, lambda x: inverse_gaussian(10, 7, x), 10
    ),
    "log-logistic": Form(
        {"log_logistic": {"shape": 6, "scale": 9}}, 0, lambda x: 1 / (1 + (x / 9) ** 6), 9 * (math.pi / 6) / 0.5
    ),
    "beta": Form({"beta": {"alpha": 2, "beta": 3}}, 0, lambda x: whole_beta(2, 3, x), 0.4, (1,)),
    "beta by moments": Form({"beta": {"mean": 0.4, "sd": 0.2}}, 0, lambda x: whole_beta(2, 3, x), 0.4, (1,)),
    "pert": Form(
        {"pert": {"minimum": 4, "mode": 8, "maximum": 20}}, 4, lambda x: whole_beta(2, 4, (x - 4) / 16), 56 / 6, (20,)
    ),
    # Half way up the PERT above, 6 of 32 equally likely outcomes have fewer than two successes.
    "pert from a percentile": Form(
        {"pert": {"minimum": 4, "mode": 8, "percentile": 26 / 32, "value": 12}},
        4,
        lambda x: whole_beta(2, 4, (x - 4) / 16),
        56 / 6,
        (20,),
    ),
    "mbbefd": Form({"mbbefd": {"b": 4, "g": 10}}, 0, lambda x: bernegger(4, 10, x), bernegger_mean(4, 10), (1,)),
    "mbbefd, c = 5": Form({"mbbefd": {"c": 5}}, 0, lambda x: bernegger(*LLOYD_S, x), bernegger_mean(*LLOYD_S), (1,)),
    "mbbefd, b = 1": Form({"mbbefd": {"b": 1, "g": 5}}, 0, lambda x: (x < 1) / (1 + 4 * x), math.log(5) / 4, (1,)),
    "mbbefd, bg = 1": Form({"mbbefd": {"b": 0.2, "g": 5}}, 0, lambda x: (x < 1) * 0.2**x, 0.8 / math.log(5), (1,)),
    "mixture": Form(
        {"mixture": {"weights": [0.7, 0.3], "components": [EXPONENTIAL, {**EXPONENTIAL, "shift": 6}]}},
        0,
        lambda x: 0.7 * math.exp(-x / 5) + 0.3 * min(math.exp(-(x - 6) / 5), 1),
        6.8,
        (6,),
    ),
    "spliced": Form(
        {
            "spliced": {
                "weights": [0.8, 0.2],
                "components": [EXPONENTIAL, {"pareto": {"shape": 6, "minimum": 2}}],
                "thresholds": [10],
            }
        },
        0,
        lambda x: 0.2 * (10 / x) ** 6 if x > 10 else 1 - 0.8 * math.expm1(-x / 5) / math.expm1(-2),
        0.8 * (5 - 10 / math.expm1(2)) + 0.2 * 12,
        (10,),
    ),
}

# In multiples of the family's mean.
MODIFIERS = {
    "plain": {},
    "shifted": {"shift": 0.5},
    "truncated below": {"truncate_below": 1.1},
    "truncated above": {"truncate_above": 1.3},
    "capped": {"cap": 1.2},
    "all four": {"shift": -0.2, "truncate_below": 0.6, "truncate_above": 1.5, "cap": 1.1},
}


class Modified:
    """Shift, then truncation, then cap, applied to the written survival function."""

    def __init__(self, form, multiples):
        terms = {key: multiple * form.mean for key, multiple in multiples.items()}
        self.form, self.law, self.shift = form, law(form.data | terms), terms.get("shift", 0)
        self.low = terms.get("truncate_below", form.start + self.shift)
        self.high, self.cap = terms.get("truncate_above", math.inf), terms.get("cap", math.inf)

    def survival(self, x):
        if x >= min(self.cap, self.high):
            return 0.0
        at_x, at_low = (self.form.survival(point - self.shift) for point in (max(x, self.low), self.low))
        beyond = self.form.survival(self.high - self.shift) if self.high < math.inf else 0.0
        return (at_x - beyond) / (at_low - beyond)

    def integral(self, bottom, top, weight=lambda x: 1):
        kinks = [self.low, self.high, self.cap, *(x + self.shift for x in (self.form.mean, *self.form.kinks))]
        edges = sorted({bottom, top, *(x for x in kinks if bottom < x < top)})
        return sum(quad(lambda x: weight(x) * self.survival(x), a, b, limit=200)[0] for a, b in pairwise(edges))

    def mean(self):
        return self.low + self.integral(self.low, math.inf)


@pytest.fixture(params=FORMS)
def form(request):
    return FORMS[request.param]


@pytest.fixture(params=MODIFIERS)
def case(request, form):
    return Modified(form, MODIFIERS[request.param])


def test_every_family_is_tested_here_or_with_the_counts():
    counts = {"constant", "poisson", "negative_binomial", "binomial", "mixed_poisson", "discrete", "empirical"}
    assert {family for form in FORMS.values() for family in form.data} | counts == set(FAMILIES)


def test_the_mean_is_the_closed_form(form):
    assert law(form.data).mean() == pytest.approx(form.mean, rel=1e-9)


def test_survival_and_means_follow_the_written_survival_function(case):
    size = case.form.mean
    points = size * np.array([-1, 0.05, 0.55, 0.85, 1.05, 1.25, 1.45, 2.3, 6.1])
    assert case.law.survival(points) == pytest.approx([case.survival(x) for x in points], rel=1e-7, abs=1e-12)
    assert case.law.mean() == pytest.approx(case.mean(), rel=1e-6)
    for bottom, top in ((0, 0.9 * size), (0.7 * size, 1.4 * size), (size, math.inf)):
        assert case.law.layer_mean(bottom, top) == pytest.approx(case.integral(bottom, top), rel=1e-6, abs=1e-10)
    limited = case.mean() - case.integral(0.9 * size, math.inf)
    assert case.law.limited_mean(0.9 * size) == pytest.approx(limited, rel=1e-6)


def test_draws_have_the_right_moments_and_tails(case):
    draws, mean = case.law.sample(np.random.default_rng(1), DRAWS), case.mean()
    assert case.low <= draws.min()
    assert draws.max() <= min(case.high, case.cap)
    variance = case.integral(case.low, math.inf, lambda x: 2 * (x - case.low)) - (mean - case.low) ** 2
    assert draws.mean() == pytest.approx(mean, abs=4 * math.sqrt(variance / DRAWS))
    squares = (draws - mean) ** 2
    assert squares.mean() == pytest.approx(variance, abs=4 * squares.std() / math.sqrt(DRAWS))
    for x in (0.8 * mean, 1.02 * mean):
        chance = case.survival(x)
        assert (draws > x).mean() == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / DRAWS) + 1e-12)


def test_the_first_draws_do_not_depend_on_how_many_are_asked_for(case):
    longer = case.law.sample(np.random.default_rng(2), 300)
    for size in (0, 1, 37):
        assert np.array_equal(case.law.sample(np.random.default_rng(2), size), longer[:size])


@pytest.mark.parametrize(
    ("data", "mean"),
    [
        ({"pareto": {"shape": 1.05, "minimum": 1e6}}, 21e6),
        ({"lomax": {"shape": 1.02, "scale": 1e6}}, 50e6),
        ({"generalised_pareto": {"shape": 0.95, "scale": 1e6}}, 20e6),
        ({"burr": {"shape": 1, "power": 1.1, "scale": 1e6}}, 1e6 * (math.pi / 1.1) / math.sin(math.pi / 1.1)),
        ({"lognormal": {"mu": 10, "sigma": 3}}, math.exp(14.5)),
        ({"weibull": {"shape": 0.2, "scale": 1e4}}, 120e4),
        ({"gamma": {"shape": 0.01, "scale": 1e8}}, 1e6),
        ({"inverse_gaussian": {"mean": 1e6, "shape": 1e3}}, 1e6),
        ({"inverse_gaussian": {"mean": 1e6, "shape": 1e9}}, 1e6),
        ({"beta": {"alpha": 0.1, "beta": 0.3}}, 0.25),
    ],
)
@pytest.mark.filterwarnings("ignore:Error in function boost")  # a far quantile, which only places a knot
def test_an_unlimited_layer_from_zero_is_the_mean_however_skew_the_family(data, mean):
    assert law(data).layer_mean(0, math.inf) == pytest.approx(mean, rel=1e-5)


@pytest.mark.parametrize("shape", [0.3, 0.9, 1.5])
def test_a_capped_pareto_has_its_limited_mean(shape):
    capped = law({"pareto": {"shape": shape, "minimum": "1m"}, "cap": "10bn"})
    assert capped.mean() == pytest.approx(1e6 * (shape - 1e4 ** (1 - shape)) / (shape - 1), rel=1e-7)


def test_truncation_far_into_the_tail_keeps_its_precision():
    # Only one claim in ten billion is this large, and beyond it a Pareto is a Pareto.
    far = law({"pareto": {"shape": 5, "minimum": 1}, "truncate_below": 100})
    assert far.mean() == pytest.approx(125, rel=1e-7)
    assert far.sample(np.random.default_rng(1), DRAWS).mean() == pytest.approx(125, abs=4 * 32.3 / math.sqrt(DRAWS))


@pytest.mark.parametrize(
    ("data", "value"),
    [
        ({"normal": {"mean": 5, "sd": 0}}, 5),
        ({"lognormal": {"mean": 5, "sd": 0}}, 5),
        ({"lognormal": {"mu": 0, "sigma": 0}}, 1),
        ({"gamma": {"mean": 5, "sd": 0}}, 5),
        ({"beta": {"mean": 0.5, "sd": 0}}, 0.5),
        ({"mbbefd": {"c": 0}}, 1),
    ],
)
def test_a_family_with_no_spread_is_a_constant(data, value):
    assert law(data).mean() == value
    assert set(law(data).sample(np.random.default_rng(1), 5)) == {value}


def test_a_long_tail_has_a_mean_beyond_its_last_knot():
    """Over b, a Pareto of minimum 1 has b ^ (1 − shape) / (shape − 1)."""
    assert law({"pareto": {"shape": 1.1, "minimum": 1}}).layer_mean(1e20, math.inf) == pytest.approx(0.1, rel=1e-6)
