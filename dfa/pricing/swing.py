"""The probable final premium of a swing plan, and the liability for it (Bickerstaff)."""

from collections.abc import Iterator

import numpy as np

from dfa.arrays import Floats
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.layer_model import Payments, asks_to_simulate, model_of, payments_of, warnings_on
from dfa.pricing.layer_terms import Layer, claim_faults, is_limited_size, swing_warnings
from dfa.pricing.samples import figure
from dfa.pricing.study import Study, StudySimulation
from dfa.reinsurance.arithmetic import swing_premium
from dfa.spec.claims import Large
from dfa.spec.line import Line
from dfa.spec.section import Fault, Location
from dfa.spec.treaty_terms import Swing
from dfa.spec.values import Amount, OneOrMore, PositiveAmount

_LEVELS = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_PIECES = (
    FindingsColumn("outcome", "Outcome", "key"),
    FindingsColumn("probability", "Chance", "rate"),
    FindingsColumn("part", "Part of the mean"),
)
_PERCENTILES = (
    *(FindingsColumn("level", "Chance of no more", "rate"), FindingsColumn("recoveries", "Recoveries")),
    *(FindingsColumn("premium", "Final premium"), FindingsColumn("still_due", "Still to pay")),
)


class SwingLayer(Layer):
    swing: Swing


class SwingPlan(Study):
    """The final premium of a swing plan."""

    claims: OneOrMore[Large]
    layer: SwingLayer
    subject_premium: PositiveAmount
    premium_paid: Amount | None = None
    """So far. Left out, the provisional premium."""
    simulation: StudySimulation = StudySimulation()

    def faults(self) -> Iterator[Fault]:
        if not self.claims:
            yield "claims", "is empty. Give a frequency and a severity."
        yield from claim_faults(self.claims, [self.layer])

    def is_limited(self, path: Location) -> bool:
        return is_limited_size(self.claims, [self.layer], path)

    def run(self) -> Findings:
        swing, subject, programmes = self.layer.swing, self.subject_premium, [[self.layer.treaty()]]
        if self.layer.given("aggregate_deductible", "aggregate_limit"):
            programmes.append([self.layer.treaty(aggregate_deductible=None, aggregate_limit=None)])
        model = model_of([Line(large=self.claims)], programmes, "layer")
        payments = payments_of(model, self.simulation, asks_to_simulate(self))
        net, whole = payments[0], payments[-1]
        premium = swing_premium(net.recovered, subject, swing)
        paid = swing.provisional * subject if self.premium_paid is None else self.premium_paid
        headlines = [
            Headline("layer_loss", "Expected loss, before annual terms", figure(whole.mean(whole.recovered))),
            Headline("recoveries", "Expected recoveries", figure(net.mean(net.recovered))),
            Headline("final_premium", "Probable final premium", figure(net.mean(premium))),
            Headline("final_rate", "Of subject premium", figure(net.mean(premium / subject)), "rate"),
            Headline("premium_paid", "Premium paid so far", paid),
            Headline("liability", "Liability to book", figure(net.mean(premium - paid))),
            Headline("method", "Method", net.how, "key"),
        ]
        warnings = [*warnings_on(model), *net.warnings, *swing_warnings(swing)]
        if not net.recovered.any():
            warnings.append("no loss reaches the layer, so the premium is the minimum")
        if paid > swing.maximum * subject * (1 + 1e-9):
            warnings.append("premium_paid is more than the maximum premium")
        return Findings(headlines, self._sheets(net, premium, paid), [self._plot(net, premium, paid)], warnings)

    def _sheets(self, net: Payments, premium: Floats, paid: float) -> list[Sheet]:
        lowest = premium <= self.layer.swing.minimum * self.subject_premium * (1 + 1e-12)
        highest = ~lowest & (premium >= self.layer.swing.maximum * self.subject_premium * (1 - 1e-12))
        pieces: list[list[Value]] = [
            [name, net.chance(happens), figure(net.mean(premium * happens))]
            for name, happens in (("minimum", lowest), ("between", ~lowest & ~highest), ("maximum", highest))
        ]
        columns = (net.percentiles(values, _LEVELS) for values in (net.recovered, premium, premium - paid))
        return [
            Sheet("outcomes", "Where the premium ends", _PIECES, pieces, "The parts add up to the probable premium."),
            Sheet("percentiles", "Percentiles", _PERCENTILES, list(zip(_LEVELS, *columns, strict=True))),
        ]

    def _plot(self, net: Payments, premium: Floats, paid: float) -> Plot:
        table, swing = net.table(premium), self.layer.swing
        amounts = self.subject_premium * np.linspace(0.9 * swing.minimum, 1.05 * swing.maximum or 0.01, 401)
        marks = [("paid", paid)] * bool(amounts[0] <= paid <= amounts[-1]) + [("probable", table.mean())]
        title, series = "Chance that the final premium exceeds an amount", {"Chance": table.survival(amounts)}
        return Plot(title, Axis("Final premium"), Axis("Chance", "rate"), amounts, series, marks=marks)


STUDY = SwingPlan
