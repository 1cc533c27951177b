"""Pieces of a model file, from the files that an insurer already has."""

from importlib import import_module
from typing import Any

__all__ = ["cat", "economy", "losses", "triangle"]

# Imported on first use, since statsmodels takes seconds.
_HOMES = {"triangle": "triangles", "losses": "listings", "economy": "history", "cat": "catastrophes"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dfa.fit' has no attribute {name!r}")
    return getattr(import_module(f"dfa.fit.{_HOMES[name]}"), name)
