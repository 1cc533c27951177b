"""Loading a model: its keys first, then whether the whole makes sense."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dfa.checks.faults import faults_of, opening_faults
from dfa.company.opening import invested_at, opening_holdings, opening_liabilities
from dfa.errors import InputError, Problem, options_as_keys
from dfa.spec import values
from dfa.spec.company import OTHER_ASSETS
from dfa.spec.loader import Draft, read
from dfa.spec.model import Model, ModelSource
from dfa.text import exact
from dfa.world.plan import plan_of


def load_stored(data: Mapping[str, Any], file: str = "") -> Model:
    return checked(stored_draft(data, file))


def stored_draft(data: Mapping[str, Any], file: str = "") -> Draft:
    return Draft(read(data).data, ModelSource(file), stored=True)


@options_as_keys()
def checked(draft: Draft) -> Model:
    model, problems = draft.validate()
    if model is not None:
        problems += [draft.source.problem(*fault) for fault in faults_of(model)]
    else:
        problems += _opening_problems(draft)
    if model is None or problems:
        raise InputError(*sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0))
    return model


def _opening_problems(draft: Draft) -> list[Problem]:
    """Whether the opening balance sheet balances, asked of its own keys alone when others are at fault."""
    lines = draft.data.get("lines")
    if not isinstance(lines, dict) or not all(isinstance(line, dict) for line in lines.values()):
        return []
    # A discount rate would need the payment patterns too, and they may be what is wrong.
    company = draft.data.get("company")
    if not isinstance(company, dict) or company.get("reserve_discount_rate"):
        return []

    def only(section: dict[str, Any], *keys: str) -> dict[str, Any]:
        return {key: section[key] for key in keys if key in section}

    data = only(draft.data, "format", "plan_years") | {
        "company": only(company, "capital", "portfolio", *OTHER_ASSETS, "defer_acquisition_costs", "subordinated_debt"),
        "lines": {name: only(line, "opening", "commission") for name, line in lines.items()},
    }
    model, _ = Draft(data, stored=draft.stored).validate()
    return [] if model is None else [draft.source.problem(*fault) for fault in opening_faults(model, plan_of(model))]


def with_capital(model: Model, capital: float | str) -> Model:
    try:
        amount = values.amount(capital)
    except ValueError as error:
        raise InputError(Problem(str(error), place="capital")) from None
    company = model.company
    invested = invested_at(company, amount, opening_liabilities(model, plan_of(model)))
    if invested < 0 and company.portfolio:
        message = f"{exact(amount)} leaves nothing to invest. The least is {exact(amount - invested)}."
        raise InputError(Problem(message, place="capital"))
    holdings = opening_holdings(company, np.array([invested]))
    portfolio = {name: held and float(holdings[name][0]) for name, held in company.portfolio.items()}
    return model.model_copy(update={"company": company.model_copy(update={"capital": amount, "portfolio": portfolio})})
