"""A reinsurer's return on equity at each point of a layer's aggregate distribution (Canelo and Ware, section II)."""

from collections.abc import Iterator

import numpy as np

from dfa.arrays import Floats
from dfa.distributions import law_of
from dfa.distributions.totals import Compound
from dfa.pricing import layer_model
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.layer_model import Payments
from dfa.pricing.layer_terms import BEYOND_A_PLAIN_LAYER, SoldLayer, claim_faults, is_limited_size
from dfa.pricing.samples import figure, over
from dfa.pricing.study import Study, StudySimulation
from dfa.spec.claims import Large
from dfa.spec.distribution import Distribution
from dfa.spec.line import Line
from dfa.spec.section import Fault, Location
from dfa.spec.values import Amount, OneOrMore, Pattern, PositiveAmount, Rate, Share
from dfa.world.economy.rates import FlatRate

_MOST_ROWS = 12
_COLUMNS = (
    *(
        FindingsColumn("probability", "Chance", "rate"),
        FindingsColumn("loss", "Loss"),
        FindingsColumn("reinstatement_premium", "Reinstatements"),
    ),
    *(
        FindingsColumn("present_value", "Present value of profit"),
        FindingsColumn("return_on_equity", "Return on equity", "rate"),
    ),
)


class QuotedLayer(SoldLayer):
    retention: Amount = 0.0
    premium: PositiveAmount


class ReturnOnEquity(Study):
    """Return on equity of a layer."""

    layer: QuotedLayer
    claims: OneOrMore[Large] = ()
    losses: Distribution | None = None
    """The year's total in the layer, before its annual terms."""
    capital: PositiveAmount
    payout: Pattern = (1.0,)
    discount_rate: Rate = 0.0
    tax_rate: Share = 0.0
    target_return: Rate | None = None
    simulation: StudySimulation = StudySimulation()

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("claims", "losses")
        yield from claim_faults(self.claims, [self.layer])
        if "discount_rate" not in self.model_fields_set:
            yield from self.needs("payout", "discount_rate")
        if self.tax_rate == 1:
            yield "tax_rate", 'must be under 100%. For one per cent write "1%".'
        if self.claims and "retention" not in self.layer.model_fields_set:
            yield "layer", '"retention" is missing. Add it.'
        if self.losses and not self.claims:
            for key in self.layer.given("type", "retention", *BEYOND_A_PLAIN_LAYER):
                yield ("layer", key), "acts on each claim, but losses is already the layer's total. Remove it."
            if self.layer.limit and self.layer.reinstatements is None:
                yield ("layer", "limit"), "has no effect on losses without reinstatements. Use aggregate_limit."
            if layer_model.asks_to_simulate(self):
                yield "simulation", "nothing is simulated from losses, so it takes no count and no seed"

    def is_limited(self, path: Location) -> bool:
        return is_limited_size(self.claims, [self.layer], path)

    def _payments(self) -> tuple[Payments, list[str]]:
        model = layer_model.model_of([Line(large=self.claims)], [[self.layer.treaty()]], "layer")
        if self.losses:
            ((contract,),) = layer_model.contracts_in(model)
            return layer_model.exact_payments([Compound.of(1, law_of(self.losses))], contract), []
        (payments,) = layer_model.payments_of(model, self.simulation, layer_model.asks_to_simulate(self))
        return payments, layer_model.warnings_on(model)

    def run(self) -> Findings:
        (paid, warnings), layer, kept = self._payments(), self.layer, 1 - self.tax_rate
        discount = FlatRate(self.discount_rate).worth(self.payout)
        # For each unit of premium. A reinstatement is paid for as its loss is paid.
        income = (layer.received + discount * paid.reinstatement) * (1 - layer.reinsurer_expenses)
        profit = kept * (layer.premium * income - discount * paid.recovered)
        headlines = [
            Headline("expected_loss", "Expected loss", figure(paid.mean(paid.recovered))),
            Headline("discount_factor", "Discount factor on losses", discount, "number"),
            Headline("present_value", "Expected present value of profit", figure(paid.mean(profit))),
            Headline("return_on_equity", "Expected return on equity", figure(paid.mean(profit / self.capital)), "rate"),
            Headline("loss_probability", "Chance of a negative return", paid.chance(profit < 0), "rate"),
            Headline(
                "ruin_probability",
                "Chance of losing more than the capital",
                paid.chance(profit < -self.capital),
                "rate",
            ),
        ]
        if self.target_return is not None:
            needed = paid.mean(self.target_return * self.capital / kept + discount * paid.recovered)
            premium = figure(over(needed, paid.mean(income)))
            headlines.append(Headline("target_premium", "Premium for the target return", premium))
        headlines.append(Headline("method", "Method", paid.how, "key"))
        if not paid.recovered.any():
            warnings.append("no loss reaches the layer, so the return is that of a year without one")
        return Findings(headlines, [self._sheet(paid, profit)], [self._plot(paid, profit)], [*warnings, *paid.warnings])

    def _sheet(self, paid: Payments, profit: Floats) -> Sheet:
        losses, note = paid.table(paid.recovered), ""
        tops = losses.values
        if len(tops) > _MOST_ROWS:
            far = float(losses.exceeded(0.001 * losses.survival(np.zeros(1)))[0])
            tops = np.append(np.linspace(0, far, _MOST_ROWS - 1) * (1 + 1e-9), np.inf)
            note = "Each row gives the means over a band of losses."
        band = np.searchsorted(tops, paid.recovered)
        amounts = (paid.recovered, self.layer.premium * paid.reinstatement, profit, profit / self.capital)
        rows: list[list[Value]] = []
        for inside in (band == position for position in np.unique(band)):
            means = (figure(over(paid.mean(amount * inside), paid.mean(1.0 * inside))) for amount in amounts)
            rows.append([paid.chance(inside), *means])
        return Sheet("outcomes", "Return at each size of loss", _COLUMNS, rows, note)

    def _plot(self, paid: Payments, profit: Floats) -> Plot:
        returns = paid.table(profit / self.capital)
        lowest, highest = float(returns.exceeded(np.array([1 - 1e-4]))[0]), float(returns.values[-1])
        margin = 0.03 * (highest - lowest) or 0.01
        levels = np.linspace(lowest - margin, highest + margin, 401)
        series, marks = {"Chance": np.maximum(1 - returns.survival(levels), 0)}, [("expected", returns.mean())]
        title = "Chance of a return no higher than this"
        return Plot(title, Axis("Return on equity", "rate"), Axis("Chance", "rate"), levels, series, marks=marks)


STUDY = ReturnOnEquity
