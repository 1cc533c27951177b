"""The files that are generated from the model file's types: its JSON Schema, and the reference made from that."""

import json
from pathlib import Path

from manual.reference import reference
from manual.schema import model_schema

ROOT = Path(__file__).parents[1]


def generated() -> dict[Path, str]:
    """Each generated file, with what it should hold."""
    schema = model_schema()
    return {
        ROOT / "dfa" / "model.schema.json": json.dumps(schema, indent=1) + "\n",
        ROOT / "docs" / "reference.md": reference(schema),
    }
