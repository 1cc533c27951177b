"""A study's claims and layers as a small model, and what the layers pay: exactly if possible, or by simulation."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from dfa.arrays import Flags, Floats
from dfa.checks.programmes import programme_faults, programme_warnings, tower_gaps
from dfa.distributions import law_of
from dfa.distributions.laws import TabulatedLaw
from dfa.distributions.totals import Compound, total_of
from dfa.estimates.intervals import FEWEST_EVENTS, Estimate, probability, quantile_of
from dfa.pricing.layer_terms import BEYOND_A_PLAIN_LAYER
from dfa.pricing.samples import Sample, certain, deviation
from dfa.pricing.study import Study, StudySimulation
from dfa.reinsurance.annual_terms import reinstatement_costs
from dfa.reinsurance.arithmetic import layer
from dfa.reinsurance.contracts import Contract
from dfa.reinsurance.programme import Programme
from dfa.reinsurance.resolving import contracts_of
from dfa.spec.claims import Large
from dfa.spec.line import Line
from dfa.spec.messages import faults_in
from dfa.spec.model import FORMAT, Model
from dfa.spec.section import Fault, Refusal
from dfa.spec.treaty import Treaty
from dfa.text import exact, money
from dfa.world.compounds import large_compounds
from dfa.world.expected import MOST_A_YEAR, expected_claim_count, is_sliced
from dfa.world.losses import draw_losses
from dfa.world.plan import plan_of
from dfa.world.streams import BLOCK, blocks_of

FEWEST_SIMULATIONS, MOST_SIMULATED_YEARS = 100, 10_000_000
_CLAIMS_IN_A_BLOCK, _MOST_CLAIMS_TRANSFORMED = 2_000_000, 1_000_000


@dataclass(frozen=True)
class Payments:
    """What a layer pays in each of a set of outcomes."""

    recovered: Floats
    reinstatement: Floats
    """Premium, as a multiple of the first."""
    exhausted: Flags
    sd: Sample
    chances: Floats | None = None
    """None when the outcomes are simulations."""
    warnings: tuple[str, ...] = ()

    @property
    def how(self) -> str:
        return "simulated" if self.chances is None else "exact"

    def mean(self, values: Floats) -> Sample:
        return values if self.chances is None else np.array([values @ self.chances])

    def chance(self, happens: Flags) -> Estimate:
        if self.chances is None:
            return probability(happens.sum(), len(happens))
        return certain(min(float(self.chances[happens].sum()), 1.0))

    def table(self, values: Floats) -> TabulatedLaw:
        return TabulatedLaw.of(values, 1.0 if self.chances is None else self.chances)

    def percentiles(self, values: Floats, levels: Iterable[float]) -> list[Estimate]:
        if self.chances is None:
            ordered = np.sort(values)
            return [quantile_of(ordered, level) for level in levels]
        chances = np.array([(1 - level) * (1 + 1e-9) for level in levels])
        return [certain(amount) for amount in self.table(values).exceeded(chances)]


def model_of(lines: Sequence[Line], programmes: Sequence[Sequence[Treaty]], key: str, **more: object) -> Model:
    """A model with the programmes as alternatives. A treaty's fault is laid at its place in the study's list `key`."""
    data = {
        "format": FORMAT,
        "lines": {str(position): line for position, line in enumerate(lines)},
        "strategies": {str(position): {"reinsurance": treaties} for position, treaties in enumerate(programmes)},
    }
    try:
        model = Model.model_validate(data | more)
        # A study's layers have no order, by which one could see the loss net of another.
        remedy = "Move one, or price them in separate studies."
        faults: list[Fault] = list(programme_faults(model, plan_of(model), remedy))
    except ValidationError as error:
        faults = list(faults_in(error, Model))
    if faults:
        raise Refusal(((key, *path[3:]), text) for path, text in faults)
    return model


def warnings_on(model: Model) -> list[str]:
    """Warnings of gaps between layers, and of terms to which the claims give nothing to do."""
    plan, has_claims = plan_of(model), any(line.large for line in model.lines.values())
    warnings = programme_warnings(model, plan, "the claims") if has_claims else tower_gaps(model, plan)
    return list(dict.fromkeys([*(text for _, text in warnings), *_below_the_claims(model)]))


def _below_the_claims(model: Model) -> Iterator[str]:
    sources = [source for line in model.lines.values() for source in line.large]
    if not sources or not all(
        source.severity and not isinstance(law_of(source.severity), TabulatedLaw) for source in sources
    ):
        return
    least = min(
        float(law_of(source.severity).breaks().min()) - source.deductible for source in sources if source.severity
    )
    for _, treaty in model.treaties():
        if 0 < sum(treaty.retention or ()) < 0.99 * least and not treaty.drops_down:
            yield f'no claim is under {money(least)}, so any smaller ones that would reach "{treaty.name}" are missing'


def contracts_in(model: Model) -> list[tuple[Contract, ...]]:
    plan = plan_of(model)
    return [contracts_of(model, plan, strategy.reinsurance) for strategy in model.strategies.values()]


def asks_to_simulate(study: Study) -> bool:
    """Whether the file says how to simulate. If so it is simulated, even where the transform would do."""
    return "simulation" in study.model_fields_set


def _refuse_too_many(model: Model, most: int, when: str) -> float:
    if (claims := expected_claim_count(model, plan_of(model))) > most:
        text = f"{claims:,.0f} claims are expected in {when}; the most is {most:,}."
        raise Refusal([((), f"{text} Check the units, and leave out claims too small to reach a layer.")])
    return claims


def payments_of(model: Model, simulation: StudySimulation, always_simulate: bool) -> list[Payments]:
    """The payments of each layer of each programme, in a model of one year."""
    _refuse_too_many(model, _MOST_CLAIMS_TRANSFORMED, "a year")
    contracts = [contract for programme in contracts_in(model) for contract in programme]
    parts = [None if always_simulate else _compounds(model, contract) for contract in contracts]
    drawn = simulated(model, simulation) if None in parts else []
    return [
        _from_simulations(drawn[position][:, 0], contract) if compounds is None else exact_payments(compounds, contract)
        for position, (contract, compounds) in enumerate(zip(contracts, parts, strict=True))
    ]


def _is_plain(source: Large) -> bool:
    return not (is_sliced(source.policy_limit) or source.given("claim_expenses", "aggregate_deductible"))


def _compounds(model: Model, contract: Contract) -> list[Compound] | None:
    """The year's claims in the layer, if they are independent and each has only a retention and a limit."""
    if contract.treaty.given("drops_down", *BEYOND_A_PLAIN_LAYER):
        return None
    plan, terms, parts = plan_of(model), contract.years[0], []
    for position, line in enumerate(model.lines.values()):
        for source in line.large:
            in_layer = large_compounds(
                model, plan, position, source, 1.0, terms.retention, terms.retention + terms.limit
            )
            if in_layer is None or not _is_plain(source):
                return None
            parts += in_layer
    return parts


