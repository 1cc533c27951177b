"""A strategy's treaties resolved against the business written: each contract year's terms and premium."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from dfa.arrays import Floats, add_up, ratio
from dfa.reinsurance.contracts import Ceded, Contract, Figure, Realised, Terms, as_written, kept_share, surplus_share
from dfa.reinsurance.multipliers import PlanMultipliers, earned_at
from dfa.spec.model import Model
from dfa.spec.treaty import Treaty
from dfa.spec.values import at
from dfa.subsets import Memo
from dfa.world.plan import Plan


@dataclass(frozen=True)
class _Subject:
    """Premium [year, line, simulation] that is left for the treaties of one order."""

    earned_now: Floats
    """Earned in the year in which it is written."""
    brought_forward: Floats
    unearned: Floats

    def less(self, other: "_Subject") -> "_Subject":
        return _Subject(*(getattr(self, name) - getattr(other, name) for name in self.__dataclass_fields__))


def contracts_of(
    model: Model,
    plan: Plan,
    treaties: Sequence[Treaty],
    technical: Mapping[str, Sequence[float]] | None = None,
    bought: Collection[str] = (),
    volume: float = 1.0,
    known: Memo | None = None,
) -> tuple[Contract, ...]:
    """The treaties' contracts as planned, in the order given. `technical` is technical premiums by treaty and year.

    Subject premium is gross premium on the treaty's lines, less the initial premium of the treaties that inure to it.
    A standby treaty is placed only if it is among those `bought`. `volume` multiplies the plan, as a rule would.
    `known` saves resolving a treaty twice, for programmes that share the other arguments.
    """
    planned, always = PlanMultipliers.as_planned(plan), np.ones((plan.horizon + 1, 1))
    business = replace(planned, volume=volume * planned.volume, bought=dict.fromkeys(bought, always))
    return _resolved(model, plan, treaties, technical or {}, business, Contract, {}, known)


def technical_premiums(contracts: Sequence[Contract]) -> dict[str, Sequence[float]]:
    return {c.treaty.name: [terms.premium for terms in c.years] for c in contracts if c.treaty.technical}


def realised(model: Model, plan: Plan, planned: Sequence[Contract], business: PlanMultipliers) -> Sequence[Contract]:
    """The planned contracts on the business as it turned out."""
    if not business.departs:
        return planned
    named = {contract.treaty.name: contract for contract in planned}

    def contract(treaty: Treaty, *parts: Any) -> Contract:
        return Realised(treaty, *parts, planned=named[treaty.name])  # type: ignore[misc]

    treaties, prices, foreseen = [c.treaty for c in planned], technical_premiums(planned), dict[str, _Subject]()
    if any(treaty.basis == "risks_attaching" for treaty in treaties):
        _resolved(model, plan, treaties, prices, PlanMultipliers.as_planned(plan), Contract, foreseen)
    return _resolved(model, plan, treaties, prices, business, contract, foreseen)


def _resolved(
    model: Model,
    plan: Plan,
    treaties: Sequence[Treaty],
    technical: Mapping[str, Sequence[float]],
    business: PlanMultipliers,
    contract: Callable[..., Contract],
    foreseen: dict[str, _Subject],
    known: Memo | None = None,
) -> tuple[Contract, ...]:
    """The treaties as contracts. `foreseen` has each one's subject premium as planned, and gains those it lacks."""
    left, done, known = _Subject(*earned_at(plan, business.premium)), dict[str, Contract](), known or Memo()

    def resolve(treaty: Treaty, subject: _Subject, inuring: tuple[Contract, ...]) -> tuple[Contract, _Subject]:
        covered, ceded = np.array([model.covers(treaty, line) for line in model.lines]), None
        placed = np.array([[at(treaty.placed, year)] for year in range(plan.horizon + 1)])
        placed = placed * business.bought.get(treaty.name, 0.0) if treaty.standby else placed
        if treaty.is_proportional:
            as_planned = foreseen.setdefault(treaty.name, subject)
            years, taken, ceded = _proportional(model, plan, treaty, covered, placed, subject, as_planned, inuring)
        else:
            years, taken = _priced(plan, treaty, covered, placed, subject, technical.get(treaty.name), business)
        below = (done[treaty.drops_down],) if treaty.drops_down else ()
        return contract(treaty, tuple(map(bool, covered)), years, inuring + below, ceded), taken

    last = max((treaty.order for treaty in treaties), default=0)
    for _, together in groupby(sorted(treaties, key=lambda treaty: treaty.order), key=lambda treaty: treaty.order):
        subject, inuring = left, tuple(done.values())
        for treaty in together:
            before = (*map(id, inuring), id(done.get(treaty.drops_down or "")))
            key = (treaty.model_dump_json(), tuple(technical.get(treaty.name, ())), before)
            done[treaty.name], taken = known.get(key, partial(resolve, treaty, subject, inuring))
            left = left.less(taken) if treaty.order < last else left
    return tuple(done[treaty.name] for treaty in treaties)


