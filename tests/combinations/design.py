"""A pairwise covering design: a few companies that between them hold every pair of options that can stand together.

Two terms count as a pair only on one treaty. A type or a term is paired with every other type, rule and setting.
"""

import random
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, product
from typing import Any

from pydantic import ValidationError

from dfa.spec.treaty import Treaty
from tests.combinations.options import OPENING, RULES, SETTINGS, TERMS, TYPES, clash, company_with, treaties_of

PASSIVE = "no rules"
ACTIONS = [name for name in RULES if name != "buy_reinsurance"]
"""`buy_reinsurance` comes with the term `standby`."""
CONTEXTS = [*SETTINGS, *ACTIONS, PASSIVE, *OPENING]
MOST_TREATIES = 4
Pair = frozenset[str]


@cache
def accepted(kind: str, *terms: str) -> bool:
    """Whether the model file allows these on one treaty."""
    if any(clash(TERMS[one], TERMS[other]) for one, other in combinations(terms, 2)):
        return False
    try:
        Treaty.model_validate(treaties_of(kind, terms)[-1])
    except ValidationError:
        return False
    return True


@cache
def _exclusive(one: str, other: str) -> bool:
    pair = {one, other}
    if PASSIVE in pair:
        return bool(pair & {*ACTIONS, "standby"})
    return pair <= OPENING.keys() or (pair <= SETTINGS.keys() and clash(SETTINGS[one], SETTINGS[other]))


@dataclass
class Case:
    programme: dict[str, list[str]] = field(default_factory=dict)
    contexts: list[str] = field(default_factory=list)

    @property
    def data(self) -> dict[str, Any]:
        # A surplus may not come after a proportional treaty on standby.
        early = "standby" in self.programme.get("quota_share", ())
        programme = dict(sorted(self.programme.items(), key=lambda pair: early and pair[0] != "surplus"))
        measure = next((own for own in self.contexts if own in OPENING), "net_worth")
        return company_with(programme, [own for own in self.contexts if own in SETTINGS], self.contexts, measure)

    @property
    def terms(self) -> set[str]:
        return {term for terms in self.programme.values() for term in terms}

    def pairs(self) -> set[Pair]:
        found = [*combinations([*self.contexts, *self.programme], 2), *product(self.terms, self.contexts)]
        for kind, terms in self.programme.items():
            found += combinations([kind, *terms], 2)
        return set(map(frozenset, found))

    def add(self, name: str, kind: str | None = None) -> bool:
        """A context or a type, or a term to the treaty of one `kind`, if it can stand with the rest."""
        if name in TYPES:
            if len(self.programme) < MOST_TREATIES:
                self.programme.setdefault(name, [])
            return name in self.programme
        held = self.programme[kind] if kind else self.contexts
        if name in held:
            return True
        if any(_exclusive(name, other) for other in (*self.contexts, *self.terms)):
            return False
        if kind and not (accepted(kind, name) and all(accepted(kind, name, other) for other in held)):
            return False
        if name == "standby" and sum("standby" in own for own in self.programme.values()) == 3:
            return False
        held.append(name)
        return True


def every_pair() -> set[Pair]:
    found = [*combinations([*CONTEXTS, *TYPES], 2), *product(TERMS, CONTEXTS)]
    for kind in TYPES:
        terms = [term for term in TERMS if accepted(kind, term)]
        found += [*product([kind], terms), *(pair for pair in combinations(terms, 2) if accepted(kind, *pair))]
    return {frozenset(pair) for pair in found if not _exclusive(*pair)}


def _case(wanted: list[list[str]], rng: random.Random) -> Case:
    """Takes the pairs in turn, each if it still fits."""
    case = Case()
    for pair in wanted:
        terms, others = [own for own in pair if own in TERMS], [own for own in pair if own not in TERMS]
        kinds = [own for own in others if own in TYPES] or [*case.programme, *rng.sample(list(TYPES), len(TYPES))]
        for kind in (own for own in kinds if accepted(own, *terms)) if terms else [None]:
            trial = Case({name: list(own) for name, own in case.programme.items()}, list(case.contexts))
            if all(map(trial.add, [*others, *filter(None, [kind])])) and all(trial.add(own, kind) for own in terms):
                case = trial
                break
    return case


@cache
def covering(seed: int = 1, tries: int = 3) -> list[Case]:
    """Each case is the best of a few, by the pairs that no earlier one holds."""
    rng, left, cases = random.Random(seed), every_pair(), []
    while left:
        wanted = sorted(map(sorted, left))
        trials = [_case(rng.sample(wanted, min(len(wanted), 300)), rng) for _ in range(tries)]
        cases.append(max(trials, key=lambda case: len(case.pairs() & left)))
        left -= cases[-1].pairs()
    return cases
