"""The PDF, the workbook, the exports and the notebook's charts, all from a stored run."""

import json
import shutil

import openpyxl
import pandas as pd
import pypdf
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import dfa
from tests.report.crowded import HOSTILE

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_simulation(monkeypatch, demo_run, hostile_run):
    monkeypatch.delattr("dfa.world.streams.Streams.rng")


def test_the_pdf_is_a4_and_has_the_answers_on_page_one_with_names_as_typed(command, hostile_run):
    assert command("report", hostile_run, "--format", "pdf", "--json").json == {
        "written": [str(hostile_run / "report.pdf")]
    }
    pages = pypdf.PdfReader(hostile_run / "report.pdf").pages
    assert (round(pages[0].mediabox.width), round(pages[0].mediabox.height)) == (595, 842)
    texts = ["".join(page.extract_text().split()) for page in pages]
    assert all(words in texts[0] for words in ("risktolerance", "Requiredcapital", "doesbest", "likelytoruin"))
    assert [name for name in HOSTILE if "".join(name.split()) not in "".join(texts)] == []


def sheets(command, folder):
    assert command("report", folder, "--format", "xlsx").status == 0
    return {sheet["A1"].value: sheet for sheet in openpyxl.load_workbook(folder / "report.xlsx")}


def column(sheet, heading):
    return next(cells[1:] for cells in sheet.iter_cols(min_row=5) if cells[0].value == heading)


def test_the_workbook_holds_unrounded_numbers_with_formats_and_intervals(command, demo_run):
    found, strategies = sheets(command, demo_run), json.loads((demo_run / "summary.json").read_text())["strategies"]
    own = strategies["current"]
    for heading, key in (("Required capital", "value"), ("Required capital, low", "low")):
        cell = column(found["By strategy"], heading)[0]
        assert (cell.value, cell.number_format) == (pytest.approx(own["required_capital"][key]), "#,##0")
    chance = column(found["By statement"], "Chance")[1]
    assert (chance.value, chance.number_format) == (own["risk_tolerance"]["ruin"]["probability"]["value"], "0.00%")
    medians = [cell.value for cell in column(found["Net worth over time: current"], "Percentile 50")]
    assert medians == pytest.approx([point["value"] for point in own["net_worth"]["percentiles"]["50"]])
    worth = column(found["current: Balance sheet (GBP million)"], "3")[-1]
    assert worth.value == pytest.approx(own["mean_accounts"]["net_worth"][3] / 1e6)
    assert dfa.charts(demo_run).keys() <= found.keys()


def test_no_figure_in_a_table_is_text_and_no_name_is_a_formula(command, hostile_run):
    found = sheets(command, hostile_run)
    cells = [cell for sheet in found.values() for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert set(HOSTILE) <= {cell.value for cell in cells}
    tables = [sheet for sheet in found.values() if sheet["B5"].value not in ("Value", None)][1:]
    texts = {
        cell.value for sheet in tables for row in sheet.iter_rows(min_row=6) for cell in row if cell.data_type == "s"
    }
    assert [
        text for text in texts if " ± " in text or text.rstrip("km%").lstrip("-").replace(".", "").isdecimal()
    ] == []


def test_parquet_and_csv_hold_every_simulation_and_csv_runs_no_formula(command, hostile_run):
    assert command("report", hostile_run, "--format", "parquet", "--format", "csv").status == 0
    results = xr.open_zarr(hostile_run / "results.zarr")
    table = pd.read_parquet(hostile_run / "report.parquet")
    assert len(table) == results.net_worth.size
    assert_array_equal(
        table[table.strategy == "=1+1"].net_worth, results.net_worth.sel(strategy="=1+1").to_numpy().ravel()
    )
    lines = pd.read_csv(hostile_run / "report-line.csv")
    assert_array_equal(lines.gross_ultimate, results.gross_ultimate.to_numpy().ravel())
    assert list(lines.line[:4]) == [*HOSTILE[:2], "'=1+1", HOSTILE[3]]


def test_the_notebooks_charts_are_valid_and_each_strategy_keeps_its_colour(demo_run):
    specs = {title: json.dumps(chart.to_dict()) for title, chart in dfa.charts(demo_run).items()}  # which validates
    shared = [spec for spec in specs.values() if '"domain": ["current", "extra_layer", "gross"]' in spec]
    assert len(shared) > 5
    assert all('"range": ["#0072B2", "#D55E00", "#777777"]' in spec for spec in shared)
    assert "#D55E00" in specs["Net worth over time: extra_layer"]
    assert "triangle-up" in specs["Better or worse: current against gross"]


def test_the_page_is_small(hostile_run):
    assert (hostile_run / "report.html").stat().st_size < 2e6


def test_a_damaged_run_is_refused_and_its_report_kept(command, demo_run, tmp_path):
    assert "no finished run here" in command("report", tmp_path).err
    folder = shutil.copytree(demo_run, tmp_path / "copy")
    (folder / "exhibits.json").write_text("{")
    refused = command("report", folder)
    assert (refused.status, "exhibits.json: is missing or damaged" in refused.err) == (2, True)
    assert (folder / "report.html").read_bytes() == (demo_run / "report.html").read_bytes()
