"""Required capital: the least opening capital that meets every statement."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import stats

from dfa.arrays import Floats, Ints
from dfa.capital.answers import RequiredCapital, Verdicts
from dfa.capital.scanning import scanned
from dfa.capital.shortfalls import Shortfalls
from dfa.capital.thresholds import Thresholds, capitals_near_the_tolerance, capitals_that_open, capitals_that_pass
from dfa.capital.tolerance import limit_of, wording
from dfa.capital.trial import CapitalTrial
from dfa.errors import InputError
from dfa.estimates.figures import NullableFigure, present
from dfa.estimates.intervals import FEWEST_EVENTS, sections, simulations_for
from dfa.spec.group import Group
from dfa.spec.tolerance import Statement
from dfa.subsets import Memo
from dfa.text import money, percent

FEWEST_TO_SOLVE = 10
"""With fewer failures than this expected at the tolerance, no capital is given."""


def require_enough(statements: Sequence[Statement], simulations: int) -> None:
    for statement in statements:
        if simulations * statement.at_most < FEWEST_TO_SOLVE - 1e-9:
            raise InputError(
                f'"{statement.name}" asks about {limit_of(statement)}, and {simulations:,} '
                f"simulations are too few to say what capital that needs. Use at least "
                f"{math.ceil(FEWEST_TO_SOLVE / statement.at_most):,}, "
                f"and better {simulations_for(statement.at_most):,}."
            )


def _allowed(simulations: int, chance: float, side: int = 0) -> int:
    """The failures allowed. A `side` of −1 or 1 gives the count that leads to that end of the capital's interval."""
    if side:
        return int(stats.binom.ppf(0.5 - 0.475 * side, simulations, chance)) - (side > 0)
    return math.floor(simulations * chance + 1e-9)


