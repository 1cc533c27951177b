"""What Solvency II's interest rates make of a unit of each liability and of bonds, before and after its shocks."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from dfa.arrays import Floats, add_up
from dfa.regulation import standard_formula as formula
from dfa.regulation.calibration import SolvencyIIRules
from dfa.regulation.outlook import PlanOutlook
from dfa.regulation.provisions import Weights, later_margin_weights
from dfa.regulation.regime import Markets
from dfa.spec.regulation import SolvencyII
from dfa.world.economy.bonds import BondLadder
from dfa.world.economy.rates import Discount, YieldCurve, mid_years


@dataclass(frozen=True)
class SolvencyValuation:
    best: Weights
    risen: Weights
    fallen: Weights
    later_margin: Weights
    first_margin: Floats
    """[year, simulation]: on a unit of SCR held for the coming year."""

    @classmethod
    def of(cls, outlook: PlanOutlook, discount: Discount, years: int, rules: SolvencyIIRules) -> "SolvencyValuation":
        ahead = outlook.plan.horizon + 1
        terms = mid_years(ahead)
        middle, whole = (_factors(discount, years, times) for times in (terms, np.arange(ahead + 1.0)))
        risen, fallen = _shocked(middle, terms, rules)
        yearly = formula.margin_weights(whole[:, 1:], rules)
        later = later_margin_weights(yearly, whole[:, :-1], middle)
        of = partial(Weights.of, outlook)
        return cls(of(middle), of(risen), of(fallen), of(later), yearly[:, 0].copy())


def _factors(discount: Discount, years: int, terms: Floats) -> Floats:
    """Discount factors, [year end, term, simulation]."""
    return np.array(np.broadcast_arrays(*(discount.factors(year, terms) for year in range(years))))


def _shocked(factors: Floats, terms: Floats, rules: SolvencyIIRules) -> list[Floats]:
    """The discount factors after the rise in rates, and after the fall."""
    terms = terms[:, None]
    return [(1 + rate) ** -terms for rate in formula.shocked_rates(factors ** (-1 / terms) - 1, terms, rules)]


def bond_losses(section: SolvencyII, markets: Markets, years: int, rules: SolvencyIIRules) -> tuple[Floats, ...]:
    """Shares of bonds' market value lost when rates rise, when they fall and when spreads widen, [year, simulation]."""
    if markets.curve is None or markets.ladder is None:
        duration, mix = section.bond_duration or 0.0, section.bond_ratings or {}
        spread = sum(share * float(formula.spread_loss(rating, duration)) for rating, share in mix.items())
        losses = (*formula.bond_losses(section.risk_free_rate or 0.0, duration, rules), spread)
        return tuple(np.full((years, 1), loss) for loss in losses)
    return markets.ladder.memo.get(
        (years, section.rules), partial(_ladder_losses, markets.curve, markets.ladder, years, rules)
    )


def _ladder_losses(curve: YieldCurve, ladder: BondLadder, years: int, rules: SolvencyIIRules) -> tuple[Floats, ...]:
    values = ladder.values[:years]
    terms = np.arange(1.0, values.shape[1] + 1)
    factors = _factors(curve, years, terms)
    moves = [1 - add_up((values * shocked / factors).swapaxes(0, 1)) for shocked in _shocked(factors, terms, rules)]
    spreads = [
        share * formula.spread_loss(rating, duration[:years] * factors[:, 0])
        for rating, (share, duration) in ladder.ratings.items()
    ]
    return (*moves, add_up(spreads))
