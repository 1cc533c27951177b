"""What `--set` may add, and how data files are told apart."""

import json

import dfa


def test_a_misspelt_line_is_not_added(command, example):
    refused = command("check", example, "--set", "lines.houshold.premium=30m")
    assert (refused.status, 'Did you mean "household"? To add one, give it whole.' in refused.err) == (2, True)
    assert "marine" in command("check", example, "--set", "lines.marine={premium: 30m}", "--json").json["lines"]


def test_two_files_of_one_name_each_have_a_checksum(tmp_path):
    for name in ("north", "south"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "events.csv").write_text(f"event,rate,loss\n1,0.1,{ord(name[0])}\n")
    perils = "catastrophes: {a: {table: north/events.csv}, b: {table: south/events.csv}}"
    (path := tmp_path / "model.yaml").write_text(f"format: 1\nlines: {{a: {{premium: 50}}}}\n{perils}")
    checksums = json.loads(dfa.simulate(dfa.load(path), 1).attrs["checksums"])
    assert sorted(checksums) == ["model.yaml", "north/events.csv", "south/events.csv"]
