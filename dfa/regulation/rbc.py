"""NAIC risk-based capital for property and casualty insurers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from dfa.arrays import Floats, movement, ratio
from dfa.company.by_line import ByLine
from dfa.company.gross import premiums_of
from dfa.company.underwriting import over_lines
from dfa.regulation import volumes
from dfa.regulation.exposures import Exposures, mean
from dfa.regulation.outlook import PlanOutlook
from dfa.regulation.regime import Arrays, Markets
from dfa.spec.model import Model
from dfa.spec.regulation import Rbc, RbcLine
from dfa.spec.values import at

# The NAIC's instructions for 1996, as applied by Coutts and Thomas (1997), Appendix 3.
CASH = 0.003
RECOVERABLES_1996 = 0.10
# Not confirmed against the NAIC's own instructions. docs/regulation.md says what each rests on.
EQUITIES = 0.15
PROPERTY = 0.10
CONCENTRATION = 0.3
HIGHEST_EXPENSE_RATIO = 4.0
OPERATIONAL_2018 = 0.03
CATASTROPHE_RETURN_PERIOD = 100


def _diversified(rates: Sequence[Floats | float], amounts: Sequence[Floats]) -> Floats:
    """The lines' charges, less up to 30% for a book that is spread over many."""
    amounts = [np.maximum(amount, 0) for amount in amounts]
    charge = sum(np.maximum(rate, 0) * amount for rate, amount in zip(rates, amounts, strict=True))
    largest = ratio(reduce(np.maximum, amounts), reduce(np.add, amounts))
    return charge * (1 - CONCENTRATION + CONCENTRATION * largest)


def reserve_charge(factors: Sequence[RbcLine], reserves: Sequence[Floats]) -> Floats:
    """The RBC charge for reserves (R4), before its half of the charge on reinsurance."""
    return _diversified([(1 + line.reserve_risk) * line.reserve_discount - 1 for line in factors], reserves)


def premium_charge(factors: Sequence[RbcLine], written: Sequence[Floats], expense_ratio: Floats | float) -> Floats:
    """The RBC charge for written premium (R5)."""
    return _diversified([line.loss_ratio * line.premium_discount + expense_ratio - 1 for line in factors], written)


def share_credit(credit: Floats, reserves: Floats, rules: int) -> tuple[Floats, Floats]:
    """R3 and R4. Half the credit charge joins the reserve charge; in the later form, only if that is the larger."""
    moved = credit / 2 if rules == 1996 else np.where(reserves > credit / 2, credit / 2, 0)
    return credit - moved, reserves + moved


def after_covariance(*charges: Floats) -> Floats:
    return np.asarray(np.sqrt(sum(charge * charge for charge in charges)))


