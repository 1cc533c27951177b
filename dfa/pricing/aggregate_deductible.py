"""IBNR under an annual aggregate deductible: develop the losses before it, and take it off afterwards (Connor)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.study import Study
from dfa.reinsurance.arithmetic import layer
from dfa.spec.section import Fault, Section
from dfa.spec.values import POSITIVE, Amount, Limit, Name, OneOrMore, PositiveAmount, Ratio, amount, is_percentage

_NEAR = 1.5
"""An ultimate under this multiple of the deductible is too near it for one estimate to stand for all outcomes."""
_METHODS = {"chain_ladder": "Chain ladder", "bornhuetter_ferguson": "Bornhuetter–Ferguson"}
_YEAR = FindingsColumn("year", "Year", "text")
_IBNR = (
    *(
        FindingsColumn("reported", "Reported"),
        FindingsColumn("ultimate", "Ultimate"),
        FindingsColumn("aggregate_deductible", "Deductible"),
    ),
    *(
        FindingsColumn("net_reported", "Net reported"),
        FindingsColumn("net_ultimate", "Net ultimate"),
        FindingsColumn("ibnr", "Net IBNR"),
    ),
)
_RATIOS = (
    *(_YEAR, FindingsColumn("premium", "Premium"), FindingsColumn("adjusted_premium", "With the deductible's")),
    *(FindingsColumn("loss_ratio", "Expected", "rate"), FindingsColumn("indicated_loss_ratio", "Indicated", "rate")),
)
_EROSION = (
    *(
        _YEAR,
        FindingsColumn("loss", "Loss"),
        FindingsColumn("retained", "Outside the layer"),
        FindingsColumn("deducted", "To the deductible"),
    ),
    *(FindingsColumn("eroded", "Eroded to date"), FindingsColumn("recoveries", "Recovered")),
)


def _factor(value: object) -> float:
    if is_percentage(value):
        raise ValueError(f"expected a factor, such as 2.5, but {value} is a rate. Give 1 ÷ the share reported.")
    if not 0.1 <= (factor := amount(value)) <= 10_000:
        raise ValueError(f"must be from 0.1 to 10,000, but is {factor:g}. Give ultimate ÷ reported losses.")
    return factor


LossRatio = Annotated[Ratio, POSITIVE]


class ContractYear(Section):
    """A contract year: `reported` is in the layer, before the deductible; `claims` are ground-up, in time order."""

    year: Name
    reported: Amount | None = None
    claims: OneOrMore[Amount] | None = None
    to_ultimate: Annotated[float, BeforeValidator(_factor)]
    premium: PositiveAmount | None = None
    aggregate_deductible: Amount | None = None
    loss_ratio: LossRatio | None = None

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("reported", "claims")
        yield from self.needs("loss_ratio", "premium")


@dataclass(frozen=True)
class _Developed:
    """One contract year's losses, developed to ultimate by one method, before the deductible."""

    year: str
    reported: float
    ultimate: float
    deductible: float

    @property
    def figures(self) -> list[float]:
        """The year's IBNR row. The difference of the net amounts gives all six orderings of Connor's Figure 3."""
        reported, ultimate = layer(np.array([self.reported, self.ultimate]), self.deductible, math.inf)
        return [self.reported, self.ultimate, self.deductible, reported, ultimate, ultimate - reported]


