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
    payout_sd: OneOrMore[Share] | None = None

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("payout_sd", "payout")
        yield from self.beside_payout("payout_sd")

    def beside_payout(self, key: str) -> Iterator[Fault]:
        values = getattr(self, key)
        if values is not None and self.payout and len(values) != len(self.payout):
            yield key, f"{len(values)} values for a payout of {len(self.payout)} years. Give one for each."


class Attritional(Section):
    loss_ratio: PerYear[RatioDistribution]
    social_inflation: Inflation | None = None
    uncertainty: RatioDistribution | None = None
    trend: TrendName | None = None


class ClaimExpenses(Section):
    """Allocated expenses of one claim: lognormal, with mean `mean` × (loss / `at_loss`) ^ `power`."""

    mean: Amount
    at_loss: PositiveAmount | None = None
    power: PositiveNumber = 1.0
    sigma: Size = 0.0
    on_nil_claims: Amount = 0.0

    def faults(self) -> Iterator[Fault]:
        yield from self.needs("on_nil_claims", "at_loss")
        yield from self.needs("power", "at_loss")


class ExtraContractual(Section):
    probability: Share
    severity: Distribution


class Large(Paid):
    """Claims that are simulated one by one. `frequency` counts occurrences in a full year's exposure."""

    name: Name | None = None
    frequency: PerYear[CountDistribution] | None = None
    severity: Distribution | None = None
    damage_ratio: RatioDistribution | None = None
    known: OneOrMore[Distribution] | None = None
    index: Index | None = None
    """Left out, the line's."""
    social_inflation: Inflation | None = None
    frequency_uncertainty: RatioDistribution | None = None
    severity_uncertainty: RatioDistribution | None = None
    trend: TrendName | None = None
    claimants: CountDistribution | None = None
    deductible: Amount = 0.0
    policy_limit: Distribution | None = None
    aggregate_deductible: Amount = 0.0
    claim_expenses: ClaimExpenses | None = None
    xpl_probability: Share = 0.0
    eco: ExtraContractual | None = None
    settlement: Literal["instalments", "lump_sum"] = "instalments"
    size_by_delay: OneOrMore[PositiveNumber] | None = None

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
    probabilities: Shares


class GivenEvent(Section):
    year: Years
    loss: Amount


class IndustryIndex(Section):
    """The market's loss is the company's over `market_share`, times lognormal noise of mean one."""

    market_share: Share
    basis_risk: Volatility = 0.0

    def faults(self) -> Iterator[Fault]:
        if not self.market_share:
            yield "market_share", "must be more than zero"


class Peril(Paid):
    lines: Mix[LineName] | None = None
    probability: PerYear[Share] | None = None
    frequency: PerYear[CountDistribution] | None = None
    pml: PmlTable | None = None
    severity: Distribution | None = None
    events: tuple[GivenEvent, ...] | None = None
    table: EventTable | None = None
    exposure: PerYear[Size] | None = None
    scale: Ratio = 1.0
    index: IndustryIndex | None = None

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.exactly_one("pml", "severity", "events", "table")
        yield from self.exactly_one("probability", "frequency", "events", "table")
        yield from self.at_most_one("events", "exposure")
