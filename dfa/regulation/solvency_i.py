"""The Solvency I required margin for non-life insurers."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.company.by_line import ByLine
from dfa.company.underwriting import over_lines
from dfa.regulation import volumes
from dfa.regulation.exposures import Exposures, on_premium
from dfa.regulation.outlook import PlanOutlook
from dfa.regulation.regime import Arrays, Markets
from dfa.spec.model import Model
from dfa.spec.regulation import SolvencyI

# Directive 73/239/EEC, Article 16, and from Directive 2002/13/EC Article 16a.
# docs/regulation.md says which values were confirmed, and against what.
PREMIUM_RATES = (0.18, 0.16)
CLAIMS_RATES = (0.26, 0.23)
CLAIMS_YEARS = 3
LEAST_RETENTION = 0.5
LIABILITY_WEIGHT = 1.5
SUBORDINATED = 0.25
"""The most that dated debt may make up of the lesser of the available and the required margin (Article 16(3))."""


@dataclass(frozen=True)
class SolvencyIRules:
    """The parameters of one version of Solvency I. Amounts are in euros, as enacted."""

    premium_threshold: float
    claims_threshold: float
    guarantee_fund: float
    """Article 17(2), for an insurer that writes any liability class."""
    retention_years: int


RULES = {1973: SolvencyIRules(10e6, 7e6, 0.4e6, 1), 2002: SolvencyIRules(50e6, 35e6, 3e6, 3)}


def two_bands(amount: Floats, threshold: float, rates: tuple[float, float]) -> Floats:
    """One rate up to the threshold and another above it.

    >>> two_bands(np.array([100.0]), 50, PREMIUM_RATES)
    array([17.])
    """
    return rates[0] * np.clip(amount, 0, threshold) + rates[1] * np.maximum(amount - threshold, 0)


def recent_mean(by_year: Floats, years: int) -> Floats:
    """The mean of the latest `years`, or of as many as there have been. Year 0 is left as it is."""
    means = by_year.copy()
    for year in range(2, len(by_year)):
        first, *rest = by_year[max(year - years + 1, 1) : year + 1]
        means[year] = sum(rest, first) / (len(rest) + 1)
    return means


def retention(gross: Floats, recovered: Floats) -> Floats:
    """Net over gross claims incurred. A year with no gross cost earns no credit."""
    return np.clip(1 - ratio(recovered, np.maximum(gross, 0)), LEAST_RETENTION, 1)


def held_up(margin: Floats, net_reserves: Floats) -> Floats:
    """The required margin, held up so that it falls no faster than the net claims reserves do (Article 16a(5))."""
    held = margin + np.zeros_like(net_reserves)
    for year in range(1, len(held)):
        left = np.clip(ratio(net_reserves[year], net_reserves[year - 1]), 0, 1)
        held[year] = np.maximum(held[year], held[year - 1] * left)
    return held


@dataclass(frozen=True)
class SolvencyIRegime:
    model: Model
    section: SolvencyI
    outlook: PlanOutlook

    variables = {
        "solvency_i_premium_basis": "Solvency I margin on premiums",
        "solvency_i_claims_basis": "Solvency I margin on claims",
        "solvency_i_margin": "Solvency I required margin",
        "solvency_i_available": "Solvency I available margin",
    }
    charges_catastrophes = False
    yardsticks = {"solvency_i_ratio": "Solvency I ratio"}

    @property
    def _weights(self) -> Floats:
        liability = [self.model.entry_for(line, self.section.liability) for line in self.model.lines]
        return np.array([[LIABILITY_WEIGHT if entry else 1.0] for entry in liability])

    def exposures(self, measure: str, lines: ByLine, position: Arrays) -> Exposures:
        """What causes the margin. The claims basis too measures business written, so both bases follow net premium."""
        return on_premium(self._weights * volumes.net_written(volumes.prospective(lines)))

    def prepare(self, lines: ByLine, markets: Markets) -> Arrays:
        rules, euro, amended = RULES[self.section.rules], self.model.regulation.euro or 1.0, self.section.rules == 2002
        plan, gross, weights = lines.plan, lines.gross, self._weights

        premium = over_lines(weights * gross.premiums.written)
        if amended:
            premium = np.maximum(premium, over_lines(weights * gross.premiums.earned))
        premium[0] = max(plan.written[1] @ weights, amended * plan.earned[1] @ weights)
        claims = recent_mean(over_lines(weights * gross.incurred), CLAIMS_YEARS)
        claims[0] = (weights * self.outlook.payments[1]).sum()

        current = volumes.prospective(lines)
        incurred, recovered = over_lines(gross.incurred), over_lines(current.recoveries_incurred)
        retained = retention(*(recent_mean(amount, rules.retention_years) for amount in (incurred, recovered)))
        shared = current.only(lambda contract: contract.treaty.is_proportional)
        written = plan.written[1].sum(keepdims=True)
        retained[0] = retention(written, written - volumes.full_year_net(shared, 1).sum())

        on_premiums = retained * two_bands(premium, euro * rules.premium_threshold, PREMIUM_RATES)
        on_claims = retained * two_bands(claims, euro * rules.claims_threshold, CLAIMS_RATES)
        margin = np.maximum(on_premiums, on_claims)
        if amended:
            margin = held_up(margin, over_lines(gross.reserves - lines.recoverables))
        return {
            "solvency_i_premium_basis": on_premiums,
            "solvency_i_claims_basis": on_claims,
            "solvency_i_margin": np.maximum(margin, euro * rules.guarantee_fund),
            "inadmissible": volumes.net_discount(lines) * amended,
        }

    def assess(self, prepared: Arrays, ledger: Arrays) -> Arrays:
        known = {name: prepared[name] for name in self.variables if name in prepared}
        admissible = ledger["net_worth"] - prepared["inadmissible"]
        lesser = np.minimum(prepared["solvency_i_margin"], np.maximum(admissible, 0) / (1 - SUBORDINATED))
        return known | {
            "solvency_i_available": admissible + np.minimum(ledger["subordinated_debt"], SUBORDINATED * lesser)
        }


REGIME = SolvencyIRegime
