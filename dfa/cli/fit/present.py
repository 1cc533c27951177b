"""How every fit is shown and saved."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dfa.cli.output import say, show, write, write_files, write_json
from dfa.errors import InputError, Problem

if TYPE_CHECKING:
    from dfa.fit.fitted import Fitted
    from dfa.report.document import Figure
    from dfa.report.exhibits import Exhibit

File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, gzip, Excel or Parquet.", show_default=False)]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write piece.yaml and diagnostics.html, with plots.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what an earlier fit wrote there.")]


def pairs(option: str, given: list[str] | None, repeatable: str = "") -> dict[str, Any]:
    """NAME=VALUE options as a dictionary. The `repeatable` name gathers a list."""
    by_name: dict[str, list[str]] = {}
    for pair in given or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            form = "COLUMN=VALUE" if option == "--where" else "NAME=VALUE"
            raise InputError(Problem(f'"{pair}" needs a name on each side of an equals sign: {form}', place=option))
        if name in by_name and name != repeatable:
            raise InputError(Problem(f'"{name}" is given twice. Keep one.', place=option))
        by_name.setdefault(name, []).append(value)
    return {name: values if name == repeatable else values[0] for name, values in by_name.items()}


def line_name(chosen: Mapping[str, str], file: Path) -> str:
    """A line's name, from the rows chosen or else the file, less dots and slashes, which a model keeps for paths."""
    return "_".join(chosen.values() or [file.name.partition(".")[0]]).replace(".", "_").replace("/", "_") or "line"


def present(
    fitted: "Fitted",
    piece: Mapping[str, Any],
    exhibits: "Iterable[Exhibit]",
    figures: "Callable[[], Iterable[Figure]]",
    *,
    title: str,
    out: Path | None,
    force: bool,
    as_json: bool,
) -> None:
    """Show a fit, and save it to any `out`. `piece` is its piece under its keys from the top of a model file."""
    from dfa.fit.fitted import as_yaml

    tables, text = list(exhibits), as_yaml(piece)
    if out:
        from dfa.report.html import diagnostics

        page = diagnostics(title, fitted.understood, fitted.warnings, tables, list(figures()), text)
        write_files(out, {"piece.yaml": text, "diagnostics.html": page}, "a fit", force)
    for message in (*fitted.understood, *(f"warning: {warning}" for warning in fitted.warnings)):
        say(message)
    if as_json:
        notes = {"understood": list(fitted.understood), "warnings": list(fitted.warnings)}
        return write_json(fitted.as_data() | notes | {"piece": piece})
    show(*tables)
    return write(text + (f"\nWrote {out / 'piece.yaml'} and {out / 'diagnostics.html'}" if out else ""))