@dataclass(frozen=True)
class RbcRegime:
    model: Model
    section: Rbc
    outlook: PlanOutlook

    yardsticks = {"rbc_ratio": "RBC ratio, to the company action level"}

    @property
    def charges_catastrophes(self) -> bool:
        return self.section.rules > 1996

    @property
    def variables(self) -> dict[str, str]:
        later = {"rbc_rcat": "RBC for catastrophes (Rcat)", "rbc_operational": "RBC for operational risk"}
        return {
            "rbc_r1": "RBC for fixed income (R1)",
            "rbc_r2": "RBC for equities and property (R2)",
            "rbc_r3": "RBC for credit (R3)",
            "rbc_r4": "RBC for reserves (R4)",
            "rbc_r5": "RBC for written premium (R5)",
            **(later if self.section.rules == 2018 else {}),
            "rbc": "RBC at the company action level",
            "rbc_adjusted_capital": "Total adjusted capital",
        }

    def prepare(self, lines: ByLine, markets: Markets) -> Arrays:
        # Statutory accounts show reserves and premiums before retroactive reinsurance.
        section, current = self.section, volumes.prospective(lines)
        groups, factors = volumes.groups_of(self.model, section.lines).values(), list(section.lines.values())
        reserves, written = lines.gross.reserves - current.recoverables, volumes.net_written(current)
        expense_ratio = self._expense_ratio(current, over_lines(written))
        on_reserves = reserve_charge(factors, [over_lines(reserves[:, group]) for group in groups])
        on_premium = premium_charge(factors, [over_lines(written[:, group]) for group in groups], expense_ratio)

        owed = np.maximum(volumes.due_from_reinsurers(lines) + over_lines(lines.ceded_unearned), 0)
        rate = RECOVERABLES_1996 if section.rules == 1996 else section.recoverables or 0.0
        r3, r4 = share_credit(rate * owed, on_reserves, section.rules)
        charges = {"rbc_r3": r3, "rbc_r4": r4, "rbc_r5": on_premium}
        if section.rules == 2018:
            net, ceded = volumes.coming_catastrophe(lines, CATASTROPHE_RETURN_PERIOD)
            charges["rbc_rcat"] = net + (section.ceded_catastrophe or 0.0) * ceded
        return charges | {
            "underwriting": after_covariance(*charges.values()),
            "inadmissible": volumes.net_deferred_costs(lines) + volumes.net_discount(lines),
        }

    def exposures(self, measure: str, lines: ByLine, position: Arrays) -> Exposures:
        current, factors = volumes.prospective(lines), list(self.section.lines.values())
        groups, written = volumes.groups_of(self.model, self.section.lines).values(), volumes.net_written(current)
        expense_ratio = mean(self._expense_ratio(current, over_lines(written)))

        def formula(exposed: Exposures) -> Floats:
            reserves, premium = (
                [over_lines(part[:, g]) for g in groups] for part in (exposed.reserves, exposed.premium)
            )
            charges = reserve_charge(factors, reserves), premium_charge(factors, premium, expense_ratio)
            return after_covariance(*charges, exposed.catastrophe, exposed.assets)

        assets = mean(after_covariance(position["rbc_r1"], position["rbc_r2"]))
        reserves, catastrophe = lines.gross.reserves - current.recoverables, position.get("rbc_rcat", 0 * assets)
        return Exposures(formula, mean(written), mean(reserves), mean(catastrophe), assets)

    def _expense_ratio(self, lines: ByLine, net_written: Floats) -> Floats:
        """Commission and expenses, less reinsurance commission and with nothing deferred, over net written premium."""
        if stated := self.section.expense_ratio:
            return np.array([[at(stated, year)] for year in range(len(net_written))])
        gross = over_lines(lines.gross.premiums.commission_paid + lines.gross.premiums.expenses)
        ceded = volumes.over_treaties(lines, lambda treaty: treaty.commission_earned + treaty.deferred_commission)
        cessions = volumes.full_year_cessions(lines, 1)
        planned = sum(at(contract.treaty.commission, 1) * premium.sum() for contract, premium in cessions)
        as_planned = premiums_of(self.model, lines.plan)
        first = over_lines(as_planned.commission_paid + as_planned.expenses)[1]
        costs = volumes.with_opening(gross - movement(ceded), first - planned)
        return np.clip(ratio(costs, net_written), 0, HIGHEST_EXPENSE_RATIO)

    def assess(self, prepared: Arrays, ledger: Arrays) -> Arrays:
        r1 = CASH * ledger["cash"] + (self.section.bonds or 0.0) * np.maximum(ledger["bonds"], 0)
        r2 = EQUITIES * ledger["equities"] + PROPERTY * ledger["property"]
        total = after_covariance(r1, r2, prepared["underwriting"])
        charges = {name: prepared[name] for name in self.variables if name in prepared}
        if self.section.rules == 2018:
            charges["rbc_operational"] = OPERATIONAL_2018 * total
            total = total + charges["rbc_operational"]
        capital = ledger["net_worth"] + ledger["subordinated_debt"] - prepared["inadmissible"]  # as surplus notes
        return charges | {"rbc_r1": r1, "rbc_r2": r2, "rbc": total, "rbc_adjusted_capital": capital}


REGIME = RbcRegime