def _terms(year: int, **figures: Figure) -> Terms:
    """One contract year's terms, in which a figure that all simulations share is held as a plain number."""
    plain = {key: value.item() for key, value in figures.items() if isinstance(value, np.ndarray) and value.size == 1}
    return Terms(year, **figures | plain)


def _value(values: Sequence[float] | None, year: int, default: float) -> float:
    return default if values is None else at(values, year)


def _stated(treaty: Treaty, year: int) -> dict[str, Any]:
    """The terms that are read straight from the file."""
    retention = _value(treaty.retention, year, 0.0)
    limit = _value(treaty.limit, year, retention * treaty.surplus_lines if treaty.surplus_lines else math.inf)
    reinstated = math.inf if treaty.reinstatements is None else limit * (1 + len(treaty.reinstatements))
    return {
        "commission": at(treaty.commission, year),
        "retention": retention,
        "limit": limit,
        "event_limit": _value(treaty.event_limit, year, math.inf),
        "occurrence_retention": _value(treaty.occurrence_retention, year, math.inf),
        "aggregate_deductible": _value(treaty.aggregate_deductible, year, 0.0),
        "aggregate_limit": min(_value(treaty.aggregate_limit, year, math.inf), reinstated),
    }


def _line_shares(model: Model, plan: Plan, treaty: Treaty, year: int, inuring: Sequence[Contract]) -> list[float]:
    if treaty.share:
        return [at(treaty.share, year)] * len(model.lines)
    stated, shares = _stated(treaty, year), []
    for position, line in enumerate(model.lines.values()):
        bands = line.sums_insured or ()
        sums = np.array([band.sum_insured for band in bands]) * plan.price_level[year]
        kept = kept_share(inuring, year, sums, np.full(len(bands), position))
        weights = kept * [band.premium_share for band in bands]
        shares.append(
            float(ratio(weights @ surplus_share(kept * sums, stated["retention"], stated["limit"]), weights.sum()))
        )
    return shares


def _proportional(
    model: Model,
    plan: Plan,
    treaty: Treaty,
    covered: Floats,
    by_year: Floats,
    subject: _Subject,
    foreseen: _Subject,
    inuring: Sequence[Contract],
) -> tuple[tuple[Terms, ...], _Subject, Ceded]:
    """A proportional treaty's terms by year, and the premium that it takes. `by_year` is the share placed."""
    last, share, placed = plan.last_accident_year, np.zeros((*plan.size, 1)), by_year[:, None]
    for year in range(1, last + 1):
        share[year, :, 0] = covered * _line_shares(model, plan, treaty, year, inuring)
    attaching = treaty.basis == "risks_attaching"
    earlier_share = as_written(share, attaching)
    if attaching:
        earlier_share[1] *= treaty.transfers_portfolio
        earlier_share[last + 1 :] = 0
    now, earlier = share * subject.earned_now, earlier_share * subject.brought_forward
    unearned = share * subject.unearned * (attaching or treaty.transfers_portfolio)
    held, years = unearned, []
    if attaching:
        # What next year's inuring treaties will take of it is not known yet, so it is held at what the plan says.
        held = unearned * ratio(np.roll(foreseen.brought_forward, -1, axis=0), foreseen.unearned)
        held[last:] = 0
    for year in range(1, last + 1):
        later = add_up(earlier[year + 1]) if attaching and year < last else 0.0
        premium = add_up(now[year]) + (add_up(earlier[year]) if year == 1 or not attaching else 0) + later
        stated = _stated(treaty, year) | {"placed": by_year[year], "shares": tuple(share[year, :, 0])}
        if treaty.loss_ratio_cap is not None:
            stated["aggregate_limit"] = np.minimum(stated["aggregate_limit"], treaty.loss_ratio_cap * premium)
        years.append(_terms(year, premium=premium, earned_later=later, unearned=add_up(held[year]), **stated))
    taken = _Subject(placed * now, as_written(placed, attaching) * earlier, placed * unearned)
    return tuple(years), taken, Ceded(now, earlier, held, placed, attaching)


def _over(covered: Floats, by_line: Floats) -> Floats:
    """The sum of [year, line, simulation] amounts over the lines that are covered."""
    return add_up([by_line[:, line] for line in np.flatnonzero(covered)] or [0 * by_line[:, 0]])


