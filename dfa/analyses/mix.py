"""The best mix of lines and assets within stated bounds.

Every trial meets the same random numbers, so value is a smooth enough function of the mix for Powell's method of
quadratic models in a trust region (COBYQA). It is a local search, held to the capital that the company has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from dfa.analyses.answers import SearchCandidate
from dfa.arrays import Floats
from dfa.capital.best import measure_of
from dfa.estimates.figures import present
from dfa.spec.model import Model
from dfa.spec.questions import Within
from dfa.spec.strategy import EVERY_LINE, Strategy

_PLACES = 3
"""A mix is stated to a tenth of a per cent."""
_TRIALS_EACH = 20
_MARGIN = 1.002
"""On the top of required capital's interval, so that a mix at the limit surely meets the tolerance."""


def _text(share: float) -> str:
    return f"{100 * share:.10g}%"


@dataclass(frozen=True)
class Mix:
    """The search for a mix. A point is the volumes, then the shares of the portfolio, in the order of their bounds."""

    model: Model
    start: Strategy

    @property
    def _within(self) -> Within:
        within = self.model.search and self.model.search.within
        assert within
        return within

    @property
    def _bounds(self) -> Floats:
        """The bounds of the mix, as [least or most, coordinate]."""
        return np.array([*self._within.volume.values(), *self._within.asset_mix.values()]).T

    def _allowed(self, point: Floats) -> Floats:
        """The nearest rounded point within the bounds whose shares add up to one."""
        (least, most), assets = self._bounds, slice(len(self._within.volume), None)
        point = np.clip(point, least, most)
        if self._within.asset_mix:

            def moved(by: float) -> Floats:
                return np.clip(point + by, least, most)[assets]

            total = np.clip(1, least[assets].sum(), most[assets].sum())
            point[assets] = moved(optimize.brentq(lambda by: moved(by).sum() - total, -10, 10))
        point = np.clip(point.round(_PLACES), least, most)
        if self._within.asset_mix:
            lacking = 1 - point[assets].sum()
            point[assets][np.argmax((most - point if lacking > 0 else point - least)[assets])] += lacking
        return point.round(12)

    def changes(self, point: Floats) -> dict[str, Any]:
        """A point's changes, as a file would state them. Lines that have no bounds keep the strategy's volume."""
        values, changes = iter(map(_text, point)), dict[str, Any]()
        if bounded := self._within.volume:
            kept = {}
            for line in (line for line in self.model.lines if not self.model.entry_for(line, bounded)):
                if multiples := self.start.volume.get(self.model.entry_for(line, self.start.volume) or EVERY_LINE):
                    kept[line] = [*map(_text, multiples)] if len(multiples) > 1 else _text(multiples[0])
            changes["volume"] = {name: next(values) for name in bounded} | kept
        if self._within.asset_mix:
            changes["asset_mix"] = {name: next(values) for name in self._within.asset_mix}
        return changes

    def changes_at_most(self) -> dict[str, Any]:
        return self.changes(self._allowed(self._bounds[1]))

    def search(self, tried: Callable[[dict[str, Any]], SearchCandidate], first: SearchCandidate) -> dict[str, Floats]:
        """The points tried, by name. `tried` scores some changes, and `first` is the score of the starting strategy."""
        (least, most), key, held = self._bounds, measure_of([first]), self.model.company.capital
        size = max(
            abs(held),
            first["required_capital"]["value"] or 0.0,
            abs(present(first["economic_value"]["profit"])["value"]),
            1e-9,
        )
        known, trials = dict[bytes, tuple[float, float]](), dict[str, Floats]()

        def outcome(point: Floats) -> tuple[float, float]:
            """The value lost and the capital lacking, in the company's own size."""
            if (name := (point := self._allowed(point)).tobytes()) not in known:
                candidate = tried(self.changes(point))
                trials[candidate["name"]] = point
                value, needed = candidate["economic_value"][key], candidate["required_capital"]["high"]
                if value and needed is not None:
                    known[name] = (-value["value"] / size, (_MARGIN * needed - held) / size)
                else:
                    known[name] = (10.0, 10.0)
            return known[name]

        volumes, free = len(self._within.volume), most > least
        start = self._allowed(np.where(np.arange(len(least)) < volumes, 1.0, (least + most) / 2))

        width = (most - least)[free]

        def placed(moving: Floats) -> Floats:
            """The point for the search's coordinates, which move from 0 to 1 between each pair of bounds."""
            point = start.copy()
            point[free] = least[free] + width * moving
            return point

        outcome(start)
        if not free.any():
            return trials
        origin = (start - least)[free] / width
        constraints: list[Any] = [optimize.NonlinearConstraint(lambda moving: [outcome(placed(moving))[1]], -np.inf, 0)]
        if (shares := width * (np.arange(len(least)) >= volumes)[free]).any():
            constraints.append(optimize.LinearConstraint(shares[None], shares @ origin, shares @ origin))
        options = {"maxfev": _TRIALS_EACH * (1 + len(width)), "initial_tr_radius": 0.25, "final_tr_radius": 0.002}
        minimize: Any = optimize.minimize  # whose stubs lack this method's options
        minimize(
            lambda moving: outcome(placed(moving))[0],
            origin,
            method="COBYQA",
            bounds=[(0, 1)] * len(width),
            constraints=constraints,
            options=options,
        )
        return trials
