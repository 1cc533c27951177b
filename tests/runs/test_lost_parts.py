"""A store that loses a file, and a cluster on loopback that loses a worker or its scheduler."""

import threading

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
from dfa.runs.cluster import run_on_cluster
from dfa.world.streams import Streams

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


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    where = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, local_directory=tmp_path, **where
    ) as own:
        yield own


def test_a_finished_block_is_not_kept_to_be_run_again(cluster, tmp_path):
    """The scheduler runs again whatever a lost worker held that a client still wants."""
    wanted = []

    def progress(_):
        for _ in range(500):
            held = [key for key in list(cluster.scheduler.tasks) if key.startswith("_do")]
            if len(held) < 3 - len(wanted):
                break
            threading.Event().wait(0.01)
        wanted.append(len(held))

    run_on_cluster(cluster.scheduler_address, lambda _: None, [Streams(1, k) for k in range(3)], tmp_path, progress)
    assert wanted == [2, 1, 0]


def test_a_lost_scheduler_is_reported_with_the_way_on(cluster, tmp_path):
    def work(streams):
        for _ in range(500 * streams.block):
            if (tmp_path / "lost").exists():
                return
            threading.Event().wait(0.01)

    def cut(_):
        for name, stream in list(cluster.scheduler.client_comms.items()):
            if name.startswith("Client-") and "worker" not in name:
                cluster.loop.add_callback(stream.abort)

    with pytest.raises(OSError, match=r"was lost.*--resume"):
        run_on_cluster(cluster.scheduler_address, work, [Streams(1, k) for k in range(2)], tmp_path, cut)
    (tmp_path / "lost").touch()
