"""What a stress may not change, and what it adds to the warnings."""

from dfa.checks.warnings import warnings_about
from dfa.errors import InputError, identity_of
from dfa.spec.model import Model

_NO_ASSUMPTIONS = ("simulation", "risk_tolerance", "stresses", "search", "cost_of_capital", "allocation")


def require_assumptions(model: Model, label: str) -> None:
    """Refuse a stress that leaves a key blank, or changes one that is no assumption."""
    for path, value in model.stresses[label].items():
        if value is None:
            message = "has no value. Give one, or to drop the key give its section whole, with this key as null."
        elif path.split(".")[0] in _NO_ASSUMPTIONS:
            message = "is not an assumption, so a stress cannot change it"
        else:
            continue
        raise InputError(model._source.problem(("stresses", label, path), message))


def stress_warnings(model: Model, stressed: dict[str, Model]) -> list[str]:
    """What each stress adds to the warnings about the model."""
    known = set(map(identity_of, warnings_about(model))) if stressed else set()
    return [
        f'under "{label}", {problem.key}: {problem.message}'
        for label, changed in stressed.items()
        for problem in warnings_about(changed)
        if identity_of(problem) not in known
    ]
