"""Whether treaties that see the same loss could together pay more than all of it.

The worst year is made of equal events, each made of equal claims. The share ceded changes direction only at the
edge of a layer, so only those sizes are tried.
"""

import math
from collections.abc import Sequence

import numpy as np

from dfa.arrays import Floats
from dfa.reinsurance.arithmetic import layer
from dfa.reinsurance.contracts import Contract, Terms, surplus_share
from dfa.text import exact, percent

InForce = Sequence[tuple[Contract, Terms]]

REMEDY = "Give one a later order, so that it sees the loss net of the other, or change the shares."

_LOSSES_IN_A_YEAR = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 1_000, 1_000_000)


def over_ceded(group: InForce, clash: bool) -> str | None:
    """How treaties could cede more than a loss, or None. `clash` says that one event can bring several claims."""
    edges = {
        edge
        for c, terms in group
        for edge in (terms.retention + terms.limit, terms.retention, c.treaty.franchise, _reaches_event_limit(terms))
    }
    sizes = sorted({edge for edge in edges if 0 < edge < math.inf}) or [1.0]
    claims = np.array([*sizes, 1e3 * sizes[-1], 1e6 * sizes[-1], 1e-6 * sizes[0]])
    # [number of losses, size of each, claim, event]
    year = np.outer(_LOSSES_IN_A_YEAR, claims)[:, :, None, None]
    claim = claims[:, None]
    event = claims if clash else claim
    ceded = _share_ceded(group, claim, event, year) * ((claim <= event) & (event <= year))
    too_much = ceded > 1 + 1e-9
    if not too_much.any():
        return None
    names = " and ".join(f'"{contract.treaty.name}"' for contract, _ in group)
    for position, size in enumerate(claims):
        if (share := ceded[0, position, position, position if clash else 0]) > 1 + 1e-9:
            loss = f"a loss of {exact(size)}" if edges.intersection([size]) else "a loss"
            return f"{names} have the same order and together cede {percent(share)} of {loss}."
    return f"{names} have the same order and can together cede {percent(ceded.max())} of a year's losses."


def _reaches_event_limit(terms: Terms) -> float:
    return float(terms.retention + terms.event_limit / (max(terms.shares) or 1.0))


def _share_ceded(group: InForce, claim: Floats, event: Floats, year: Floats) -> Floats:
    sizes = {"share": claim, "claim": claim, "event": event, "year": year}
    ceded = _surplus_share(group, claim) + np.zeros(np.broadcast_shapes(claim.shape, event.shape, year.shape))
    for contract, terms in group:
        treaty = contract.treaty
        if treaty.kind.by_sum_insured:
            continue
        size = sizes[treaty.kind.acts_on]
        each = layer(max(terms.shares) * size, terms.retention, terms.limit) * (size >= treaty.franchise)
        if math.isfinite(terms.occurrence_retention):  # with several claims in the event
            relief = layer(np.minimum(claim, terms.retention) * event / claim, terms.occurrence_retention, math.inf)
            each = each + relief * claim / event
        each = np.minimum(each, terms.event_limit * size / event)
        most = terms.limit if treaty.kind.has_principal else terms.aggregate_limit
        ceded += terms.placed * layer(each * year / size, terms.aggregate_deductible, most) / year
    return ceded


def _surplus_share(group: InForce, claim: Floats) -> Floats:
    """The most that the surplus treaties take of a claim, which may fall on any risk at least as large."""
    surpluses = [terms for contract, terms in group if contract.treaty.kind.by_sum_insured]
    most = np.zeros_like(claim)
    for least in (0.0, *(terms.retention + terms.limit for terms in surpluses)):
        insured = np.maximum(claim, least)
        most = np.maximum(most, sum(t.placed * surplus_share(insured, t.retention, t.limit) for t in surpluses))
    return most
