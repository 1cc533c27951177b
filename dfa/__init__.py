"""Dynamic financial analysis for non-life insurers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dfa import fit, pricing
    from dfa.analyses.search import optimise
    from dfa.analyses.stress import stress
    from dfa.analyses.what_if import WhatIf
    from dfa.capital.assessment import assess_capital
    from dfa.capital.ruin import return_on_capital, ruin_probability
    from dfa.capital.ruin_curve import ruin_against_capital
    from dfa.errors import InputError
    from dfa.loading import load
    from dfa.report.notebook import charts
    from dfa.results.dataset import simulate

__all__ = [
    "InputError",
    "WhatIf",
    "assess_capital",
    "charts",
    "fit",
    "load",
    "optimise",
    "pricing",
    "return_on_capital",
    "ruin_against_capital",
    "ruin_probability",
    "simulate",
    "stress",
]

# Imported on first use, so that `dfa --help` does not wait for NumPy, SciPy and Numba.
_HOMES = {
    "InputError": "errors",
    "WhatIf": "analyses.what_if",
    "charts": "report.notebook",
    "load": "loading",
    "simulate": "results.dataset",
    "assess_capital": "capital.assessment",
    "optimise": "analyses.search",
    "stress": "analyses.stress",
    "return_on_capital": "capital.ruin",
    "ruin_probability": "capital.ruin",
    "ruin_against_capital": "capital.ruin_curve",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("dfa-model")
    if name in ("fit", "pricing"):
        return import_module(f"dfa.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'dfa' has no attribute {name!r}")
    return getattr(import_module(f"dfa.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
