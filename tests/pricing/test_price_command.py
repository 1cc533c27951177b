"""`dfa price` on every example, and on bad input."""

import json

import pytest

import dfa
from dfa.pricing.loading import STUDIES
from tests.models import CONFIGS

EXAMPLES = sorted(path.stem for path in (CONFIGS / "pricing").glob("*.yaml"))
RUIN = "format: 1\nstudy: ruin\nseverity: 10\nloading: 20%\n"


def test_every_study_has_an_example_and_a_section_of_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in (CONFIGS.parent / "docs").glob("pricing*.md"))
    assert [name for name in STUDIES if name not in EXAMPLES or f"## `{name}`" not in manual] == []


@pytest.mark.slow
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
        ("format: 1\nstudy: aggregate\nclaims: {lives: 1e12, severity: 1}", (), "the most is 10,000,000"),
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


@pytest.mark.parametrize(
    ("example", "setting", "status", "words"),
    [
        ("ruin", "retentions=null", 0, ""),
        ("ruin", "retension=null", 2, 'unknown key "retension"'),
        ("plan_cost", "trend=108%", 2, "is a rise, not a factor"),
        ("aggregate", "inherent_level=10%", 0, "inherent_level averages 10.0%"),
        (
            "commutation",
            "economy.medical_inflation={mean: 5%, priced: null, initial: null, autocorrelation: null, sd: null}",
            0,
            "grows by 9.2% a year",
        ),
    ],
)
def test_a_likely_slip_is_refused_or_named(command, example, setting, status, words):
    ran = command("price", CONFIGS / "pricing" / f"{example}.yaml", "--set", setting)
    assert (ran.status, words in ran.err) == (status, True), ran.err


LAYER = {"retention": "1m", "limit": "2m"}
PARETO = {"frequency": {"poisson": {"mean": 1}}, "severity": {"pareto": {"shape": 2, "minimum": "2m"}}}
CONTRACT = {"premium": "10m", "loss_ratio": {"lognormal": {"mean": 0.65, "sd": 0.15}}}
SWING = {"provisional": 0.1, "minimum": 0.05, "maximum": 0.2, "loss_factor": "25%"}
SLOW = CONTRACT | {"name": "a", "capital": "5m", "payout": [0.1] * 10}


@pytest.mark.parametrize(
    ("study", "keys", "words"),
    [
        ("layer", {"layers": LAYER, "claims": PARETO}, "no claim is under 2.00m"),
        ("swing", {"layer": LAYER | {"swing": SWING}, "claims": PARETO, "subject_premium": "9m"}, "is 125%"),
        ("contract_features", CONTRACT | {"valuations": {"name": "a", "lag": 0.5, "reported": 0.4}}, "amount of money"),
        ("book", {"contracts": SLOW, "discount_rate": 0.05}, "90.0% of losses unpaid"),
        (
            "aggregate_deductible",
            {"aggregate_deductible": 2, "limit": "unlimited", "years": {"year": 1, "reported": 5, "to_ultimate": 0.4}},
            "losses shrink",
        ),
    ],
)
def test_a_plausible_misreading_draws_a_warning(study, keys, words):
    assert words in " ".join(dfa.pricing.price({"format": 1, "study": study, **keys})["warnings"])


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"policy_limit": "3m", "xpl_probability": 0.5}, "needs xpl_share on each layer"),
        ({"severity": {"mixture": {"weights": [1], "components": [{"gama": {}}]}}}, 'Did you mean "gamma"'),
    ],
)
def test_claims_that_a_layer_would_misread_are_refused(claims, words):
    with pytest.raises(dfa.InputError, match=words):
        dfa.pricing.price({"format": 1, "study": "layer", "layers": LAYER, "claims": PARETO | claims})


@pytest.mark.parametrize(
    ("terms", "loss", "premium"),
    [({"aggregate_limit": "2m"}, 2e6, 2e6), ({"reinstatements": [1] * 3}, 2.48e6, 2.48e6 / 2.24)],
)
def test_a_burning_cost_grows_with_volume_only_as_the_contract_allows(tmp_path, terms, loss, premium):
    """Each year lost one limit, and the priced year is 24% bigger."""
    (path := tmp_path / "losses.csv").write_text("year,loss\n2023,3500000\n2024,3500000\n")
    past = {"losses": str(path), "subject_premium": {2023: "10m", 2024: "10m"}, "year": 2025, "trend": 0}
    study = {"layers": LAYER | terms, "subject_premium": "12.4m", "experience": past}
    (row,) = (found := dfa.pricing.price({"format": 1, "study": "layer", **study}))["tables"]["prices"]
    assert (row["expected_loss"]["value"], row["premium"]["value"]) == pytest.approx((loss, premium))
    assert "80.6% to 80.6% of the priced year's premium" in " ".join(found["warnings"])
