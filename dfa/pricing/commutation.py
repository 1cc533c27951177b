"""What a claim is worth to each layer: Blumsohn's three methods, and Canelo and Ware's two ways of commuting."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dfa.arrays import Floats
from dfa.estimates.intervals import FEWEST_EVENTS, Estimate
from dfa.estimates.streaming import Moments
from dfa.pricing.findings import Axis, Findings, FindingsColumn, Headline, Plot, Sheet, Value
from dfa.pricing.lifetime_claim import Claim
from dfa.pricing.study import StudySimulation
from dfa.reinsurance.arithmetic import layer
from dfa.spec.section import Fault, Refusal, Section
from dfa.spec.values import LARGEST_NUMBER, Amount, Limit, OneOrMore, Share
from dfa.text import percent, scale_for
from dfa.world.streams import Streams, blocks_of

_METHODS = {
    "stated_payments": "Stated payments",
    "expected_life": "Expected life",
    "stochastic_mortality": "Stochastic mortality",
    "stochastic_economy": "Stochastic economy",
}
_CLAIM = (FindingsColumn("nominal", "Nominal"), FindingsColumn("present_value", "Present value"))
_CEDED = (
    FindingsColumn("nominal", "Nominal"),
    FindingsColumn("by_layer", "By layer"),
    FindingsColumn("ground_up", "Ground-up"),
)
_NOTE = "By layer, the layer's own payments are discounted. Ground-up, the claim is discounted first and then layered."


def _short(amount: float) -> str:
    size, suffix = scale_for(amount)
    return f"{amount / size:.10g}{suffix}"


class CommutedLayer(Section):
    retention: Amount
    limit: Limit = None
    placed: Share = 1.0

    @property
    def label(self) -> str:
        share = "" if self.placed == 1 else f"{100 * self.placed:g}% of "
        return f"{share}{_short(self.limit) if self.limit else 'unlimited'} xs {_short(self.retention)}"

    def ceded(self, paid: float, later: Floats) -> Floats:
        """The layer's part of `later`, which comes on top of `paid`."""
        limit = self.limit or math.inf
        left = limit - layer(np.array(paid), self.retention, limit)
        return self.placed * layer(later, max(self.retention - paid, 0.0), left)


@dataclass(frozen=True)
class _Valued:
    """What the claim and each layer are worth by one method."""

    claim: Sequence[Value]
    layers: Sequence[Sequence[Value]]
    """The last is the sum of the others."""
    by_year: Floats


def _middle(value: Value) -> float:
    return value.value if isinstance(value, Estimate) else float(value or 0)


