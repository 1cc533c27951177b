"""The JSON Schema agrees with the loader, and it and the reference are current."""

import json
import re
from functools import cache

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from dfa.cli import main
from dfa.spec.loader import Draft
from dfa.spec.yaml_reader import parse
from manual import ROOT, generated
from tests.models import CONFIGS

SCHEMA = json.loads((ROOT / "dfa" / "model.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft7Validator(SCHEMA)
current = cache(generated)


def as_an_editor_reads(text):
    """By YAML's own rules, in which 1e6 is a number, and with text for keys."""
    return json.loads(json.dumps(YAML(typ="safe", pure=True).load(text), default=str))


def complaints(text):
    return [error.json_path for error in VALIDATOR.iter_errors(as_an_editor_reads(text))]


def loads(text):
    return Draft(parse(text, "model").data).validate()[0] is not None


@pytest.mark.parametrize("file", ["dfa/model.schema.json", "docs/reference.md"])
def test_the_generated_file_is_current(file):
    is_current = (ROOT / file).read_text(encoding="utf-8") == current()[ROOT / file]
    assert is_current, "run `python -m manual`"


def test_it_is_a_schema_in_which_every_key_is_described_and_no_other_allowed():
    Draft7Validator.check_schema(SCHEMA)
    sections = [SCHEMA, *(section for section in SCHEMA["definitions"].values() if "properties" in section)]
    assert {section["additionalProperties"] for section in sections} == {False}
    assert [key for section in sections for key, own in section["properties"].items() if not own["description"]] == []


@pytest.mark.parametrize(
    "path", [*sorted(CONFIGS.glob("*.yaml")), CONFIGS / "data" / "company.yaml"], ids=lambda path: path.name
)
def test_every_example_passes(path):
    assert complaints(path.read_text(encoding="utf-8")) == []


TREATY = "strategies: {{a: {{reinsurance: [{{name: xl, type: risk_excess, retention: 1m, {}}}]}}}}".format


@pytest.mark.parametrize(
    "text",
    [
        *(f"company:\n  capital: {amount}" for amount in ("10m", "1.2BN", "1_000", "1e6", "£2,500,000", "−5 k", ".5m")),
        *(f"company:\n  tax:\n    rate: {rate}" for rate in ("5%", "0.05", "3,5 %")),
        "simulation: {count: 100k}",
        "company: {portfolio: {cash: 1m, bonds: rest}, reserve_discount_rate: curve, defer_acquisition_costs: yes}",
        "company: {investments: {sell: proportional, bonds: {maturities: {3: 1}, rollover: cash}}}",
        "company: {investments: {sell: [cash, bonds]}, subordinated_debt: {amount: 1m, interest: 5%}}",
        "economy: {inflation: 3%, interest_rates: {curve: [2%, 3%]}}",
        "economy:\nstrategies:\n  a:\n  b:\n    reinsurance:",
        "lines: {a: {class: 7, premium: [1m], index: wages, large: {frequency: 2, severity: 1m}}}",
        "strategies: {a: {volume: 90%}, b: {volume: [90%]}, c: {volume: {motor: 90%}}}",
        "dependence: {copulas: {a: {type: gaussian, between: [b, c], correlation: 0.5}}}",
        "dependence: {copulas: {a: {type: gaussian, between: [b, c], correlation: [1, [0.5, 1]]}}}",
        TREATY("limit: unlimited, lines: motor"),
    ],
)
def test_it_accepts_what_the_loader_does(text):
    assert loads(f"format: 1\n{text}")
    assert complaints(f"format: 1\n{text}") == []


@pytest.mark.parametrize(
    "text",
    [
        "plan_yeers: 3",
        "lines: {a: {premiums: 1m}}",
        "lines: {a: {line_class: b}}",
        "lines: {a: {large: [{frequency: 1, severity: {lognormal: {mean: 1m, std: 1m}}}]}}",
        "economy: {assets: {gold: {real_return: 1%}}}",
        "company: {capital: 5%}",
        "company: {capital: rest}",
        "company: {capital: ten million}",
        "company: {tax: {rate: 10m}}",
        "simulation: {sampling: latin}",
        "risk_tolerance: [{name: ruin, by_year: 1}]",
        TREATY("limt: 1m"),
        TREATY("reinstatements: 2"),
    ],
)
def test_it_refuses_what_the_loader_does(text):
    assert not loads(f"format: 1\n{text}")
    assert complaints(f"format: 1\n{text}")


@pytest.mark.parametrize(
    "text",
    [
        "economy: {fit: {file: a.csv, curve: true}, interest_rates: {sd: 1%, autocorrelation: 0.9}}",
        "lines: {a: {fit: {file: a.csv, tail: exponential}, opening: {chain_ladder: {systemic: 0}}}}",
        "lines: {a: {large: {fit: {file: a.csv, years: 2016-2025, trend: listing, exposure: {2024: 1.1}}}}}",
    ],
)
def test_it_knows_the_keys_of_a_fit(text):
    assert complaints(f"format: 1\n{text}") == []
    assert complaints(f"format: 1\n{text}".replace("file: a.csv", "file: a.csv, shet: Data"))


def test_the_command_prints_it(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["schema"])
    assert (ended.value.code, json.loads(capsys.readouterr().out)) == (0, SCHEMA)


def test_the_reference_sets_out_every_key_and_its_links_lead_to_one_heading():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    keys = {key for section in (SCHEMA, *SCHEMA["definitions"].values()) for key in section.get("properties", ())}
    assert set(re.findall(r"^\| `(\w+)` \|", page, re.M)) == keys
    anchors = [re.sub(r"[`.\[\]]", "", text).lower().replace(" ", "-") for text in re.findall("^#+ (.*)", page, re.M)]
    assert {anchors.count(link) for link in re.findall(r"\]\(#(.*?)\)", page)} == {1}
