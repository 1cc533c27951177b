"""Technical prices: each layer's expected loss and spread, from a pilot run, plus the reinsurer's load."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.reinsurance.contracts import IN_RATIOS, Contract
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.resolving import contracts_of
from dfa.reinsurance.settlement import ContractExperience, principal_left
from dfa.spec.treaty import Treaty
from dfa.spec.treaty_terms import Technical
from dfa.subsets import Memo
from dfa.world.losses import under
from dfa.world.pilot import PilotDraws
from dfa.world.plan import Plan
from dfa.world.streams import Streams

PRECISION, NEGLIGIBLE = 0.005, 1e-5
"""The pilot may stop once the standard error of a contract's mean loss over the plan is within the first share of that
loss, or within the second of the gross premium on its lines."""

Moments = dict[object, Floats]
"""By volume and wording, [mean loss, its mean square or mean reinstatement cost; contract year]."""


def technical_prices(
    pilot: PilotDraws,
    programmes: Mapping[str, Sequence[Treaty]],
    plans: Mapping[str, Plan],
    known: Moments | None = None,
) -> dict[str, dict[str, Sequence[float]]]:
    """Technical premiums by programme, treaty and contract year. `known` has moments found before, and gains more."""
    prices: dict[str, dict[str, Sequence[float]]] = {name: {} for name in programmes}
    moments = {} if known is None else known
    unpriced = [name for name, treaties in programmes.items() if any(treaty.technical for treaty in treaties)]
    resolved = {id(plan): Memo() for plan in plans.values()}
    while unpriced:
        contracts = {
            name: contracts_of(
                pilot.model, plans[name], _needed(programmes[name]), prices[name], known=resolved[id(plans[name])]
            )
            for name in unpriced
        }
        ready = {name: _ready(contracts[name], prices[name]) for name in unpriced}
        wanted = {
            _key(plans[name], c): (plans[name], contracts[name], c) for name in unpriced[::-1] for c in ready[name]
        }
        moments |= _moments(pilot, {key: case for key, case in wanted.items() if key not in moments})
        for name, waiting in ready.items():
            prices[name].update({c.treaty.name: _price(c, moments[_key(plans[name], c)]) for c in waiting})
        unpriced = [
            name for name in unpriced if any(t.technical and t.name not in prices[name] for t in programmes[name])
        ]
    return prices


def _needed(treaties: Sequence[Treaty]) -> list[Treaty]:
    """The treaties with a technical price, and those that can change what they pay."""
    last = max(treaty.order for treaty in treaties if treaty.technical)
    drops = any(treaty.drops_down for treaty in treaties)
    return [t for t in treaties if t.technical or t.order < last or (drops and t.order == last)]


def _key(plan: Plan, contract: Contract) -> object:
    return plan.volume.tobytes(), contract.recoveries_key


def _moments(pilot: PilotDraws, wanted: Mapping[object, tuple[Plan, Sequence[Contract], Contract]]) -> Moments:
    """Each contract's moments, from as much of the pilot as makes its mean loss precise enough."""
    waiting, sums, count, moments = dict(wanted), Moments(), 0, Moments()

    def work(piece: Streams) -> tuple[int, Moments]:
        drawn, programmes, ceded, totals = pilot.losses(piece), Memo(), Memo(), Moments()
        for key, (plan, contracts, contract) in list(waiting.items()):
            programme = programmes.get(id(plan), lambda plan=plan: Programme(under(plan, drawn)))  # type: ignore[misc]
            cessions = ceded.get(id(contracts), partial(programme.cede, contracts))[contract.treaty.name]
            final = ContractExperience.final(cessions)
            parts = (final.recovered, final.recovered**2, final.reinstatement)
            totals[key] = piece.count * np.array([cessions.columns.widen(part).mean(axis=(1, 2)) for part in parts])
        return piece.count, totals

    for size, totals in pilot.each(work, pilot.pieces if wanted else ()):
        count += size
        for key in list(waiting):
            sums[key] = sums.get(key, 0.0) + totals[key]
            moments[key], (plan, _, contract) = sums[key] / count, waiting[key]
            if pilot.is_enough(count) and _is_precise(moments[key], count, plan.earned[:, contract.covered].sum()):
                del waiting[key]
        if not waiting:
            break
    return moments


def _is_precise(moments: Floats, simulations: int, premium: float) -> bool:
    mean, mean_square, _ = moments
    error = np.sqrt(np.maximum(mean_square - mean**2, 0).sum() / simulations)
    return bool(error < max(PRECISION * mean.sum(), NEGLIGIBLE * premium) and mean.any())


def _ready(contracts: Sequence[Contract], priced: Mapping[str, object]) -> list[Contract]:
    """The unpriced contracts whose losses no missing price can change.

    A price changes the subject premium of later orders, and so any term that is stated as a loss ratio.
    """
    waiting = [c for c in contracts if c.treaty.technical and c.treaty.name not in priced]
    first = min((contract.treaty.order for contract in waiting), default=0)
    blocked = [c.treaty.order for c in contracts if c.treaty.order > first and c.treaty.given(*IN_RATIOS)]
    return [contract for contract in waiting if not blocked or contract.treaty.order < min(blocked)]


def loaded_loss(loads: Technical, mean: Floats, sd: Floats | float = 0.0) -> Floats:
    """What the reinsurer must be left with, after commission."""
    return loads.discount_factor * (mean * (1 + loads.load) + loads.sd_load * sd)


def _price(contract: Contract, moments: Floats) -> list[float]:
    """The premium that, with expected reinstatement premiums and after commission, covers the loaded loss."""
    assert contract.treaty.technical
    loads, (mean, mean_square, reinstatement) = contract.treaty.technical, moments
    loaded = loaded_loss(loads, mean, np.sqrt(np.maximum(mean_square - mean**2, 0)))
    kept = 1 - contract.column("commission")[:, 0, 0] + reinstatement
    if contract.treaty.term > 1:  # the coupon is paid only on the principal that is left
        kept = kept * [principal_left(contract, mean, position) for position in range(len(mean))]
    return [float(price) for price in ratio(loaded, kept)]
