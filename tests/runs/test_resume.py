"""However a run stops, its finished blocks survive, and it resumes to the same bits."""

import errno
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import pytest
import xarray as xr

import dfa
from dfa.engine import resources
from dfa.results.store import StoreWriter
from dfa.runs.making import _BlockWork
from dfa.runs.stored import SCRATCH
from dfa.world.streams import BLOCK
from tests.runs.conftest import arguments, assert_same_run, blocks_in, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def disk_fills(monkeypatch):
    """After the given block's first variable is written. It has room again on the next try."""

    def at(number):
        values = StoreWriter._values

        def failing(writer, block):
            for pair in values(writer, block):
                yield pair
                if block.streams.block == number and block.streams.size == BLOCK:
                    monkeypatch.setattr(StoreWriter, "_values", values)
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        monkeypatch.setattr(StoreWriter, "_values", failing)

    return at


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_process_is_resumed(start, command, whole, tmp_path, stop):
    words = arguments(whole / "model.yaml", tmp_path)
    # A shell that runs the tests in the background would have them ignore Ctrl-C.
    heeding = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.default_int_handler)}
    process = start("dfa", *words, stderr=subprocess.PIPE, **heeding)
    wait_for(lambda: len(blocks_in(tmp_path)) >= 2, process)
    process.send_signal(signal.SIGSTOP)
    assert "another run is writing here" in command(*words, "--force").err
    process.send_signal(getattr(signal, stop))
    process.send_signal(signal.SIGCONT)
    said = process.communicate()[1]
    assert process.returncode
    assert ("--resume" in said, "Traceback" in said) == (stop == "SIGINT", False)
    for reader in ("report", "explain"):
        assert "unfinished" in command(reader, tmp_path).err
    done = len(blocks_in(tmp_path))
    resumed = command(*words, "--resume", "--workers", 2)
    assert (resumed.status, f"Resuming with {done * BLOCK:,} of" in resumed.err) == (0, True)
    assert_same_run(tmp_path, whole)


def test_a_full_disk_loses_neither_the_earlier_run_nor_the_finished_blocks(command, whole, tmp_path, disk_fills):
    words = arguments(whole / "model.yaml", tmp_path)
    command(*words, "--simulations", 100)
    earlier = (tmp_path / "summary.json").read_bytes()
    disk_fills(3)
    stopped = command(*words, "--force")
    assert (stopped.status, "No space left" in stopped.err, "--resume" in stopped.err) == (1, True, True)
    assert (tmp_path / "summary.json").read_bytes() == earlier
    assert "holds an unfinished run" in command(*words).err
    torn = blocks_in(tmp_path)[1]
    torn.write_bytes(torn.read_bytes()[:1000])
    assert command(*words, "--resume").status == 0
    assert_same_run(tmp_path, whole)
    assert "nothing to resume" in command(*words, "--resume").err


@pytest.mark.parametrize(
    ("file", "old", "new", "options", "cause"),
    [
        ("model.yaml", "capital: 5", "capital: 6", [], "the model"),
        ("events.csv", "7", "8", [], "events.csv"),
        ("model.yaml", "", "", ["--seed", 2], "--seed"),
        ("model.yaml", "", "", ["--simulations", 9], "--simulations"),
        ("model.yaml", "", "", ["--keep", "all"], "--keep"),
        ("model.yaml", "", "", ["--set", "company.tax.rate=1%"], "the model"),
    ],
)
def test_a_change_is_refused_and_loses_nothing(command, tmp_path, disk_fills, file, old, new, options, cause):
    (tmp_path / "events.csv").write_text("year,event,loss\n1,1,7\n2,2,3\n")
    (model := tmp_path / "model.yaml").write_text(
        "format: 1\ncompany: {capital: 5}\nlines: {a: {}}\ncatastrophes: {x: {table: {file: events.csv, years: 9}}}\n"
    )
    words, text = arguments(model, tmp_path / "out", "--simulations", 2 * BLOCK), (tmp_path / file).read_text()
    disk_fills(1)
    assert command(*words).status == 1
    (tmp_path / file).write_text(text.replace(old, new))
    refused = command(*words, "--resume", *options)
    assert (refused.status, f"{cause} has changed" in refused.err) == (2, True)
    (tmp_path / file).write_text(text)
    model.write_text(model.read_text() + "# Neither a comment nor a move changes anything.\n")
    moved = shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}-moved"))
    words = arguments(moved / "model.yaml", moved / "out", "--simulations", 2 * BLOCK, "--resume")
    assert f"Resuming with {BLOCK:,}" in command(*words).err


def test_a_worker_left_from_an_earlier_run_cannot_write_into_the_next(command, whole, tmp_path, monkeypatch):
    words, left, work = arguments(whole / "model.yaml", tmp_path), [], _BlockWork.record

    def with_a_straggler(own, block):
        if not left:
            left.append(partial(work, own, block))
            raise OSError("stopped")
        work(own, block)
        with suppress(OSError, ValueError):
            left[0]()

    monkeypatch.setattr(_BlockWork, "record", with_a_straggler)
    assert command(*words, "--seed", 2).status == 1
    assert command(*words, "--force").status == 0
    assert_same_run(tmp_path, whole)


def test_a_new_run_clears_what_a_killed_report_left(command, whole, tmp_path):
    (tmp_path / f"{SCRATCH}abc").mkdir()
    (tmp_path / ".mine").mkdir()
    assert command(*arguments(whole / "model.yaml", tmp_path)).status == 0
    assert [path.name for path in tmp_path.glob(".*")] == [".mine"]


def test_a_run_that_will_not_fit_says_so_before_it_starts(command, example, tmp_path, monkeypatch):
    words = arguments(example, out := tmp_path / "out")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=30e6))
    refused = command(*words)
    assert (refused.status, "30 MB is free" in refused.err, out.exists()) == (2, True, False)
    monkeypatch.setattr(resources, "free_memory", lambda: 1e6)
    for refused in (command(*words), command("capital", example), command(*words, "--precision", "1%")):
        assert (refused.status, refused.err.startswith("this run needs about")) == (2, True)
        assert "of memory, and 1 MB is free" in refused.err


def test_an_unfinished_store_gives_no_chance_of_ruin(command, whole, tmp_path, disk_fills):
    disk_fills(1)
    assert command(*arguments(whole / "model.yaml", tmp_path), "--workers", 1).status == 1
    part = xr.open_zarr(next(tmp_path.glob(".unfinished/*/blocks.zarr")))
    for read in (dfa.ruin_probability, dfa.return_on_capital):
        with pytest.raises(dfa.InputError, match="If the run is unfinished"):
            read(part)