class AggregateDeductible(Study):
    """IBNR under an aggregate deductible."""

    years: OneOrMore[ContractYear]
    aggregate_deductible: Amount | None = None
    loss_ratio: LossRatio | None = None
    retention: Amount = 0.0
    limit: Limit = None

    def faults(self) -> Iterator[Fault]:
        if not self.years:
            yield "years", "is empty. Give each contract year's reported losses and its factor to ultimate."
            return
        names, has_premium = [year.year for year in self.years], any(year.premium for year in self.years)
        for position, contract_year in enumerate(self.years):
            if contract_year.year in names[:position]:
                yield ("years", position, "year"), f"{contract_year.year} is given twice. Give each contract year once."
            for key in ("aggregate_deductible", *["loss_ratio"] * has_premium):
                if not (contract_year.given(key) or self.given(key)):
                    yield ("years", position), f"{key} is missing. Give it here, or once for all years."
            if has_premium and not contract_year.premium:
                yield ("years", position), "premium is missing. Bornhuetter–Ferguson needs it for every year."
        for key in self.given("aggregate_deductible", "loss_ratio"):
            if all(year.given(key) for year in self.years):
                yield key, "has no effect, since every year has its own. Remove it."
        if self.loss_ratio and not has_premium:
            yield "loss_ratio", "has no effect without each year's premium. Add them, or remove it."
        if all(year.claims is None for year in self.years):
            for key in self.given("retention", "limit"):
                yield key, "applies only to listed claims, since reported losses are in the layer already. Remove it."

    def run(self) -> Findings:
        methods: dict[str, list[_Developed]] = {"chain_ladder": []}
        ratios: list[list[Value]] = []
        erosion: list[list[Value]] = []
        for year in self.years:
            deductible = (year if year.given("aggregate_deductible") else self).aggregate_deductible or 0.0
            losses = np.array(year.claims or ())
            in_layer = layer(losses, self.retention, self.limit or math.inf)
            recovered = np.diff(layer(np.cumsum(in_layer), deductible, math.inf), prepend=0.0)
            eroded = np.minimum(np.cumsum(in_layer), deductible)
            columns = (losses, losses - in_layer, np.diff(eroded, prepend=0.0), eroded, recovered)
            erosion += [[year.year, *row] for row in zip(*columns, strict=True)]

            reported = year.reported or float(in_layer.sum())
            methods["chain_ladder"].append(_Developed(year.year, reported, reported * year.to_ultimate, deductible))
            if year.premium and (loss_ratio := year.loss_ratio or self.loss_ratio):
                adjusted = year.premium + deductible / loss_ratio  # the premium pays only for losses above it
                ultimate = max(reported + adjusted * loss_ratio * (1 - 1 / year.to_ultimate), 0.0)
                methods.setdefault("bornhuetter_ferguson", []).append(
                    _Developed(year.year, reported, ultimate, deductible)
                )
                ratios.append([year.year, year.premium, adjusted, loss_ratio, reported * year.to_ultimate / adjusted])

        figures = {key: np.array([developed.figures for developed in years]) for key, years in methods.items()}
        headlines = [Headline("net_reported", "Reported, net of the deductible", figures["chain_ladder"][:, 3].sum())]
        headlines += [
            Headline(f"{key}_ibnr", f"{_METHODS[key]} IBNR", table[:, -1].sum()) for key, table in figures.items()
        ]
        names, note = (
            [contract_year.year for contract_year in self.years],
            "Reported and ultimate losses are before the deductible.",
        )
        sheets = []
        for key, table in figures.items():
            rows = [[name, *row] for name, row in zip(names, table, strict=True)]
            sheets.append(Sheet(key, _METHODS[key], (_YEAR, *_IBNR), rows, note, ["Total", *table.sum(axis=0)]))
        sheets += [Sheet("loss_ratios", "Loss ratios", _RATIOS, ratios)] * bool(ratios)
        sheets += [Sheet("erosion", "Erosion of the deductible", _EROSION, erosion)] * bool(erosion)
        bars = {_METHODS[key]: table[:, -1] for key, table in figures.items()}
        plot = Plot("IBNR net of the deductible", Axis("Contract year"), Axis("IBNR"), names, bars, "bars")
        return Findings(headlines, sheets, [plot], list(self._warnings(methods)))

    def _warnings(self, methods: dict[str, list[_Developed]]) -> Iterator[str]:
        growing = {year.year for year in self.years if year.to_ultimate > 1}
        open_years = [developed for years in methods.values() for developed in years if developed.year in growing]
        if near := dict.fromkeys(year.year for year in open_years if year.ultimate < _NEAR * year.deductible):
            yield (
                f"in {', '.join(near)}, an ultimate is under {_NEAR:g} times the deductible. The ultimate is taken as "
                "certain, which understates the IBNR there. Value it over a distribution with study: contract_features."
            )
        if shrinking := [year.year for year in self.years if year.to_ultimate < 0.8]:
            yield f"in {', '.join(shrinking)}, losses shrink. to_ultimate is 1 ÷ the share reported, not that share."
        if empty := dict.fromkeys(developed.year for developed in open_years if not developed.reported):
            yield f"nothing is reported in {', '.join(empty)}, so the chain ladder has nothing to develop."


STUDY = AggregateDeductible
