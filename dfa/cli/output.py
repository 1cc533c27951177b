"""Results go to standard output; progress and warnings to standard error."""

import json
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfa.errors import InputError, Problem

if TYPE_CHECKING:
    from dfa.report.exhibits import Exhibit


def plain(text: str) -> str:
    """The text with its control characters replaced, so that users' names cannot steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def say(message: str) -> None:
    print(plain(message), file=sys.stderr)


def write(text: str = "") -> None:
    print(plain(text))


def write_paragraph(text: str) -> None:
    """Print a paragraph, a sentence to a line."""
    write(re.sub(r"(?<=[.]) (?=[A-Z“])", "\n", text) + "\n")


def write_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def show(*exhibits: "Exhibit") -> None:
    """Print tables, each at the width that it needs: a figure cut short to fit would mislead."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=10_000)
    for exhibit in exhibits:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for position, name in enumerate(exhibit.header):
            table.add_column(Text(plain(name)), justify="left" if position < exhibit.labels else "right")
        for position, row in enumerate(exhibit.rows):
            table.add_row(*(Text(plain(cell)) for cell in row), style="bold" if position in exhibit.totals else None)
        console.print(Text(plain(exhibit.title), style="bold"))
        console.print(table)
        write(f"{exhibit.note}\n" if exhibit.note else "")


def write_files(folder: Path, texts: Mapping[str, str], what: str, force: bool) -> None:
    if not force and any((folder / name).exists() for name in texts):
        message = f"holds {what} already. Add --force to replace it, or choose another --out."
        raise InputError(Problem(message, str(folder)))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(Problem(f"cannot write here: {error.strerror}. Choose another --out.", str(folder))) from None


def announced() -> AbstractContextManager[None]:
    from dfa.compiled import announcing

    return announcing(lambda: say("Compiling. This takes some seconds, and only on first use."))


class Bar:
    """A progress bar with the time left. It has the methods of `engine.blocks.Meter`."""

    def __init__(self, shown: Any, task: Any) -> None:
        self._shown, self._task = shown, task

    def begin(self, stage: str, work: float | None = None) -> None:
        self._shown.remove_task(self._task)
        self._task = self._shown.add_task(stage, total=work)
        self._shown.advance(self._task, 0)

    def advance(self, work: float) -> None:
        self._shown.advance(self._task, work)


@contextmanager
def progress(stage: str) -> Iterator[Bar]:
    """Shows progress on a terminal. It imports no numerical library, so that it can be shown before they load."""
    from rich.console import Console
    from rich.progress import Progress

    # The speed is averaged over the whole stage, as a large model's work comes in uneven steps.
    shown = Progress(
        console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty(), speed_estimate_period=3600
    )
    with shown:
        yield Bar(shown, shown.add_task(stage, total=None))
