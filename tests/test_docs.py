"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import dfa
from dfa.cli import main
from dfa.spec.yaml_reader import parse

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_names_a_file_that_exists(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["README.md", "docs/results.md"])
def test_the_python_examples_project_the_demo(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    scope = {}
    exec(blocks(page, "python")[0].replace("20_000", "500"), scope)
    assert scope["results"].sizes["simulation"] == 500


def test_the_opening_example_of_the_model_file_loads():
    assert dfa.load(parse(blocks("docs/model-file.md", "yaml")[0], "example").data).plan_years == 3


PAPER_COMMANDS = re.findall(
    r"^\| (10\.\d+) .*`dfa (.*)` \|$", (ROOT / "docs/capital.md").read_text(encoding="utf-8"), re.M
)


@pytest.mark.parametrize("section", ["10.6", "10.7", "10.8", "10.9", "10.10"])
def test_each_of_the_papers_sections_has_a_command_that_runs(section, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command, model, *options = shlex.split(dict(PAPER_COMMANDS)[section])
    with pytest.raises(SystemExit) as ended:
        main(
            [
                command,
                str(ROOT / model),
                *options,
                "--simulations",
                "1000",
                *["--no-report", "--no-capital"] * (command == "run"),
            ]
        )
    assert ended.value.code == 0
    assert "statutory margin" in capsys.readouterr().out


def test_the_guide_goes_from_three_files_to_a_report(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "configs" / "data", tmp_path / "configs" / "data")
    monkeypatch.chdir(tmp_path)
    for command in "".join(blocks("docs/from-your-files.md", "sh")).splitlines():
        _, name, *arguments = shlex.split(command)
        with pytest.raises(SystemExit) as ended:
            main([name, *arguments, *["--simulations", "1000"] * (name in ("run", "capital"))])
        assert ended.value.code == 0, command
    shown = capsys.readouterr().out
    assert all(figure in shown for figure in ("36,895,", "407300", "5,301,583"))
    checksums = json.loads((tmp_path / "runs/company/summary.json").read_text(encoding="utf-8"))["checksums"]
    assert set(checksums) == {"company.yaml", "motor-paid.csv", "large-losses.csv", "windstorm.csv"}
    assert "Fitted insurer" in (tmp_path / "runs/company/report.html").read_text(encoding="utf-8")


def test_the_notebook_example_gives_charts(monkeypatch):
    monkeypatch.chdir(ROOT)
    scope = {}
    exec(blocks("docs/report.md", "python")[0].replace("20_000", "300"), scope)
    assert scope["charts"]["Net worth over time: current"].to_dict()["layer"]