def _exposure(plan: Plan, covered: Floats, business: PlanMultipliers) -> Floats:
    """[year, simulation]: the covered lines' earned exposure over the plan's, weighted by premium if they have any."""
    if business.volume.shape[-1] == 1 and (business.volume == 1).all():
        return np.ones((plan.horizon + 1, 1))
    if not (plan.earned @ covered).any():
        carried = plan.exposure_brought_forward
        plan = replace(plan, written=plan.exposure - carried, unearned=0 * carried, brought_forward=carried)
    earned = [add_up(earned_at(plan, volume)[:2]) for volume in (business.volume, np.ones((*plan.size, 1)))]
    actual, planned = (_over(covered, amount) for amount in earned)
    return np.where(planned != 0, ratio(actual, planned), 1.0)


def _priced(
    plan: Plan,
    treaty: Treaty,
    covered: Floats,
    placed: Floats,
    subject: _Subject,
    technical: Sequence[float] | None,
    business: PlanMultipliers,
) -> tuple[tuple[Terms, ...], _Subject]:
    """Terms and cost by year. A stated premium is for plan exposure at year 1's cover prices, and moves with both."""
    earned = _over(covered, subject.earned_now + subject.brought_forward)
    exposure, years, costs = _exposure(plan, covered, business), [], [np.zeros(1)] * len(earned)
    if treaty.kind.has_principal:  # investors are paid for their principal, whatever lies behind it
        exposure = np.ones((len(exposure), 1))
    for position, year in enumerate([0] if treaty.covers_opening_reserves else range(1, plan.last_accident_year + 1)):
        run_off = _run_off_share(plan, covered) if year > plan.plan_years else 1.0
        amount, since = _shared_limit(plan, treaty, year, run_off)
        agreed = since if treaty.term > 1 else year
        part, price = run_off * exposure[year], business.reinsurance_price[agreed]
        base = earned[year] if year else np.zeros(1)
        stated: dict[str, Figure] = _stated(treaty, year) | {"shares": tuple(covered * _value(treaty.share, year, 1.0))}
        full_limit = stated["limit"]
        if treaty.kind.scales_with_business:
            stated["retention"] = stated["retention"] * part + base * _value(treaty.retention_ratio, year, 0.0)
            stated["limit"] = full_limit * part if treaty.limit else math.inf
            if treaty.limit_ratio:
                stated["limit"] = base * at(treaty.limit_ratio, year)
        premium = part * _value(treaty.premium, year, 0.0)
        if treaty.rate_on_line:
            premium = at(treaty.rate_on_line, year) * (stated["limit"] if treaty.limit_ratio else part * full_limit)
        elif treaty.rate:
            premium = np.maximum(at(treaty.rate, year) * base, part * _value(treaty.minimum_premium, year, 0.0))
        elif technical:
            premium = technical[position] * exposure[year]
        premium = treaty.swing.provisional * base if treaty.swing else premium * price
        deposit = part * price * at(treaty.deposit_premium, year) if treaty.deposit_premium else None
        stated |= {"placed": placed[year], "shared_limit": amount, "shared_since": since}
        years.append(_terms(year, subject_premium=base, premium=premium, deposit=deposit, **stated))
        costs[year] = ratio(placed[year] * premium, base)
    cost = np.array(np.broadcast_arrays(*costs))[:, None] * covered[:, None]
    return tuple(years), _Subject(cost * subject.earned_now, cost * subject.brought_forward, np.zeros(1))


def _shared_limit(plan: Plan, treaty: Treaty, year: int, part: float) -> tuple[float, int]:
    """A shared limit and its start. Run-off draws on the last multi-year limit, or adds `part` to a rolling one."""
    if treaty.rolling_limit:
        return (year - 1 + part) * treaty.rolling_limit, 1
    if treaty.multi_year_limit:
        amount, years = treaty.multi_year_limit.amount, treaty.multi_year_limit.years
    elif treaty.kind.has_principal:
        amount, years = _value(treaty.limit, year, math.inf), treaty.term
    else:
        return math.inf, year
    year = min(year, plan.plan_years) if years > 1 else year
    return amount, year - (year - 1) % years


def _run_off_share(plan: Plan, covered: Floats) -> float:
    """The share of a year's exposure on the covered lines that is still to expire when the plan ends."""
    last = plan.plan_years
    if written := plan.written[last] @ covered:
        return float(plan.unearned[last] @ covered / written)
    return float((plan.exposure[last + 1] * covered).max())
