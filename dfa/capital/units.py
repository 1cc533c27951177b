"""A strategy's profit split into units: by line with investments apart, and by type of risk."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats, movement, ratio
from dfa.capital.needs import compact
from dfa.capital.trial import CapitalTrial
from dfa.company.brought_forward import Flows
from dfa.company.gross import add_discount
from dfa.company.underwriting import InsuranceAccounts, over_lines
from dfa.engine.projection import StrategyAccounts
from dfa.engine.runner import cut
from dfa.engine.underwriting import LedgerInputs
from dfa.spec.company import Investments
from dfa.spec.tolerance import Statement
from dfa.subsets import joined
from dfa.world.cohorts import CAUSES
from dfa.world.economy.rates import Forward

INVESTMENTS = "investments"
RISKS = ("attritional", "large", "catastrophe", "reserves", "reinsurer_default", INVESTMENTS)
"""The first four are the causes of claims, in their order."""
_RISK_COVERED = {"share": 0, "year": 0, "claim": 1, "event": 2}
"""By what a treaty acts on: the risk that bears its reinstatements and other terms that move with losses."""


@dataclass(frozen=True)
class Contributions:
    """Units' profits before tax, as [unit, year, simulation] `lines` and `risks`, with the statement's `margins`."""

    lines: Floats
    risks: Floats
    kept: Floats
    """[year, simulation]: the share of profit or loss that is left after tax and dividends."""
    margins: Floats
    hurdles: Floats
    """[year tested, simulation]: the net worth that the statement asks for."""
    cash_rate: Floats
    profit: Floats
    """[line or investments, simulation]: yearly over the plan, before tax and before income on capital."""
    totals: Floats
    """[profit before tax, tax, risk-free return on net worth, net worth it was earned on; simulation], yearly."""

    @classmethod
    def joined(cls, blocks: list["Contributions"]) -> "Contributions":
        return cls(*(np.concatenate([getattr(block, name) for block in blocks], axis=-1) for name in vars(blocks[0])))


@dataclass(frozen=True)
class Units:
    """A strategy's business split into units of capital. `result` and `funds` are [year, line, simulation]."""

    trial: CapitalTrial
    result: Floats
    funds: Floats
    revalued: Floats
    """The gain on each line's reserves from unforeseen interest rates, which goes to investments with the bonds'."""
    line_risks: Floats
    """[type of risk but investments, line, year, simulation]."""
    brought_forward: Floats
    """[line, year, simulation]: the part of each line's earnings that is on its opening position."""
    claims_owed: Floats
    """[year, line, 1]: means."""

    @classmethod
    def of(cls, trial: CapitalTrial, accounts: StrategyAccounts) -> "Units":
        last = len(trial.insurance.result) - 1
        revalued, risks, lines = revaluation(accounts, last), _underwriting_by_risk(accounts, last), accounts.lines
        risks[RISKS.index("reserves")] -= revalued.swapaxes(0, 1)
        result, funds = cut(lines.result, last) - revalued, cut(lines.funds, last)
        forward = accounts.underwriting.brought_forward
        old = (forward.whole + forward.cover(lines)[0]).earnings(accounts.returns["cash"].total[:, None])[: last + 1]
        old = with_revaluation_apart(accounts, revalued, old, old)[1].swapaxes(0, 1)
        owed = (np.cumsum(accounts.gross.paid, axis=0) + accounts.gross.reserves)[: last + 1].mean(
            axis=-1, keepdims=True
        )
        return cls(trial, result, funds, revalued, compact(risks), compact(old), owed)

    @classmethod
    def joined(cls, slices: Sequence["Units"]) -> "Units":
        """The units of a block's slices, which share its trial, as one."""
        counts = [part.result.shape[-1] for part in slices]
        arrays = [(part.result, part.funds, part.revalued, part.line_risks, part.brought_forward) for part in slices]
        owed = np.average([part.claims_owed for part in slices], axis=0, weights=counts)
        return cls(slices[0].trial, *joined(arrays, counts), owed)

    @property
    def _risk_free(self) -> Floats:
        return self.trial.returns.cash_rate

    def coalition(self, lines: Collection[int], with_investments: bool) -> CapitalTrial:
        """A company of just these units, with no opening tax losses, working capital, new capital, debt or rules.

        Lines on their own earn the cash rate. Investments hold all the lines' funds, and pay that rate on those of
        the lines that are absent (Coutts and Thomas, 9.6).
        """
        inside, rate = np.isin(np.arange(self.result.shape[1]), list(lines)), self._risk_free
        result, funds, returns = (
            self.result[:, inside].sum(axis=1),
            self.funds[:, inside].sum(axis=1),
            self.trial.returns,
        )
        if with_investments:
            borrowed = self.funds[:, ~inside].sum(axis=1)
            result = result - rate * (borrowed - movement(borrowed) / 2) / (1 + rate / 2) + over_lines(self.revalued)
            funds = funds + borrowed
        else:
            returns = returns.in_cash
        company = self.trial.company
        tax = company.tax.model_copy(update={"opening_losses": 0.0})
        company = company.stripped().model_copy(update={"management": (), "tax": tax})
        if not with_investments:
            company = company.model_copy(update={"portfolio": {}, "investments": Investments()})
        nothing, owed = np.zeros((len(funds), 1)), self.claims_owed[:, inside | (not inside.any())].sum(axis=1)
        insurance = InsuranceAccounts(result, result + movement(funds), nothing, funds)
        inputs = LedgerInputs(insurance, nothing, nothing, owed, ())
        return CapitalTrial(company, None, self.trial.plan_years, (), inputs, returns)

    def contributions(self, capital: float, statement: Statement) -> Contributions:
        position = self.trial.at(capital, [statement], ("profit_before_tax", "tax", "dividends"))
        profit, rate = position["profit_before_tax"], self._risk_free
        opening_worth = np.roll(position["net_worth"], 1, axis=0)
        lines = Flows.booked(self.result, self.funds).earnings(rate[:, None]).swapaxes(0, 1)
        investments = (profit - rate * opening_worth - lines.sum(axis=0))[None]
        on_assets = profit - rate * opening_worth - over_lines(self.result)
        risks = np.concatenate([self.line_risks.sum(axis=1, dtype=float), on_assets[None]])
        kept, tested = 1 - ratio(position["tax"] + position["dividends"], profit), slice(statement.years.stop)
        units, plan = np.concatenate([lines, investments]), slice(1, self.trial.plan_years + 1)
        totals = np.array([profit, position["tax"], rate * opening_worth, opening_worth])
        margins = self.trial.margins(statement, position)
        return Contributions(
            units[:, tested],
            risks[:, tested],
            kept[tested],
            margins,
            position["net_worth"][tested][-len(margins) :] - margins
            if statement.is_ratio
            else 0 * margins + statement.hurdle,
            np.broadcast_to(rate, profit.shape)[tested],
            units[:, plan].mean(axis=1),
            totals[:, plan].mean(axis=1),
        )


