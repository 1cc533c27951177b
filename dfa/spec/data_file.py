"""A table that a model file points at."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import ValidationInfo, model_validator

from dfa.spec.section import Refusal, Section, context
from dfa.spec.values import Count, Name
from dfa.spec.written import Spelt

if TYPE_CHECKING:
    from dfa.tables import ReadOptions, Table

FilePath = Annotated[str, Spelt("path")]


def checksum_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class DataFile(Section):
    """A data `file`, found from the model file's folder. Loading fills in `sha256`, so a replay sees any change."""

    file: FilePath
    """The file's path, from the model file's folder."""
    sha256: str | None = None
    """The file's checksum, filled in on loading. A file that does not match it is refused."""
    sheet: Name | None = None
    """A workbook's sheet. Default: the one with most of the expected columns."""
    separator: str | None = None
    """A character, or `comma`, `semicolon`, `tab`, `pipe` or `space`. Default: detected."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Default: detected."""
    encoding: str | None = None
    """Of a text file, such as `cp1251`. Default: detected."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether the day or the month comes first. Default: detected."""
    header_row: Count | None = None
    """The line or sheet row of the headers, from 1. Default: detected."""

    @model_validator(mode="before")
    @classmethod
    def _located(cls, value: Any, info: ValidationInfo) -> Any:
        value = {"file": value} if isinstance(value, str) else value
        if not isinstance(value, dict) or not isinstance(value.get("file"), str):
            return value
        path = Path(context(info, "folder") or "") / value["file"]
        try:
            checksum = checksum_of(path)
        except (OSError, ValueError) as error:
            raise Refusal([("file", f"cannot read {path}: {getattr(error, 'strerror', error)}")]) from None
        if value.get("sha256") not in (None, checksum):
            raise Refusal(
                [("file", f"{path} has changed since the model was run. Restore it, or run the model again.")]
            )
        return value | {"file": str(path.resolve()), "sha256": checksum}

    @property
    def reading(self) -> "ReadOptions":
        from dfa.tables import ReadOptions

        return ReadOptions(self.sheet, self.separator, self.decimal, self.encoding, self.date_order, self.header_row)

    def table(self, expect: Sequence[str] = ()) -> "Table":
        from dfa.tables import read_table

        return read_table(self.file, self.reading, expect=expect)


def placeless(data: Any) -> Any:
    """A model's data with each data file known by its checksum alone."""
    return json.loads(json.dumps(data), object_hook=lambda keys: keys | {"file": None} if "sha256" in keys else keys)


def checksums_in(value: object, folder: str) -> Iterator[tuple[str, str]]:
    """The checksum of each data file in a section, under its path from `folder`, or with no folder its name."""
    if isinstance(value, DataFile):
        path = Path(value.file)
        is_near = folder and path.anchor == Path(folder).anchor
        yield Path(os.path.relpath(path, folder)).as_posix() if is_near else path.name, value.sha256 or ""
    if isinstance(value, Section | dict | tuple):
        for item in value if isinstance(value, tuple) else dict(value).values():
            yield from checksums_in(item, folder)
