"""Burning cost: what the layers would have paid on past losses at the priced year's level (Papush, section 2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa.analyses.as_if import as_if
from dfa.arrays import Floats
from dfa.checks.listings import listing_warnings
from dfa.pricing.findings import FindingsColumn, Sheet
from dfa.pricing.layer_model import contracts_in, model_of
from dfa.reinsurance.listing import Listing, read_listing, refuse
from dfa.spec.data_file import DataFile
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.section import Fault, Section
from dfa.spec.treaty import Treaty
from dfa.spec.values import MOST_YEARS, Amount, Count, PositiveAmount, Rise
from dfa.text import exact, money

_AMOUNTS = ["loss", "expenses", "eco", "xpl"]
_FEWEST_YEARS_WITH_LOSS = 3
_COLUMNS = (
    *(
        FindingsColumn("layer", "Layer", "text"),
        FindingsColumn("year", "Year", "text"),
        FindingsColumn("trend", "Trend factor", "number"),
    ),
    *(FindingsColumn("subject_premium", "Subject premium"), FindingsColumn("recoveries", "Loss to the layer")),
    FindingsColumn("rate", "Burning cost", "rate"),
)


@dataclass(frozen=True)
class Burnt:
    """The burning cost of each layer, with its table by year and its warnings."""

    rates: Floats
    """Of loss on subject premium."""
    reinstatement: Floats
    sheet: Sheet
    warnings: list[str]
    understood: list[str]


class BurningCostExperience(Section):
    losses: DataFile
    subject_premium: dict[Count, PositiveAmount]
    """For every year that counts, with or without a loss."""
    year: Count
    """That is being priced."""
    trend: Rise
    premium_trend: Rise = 0.0
    threshold: Amount = 0.0
    """Below which losses are not listed."""

    def faults(self) -> Iterator[Fault]:
        if not (years := self.subject_premium):
            yield "subject_premium", "is empty. Give each year's, as in {2023: 20m, 2024: 22m}."
        elif not max(years) <= self.year <= min(years) + MOST_YEARS:
            yield "year", f"must be no earlier than {max(years)}, and within {MOST_YEARS} years of {min(years)}"

    def _listing(self, model: Model) -> Listing:
        table = self.losses.table(expect=("year", "loss"))
        listing = read_listing(table, model)
        rows = listing.rows.copy()
        text = "has no subject premium. Add the year to experience.subject_premium, or delete the row."
        refuse(table, "year", ~rows["year"].isin(list(self.subject_premium)), text)
        factors = (1 + self.trend) ** (self.year - rows["year"])
        if column := table.find("development", "development factor", "ldf"):
            rows["development"] = np.nan_to_num(table.numbers(column, blank_ok=True), nan=1.0)
            implausible = (rows["development"] <= 0) | (rows["development"] > 100)
            implausible |= np.array(["%" in cell for cell in table.texts(column)], dtype=bool)
            refuse(table, column, implausible, "must be a factor such as 1.075, or blank for a closed claim")
            if (rows["development"] % 1 == 0).all() and rows["development"][rows["development"] > 1].nunique() > 1:
                text = "looks like a claim's age, but this column multiplies each loss. Give factors, or rename it."
                refuse(table, column, rows["development"] == rows["development"].max(), text)
            factors *= rows["development"]
        for name in rows.columns.intersection(_AMOUNTS):
            rows[name] *= factors
        return replace(listing, rows=rows, unread=[name for name in listing.unread if name != column])

    def burn(self, treaties: Sequence[Treaty], subject_premium: float) -> Burnt:
        model, years = model_of([], [treaties], "layers"), sorted(self.subject_premium)
        listing, age = self._listing(model), self.year - np.array(years)
        cessions = as_if(model, listing)
        accounts = next(iter(cessions["strategies"].values()))["treaties"]

        def by_year(key: str) -> Floats:
            listed = (
                dict(zip(cessions["years"], accounts[layer.name]["by_year"][key], strict=True)) for layer in treaties
            )
            return np.array([[amounts.get(year, 0.0) for year in years] for amounts in listed])

        recovered, trend = by_year("recoveries"), (1 + self.trend) ** age
        premium = np.array([self.subject_premium[year] for year in years]) * (1 + self.premium_trend) ** age
        rows = [
            (treaty.name, year, factor, base, loss, loss / base)
            for treaty, layer_losses in zip(treaties, recovered, strict=True)
            for year, factor, base, loss in zip(years, trend, premium, layer_losses, strict=True)
        ]
        warnings = list(listing_warnings(listing, model))
        if missing := [str(year) for year in range(years[0], years[-1]) if year not in years]:
            warnings.append(f"burning cost leaves out {', '.join(missing)}. A year with no loss needs its premium too.")
        for treaty, recoveries in zip(treaties, recovered, strict=True):
            doubts = self._doubts(treaty, listing, recoveries, premium / subject_premium, float(trend.max()))
            warnings += (f'the burning cost of "{treaty.name}" {text}' for text in doubts)
        sheet = Sheet("years", "Burning cost by year", _COLUMNS, rows, f"At the level of {self.year}.")
        # Both are scaled to the priced year's volume, as far as the contract allows.
        years_worth = premium.sum() / subject_premium
        (contracts,) = contracts_in(model_of([Line()], [treaties], "layers"))
        losses = np.minimum(
            recovered.sum(axis=1) / years_worth, [contract.years[0].aggregate_limit for contract in contracts]
        )
        reinstatement = by_year("reinstatement_premium").sum(axis=1) / years_worth
        reinstatement = np.minimum(reinstatement, [sum(treaty.reinstatements or ()) for treaty in treaties])
        return Burnt(losses / subject_premium, reinstatement, sheet, warnings, listing.table.understood)

    def _doubts(self, treaty: Treaty, listing: Listing, paid: Floats, volume: Floats, trend: float) -> Iterator[str]:
        retention, rows = sum(treaty.retention or ()), listing.rows
        if (count := np.count_nonzero(paid)) < _FEWEST_YEARS_WITH_LOSS:
            yield f"rests on losses in only {count} of {len(paid)} years"
        largest = rows[rows.columns.intersection(_AMOUNTS)].sum(axis=1).max()
        if count and treaty.kind.acts_on == "claim" and largest < retention + sum(treaty.limit or (np.inf,)):
            yield f"charges nothing for cover above {money(largest)}, the largest loss after trend"
        if self.threshold * trend > retention:
            yield f"is too low: unlisted losses trend up to {exact(self.threshold * trend)}, which is in the layer"
        annual = treaty.given("aggregate_deductible", "aggregate_limit", "reinstatements", "drops_down")
        span = f"{volume.min():.1%} to {volume.max():.1%} of the priced year's premium"
        if annual and not 0.85 <= volume.min() <= volume.max() <= 1.15:
            yield f"applies {annual[0]} to years that had {span}"
        elif not 0.1 <= volume.mean() <= 10:
            yield f"comes from years that had {span}. Are both in the same units?"
        for kind in rows.columns.intersection(["eco", "xpl"]):
            if rows[kind].any() and not treaty.given(f"{kind}_share"):
                yield f"leaves out the listing's {kind}, since the layer has no {kind}_share"
