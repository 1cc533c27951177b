"""A model's worlds kept at hand, on which changed models and other strategies are scored.

A change that the world does not read finds it as it was, with every treaty's accounts that it leaves alone. Any other
draws again only the parts that it touches.
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from dfa.analyses.scores import Score
from dfa.capital import earnings
from dfa.capital.study import BlockStudy, Studied
from dfa.capital.tolerance import statements_of
from dfa.capital.value import Value, Valued
from dfa.engine.blocks import Run, rows_of
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import memory_needed, require_memory
from dfa.engine.sizing import detail_bytes, working_bytes
from dfa.engine.slices import Block, Projector
from dfa.memory import free_memory
from dfa.spec.model import Model
from dfa.spec.strategy import Strategy
from dfa.threads import in_threads
from dfa.world.reuse import DrawnParts
from dfa.world.streams import Streams
from dfa.world.world import World, WorldExtent, draw_world, risks_of

T = TypeVar("T")

_MOST_AT_ONCE = 250
"""Strategies whose every year is in memory together."""
_KEPT_SHARE = 0.8
"""Of what a simulation takes while it is worked on, the most that stays."""


class Bench:
    """Scores strategies on the same simulations. Worlds are kept for as many of them as fit in half the free memory."""

    def __init__(self, model: Model, run: Run, strategies: Mapping[str, Strategy] | None = None) -> None:
        self.model, self.run = model, run
        self.base = ResolvedModel.of(model, strategies, workers=run.workers, keeps_pilot=True)
        projector = Projector.of(self.base, run)
        scored = 16.0 * (2 * self.base.plan.horizon + 20) * run.simulations
        require_memory(projector, run.simulations, run.workers, scored)
        detail, in_hand = detail_bytes(model, self.base.plan), min(run.simulations, run.workers * projector.size)
        working = memory_needed(projector, run.simulations, run.workers) + in_hand * detail
        room = free_memory() / 2 - scored - working - self.base.draws.piece_bytes
        self._most_kept = room / (_KEPT_SHARE * working_bytes(self.base) + detail)
        self._kept: dict[Streams, tuple[BlockProjection, Callable[[], None]]] = {}

    def on(self, run: Run) -> "Bench":
        """A bench for the same model on other simulations, to be used once. It keeps no world."""
        other = copy.copy(self)
        other.run, other._most_kept, other._kept = run, 0, {}
        return other

    def resolve(self, model: Model, strategies: Mapping[str, Strategy], unforeseen: bool = False) -> ResolvedModel:
        """A changed model with some strategies. If the change is `unforeseen`, prices and the pilot stand."""
        like = self.base if risks_of(model) == risks_of(self.model) else None
        return ResolvedModel.of(model, strategies, self.base if unforeseen else None, self.run.workers, like=like)

    def scores(self, resolved: ResolvedModel, valued: bool = False, in_full: bool = False) -> dict[str, Score]:
        """Each strategy's score. `valued` adds its value, and `in_full` solves even the statements that do not bind."""
        model, names = resolved.model, list(resolved.contracts)
        by_line = any(statement.is_ratio for statement in statements_of(model))
        projector = Projector.of(resolved.ready(by_line), self.run, earnings.ITEMS, by_line)
        is_base = resolved.model is self.model

        def kept(_: str, studied: Studied) -> tuple[Score, Valued | None]:
            return Score.of(studied.trial, studied.requirement, model), studied.valued

        def joined(blocks: Sequence[tuple[Score, Valued | None]]) -> Score:
            score, values = Score.joined([score for score, _ in blocks]), [value for _, value in blocks if value]
            return replace(score, value=Value.of(values, score.requirement)) if values else score

        in_detail = [name for name in names if in_full and resolved.companies[name].management]
        study, scores = (
            BlockStudy(model, valued, in_detail, finish=kept, meter=self.run.meter, spare=24),
            dict[str, Score](),
        )
        for batch in (names[start : start + _MOST_AT_ONCE] for start in range(0, len(names), _MOST_AT_ONCE)):

            def work(block: Block, batch: Sequence[str] = batch) -> list[tuple[Score, Valued | None]]:
                return list(study.of(self._on_kept(projector, block), batch).values())

            try:
                by_strategy = zip(*projector.map(self.run, work), strict=True)
            finally:
                self._settle(is_base)
            scores |= zip(batch, in_threads(joined, by_strategy, self.run.workers), strict=True)
        return scores

    def each(self, work: Callable[[BlockProjection], T], last_year: int) -> list[T]:
        """What `work` makes of each slice of the model as loaded, in order."""
        projector = Projector.of(self.base, self.run)
        blocks = projector.map(self.run, lambda block: self._on_kept(projector, block).each(work, last_year))
        return [part for slices in blocks for part in slices]

    def _on_kept(self, projector: Projector, block: Block) -> Block:
        return replace(block, project=partial(self._project, projector))

    def _settle(self, remember: bool) -> None:
        """Keep what the model as loaded has added to the kept projections, and forget what any other has."""
        for streams, (projection, rewind) in self._kept.items():
            if remember:
                self._kept[streams] = projection, projection.mark()
            else:
                rewind()

    def _project(self, projector: Projector, streams: Streams, last_year: int | None) -> BlockProjection:
        resolved, base = projector.resolved, self.base
        if streams not in self._kept and rows_of(streams).stop <= self._most_kept:
            world = _in_detail(base, streams, parts := DrawnParts(keeps_claims=True))
            projection = BlockProjection(base, streams, world=world, parts=parts)
            self._kept[streams] = projection, projection.mark()
        if streams not in self._kept:
            return projector.project(streams, last_year)
        kept, model, plans = self._kept[streams][0], resolved.model, resolved.draws.plans
        if kept.world.extent and kept.world.extent.serves(WorldExtent.of(model, resolved.plan, streams, plans)):
            return kept.under(resolved, projector.by_line)
        world = _in_detail(resolved, streams, DrawnParts(kept.parts))
        return BlockProjection(resolved, streams, projector.items, projector.by_line, world=world)


def _in_detail(resolved: ResolvedModel, streams: Streams, parts: DrawnParts) -> World:
    """A world with every detail, so that it serves a treaty, a rule or a volume that the model does not have yet."""
    demands = replace(resolved.plan.demands, claim_times=True, years_written=True)
    plan = replace(resolved.plan, demands=demands, volume_varies=True)
    return draw_world(resolved.model, plan, streams, resolved.draws.plans, parts)
