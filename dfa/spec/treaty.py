"""A reinsurance treaty: its terms, and the faults that show in it alone."""

from collections.abc import Iterator
from typing import Annotated, Literal

from dfa.spec import treaty_terms as terms
from dfa.spec.section import Fault, Section
from dfa.spec.treaty_kinds import TERMS, TREATY_KINDS, TreatyKind, TreatyType
from dfa.spec.values import (
    OR_UNLIMITED,
    UNLIMITED,
    Amount,
    Count,
    LineOrClassName,
    Mix,
    Months,
    Name,
    OneOrMore,
    PerilName,
    PerYear,
    PositiveAmount,
    PositiveNumber,
    Price,
    Ratio,
    ReinstatementPrice,
    ReinsurerName,
    Share,
    Years,
)

Limit = Annotated[PerYear[PositiveAmount] | None, UNLIMITED, OR_UNLIMITED]

PRICES = ("premium", "rate", "rate_on_line", "technical", "swing")


class Treaty(Section):
    """A reinsurance treaty. Every term is stated for 100%; `placed` scales recoveries and premiums last."""

    name: Name
    """The treaty's name in results, in `--set` and in other keys."""
    type: TreatyType
    """The kind of cover, which decides the terms that it takes."""
    lines: OneOrMore[LineOrClassName] | None = None
    """The lines or classes covered. Default: all."""
    perils: OneOrMore[PerilName] | None = None
    """Covers only these catastrophes."""
    order: Count = 1
    """Treaties of one order see the same loss. A later order sees it net of all earlier ones."""
    placed: PerYear[Share] = (1.0,)
    """Scales recoveries, premium and commission, last of all."""
    standby: bool = False
    """Bought only in the years in which a management rule calls for it."""

    share: PerYear[Share] | None = None
    """The share ceded."""
    surplus_lines: PositiveNumber | None = None
    """In place of `limit`, the most that is ceded of a sum insured, as a multiple of `retention`."""
    basis: Literal["losses_occurring", "risks_attaching"] = "losses_occurring"
    """Whether a contract year covers the year's losses, or the policies written in it."""
    portfolio_transfer: bool | None = None
    """Whether unearned premium passes to the reinsurer at inception. Default: only on losses occurring."""
    loss_corridor: terms.Corridor | None = None
    """A band of the ceded loss ratio in which the company takes losses back."""
    loss_ratio_cap: Ratio | None = None
    """The most that is paid, as a share of ceded premium."""

    retention: PerYear[Amount] | None = None
    """What the company keeps of a claim, an event, a year, the run-off or a sum insured."""
    limit: Limit = None
    """The most that is ceded of each. For a bond, the principal. Default: `unlimited`."""
    retention_ratio: PerYear[Ratio] | None = None
    """In place of `retention`, a share of subject premium."""
    limit_ratio: PerYear[Ratio] | None = None
    """In place of `limit`, a share of subject premium."""
    franchise: Amount = 0.0
    """Nothing is paid on a loss below this."""
    event_limit: Limit = None
    """The most that is recovered for one event. Default: `unlimited`."""
    occurrence_retention: PerYear[Amount] | None = None
    """Also pays what the claimants' retentions in one occurrence add up to beyond this."""
    claimant_limit: PositiveAmount | None = None
    """Each claim in an occurrence counts up to this."""
    minimum_claimants: Count = 1
    """An occurrence with fewer is not covered."""
    drops_down: Name | None = None
    """The name of a layer listed earlier. This one also pays what that would have but for exhaustion."""
    index_clause: terms.IndexClause | None = None
    """Moves the retention with the date of each payment."""
    claim_expenses: Literal["included", "pro_rata_in_addition", "pro_rata_within_limit", "excluded"] = "included"
    """How claims' allocated expenses are shared."""
    eco_share: Share = 0.0
    """The share of extra-contractual awards that counts as loss."""
    xpl_share: Share = 0.0
    """The share of losses in excess of policy limits that counts as loss."""

    aggregate_deductible: PerYear[Amount] | None = None
    """Taken off the year's total of losses to the treaty."""
    aggregate_limit: Limit = None
    """The most that is recovered for a year. Default: `unlimited`."""
    reinstatements: tuple[ReinstatementPrice, ...] | None = None
    """The price of each as a share of the premium, pro rata to amount. `[]` is none. Default: unlimited and free."""
    reinstatements_pro_rata_time: bool = False
    """Also scales each price by the share of the year left at the loss."""
    multi_year_limit: terms.MultiYearLimit | None = None
    """One limit for several years."""
    rolling_limit: PositiveAmount | None = None
    """A yearly limit, of which what is unused is carried forward."""

    term: Years = 1
    """The years for which the principal is at risk."""
    trigger: Literal["indemnity", "industry_index"] = "indemnity"
    """Whether the bond pays on the company's loss or on the market's."""
    exhaustion: PositiveAmount | None = None
    """The index at which the whole principal is lost, for `trigger: industry_index`."""

    premium: PerYear[Amount] | None = None
    """A flat price."""
    rate: PerYear[Share] | None = None
    """A price as a share of subject premium."""
    rate_on_line: PerYear[Price] | None = None
    """A price as a share of the limit."""
    technical: terms.Technical | None = None
    """A price from the mean and standard deviation of the recoveries."""
    swing: terms.Swing | None = None
    """A price that follows the losses, between a minimum and a maximum."""
    minimum_premium: PerYear[Amount] | None = None
    """The least that a `rate` charges."""
    deposit_premium: PerYear[Amount] | None = None
    """Paid first, and adjusted to the `rate` in the next year."""
    renewal: terms.Renewal | None = None
    """How the year's losses change next year's price."""
    commission: PerYear[Share] = (0.0,)
    """A share of the premium. With a sliding scale it is the provisional rate."""
    sliding_scale: tuple[terms.ScalePoint, ...] | None = None
    """Commission by loss ratio: linear between two or more points, and level beyond them."""
    profit_commission: terms.ProfitCommission | None = None
    """A share of the reinsurer's profit."""

    delay_months: Months = 0.0
    """The time from a recovery falling due to its receipt."""
    bad_debt: Share = 0.0
    """The share of every recovery that is written off when it is booked."""
    panel: Mix[ReinsurerName] | None = None
    """The share of each of `reinsurers`, which may default."""

    @property
    def kind(self) -> TreatyKind:
        return TREATY_KINDS[self.type]

    @property
    def is_stop_loss_in_amounts(self) -> bool:
        return self.kind.scales_with_business and any(self.retention or ())

    @property
    def is_proportional(self) -> bool:
        return self.kind.acts_on == "share"

    @property
    def covers_opening_reserves(self) -> bool:
        return self.kind.covers == "opening_reserves"

    @property
    def transfers_portfolio(self) -> bool:
        """Whether unearned premium passes to the reinsurer at inception: by default, on losses occurring."""
        return self.basis == "losses_occurring" if self.portfolio_transfer is None else self.portfolio_transfer

    @property
    def is_adjusted(self) -> bool:
        """Whether premium or commission is settled in the year after it is known."""
        return bool(self.given("swing", "deposit_premium", "sliding_scale", "profit_commission"))

    def faults(self) -> Iterator[Fault]:
        if stray := [key for key in self.given(*type(self).model_fields) if key not in TERMS[self.type]]:
            for key in stray:
                users = ", ".join(kind for kind, keys in TERMS.items() if key in keys)
                yield key, f"{key} is not a term of a {self.type} treaty. It applies to: {users}."
            return
        yield from self._cover_faults()
        yield from self._price_faults()

    def _cover_faults(self) -> Iterator[Fault]:
        for keys in self.kind.needs:
            if not self.given(*keys):
                yield (), f"a {self.type} treaty needs {' or '.join(keys)}"
            yield from self.at_most_one(*keys)
        yield from self.at_most_one("limit", "limit_ratio")
        yield from self.at_most_one("multi_year_limit", "rolling_limit")
        yield from self.at_most_one("drops_down", "occurrence_retention")
        yield from self.at_most_one("drops_down", "index_clause")
        linked = self.given("multi_year_limit", "rolling_limit", "renewal")
        if (profit := self.profit_commission) and (profit.years > 1 or profit.deficit_carried_forward):
            linked.append("profit_commission")
        for key in linked if self.standby else ():
            yield key, "links one contract year to the next, but a standby treaty is bought a year at a time"
        if self.drops_down and self.claim_expenses == "pro_rata_within_limit":
            yield "claim_expenses", "a layer that drops down cannot hold pro rata expenses within its limit"
        yield from self.needs("reinstatements", "limit")
        if self.reinstatements_pro_rata_time and not any(self.reinstatements or ()):
            yield "reinstatements_pro_rata_time", "has no effect without a paid reinstatement"
        if self.franchise and self.franchise <= min(self.retention or (0,)):
            yield (
                "franchise",
                "has no effect unless it is above the retention. For a pure franchise write retention: 0.",
            )
        for key in ("lines", "perils"):
            if getattr(self, key) == ():
                yield key, "is empty. Name some, or leave the key out to cover all."
        if self.index_clause and self.index_clause.step is not None and not all(self.retention or (0,)):
            yield "index_clause", "a step needs a retention above zero"
        if self.kind.by_sum_insured and self.retention and not all(self.retention):
            yield "retention", "must be more than zero"
        if self.covers_opening_reserves or self.term > 1:
            for key in self.given("retention", "limit", "share", "premium", "rate_on_line", "placed", "commission"):
                if len(getattr(self, key)) > 1:
                    yield key, "this contract is not renewed each year, so give one value"
        if (self.trigger == "industry_index") != (self.exhaustion is not None):
            yield (
                "exhaustion",
                "trigger: industry_index and exhaustion (the index at which the bond is all lost) go together",
            )
        elif self.exhaustion is not None and self.exhaustion <= max(self.retention or (0,)):
            yield "exhaustion", "must be above the retention"
        if self.trigger == "industry_index" and self.lines:
            yield "lines", "an index trigger follows the market's loss, not a line's. Use perils."

    def _price_faults(self) -> Iterator[Fault]:
        yield from self.at_most_one(*PRICES)
        yield from self.needs("rate_on_line", "limit", "limit_ratio")
        yield from self.needs("renewal", "limit", "limit_ratio")
        yield from self.needs("renewal", *PRICES)
        yield from self.at_most_one("swing", "renewal")
        for key in () if self.is_proportional else ("commission", "profit_commission"):
            yield from self.needs(key, *PRICES)
        yield from self.needs("minimum_premium", "rate")
        yield from self.needs("deposit_premium", "rate")
        if self.technical:
            yield from self.at_most_one("technical", "profit_commission")
            if max(self.commission) == 1:
                yield "commission", "a technical price cannot bear 100% commission"
        if self.swing and any(self.reinstatements or ()):
            yield "reinstatements", "a swing plan already charges for losses. Make the reinstatements free (0%)."
        if self.sliding_scale is not None:
            yield from terms.scale_faults(self.sliding_scale)
