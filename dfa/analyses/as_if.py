"""As-if: what each strategy would have recovered on a listing of losses."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dfa.arrays import Floats
from dfa.checks.listings import listing_warnings, require_columns, require_premium
from dfa.checks.programmes import tower_gaps
from dfa.errors import InputError
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.groups import Groups
from dfa.reinsurance.listing import Listing, losses_of
from dfa.reinsurance.overlap import REMEDY
from dfa.reinsurance.programme import Cessions, Programme
from dfa.reinsurance.resolving import contracts_of
from dfa.reinsurance.settlement import final_account
from dfa.reinsurance.technical import technical_prices
from dfa.spec.economy import Economy
from dfa.spec.line import Line
from dfa.spec.model import Model
from dfa.spec.values import MOST_YEARS, at
from dfa.world.losses import Losses
from dfa.world.pilot import PilotDraws
from dfa.world.plan import plan_of, plans_under

_AMOUNTS = ("recoveries", "premium", "reinstatement_premium", "commission")


def _for_listing(model: Model, listing: Listing) -> Model:
    """The model with a full year's business in each listed year, and no claims of its own."""
    names = list(model.lines) or list(dict.fromkeys(listing.rows.get("line", ["all"])))
    kept = ("line_class", "premium", "sums_insured")
    lines = {
        name: Line.model_construct(**{key: getattr(model.lines.get(name, Line()), key) for key in kept})
        for name in names
    }
    economy = Economy() if listing.is_simulated else model.economy
    return model.model_copy(
        update={"plan_years": listing.years, "lines": lines, "catastrophes": {}, "economy": economy}
    )


def warnings_for(model: Model, listing: Listing) -> list[str]:
    """Gaps in towers, columns left unread, and terms to which the listing gives nothing to do."""
    listed = _for_listing(model, listing).model_copy(update={"plan_years": min(listing.years, MOST_YEARS)})
    notes = [str(model._source.problem(*gap)) for gap in tower_gaps(listed, plan_of(listed))]
    for place, treaty in model.treaties():
        if treaty.standby:
            notes.append(str(model._source.problem((*place, "standby"), "is applied here in every year, as if bought")))
    for name in (name for name, strategy in model.strategies.items() if strategy.volume):
        text = "is not applied here: the listing's losses and the file's premiums are taken as they stand"
        notes.append(str(model._source.problem(("strategies", name, "volume"), text)))
    return list(dict.fromkeys([*notes, *listing_warnings(listing, model)]))


def as_if(model: Model, listing: Listing) -> dict[str, Any]:
    require_premium(model)
    require_columns(listing, model)
    listed = _for_listing(model, listing)
    plan = plan_of(listed)
    losses = losses_of(listing, listed)
    programmes = {name: strategy.reinsurance for name, strategy in model.all_strategies.items()}
    prices = _technical_prices(model)
    gross = np.array([year.claims.size.sum() for year in losses.years])
    labels = ["opening", *range(listing.first_year, listing.first_year + listing.years)]
    shown = slice(0 if len(losses.years[0].claims.size) else 1, None)
    strategies = {}
    for name, treaties in programmes.items():
        technical = {
            treaty: [at(values[: model.plan_years], year) for year in range(1, listing.years + 1)]
            for treaty, values in prices.get(name, {}).items()
        }
        contracts = contracts_of(listed, plan, treaties, technical, [treaty.name for treaty in treaties])
        accounts, ceded = _ceded(contracts, losses, listing)
        strategies[name] = {
            "gross": float(gross.sum()),
            "net": float((gross - ceded).sum()),
            "by_year": {"gross": gross[shown].tolist(), "net": (gross - ceded)[shown].tolist()},
            "treaties": {
                treaty: {key: float(values.sum()) for key, values in account.items()}
                | {"by_year": {key: values[shown].tolist() for key, values in account.items()}}
                for treaty, account in accounts.items()
            },
        }
    return {"years": labels[shown], "strategies": strategies}


def _technical_prices(model: Model) -> dict[str, dict[str, Sequence[float]]]:
    """Technical prices from the model's own claims: a price must not know the losses that it will face."""
    programmes = {name: strategy.reinsurance for name, strategy in model.strategies.items()}
    plan = plan_of(model)
    plans = plans_under(model, plan, model.strategies)
    pilot = PilotDraws(model, plan, tuple(plans.values()))
    prices = technical_prices(pilot, programmes, plans) if model.lines else {}
    for place, treaty in model.treaties():
        if treaty.technical and not any(prices[str(place[1])][treaty.name]):
            message = "is worked out from the model's own claims, and none reaches this treaty. Give it a premium."
            raise InputError(model._source.problem((*place, "technical"), message))
    return prices


def _refuse_over_cession(losses: Losses, cessions: dict[str, Cessions], listing: Listing) -> None:
    """Refuse treaties that cede more than a loss. A listing can hold events that the model's own claims could not."""
    indemnities = [
        each.contract.treaty for each in cessions.values() if each.contract.treaty.trigger != "industry_index"
    ]
    on_events = [treaty for treaty in indemnities if treaty.kind.acts_on != "year"]
    for year in losses.years[1:] if len(indemnities) > 1 else ():
        claims = year.claims
        assert claims.claim is not None
        events, whole_year = (Groups.of(claims.offsets, labels) for labels in (claims.occurrence, 0 * claims.claim))
        for what, groups, treaties in (("event", events, on_events), ("year", whole_year, indemnities)):
            ceded = {
                treaty.name: groups.total(cession.by_row())
                for treaty in treaties
                if (cession := cessions[treaty.name].by_year.get(year.year))
            }
            if len(over := np.flatnonzero(sum(ceded.values()) > groups.total(claims.size) * (1 + 1e-9))):
                names = " and ".join(f'"{name}"' for name, values in ceded.items() if values[over[0]] > 0)
                row = claims.claim[over[0] if groups.bounds is None else groups.bounds[over[0]]]
                message = f"{names} together cede more than the loss of this {what}. {REMEDY}"
                raise InputError(listing.problem(int(row), message))


def _ceded(
    contracts: tuple[Contract, ...], losses: Losses, listing: Listing
) -> tuple[dict[str, dict[str, Floats]], Floats]:
    """Each treaty's account by contract year, and all recoveries by accident year."""
    cessions, ceded, accounts = Programme(losses).cede(contracts), np.zeros(len(losses.years)), {}
    _refuse_over_cession(
        losses, {contract.treaty.name: cessions[contract.treaty.name] for contract in contracts}, listing
    )
    for contract in contracts:
        name = contract.treaty.name
        final, columns = final_account(contract, cessions[name]), cessions[name].columns
        accounts[name] = {key: np.zeros(len(ceded)) for key in _AMOUNTS}
        for key, values in accounts[name].items():
            values[[terms.year for terms in contract.years]] = columns.widen(getattr(final, key))[:, 0]
        for year, cession in cessions[name].by_year.items():
            ceded[year] += cession.by_row().sum()
    return accounts, ceded
