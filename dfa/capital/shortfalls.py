"""Statements on the depth of failure: tail value at risk, and expected policyholder deficit.

Such a statement is not passed by each simulation alone, so its capital is solved for a block as a whole. The margins
are kept at that capital and near it, and the whole run's capital is solved on the lines between them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import optimize

from dfa.arrays import Floats
from dfa.capital.trial import CapitalTrial
from dfa.estimates.intervals import Z, value_at_risk
from dfa.lazy import once
from dfa.spec.measures import MEASURES
from dfa.spec.tolerance import Statement

_MOST_DOUBLINGS, _STEPS_DOWN = 24, 24
_AROUND = np.array([-0.1, -1e-6, 0, 0.1])
"""The margin may jump at the solution, where a rule switches on the first day."""


def _room(statement: Statement, margin: Floats, claims: Floats, side: int = 0) -> float:
    """A statement's room to spare. Below zero it fails. A `side` of 1 or −1 gives that end of its 95% interval."""
    if statement.limits_deficit:
        room = statement.at_most * claims + np.minimum(margin, 0)
    else:
        edge = -value_at_risk(-margin, statement.at_most)
        room = edge + np.minimum(margin - edge, 0) / statement.at_most
    return float(room.mean() + side * Z * room.std() / math.sqrt(len(room)))


def _last_crossing(room: Callable[[float], float], start: float, steps: int = 1, also: Sequence[float] = ()) -> float:
    """The capital above which there is room. With rules there may be room lower down too, so it is found from above.

    On the way down it tries equal `steps`, and `also` some capitals at which failure may begin.
    """
    top = next(
        (capital for capital in start * 2.0 ** np.arange(_MOST_DOUBLINGS) if room(capital) >= 0 <= room(2 * capital)),
        math.inf,
    )
    if math.isinf(top):
        return top
    tried = sorted({*np.linspace(0, top, steps + 1), *(capital for capital in also if 0 < capital < top)}, reverse=True)
    for high, low in pairwise(tried):
        if room(low) < 0:
            return float(optimize.brentq(room, low, high, xtol=1e-10 * top) + 2e-10 * top)
    return 0.0


@dataclass(frozen=True)
class Shortfalls:
    """A statement's margins near its solution. `capitals` and `margins` are [one of `_AROUND`, simulation]."""

    statement: Statement
    capitals: Floats
    margins: Floats
    claims: Floats

    @classmethod
    def of(cls, trial: CapitalTrial, statement: Statement) -> "Shortfalls":
        trial = trial.part(statement.years[-1]) if trial.responses is None else trial

        def tested(company: CapitalTrial, capital: float) -> tuple[Floats, Floats]:
            position = company.at(capital, [statement])
            return company.margin(statement, position), company.claims_owed(statement, position)

        scale, rules = max(trial.scale, abs(statement.hurdle)), trial.company.management
        passive = trial.passive()
        solution = _last_crossing(lambda capital: _room(statement, *tested(passive, capital)), scale)
        if rules:
            triggers = [rule.below for rule in rules if not MEASURES[rule.measure].per]
            start = 1.25 * solution if 0 < solution < math.inf else scale
            solution = _last_crossing(
                lambda capital: _room(statement, *tested(trial, capital)), start, _STEPS_DOWN, triggers
            )
        middle = min(solution, scale * 2.0**_MOST_DOUBLINGS)
        capitals = middle + _AROUND * (middle or scale / 100)
        margins, claims = zip(*(tested(trial, capital) for capital in capitals), strict=True)
        return cls(statement, np.repeat(capitals[:, None], trial.simulations, axis=1), np.array(margins), claims[2])

    @classmethod
    def joined(cls, blocks: Sequence["Shortfalls"]) -> "Shortfalls":
        names = ("capitals", "margins", "claims")
        return cls(blocks[0].statement, *(np.concatenate([getattr(b, name) for b in blocks], -1) for name in names))

    @once
    def _slopes(self) -> Floats:
        return np.asarray(np.diff(self.margins, axis=0) / np.diff(self.capitals, axis=0))

    @once
    def _outer_slopes(self) -> Floats:
        """The end slopes, limited: where a rule switched the slope is a jump, which must not be carried further."""
        usual = max(float(np.median(self._slopes[-1])), 0.0)
        return np.asarray(np.clip(self._slopes[[0, -1]], usual / 4, 4 * usual))

    def margin(self, capital: float, rows: slice = slice(None)) -> Floats:
        capitals, (below, above) = self.capitals[:, rows], self._outer_slopes[:, rows]
        within = np.clip(capital, capitals[:-1], capitals[1:]) - capitals[:-1]
        beyond = below * np.minimum(capital - capitals[0], 0) + above * np.maximum(capital - capitals[-1], 0)
        return np.asarray(self.margins[0, rows] + (self._slopes[:, rows] * within).sum(axis=0) + beyond)

    def enough(self, rows: slice = slice(None), side: int = 0) -> float:
        """The least capital that meets the statement, or with `side` that end of its interval. Infinite for none."""

        def room(capital: float) -> float:
            return _room(self.statement, self.margin(capital, rows), self.claims[rows], -side)

        return _last_crossing(
            room, float(self.capitals[-1, rows].max()), also=np.unique(self.capitals[:2, rows]).tolist()
        )
