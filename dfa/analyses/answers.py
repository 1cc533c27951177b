"""The types of what `optimise` and `stress` return, which are also `optimise.json` and `stress.json`.

A key is not required if only some results have it, or if stored runs of format 1 may lack it.
"""

from typing import Any, NotRequired

from typing_extensions import TypedDict

from dfa.capital.answers import BestChoice, EconomicValue, RequiredCapital, ResultHeading, ValueStep, Verdicts
from dfa.estimates.figures import IntervalFigure, SampledFigure


class ScoreFigures(TypedDict):
    """A strategy's yearly profit, closing net worth, required capital and verdicts."""

    profit: IntervalFigure
    net_worth: IntervalFigure
    required_capital: RequiredCapital
    risk_tolerance: Verdicts


class ScoreChange(TypedDict):
    """The paired differences of a strategy's figures from those of a base on the same random numbers."""

    required_capital: SampledFigure | None
    profit: IntervalFigure
    net_worth: IntervalFigure


class ValuedScore(ScoreFigures):
    """A strategy's figures with its economic value."""

    economic_value: NotRequired[EconomicValue]


class SearchCandidate(ValuedScore):
    """A strategy that the search tried, with the terms in which it differs from the base, and its figures."""

    name: str
    changes: dict[str, Any]


class GainOverBase(ScoreChange, ValueStep):
    """How the search's best strategy differs from the base, in its figures and in economic value."""


class SearchWinner(BestChoice, SearchCandidate):
    """The search's best strategy, scored again on fresh simulations."""

    simulations: int
    seed: int
    against_base: GainOverBase


class SearchResult(ResultHeading):
    """The strategies tried, their frontier and the best of them, as in `dfa optimise --json`."""

    strategy: str
    candidates: list[SearchCandidate]
    frontier: list[str]
    warnings: list[str]
    best: SearchWinner | None


class StressedScore(ScoreFigures):
    """A strategy's figures under a named stress, and their change from no stress."""

    change: ScoreChange


class TornadoBar(TypedDict):
    """The effect of moving one assumption down and up by a step."""

    assumption: str
    step: str
    down: ScoreChange
    up: ScoreChange


class StandardisedBetas(TypedDict):
    """The standard deviations by which net worth moves for one in each driver, and the variance that they explain."""

    r_squared: float
    betas: dict[str, IntervalFigure]


class CommonDriver(TypedDict):
    """A driver that is bad more often in the failing simulations than in the rest."""

    driver: str
    share: IntervalFigure
    usual_share: float
    mean: IntervalFigure
    usual_mean: float
    shown: list[str]
    sentence: str


class FailureStudy(TypedDict):
    """What the simulations that fail a statement, or come nearest to it, have in common."""

    statement: str
    simulations: int
    are_failing: bool
    first_year: NotRequired[int]
    last_year: int
    drivers: list[CommonDriver]


class ReverseStress(FailureStudy):
    """The study of the simulations that fail the binding statement, with words that say which they are."""

    subject: str


class StressResult(ResultHeading):
    """One strategy's stresses, tornado, betas and reverse stress test, as in `dfa stress --json`."""

    plan_years: int
    strategy: str
    base: ScoreFigures
    stresses: dict[str, StressedScore]
    warnings: list[str]
    tornado: list[TornadoBar]
    tornado_before_management: bool
    standardised_betas: StandardisedBetas
    reverse_stress: ReverseStress


class PairedChange(TypedDict):
    """How a strategy's figures differ from those of the model as loaded, on the same simulations."""

    from_strategy: str
    required_capital: SampledFigure | None
    economic_value: EconomicValue


class StrategyAnswer(TypedDict):
    """One strategy's figures in the changed model."""

    risk_tolerance: Verdicts
    required_capital: RequiredCapital
    economic_value: EconomicValue
    change: PairedChange


class WhatIfAnswer(ResultHeading):
    """What `WhatIf.ask` returns."""

    strategies: dict[str, StrategyAnswer]
