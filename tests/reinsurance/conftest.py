import json

import pytest

from tests.conftest import Finished
from tests.reinsurance.cases import model_of


class Ran(Finished):
    @property
    def strategy(self):
        return self.json["strategies"]["s"]

    def total(self, key="recoveries", treaty="t"):
        return self.strategy["treaties"][treaty][key]

    def by_year(self, key="recoveries", treaty="t"):
        return self.strategy["treaties"][treaty]["by_year"][key]

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        return self.err


@pytest.fixture
def command(command):
    return lambda *arguments: Ran(**vars(command(*arguments)))


@pytest.fixture
def model_file(tmp_path):
    def write(treaties, **sections):
        (path := tmp_path / "model.yaml").write_text(json.dumps(model_of(treaties, **sections), indent=1))
        return path

    return write


@pytest.fixture
def cede(command, model_file, tmp_path):
    """`dfa cede` on a list of one year's losses, or on CSV text with spaces between its rows."""

    def run(treaties, listing, *, options=("--json",), **sections):
        rows = listing.split() if isinstance(listing, str) else ["year,loss", *(f"1,{loss}" for loss in listing)]
        (path := tmp_path / "losses.csv").write_text("\n".join(rows) + "\n")
        return command("cede", model_file(treaties, **sections), path, *options)

    return run
