"""The parameters of the Solvency II standard formula.

Articles and annexes are those of Delegated Regulation (EU) 2015/35, and "the Directive" is 2009/138/EC.
docs/regulation.md says what each value was confirmed against.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from dfa.spec.rates import Rating
from dfa.spec.regulation import Segment


class Factors(NamedTuple):
    premium_sd: float
    reserve_sd: float
    mcr_on_provisions: float
    mcr_on_premium: float


# Annexes II and XIX, in the order of Annex IV.
NON_LIFE: dict[Segment, Factors] = {
    "motor_liability": Factors(0.10, 0.09, 0.085, 0.094),
    "other_motor": Factors(0.08, 0.08, 0.075, 0.075),
    "marine_aviation_transport": Factors(0.15, 0.11, 0.103, 0.14),
    "property": Factors(0.08, 0.10, 0.094, 0.075),
    "general_liability": Factors(0.14, 0.11, 0.103, 0.131),
    "credit_suretyship": Factors(0.19, 0.172, 0.177, 0.113),
    "legal_expenses": Factors(0.083, 0.055, 0.113, 0.066),
    "assistance": Factors(0.064, 0.22, 0.186, 0.085),
    "miscellaneous": Factors(0.13, 0.20, 0.186, 0.122),
    "casualty_reinsurance": Factors(0.17, 0.20, 0.186, 0.159),
    "marine_aviation_transport_reinsurance": Factors(0.17, 0.20, 0.186, 0.159),
    "property_reinsurance": Factors(0.17, 0.20, 0.186, 0.159),
}
# Annexes XIV and XIX.
HEALTH: dict[Segment, Factors] = {
    "medical_expense": Factors(0.05, 0.057, 0.047, 0.047),
    "income_protection": Factors(0.085, 0.14, 0.131, 0.085),
    "workers_compensation": Factors(0.096, 0.11, 0.107, 0.075),
    "health_reinsurance": Factors(0.17, 0.17, 0.186, 0.159),
}
SEGMENTS = NON_LIFE | HEALTH

# Annex IV, below the diagonal.
NON_LIFE_CORRELATIONS: tuple[tuple[float, ...], ...] = (
    (),
    (0.50,),
    (0.50, 0.25),
    (0.25, 0.25, 0.25),
    (0.50, 0.25, 0.25, 0.25),
    (0.25, 0.25, 0.25, 0.25, 0.50),
    (0.50, 0.50, 0.25, 0.25, 0.50, 0.50),
    (0.25, 0.50, 0.50, 0.50, 0.25, 0.25, 0.25),
    (0.50, 0.50, 0.50, 0.50, 0.50, 0.50, 0.50, 0.50),
    (0.25, 0.25, 0.25, 0.25, 0.50, 0.50, 0.50, 0.25, 0.25),
    (0.25, 0.25, 0.50, 0.50, 0.25, 0.25, 0.25, 0.25, 0.50, 0.25),
    (0.25, 0.25, 0.25, 0.50, 0.25, 0.25, 0.25, 0.50, 0.25, 0.25, 0.25),
)
HEALTH_CORRELATION = 0.5  # Annex XV
DEVIATIONS = 3  # Articles 115 and 146
PREMIUM_WITH_RESERVE = 0.5  # Article 117(2)
NON_PROPORTIONAL_FACTOR = 0.8  # Article 117(3)
NON_PROPORTIONAL_SEGMENTS: frozenset[Segment] = frozenset({"motor_liability", "property", "general_liability"})
CATASTROPHE_CORRELATION = 0.25  # Article 114(3)
CATASTROPHE_RETURN_PERIOD = 200  # the Directive, Article 101(3)

# The Directive, Annex IV. Health and non-life are independent.
MODULE_CORRELATIONS = {
    ("market", "default"): 0.25,
    ("market", "health"): 0.25,
    ("market", "non_life"): 0.25,
    ("default", "health"): 0.25,
    ("default", "non_life"): 0.5,
}

EQUITY_FALL = 0.39  # Article 169, type 1
PROPERTY_FALL = 0.25  # Article 174
# Article 82: the most that subordinated debt, taken as Tier 2, may cover.
TIER_2_OF_SCR, TIER_2_OF_MCR = 0.5, 0.2

# Article 164(3). Interest is independent of the rest when it is a rise in rates that hurts.
MARKET_CORRELATIONS = {("equity", "property"): 0.75, ("equity", "spread"): 0.75, ("property", "spread"): 0.5}
FALLING_RATES_CORRELATION = 0.5

# Article 176(3): the loss at the start of each five years of duration, and for each further year.
SPREAD_BAND_YEARS = 5
SPREAD: dict[str, tuple[tuple[float, float], ...]] = {
    "government": ((0.0, 0.0),),  # Article 180(2)
    "AAA": ((0.0, 0.009), (0.045, 0.005), (0.07, 0.005), (0.095, 0.005), (0.12, 0.005)),
    "AA": ((0.0, 0.011), (0.055, 0.006), (0.085, 0.005), (0.11, 0.005), (0.135, 0.005)),
    "A": ((0.0, 0.014), (0.07, 0.007), (0.105, 0.005), (0.13, 0.005), (0.155, 0.005)),
    "BBB": ((0.0, 0.025), (0.125, 0.015), (0.2, 0.01), (0.25, 0.01), (0.3, 0.005)),
    "BB": ((0.0, 0.045), (0.225, 0.025), (0.35, 0.018), (0.44, 0.005), (0.466, 0.005)),
    "B": ((0.0, 0.075), (0.375, 0.042), (0.585, 0.005), (0.61, 0.005), (0.635, 0.005)),
}

# Article 199(2), for credit quality steps 0 to 5.
DEFAULT_PROBABILITY: dict[Rating, float] = {"AAA": 2e-5, "AA": 1e-4, "A": 5e-4, "BBB": 0.0024, "BB": 0.012, "B": 0.042}
REINSURANCE_LOST = 0.5  # Article 192(2)
MITIGATION_AT_RISK = 0.5  # Article 192(2)
TYPE_2_FALL = 0.15  # Article 202
TYPE_1_WITH_TYPE_2 = 0.75  # Article 189(1)

# Article 204.
OPERATIONAL_RATE = 0.03
OPERATIONAL_GROWTH = 1.2
OPERATIONAL_CAP = 0.3

MCR_CORRIDOR = (0.25, 0.45)  # Article 248(2)
# The Directive, Article 129(1)(d), in euros. The higher floor is for insurers of classes 10 to 15.
MCR_FLOOR = 2.7e6
MCR_LIABILITY_FLOOR = 4e6
MCR_REINSURER_FLOOR = 3.9e6
LIABILITY_SEGMENTS: frozenset[Segment] = frozenset(
    {"motor_liability", "marine_aviation_transport", "general_liability", "credit_suretyship"}
)


class Shock(NamedTuple):
    """A move in the risk-free rate, in per cent at each term from 1 to 20 years and at 90."""

    relative: tuple[float, ...]
    absolute: tuple[float, ...] = (0.0,) * 21


SHOCK_TERMS = (*range(1, 21), 90)


@dataclass(frozen=True)
class SolvencyIIRules:
    """The Solvency II rules that the review in force from 2027 (Delegated Regulation (EU) 2026/269) changes."""

    segments: Mapping[Segment, Factors]
    non_proportional_needs_cover: bool  # Article 117(3)
    cost_of_capital: float  # Article 39
    margin_decay: float  # Article 37(1)
    least_margin_weight: float  # Article 37(1)
    falling_rates_with_spread: float  # Article 164(3)
    rise: Shock  # Article 166
    least_rise: float
    fall: Shock  # Article 167
    lowest_rates: Mapping[int, float] | None
    """By term. Without them a rate that is already negative does not fall."""


_MCR_2027: dict[Segment, tuple[float, float]] = {
    "medical_expense": (0.054, 0.047),
    "income_protection": (0.131, 0.08),
    "workers_compensation": (0.103, 0.09),
    "credit_suretyship": (0.16, 0.177),
    "legal_expenses": (0.052, 0.078),
    "assistance": (0.203, 0.06),
    "health_reinsurance": (0.159, 0.159),
}

# fmt: off
RULES = {
    2019: SolvencyIIRules(
        segments=SEGMENTS,
        non_proportional_needs_cover=False,
        cost_of_capital=0.06,
        margin_decay=1.0,
        least_margin_weight=1.0,
        falling_rates_with_spread=0.5,
        rise=Shock((70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20)),
        least_rise=0.01,
        fall=Shock((75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20)),
        lowest_rates=None,
    ),
    # Beyond 20 years the law extrapolates the shocked curve. The 20-year shocks stand in for that.
    2027: SolvencyIIRules(
        segments=SEGMENTS | {
            name: Factors(SEGMENTS[name].premium_sd, SEGMENTS[name].reserve_sd, *mcr) for name, mcr in _MCR_2027.items()
        },
        non_proportional_needs_cover=True,
        cost_of_capital=0.0475,
        margin_decay=0.96,
        least_margin_weight=0.5,
        falling_rates_with_spread=0.25,
        rise=Shock(
            (61, 53, 49, 46, 45, 41, 37, 34, 32, 30, 30, 30, 30, 29, 28, 28, 27, 26, 26, 25, 25),
            (2.14, 1.86, 1.72, 1.61, 1.58, 1.44, 1.30, 1.19, 1.12, 1.05,
             1.05, 1.05, 1.05, 1.02, 0.98, 0.98, 0.95, 0.91, 0.91, 0.88, 0.88),
        ),
        least_rise=0.0,
        fall=Shock(
            (58, 51, 44, 40, 40, 38, 37, 38, 39, 40, 41, 42, 43, 44, 45, 47, 48, 49, 49, 50, 50),
            (1.16, 0.99, 0.83, 0.74, 0.71, 0.67, 0.63, 0.62, 0.61, 0.61,
             0.60, 0.60, 0.59, 0.58, 0.57, 0.56, 0.55, 0.54, 0.52, 0.50, 0.50),
        ),
        lowest_rates={7: -0.0125, 20: -0.00893},
    ),
}
# fmt: on
