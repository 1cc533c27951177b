"""Each measure that a statement or a rule can test, declared once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dfa.arrays import Floats

LevelMeasure = Literal["net_worth", "net_worth_to_premium", "solvency_i_ratio", "rbc_ratio", "scr_ratio", "mcr_ratio"]
Measure = Literal[
    "net_worth", "net_worth_lost", "net_worth_to_premium", "solvency_i_ratio", "rbc_ratio", "scr_ratio", "mcr_ratio"
]


@dataclass(frozen=True)
class MeasureKind:
    """What a measure reads from the accounts, and how it is worded and drawn."""

    form: Literal["amount", "share_lost", "ratio"]
    label: str
    """Its name on a chart's axis."""
    item: str = "net_worth"
    """The item of the ledger, or a regime's variable, that is tested."""
    per: str | None = None
    """The item of which its hurdles are multiples. For a share lost, that is taken at the start of the period."""
    requirement: str = ""
    """For a ratio, `per` as it reads in a sentence."""
    regime: str | None = None
    """The section of `regulation` that it needs."""
    largest_plausible: float = 10
    """For a ratio, a bare number above this was probably meant as a percentage."""

    def read(self, position: Mapping[str, Floats]) -> tuple[Floats, Floats | float]:
        """What the company has, and the amount of which a hurdle is a multiple."""
        return position[self.item], position[self.per] if self.per else 1.0


MEASURES: dict[str, MeasureKind] = {
    "net_worth": MeasureKind("amount", "Net worth"),
    "net_worth_lost": MeasureKind("share_lost", "Share of net worth lost", "profit_after_tax", "net_worth"),
    "net_worth_to_premium": MeasureKind(
        "ratio", "Net worth over net premium", "net_worth", "net_written", "net written premium", largest_plausible=3
    ),
    "solvency_i_ratio": MeasureKind(
        "ratio",
        "Capital over the Solvency I margin",
        "solvency_i_available",
        "solvency_i_margin",
        "the Solvency I margin",
        "solvency_i",
    ),
    "rbc_ratio": MeasureKind(
        "ratio",
        "Capital over the RBC company action level",
        "rbc_adjusted_capital",
        "rbc",
        "the RBC company action level",
        "rbc",
    ),
    "scr_ratio": MeasureKind("ratio", "Own funds over the SCR", "own_funds", "scr", "the SCR", "solvency_ii"),
    "mcr_ratio": MeasureKind("ratio", "Own funds over the MCR", "own_funds_for_mcr", "mcr", "the MCR", "solvency_ii"),
}

REGIME_OF = {name: kind.regime for name, kind in MEASURES.items() if kind.regime}
