"""Parameters at which SciPy's own Burr and inverse Gaussian overflow."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, special, stats

from dfa.distributions import law_of
from dfa.spec.distribution import Distribution

pytestmark = pytest.mark.filterwarnings("error")


def law(**keys):
    return pickle.loads(pickle.dumps(law_of(Distribution.model_validate(keys))))  # as a cluster's worker gets it


@pytest.mark.parametrize(("mean", "shape"), [(0.6, 600), (0.6, 60_000), (1e5, 1e3)])
def test_an_inverse_gaussian_has_quantiles_and_layers_however_narrow(mean, shape):
    def density(x):
        return math.sqrt(shape / (2 * math.pi * x**3)) * math.exp(-shape * (x - mean) ** 2 / (2 * mean**2 * x))

    found = law(inverse_gaussian={"mean": mean, "shape": shape})
    low, high = found.exceeded(np.array([0.995, 0.005]))
    assert integrate.quad(density, low, high, points=[mean])[0] == pytest.approx(0.99)
    assert found.layer_mean(0, math.inf) == pytest.approx(mean, rel=1e-5)


def test_a_burr_with_a_high_power_and_a_low_shape_ends_as_a_pareto():
    found = law(burr={"shape": 0.02, "power": 100, "scale": 10})
    assert found.survival(1e6) == pytest.approx(1e-10, rel=1e-9, abs=0)
    assert found.exceeded(np.array([1e-10])) == pytest.approx(1e6)
    assert found.base.ppf(1 - 2.0**-40) == pytest.approx(10 * 2**20)
    assert found.layer_mean(0, math.inf) == pytest.approx(10 * 0.02 * special.beta(0.01, 1.01), rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "scipys"),
    [
        ({"burr": {"shape": 2, "power": 1.5, "scale": 10}}, stats.burr12(1.5, 2, scale=10)),
        ({"inverse_gaussian": {"mean": 6, "shape": 3}}, stats.invgauss(2, scale=3)),
    ],
)
def test_the_draws_are_scipys(keys, scipys):
    drawn = law(**keys).sample(np.random.default_rng(1), 100)
    assert np.array_equal(drawn, scipys.rvs(100, random_state=np.random.default_rng(1)))
