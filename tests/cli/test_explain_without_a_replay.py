"""`dfa explain` on a run whose data files or random numbers are no longer what they were."""

import shutil

import pytest
import xarray as xr
import zarr

from tests.released.test_format_1 import HERE


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    (made := tmp_path / "made").mkdir()
    for name in ("group.yaml", "storms.csv"):
        shutil.copy(HERE / name, made)
    options = ("--simulations", 20, "--no-report", "--no-capital")
    assert command("run", made / "group.yaml", "--out", made / "runs" / "one", *options).status == 0
    monkeypatch.chdir(tmp_path)
    return made.rename(tmp_path / "moved") / "runs" / "one"


def test_a_project_that_has_moved_is_still_replayed(command, run):
    story = command("explain", run, "--json").json
    assert (story["warnings"], story["losses"] is None) == ([], False)


@pytest.mark.parametrize("fault", ["gone", "changed", "other random numbers"])
def test_the_stored_accounts_are_shown_with_the_reason(command, run, fault):
    table, store = run.parents[1] / "storms.csv", run / "results.zarr"
    if fault == "gone":
        table.unlink()
    elif fault == "changed":
        table.write_text(table.read_text(encoding="utf-8").replace("0.", "0.0"), encoding="utf-8")
    else:
        zarr.open_group(store, mode="r+", zarr_format=2, use_consolidated=False).attrs["seed"] = 4
        zarr.consolidate_metadata(store, zarr_format=2)
    story = command("explain", run, "--simulation", 7, "--json").json
    assert story["losses"] is None
    assert (
        story["accounts"]["net_worth"]
        == xr.open_zarr(store).net_worth.sel(strategy="plan", simulation=7).values.tolist()
    )
    shown = command("explain", run, "--simulation", 7)
    assert (shown.status, "As stored" in shown.out) == (0, True)
    assert {"gone": "storms.csv", "changed": "has changed"}.get(fault, "replay differs") in shown.err
