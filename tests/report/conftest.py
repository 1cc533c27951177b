import json

import pytest

from dfa.cli import main
from tests.models import CONFIGS
from tests.report.crowded import crowded


def _dfa(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    assert not stopped.value.code


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    _dfa("run", CONFIGS / "wispr-demo.yaml", "--out", folder, "--simulations", 4000, "--capital", "30m")
    return folder


@pytest.fixture(scope="session")
def hostile_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    (folder / "model.yaml").write_text(json.dumps(crowded(lines=5, strategies=3) | {"currency": '"=E\\'}))
    _dfa("run", folder / "model.yaml", "--out", folder, "--simulations", 500)
    (folder / "model.yaml").unlink()
    return folder
