"""From a study file to its findings, or to a list of everything wrong with it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from pydantic import ValidationError

from dfa.checks.faults import distribution_faults
from dfa.errors import InputError, options_as_keys, suggest
from dfa.pricing.findings import Findings
from dfa.pricing.study import Study
from dfa.spec.data_file import checksums_in
from dfa.spec.loader import Draft, ModelInput, overrides_in, read
from dfa.spec.messages import faults_in
from dfa.spec.section import Fault, Refusal

_HEALTH = ("plan_cost", "risk_charge", "rate_build_up", "group_experience")
STUDIES = (
    *("aggregate", "ruin"),
    *("layer", "multi_year", "swing", "extra_contractual", "return_on_equity"),
    *("aggregate_deductible", "contract_features", "earning", "book", "commutation"),
    *_HEALTH,
)
"""Each is a module of this package, or of `health` within it."""


@dataclass(frozen=True)
class Priced:
    study: Study
    findings: Findings
    checksums: dict[str, str]

    def as_data(self) -> dict[str, Any]:
        about = {"study": self.study.study, "name": self.study.title, "currency": self.study.currency}
        if simulation := getattr(self.study, "simulation", None):
            about |= {"simulations": simulation.count, "seed": simulation.seed}
        return about | self.findings.as_data() | {"checksums": self.checksums}


def price(source: ModelInput, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Run a study file, or the same thing as a dictionary, as in `dfa price --json`.

    `overrides` sets keys by dotted path. Raises `InputError`, which lists every problem found.
    """
    return priced(source, overrides).as_data()


@options_as_keys()
def priced(source: ModelInput, overrides: Mapping[str, Any] | None = None) -> Priced:
    draft = read(source, "study")
    for path, value in overrides_in(overrides).items():
        draft.override(path, value, _kind(draft) if draft.data.get("study") in STUDIES else Study)
    study = _checked(draft)
    try:
        findings = study.run()
    except Refusal as refusal:
        raise _error(draft, refusal.faults) from None
    return Priced(study, findings, draft.source.checksums | dict(checksums_in(study, draft.source.folder)))


def _error(draft: Draft, faults: Iterable[Fault]) -> InputError:
    problems = dict.fromkeys([*draft.problems, *(draft.source.problem(*fault) for fault in faults)])
    return InputError(*sorted(problems, key=lambda problem: problem.line or 0))


def study_called(name: str) -> type[Study]:
    kind: type[Study] = import_module(f"dfa.pricing.{'health.' * (name in _HEALTH)}{name}").STUDY
    return kind


def _kind(draft: Draft) -> type[Study]:
    if (name := draft.data.get("study")) in STUDIES:
        return study_called(name)
    if name is None and draft.data.keys() & {"lines", "strategies"}:
        raise _error(draft, [((), "this is a model file, for `dfa run`. For a study, see `dfa init --list`.")])
    if name is None:
        raise _error(draft, [((), f'"study" is missing. {suggest("", STUDIES)}')])
    raise _error(draft, [("study", f'unknown study "{name}". {suggest(str(name), STUDIES)}')])


def _checked(draft: Draft) -> Study:
    draft.require_known_format()
    kind, faults = _kind(draft), list(draft.blank_faults())
    if "simulation" in draft.data and "simulation" not in kind.model_fields:
        del draft.data["simulation"]
        faults.append(("simulation", "this study simulates nothing, so it takes no count and no seed"))
    try:
        study = kind.model_validate(draft.data, context={"folder": draft.source.folder})
    except ValidationError as error:
        blank = {path for path, _ in faults}
        raise _error(draft, [*faults, *(fault for fault in faults_in(error, kind) if fault[0] not in blank)]) from None
    faults += distribution_faults(study, lambda path: bool(set(path) & set(kind.signed)), study.is_limited)
    if faults or draft.problems:
        raise _error(draft, faults)
    return study
