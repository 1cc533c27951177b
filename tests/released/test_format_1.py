"""A model file and a stored run of format 1 open whole."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
import zarr

import dfa
from dfa.engine.store import open_run
from tests.released.json_keys import key_paths

HERE = Path(__file__).with_name("format-1")


@pytest.fixture
def run(tmp_path):
    with zipfile.ZipFile(HERE / "run.zip") as archive:
        archive.extractall(tmp_path / "run")
    return tmp_path / "run"


def document(run, name):
    return json.loads((run / f"{name}.json").read_text(encoding="utf-8"))


def test_the_file_and_the_stored_model_are_one_model_that_gives_the_stored_figures(run):
    stored, model = open_run(run)
    assert model == dfa.load(HERE / "model.yaml")
    again = dfa.simulate(model, keep=list(stored.data_vars))
    assert set(stored.attrs) <= set(again.attrs)
    xr.testing.assert_allclose(again, stored, rtol=1e-9, atol=1e-3)


def test_the_store_reads_without_the_package_and_agrees_with_its_summary(run):
    worth = xr.open_zarr(run / "results.zarr").net_worth.sel(strategy="current")
    means = [own["value"] for own in document(run, "summary")["strategies"]["current"]["net_worth"]["mean"]]
    assert worth.mean("simulation").to_numpy() == pytest.approx(means)


@pytest.mark.slow
def test_every_report_is_made_with_its_analyses(command, run):
    for kind in ("html", "pdf", "xlsx", "parquet"):
        assert (made := command("report", run, "--format", kind)).status == 0, made.err
    page = (run / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Format one", "big storms", "cat.placed", "pass the dividend"))
    assert (run / "report.pdf").read_bytes().startswith(b"%PDF")
    assert len(openpyxl.load_workbook(run / "report.xlsx", read_only=True).sheetnames) > 5
    exported = pd.read_parquet(run / "report.parquet").net_worth
    assert exported.sum() == pytest.approx(float(xr.open_zarr(run / "results.zarr").net_worth.sum()))


def test_a_simulation_is_replayed(command, run):
    stored = xr.open_zarr(run / "results.zarr").net_worth.sel(strategy="current", simulation=17)
    assert np.allclose(command("explain", run, "--simulation", 17, "--json").json["accounts"]["net_worth"], stored)


@pytest.mark.slow
def test_the_json_keeps_every_key(command, run, tmp_path):
    new = tmp_path / "new"
    assert command("run", HERE / "model.yaml", "--out", new, "--no-report").status == 0
    for name in ("capital", "optimise", "stress"):
        assert command(name, HERE / "model.yaml", "--out", new).status == 0
    for name in ("summary", "capital", "optimise", "stress"):
        assert key_paths(document(run, name)) <= key_paths(document(new, name)), name


def test_a_newer_format_is_refused(command, run, tmp_path):
    zarr.open_group(run / "results.zarr", mode="r+", zarr_format=2, use_consolidated=False).attrs["format"] = 2
    zarr.consolidate_metadata(run / "results.zarr", zarr_format=2)
    newer = Path(shutil.copy(HERE / "model.yaml", tmp_path))
    newer.write_text(newer.read_text(encoding="utf-8").replace("format: 1\n", "format: 2\nweather: fair\n"))
    for words in (("report", run), ("explain", run), ("check", newer)):
        refused = command(*words)
        assert (refused.status, "Upgrade dfa" in refused.err, len(refused.err.splitlines())) == (2, True, 1), (
            refused.err
        )