class Commutation(Claim):
    """Commuting a claim, layer by layer."""

    layers: OneOrMore[CommutedLayer]

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if not self.layers:
            yield "layers", "is empty. Give at least one, as in {retention: 5m, limit: 10m}."
        for (_, lower), (place, upper) in pairwise(sorted(enumerate(self.layers), key=lambda pair: pair[1].retention)):
            if lower.retention + (lower.limit or math.inf) > upper.retention * (1 + 1e-12):
                yield ("layers", place), f"overlaps {lower.label}, so payments would count twice. Change one of them."

    def _block(
        self, weights: Floats, streams: Streams | None, lived: Floats | float = 1.0
    ) -> tuple[Floats, Floats, float]:
        """[figure, simulation] in pairs of nominal and present value: the claim, each layer, and all layers.

        Then the claim's payments by year, and what the floor on usage added, both summed over simulations. No death is
        drawn: each year's payment is weighted by the chance that it is made. `lived` cuts it before it is layered.
        """
        with np.errstate(all="ignore"):
            paths = self.paths(len(weights), streams)
            (due, lifted), discount = self.due(paths, streams), self.discount(paths["inflation"], streams)
            due = due * np.reshape(lived, (-1, 1))
            running, weights = np.cumsum(due, axis=0), weights[:, None]

            def worth(flow: Floats) -> Floats:
                sums = ((flow * weights).sum(axis=0), (flow * weights * discount).sum(axis=0))
                return np.array([np.broadcast_to(total, streams.size if streams else 1) for total in sums])

            ceded = [worth(np.diff(cover.ceded(self.paid, running), axis=0, prepend=0.0)) for cover in self.layers]
            figures = np.concatenate([worth(due), *ceded, np.sum(ceded, axis=0)])
        if not (figures < LARGEST_NUMBER).all():
            raise Refusal([((), "the claim's value grows past any ordinary size. Check the amounts and the rates.")])
        size = figures.shape[1]
        return figures, size * (due * weights).mean(axis=1), size * float((lifted * weights).sum(axis=0).mean())

    def _valued(self, figures: Sequence[float | Estimate], by_year: Floats) -> _Valued:
        """One method's values. Ground-up, the one discounted value is layered, keeping order and so interval ends."""
        worth = figures[1]
        ends = np.array([worth.value, worth.low, worth.high] if isinstance(worth, Estimate) else [worth])
        parts = [cover.ceded(self.paid, ends) for cover in self.layers]
        ground_up = [
            Estimate(*part.tolist()) if len(part) > 1 else part.item() for part in (*parts, np.sum(parts, axis=0))
        ]
        return _Valued(figures[:2], list(zip(figures[2::2], figures[3::2], ground_up, strict=True)), by_year)

    def _fixed(self, weights: Floats, lived: Floats | float = 1.0) -> _Valued:
        figures, by_year, _ = self._block(weights, None, lived)
        return self._valued(figures[:, 0].tolist(), by_year)

    def _simulated(self, weights: Floats, simulation: StudySimulation, warnings: list[str]) -> _Valued:
        moments, by_year, lifted, reached = Moments(), np.zeros(len(weights)), 0.0, np.zeros(len(self.layers))
        for streams in blocks_of(simulation.count, simulation.seed):
            figures, yearly, added = self._block(weights, streams)
            moments.add(figures)
            by_year, lifted, reached = by_year + yearly, lifted + added, reached + (figures[2:-2:2] > 0).sum(axis=1)
        means = [Estimate(mean.value, max(mean.low, 0.0), mean.high) for mean in moments.means()]
        if lifted > 1e-3 * by_year.sum():
            warnings.append(
                f"Usage shocks would make some years' costs negative. Holding them at zero is "
                f"{percent(lifted / by_year.sum())} of the simulated claim. Use a shock with a shorter lower tail."
            )
        warnings += self._doubts(means, reached, simulation.count)
        warnings += [
            f"economy.{key} averages {percent(priced, 3)} as priced and {percent(expected, 3)} as simulated, so the "
            "stochastic economy differs from the other methods by more than its randomness."
            for key, priced, expected in self.mispriced(len(weights))
        ]
        return self._valued(means, by_year / simulation.count)

    def _doubts(self, means: list[Estimate], reached: Floats, count: int) -> Iterator[str]:
        unsure = [
            cover.label
            for cover, times, mean in zip(self.layers, reached, means[2:-2:2], strict=True)
            if cover.ceded(self.paid, np.array(LARGEST_NUMBER))
            and (times < FEWEST_EVENTS or mean.high > 1.2 * mean.value)
        ]
        if count < 1000:
            yield "With under 1,000 simulations the intervals cannot be trusted. Raise simulation.count."
        elif unsure and means[0].high > means[0].value:
            yield (
                f"Too few simulations carry the value of {', '.join(unsure)} for it or its interval to be trusted. "
                "Raise simulation.count. A layer that none reaches may still be worth something."
            )

    def run(self) -> Findings:
        life = self.life.lifetime() if self.life else None
        weights, warnings = (life.alive, list(life.warnings)) if life else (np.ones(max(self.payments)), [])
        by_method = {"expected_life": self._fixed(np.ones(len(life.certain)), life.certain)} if life else {}
        by_method["stochastic_mortality" if life else "stated_payments"] = self._fixed(weights)
        warnings += self.gap_warnings()
        if self.simulation:
            by_method["stochastic_economy"] = self._simulated(weights, self.simulation, warnings)
        method, best = list(by_method.items())[-1]
        headlines = [
            Headline("method", "Method", method, "key"),
            Headline("nominal", "Future payments", best.claim[0]),
            Headline("present_value", "Their present value", best.claim[1]),
            Headline("ceded_nominal", "Future payments in the layers", best.layers[-1][0]),
            Headline("by_layer", "Commuted by layer", best.layers[-1][1]),
            Headline("ground_up", "Commuted ground-up", best.layers[-1][2]),
            *([Headline("expectancy", "Expected life, in years", life.expectancy, "number")] if life else []),
        ]
        return Findings(
            headlines, self._sheets(by_method), self._plots(by_method), warnings, life.understood if life else ()
        )

    def _sheets(self, by_method: dict[str, _Valued]) -> list[Sheet]:
        whole = [[key, *valued.claim] for key, valued in by_method.items()]
        sheets = [Sheet("methods", "The whole claim", [FindingsColumn("method", "Method", "key"), *_CLAIM], whole)]
        for key, valued in by_method.items():
            rows = [[cover.label, *row] for cover, row in zip(self.layers, valued.layers, strict=False)]
            columns, total = [FindingsColumn("layer", "Layer", "text"), *_CEDED], ["All layers", *valued.layers[-1]]
            sheets.append(Sheet(key, _METHODS[key], columns, rows, _NOTE * (len(sheets) == 1), total))
        return sheets

    def _plots(self, by_method: dict[str, _Valued]) -> list[Plot]:
        labels, years = (
            [cover.label for cover in self.layers],
            max(len(valued.by_year) for valued in by_method.values()),
        )
        method, best = list(by_method.items())[-1]
        ways = {column.heading: [_middle(row[k]) for row in best.layers[:-1]] for k, column in enumerate(_CEDED) if k}
        values = {_METHODS[key]: [_middle(row[1]) for row in valued.layers[:-1]] for key, valued in by_method.items()}
        flows = {
            _METHODS[key]: np.pad(valued.by_year, (0, years - len(valued.by_year))) for key, valued in by_method.items()
        }
        across, up = Axis("Layer", "text"), Axis("Present value")
        return [
            *[Plot("Commuted by layer, by each method", across, up, labels, values, "bars")] * (len(by_method) > 1),
            Plot(f"By layer and ground-up: {_METHODS[method].lower()}", across, up, labels, ways, "bars"),
            Plot("Expected payments", Axis("Year", "whole"), Axis("Payment"), np.arange(1.0, years + 1), flows),
        ]


STUDY = Commutation
