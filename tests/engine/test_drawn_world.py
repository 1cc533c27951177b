"""One drawn world serves many projections."""

import numpy as np
import pytest

import dfa
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.world.streams import Streams
from tests.models import CONFIGS


def test_a_world_drawn_for_one_retention_gives_another_s_accounts_without_a_draw(monkeypatch):
    model, streams = CONFIGS / "papush.yaml", Streams(1, 0, 200)
    first = BlockProjection(ResolvedModel.of(dfa.load(model)), streams)
    changed = ResolvedModel.of(dfa.load(model, {"strategies.two_layers.reinsurance.first.retention": "2m"}))
    fresh = BlockProjection(changed, streams).accounts["two_layers"].item("net_worth")
    monkeypatch.delattr("dfa.engine.projection.draw_world")
    again = BlockProjection(changed, streams, world=first.world).accounts["two_layers"].item("net_worth")
    assert np.array_equal(again, fresh)
    assert not np.array_equal(again, first.accounts["two_layers"].item("net_worth"))


def test_a_world_drawn_for_other_simulations_or_risks_or_less_business_is_refused():
    model, streams = CONFIGS / "papush.yaml", Streams(1, 0, 50)
    resolved = ResolvedModel.of(dfa.load(model))
    world = BlockProjection(resolved, streams).world
    grown = ResolvedModel.of(dfa.load(model, {"strategies.two_layers.volume": "120%"}))
    inflated = ResolvedModel.of(dfa.load(model, {"economy.inflation.mean": "5%"}))
    for other in ((resolved, Streams(2, 0, 50)), (grown, streams), (inflated, streams)):
        with pytest.raises(ValueError, match="drawn for other"):
            BlockProjection(*other, world=world)
