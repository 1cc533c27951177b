"""A book of groups under a rule of credibility, as brokers place cases and groups lapse (Maule, Appendix 5)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from dfa.arrays import Floats
from dfa.distributions import law_of
from dfa.distributions.laws import Law, TabulatedLaw
from dfa.estimates.intervals import Estimate, mean_of, probability, quotient, sectioned
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.health.group_book import GroupBook, GroupDraws, GroupMarket, Sums
from dfa.pricing.health.group_market import Brokers, GroupInsurer, Lapses, Rater, Refunds
from dfa.pricing.study import Study, StudySimulation
from dfa.spec.distribution import RatioDistribution
from dfa.spec.section import Fault
from dfa.spec.values import Count, OneOrMore, PositiveAmount, Rise, Share, Years, at
from dfa.text import percent
from dfa.world.streams import blocks_of

FEWEST_SIMULATIONS, MOST_SIMULATIONS = 40, 100_000
_QUOTES_IN_A_BLOCK, _MOST_GROUP_YEARS = 1_000_000, 5e9
_LOSS_RATIO, _GAIN = FindingsColumn("loss_ratio", "Loss ratio", "rate"), FindingsColumn("gain", "Gain over target")
_LEVEL, _PREMIUM = FindingsColumn("inherent_level", "Inherent level", "rate"), FindingsColumn("premium", "Premium")
_CREDIBILITIES = (
    *(
        FindingsColumn("credibility", "Credibility", "rate"),
        FindingsColumn("groups", "Groups at the end"),
        _PREMIUM,
        _LOSS_RATIO,
    ),
    *(_GAIN, FindingsColumn("difference", "Against the company's")),
)
_YEARS = (
    *(
        FindingsColumn("year", "Year", "whole"),
        FindingsColumn("written", "Written"),
        FindingsColumn("lapsed", "Lapsed"),
    ),
    *(FindingsColumn("groups", "In force"), _LEVEL, FindingsColumn("lapsed_level", "Of those lapsing", "rate")),
    FindingsColumn("manual", "Manual", "rate"),
)
_ACCOUNTS = (
    _YEARS[0],
    _PREMIUM,
    FindingsColumn("claims", "Claims"),
    FindingsColumn("refunds", "Refunds"),
    _LOSS_RATIO,
    _GAIN,
)
_LEVELS = (
    FindingsColumn("up_to", "Inherent level, up to", "rate"),
    FindingsColumn("group_years", "Group years"),
    _LOSS_RATIO,
)


class Replications(StudySimulation):
    count: Count = 500
    """Each is a whole book, so few are needed."""


class GroupExperience(Study):
    """Credibility, brokers and lapses in a book of groups."""

    years: Years = 10
    quotes: Count
    expected_claims: PositiveAmount = 1.0
    trend: OneOrMore[Rise] = (0.0,)
    inherent_level: RatioDistribution
    random_level: RatioDistribution
    company: GroupInsurer
    market: Rater
    brokers: Brokers
    lapses: Lapses
    dividend: Refunds | None = None
    other_credibilities: OneOrMore[Share] = ()
    simulation: Replications = Replications()

    def faults(self) -> Iterator[Fault]:
        if not self.trend or len(self.trend) not in (1, self.years - 1):
            yield "trend", f"give one rate, or one for each of the {self.years - 1} years after the first"
        elif sum(abs(np.log10(1 + at(self.trend, year))) for year in range(1, self.years)) > 9:
            yield "trend", "moves costs more than a billionfold. Give the rate for one year."
        if not FEWEST_SIMULATIONS <= self.simulation.count <= MOST_SIMULATIONS:
            yield (
                ("simulation", "count"),
                f"must be from {FEWEST_SIMULATIONS}, for an interval, to {MOST_SIMULATIONS:,}",
            )
        elif self.quotes * self.years > _QUOTES_IN_A_BLOCK:
            yield "quotes", f"a book can have at most {_QUOTES_IN_A_BLOCK:,} quotes over all its years"
        elif self.simulation.count * self.years * (self.quotes * self.years / 2 + 1000) > _MOST_GROUP_YEARS:
            yield ("simulation", "count"), "is too many for a book of this size. Each is a whole book: try 500."

    @property
    def _index(self) -> Floats:
        return self.expected_claims * np.cumprod([1.0, *(1 + at(self.trend, year) for year in range(1, self.years))])

    def _simulate(self, market: GroupMarket) -> dict[float, Sums]:
        """The book's sums by rising credibility: [year, ..., simulation]. Each year is drawn once for all of them."""
        credibilities = sorted({self.company.credibility, *self.other_credibilities})
        companies = [self.company.model_copy(update={"credibility": credibility}) for credibility in credibilities]
        blocks, size = [], _QUOTES_IN_A_BLOCK // (self.quotes * self.years)
        for streams in blocks_of(self.simulation.count, self.simulation.seed, size):
            books, years = [GroupBook(company, market, streams.size) for company in companies], []
            for year, index in enumerate(self._index, 1):
                draws = GroupDraws.of(market, streams, year)
                years.append([book.year(draws, index) for book in books])
            blocks.append([_joined(np.stack, yearly_sums) for yearly_sums in zip(*years, strict=True)])
        whole = (_joined(partial(np.concatenate, axis=-1), block_sums) for block_sums in zip(*blocks, strict=True))
        return dict(zip(credibilities, whole, strict=True))

    def run(self) -> Findings:
        inherent, random = law_of(self.inherent_level), law_of(self.random_level)
        tops = _band_tops(inherent)
        bands = tuple(top for top in tops[:-1] if top is not None)
        market = GroupMarket(
            self.market, self.brokers, self.lapses, self.dividend, inherent, random, self.quotes, bands
        )
        book_sums = self._simulate(market)
        totals = {credibility: _totals(sums) for credibility, sums in book_sums.items()}
        yearly, whole = book_sums[self.company.credibility], totals[self.company.credibility]
        headlines = [
            Headline("premium", f"Premium over {self.years} years", mean_of(whole["premium"])),
            Headline("loss_ratio", "Loss ratio", _ratio(whole["claims"], whole["premium"]), "rate"),
            Headline("gain", "Gain over target", mean_of(whole["gain"])),
            Headline("shortfall_probability", "Chance of missing the target", _shortfall(whole), "rate"),
        ]
        compared: list[list[Value]] = [
            [credibility, mean_of(sums["groups"]), mean_of(sums["premium"]), _ratio(sums["claims"], sums["premium"])]
            for credibility, sums in totals.items()
        ]
        for row, sums in zip(compared, totals.values(), strict=True):
            row += [mean_of(sums["gain"]), None if sums is whole else mean_of(sums["gain"] - whole["gain"])]
        note = "The gain is premium at the target loss ratio, less claims and refunds. Every row meets the same groups."
        sheets = [Sheet("credibilities", "By credibility", _CREDIBILITIES, compared, note), *_sheets(yearly, tops)]
        return Findings(headlines, sheets, list(_plots(yearly, totals)), list(self._warnings(market, totals)))

    def _warnings(self, market: GroupMarket, totals: dict[float, Sums]) -> Iterator[str]:
        for key, law in (("inherent_level", market.inherent_level), ("random_level", market.random_level)):
            if abs(law.mean() - 1) > 0.01:
                yield f"{key} averages {percent(law.mean())}, so a manual of 100% is not the average group's cost."
        for credibility, sums in totals.items():
            if not sums["written"].any():
                yield f"at a credibility of {percent(credibility)} no broker ever places a case."
            elif sums["tied"].sum() > 0.1 * sums["written"].sum() and self._ties_matter:
                yield (
                    f"at a credibility of {percent(credibility)} many quotes equal the market's, and a broker with no "
                    "tolerance accepts a tie. The least change in rating would lose many of those cases."
                )

    @property
    def _ties_matter(self) -> bool:
        return any(kind.share and not kind.tolerance for kind in self.brokers.kinds.values())


