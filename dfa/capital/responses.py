"""How often management's rules are used, and how a group's companies fare."""

import numpy as np

from dfa.arrays import Floats
from dfa.capital.answers import CompanyResults, RuleUse
from dfa.capital.ruin import failures
from dfa.company import group
from dfa.engine.projection import StrategyAccounts
from dfa.engine.runner import IN_FORCE
from dfa.estimates.intervals import probability
from dfa.regulation.regime import Arrays
from dfa.spec.company import Company
from dfa.spec.group import Group


def rule_counts(position: Arrays, plan_years: int) -> Floats:
    """The count of simulations with each rule in force, as [year, rule]. The first row is for any year of the plan."""
    in_force = position[IN_FORCE][1 : plan_years + 1]
    return np.asarray(np.concatenate([in_force.max(axis=0, keepdims=True), in_force]).sum(axis=-1))


def rule_use(company: Company, counts: Floats, simulations: int) -> dict[str, RuleUse]:
    use_by_rule: dict[str, RuleUse] = {}
    for rule, of_rule in zip(company.management, counts.T, strict=True):
        ever, *by_year = (probability(count, simulations).as_data() for count in of_rule)
        use_by_rule[rule.name] = {"in_the_plan": ever, "in_year": by_year}
    return use_by_rule


def company_sums(accounts: StrategyAccounts) -> dict[str, Floats]:
    """The sums over a block of each group company's accounts and ruins, as [year, company]."""
    if not accounts.resolved.model.group:
        return {}
    worth, size = accounts.item("company_net_worth"), accounts.block.streams.count
    ruined = np.array([failures(net_worth, 0.0, by_year=True) for net_worth in worth.swapaxes(0, 1)]).T
    return {name: size * accounts.item(name).mean(axis=-1) for name in group.BY_COMPANY} | {"ruined": ruined}


def companies(spec: Group | None, sums: dict[str, Floats], simulations: int) -> dict[str, CompanyResults]:
    return {
        name: {
            "ruin_by_year": [probability(count, simulations).as_data() for count in sums["ruined"][:, position]],
            "mean_accounts": {item: (sums[item][:, position] / simulations).tolist() for item in group.BY_COMPANY},
        }
        for position, name in enumerate(spec.names if spec else ())
    }
