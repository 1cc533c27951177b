"""The types of `exhibits.json`: what the report's charts and appendix are drawn from."""

from typing import Any, NotRequired

from typing_extensions import TypedDict

from dfa.estimates.figures import IntervalFigure
from dfa.results.replay import Replay
from dfa.spec.treaty_kinds import TreatyType


class Histograms(TypedDict):
    """The share of each strategy's simulations whose net worth lies between each pair of edges."""

    edges: list[float]
    shares: dict[str, list[float]]


class Exceedance(TypedDict):
    """The first accident year's claims at each return period."""

    periods: list[int]
    gross: list[IntervalFigure]
    net: list[IntervalFigure]


class ShareLost(IntervalFigure):
    """The chance of losing more than a share of net worth in some year of the plan."""

    share: float


class ProfitBands(TypedDict):
    """Each year's mean profit, and by N its 1-in-N low and high."""

    mean: list[float]
    one_in: dict[str, list[list[float]]]


class Rivalry(TypedDict):
    """The chances that a strategy's first year is better, and worse, than its rival's."""

    rival: str
    better: IntervalFigure
    worse: IntervalFigure


class FirstYearSample(TypedDict):
    """Some simulations' gross claims in year 1, with each strategy's profit."""

    is_ratio: bool
    simulation: list[int]
    experience: list[float]
    profit: dict[str, list[float]]
    against: dict[str, Rivalry]


class RunningChance(IntervalFigure):
    """A chance as estimated from the first simulations."""

    simulations: int


class ChartData(TypedDict):
    """The figures behind the charts, mostly by strategy."""

    simulations: int
    paths: dict[str, list[list[float]]]
    distributions: dict[str, Histograms]
    cover_measure: str
    cover: dict[str, list[list[float] | None]]
    exceedance: dict[str, Exceedance]
    net_worth_lost: dict[str, list[ShareLost]]
    bands: dict[str, ProfitBands]
    first_year: FirstYearSample
    convergence: dict[str, list[RunningChance]]


class StatedTolerance(TypedDict):
    """A statement of the risk tolerance as the model file gives it, with the year ends that it tests."""

    name: str
    measure: str
    company: str | None
    below: float | None
    above: float | None
    since: NotRequired[str]
    by_year: int | None
    in_year: int | None
    at_most: float
    risk_measure: NotRequired[str]
    years: list[int]


class StatedTreaty(TypedDict):
    """A treaty's terms in its first year."""

    name: str
    type: TreatyType
    order: int
    lines: list[str] | None
    perils: list[str] | None
    standby: bool
    exhaustion: float | None
    retention: float
    limit: float | None
    share: float
    placed: float


class Description(TypedDict):
    """What a model assumes, warns of and leaves out. `assumptions` are the file's own keys."""

    assumptions: dict[str, Any]
    statements: list[StatedTolerance]
    programmes: dict[str, list[StatedTreaty]]
    warnings: list[str]
    left_out: list[str]


class LargeEvent(TypedDict):
    """One of a year's largest occurrences."""

    peril: str | None
    line: str
    gross: float
    recoveries: float


class Story(Replay):
    """One bad simulation, with the year that fails or is worst and each year's largest events."""

    is_ruined: bool
    year: int
    events: list[list[LargeEvent]]


class ExhibitData(ChartData, Description):
    """All of `exhibits.json`."""

    story: Story
