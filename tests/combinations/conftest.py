from functools import partial

import pytest

from dfa.world.streams import Streams


@pytest.fixture(autouse=True)
def short_pilot(monkeypatch: pytest.MonkeyPatch) -> None:
    """One small block. The commands must agree on the pilot's figures however rough those are."""
    monkeypatch.setattr("dfa.reinsurance.technical.Streams", partial(Streams, size=500))
    monkeypatch.setattr("dfa.reinsurance.technical.PILOT_BLOCKS", 1)
    monkeypatch.setattr("dfa.company.pilot.PILOT_BLOCKS", 1)
