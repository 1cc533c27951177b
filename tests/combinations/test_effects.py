"""No option is silently ignored: each changes the accounts, alone and with the others switched on."""

import numpy as np
import pytest

import dfa
from tests.combinations.design import ACTIONS, accepted
from tests.combinations.options import TERMS, TYPES, company_with, edited, treaties_of

pytestmark = pytest.mark.slow

BUSY = ["stratified", "group", "cycle", "discounting", "deferred costs"]
BUSY += [f"strategy {key}" for key in ("volume", "asset_mix", "bonds", "debt")]
WITHOUT = {
    "attaching portfolio_transfer": ["risks_attaching"],
    "reinstatements_pro_rata_time": ["reinstatements"],
    "minimum_premium": ["rate"],
    "deposit_premium": ["rate"],
    "profit_commission over years": ["profit_commission"],
}
"""What is left when a term that needs another is taken away."""


def differ(one, other):
    return not np.allclose(one, other, rtol=1e-9, atol=1e-9)


def ignored_terms(kind, settings, rules):
    """Each term has a strategy of its own, so that one world serves them all."""
    terms = [term for term in TERMS if accepted(kind, term) and term != "standby"]
    data = company_with({kind: []}, settings, rules)
    base, bare = data["strategies"]["current"], dict.fromkeys(terms, "current")
    strategies = {"current": base} | {term: base | {"reinsurance": treaties_of(kind, [term])} for term in terms}
    bare |= {term: left[0] for term, left in WITHOUT.items() if term in terms}
    if "drops_down" in terms:
        strategies["tower"], bare["drops_down"] = (
            edited(strategies["drops_down"], "reinsurance.1.drops_down", None),
            "tower",
        )
    assets = dfa.simulate(dfa.load(data | {"strategies": strategies}), 60, workers=1).total_assets
    pairs = {kind: ("current", "gross")} | {term: (term, bare[term]) for term in terms}
    return [name for name, pair in pairs.items() if not differ(*(assets.sel(strategy=own) for own in pair))]


@pytest.mark.parametrize("kind", TYPES)
def test_each_term_changes_each_type_that_takes_it(kind):
    assert ignored_terms(kind, [], []) == []


@pytest.mark.parametrize("kind", TYPES)
def test_each_term_still_does_in_a_group_that_departs_from_its_plan(kind):
    assert ignored_terms(kind, [own for own in BUSY if own != "discounting"], ["dividends", "restore_to"]) == []


def net_worth(programme, settings, rules):
    data = company_with(programme, settings, rules)
    return dfa.simulate(dfa.load(data), 60, workers=1).sel(strategy="current")[["net_worth", "total_assets"]].to_array()


def test_each_rule_and_setting_changes_a_company_that_has_all_the_others():
    programme = {"quota_share": ["standby"]}
    whole = net_worth(programme, BUSY, ACTIONS)
    for name in (*BUSY, *ACTIONS):
        settings, rules = ([own for own in names if own != name] for names in (BUSY, ACTIONS))
        assert differ(net_worth(programme, settings, rules), whole), name
    assert differ(net_worth({}, BUSY, ACTIONS), whole), "buy_reinsurance"


@pytest.mark.parametrize("kind", [kind for kind in TYPES if accepted(kind, "standby")])
def test_a_standby_treaty_is_the_treaty_if_always_bought_and_nothing_if_never(kind):
    data = company_with({kind: ["standby"]}, ["stratified", "group", "cycle"])
    standby, (rule,) = data["strategies"]["current"], data["company"].pop("management")
    strategies = {
        "held": {"reinsurance": treaties_of(kind, [])},
        "always": standby | {"management": [rule | {"below": 1e9, "until": 2e9}]},
        "never": standby | {"management": [rule | {"below": -1e9}]},
    }
    worth = dfa.simulate(dfa.load(data | {"strategies": strategies}), 60, workers=1).net_worth
    assert not differ(worth.sel(strategy="always"), worth.sel(strategy="held"))
    assert not differ(worth.sel(strategy="never"), worth.sel(strategy="gross"))
