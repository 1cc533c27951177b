"""Some strategies solved for capital and valued on one block. Every analysis of capital is added up from these."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dfa.capital.earnings import Earnings
from dfa.capital.required import Requirement
from dfa.capital.tolerance import last_year_tested, statements_of
from dfa.capital.trial import CapitalTrial
from dfa.capital.value import Valued, value_block
from dfa.engine.blocks import Meter, Unwatched
from dfa.engine.projection import BlockProjection, StrategyAccounts
from dfa.engine.slices import Block
from dfa.spec.model import Model
from dfa.threads import in_threads

T = TypeVar("T")

_MOST_NAMED = 24
"""The first strategies, whose contracts' accounts are kept for the others to share."""


@dataclass(frozen=True)
class Studied:
    """One strategy on one block. `extras` are by slice."""

    trial: CapitalTrial
    requirement: Requirement
    valued: Valued | None = None
    extras: Sequence[Any] = ()


@dataclass(frozen=True)
class BlockStudy:
    """What is asked of each strategy."""

    model: Model
    valued: bool = True
    """Follows each through its run-off, for its economic value."""
    in_full: Collection[str] = ()
    """The strategies that are solved at every capital for every statement, and not only near the answer."""
    extra: Callable[[CapitalTrial, StrategyAccounts, Earnings], Any] = lambda *_: None
    """Anything more to be had of a slice, from the block's trial, the accounts at the capital held and the earnings."""
    finish: Callable[[str, Studied], Any] = lambda _, studied: studied
    """What to keep of a strategy, so that the rest can be freed before the next is begun."""
    meter: Meter = field(default_factory=Unwatched)
    spare: int = 4
    """The latest other contracts that are kept too. A search needs more, as its neighbouring strategies are alike."""

    def of(self, block: Block, names: Sequence[str]) -> dict[str, Any]:
        if block.is_sliced:
            return self._in_two_passes(block, names)
        last = None if self.valued else last_year_tested(self.model)
        (projection,) = block.each(lambda whole: whole, last)

        def study(name: str) -> Any:
            accounts = self._accounts(projection, name)
            trial = self._trial(accounts)
            requirement = self._solved(name, trial)
            parts = [self._valued(trial, accounts, requirement)] if self.valued else []
            self._done_with(projection, 1.0)
            return self._finished(name, trial, requirement, parts)

        return dict(zip(names, in_threads(study, names, block.workers), strict=True))

    def _in_two_passes(self, block: Block, names: Sequence[str]) -> dict[str, Any]:
        """Value depends on the whole block's required capital, so the slices are gone through for that first."""

        def in_turn(work: Callable[[str], T], projection: BlockProjection, share: float) -> list[T]:
            def step(name: str) -> T:
                done = work(name)
                self._done_with(projection, share)
                return done

            # The first goes alone, since the others find most of their contracts worked out by it.
            return [step(names[0]), *in_threads(step, names[1:], block.within)]

        def trials_of(projection: BlockProjection) -> list[CapitalTrial]:
            share = 0.3 if self.valued else 1.0
            trials = in_turn(lambda name: self._trial(StrategyAccounts(projection, name)), projection, share)
            projection.forget()
            return trials

        trials = dict(
            zip(names, CapitalTrial.each_joined(block.each(trials_of, last_year_tested(self.model))), strict=True)
        )
        solved = dict(zip(names, in_threads(lambda n: self._solved(n, trials[n]), names, block.workers), strict=True))

        def values_of(projection: BlockProjection) -> list[tuple[Valued, Any]]:
            return in_turn(
                lambda n: self._valued(trials[n], StrategyAccounts(projection, n), solved[n]), projection, 0.7
            )

        values = block.each(values_of) if self.valued else []
        return {
            name: self._finished(name, trials.pop(name), solved[name], [each.pop(0) for each in values])
            for name in names
        }

    def _accounts(self, projection: BlockProjection, name: str) -> StrategyAccounts:
        return projection.projected.get(name) or StrategyAccounts(projection, name)

    def _trial(self, accounts: StrategyAccounts) -> CapitalTrial:
        return CapitalTrial.of(accounts, last_year_tested(self.model), statements_of(self.model))

    def _solved(self, name: str, trial: CapitalTrial) -> Requirement:
        return Requirement.of(trial, statements_of(self.model), each=name in self.in_full)

    def _valued(self, trial: CapitalTrial, accounts: StrategyAccounts, requirement: Requirement) -> tuple[Valued, Any]:
        valued, earned = value_block(trial, accounts, requirement)
        return valued, self.extra(trial, accounts, earned)

    def _done_with(self, projection: BlockProjection, share: float) -> None:
        named = [name for name in self.model.all_strategies if name in projection.resolved.contracts]
        projection.forget(named[:_MOST_NAMED] or list(projection.resolved.contracts)[:1], self.spare)
        self.meter.advance(share * projection.streams.count)

    def _finished(
        self, name: str, trial: CapitalTrial, requirement: Requirement, parts: Sequence[tuple[Valued, Any]]
    ) -> Any:
        valued = Valued.joined([part for part, _ in parts]) if parts else None
        return self.finish(name, Studied(trial, requirement, valued, [extra for _, extra in parts]))
