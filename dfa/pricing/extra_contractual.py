"""Exposure rating of a clash layer for awards beyond the policy, ECO and XPL (Braithwaite and Ware)."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dfa.analyses.as_if import as_if
from dfa.distributions import law_of
from dfa.distributions.laws import TabulatedLaw
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.layer_model import model_of
from dfa.pricing.study import Study
from dfa.reinsurance.listing import read_listing
from dfa.spec.distribution import Distribution
from dfa.spec.section import Fault, Location, Section
from dfa.spec.treaty import Treaty
from dfa.spec.values import Amount, Name, OneOrMore, PositiveAmount, PositiveNumber, Ratio, Share
from dfa.tables import read_table

_MOST_VALUES = 100
_RATING = (
    *(FindingsColumn("kind", "Award", "text"), FindingsColumn("awards", "Awards a year", "number")),
    *(
        FindingsColumn("frequency", "In the layer", "number"),
        FindingsColumn("return_period", "Years between", "number"),
    ),
    *(FindingsColumn("severity", "Mean in the layer"), FindingsColumn("expected_loss", "Expected loss")),
)
_JUDGMENTS = (
    *(FindingsColumn("loss", "Within the policy"), FindingsColumn("eco", "ECO"), FindingsColumn("xpl", "XPL")),
    *(
        FindingsColumn("errors_and_omissions", "E&O pays"),
        FindingsColumn("recoveries", "Layer pays"),
        FindingsColumn("net", "Company keeps"),
    ),
)


class Clash(Section):
    retention: Amount
    limit: PositiveAmount
    eco_share: Share = 0.0
    xpl_share: Share = 0.0


class ErrorsAndOmissions(Section):
    retention: Amount = 0.0
    limit: PositiveAmount


class ExposedBusiness(Section):
    premium: Amount
    weight: Ratio = 1.0


class Awards(Section):
    premium_per_award: PositiveAmount
    """In the market. Its reciprocal is the paper's constant."""
    severity: Distribution
    within_policy: Distribution | None = None
    """What the same claim costs inside the policy, which counts in full towards the retention."""

    def faults(self) -> Iterator[Fault]:
        if within_policy := self.within_policy:
            table = within_policy.discrete or within_policy.empirical
            if within_policy.family != "constant" and not (table and len(table.values) <= _MOST_VALUES):
                yield "within_policy", f"give an amount, or a discrete distribution of up to {_MOST_VALUES} amounts"


class Judgment(Section):
    loss: Amount = 0.0
    eco: Amount = 0.0
    xpl: Amount = 0.0


