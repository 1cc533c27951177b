"""The whole model file."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PrivateAttr

from dfa.errors import InputError, Problem, in_override, suggest
from dfa.spec.claims import Peril
from dfa.spec.company import Company
from dfa.spec.dependence import Dependence
from dfa.spec.distribution import RateDistribution
from dfa.spec.economy import Economy
from dfa.spec.group import Group
from dfa.spec.line import Line
from dfa.spec.market import Market
from dfa.spec.measures import REGIME_OF
from dfa.spec.questions import CostOfCapital, Search, TargetCapital
from dfa.spec.regulation import Regulation
from dfa.spec.section import Fault, Location, Section
from dfa.spec.strategy import Strategy
from dfa.spec.tolerance import Statement
from dfa.spec.treaty import Treaty
from dfa.spec.treaty_terms import Reinsurer
from dfa.spec.values import Count, Name, Whole, Years

FORMAT = 1
GROSS = "gross"
SHARE_THE_EVENT = "say how an event is shared, as in lines: {household: 70%, motor: 30%}"


@dataclass(frozen=True, eq=False)
class ModelSource:
    """Where a model came from, so that a fault found at any stage can name its line."""

    file: str = ""
    checksums: dict[str, str] = field(default_factory=dict)
    lines: dict[Location, int] = field(default_factory=dict)
    overridden: frozenset[Location] = frozenset()
    data: dict[str, Any] = field(default_factory=dict)
    """The file as it was written, with its overrides and fitted sections."""
    folder: str = ""
    """From which data files are found."""
    warnings: tuple[Problem, ...] = ()
    as_given: tuple[dict[str, Any], dict[str, Any]] = field(default_factory=lambda: ({}, {}))
    """The file before any fit, and the overrides, from which a fit can be made again."""

    def __eq__(self, other: object) -> bool:
        """Models that say the same are equal, wherever they were read from."""
        return isinstance(other, ModelSource)

    def problem(self, where: str | Location, message: str) -> Problem:
        path: Location = ()
        for part in (where,) if isinstance(where, str) else where:
            # One value where a list may stand is held as a list of one; the file has no such index.
            if part != 0 or not self.lines or (*path, 0) in self.lines:
                path = (*path, part)
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        parents = [path[:length] for length in range(len(path), -1, -1)]
        if self.overridden.intersection(parents):
            return in_override(place, message)
        line = next((self.lines[parent] for parent in parents if parent in self.lines), None)
        return Problem(message, self.file, line, place, key=place)


def chosen_strategy(name: str | None, names: list[str]) -> str:
    """`name` if there is such a strategy, or with no name the base."""
    if name is not None and name not in names:
        raise InputError(f'unknown strategy "{name}". {suggest(str(name), names)}')
    return name or names[0]


def unreadable(version: int) -> str:
    return f"this version of dfa reads format {FORMAT}. Upgrade dfa to read format {version}."


def _readable(version: int) -> int:
    if version != FORMAT:
        raise ValueError(unreadable(version))
    return version


Format = Annotated[Count, AfterValidator(_readable)]


class Simulation(Section):
    count: Count = 10_000
    """How many futures are simulated."""
    seed: Whole = 1
    """Of the random numbers. The same seed gives the same results."""
    sampling: Literal["plain", "stratified"] = "plain"
    """`stratified` spreads the main draws evenly, for less noise from as many simulations."""

    @property
    def is_stratified(self) -> bool:
        return self.sampling == "stratified"


class Model(Section):
    """A checked model file. Make one with `dfa.load`."""

    format: Format
    """The version of the file's format: 1."""
    name: Name = "Unnamed company"
    """The company's name, for reports."""
    currency: Name | None = None
    """The currency of every amount, such as GBP. A label: nothing is converted."""
    plan_years: Years = 1
    """The years in which business is written. The run-off follows them."""
    simulation: Simulation = Simulation()
    """The number of simulations, their seed and how they are drawn."""
    company: Company = Company()
    """Capital, investment policy, accounting, tax, dividends, debt and management's rules."""
    group: Group | None = None
    """Subsidiaries and the dealings between them."""
    economy: Economy = Economy()
    """Inflation, interest rates and returns."""
    market: Market | None = None
    """The underwriting cycle."""
    dependence: Dependence = Dependence()
    """Copulas and common shocks, which tie risks together within a year."""
    trends: dict[Name, RateDistribution] = {}
    """Uncertain yearly rates, each drawn once a simulation and shared by the sources that name it."""
    lines: dict[Name, Line] = {}
    """The lines of business."""
    catastrophes: dict[Name, Peril] = {}
    """The perils, whose events may strike several lines."""
    reinsurers: dict[Name, Reinsurer] = {}
    """The reinsurers that a treaty's `panel` may name, and their chances of default."""
    strategies: dict[Name, Strategy] = {}
    """Ways to run the company. The first is the base. `gross`, the base without reinsurance, is added last."""
    regulation: Regulation = Regulation()
    """The regulatory yardsticks to calculate."""
    risk_tolerance: tuple[Statement, ...] = ()
    """The board's statements, which set required capital. Default: ruin in year 1 at most 0.5%."""
    cost_of_capital: CostOfCapital = CostOfCapital()
    """What capital costs, against which strategies, treaties and lines are judged."""
    allocation: TargetCapital | None = None
    """A target amount of capital to allocate, beside the capital required and the capital held."""
    search: Search | None = None
    """What `dfa optimise` tries."""
    stresses: dict[Name, dict[Name, Any]] = {}
    """What `dfa stress` tries. Each sets keys by their dotted paths, as `--set` does."""

    _source: ModelSource = PrivateAttr(default_factory=ModelSource)

    @property
    def all_strategies(self) -> dict[str, Strategy]:
        """The file's strategies, then `gross`: the first of them without its reinsurance."""
        named = {name: strategy for name, strategy in self.strategies.items() if name != GROSS}
        return {**named, GROSS: next(iter(named.values()), Strategy()).model_copy(update={"reinsurance": ()})}

    def strategy_called(self, name: str | None) -> str:
        return chosen_strategy(name, list(self.all_strategies))

    def treaties(self) -> Iterator[tuple[Location, Treaty]]:
        """Every strategy's treaties, with their places in the file."""
        for name, strategy in self.strategies.items():
            for position, treaty in enumerate(strategy.reinsurance):
                yield ("strategies", name, "reinsurance", position), treaty

    def covers(self, treaty: Treaty, line: str) -> bool:
        return self.among(line, treaty.lines)

    def among(self, line: str, names: Collection[str] | None) -> bool:
        """Whether a line is named, itself or by its class. With no names, every line is."""
        return names is None or line in names or (line in self.lines and self.lines[line].line_class in names)

    def entry_for(self, line: str, entries: Collection[str]) -> str | None:
        """The entry that applies to a line: its own, or else its class's."""
        return next((name for name in (line, self.lines[line].line_class) if name in entries), None)

    @property
    def companies(self) -> dict[str, Company]:
        """The company as each strategy runs it, by the strategy's name."""
        return {name: strategy.run_by(self.company) for name, strategy in self.all_strategies.items()}

    def struck(self, peril: Peril) -> dict[str, float]:
        """Each line's share of one of the peril's events. For a table by line, only the lines that it may strike."""
        named = peril.table.lines.values() if peril.table else ()
        shares = peril.lines or dict.fromkeys(named or self.lines, 1.0)
        return {line: share / sum(shares.values()) for line, share in shares.items() if share}

    def as_data(self) -> dict[str, Any]:
        """The model as plain data that loads back to an equal model."""
        return self.model_dump(mode="json", by_alias=True, exclude_defaults=True)

    def faults(self) -> Iterator[Fault]:
        if self.strategies.get(GROSS, Strategy()) != Strategy():
            yield ("strategies", GROSS), '"gross" is always added, as the base without reinsurance. Use another name.'
        for name, line in self.lines.items():
            if line.line_class in self.lines and self.lines[line.line_class].line_class != line.line_class:
                yield ("lines", name, "class"), f'"{line.line_class}" is also the name of a line outside the class'
        for name, peril in self.catastrophes.items():
            if peril.lines is None and peril.table is None and len(self.lines) > 1:
                yield ("catastrophes", name), SHARE_THE_EVENT
            for position, event in enumerate(peril.events or ()):
                if event.year > self.plan_years:
                    yield ("catastrophes", name, "events", position), f"is after the plan's {self.plan_years} years"
        names = [statement.name for statement in self.risk_tolerance]
        for position, name in enumerate(names):
            if name in names[:position]:
                yield ("risk_tolerance", position, "name"), f'two statements are called "{name}". Rename one.'
        for position, statement in enumerate(self.risk_tolerance):
            if (regime := REGIME_OF.get(statement.measure)) and getattr(self.regulation, regime) is None:
                yield ("risk_tolerance", position, "measure"), f"{statement.measure} needs regulation.{regime}. Add it."
