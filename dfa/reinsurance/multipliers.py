"""How the business written departs from a strategy's plan, through the market and through management."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.lazy import once
from dfa.spec.management import Rule
from dfa.spec.model import Model
from dfa.world.market import Trading
from dfa.world.plan import Plan


@dataclass(frozen=True)
class PlanMultipliers:
    """Multiples of the plan by year written, [year, line, simulation], with one column where all simulations agree."""

    volume: Floats
    price: Floats
    reinsurance_price: Floats
    """[year, simulation]."""
    closed: Flags
    bought: Mapping[str, Floats] = field(default_factory=dict)
    """By standby treaty, [year, simulation]: one where it is in force."""
    departs: bool = True

    @classmethod
    def as_planned(cls, plan: Plan) -> "PlanMultipliers":
        ones = np.ones((*plan.written.shape, 1))
        return cls(ones, ones, np.ones((len(ones), 1)), ones == 0, departs=False)

    @once
    def premium(self) -> Floats:
        return self.volume * self.price


def earned_at(plan: Plan, multiples: Floats) -> tuple[Floats, Floats, Floats]:
    """Premium at these multiples: earned in the year written, brought forward from the year before, and unearned."""
    before = np.concatenate([multiples[:1], multiples[:-1]])
    parts = (plan.written - plan.unearned, plan.brought_forward, plan.unearned)
    return parts[0][..., None] * multiples, parts[1][..., None] * before, parts[2][..., None] * multiples


def business_of(
    model: Model, plan: Plan, trading: Trading | None, rules: Sequence[Rule] = (), in_force: Flags | None = None
) -> PlanMultipliers:
    """The plan's multiples after market and rules. `in_force` is [year, rule, simulation]; later years have no rule."""
    planned, years = PlanMultipliers.as_planned(plan), plan.horizon + 1
    if trading is None and in_force is None:
        return planned
    cut, closed, bought = planned.volume, planned.closed, dict[str, Floats]()
    for position, rule in enumerate(rules if in_force is not None else ()):
        assert in_force is not None
        holds = np.zeros((years, in_force.shape[-1]), dtype=bool)
        holds[: len(in_force)] = in_force[:years, position]
        for name in rule.buy_reinsurance:
            bought[name] = np.maximum(bought.get(name, 0.0), holds)
        if rule.changes_volume:
            where = holds[:, None] & np.array([[model.among(line, rule.lines)] for line in model.lines])
            cut = np.where(where, np.minimum(cut, rule.volume or 0.0), cut)
            closed = closed | where if rule.close else closed
    if trading is None:
        return PlanMultipliers(cut, planned.price, planned.reinsurance_price, closed, bought)
    volume, price, reinsurance = (part[:years] for part in (trading.volume, trading.price, trading.reinsurance_price))
    return PlanMultipliers(cut * volume, price, reinsurance, closed, bought)
