"""Copulas, drawn as standard normal scores so that neither tail loses precision.

statsmodels has these families, but draws all variables from one generator. Here each has its own, so that the first
n draws do not depend on how many are asked for.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from scipy import special

from dfa.arrays import Floats
from dfa.spec.dependence import Copula

_FURTHEST = 8.0
"""No run is long enough to see a score beyond this, and quantiles there are finite."""


def loadings(correlation: Floats) -> Floats:
    """Cholesky's factor. LAPACK's refuses the singular matrix that a correlation of 1 gives."""
    factor = np.zeros_like(correlation)
    for column in range(len(correlation)):
        rest = correlation[column:, column] - factor[column:] @ factor[column]
        if rest[0] > 1e-12:
            factor[column:, column] = rest / np.sqrt(rest[0])
    return factor


def is_valid(correlation: Floats) -> bool:
    return bool(np.linalg.eigvalsh(correlation)[0] >= -1e-9)


def nearest_valid(
    correlation: Floats, shown_as: Callable[[Floats], Floats], back: Callable[[Floats], Floats]
) -> Floats:
    """The nearest correlation matrix (Higham, 2002) in the user's terms, to three decimals that are valid as typed."""
    import warnings

    from statsmodels.stats.correlation_tools import corr_nearest

    with warnings.catch_warnings(action="ignore"):  # it runs to its limit whenever the answer is singular
        nearest = corr_nearest(correlation, threshold=1e-12, n_fact=200)
    identity = np.eye(len(nearest))
    nearest = np.clip((nearest + nearest.T) / 2, -1, 1)
    shrunk = (np.round(shown_as(nearest + step * (identity - nearest)), 3) + 0.0 for step in np.linspace(0, 1, 5001))
    return next(matrix for matrix in shrunk if is_valid(back(matrix)))


def matrix_of(copula: Copula, order: Sequence[int] | None = None) -> Floats:
    order = order or range(len(copula.between))
    return np.array([[copula.parameter(one, other) for other in order] for one in order])


def scores(copula: Copula, rng: Callable[[str], Generator], size: int) -> dict[str, Floats]:
    """The copula's draws as standard normal scores, by risk. `rng` gives the generator for a name."""
    order = sorted(range(len(copula.between)), key=copula.between.__getitem__)
    names = [copula.between[position] for position in order]
    if copula.is_elliptical:
        noise = [rng(name).standard_normal(size) for name in names]
        rows = loadings(matrix_of(copula, order))
        normals = [
            sum((weight * one for weight, one in zip(row, noise, strict=True) if weight), 0 * noise[0]) for row in rows
        ]
        if degrees := copula.degrees_of_freedom:
            scale = np.sqrt(degrees / rng("scale").chisquare(degrees, size))
            normals = [-np.sign(one) * special.ndtri(special.stdtr(degrees, -np.abs(one) * scale)) for one in normals]
    else:
        draws = np.log([rng(name).standard_exponential(size) for name in names])
        log_uniform = (_gumbel if copula.type == "gumbel" else _clayton)(copula.stated(0, 1), draws, rng)
        normals = list(special.ndtri_exp(log_uniform) * (-1 if copula.flipped else 1))
    return {name: np.clip(one, -_FURTHEST, _FURTHEST) for name, one in zip(names, normals, strict=True)}


def _gumbel(tau: float, log_draws: Floats, rng: Callable[[str], Generator]) -> Floats:
    """Gumbel uniforms by Marshall and Olkin's method, with Kanter's positive stable variable, all in logarithms."""
    alpha, size = 1 - tau, log_draws.shape[1]
    angle, wait = np.pi * (1 - rng("angle").random(size)), rng("wait").standard_exponential(size)
    stable = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle)) + tau * np.log(np.sin(tau * angle) / wait)
    return np.asarray(-np.exp(alpha * log_draws - stable))


def _clayton(tau: float, log_draws: Floats, rng: Callable[[str], Generator]) -> Floats:
    """The logarithms of Clayton uniforms, by Marshall and Olkin's method.

    The gamma variable's shape is raised by one and brought back, so that it cannot underflow.
    """
    theta, size = 2 * tau / (1 - tau), log_draws.shape[1]
    frailty = np.log(rng("frailty").standard_gamma(1 + 1 / theta, size)) - theta * rng("wait").standard_exponential(
        size
    )
    return np.asarray(-np.logaddexp(0, log_draws - frailty) / theta)
