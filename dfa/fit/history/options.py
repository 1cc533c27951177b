"""The keys under `economy.fit`, which are also the command's options."""

from collections.abc import Iterator

from dfa.errors import InputError, Problem
from dfa.spec.data_file import DataFile
from dfa.spec.section import Fault, Section
from dfa.spec.values import Count, Name, Rate, Years


class Settings(Section):
    start: Count | None = None
    end: Count | None = None
    columns: dict[str, Name] = {}
    where: dict[Name, Name] = {}
    bond_term: Years | None = None
    currency: Name | None = None
    volatility_adjustment: bool = False
    inflation: Rate | None = None
    curve: bool = False

    def faults(self) -> Iterator[Fault]:
        if self.start and self.end and self.start > self.end:
            yield "end", f"{self.end} is before the start, {self.start}. Swap them."

    def allow_only(self, kind: str, *keys: str) -> None:
        if idle := [key for key in self.given(*Settings.model_fields) if key not in keys]:
            raise InputError(*(Problem(f"has no effect on {kind}. Leave it out.", place=key) for key in idle))


class Options(Settings, DataFile):
    pass
