"""The docstring under each field, read from the source. Pydantic could do so, but would at every start."""

import ast
import inspect
from functools import cache
from itertools import pairwise


def description(section: type, field: str) -> str:
    """A field's docstring on one line, from the nearest class that declares the field."""
    for owner in section.__mro__:
        if field in inspect.get_annotations(owner):
            if text := _in_module(inspect.getfile(owner)).get((owner.__name__, field)):
                return text
            break
    raise ValueError(f"{section.__module__}.{section.__name__}.{field} needs a docstring under it")


@cache
def _in_module(file: str) -> dict[tuple[str, str], str]:
    with open(file, encoding="utf-8") as stream:
        classes = [node for node in ast.parse(stream.read()).body if isinstance(node, ast.ClassDef)]
    docstrings = {}
    for owner in classes:
        for pair in pairwise(owner.body):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=field)), ast.Expr(value=ast.Constant(value=str(text))):
                    docstrings[owner.name, field] = " ".join(text.split())
    return docstrings
