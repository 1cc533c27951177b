"""Exposure rating: each band's expected loss, shared among the layers by a curve."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from dfa.distributions import law_of
from dfa.distributions.sizes import Size
from dfa.errors import InputError, Problem
from dfa.pricing.findings import FindingsColumn, Sheet
from dfa.pricing.layer_terms import Layer
from dfa.spec import line
from dfa.spec.claims import Large
from dfa.spec.data_file import DataFile
from dfa.spec.distribution import Distribution, Poisson, RatioDistribution
from dfa.spec.messages import faults_in
from dfa.spec.section import Fault, Refusal, Section
from dfa.spec.values import Amount, PositiveAmount, Ratio

MOST_BANDS = 200
_COLUMNS = (
    *(
        FindingsColumn("layer", "Layer", "text"),
        FindingsColumn("size", "Limit or sum insured"),
        FindingsColumn("deductible", "Deductible"),
    ),
    *(
        FindingsColumn("premium", "Premium"),
        FindingsColumn("share", "Share of its loss", "rate"),
        FindingsColumn("loss", "Loss to the layer"),
    ),
)


class ProfileBand(Section):
    premium: Amount
    policy_limit: PositiveAmount | None = None
    sum_insured: PositiveAmount | None = None
    deductible: Amount = 0.0

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("policy_limit", "sum_insured")


class Exposure(Section):
    bands: tuple[ProfileBand, ...] | None = None
    profile: DataFile | None = None
    loss_ratio: Ratio
    severity: Distribution | None = None
    damage_ratio: RatioDistribution | None = None

    @property
    def measure(self) -> str:
        return "policy_limit" if self.severity else "sum_insured"

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("bands", "profile")
        yield from self.exactly_one("severity", "damage_ratio")
        if not self.loss_ratio:
            yield "loss_ratio", "must be more than zero"
        if len(curves := self.given("severity", "damage_ratio")) == 1:
            for position, band in enumerate(self.bands or ()):
                if not band.given(self.measure):
                    yield ("bands", position), f"with a {curves[0]}, each band needs a {self.measure}"

    def _read(self, profile: DataFile) -> tuple[list[ProfileBand], list[str]]:
        table = profile.table(expect=("premium", self.measure))
        columns = {"premium": table.require("premium"), self.measure: table.require(self.measure, "limit")}
        if deductible := table.find("deductible", "attachment"):
            columns["deductible"] = deductible
        cells, bands, problems = {key: table.numbers(name) for key, name in columns.items()}, [], list[Problem]()
        for row in range(len(table)):
            try:
                bands.append(ProfileBand.model_validate({key: float(column[row]) for key, column in cells.items()}))
            except ValidationError as error:
                problems += (
                    table.problem(row, columns[str(at[0])], text) for at, text in faults_in(error, ProfileBand)
                )
        if problems:
            raise InputError(*problems[:10])
        unread = [name for name in table.columns if name not in columns.values()]
        return bands, table.understood + [f"These columns are not used: {', '.join(unread)}."] * bool(unread)

    def book(self) -> "ExposedRisks":
        """The bands and their curve, checked, for a study that holds this section under the key `exposure`."""
        bands, understood = self._read(self.profile) if self.profile else (list(self.bands or ()), [])
        bands, curve = [band for band in bands if band.premium], self.severity or self.damage_ratio
        assert curve
        place = ("exposure", *self.given("bands", "profile"))
        if not 0 < len(bands) <= MOST_BANDS:
            raise Refusal([(place, f"needs from 1 to {MOST_BANDS} bands with premium, but has {len(bands):,}")])
        if self.damage_ratio and law_of(curve).survival(1 + 1e-9) > 1e-9:
            raise Refusal([(("exposure", "damage_ratio"), "can be more than the sum insured. Add cap: 100%.")])
        book = ExposedRisks(bands, curve, self.loss_ratio, understood)
        if not all(book.claim(band).mean > 0 for band in bands):
            raise Refusal([(place, "a band has premium, but no claim on this curve passes its deductible")])
        return book


@dataclass(frozen=True)
class ExposedRisks:
    bands: Sequence[ProfileBand]
    curve: Distribution
    loss_ratio: float
    understood: list[str]

    @property
    def premium(self) -> float:
        return math.fsum(band.premium for band in self.bands)

    def claim(self, band: ProfileBand, bottom: float = 0.0, top: float = math.inf) -> Size:
        """The part between `bottom` and `top` of what the policy pays."""
        top = min(top, band.policy_limit or math.inf)
        bottom = min(bottom, top)
        return Size(law_of(self.curve), band.sum_insured or 1.0, band.deductible + bottom, band.deductible + top)

    def lines(self, subject_premium: float, lowest: float) -> list[line.Line]:
        """A line of Poisson claims for each band. Those too small to reach the `lowest` retention are left out."""
        band_lines = []
        for band in (band for band in self.bands if self.claim(band, lowest).mean > 0):
            count = self.loss_ratio * band.premium * subject_premium / self.premium / self.claim(band).mean
            least = (band.deductible + lowest) / (band.sum_insured or 1.0)
            curve = self.curve.model_copy(update={"truncate_below": max(least, self.curve.truncate_below or 0.0)})
            count *= law_of(self.curve).between(least, math.inf)[1]
            terms = {"frequency": Distribution(poisson=Poisson(mean=count)), "deductible": band.deductible}
            if band.sum_insured:
                sums = (line.Band(sum_insured=band.sum_insured, premium_share=1.0),)
                band_lines.append(
                    line.Line(large=(Large.model_validate(terms | {"damage_ratio": curve}),), sums_insured=sums)
                )
            else:
                source = Large.model_validate(terms | {"severity": curve, "policy_limit": band.policy_limit})
                band_lines.append(line.Line(large=(source,)))
        return band_lines

    def sheet(self, layers: Sequence[Layer], subject_premium: float) -> Sheet:
        rows = []
        for layer in layers:
            for band in self.bands:
                inside = self.claim(band, layer.retention, layer.retention + (layer.limit or math.inf))
                premium, share = band.premium * subject_premium / self.premium, inside.mean / self.claim(band).mean
                size = band.policy_limit or band.sum_insured
                rows.append((layer.name, size, band.deductible, premium, share, premium * self.loss_ratio * share))
        note = (
            "For each layer's retention and limit alone, before its other terms. Premiums are scaled to the subject's."
        )
        return Sheet("bands", "Exposure by band", _COLUMNS, rows, note)
