"""Each strategy's capital, value, allocation and reinsurance, from what was kept of all the blocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dfa.arrays import Floats
from dfa.capital import regulatory, responses
from dfa.capital.allocation import Allocation
from dfa.capital.answers import (
    CapitalAllocation,
    CapitalCurve,
    CoverRelease,
    LineValue,
    RequiredCapital,
    RuleUse,
    StrategyAssessment,
    StrategyCapital,
    StrategyStep,
)
from dfa.capital.comparisons import Comparison
from dfa.capital.evidence import Detail, Evidence, Gatherer, simulations_for_a_slope
from dfa.capital.line_earnings import LineEarnings
from dfa.capital.line_value import LineValues
from dfa.capital.measures import Outcomes
from dfa.capital.needs import Prospects
from dfa.capital.release import Case, release
from dfa.capital.repricing import Price, priced_in
from dfa.capital.required import Requirement, with_capital_held
from dfa.capital.ruin_curve import curve_trial
from dfa.capital.tolerance import statements_of, verdict
from dfa.capital.units import Units
from dfa.capital.value import Value
from dfa.engine.blocks import Run
from dfa.engine.projection import StrategyAccounts
from dfa.estimates.figures import present
from dfa.estimates.intervals import figure_of, mean_score, probability
from dfa.spec.model import GROSS
from dfa.text import percent
from dfa.threads import in_threads
from dfa.world.streams import Streams


def _case(blocks: Sequence[Evidence]) -> Case:
    requirement = Requirement.joined([block.requirement for block in blocks])
    value, trials = Value.of([block.valued for block in blocks], requirement), [b.trial for b in blocks if b.trial]
    return Case(trials, requirement, value, np.concatenate([block.yearly_loss for block in blocks], axis=1))


class Findings:
    """The findings on some of a model's strategies. It empties `blocks` as it goes, and keeps only their `cases`."""

    def __init__(self, batch: Gatherer, run: Run, blocks: Sequence[dict[str, Evidence]]) -> None:
        self.resolved, self.model, self.statements = batch.resolved, batch.model, statements_of(batch.model)
        self.run, self._blocks = replace(run, progress=None), blocks
        self.cases: dict[str, Case] = {}
        self.cases = dict(zip(batch.named, in_threads(self._case, batch.named, run.workers), strict=True))
        self._on_fewer = self._slope_values(batch) if batch.slopes_apart and batch.dearer else {}
        releases = in_threads(self._release, batch.comparisons, run.workers)
        self._releases = dict(zip(batch.comparisons, releases, strict=True))
        for block in blocks:
            for name in block.keys() - self.cases.keys():
                del block[name]
        self._figures = dict(zip(batch.named, in_threads(self._alone, batch.named, run.workers), strict=True))

    def _case(self, name: str) -> Case:
        return self.cases.get(name) or _case([block[name] for block in self._blocks])

    def _slope_values(self, batch: Gatherer) -> dict[str, Value]:
        """The values of the dearer cases and of the strategies themselves, on as many simulations as a slope needs."""
        priced = list(dict.fromkeys(comparison.strategy for comparison in batch.comparisons if comparison.dearer))
        chance = min(self.cases[name].requirement.binding().at_most for name in priced)
        fewer = replace(self.run, simulations=simulations_for_a_slope(chance, self.run.simulations))
        return batch.values_on(fewer, list(dict.fromkeys(priced + batch.dearer)))

    def _release(self, comparison: Comparison) -> CoverRelease:
        model, contracts = self.model, self.resolved.contracts
        names = priced_in(model.all_strategies[comparison.strategy], comparison.treaty)

        def price(strategy: str) -> Price:
            return Price([contract for contract in contracts[strategy] if contract.treaty.name in names])

        covered, bare = self.cases[comparison.strategy], self._case(comparison.bare)
        dearer = (
            (self._fall(comparison.strategy, comparison.dearer), price(comparison.dearer))
            if comparison.dearer
            else None
        )
        return release(model, replace(self.run, workers=1), covered, bare, price(comparison.strategy), dearer)

    def _fall(self, name: str, dearer: str) -> Floats:
        """By section of the run: the value added that a higher price takes away, with the error of its own sections."""
        covered, repriced = (self._on_fewer.get(case) or self._case(case).value for case in (name, dearer))
        equity = self.model.cost_of_capital.equity
        fall, *parts = covered.added(equity) - repriced.added(equity)
        count = len(self.cases[name].requirement.sections) - 1
        return np.append(fall, fall + np.resize(np.array(parts) - fall, count) * math.sqrt(count / len(parts)))

    def _alone(self, name: str) -> StrategyCapital:
        """A strategy's figures, but for those that depend on the other strategies."""
        blocks, case, held = [block.pop(name) for block in self._blocks], self.cases[name], self.model.company.capital
        details, count = [present(block.detail) for block in blocks], self.run.simulations
        tallies = np.sum([block.tallies for block in blocks], axis=0)
        verdicts = {s.name: verdict(s, tally, count) for s, tally in zip(self.statements, tallies, strict=True)}
        required = with_capital_held(case.requirement.as_data(), verdicts, held)
        sums = {key: np.sum([detail.regulation[key] for detail in details], axis=0) for key in details[0].regulation}

        def spare(needed: float | None) -> float | None:
            return None if needed is None or held > (required["most"] or math.inf) else held - needed

        figures: StrategyCapital = {
            "risk_tolerance": verdicts,
            "has_reinsurance": bool(self.resolved.contracts[name]),
            "required_capital": required,
            "spare_capital": {
                "value": spare(required["value"]),
                "low": spare(required["high"]),
                "high": spare(required["low"]),
            },
            "against_capital": {"simulations": 0, "capital": [], "risk_tolerance": {}},
            "management_at_required_capital": self._management(name, required),
            "risk_measures": {
                key: Outcomes.joined([detail.outcomes[key] for detail in details]).as_data()
                for key in details[0].outcomes
            },
            "regulation": regulatory.figures(self.resolved.regimes[name], sums, count),
            "economic_value": case.value.as_data(self.model.cost_of_capital.equity),
            "step_from": {},
            "allocation": {},
            "value_by_line": {},
        }
        if required["value"] is None:
            return figures
        prospects = Prospects.joined([block.valued.prospects for block in blocks])
        del blocks
        allocation, figures["value_by_line"] = self._by_line(name, required, details, prospects)
        return {**figures, **allocation}

    def _management(self, name: str, required: RequiredCapital) -> dict[str, RuleUse]:
        """How often each rule is used at the required capital, which counts on whatever management does there."""
        company, years, count = self.resolved.companies[name], self.model.plan_years, self.run.simulations
        if not company.management or required["value"] is None:
            return {}

        def tally(streams: Streams) -> Floats:
            return responses.rule_counts(self.cases[name].trials[streams.block].at(present(required["value"])), years)

        use = responses.rule_use(company, np.sum(self.run.map(tally), axis=0), count)
        notes = [required["message"]] if "message" in required else []
        if at_once := [f'"{rule}"' for rule, usage in use.items() if usage["in_year"][0]["value"]]:
            notes.append(f"At this capital these rules are in force from the first day: {', '.join(at_once)}.")
        for rule in (rule for rule in company.management if rule.raises_capital):
            if chance := use[rule.name]["in_the_plan"]["value"]:
                notes.append(f'It counts on shareholders\' money under "{rule.name}" in {percent(chance)} of futures.')
        if notes:
            required["message"] = " ".join(notes)
        return use

    def _units(self, name: str, capital: float, details: Sequence[Detail], streams: Streams) -> Units:
        """The units of the business that is written from this capital."""
        detail, trial = details[streams.block], self.cases[name].trials[streams.block]
        slices = (StrategyAccounts(projection.afresh(), name, capital) for projection in detail.projections)
        return detail.units or Units.joined([Units.of(trial, accounts) for accounts in slices])

    def _by_line(
        self, name: str, required: RequiredCapital, details: list[Detail], prospects: Prospects
    ) -> tuple[CapitalAllocation, dict[str, LineValue]]:
        case, earned = self.cases[name], LineEarnings.joined([detail.line_earnings for detail in details])
        exposures = prospects.hurdles[case.requirement.binding()].exposures
        charges = earned.keys.charges(exposures) if exposures else None
        units = self.run.map(partial(self._units, name, present(required["value"]), details))
        details.clear()
        allocation = Allocation(self.model, self.run, units, case.requirement, charges)
        if not allocation.confirmed():
            doubt = "Run at this capital, the ledger fails more simulations than allowed. Do not rely on it."
            required["message"] = f"{doubt} {required.get('message', '')}".strip()
        return allocation.as_data(), LineValues(allocation, case.value, prospects, earned).as_data()

    def _curve(self, name: str, capitals: Floats) -> CapitalCurve:
        """Each statement's chance by capital, from the thresholds unless rules left them unsolved at low capitals."""
        count, requirement, trial = self.run.simulations, self.cases[name].requirement, self.cases[name].trials[0]
        if trial.responds or requirement.shortfalls:
            trial, capitals = curve_trial(trial), capitals[:: max(len(capitals) // 20, 1)]
            tallies = [[trial.tally(s, at) for s in self.statements] for at in trial.at_each(capitals, self.statements)]
            count = trial.simulations
            curves = [[mean_score(tally, count) for tally in curve] for curve in zip(*tallies, strict=True)]
        else:
            curves = [[probability(n, count) for n in requirement.failures(s, capitals)] for s in self.statements]
        chances = {
            s.name: [chance.as_data() for chance in curve] for s, curve in zip(self.statements, curves, strict=True)
        }
        return {"simulations": count, "capital": capitals.tolist(), "risk_tolerance": chances}

    def strategy(
        self, name: str, cases: Mapping[str, Case], capitals: Floats, curve: CapitalCurve | None = None
    ) -> StrategyAssessment:
        """A strategy's figures, beside all the model's `cases`. `curve` saves running the ledger for one."""
        resolved, figures, case = self.resolved, self._figures[name], self.cases[name]
        is_costly = case.trials[0].responses is not None
        figures["against_capital"] = curve if curve and is_costly else self._curve(name, capitals)
        figures["step_from"] = {other: self._step(cases[other].value, case.value) for other in cases if other != name}
        releases = {each.treaty: part for each, part in self._releases.items() if each.strategy == name}
        released = programme = releases.pop(None)
        if resolved.companies[name] != resolved.companies[GROSS] or resolved.plans[name] is not resolved.plans[GROSS]:
            # Against `gross` more than reinsurance differs, so no cost there could be put down to reinsurance.
            released = {"value": None, "low": None, "high": None}
            if step := figures["step_from"][GROSS]["released"]:
                released = {"value": step["value"], "low": step["low"], "high": step["high"]}
        by_treaty = {treaty: part for treaty, part in releases.items() if treaty is not None}
        return {**figures, "released": released, "released_by_programme": programme, "released_by_treaty": by_treaty}

    def _step(self, before: Value, after: Value) -> StrategyStep:
        released = figure_of(before.need[:, 0] - after.need[:, 0])
        return {"released": released, **after.step_from(before, self.model.cost_of_capital.equity)}
