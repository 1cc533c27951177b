"""The sources of claims: attritional, large and catastrophe."""

from collections.abc import Iterator
from typing import Literal

from dfa.spec.distribution import CountDistribution, Distribution, RatioDistribution
from dfa.spec.event_table import EventTable
from dfa.spec.inflation import Index, Inflation
from dfa.spec.section import Fault, Section
from dfa.spec.values import (
    Amount,
    LineName,
    Mix,
    Name,
    OneOrMore,
    Pattern,
    PerYear,
    PositiveAmount,
    PositiveNumber,
    Ratio,
    Share,
    Shares,
    Size,
    TrendName,
    Volatility,
    Years,
)


class Paid(Section):
    """A section that may have a payment pattern of its own."""

    payout: Pattern | None = None
    """The share of an accident year's claims paid in each year. Default: the line's."""
    payout_sd: OneOrMore[Share] | None = None
    """The standard deviation of each share in `payout`."""

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("payout_sd", "payout")
        yield from self.beside_payout("payout_sd")

    def beside_payout(self, key: str) -> Iterator[Fault]:
        values = getattr(self, key)
        if values is not None and self.payout and len(values) != len(self.payout):
            yield key, f"{len(values)} values for a payout of {len(self.payout)} years. Give one for each."


class Attritional(Section):
    loss_ratio: PerYear[RatioDistribution]
    """On earned premium."""
    social_inflation: Inflation | None = None
    """On top of the line's index. The line's catastrophes and opening reserves share it."""
    uncertainty: RatioDistribution | None = None
    """A factor on the loss ratio, drawn once a simulation."""
    trend: TrendName | None = None
    """The name of one of `trends`."""


class ClaimExpenses(Section):
    """Allocated expenses of one claim: lognormal, with mean `mean` × (loss / `at_loss`) ^ `power`."""

    mean: Amount
    """The mean expense of a claim, or with `at_loss` of a claim of that size."""
    at_loss: PositiveAmount | None = None
    """With it, the mean is `mean` × (loss / `at_loss`) ^ `power`."""
    power: PositiveNumber = 1.0
    """How fast the mean grows with the loss."""
    sigma: Size = 0.0
    """The standard deviation of the expense's logarithm."""
    on_nil_claims: Amount = 0.0
    """The mean where the loss is nil. Needs `at_loss`."""

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("on_nil_claims", "at_loss")
        yield from self.needs("power", "at_loss")


class ExtraContractual(Section):
    probability: Share
    """The chance of an award on a claim."""
    severity: Distribution
    """The size of an award."""


class Large(Paid):
    """Claims that are simulated one by one. `frequency` counts occurrences in a full year's exposure."""

    name: Name | None = None
    """Needed when the line has several sources."""
    frequency: PerYear[CountDistribution] | None = None
    """The number of occurrences in a full year's exposure."""
    severity: Distribution | None = None
    """The ultimate cost of a claim that occurs in year 1."""
    damage_ratio: RatioDistribution | None = None
    """In place of `severity`, the cost as a share of the sum insured. Needs the line's `sums_insured`."""
    known: OneOrMore[Distribution] | None = None
    """In place of `frequency` and `severity`, the size of each claim that is certain to occur in year 1."""
    index: Index | None = None
    """What these claims inflate with: one index, or a mix. Default: the line's."""
    social_inflation: Inflation | None = None
    """The source's own, on top of its index. It does not take that of attritional claims."""
    frequency_uncertainty: RatioDistribution | None = None
    """A factor on the source's exposure, drawn once a simulation."""
    severity_uncertainty: RatioDistribution | None = None
    """A factor on its claims before policy terms, drawn once a simulation."""
    trend: TrendName | None = None
    """The name of one of `trends`."""
    claimants: CountDistribution | None = None
    """The number of claims in an occurrence. Default: 1."""
    deductible: Amount = 0.0
    """The policy's, taken off each claim."""
    policy_limit: Distribution | None = None
    """The most that the policy pays on a claim."""
    aggregate_deductible: Amount = 0.0
    """Taken off the source's total for the year."""
    claim_expenses: ClaimExpenses | None = None
    """The allocated expenses of each claim, which are lognormal."""
    xpl_probability: Share = 0.0
    """The chance of having to pay the part of a loss above `policy_limit`."""
    eco: ExtraContractual | None = None
    """Extra-contractual awards."""
    settlement: Literal["instalments", "lump_sum"] = "instalments"
    """With `lump_sum`, each claim is paid at once, in a year drawn from `payout`."""
    size_by_delay: OneOrMore[PositiveNumber] | None = None
    """The relative size of a lump sum settled in each year of `payout`."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.exactly_one("severity", "damage_ratio", "known")
        yield from self.exactly_one("frequency", "known")
        for key in ("frequency_uncertainty", "claimants"):
            yield from self.needs(key, "frequency")
        yield from self.needs("xpl_probability", "policy_limit")
        yield from self.needs("size_by_delay", "payout")
        yield from self.beside_payout("size_by_delay")
        if self.size_by_delay and self.settlement != "lump_sum":
            yield "size_by_delay", "has no effect without settlement: lump_sum"
        if self.payout_sd and self.settlement == "lump_sum":
            yield "payout_sd", "has no effect on claims settled in a lump sum, whose dates are random already"


class PmlTable(Section):
    """The chance of each equal step up to the probable maximum loss, given an event (Coutts and Thomas)."""

    size: PositiveAmount
    """The probable maximum loss."""
    probabilities: Shares
    """Of each equal step up to `size`, given an event."""


class GivenEvent(Section):
    year: Years
    """The plan year in which it happens."""
    loss: Amount
    """Its size, which is taken as stated."""


class IndustryIndex(Section):
    """An index of the market's loss: the company's over `market_share`, times lognormal noise of mean one."""

    market_share: Share
    """The company's share of the market's loss from an event."""
    basis_risk: Volatility = 0.0
    """The volatility of lognormal noise, of mean one, on the market's loss."""

    def faults(self) -> Iterator[Fault]:
        if not self.market_share:
            yield "market_share", "must be more than zero"


class Peril(Paid):
    lines: Mix[LineName] | None = None
    """Each line's share of an event. Needed when there are several lines, unless a `table` is by line."""
    probability: PerYear[Share] | None = None
    """The chance of one event in a year."""
    frequency: PerYear[CountDistribution] | None = None
    """In place of `probability`, the number of events in a year."""
    pml: PmlTable | None = None
    """An event's size, in equal steps up to a probable maximum loss."""
    severity: Distribution | None = None
    """In place of `pml`, an event's size. Either is that of year 1, on a full year's exposure."""
    events: tuple[GivenEvent, ...] | None = None
    """In place of a number and a size, events that happen in every simulation."""
    table: EventTable | None = None
    """In place of a number and a size, a catastrophe model's event or year table."""
    exposure: PerYear[Size] | None = None
    """Scales the sizes, in place of each line's earned exposure while the line has any."""
    scale: Ratio = 1.0
    """Multiplies every event, for stresses."""
    industry_index: IndustryIndex | None = None
    """The market's loss, for a bond with an index trigger."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.exactly_one("pml", "severity", "events", "table")
        yield from self.exactly_one("probability", "frequency", "events", "table")
        yield from self.at_most_one("events", "exposure")
