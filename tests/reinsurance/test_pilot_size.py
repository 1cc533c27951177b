"""The pilot stops when a price is precise enough, and a run priced on all of it still replays."""

from unittest.mock import Mock

import pytest
from scipy import integrate, stats

import dfa
from dfa.engine.resolved import ResolvedModel
from dfa.world import pilot
from tests.models import reinsured

SIZES = stats.lognorm(1.0)


def data_with(retention):
    large = {"frequency": {"poisson": {"mean": 20}}, "severity": {"lognormal": {"mu": 0, "sigma": 1}}}
    layer = {"name": "xl", "type": "risk_excess", "retention": retention, "limit": 10, "technical": {"load": 0}}
    return {"format": 1, "lines": {"motor": {"premium": 40, "large": large}}, "strategies": reinsured(layer)}


@pytest.fixture
def pieces_drawn(monkeypatch):
    """Counts the pilot's draws, in a model that is taken to be large."""
    monkeypatch.setattr(pilot, "ENOUGH_CLAIMS", 1000)
    monkeypatch.setattr(pilot, "draw_losses", draw := Mock(wraps=pilot.draw_losses))
    return draw


def price_of(retention):
    return ResolvedModel.of(dfa.load(data_with(retention))).contracts["current"][0].years[0].premium


@pytest.mark.parametrize(("retention", "pieces", "error"), [(1, 1, 0.005), (15, 8, 0.02)])
def test_a_working_layer_needs_less_of_the_pilot_than_a_remote_one(pieces_drawn, retention, pieces, error):
    exact = 20 * integrate.quad(SIZES.sf, retention, retention + 10)[0]
    assert price_of(retention) == pytest.approx(exact, rel=4 * error)
    assert pieces_drawn.call_count == pieces


def test_a_run_that_was_priced_on_the_whole_pilot_replays(command, tmp_path, monkeypatch):
    (model := tmp_path / "model.yaml").write_text(str(data_with(1)), encoding="utf-8")
    assert command("run", model, "--out", tmp_path, "--simulations", 50, "--no-report", "--no-capital").status == 0
    stored, in_full = command("explain", tmp_path, "--json").json, price_of(1)
    monkeypatch.setattr(pilot, "ENOUGH_CLAIMS", 1000)
    assert price_of(1) != in_full
    assert command("explain", tmp_path, "--json").json == stored
    monkeypatch.setattr(pilot, "SEED", -2)
    assert "differs from the stored run" in "".join(vars(command("explain", tmp_path))[key] for key in ("out", "err"))


def test_a_pilot_that_will_not_fit_is_refused_before_it_draws(pieces_drawn, monkeypatch):
    monkeypatch.setattr(pilot, "free_memory", lambda: 1e6)
    with pytest.raises(dfa.InputError, match="of memory, and 1 MB is free"):
        price_of(1)
    assert not pieces_drawn.called
