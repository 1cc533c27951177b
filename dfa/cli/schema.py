"""`dfa schema`."""

from importlib.resources import files

from dfa.cli import options
from dfa.cli.output import write


def schema(as_json: options.Json = False) -> None:
    """Print the model file's JSON Schema, for an editor.

    Save it with `dfa schema > model.schema.json`. It is JSON with or without --json.
    """
    write(files("dfa").joinpath("model.schema.json").read_text(encoding="utf-8").rstrip())
