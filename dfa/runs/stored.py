"""A run's folder: the documents beside its store, from which a report is made without the model or its data."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dfa.analyses.answers import SearchResult, StressResult
from dfa.capital.answers import CapitalAssessment, Verdicts
from dfa.errors import InputError, Problem
from dfa.results.store import STORE, open_results
from dfa.runs.answers import ProjectedRun, RunSummary
from dfa.runs.exhibit_data import ExhibitData
from dfa.spec.data_file import placeless
from dfa.spec.model import Model

ANALYSES = ("capital", "optimise", "stress")
SCRATCH = ".unfinished-"
DOCUMENTS = ("summary", "exhibits", *ANALYSES)
_NO_ASSUMPTIONS = ("simulation", "search", "stresses", "allocation")


@dataclass(frozen=True)
class StoredRun:
    summary: RunSummary
    exhibits: ExhibitData
    capital: CapitalAssessment | None = None
    optimise: SearchResult | None = None
    stress: StressResult | None = None

    @property
    def verdicts(self) -> dict[str, Verdicts]:
        return verdicts_of(self.summary, self.capital)

    @classmethod
    def read(cls, folder: Path) -> "StoredRun":
        open_results(folder)
        documents = {}
        for name in DOCUMENTS:
            path = folder_of(folder) / f"{name}.json"
            try:
                documents[name] = json.loads(path.read_text(encoding="utf-8"))
                documents[name]["simulations"]
            except (OSError, ValueError, TypeError, KeyError):
                if name not in ANALYSES or path.exists():
                    remedy = "Delete it, or run that analysis again." if name in ANALYSES else "Run the model again."
                    raise InputError(Problem(f"is missing or damaged. {remedy}", str(path))) from None
        return cls(**documents)


def verdicts_of(summary: ProjectedRun, analysis: CapitalAssessment | None) -> dict[str, Verdicts]:
    """Verdicts by strategy. If the model states no tolerance, those of the analysis of capital on its own test."""
    return {
        name: strategy["risk_tolerance"] or (analysis["strategies"][name]["risk_tolerance"] if analysis else {})
        for name, strategy in summary["strategies"].items()
    }


def folder_of(path: Path) -> Path:
    return path.parent if path.name == STORE else path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only once it is whole."""
    with tempfile.TemporaryDirectory(prefix=SCRATCH, dir=path.parent) as scratch:
        yield Path(scratch) / path.name
        os.replace(Path(scratch) / path.name, path)


def write_document(folder: Path, name: str, data: Mapping[str, object]) -> None:
    with replacing(folder / f"{name}.json") as path:
        path.write_text(json.dumps(data, allow_nan=False), encoding="utf-8")


def require_run_of(folder: Path, model: Model) -> None:
    """Refuse a run of another model: an analysis belongs in a report only beside a run on the same assumptions."""
    StoredRun.read(folder)
    stored, current = placeless(json.loads(open_results(folder).attrs["model"])), placeless(model.as_data())
    if differ := [
        key for key in stored | current if key not in _NO_ASSUMPTIONS and stored.get(key) != current.get(key)
    ]:
        remedy = "Use the same model file, data files, --set and --capital."
        message = f"holds a run of another model: {', '.join(differ)} differs. {remedy}"
        raise InputError(Problem(message, str(folder)))
