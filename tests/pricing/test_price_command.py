"""`dfa price` on every example, and on bad input."""

import json

import pytest

from dfa.pricing.loading import STUDIES
from tests.models import CONFIGS

EXAMPLES = sorted(path.stem for path in (CONFIGS / "pricing").glob("*.yaml"))
RUIN = "format: 1\nstudy: ruin\nseverity: 10\nloading: 20%\n"


def test_every_study_has_an_example_and_a_section_of_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in (CONFIGS.parent / "docs").glob("pricing*.md"))
    assert [name for name in STUDIES if name not in EXAMPLES or f"## `{name}`" not in manual] == []


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_gives_a_table_a_chart_and_json_wherever_it_is_written(command, example, tmp_path):
    assert command("init", tmp_path, "--example", f"pricing/{example}").status == 0
    ran = command("price", tmp_path / "study.yaml", "--out", tmp_path / "out")
    assert ran.status == 0, ran.err
    found = json.loads((tmp_path / "out" / "study.json").read_text(encoding="utf-8"))
    assert found["figures"]
    assert any(found["tables"].values())
    assert found["name"] in ran.out
    assert "data:image/svg+xml" in (tmp_path / "out" / "study.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (RUIN + "retension: 5", (), 's.yaml:5: retension: unknown key "retension". Did you mean "retentions"?'),
        (RUIN + "capital:", (), "s.yaml:5: capital: has no value"),
        (RUIN + "loading: 30%", (), "s.yaml:5"),
        (RUIN.replace("20%", "20"), (), 's.yaml:4: loading: 20 would mean 2,000%. Did you mean "20%"?'),
        (RUIN.replace("ruin", "riun"), (), 's.yaml:2: study: unknown study "riun". Did you mean "ruin"?'),
        (RUIN.replace("10", "{normal: {mean: 1, sd: 1}}"), (), "s.yaml:3: severity: is negative with probability"),
        (RUIN.replace("10", "0"), (), "s.yaml:3: severity: no claim costs anything"),
        (RUIN.replace("format: 1", "format: 2"), (), "Upgrade dfa"),
        (RUIN, ("--seed", 2), "this study simulates nothing"),
        (RUIN, ("--set", "loading=0"), "--set loading: must be more than zero"),
        ("format: 1\nlines: {a: {premium: 1}}", (), "this is a model file"),
        ("format: 1", (), '"study" is missing. Choose from: aggregate'),
        ("format: 1\nstudy: [ruin]", (), "unknown study"),
        ("", (), "this is not a study file"),
    ],
)
def test_bad_input_is_named_with_its_line(command, tmp_path, text, options, words):
    (path := tmp_path / "s.yaml").write_text(text)
    refused = command("price", path, *options)
    assert (refused.status, words in refused.err) == (2, True), refused.err


def test_a_study_is_not_taken_for_a_model(command, tmp_path):
    (path := tmp_path / "s.yaml").write_text(RUIN)
    assert "Run it with `dfa price`" in command("check", path).err


def test_a_name_stays_text_and_an_earlier_study_is_kept(command, tmp_path):
    (path := tmp_path / "s.yaml").write_text(RUIN + "name: <script>x</script>")
    assert command("price", path, "--out", tmp_path).status == 0
    assert "<script>" not in (tmp_path / "study.html").read_text(encoding="utf-8")
    assert "holds a study already" in command("price", path, "--out", tmp_path).err
