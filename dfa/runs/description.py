"""What a model assumes and leaves out, as plain data that outlives its files."""

import math
from collections.abc import Iterator

from dfa.checks.warnings import warnings_about
from dfa.engine.resolved import ResolvedModel
from dfa.reinsurance.contracts import Contract
from dfa.runs.exhibit_data import Description, StatedTolerance, StatedTreaty
from dfa.spec.model import Model
from dfa.spec.tolerance import Statement
from dfa.spec.values import at


def described(resolved: ResolvedModel) -> Description:
    model = resolved.model
    stated = {key: value for key, value in model._source.data.items() if key not in ("format", "simulation")}
    company = dict(stated.get("company") or {}) | {"capital": model.company.capital}
    return {
        "assumptions": stated | {"company": company},
        "statements": [_stated(statement) for statement in model.risk_tolerance],
        "programmes": {
            name: [_first_year(contract) for contract in contracts] for name, contracts in resolved.contracts.items()
        },
        "warnings": [
            f"{warning.place}: {warning.message}" if warning.place else warning.message
            for warning in warnings_about(model)
        ],
        "left_out": list(_left_out(model)),
    }


def _stated(statement: Statement) -> StatedTolerance:
    return {
        "name": statement.name,
        "measure": statement.measure,
        "company": statement.company,
        "below": statement.below,
        "above": statement.above,
        "since": statement.since,
        "by_year": statement.by_year,
        "in_year": statement.in_year,
        "at_most": statement.at_most,
        "risk_measure": statement.risk_measure,
        "years": list(statement.years),
    }


def _first_year(contract: Contract) -> StatedTreaty:
    treaty, terms = contract.treaty, contract.years[0]
    return {
        "name": treaty.name,
        "type": treaty.type,
        "order": treaty.order,
        "lines": list(treaty.lines) if treaty.lines else None,
        "perils": list(treaty.perils) if treaty.perils else None,
        "standby": treaty.standby,
        "exhaustion": treaty.exhaustion,
        "retention": terms.retention,
        "limit": terms.limit if math.isfinite(terms.limit) else None,
        "share": float(max(terms.shares)),
        "placed": at(treaty.placed, 1),
    }


def _left_out(model: Model) -> Iterator[str]:
    economy, lines = model.economy, model.lines.values()
    reserves = any(line.opening.total_reserves or len(line.payout or ()) > 1 for line in lines)
    revised = any(line.reserve_volatility or line.opening.chain_ladder for line in lines)
    treaties = [treaty for _, treaty in model.treaties()]
    absent = {
        "Catastrophes: none is modelled.": not model.catastrophes,
        "Surprises in inflation.": not (economy.inflation.sd or economy.scenarios),
        "Investment returns and their risk.": not economy.given("assets", "scenarios", "interest_rates"),
        "Interest rates: bonds are a fund with a volatility.": not economy.interest_rates
        and economy.given("assets", "scenarios"),
        "Errors in reserves, other than from inflation and timing.": reserves and not revised,
        "The underwriting cycle: prices stay as planned.": not model.market,
        "Any tie between the lines' own results, which makes the bad tail too light.": len(lines) > 1
        and not model.dependence.given("copulas", "common_shocks"),
        "The failure of a reinsurer.": treaties and not any(treaty.panel for treaty in treaties),
        "Management's response: the plan goes on whatever happens.": not model.companies[
            model.strategy_called(None)
        ].management,
        "Tax.": not model.company.tax.rate,
    }
    yield from (text for text, is_absent in absent.items() if is_absent)
    yield "Currency, operational and liquidity risk, and any repricing for inflation."
    yield "Events between year ends: the company is tested once a year, and trades on after ruin."
    yield "Error in the assumptions. Every range in this report measures simulation error alone."
