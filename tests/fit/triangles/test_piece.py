"""The command, the piece of a model file, and `fit` on a line."""

import re

import numpy as np
import pytest

import dfa
from dfa.errors import InputError
from dfa.fit.triangles import triangle
from examples.multiline import MODEL, regenerated
from tests.fit.triangles.cases import SMALL, SMALL_RESERVE, long, wide

HEAD = "format: 1\ncompany: {capital: 1m}\n"
PREMIUMS = [300, 500, 250, 700]
RATIOS = np.array([189, 378, 130 * 540 / 470 * 1.05, 450 * 540 / 470 * 1.05]) / PREMIUMS


@pytest.fixture
def motor(tmp_path):
    frame = long(SMALL, value="paid").assign(line="motor", incurred=lambda rows: rows.paid + 50)
    frame["premium"] = [PREMIUMS[year - 2020] for year in frame.origin]
    frame.to_csv(tmp_path / "motor.csv", index=False)
    return tmp_path / "motor.csv"


def test_the_pasted_piece_runs_and_is_the_model_that_points_at_the_data(command, motor, tmp_path):
    found = command("fit", "triangle", motor, "--where", "line=motor", "--out", tmp_path / "fit", "--json").json
    assert found["reserve"] == pytest.approx(SMALL_RESERVE)
    assert (tmp_path / "fit" / "diagnostics.html").read_text(encoding="utf-8").count("<img") == 3
    (tmp_path / "pasted.yaml").write_text(HEAD + (tmp_path / "fit" / "piece.yaml").read_text())
    (tmp_path / "pointing.yaml").write_text(HEAD + "lines: {motor: {fit: {file: motor.csv, where: {line: motor}}}}")
    pasted, pointing = (dfa.load(tmp_path / f"{name}.yaml") for name in ("pasted", "pointing"))
    assert pasted.lines == pointing.lines
    results = dfa.simulate(pasted, 100, workers=1)
    assert float(results.total_liabilities.sel(year=0).mean()) == pytest.approx(SMALL_RESERVE)
    assert np.isfinite(results.net_worth).all()


def test_a_stated_key_joins_or_replaces_the_fitted_ones(motor):
    stated = {"fit": str(motor), "premium": 900, "opening": {"unearned_premium": 10}}
    line = dfa.load({"format": 1, "lines": {"motor": stated}}).lines["motor"]
    assert (line.premium, line.opening.unearned_premium) == ((900,), 10)
    assert line.opening.chain_ladder.reserve == pytest.approx(SMALL_RESERVE)


def test_premium_gives_the_loss_ratio_of_the_ultimates(motor):
    for fit in (triangle(motor), triangle(wide(SMALL).assign(premium=PREMIUMS))):
        assert fit.loss_ratio == pytest.approx((RATIOS.mean(), RATIOS.std(ddof=1)))
        assert fit.piece()["premium"] == 700


@pytest.mark.parametrize("options", [{"value": "incurred"}, {"claims": "incurred"}])
def test_incurred_claims_give_a_loss_ratio_and_no_payments(motor, options):
    fit = triangle(motor, **options)
    assert fit.ladder.latest[0] == 189 + 50
    assert list(fit.piece()) == ["premium", "attritional"]
    with pytest.raises(InputError, match="incurred claims give no future payments"):
        fit.sample(10)


def test_an_incurred_triangle_without_premium_shows_its_figures_but_cannot_fit_a_line(command, tmp_path):
    long(SMALL, value="Reported").to_csv(path := tmp_path / "reported.csv", index=False)
    found = command("fit", "triangle", path, "--json").json
    assert (found["piece"], found["payout"]) == ({}, None)
    with pytest.raises(InputError, match=r"lines\.motor\.fit: incurred claims give no payment pattern"):
        dfa.load({"format": 1, "lines": {"motor": {"fit": str(path)}}})


def test_a_wide_triangle_is_known_as_incurred_by_its_file_or_its_rows(tmp_path):
    wide(SMALL).to_csv(tmp_path / "motor incurred.csv")
    assert not triangle(tmp_path / "motor incurred.csv").has_piece
    assert not triangle(wide(SMALL).assign(measure="Incurred"), where={"measure": "incurred"}).has_piece


def test_unlabelled_claims_are_taken_as_paid_only_with_a_warning():
    assert any("taken to be paid" in warning for warning in triangle(long(SMALL)).warnings)
    assert not any("taken to be paid" in warning for warning in triangle(long(SMALL), claims="paid").warnings)


def test_the_command_prints_the_reserves_and_refuses_a_bad_choice(command, motor):
    assert f"{SMALL_RESERVE:.2f}" in command("fit", "triangle", motor).out
    refused = command("fit", "triangle", motor, "--where", "motor")
    assert refused.status == 2
    assert "COLUMN=VALUE" in refused.err


def test_the_multiline_example_is_what_its_command_writes():
    committed = MODEL.read_text(encoding="utf-8")
    fitted = r"(?m)^( +(?:premium|payout|paid|factors|sigmas|volumes): )\[.*\]"
    spoilt = re.sub(r"(?<=lognormal: )\{mean: [\d.]+%.*?\}", "{}", re.sub(fitted, r"\1[1]", committed))
    assert spoilt != committed
    assert regenerated(spoilt) == committed
