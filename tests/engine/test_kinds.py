"""Each type of treaty, measure and ledger item is declared once, and none is left to a default."""

from typing import get_args

import pytest

import dfa
from dfa.company.items import BALANCE_SHEET, ITEMS
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.regulation import regimes_of
from dfa.spec.company import OTHER_ASSETS
from dfa.spec.measures import MEASURES, REGIME_OF, LevelMeasure, Measure
from dfa.spec.treaty import Treaty
from dfa.spec.treaty_kinds import TREATY_KINDS, TreatyType
from dfa.world.plan import plan_of
from dfa.world.streams import Streams
from tests.regulation.test_projected_regimes import EVERYTHING
from tests.regulation.test_projected_regimes import model as regulated


def test_every_type_of_treaty_has_a_row_that_names_real_terms():
    assert tuple(TREATY_KINDS) == get_args(TreatyType)
    for kind in TREATY_KINDS.values():
        assert {key for keys in kind.needs for key in keys} <= kind.terms <= Treaty.model_fields.keys()


def test_every_measure_has_a_row_and_a_rule_can_test_any_level():
    assert tuple(MEASURES) == get_args(Measure)
    assert tuple(name for name, kind in MEASURES.items() if kind.form != "share_lost") == get_args(LevelMeasure)


def test_an_item_that_nothing_produces_is_an_error(example, monkeypatch):
    monkeypatch.setitem(ITEMS, "goodwill", "Goodwill")
    block = BlockProjection(ResolvedModel.of(dfa.load(example)), Streams(1, 0, 10), ["goodwill"])
    with pytest.raises(KeyError, match="the ledger produces no goodwill"):
        block.accounts["gross"].item("goodwill")


def test_each_regulatory_measure_is_a_yardstick_of_its_regime():
    """One that is not would be read as a test of net worth."""
    model = regulated(EVERYTHING)
    regimes = regimes_of(model, plan_of(model))
    assert {name for regime in regimes for name in regime.yardsticks} == REGIME_OF.keys()


def test_every_asset_of_a_stated_amount_has_its_row_in_the_balance_sheet():
    assert set(OTHER_ASSETS) <= BALANCE_SHEET.keys()
