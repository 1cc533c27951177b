"""Required capital: the least opening capital that meets every statement."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from dfa.capital.book import Book
from dfa.capital.estimates import FEWEST_EVENTS, simulations_for
from dfa.capital.scanning import scanned
from dfa.capital.thresholds import Thresholds, capitals_that_pass
from dfa.capital.tolerance import wording
from dfa.errors import InputError
from dfa.spec.group import Group
from dfa.spec.tolerance import Statement
from dfa.text import money, percent

FEWEST_TO_SOLVE = 10
"""With fewer failures than this expected at the tolerance, no capital is given."""


def require_enough(statements: Sequence[Statement], simulations: int) -> None:
    for statement in statements:
        if simulations * statement.at_most < FEWEST_TO_SOLVE - 1e-9:
            raise InputError(
                f'"{statement.name}" asks about a chance of 1 in {1 / statement.at_most:,.0f}, and {simulations:,} '
                f"simulations are too few to say what capital that needs. Use at least "
                f"{math.ceil(FEWEST_TO_SOLVE / statement.at_most):,}, "
                f"and better {simulations_for(statement.at_most):,}."
            )


def _allowed(simulations: int, chance: float) -> int:
    return math.floor(simulations * chance + 1e-9)


@dataclass(frozen=True)
class Requirement:
    """One strategy's thresholds, by statement."""

    thresholds: Mapping[Statement, Thresholds]
    group: Group | None = None

    @classmethod
    def of(cls, book: Book, statements: Sequence[Statement], each: bool = False) -> "Requirement":
        """`each` also solves the statements that do not bind, which under management rules takes longer."""
        if book.responds:
            return cls(scanned(book, statements, each or book.rewrites is None), book.group)
        return cls({statement: capitals_that_pass(book, statement) for statement in statements})

    @classmethod
    def joined(cls, blocks: Sequence["Requirement"]) -> "Requirement":
        joined = {key: Thresholds.joined([block.thresholds[key] for block in blocks]) for key in blocks[0].thresholds}
        return cls(joined, blocks[0].group)

    @property
    def simulations(self) -> int:
        return len(next(iter(self.thresholds.values())).least)

    def only(self, statement: Statement) -> "Requirement":
        return Requirement({statement: self.thresholds[statement]}, self.group)

    @property
    def _least(self) -> float:
        """A statement on a subsidiary counts on the subsidiaries' capital, whatever the parent has."""
        if self.group and any(statement.company in self.group.subsidiaries for statement in self.thresholds):
            return self.group.subsidiaries_capital
        return 0.0

    def capital(self, rows: slice = slice(None), allowed: Callable[[int, float], int] = _allowed) -> float:
        """NaN if no capital will do."""
        own = {statement: thresholds[rows] for statement, thresholds in self.thresholds.items()}
        limits = {statement: allowed(len(found.least), statement.at_most) for statement, found in own.items()}
        if min(limits.values()) < 0:
            return math.nan
        enough = max(self._least, *(found.enough(limits[statement]) for statement, found in own.items()))
        if any((found.most < math.inf).any() for found in own.values()) and math.isfinite(enough):
            # Some simulations fail again with more capital, so each capital at which one starts to pass is tried.
            tried = np.unique(np.concatenate([[enough], *(found.finite_least for found in own.values())]))
            tried = tried[tried >= enough]
            passes = np.all([found.failures(tried) <= limits[statement] for statement, found in own.items()], axis=0)
            enough = float(tried[passes][0]) if passes.any() else math.inf
        return enough if math.isfinite(enough) else math.nan

    def most(self) -> float | None:
        """The greatest capital that meets every statement, where more would breach one."""
        tops = [found.most[np.isfinite(found.most)] for found in self.thresholds.values()]
        tried = np.append(np.sort(np.concatenate(tops)), np.finfo(float).max)
        within = [own.failures(tried) <= _allowed(self.simulations, s.at_most) for s, own in self.thresholds.items()]
        passes = np.all(within, axis=0)
        return float(tried[passes][-1]) if passes.any() and not passes[-1] else None

    def estimate(self) -> dict[str, Any]:
        """With the interval that the binomial count of failures gives, which assumes nothing of the distribution."""
        low = self.capital(allowed=lambda count, chance: int(stats.binom.ppf(0.975, count, chance)))
        high = self.capital(allowed=lambda count, chance: int(stats.binom.ppf(0.025, count, chance)) - 1)
        ends = {"value": self.capital(), "low": low, "high": high}
        if 0 < ends["value"] <= max(found.floor for found in self.thresholds.values()):
            return {"value": None, "low": None, "high": None if math.isnan(high) else high}  # all that is known
        return {key: None if math.isnan(ends["value"] + end) else end for key, end in ends.items()}

    def binding(self) -> Statement:
        """The statement that alone needs the most. Where none needs any, the one with the smallest chance."""
        # Without the group, as the subsidiaries' capital is a floor and not a need.
        needs = {s: Requirement({s: own}).capital() for s, own in self.thresholds.items()}
        return max(needs, key=lambda s: (np.nan_to_num(needs[s], nan=math.inf), -s.at_most))

    def as_data(self) -> dict[str, Any]:
        found, binding = self.estimate(), self.binding()
        found["by_statement"] = {statement.name: self.only(statement).estimate() for statement in self.thresholds}
        found["binding"] = binding.name if found["value"] else None
        if found["value"] is None:
            found["message"] = self._why_not(binding)
        elif self.simulations * binding.at_most < FEWEST_EVENTS:
            found["message"] = (
                f"This rests on {_allowed(self.simulations, binding.at_most)} failing simulations. "
                f"Use {simulations_for(binding.at_most):,} simulations for a steadier figure."
            )
        if self.group and found["value"] is not None and found["value"] <= (down := self.group.subsidiaries_capital):
            parent = (
                "the parent needs none of its own" if found["value"] == down else "this leaves the parent in deficit"
            )
            note = f"The subsidiaries' capital is taken as fixed at {money(down)}, and {parent}."
            note += f' "{binding.name}" comes nearest to binding.' * (found["value"] == self._least)
            found["message"] = f"{note} To free more, lower theirs. {found.get('message', '')}".strip()
        found["most"] = self.most()
        if found["most"] is not None:
            warning = (
                f"More than {money(found['most'])} of capital breaches the tolerance too, "
                "because more capital is also more investment at risk."
            )
            found["message"] = f"{warning} {found.get('message', '')}".strip()
        return found

    def _why_not(self, statement: Statement) -> str:
        if not math.isnan(self.only(statement).capital()):
            return "No capital meets all the statements at once: what one needs is more than another allows."
        found = self.thresholds[statement]
        best = found.failures(np.concatenate([found.finite_least, found.windows.start, [0.0]])).min() / self.simulations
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
        return (
            f'No capital meets "{statement.name}". The chance of {wording(statement)} is never below {percent(best)}, '
            f"against a tolerance of {percent(statement.at_most)}, because more capital is also more investment at "
            "risk. Hold safer assets, or loosen the statement."
        )
