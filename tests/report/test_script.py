"""The charts' script is bundled once."""

from unittest.mock import Mock

import pytest

from dfa.report import script


@pytest.fixture
def bundling(monkeypatch, tmp_path):
    monkeypatch.setattr(script, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr("vl_convert.javascript_bundle", bundle := Mock(return_value="draw('é')"))
    return bundle


def test_it_is_made_again_only_if_the_copy_is_damaged(bundling, tmp_path):
    assert ([script.chart_script(), script.chart_script()], bundling.call_count) == (["draw('é')"] * 2, 1)
    (copy,) = (tmp_path / "dfa").iterdir()
    copy.write_bytes(copy.read_bytes()[:-2])
    assert (script.chart_script(), bundling.call_count) == ("draw('é')", 2)


def test_it_does_without_a_cache(bundling, tmp_path):
    (tmp_path / "dfa").write_text("not a folder")
    assert script.chart_script() == "draw('é')"