def revaluation(accounts: StrategyAccounts, last: int) -> Floats:
    """Gross reserves' revaluation against last year's forward rates, scaled to net, as [year, line, simulation]."""
    world, gross = accounts.underwriting.gross_business.world, accounts.gross
    if world.curve is None or accounts.company.reserve_discount_rate is not None:
        return np.zeros((last + 1, gross.reserves.shape[1], 1))
    reserves, foreseen = gross.reserves[: last + 1], np.zeros_like(gross.discount[: last + 1])
    for year in world.losses.years:
        add_discount(foreseen, year.year, year.by_runoff(), Forward(world.curve), since=1)
    foreseen[0] = gross.discount[0]
    kept = np.clip(1 - ratio(accounts.lines.recoverables[: last + 1], reserves), 0, 1)
    return np.asarray((gross.discount[: last + 1] - foreseen) * kept)


def with_revaluation_apart(
    accounts: StrategyAccounts, revalued: Floats, whole: Floats, old: Floats
) -> tuple[Floats, Floats]:
    """The lines' earnings, and those on what they bring forward, each less its share of `revalued`."""
    if not revalued.any():
        return whole, old
    gross, years = accounts.gross, slice(len(revalued))
    reserves = gross.reserves[years] - gross.discount[years]
    share = np.clip(ratio(accounts.underwriting.brought_forward.claims.funds[years], reserves), 0, 1)
    return whole - revalued, old - share * revalued


def _underwriting_by_risk(accounts: StrategyAccounts, last: int) -> Floats:
    """Net new claims as first estimated, as [type, line, year, simulation]. All learnt later is reserve risk."""
    losses, lines = accounts.underwriting.gross_business.world.losses, accounts.lines
    risks = np.zeros((len(RISKS) - 1, last + 1, len(accounts.resolved.model.lines), losses.simulations))
    for year in losses.years[1 : last + 1]:
        for cohort, first in zip(year.cohorts, year.sizes * year.factors(year.year, year.end), strict=True):
            risks[cohort.cause, year.year, cohort.line] -= first
    for cession in lines.by_treaty():
        first = cession.widen(cession.trace.first_estimates(last)).swapaxes(0, 1)
        cession.add_to(risks[: len(CAUSES), : first.shape[1]], first)
        covered = min(
            _RISK_COVERED[cession.contract.treaty.kind.acts_on], 2 if accounts.resolved.model.catastrophes else 1
        )
        cession.add_to(risks[covered], (cession.commission() - cession.earned())[: last + 1])
        cession.add_to(risks[RISKS.index("reinsurer_default")], -movement(cession.bad_debts())[: last + 1])
    premiums = accounts.gross.premiums
    risks[0] += (premiums.earned - premiums.commission - premiums.expenses)[: last + 1]
    risks[RISKS.index("reserves")] += lines.result[: last + 1] - risks.sum(axis=0)
    return risks.swapaxes(1, 2)