def exact_payments(parts: Sequence[Compound], contract: Contract) -> Payments:
    """What the contract pays, without simulation, when its annual terms act on the total of `parts`."""
    terms, sizes = contract.years[0], [(part.count.mean() * p, size) for part in parts for p, size in part.sizes]
    deductible, most = terms.aggregate_deductible, terms.aggregate_limit
    count = sum(claims * float(size.survival(np.zeros(1))[0]) for claims, size in sizes)
    usual = sum(part.mean for part in parts) / min(count or 1.0, 1.0)
    bounded = all(math.isfinite(size.width) for _, size in sizes)
    if math.isfinite(most) and (deductible + most < 100 * usual or not bounded):
        total = total_of(parts, deductible + most, beyond=1)
    else:  # The grid stops where the claims do: one out to a distant limit would be too coarse for them.
        beyond = max((1e-7 if bounded else 1e-4) * min(count, 1), 1e-9)
        total = total_of(parts, min(deductible, 100 * usual) if bounded else deductible, beyond)
    values, chances = total.table.values, total.table.probabilities
    nothing = math.prod(part.chance_of_nothing for part in parts if part.mean)
    if not values[0] and chances[0] > nothing + 1e-9:  # the grid rounds the smallest claims to nothing
        values = np.insert(values, 1, 1e-9 * total.step)
        chances = np.concatenate([[nothing, chances[0] - nothing], chances[1:]])
        values, chances = values[chances > 1e-15], chances[chances > 1e-15]
    recovered, prices = layer(values, deductible, most), np.array(contract.treaty.reinstatements or ())
    reinstatement = reinstatement_costs(recovered, terms.limit, prices)
    sd = np.sqrt([total.stop_loss(deductible, most).variance])
    edges = filter(total.is_blurred_at, (edge for edge in (deductible, deductible + most) if edge < total.reach))
    blurred = (f"a likely total lies within a step of {exact(edge)}, so the chances there are rough" for edge in edges)
    warnings = tuple(f'"{contract.treaty.name}": {text}' for text in (*total.warnings(), *blurred))
    return Payments(recovered, reinstatement, recovered >= most * (1 - 1e-9), sd, chances, warnings)


def simulated(model: Model, simulation: StudySimulation) -> list[Floats]:
    """Each programme's layers, simulated: [recovered, limits used or reinstatement premium, year, simulation]."""
    plan, programmes, years = plan_of(model), contracts_in(model), model.plan_years
    most = MOST_SIMULATED_YEARS // years
    if not FEWEST_SIMULATIONS <= simulation.count <= most:
        raise Refusal([(("simulation", "count"), f"must be from {FEWEST_SIMULATIONS} to {most:,}")])
    claims = _refuse_too_many(model, MOST_A_YEAR, "each simulation")
    size = min(BLOCK, int(_CLAIMS_IN_A_BLOCK / max(claims, 1)))
    payments = [
        {contract: np.zeros((3, years, simulation.count)) for contract in contracts} for contracts in programmes
    ]
    for streams in blocks_of(simulation.count, simulation.seed, size):
        losses, start = draw_losses(model, plan, streams), streams.block * size
        for records in payments:
            _record(
                Programme(losses),
                {key: held[..., start : start + size] for key, held in records.items()},
            )
    return [held for by_contract in payments for held in by_contract.values()]


def _record(programme: Programme, into: Mapping[Contract, Floats]) -> None:
    ceded = programme.cede(list(into))
    for contract, held in into.items():
        held[:] = 0
        for year, cession in ceded[contract.treaty.name].by_year.items():
            for kind, values in enumerate((cession.recovered, cession.used, cession.reinstatement)):
                if values is not None:
                    held[kind, year - 1, cession.simulations] = values[0]


def too_few(happens: Flags, what: str) -> tuple[str, ...]:
    if (count := int(happens.sum())) >= FEWEST_EVENTS:
        return ()
    return (f"{what} in only {count} of {len(happens):,} simulations, so its figures and intervals are unreliable",)


def _from_simulations(drawn: Floats, contract: Contract) -> Payments:
    recovered, used, reinstatement = drawn
    warnings = too_few(recovered > 0, f'"{contract.treaty.name}" pays')
    if recovered.max() > 0.05 * recovered.sum() and not warnings:
        warnings = (f'one simulation gives over 5% of what "{contract.treaty.name}" pays, so its mean has not settled',)
    exhausted = used >= contract.years[0].aggregate_limit * (1 - 1e-9)
    return Payments(recovered, reinstatement, exhausted, deviation(recovered), None, warnings)