def _band_tops(law: Law) -> list[float | None]:
    """The top of each band of inherent level: each level of a short table, or else fifths."""
    if isinstance(law, TabulatedLaw) and len(law.values) <= 12:
        return list(law.values.tolist())
    return [*np.unique(law.exceeded(np.array([0.8, 0.6, 0.4, 0.2]))).tolist(), None]


def _joined(join: Callable[[list[Floats]], Floats], parts: Sequence[Sums]) -> Sums:
    return {key: join([sums[key] for sums in parts]) for key in parts[0]}


def _totals(sums: Sums) -> Sums:
    totals = {key: sums[key].sum(axis=0) for key in ("premium", "claims", "gain", "written", "tied")}
    return totals | {"groups": sums["groups"][-1]}


def _shortfall(whole: Sums) -> Estimate:
    return probability(int((whole["gain"] < -1e-9 * whole["premium"]).sum()), len(whole["gain"]))


def _ratio(top: Floats, bottom: Floats) -> Value:
    """The ratio of the means, or None if a section of the simulations has nothing to divide by: too little is known."""
    ratio = sectioned(lambda part: {"ratio": quotient(top[part].sum(), bottom[part].sum())}, len(top), 1.0)["ratio"]
    return Estimate(**ratio) if ratio and ratio["low"] is not None else None


def _sheets(sums: Sums, tops: Sequence[float | None]) -> list[Sheet]:
    years: list[list[Value]] = []
    accounts: list[list[Value]] = []
    for position in range(len(sums["groups"])):
        year = {key: values[position] for key, values in sums.items()}
        levels = _ratio(year["level"], year["groups"]), _ratio(year["lapsed_level"], year["lapsed"])
        counts = (mean_of(year[key]) for key in ("written", "lapsed", "groups"))
        years.append([position + 1, *counts, *levels, mean_of(year["manual"])])
        amounts = (mean_of(year[key]) for key in ("premium", "claims", "refunds"))
        accounts.append([position + 1, *amounts, _ratio(year["claims"], year["premium"]), mean_of(year["gain"])])
    groups, claims, premium = (sums[f"{key}_by_level"].sum(axis=0) for key in ("groups", "claims", "premium"))
    by_level: list[list[Value]] = [
        [top, mean_of(groups[n]), _ratio(claims[n], premium[n])] for n, top in enumerate(tops)
    ]
    return [
        Sheet("years", "The book, at the company's credibility", _YEARS, years),
        Sheet("accounts", "Its results", _ACCOUNTS, accounts, "The loss ratio is before refunds."),
        Sheet("levels", "Its results by inherent level", _LEVELS, by_level),
    ]


def _plots(yearly: Sums, totals: dict[float, Sums]) -> Iterator[Plot]:
    if len(totals) > 1:
        gains = {"Gain": [float(sums["gain"].mean()) for sums in totals.values()]}
        labels = [f"{100 * credibility:g}%" for credibility in totals]
        yield Plot("Gain over target, by credibility", Axis("Credibility", "text"), Axis("Gain"), labels, gains, "bars")
    counts = {
        name: yearly[key].mean(axis=1)
        for key, name in (("groups", "In force"), ("written", "Written"), ("lapsed", "Lapsed"))
    }
    years = [str(year + 1) for year in range(len(yearly["groups"]))]
    yield Plot("Groups, at the company's credibility", Axis("Year", "text"), Axis("Groups"), years, counts, "bars")


STUDY = GroupExperience
