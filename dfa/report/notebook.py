"""The report's charts, for a notebook."""

import os
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from dfa.engine.blocks import Run
from dfa.errors import InputError
from dfa.report.board import document_of
from dfa.report.document import Figure
from dfa.results.dataset import runnable
from dfa.runs.making import RunOptions, run_into
from dfa.runs.stored import StoredRun
from dfa.spec.model import Model


def charts(
    source: Model | str | os.PathLike[str], simulations: int | None = None, seed: int | None = None
) -> dict[str, Any]:
    """The report's charts by title, as Altair charts. `source` is the folder of a run, or a model to run now."""
    if isinstance(source, str | os.PathLike):
        if simulations is not None or seed is not None:
            raise InputError("a stored run has its own simulations and seed. Leave them out, or pass a model.")
        run = StoredRun.read(Path(source))
    else:
        with tempfile.TemporaryDirectory() as folder:
            run = run_into(Path(folder), source, Run.of(runnable(source), simulations, seed), RunOptions())
    contents = (part.content for section in document_of(run).sections for part in section.parts)
    by_title: dict[str, Any] = {}
    seen = Counter[str]()
    for figure in (content for content in contents if isinstance(content, Figure)):
        seen[figure.title] += 1
        by_title[figure.title + f" {seen[figure.title]}" * (seen[figure.title] > 1)] = figure.chart
    return by_title
