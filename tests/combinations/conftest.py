import pytest


@pytest.fixture(autouse=True)
def short_pilot(monkeypatch: pytest.MonkeyPatch) -> None:
    """The commands must agree on the pilot's figures however rough those are."""
    monkeypatch.setattr("dfa.world.pilot.SIMULATIONS", 500)
