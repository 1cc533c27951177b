"""Occurrence and aggregate exceedance curves: a year's largest event, and its total, by return period."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from dfa.arrays import Floats, Ints
from dfa.estimates.intervals import Z
from dfa.world.event_tables import Events
from dfa.world.event_tables.events import Calendar
from dfa.world.streams import Streams

_MOST_YEARS = 1_000_000
_MOST_EVENTS = 10_000_000
_BLOCKS = 20
_FEWEST_BEYOND = 10
"""Simulated years that must lie beyond a point for it to be given."""


@dataclass(frozen=True)
class ExceedanceCurve:
    """Losses from the largest down, each with the chance of a year at least as bad."""

    losses: Floats
    chances: Floats
    longest: float
    """The longest return period of which the table can speak."""
    simulated: int = 0
    """The years drawn, or 0 if the curve is exact."""
    stepped: bool = False

    def at(self, periods: Floats) -> Floats:
        """The loss at each return period. Ranked years are joined linearly in it, as in Oasis's exceedance tables."""
        if self.stepped:
            return np.append(self.losses, 0.0)[np.searchsorted(self.chances, 1 / periods)]
        return np.asarray(np.interp(periods, 1 / self.chances[::-1], self.losses[::-1]))

    def interval(self, periods: Floats) -> tuple[Floats, Floats]:
        """The 95% Monte Carlo interval of the loss at each return period, from the binomial spread of the rank."""
        chance = 1 / periods
        error = Z * np.sqrt(chance * (1 - chance) / self.simulated) if self.simulated else 0.0
        return self.at(1 / (chance + error)), self.at(1 / (chance - error))


def curves_of(events: Events) -> dict[str, ExceedanceCurve]:
    fixed = not events.sizes.uncertain.any()
    if fixed and events.calendar:
        return _ranked(events.sizes.mean, events.calendar)
    curves = _simulated(events)
    if fixed:
        # The events are in order of size, and those from any size up are a Poisson process.
        chances = -np.expm1(-np.cumsum(events.rates[::-1]))
        curves["occurrence"] = ExceedanceCurve(
            events.sizes.mean[::-1], chances, curves["aggregate"].longest, stepped=True
        )
    return curves


def _by_year(sizes: Floats, starts: Ints) -> dict[str, Floats]:
    """The largest event and the total loss of each year that has events. Those years begin at `starts`."""
    return {"occurrence": np.maximum.reduceat(sizes, starts), "aggregate": np.add.reduceat(sizes, starts)}


def _longest(calendar: Calendar) -> float:
    if calendar.years:
        return calendar.years * calendar.samples
    return float(calendar.samples / calendar.chances[calendar.chances > 0].min())


def _ranked(sizes: Floats, calendar: Calendar) -> dict[str, ExceedanceCurve]:
    slots, starts = np.unique(calendar.slots, return_index=True)
    weights, longest = calendar.chances[slots // calendar.samples] / calendar.samples, _longest(calendar)
    curves = {}
    for name, losses in _by_year(sizes, starts).items():
        order = np.argsort(-losses, kind="stable")
        chances = np.cumsum(np.append(weights[order], 1 / longest))  # with the first loss-free year
        curves[name] = ExceedanceCurve(np.append(losses[order], 0.0), chances, longest, stepped=calendar.years is None)
    return curves


def _simulated(events: Events) -> dict[str, ExceedanceCurve]:
    size = max(int(min(_MOST_YEARS, _MOST_EVENTS / events.rates.sum())) // _BLOCKS, 1)
    years = size * _BLOCKS
    by_year = {name: np.zeros((_BLOCKS, size)) for name in ("occurrence", "aggregate")}
    for block in range(_BLOCKS):
        rng = partial(Streams(1, block).rng, 1, "exceedance")
        offsets, drawn = events.draw(rng, size)
        struck = np.flatnonzero(np.diff(offsets))
        for name, losses in _by_year(events.sizes.sample(drawn, rng), offsets[struck]).items():
            by_year[name][block, struck] = losses
    longest = min(years / _FEWEST_BEYOND, _longest(events.calendar) if events.calendar else np.inf)
    chances = np.arange(1, years + 1) / years
    return {
        name: ExceedanceCurve(np.sort(losses.ravel())[::-1], chances, longest, years)
        for name, losses in by_year.items()
    }
