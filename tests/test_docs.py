"""The manual's examples run, and its links lead somewhere.

A page's blocks run in order, in a folder of its own, with fewer simulations. A `yaml` block that starts `# FILE` is
saved as that file, and one that starts `# Add to FILE` is appended to it.
"""

import re
import shlex
import shutil
from collections import Counter
from pathlib import Path

import pytest

import dfa
from dfa.spec.yaml_reader import parse

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)

SIMULATIONS = 2000
"""The fewest that give capital for a tolerance of 1 in 200."""
SIMULATING = ("run", "capital", "optimise", "stress")
LIGHT = ["--no-report", "--no-capital"]
RUN_WITH = {"README.md": [], "orsa.md": [*LIGHT, "--simulations", 100]}
"""Options added to `dfa run`, on the pages where they are not LIGHT."""

FROM_NOTHING = ("README.md", "tutorial.md", "from-your-files.md", "orsa.md", *(p for p in PAGES if "guide-" in p))
"""These start in an empty folder. The others may use the files that `furnish` gives them."""

NOT_RUN = {
    ("README.md", "make "): "installs, and runs these tests",
    ("large-runs.md", "pip install "): "installs",
    ("large-runs.md", "dask "): "needs a cluster",
    ("large-runs.md", "--scheduler "): "needs a cluster",
    **{
        ("orsa.md", f"dfa {name} "): "takes minutes, so tests/cli/test_orsa.py runs it on a lighter model"
        for name in ("capital", "stress", "optimise")
    },
}
"""Commands, by their page and some of their text."""

SHOWN = {
    "tutorial.md": ["84.9%", "breached"],
    "from-your-files.md": ["36,895,", "407300", "5,301,583"],
}
"""What a page says that its commands print."""
WRITTEN = {
    "README.md": ("runs/model/report.html", ["Demo Insurance Company"]),
    "from-your-files.md": ("runs/company/summary.json", ["motor-paid.csv", "large-losses.csv", "windstorm.csv"]),
}
"""A file that a page says its commands write, and some of what it holds."""

SLOW = {*FROM_NOTHING, "fit-losses.md", "large-runs.md", "pricing.md", "report.md"} - {"README.md"}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def commands_in(block):
    lines = (line.strip() for line in block.replace("\\\n", " ").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


@pytest.fixture
def shell(command, tmp_path, monkeypatch):
    """Runs a line of `dfa` in an empty folder, with few simulations, and gives what it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("dfa.world.pilot.SIMULATIONS", 12_500)

    def run(line, run_with):
        program, name, *words = shlex.split(line, comments=True)
        assert program == "dfa", f"{line}: only dfa can be run here. List it in NOT_RUN."
        words, saved = (words[:-2], words[-1]) if ">" in words else (words, None)
        # Of a repeated option, the last counts.
        words += ["--simulations", SIMULATIONS] * (name in SIMULATING) + run_with * (name == "run")
        finished = command(name, *words)
        assert finished.status == 0, f"{line}\n{finished.err}"
        if saved:
            Path(saved).write_text(finished.out, encoding="utf-8")
        return finished.out

    return run


def furnish(page):
    shutil.copytree(ROOT / "configs", "configs")
    if not re.search(r"^dfa init( model.yaml| --|\s*#|$)", text_of(page), re.MULTILINE):
        shutil.copy("configs/wispr-demo.yaml", "model.yaml")
    header, *rows = Path("configs/data/motor-paid.csv").read_text(encoding="utf-8").splitlines()
    Path("paid.csv").write_text("\n".join([f"line,{header}", *(f"motor,{row}" for row in rows)]), encoding="utf-8")


def use_yaml(block):
    """A whole model is loaded, and projected if it has lines. A piece of one need only be YAML."""
    data = parse(block, "example").data
    if named := re.match(r"# (Add to )?(\S+\.yaml)\n", block):
        with open(named[2], "a" if named[1] else "x", encoding="utf-8") as file:
            file.write(block)
    elif "format" in data:
        model = dfa.load(data)
        if model.lines:
            assert dfa.simulate(model, simulations=100).net_worth.notnull().all()


def with_examples():
    for page in PAGES:
        if {language for language, _ in FENCE.findall(text_of(page))} & {"sh", "python", "yaml"}:
            yield pytest.param(page, marks=[pytest.mark.slow] * (page in SLOW))


@pytest.mark.parametrize("page", list(with_examples()))
def test_the_examples_run(page, shell):
    if page not in FROM_NOTHING:
        furnish(page)
    shown, scope = "", {"dfa": dfa}
    for language, block in FENCE.findall(text_of(page)):
        if language == "yaml":
            use_yaml(block)
        elif language == "python":
            exec(re.sub(r"simulations=[\d_]+", f"simulations={SIMULATIONS}", block), scope)
        elif language == "sh":
            for line in commands_in(block):
                if not any(own == page and text in line for own, text in NOT_RUN):
                    shown += shell(line, RUN_WITH.get(page, LIGHT))
    assert [text for text in SHOWN.get(page, ()) if text not in shown] == []
    file, texts = WRITTEN.get(page, ("", []))
    assert [text for text in texts if text not in Path(file).read_text(encoding="utf-8")] == []


@pytest.mark.parametrize(("page", "text"), NOT_RUN)
def test_a_command_that_is_not_run_is_still_on_its_page(page, text):
    assert any(text in block for language, block in FENCE.findall(text_of(page)) if language == "sh")


@pytest.mark.slow
@pytest.mark.parametrize("section", ["10.6", "10.7", "10.8", "10.9", "10.10"])
def test_each_of_the_papers_sections_has_a_command_that_runs(section, shell):
    furnish("capital.md")
    line = dict(re.findall(r"^\| (10\.\d+) .*`(dfa .*)` \|$", text_of("capital.md"), re.MULTILINE))[section]
    assert "statutory margin" in shell(line, LIGHT)


def prose_of(path):
    return FENCE.sub("", path.read_text(encoding="utf-8"))


def anchors_of(path):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose_of(path), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", re.sub(r"\]\(.*?\)", "", own)).lower().replace(" ", "-") for own in headings)
    return {f"{slug}-{k}" if k else slug for slug, count in slugs.items() for k in range(count)}


def links_of(path):
    """The file and the anchor of each link within the repository."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(path))
    return [((path.parent / file).resolve() if file else path, anchor) for file, anchor in found]


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_to_a_file_and_its_heading(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links_of(PAGES[page])
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert broken == []


def test_every_page_is_within_two_links_of_the_readme():
    listed = {target for target, _ in links_of(PAGES["README.md"]) if target.suffix == ".md" and target.exists()}
    reached = listed | {target for page in listed for target, _ in links_of(page)}
    assert [page for page, path in PAGES.items() if path.resolve() not in reached and page != "README.md"] == []
