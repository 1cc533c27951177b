"""The `dfa` command. Each subcommand imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

import dfa
from dfa.cli import capital, cede, check, explain, fit, init, optimise, price, report, risk_loads, run, schema, stress
from dfa.cli.output import say
from dfa.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for module in (init, check, run, report, explain, cede, capital, optimise, stress, price, risk_loads, schema):
    app.command()(getattr(module, module.__name__.rpartition(".")[2]))
app.add_typer(fit.app, name="fit")


def _show_version(asked: bool) -> None:
    if asked:
        print(dfa.__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Dynamic financial analysis for non-life insurers."""


def main(arguments: list[str] | None = None) -> None:
    """Run `dfa`. Exits with 0 when done, 2 for bad input, 3 for a breach under --fail-on-breach, and otherwise 1."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # an old Windows console cannot show every character
            stream.reconfigure(errors="replace")
    if arguments is None:
        # Loading the libraries makes many objects that last, which the collector would otherwise go through often.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="dfa")
    except InputError as error:
        for problem in error.problems:
            say(str(problem))
        sys.exit(2)
    except (OSError, MemoryError) as error:
        say(f"dfa: {str(error) or 'out of memory. Try --workers 1.'}")
        sys.exit(1)