@dataclass(frozen=True)
class Requirement:
    """One strategy's solutions, by statement: `thresholds` for those on a chance, and `shortfalls` for the rest."""

    statements: tuple[Statement, ...]
    simulations: int
    thresholds: Mapping[Statement, Thresholds]
    shortfalls: Mapping[Statement, Shortfalls]
    opening: Mapping[Statement, tuple[float, float]]
    """The least and the most capital that clear each level or ratio at the opening date, whether or not that counts."""
    group: Group | None = None
    _memo: Memo = field(default_factory=Memo, init=False)

    @classmethod
    def of(cls, trial: CapitalTrial, statements: Sequence[Statement], each: bool = False) -> "Requirement":
        """Solve a block's requirement. `each` solves every statement at every capital, which is slower."""
        chances = [statement for statement in statements if statement.counts_failures]
        if trial.responds and chances:
            thresholds = scanned(trial, chances, each or trial.responses is None)
        else:
            thresholds = {
                statement: (capitals_that_pass if each else capitals_near_the_tolerance)(trial, statement)
                for statement in chances
            }
        shortfalls = {
            statement: Shortfalls.of(trial, statement) for statement in statements if not statement.counts_failures
        }
        opening = {statement: capitals_that_open(trial, statement) for statement in statements if statement.is_level}
        return cls(tuple(statements), trial.simulations, thresholds, shortfalls, opening, trial.group)

    @classmethod
    def joined(cls, blocks: Sequence["Requirement"]) -> "Requirement":
        first = blocks[0]
        return replace(
            first,
            simulations=sum(block.simulations for block in blocks),
            thresholds={s: Thresholds.joined([block.thresholds[s] for block in blocks]) for s in first.thresholds},
            shortfalls={s: Shortfalls.joined([block.shortfalls[s] for block in blocks]) for s in first.shortfalls},
        )

    @property
    def sections(self) -> list[slice]:
        return sections(self.simulations, min(statement.at_most for statement in self.statements))

    def only(self, statement: Statement) -> "Requirement":
        return self._memo.get(statement, lambda: replace(self, statements=(statement,)))

    def after_opening(self) -> "Requirement":
        """The requirement as if no statement were asked of the opening date."""
        return self._memo.get("after opening", lambda: replace(self, opening={}))

    @property
    def _chances(self) -> dict[Statement, Thresholds]:
        return {statement: self.thresholds[statement] for statement in self.statements if statement.counts_failures}

    @property
    def _opens(self) -> tuple[float, float]:
        """The least and the most capital that the opening date allows."""
        ranges = [
            self.opening[statement]
            for statement in self.statements
            if statement.tests_opening and statement in self.opening
        ]
        return max((least for least, _ in ranges), default=0.0), min((most for _, most in ranges), default=math.inf)

    @property
    def _least(self) -> float:
        """The capital floor: a statement on a subsidiary counts on subsidiaries' capital, whatever the parent has."""
        if self.group and any(statement.company in self.group.subsidiaries for statement in self.statements):
            return self.group.subsidiaries_capital
        return 0.0

    def capital(self, rows: slice = slice(None), side: int = 0) -> float:
        """The required capital, or NaN if none will do. A `side` of −1 or 1 gives that end of the 95% interval."""
        return self._memo.get((rows.start, rows.stop, side), lambda: self._capital(rows, side))

    def _capital(self, rows: slice, side: int) -> float:
        by_statement = {statement: thresholds[rows] for statement, thresholds in self._chances.items()}
        limits = {
            statement: _allowed(len(thresholds.least), statement.at_most, side)
            for statement, thresholds in by_statement.items()
        }
        if min(limits.values(), default=0) < 0:
            return math.nan
        enough = max(
            self._least,
            self._opens[0],
            *(thresholds.enough(limits[statement]) for statement, thresholds in by_statement.items()),
            *(self.shortfalls[s].enough(rows, side) for s in self.statements if not s.counts_failures),
        )
        if any((thresholds.most < math.inf).any() for thresholds in by_statement.values()) and math.isfinite(enough):
            # Some simulations fail again with more capital, so each capital at which one starts to pass is tried.
            tried = np.unique(
                np.concatenate([[enough], *(thresholds.finite_least for thresholds in by_statement.values())])
            )
            tried = tried[tried >= enough]
            passes = np.all(
                [thresholds.failures(tried) <= limits[statement] for statement, thresholds in by_statement.items()],
                axis=0,
            )
            enough = float(tried[passes][0]) if passes.any() else math.inf
        return enough if math.isfinite(enough) and enough <= self._opens[1] else math.nan

    def failures(self, statement: Statement, capitals: Floats) -> Ints:
        """The number of simulations that fail a statement on a chance, at each capital."""
        least, most = self.only(statement)._opens
        opens = (capitals >= least) & (capitals <= most)
        return np.where(opens, self.thresholds[statement].failures(capitals), self.simulations)

    def tail(self, statement: Statement) -> float:
        """The share of simulations on which the statement's capital rests."""
        if not statement.limits_deficit or math.isnan(capital := self.only(statement).capital()):
            return statement.at_most
        return float(np.clip(np.mean(self.shortfalls[statement].margin(capital) < 0), statement.at_most / 10, 0.5))

    def most(self) -> float | None:
        """The greatest capital that meets every statement, where more would breach one."""
        tops = [thresholds.most[np.isfinite(thresholds.most)] for thresholds in self._chances.values()]
        tried = np.sort(np.minimum(np.concatenate([*tops, [self._opens[1], math.inf]]), np.finfo(float).max))
        passes = np.ones(len(tried), dtype=bool)
        for statement in self._chances:
            passes &= self.failures(statement, tried) <= _allowed(self.simulations, statement.at_most)
        return float(tried[passes][-1]) if passes.any() and not passes[-1] else None

    def estimate(self) -> NullableFigure:
        """Required capital, with an interval from the binomial count of failures, which assumes no distribution."""
        ends = {"value": self.capital(), "low": self.capital(side=-1), "high": self.capital(side=1)}
        floor = max((thresholds.floor for thresholds in self._chances.values()), default=0.0)
        if 0 < ends["value"] <= floor:  # all that is known
            return {"value": None, "low": None, "high": None if math.isnan(ends["high"]) else ends["high"]}
        value, low, high = (None if math.isnan(ends["value"] + end) else end for end in ends.values())
        return {"value": value, "low": low, "high": high}

    def binding(self) -> Statement:
        """The statement that alone needs the most. Where none needs any, the one with the smallest chance."""
        # Without the group, as the subsidiaries' capital is a floor and not a need.
        alone = self._memo.get("alone", lambda: replace(self, group=None))
        needs = {statement: alone.only(statement).capital() for statement in self.statements}
        return max(needs, key=lambda s: (np.nan_to_num(needs[s], nan=math.inf), -s.at_most))

    def opening_binds(self, rows: slice = slice(None)) -> bool:
        """Whether the opening date asks for more capital than any later one."""
        return self.capital(rows) > self.after_opening().capital(rows)

    def as_data(self) -> RequiredCapital:
        estimate, binding = self.estimate(), self.binding()
        required: RequiredCapital = {
            "value": estimate["value"],
            "low": estimate["low"],
            "high": estimate["high"],
            "by_statement": {statement.name: self.only(statement).estimate() for statement in self.statements},
            "binding": binding.name if estimate["value"] else None,
            "binds_at_opening": self.opening_binds(),
            "most": self.most(),
        }
        notes = [self._why_not(binding)] if required["value"] is None else list(self._notes(required["value"], binding))
        if required["most"] is not None:
            notes.insert(
                0,
                f"More than {money(required['most'])} of capital breaches the tolerance too, "
                "because more capital is also more investment at risk.",
            )
        return {**required, "message": " ".join(notes)} if notes else required

    def _notes(self, capital: float, binding: Statement) -> Iterator[str]:
        if self.group and capital <= (down := self.group.subsidiaries_capital):
            parent = "the parent needs none of its own" if capital == down else "this leaves the parent in deficit"
            yield f"The subsidiaries' capital is taken as fixed at {money(down)}, and {parent}."
            yield from [f'"{binding.name}" comes nearest to binding.'] * (capital == self._least)
            yield "To free more, lower theirs."
        if self.opening_binds():
            yield f'The opening date binds: "{binding.name}" needs this much on the first day, and less later.'
        elif self.simulations * binding.at_most < FEWEST_EVENTS and not binding.limits_deficit:
            yield (
                f"This rests on {_allowed(self.simulations, binding.at_most)} failing simulations. "
                f"Use {simulations_for(binding.at_most):,} simulations for a steadier figure."
            )
        for statement, (least, _) in self.opening.items():
            if least > capital * (1 + 1e-6) and not statement.tests_opening:
                needs = f" That would take {money(least)}." if math.isfinite(least) else ""
                yield (
                    f'Warning: at this capital "{statement.name}" does not hold at the opening date, which it does '
                    f"not test.{needs}"
                )

    def _why_not(self, statement: Statement) -> str:
        if not math.isnan(self.only(statement).capital()):
            return "No capital meets all the statements at once: what one needs is more than another allows."
        if math.isinf(self.only(statement)._opens[0]):
            remedy = "Give the company more capital of its own" if statement.company else "Hold safer assets"
            return f'No capital meets "{statement.name}" at the opening date. {remedy}, or loosen the statement.'
        if not statement.counts_failures:
            return f'No capital meets "{statement.name}", which limits {wording(statement)}.'
        thresholds = self.thresholds[statement]
        tried = np.concatenate([thresholds.finite_least, thresholds.windows.start, [self.only(statement)._opens[0]]])
        best = self.failures(statement, tried).min() / self.simulations
        if statement.company:
            return (
                f'No capital in the parent meets "{statement.name}". The chance of {wording(statement)} stays near '
                f"{percent(best)} or above, against a tolerance of {percent(statement.at_most)}. Give the company more "
                "capital of its own, earlier support or more reinsurance."
            )
        if best <= statement.at_most:
            return (
                f'"{statement.name}" is met at some capitals but breached at greater ones, so none can be called '
                "required. Read the chance at each capital from `against_capital`, or from the report."
            )
        cause = "More capital is also more investment at risk. Hold safer assets"
        if not (statement.is_level or statement.hurdle):
            cause = "Capital does not stop a loss from being made. Buy more cover"
        return (
            f'No capital meets "{statement.name}". The chance of {wording(statement)} is never below {percent(best)}, '
            f"against a tolerance of {percent(statement.at_most)}. {cause}, or loosen the statement."
        )


def with_capital_held(required: RequiredCapital, verdicts: Verdicts, held: float) -> RequiredCapital:
    """The required capital's figures, with a note where the capital held is less yet meets the tolerance."""
    passes = all(result["headroom"] >= 0 for result in verdicts.values())
    if not (passes and required["low"] is not None and 0 <= held < required["low"] * (1 - 1e-3)):
        return required | {"less_also_passes": False}
    note = (
        f"More capital fails where less passes. The {money(held)} held meets the tolerance only because it is low "
        f"enough to set off management's rules. Some greater capitals set off fewer of them and breach it. From "
        f"{money(present(required['value']))} up, every capital meets it."
    )
    return required | {"less_also_passes": True, "message": f"{note} {required.get('message', '')}".strip()}