class ExtraContractualStudy(Study):
    """ECO and XPL in a clash layer."""

    layer: Clash
    errors_and_omissions: ErrorsAndOmissions | None = None
    lines: dict[Name, ExposedBusiness] = {}
    eco: Awards | None = None
    xpl: Awards | None = None
    frequency_factors: dict[Name, PositiveNumber] = {}
    severity_factor: PositiveNumber = 1.0
    judgments: OneOrMore[Judgment] = ()

    def faults(self) -> Iterator[Fault]:
        if not self.given("eco", "xpl", "judgments"):
            yield (), "there is nothing to rate. Give eco or xpl, with lines, or else judgments."
        for key in ("lines", "frequency_factors", "severity_factor"):
            yield from self.needs(key, "eco", "xpl")
        if self.given("eco", "xpl") and not self.premium:
            yield "lines", "needs the premium that is exposed, as in {general_liability: {premium: 100m}}"
        factors: list[tuple[Location, float]] = [
            (("frequency_factors", k), v) for k, v in self.frequency_factors.items()
        ]
        for place, factor in (*factors, (("severity_factor",), self.severity_factor)):
            if factor > 20:
                yield place, f'{factor:g} is not a plausible multiple. Did you mean "{factor:g}%"?'
        arising = [k for k in ("eco", "xpl") if self.given(k) or any(judgment.given(k) for judgment in self.judgments)]
        for key in (f"{kind}_share" for kind in arising if f"{kind}_share" not in self.layer.model_fields_set):
            yield "layer", f"needs {key}, the part of such an award that counts as loss. It is often 90%."
        if self.errors_and_omissions and "eco" not in arising:
            yield "errors_and_omissions", "covers only ECO, and there is none. Remove it."

    def is_limited(self, path: Location) -> bool:
        return True

    @property
    def premium(self) -> float:
        return math.fsum(line.premium * line.weight for line in self.lines.values())

    def _rated(self, kind: str, retention: float) -> tuple[float, float, float]:
        """A year's awards, how many of them add to the layer's loss, and what they add."""
        awards, cover = getattr(self, kind), self.errors_and_omissions if kind == "eco" else None
        count = self.premium / awards.premium_per_award * math.prod(self.frequency_factors.values())
        share, law, scale = getattr(self.layer, f"{kind}_share"), law_of(awards.severity), self.severity_factor
        start, inuring = (cover.retention, cover.limit) if cover else (0.0, 0.0)
        policy = law_of(awards.within_policy) if awards.within_policy else TabulatedLaw.of([0.0])
        assert isinstance(policy, TabulatedLaw)
        chance = mean = 0.0
        for inside, weight in zip(policy.values, policy.probabilities, strict=True):
            if not share or inside >= retention + self.layer.limit:
                continue
            # The layer's edges for the award net of E&O. Above that cover's retention, they move up by its limit.
            bottom, top = max(retention - inside, 0) / share, (retention + self.layer.limit - inside) / share
            pieces = [(min(bottom, start), min(top, start)), (max(bottom, start) + inuring, max(top, start) + inuring)]
            pieces = [(low / scale, high / scale) for low, high in pieces if high > low]
            chance += weight * float(law.survival(pieces[0][0])) if pieces else 0.0
            mean += weight * share * scale * sum(law.layer_mean(*piece) for piece in pieces)
        return count, count * chance, count * mean

    def _rating(self, kinds: list[str]) -> Findings:
        def row(kind: str, count: float, frequency: float, loss: float) -> list[Value]:
            return [kind, count, frequency, *((top / frequency if frequency else None) for top in (1, loss)), loss]

        rated = {kind: self._rated(kind, self.layer.retention) for kind in kinds}
        count, frequency, loss = map(math.fsum, zip(*rated.values(), strict=True))
        total = row("both", count, frequency, loss)
        headlines = [
            Headline("exposed_premium", "Premium exposed", self.premium),
            Headline("expected_loss", "Expected loss", loss),
            Headline("loss_on_line", "Of the limit", loss / self.layer.limit, "rate"),
            Headline("return_period", "Years between losses", total[3], "number"),
            Headline("severity", "Mean loss in the layer", total[4]),
        ]
        rows, note = (
            [row(kind, *rating) for kind, rating in rated.items()],
            "Only what the awards add to the layer's loss.",
        )
        sheet = Sheet("rating", "Exposure rating", _RATING, rows, note, total if len(kinds) > 1 else None)
        retentions = np.linspace(0.5, 2, 31) * (self.layer.retention or self.layer.limit)
        series = {kind.upper(): [self._rated(kind, float(retention))[2] for retention in retentions] for kind in kinds}
        marks = [("retention", self.layer.retention)] * bool(self.layer.retention)
        plot = Plot(
            "Expected loss for the same limit", Axis("Retention"), Axis("Loss"), retentions, series, marks=marks
        )
        warnings = [f"no {kind.upper()} award reaches the layer" for kind, rating in rated.items() if not rating[1]]
        if frequency > 0.5:
            warnings.append(f"the layer is hit {frequency:.3g} times a year, and no annual limit is allowed for")
        return Findings(headlines, [sheet], [plot], warnings)

    def _as_if(self) -> Findings:
        treaties = [Treaty.model_validate({"name": "layer", "type": "event_excess", "order": 2, **dict(self.layer)})]
        if cover := self.errors_and_omissions:
            treaties.append(Treaty.model_validate({"name": "errors", "type": "errors_and_omissions", **dict(cover)}))
        model = model_of([], [treaties], "layer")
        listed = pd.DataFrame([{"year": year, **dict(judgment)} for year, judgment in enumerate(self.judgments, 1)])
        cessions = next(iter(as_if(model, read_listing(read_table(listed), model))["strategies"].values()))
        paid = {name: account["by_year"]["recoveries"] for name, account in cessions["treaties"].items()}
        parts = {"E&O": paid.get("errors", [0.0] * len(listed)), "Layer": paid["layer"]}
        parts["Company"] = cessions["by_year"]["net"]
        rows = [
            (judgment.loss, judgment.eco, judgment.xpl, *rest)
            for judgment, *rest in zip(self.judgments, *parts.values(), strict=True)
        ]
        labels, series = [str(year) for year in listed["year"]], {k: v for k, v in parts.items() if cover or k != "E&O"}
        plot = Plot("Who pays each judgment", Axis("Judgment", "text"), Axis("Amount"), labels, series, "bars")
        headline = Headline("recoveries", "Recovered on the judgments", math.fsum(paid["layer"]))
        return Findings([headline], [Sheet("judgments", "Judgments, each by itself", _JUDGMENTS, rows)], [plot])

    def run(self) -> Findings:
        parts = [self._rating(kinds)] if (kinds := self.given("eco", "xpl")) else []
        parts += [self._as_if()] if self.judgments else []
        names = ("headlines", "sheets", "plots", "warnings")
        return Findings(*([item for part in parts for item in getattr(part, name)] for name in names))


STUDY = ExtraContractualStudy
