"""The Solvency II balance sheet and capital requirements of a projected company."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.company.by_line import ByLine
from dfa.company.underwriting import over_lines
from dfa.lazy import once
from dfa.regulation import calibration as law
from dfa.regulation import standard_formula as formula
from dfa.regulation import volumes
from dfa.regulation.exposures import Exposures, mean
from dfa.regulation.outlook import PlanOutlook
from dfa.regulation.provisions import Obligations, RunOffCosts, Weights
from dfa.regulation.regime import Arrays, Markets
from dfa.regulation.valuation import SolvencyValuation, bond_losses
from dfa.spec.model import Model
from dfa.spec.regulation import Segment, SolvencyII
from dfa.subsets import Memo
from dfa.world.economy.rates import FlatRate, YieldCurve, todays_curve


@dataclass(frozen=True)
class SolvencyIIRegime:
    model: Model
    section: SolvencyII
    outlook: PlanOutlook
    _flat: Memo = field(default_factory=Memo)

    variables = {
        "best_estimate": "Best estimate, net of reinsurance",
        "risk_margin": "Risk margin",
        "own_funds": "Own funds",
        "own_funds_for_mcr": "Own funds that may cover the MCR",
        "scr_premium_reserve": "SCR for non-life premium and reserve risk",
        "scr_catastrophe": "SCR for catastrophe risk",
        "scr_non_life": "SCR for non-life underwriting risk",
        "scr_health": "SCR for health underwriting risk",
        "scr_market": "SCR for market risk",
        "scr_default": "SCR for counterparty default risk",
        "scr_basic": "Basic SCR",
        "scr_operational": "SCR for operational risk",
        "scr_tax_adjustment": "Loss absorbed by deferred tax",
        "scr": "Solvency capital requirement",
        "mcr": "Minimum capital requirement",
    }
    charges_catastrophes = True
    yardsticks = {
        "scr_ratio": "SCR ratio",
        "mcr_ratio": "MCR ratio",
    }

    @property
    def _rules(self) -> law.SolvencyIIRules:
        return law.RULES[self.section.rules]

    @once
    def _segments(self) -> dict[Segment, list[int]]:
        """The positions of each segment's lines."""
        segments: dict[Segment, list[int]] = {}
        for entry, group in volumes.groups_of(self.model, self.section.lines).items():
            segments.setdefault(self.section.lines[entry], []).extend(group)
        return {segment: sorted(segments[segment]) for segment in law.SEGMENTS if segment in segments}

    def _valuation(self, curve: YieldCurve | None, years: int) -> SolvencyValuation:
        discount = curve or FlatRate(self.section.risk_free_rate or 0.0)
        compute = partial(SolvencyValuation.of, self.outlook, discount, years, self._rules)
        return (curve.memo if curve else self._flat).get((self.outlook.key, self.section.rules, years), compute)

    def _by_segment(self, by_line: Floats) -> dict[Segment, Floats]:
        return {segment: add_up(by_line[:, line] for line in group) for segment, group in self._segments.items()}

    def prepare(self, lines: ByLine, markets: Markets) -> Arrays:
        premiums, plan, price = lines.gross.premiums, lines.plan, lines.business.price
        valuation = self._valuation(markets.curve, plan.horizon + 1)
        gross, discounts = Obligations(lines.gross.reserves, premiums.unearned, price), valuation.best
        net = Obligations(gross.reserves - lines.recoverables, gross.unearned - lines.ceded_unearned, price)
        current, costs = volumes.prospective(lines), RunOffCosts.of(self.outlook, lines.business)

        def best_estimate(weights: Weights) -> Floats:
            return over_lines(net.value(weights)) + costs.value(weights)

        by_line, running_off = net.value(discounts), costs.value(discounts)
        best = over_lines(by_line) + running_off
        provisions = over_lines(gross.value(discounts)) + running_off
        awaited = volumes.due_from_reinsurers(lines) - over_lines(lines.recoverables)
        recoverables = provisions - best + awaited

        premium_reserve, health = self._premium_and_reserve(current, net, discounts)
        unprotected = self._premium_and_reserve(lines.only(lambda _: False), gross, discounts)
        catastrophe, ceded_catastrophe = volumes.coming_catastrophe(lines, law.CATASTROPHE_RETURN_PERIOD)
        mitigation = np.maximum(sum(unprotected) - premium_reserve - health, 0) + ceded_catastrophe

        margin = self._risk_margin(current, net, recoverables, provisions, valuation)
        booked = (
            over_lines(net.reserves + net.unearned) - volumes.net_discount(lines) - volumes.net_deferred_costs(lines)
        )
        rise, fall, spread = bond_losses(self.section, markets, plan.horizon + 1, self._rules)
        written = self._by_segment(volumes.net_written(current))
        return {
            "best_estimate": best,
            "risk_margin": margin,
            "restatement": booked - best - margin,
            "scr_premium_reserve": premium_reserve,
            "scr_catastrophe": catastrophe,
            "scr_non_life": formula.combined(premium_reserve, catastrophe, law.CATASTROPHE_CORRELATION),
            "scr_health": health,
            "loss_if_rates_rise": best_estimate(valuation.risen) - best,
            "loss_if_rates_fall": best_estimate(valuation.fallen) - best,
            "bonds_if_rates_rise": rise,
            "bonds_if_rates_fall": fall,
            "bonds_if_spreads_widen": spread,
            "loss_if_reinsurers_fail": formula.reinsurance_loss(recoverables, mitigation),
            "operational_base": self._operational_base(lines, provisions),
            "linear_mcr": formula.linear_mcr(self._by_segment(by_line), written, self._rules),
        }

    def _adjusted(self, lines: ByLine) -> Collection[Segment]:
        """The segments that may take credit for non-proportional reinsurance."""
        if not self._rules.non_proportional_needs_cover:
            return self._segments
        layers = [
            contract.covered
            for contract in lines.contracts
            if not (contract.treaty.is_proportional or contract.treaty.standby)
        ]
        return [
            segment
            for segment, group in self._segments.items()
            if all(any(covered[line] for covered in layers) for line in group)
        ]

    def exposures(self, measure: str, lines: ByLine, position: Arrays) -> Exposures:
        adjusted, current = self._adjusted(lines), volumes.prospective(lines)

        def requirement(exposed: Exposures) -> Floats:
            premium, reserves = self._by_segment(exposed.premium), self._by_segment(exposed.reserves)
            non_life, health = formula.premium_and_reserve(premium, reserves, adjusted)
            non_life = formula.combined(non_life, exposed.catastrophe, law.CATASTROPHE_CORRELATION)
            scr = formula.basic_scr(exposed.assets, 0.0, health, non_life)
            if measure == "scr_ratio":
                return scr
            return formula.mcr(formula.linear_mcr(reserves, premium, self._rules), scr, 0.0)

        years = lines.plan.horizon + 1
        discounts = self._valuation(todays_curve(self.model.economy), years).best
        return Exposures(
            requirement,
            mean(np.maximum(*self._earned(current))),
            mean(lines.gross.reserves - lines.recoverables) * discounts.claims,
            mean(position["scr_catastrophe"]),
            mean(position["scr_market"]),
            mean(lines.gross.premiums.unearned - lines.ceded_unearned),
        )

    def _earned(self, lines: ByLine) -> tuple[Floats, Floats]:
        """Net premium by line, in the coming year and in the past one."""
        past = lines.gross.premiums.earned - lines.ceded_earned
        past[lines.plan.plan_years + 1 :] = 0  # a closed company may look forward only (Article 116(4))
        return volumes.coming_net_earned(lines), past

    def _premium_and_reserve(self, lines: ByLine, owed: Obligations, discounts: Weights) -> tuple[Floats, Floats]:
        coming, past = map(self._by_segment, self._earned(lines))
        premium = {segment: np.maximum(coming[segment], earned) for segment, earned in past.items()}
        reserves = self._by_segment(owed.claims_provision(discounts))
        non_life, health = formula.premium_and_reserve(premium, reserves, self._adjusted(lines))
        nothing = np.zeros((lines.plan.horizon + 1, 1))
        return non_life + nothing, health + nothing

    def _operational_base(self, lines: ByLine, provisions: Floats) -> Floats:
        first = lines.plan.earned[1]
        earned = volumes.with_opening(over_lines(lines.gross.premiums.earned), first.sum())
        before = np.roll(earned, 1, axis=0)
        openings = [line.opening for line in self.model.lines.values()]
        established = [bool(opening.total_reserves or opening.unearned_premium) for opening in openings]
        before[0], before[1] = earned[0], first[established].sum()
        return formula.operational_base(earned, before, provisions)

    def _risk_margin(
        self, lines: ByLine, net: Obligations, recoverables: Floats, provisions: Floats, valuation: SolvencyValuation
    ) -> Floats:
        """The cost of the SCR of an insurer that takes over the book and writes nothing new (Articles 37 and 38).

        Its first year bears the unexpired risks. Later years bear reserve risk in proportion to the best estimate left.
        """
        plan, discounts = lines.plan, valuation.best
        probability = law.DEFAULT_PROBABILITY[self.section.counterparty_rating]
        default = formula.type_1_default([formula.reinsurance_loss(recoverables, 0.0)], probability)
        base = formula.operational_base(0.0, 0.0, provisions)

        def scr(premium: dict[Segment, Floats], reserves: Floats, catastrophe: Floats | float) -> Floats:
            non_life, health = formula.premium_and_reserve(premium, self._by_segment(reserves), self._adjusted(lines))
            non_life = formula.combined(non_life, catastrophe, law.CATASTROPHE_CORRELATION)
            basic = formula.basic_scr(0.0, default, health, non_life)
            return basic + formula.operational(base, basic)

        coming = volumes.coming_earned(plan)
        unexpired = np.minimum(ratio(plan.unearned.sum(axis=1), coming.sum(axis=1)), 1)[:, None]
        catastrophe = unexpired * volumes.coming_catastrophe(lines, law.CATASTROPHE_RETURN_PERIOD)[0]
        first = scr(self._by_segment(net.unearned), net.claims_provision(discounts), catastrophe)

        # Where recoveries in arrears exceed a line's reserves, it is treated as having none.
        owed = Obligations(np.maximum(net.reserves, 0), np.maximum(net.unearned, 0), net.price)
        best = owed.value(discounts)
        later = ratio(over_lines(owed.value(valuation.later_margin)), over_lines(best))
        return np.asarray(valuation.first_margin * first + later * scr({}, best, 0.0))

    def assess(self, prepared: Arrays, ledger: Arrays) -> Arrays:
        company, unrealised = self.model.company, ledger["unrealised_bond_gains"]
        bonds = ledger["bonds"] + unrealised
        market = formula.market(
            prepared["loss_if_rates_rise"] + prepared["bonds_if_rates_rise"] * bonds,
            prepared["loss_if_rates_fall"] + prepared["bonds_if_rates_fall"] * bonds,
            law.EQUITY_FALL * ledger["equities"],
            law.PROPERTY_FALL * ledger["property"],
            prepared["bonds_if_spreads_widen"] * bonds,
            self._rules,
        )
        probability = law.DEFAULT_PROBABILITY[self.section.counterparty_rating]
        type_1 = formula.type_1_default([prepared["loss_if_reinsurers_fail"], ledger["cash"]], probability)
        default = formula.combined(type_1, law.TYPE_2_FALL * company.working_capital, law.TYPE_1_WITH_TYPE_2)
        basic = formula.basic_scr(market, default, prepared["scr_health"], prepared["scr_non_life"])
        operational = formula.operational(prepared["operational_base"], basic)

        # A gain on restatement is taxed and a loss earns no credit, so a shock can release only the tax provided.
        gain, before_tax = prepared["restatement"] + unrealised, basic + operational
        deferred_tax = company.tax.rate * np.maximum(gain, 0)
        absorbed = np.minimum(deferred_tax, company.tax.rate * before_tax)
        scr = before_tax - absorbed
        floor = (self.model.regulation.euro or 1.0) * formula.mcr_floor(self._segments)
        mcr, debt = formula.mcr(prepared["linear_mcr"], scr, floor), ledger["subordinated_debt"]
        tier_1 = ledger["net_worth"] + gain - deferred_tax
        return {name: prepared[name] for name in self.variables if name in prepared} | {
            "own_funds": tier_1 + np.minimum(debt, law.TIER_2_OF_SCR * scr),
            "own_funds_for_mcr": tier_1 + np.minimum(debt, law.TIER_2_OF_MCR * mcr),
            "scr_market": market,
            "scr_default": default,
            "scr_basic": basic,
            "scr_operational": operational,
            "scr_tax_adjustment": absorbed,
            "scr": scr,
            "mcr": mcr,
        }


REGIME = SolvencyIIRegime
