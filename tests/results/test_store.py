"""A store that loses a file, or has another format."""

import numpy as np
import pytest
import zarr

import dfa
from dfa.engine.blocks import Run
from dfa.engine.projection import BlockProjection
from dfa.engine.resolved import ResolvedModel
from dfa.errors import InputError
from dfa.results.dataset import DatasetLayout
from dfa.results.store import STORE, StoreWriter, open_results
from dfa.results.variables import kept

MODEL = {"format": 1, "name": "Small", "plan_years": 1, "company": {"capital": 10}, "lines": {"home": {"premium": 5}}}


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Of a variable that is NaN throughout, which Zarr would not write."""
    model = dfa.load(MODEL)
    layout = DatasetLayout(ResolvedModel.of(model), Run.of(model, 10, 1, 1, None), kept(["net_worth"], model))
    monkeypatch.setattr(layout, "fill", lambda array, *_: array.fill(np.nan))
    writer = StoreWriter(tmp_path / STORE, layout)
    writer.lay_out()
    writer.write(BlockProjection(layout.resolved, layout.run.blocks[0]))
    writer.seal()
    return tmp_path / STORE


def test_a_lost_chunk_is_refused_and_not_read_as_nan(store):
    assert open_results(store).net_worth.isnull().all()
    chunk = store / "net_worth" / "0.0.0"
    chunk.rename(chunk.with_suffix(".1f.partial"))  # as a killed writer leaves it
    with pytest.raises(InputError, match="net_worth lacks 1 of its"):
        open_results(store)


@pytest.mark.parametrize(("stated", "message"), [(2, "in format 2. Upgrade"), ("two", "damaged"), (1, "damaged")])
def test_the_format_is_read_before_anything_that_it_may_change(store, stated, message):
    zarr.open_group(store, mode="r+", zarr_format=2, use_consolidated=False).attrs.put({"format": stated})
    zarr.consolidate_metadata(store, zarr_format=2)
    with pytest.raises(InputError, match=message):
        open_results(store)
