"""A cluster on loopback that loses a worker or its scheduler."""

import threading

import pytest

from dfa.runs.cluster import run_on_cluster
from dfa.world.streams import Streams

MODEL = {"format": 1, "name": "Small", "plan_years": 1, "company": {"capital": 10}, "lines": {"home": {"premium": 5}}}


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
