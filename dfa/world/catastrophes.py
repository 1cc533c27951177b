"""Catastrophes: one event, shared among the lines that it strikes."""

from dataclasses import replace

import numpy as np

from dfa.arrays import Floats, Ints, offsets_of, ranges
from dfa.distributions import Law, law_of
from dfa.distributions.families import unit_lognormal
from dfa.distributions.laws import TabulatedLaw
from dfa.spec.claims import Peril
from dfa.spec.model import Model
from dfa.spec.values import at
from dfa.world.claims import Claims
from dfa.world.draws import Draws, priced_growth
from dfa.world.event_tables import events_of, line_shares
from dfa.world.plan import Plan


def count_law(peril: Peril, year: int) -> Law:
    if peril.frequency:
        return law_of(at(peril.frequency, year))
    chance = at(peril.probability or (0.0,), year)
    return TabulatedLaw.of([0, 1], [1 - chance, chance])


def size_law(peril: Peril) -> Law:
    if peril.severity:
        return law_of(peril.severity)
    assert peril.pml
    steps = len(peril.pml.probabilities)
    return TabulatedLaw.of(peril.pml.size * np.arange(1, steps + 1) / steps, peril.pml.probabilities)


def line_factors(model: Model, plan: Plan, peril: Peril, year: int) -> Floats:
    """By line: what an event of size one, as the file states sizes, costs in `year`."""
    struck = model.struck(peril)
    shares = peril.scale * np.array([struck.get(name, 0.0) for name in model.lines])
    return np.asarray(shares) if peril.events is not None else _grown(model, plan, peril, year, shares)


def table_factors(model: Model, plan: Plan, peril: Peril, year: int) -> Floats:
    """By line: what a loss of one to that line, as the table states it, costs in `year`."""
    return _grown(model, plan, peril, year, np.full(len(model.lines), peril.scale))


def _grown(model: Model, plan: Plan, peril: Peril, year: int, shares: Floats) -> Floats:
    exposure = plan.exposure[year]
    if peril.exposure:
        exposure = at(peril.exposure, year) * (exposure if year > plan.plan_years else exposure > 0)
    indices = [(line.social_inflation, line.gaps()) for line in model.lines.values()]
    by_index = {(social, gaps): priced_growth(plan, social, year, gaps) for social, gaps in set(indices)}
    growth = [by_index[index] for index in indices]
    return np.asarray(shares * exposure * growth)


def _events(draws: Draws, peril: Peril) -> tuple[Ints, Floats, Floats | None]:
    """The offsets, sizes and times of a year's events, for a peril that has no table."""
    simulations = draws.streams.size
    if peril.events is not None:
        given = np.array([event.loss for event in peril.events if event.year == draws.year], dtype=float)
        times = (np.arange(len(given)) + 0.5) / max(len(given), 1)
        return np.arange(simulations + 1) * len(given), np.tile(given, simulations), np.tile(times, simulations)
    counts, sizes = count_law(peril, draws.year), size_law(peril)
    how_many, how_big = (
        draws.dependent.strata.get((draws.year, " ".join(draws.name), part)) for part in ("count", "size")
    )
    numbers = counts.sample(draws.rng("count"), simulations) if how_many is None else counts.exceeded(how_many)
    offsets = offsets_of(np.rint(numbers).astype(np.int64))
    size = sizes.sample(draws.rng("size"), offsets[-1])
    if how_many is not None and not peril.frequency:
        # With one event at most, the draw that says whether it happens says how big it is, too.
        how_big = how_many / (counts.mean() or 1.0)
    if how_big is not None:
        struck = np.flatnonzero(np.diff(offsets))
        size[offsets[struck]] = sizes.exceeded(np.minimum(how_big[struck], 1))
    return offsets, np.maximum(size, 0), draws.times(offsets)


def _from_table(draws: Draws, peril: Peril) -> tuple[Ints, Floats, Floats | None, Ints]:
    """A year's events drawn from a peril's table: offsets, sizes, times, and which of the table's events they are."""
    assert peril.table
    events = events_of(peril.table)
    calendar = events.calendar
    # The year is drawn in the table's name and not the peril's, so that all who read the table see the same one.
    chooser = replace(draws, name=("year table", calendar.identity)) if calendar else draws
    offsets, drawn = events.draw(chooser.rng, draws.streams.size)
    time = calendar.times[drawn] if calendar and calendar.times is not None else draws.times(offsets)
    return offsets, events.sizes.sample(drawn, draws.rng), time, drawn


def _market_losses(draws: Draws, peril: Peril, size: Floats) -> Floats | None:
    if not peril.industry_index:
        return None
    noise = unit_lognormal(draws.rng("index").standard_normal(len(size)), peril.industry_index.basis_risk)
    growth = 1.0 if peril.events is not None else draws.plan.price_level[draws.year]
    return np.asarray(peril.scale * size * growth * noise / peril.industry_index.market_share)


def _draw_by_line(draws: Draws, name: str, peril: Peril) -> Claims:
    """A year's claims from a table by line: a row for each line that each event strikes, at that event's own shares."""
    assert peril.table
    events, lines = events_of(peril.table), line_shares(draws.model, peril).argmax(axis=1)
    offsets, size, time, drawn = _from_table(draws, peril)
    counts = events.part_counts[drawn]
    parts, occurrence = ranges(events.starts[drawn], counts), np.repeat(np.arange(len(drawn)), counts)
    line, share = events.part_line[parts], events.part_share[parts]
    earlier = [draws.written_earlier(position) for position in lines]
    market = _market_losses(draws, peril, size)
    return Claims(
        offsets_of(counts)[offsets],
        size[occurrence] * share * table_factors(draws.model, draws.plan, peril, draws.year)[lines][line],
        np.array([draws.cohorts(position, "catastrophe", name)[0] for position in lines])[line],
        occurrence=occurrence if len(lines) > 1 else None,
        time=None if time is None else time[occurrence],
        written_earlier=None if None in earlier else np.array(earlier)[line],
        index_loss=None if market is None else market[occurrence] * share,
    )


def draw_catastrophes(draws: Draws, name: str, peril: Peril) -> Claims:
    if peril.table and events_of(peril.table).lines:
        return _draw_by_line(draws, name, peril)
    offsets, size, time = _from_table(draws, peril)[:3] if peril.table else _events(draws, peril)
    # In order of name, so that reordering the file's lines changes no sum.
    names = list(draws.model.lines)
    lines = [names.index(line) for line in sorted(draws.model.struck(peril))]
    factors = line_factors(draws.model, draws.plan, peril, draws.year)[lines]
    earlier = [draws.written_earlier(line) for line in lines]
    market = _market_losses(draws, peril, size)
    shares = np.array([draws.model.struck(peril)[names[line]] for line in lines])
    return Claims(
        offsets * len(lines),
        np.outer(size, factors).ravel(),
        np.tile([draws.cohorts(line, "catastrophe", name)[0] for line in lines], len(size)),
        occurrence=np.repeat(np.arange(len(size)), len(lines)) if len(lines) > 1 else None,
        time=None if time is None else np.repeat(time, len(lines)),
        written_earlier=None if None in earlier else np.tile(np.array(earlier), len(size)),
        index_loss=None if market is None else np.outer(market, shares).ravel(),
    )
