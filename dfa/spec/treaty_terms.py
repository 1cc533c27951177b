"""The clauses of a treaty that have sections of their own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from dfa.spec.section import Fault, Section
from dfa.spec.values import Amount, PositiveAmount, PositiveNumber, Rate, Ratio, Share, Size, Volatility, Years


class IndexClause(Section):
    """A clause that moves the retention with each payment's date: by a yearly `step`, a yearly `rate`, or inflation."""

    step: Amount | None = None
    """The retention's rise each year."""
    rate: Rate | None = None
    """In place of `step`, the index's yearly growth."""
    inflation: bool = False
    """In place of `step`, follows the simulated price index."""
    margin: Volatility = 0.0
    """The index is ignored until it has moved by more than this, and then applies in full."""
    limit: Literal["indexed", "fixed", "top_fixed"] = "indexed"
    """Whether the limit moves too, stays, or narrows so that retention plus limit stays."""

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("step", "rate", "inflation")


class MultiYearLimit(Section):
    amount: PositiveAmount
    """The most that is recovered for one period."""
    years: Years
    """The length of each period."""


class Technical(Section):
    """A price that leaves the reinsurer its expected loss × (1 + load) + sd_load × its standard deviation.

    `discount_factor` multiplies both, for the time that the reinsurer holds the money (Papush).
    """

    load: Ratio = 0.0
    """A share of the mean recovery, added to it."""
    sd_load: Size = 0.0
    """A multiple of the recoveries' standard deviation, also added."""
    discount_factor: Share = 1.0
    """Multiplies the sum, for the time that the reinsurer holds the money."""


class Swing(Section):
    """The terms of a swing-rated premium, as rates on subject premium (Bickerstaff)."""

    provisional: Share
    """The rate on subject premium that is paid in the year."""
    minimum: Share
    """The lowest final rate."""
    maximum: Share
    """The highest final rate."""
    loss_factor: PositiveNumber
    """The multiple of losses that is charged, such as 125%."""
    basis: Literal["subject_to", "minimum_plus"] = "subject_to"
    """With `minimum_plus`, the charge for losses is added to the minimum."""

    def faults(self) -> Iterator[Fault]:
        if not self.minimum <= self.provisional <= self.maximum:
            yield "provisional", "minimum, provisional and maximum must rise in that order"
        if self.loss_factor > 5:
            yield (
                "loss_factor",
                f'{self.loss_factor:g} is not a plausible multiple. Did you mean "{self.loss_factor:g}%"?',
            )


class Renewal(Section):
    """The change in next year's price after a clean year, or for each limit used."""

    loss_free: Rate = 0.0
    """The change in price after a year with no loss."""
    per_limit_used: Ratio = 0.0
    """The rise for each limit used."""
    maximum: Ratio | None = None
    """The largest rise in a year."""


class ScalePoint(Section):
    loss_ratio: Ratio
    """The ceded loss ratio, after any corridor or cap."""
    commission: Share
    """The commission at that loss ratio."""


def scale_faults(points: tuple[ScalePoint, ...]) -> Iterator[Fault]:
    ordered = sorted(points, key=lambda point: point.loss_ratio)
    if len(points) < 2 or any(
        a.loss_ratio == b.loss_ratio or a.commission < b.commission for a, b in pairwise(ordered)
    ):
        yield "sliding_scale", "give two or more points, with commission that falls as the loss ratio rises"


class ProfitCommission(Section):
    share: Share
    """Of premium less the reinsurer's expenses, commission and losses."""
    reinsurer_expenses: Share = 0.0
    """A share of the premium."""
    deficit_carried_forward: bool = False
    """Sets a period's loss against later profits, without end."""
    years: Years = 1
    """The length of each period."""


class Corridor(Section):
    """The band of the ceded loss ratio in which the company takes `retained` of the losses back."""

    start: Ratio
    """The loss ratio at which the band starts."""
    end: Ratio
    """The loss ratio at which it ends."""
    retained: Share = 1.0
    """The share of the band's losses that the company takes back."""

    def faults(self) -> Iterator[Fault]:
        if self.end <= self.start:
            yield "end", "must be above start"


class CatastropheStrain(Section):
    """A reinsurer's chance of default, `default_probability`, in a year whose gross catastrophe losses reach `loss`."""

    loss: PositiveAmount
    """The company's gross catastrophe losses in a year that strain the reinsurer."""
    default_probability: Share
    """The whole chance of default in such a year."""


class Reinsurer(Section):
    default_probability: Share = 0.0
    """The chance of default in a year."""
    recovery: Share = 0.0
    """The share of what it owes that it pays after a default."""
    after_catastrophe: CatastropheStrain | None = None
    """A higher chance of default in a year of large catastrophe losses."""

    def faults(self) -> Iterator[Fault]:
        if self.after_catastrophe and self.after_catastrophe.default_probability < self.default_probability:
            yield "after_catastrophe", "makes default less likely. Give the whole chance in such a year, not the extra."
