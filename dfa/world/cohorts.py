"""Cohorts: the groups of an accident year's claims that are covered alike and paid alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dfa.spec.claims import Large, Paid
from dfa.spec.development import ChainLadder
from dfa.spec.inflation import Gaps, Inflation
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.world.event_tables import lines_struck

Kind = Literal["attritional", "large", "claim_expenses", "eco", "xpl", "catastrophe", "opening"]
CAUSES = ("attritional", "large", "catastrophe", "opening")


@dataclass(frozen=True)
class Settlement:
    """How claims are paid and revised. The names key the random streams."""

    pattern: tuple[float, ...]
    sd: tuple[float, ...] = ()
    pattern_name: tuple[str, ...] = ()
    social_inflation: Inflation | None = None
    social_name: tuple[str, ...] = ()
    reserve_volatility: float = 0.0
    line_name: str = ""
    inflates: bool = True
    first_revision: float = 0.0
    chain_ladder: ChainLadder | None = None
    """The line's. It develops the opening reserves, and new accident years share its systemic shocks."""
    line_inflation: Inflation | None = None
    """The social inflation of the reserves that the chain ladder develops."""
    gaps: Gaps = ()
    line_gaps: Gaps = ()


@dataclass(frozen=True)
class Cohort:
    line: int
    kind: Kind
    settlement: Settlement
    source: str = ""
    """The peril, or the source of large claims."""
    delay: int = 0
    """Years to a lump-sum settlement."""
    at_policy_limit: bool = False
    listed: bool = False
    """From a loss listing, where a single claim may be part of a catastrophe and `source` is its peril."""
    already_ceded: float = 0.0
    """The share of opening reserves that past reinsurance will pay."""

    @property
    def cause(self) -> int:
        """The place of the cohort's cause in CAUSES. Expenses and awards go with the large claims that bring them."""
        return CAUSES.index(self.kind if self.kind in CAUSES else "large")


def paid_after(delay: int) -> tuple[float, ...]:
    return (0.0,) * delay + (1.0,)


def _normalised(pattern: Sequence[float]) -> tuple[float, ...]:
    return tuple(float(share) for share in np.trim_zeros(np.divide(pattern, sum(pattern)), "b"))


def _settlement(name: str, line: Line, part: Paid, own_name: tuple[str, ...], large: Large | None = None) -> Settlement:
    paid, pattern_name = (part, own_name) if part.payout else (line, ("line", name))
    social = large.social_inflation if large else line.social_inflation
    return Settlement(
        _normalised(paid.payout or (1.0,)),
        paid.payout_sd or (),
        pattern_name,
        social,
        () if social is None else own_name if large else ("attritional", name),
        line.reserve_volatility,
        name,
        chain_ladder=line.opening.chain_ladder,
        line_inflation=line.social_inflation if line.opening.chain_ladder else None,
        gaps=line.gaps(large),
        line_gaps=line.gaps() if line.opening.chain_ladder else (),
    )


def _large_cohorts(position: int, name: str, line: Line, source: Large) -> Iterator[Cohort]:
    usual = _settlement(name, line, source, ("large", name, source.name or ""), source)
    settlements = [usual]
    if source.settlement == "lump_sum":
        settlements = [replace(usual, pattern=paid_after(delay), sd=()) for delay in range(len(usual.pattern))]
    parts: dict[Kind, object] = {
        "large": True,
        "claim_expenses": source.claim_expenses,
        "eco": source.eco,
        "xpl": source.xpl_probability,
    }
    for delay, settlement in enumerate(settlements):
        for kind in filter(parts.get, parts):
            yield Cohort(position, kind, settlement, source.name or "", delay)
        if source.policy_limit:
            # A claim that has reached its limit cannot grow, whatever inflation does.
            fixed = replace(settlement, reserve_volatility=0.0, inflates=False)
            yield Cohort(position, "large", fixed, source.name or "", delay, at_policy_limit=True)


def cohorts_of(model: Model) -> tuple[Cohort, ...]:
    """The cohorts of each accident year from 1 on."""
    cohorts: list[Cohort] = []
    struck = {name: lines_struck(model, peril) for name, peril in model.catastrophes.items()}
    for position, (name, line) in enumerate(model.lines.items()):
        if line.attritional:
            cohorts.append(Cohort(position, "attritional", _settlement(name, line, Paid(), ())))
        for source in line.large:
            cohorts += _large_cohorts(position, name, line, source)
        for peril_name, peril in model.catastrophes.items():
            if name in struck[peril_name]:
                settlement = _settlement(name, line, peril, ("peril", peril_name))
                cohorts.append(Cohort(position, "catastrophe", settlement, peril_name))
    return tuple(cohorts)


def opening_cohorts(model: Model) -> tuple[Cohort, ...]:
    """The cohorts of accident year 0, which stands for all earlier years."""
    cohorts = []
    for position, (name, line) in enumerate(model.lines.items()):
        if reserves := line.opening.total_reserves:
            settlement = _settlement(name, line, line.opening, ("opening", name))
            settlement = replace(settlement, first_revision=line.opening.deterioration)
            if ladder := line.opening.chain_ladder:
                # The chain ladder carries all the risk in these reserves, their timing included.
                pattern = tuple(payment / reserves for payment in ladder.payments)
                settlement = replace(settlement, pattern=pattern, sd=(), reserve_volatility=0.0)
            elif not line.opening.payout:
                settlement = _rest_of_pattern(settlement, line.opening.reserves_by_accident_year)
            cohorts.append(Cohort(position, "opening", settlement, already_ceded=line.opening.recoverables / reserves))
    return tuple(cohorts)


def _rest_of_pattern(new: Settlement, reserves: Sequence[float]) -> Settlement:
    """How reserves run off when each past accident year follows what is left of the pattern for new claims.

    With no split by accident year, the years are taken to have been of equal size. Their timing varies independently.
    """
    pattern = np.array(new.pattern)
    sd = np.array(new.sd[: len(pattern)] or 0 * pattern)
    reserves = reserves or [pattern[age:].sum() for age in range(1, len(pattern))] or [1.0]
    mean, variance = np.zeros((2, max(len(pattern) - 1, 1)))
    for age, reserve in enumerate(reserves, 1):
        if len(left := pattern[age:]):
            mean[: len(left)] += reserve * left / left.sum()
            variance[: len(left)] += (reserve * sd[age:] / left.sum()) ** 2
        else:
            mean[0] += reserve
    return replace(new, pattern=_normalised(list(mean)), sd=tuple(np.sqrt(variance) / mean.sum()))
