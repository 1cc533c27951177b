"""A strategy: one way of running the company in the simulated world."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from dfa.errors import suggest
from dfa.spec.company import Company, Debt
from dfa.spec.economy import AssetClass
from dfa.spec.management import Rule, rule_faults
from dfa.spec.rates import Bonds
from dfa.spec.section import Fault, Section
from dfa.spec.treaty import Treaty
from dfa.spec.values import Mix, Name, OneOrMore, PerYear, Ratio
from dfa.spec.written import Or

EVERY_LINE = "*"
MOST_VOLUME = 5

Volume = Annotated[
    dict[Name, PerYear[Ratio]],
    BeforeValidator(lambda value: value if isinstance(value, dict) else {EVERY_LINE: value}),
    Or(PerYear[Ratio]),
]
"""Multiples of the plan's business, by line or class or for all."""


class Strategy(Section):
    """One way to run the company. What a strategy leaves out is as `company` has it."""

    reinsurance: tuple[Treaty, ...] = ()
    """The treaties. Terms are stated for 100%."""
    asset_mix: Mix[AssetClass] | None = None
    """In place of the company's opening portfolio and buying mix."""
    bonds: Bonds | None = None
    """In place of `company.investments.bonds`."""
    volume: Volume = {}
    """Multiples of the plan's business, up to 500%: for all lines, or by line or class."""
    management: tuple[Rule, ...] | None = None
    """In place of the company's rules. `[]` is none. Default: the company's."""
    subordinated_debt: OneOrMore[Debt] | None = None
    """In place of the company's loans. `[]` is none. Default: the company's."""

    def run_by(self, company: Company) -> Company:
        """The company as this strategy runs it. The portfolio's amounts then stand only for its proportions."""
        changes: dict[str, Any] = {key: getattr(self, key) for key in self.given("management", "subordinated_debt")}
        policy: dict[str, Any] = {"bonds": self.bonds} if self.bonds else {}
        if self.asset_mix:
            changes["portfolio"] = policy["buy"] = self.asset_mix
        return company.model_copy(update=changes | {"investments": company.investments.model_copy(update=policy)})

    def faults(self) -> Iterator[Fault]:
        yield from rule_faults(self.management or ())
        if any(max(multiples) > MOST_VOLUME for multiples in self.volume.values()):
            yield "volume", f"is a multiple of the plan's business, and must be at most {MOST_VOLUME:.0%}"
        earlier: dict[str, Treaty] = {}
        for position, treaty in enumerate(self.reinsurance):
            if treaty.name in earlier:
                yield ("reinsurance", position, "name"), f'two treaties are called "{treaty.name}". Rename one.'
            if treaty.drops_down and (complaint := _cannot_drop(treaty, treaty.drops_down, earlier)):
                yield ("reinsurance", position, "drops_down"), complaint
            earlier[treaty.name] = treaty


def _cannot_drop(treaty: Treaty, name: str, earlier: dict[str, Treaty]) -> str | None:
    if name not in earlier:
        return f'no treaty called "{name}" is listed above this one. {suggest(name, earlier)}'
    below = earlier[name]
    shared: tuple[str, ...] = ("type", "order", "lines", "perils", "claim_expenses", "eco_share", "xpl_share")
    shared += ("claimant_limit", "minimum_claimants")
    if different := [key for key in shared if getattr(below, key) != getattr(treaty, key)]:
        return f'"{name}" must see the same losses as this layer, but differs in {", ".join(different)}'
    if not below.given("aggregate_limit", "reinstatements", "multi_year_limit", "rolling_limit"):
        return f'"{name}" can never be exhausted. Give it an aggregate_limit or reinstatements.'
    if clashing := below.given("index_clause", "occurrence_retention", "standby"):
        return f'a layer cannot drop down onto "{name}", which has {clashing[0]}'
    if any(other.drops_down == name for other in earlier.values()):
        return f'another layer already drops down onto "{name}". Name that layer instead.'
    return None
