"""A group: the lines shared among a parent and the companies that it wholly owns."""

from collections.abc import Iterator
from typing import Literal

from dfa.errors import suggest
from dfa.spec.company import Dividends, Tax
from dfa.spec.management import Trigger
from dfa.spec.section import Fault, Section
from dfa.spec.values import Amount, LineOrClassName, Name, OneOrMore, Share


class Support(Trigger):
    """Capital down from the parent. While it is called for, the subsidiary pays no dividend."""

    measure: Literal["net_worth", "net_worth_to_premium"] = "net_worth"
    """The subsidiary's own figure that is tested."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.restore_to is None:
            yield (), "add restore_to: the level to which the parent makes up the subsidiary's capital"


class Subsidiary(Section):
    capital: Amount
    """Its opening net worth. Part of `company.capital`, which is the whole group's."""
    lines: OneOrMore[LineOrClassName] = ()
    """The lines or classes that it writes."""
    tax: Tax | None = None
    """Its own tax. Default: the parent's rate and rules."""
    dividends: Dividends = Dividends()
    """Paid up to the parent at the year end."""
    support: Support | None = None
    """Capital down from the parent, which stops the subsidiary's dividend. Needs `restore_to`."""


class InternalQuotaShare(Section):
    """Quota share of a cedant's own lines, net of outside reinsurance, with opening reserves and unearned premium."""

    cedant: Name
    """The company that cedes."""
    reinsurer: Name
    """The company that accepts."""
    share: Share
    """Of the cedant's own lines, net of outside reinsurance, with their opening reserves and unearned premium."""
    commission: Share = 0.0
    """A share of the ceded written premium."""


class Group(Section):
    parent: Name = "parent"
    """The parent's name. It writes the lines that no subsidiary does."""
    subsidiaries: dict[Name, Subsidiary]
    """The companies that the parent wholly owns."""
    quota_shares: tuple[InternalQuotaShare, ...] = ()
    """Reinsurance between the group's companies."""

    @property
    def subsidiaries_capital(self) -> float:
        return sum(subsidiary.capital for subsidiary in self.subsidiaries.values())

    @property
    def names(self) -> list[str]:
        return [self.parent, *self.subsidiaries]

    def faults(self) -> Iterator[Fault]:
        if not self.subsidiaries:
            yield "subsidiaries", "is empty. Add one, or remove the group."
        if self.parent in self.subsidiaries:
            yield ("subsidiaries", self.parent), "is the parent's name. `company` describes the parent."
        ceded = dict.fromkeys(self.names, 0.0)
        for position, treaty in enumerate(self.quota_shares):
            for key in ("cedant", "reinsurer"):
                if (name := getattr(treaty, key)) not in ceded:
                    yield ("quota_shares", position, key), f'unknown company "{name}". {suggest(name, self.names)}'
            if treaty.cedant == treaty.reinsurer:
                yield ("quota_shares", position), "a company cannot reinsure itself"
            if treaty.cedant in ceded:
                ceded[treaty.cedant] += treaty.share
                if ceded[treaty.cedant] > 1 + 1e-9:
                    yield ("quota_shares", position, "share"), f"{treaty.cedant} cedes more than 100% in all"
