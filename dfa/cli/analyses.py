"""Keeping an analysis beside a run, so that the run's report holds it."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from dfa.cli.output import say
from dfa.cli.report import Format, written

if TYPE_CHECKING:
    from dfa.capital.answers import CapitalAssessment
    from dfa.spec.model import Model

Into = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="A run of this model, to add this to its report.")
]


def check_run(folder: Path | None, model: "Model") -> None:
    """Check that the folder, if given, holds a run of this model, before the analysis, which may be long."""
    from dfa.runs.stored import require_run_of

    if folder:
        require_run_of(folder, model)


def keep_analysis(folder: Path | None, name: str, analysis: Mapping[str, object]) -> None:
    """Save an analysis beside a run. The reports already there are made again, so that none is left behind."""
    from dfa.results.store import open_results
    from dfa.runs.decision import decided
    from dfa.runs.stored import StoredRun, folder_of, write_document

    if folder is None:
        return
    folder = folder_of(folder)
    write_document(folder, name, analysis)
    if name == "capital":
        summary, capital = StoredRun.read(folder).summary, cast("CapitalAssessment", analysis)
        write_document(folder, "summary", decided(summary, open_results(folder), capital, None))
    for kind in (Format.html, Format.pdf, Format.xlsx):
        if (folder / f"report.{kind}").exists():
            written(folder, kind)
    say(f"Added to the run in {folder}")
