"""Perils that draw their events from a table."""

import numpy as np
import pytest
from scipy import stats

import dfa
import dfa.tables
from dfa.checks.expectations import expectations
from dfa.errors import InputError
from dfa.world.losses import draw_losses
from dfa.world.plan import plan_of
from dfa.world.streams import Streams
from tests.models import CONFIGS, assert_mean, model_of, reinsured, simulated

WINDSTORM = str(CONFIGS / "data" / "windstorm.csv")
LINES = {"property": {}, "motor": {}}
YEARS = """year,event,peril,line,loss
    2,1,wind,property,30 2,1,wind,motor,10 2,2,flood,property,500 2,3,wind,motor,7 4,4,wind,property,100"""


def claims_of(size, **sections):
    model = model_of(**sections)
    return draw_losses(model, plan_of(model), Streams(1, 0, size)).years[1].claims


def test_whole_years_are_drawn_with_their_own_split_by_line(saved):
    results = simulated(4000, lines=LINES, catastrophes={"all": {"table": {"file": saved(YEARS), "years": 5}}})
    years = results.gross_ultimate.sel(year=1).transpose("simulation", "line").to_numpy().round(9)
    assert set(map(tuple, years)) == {(0, 0), (530, 17), (100, 0)}
    assert_mean(years[:, :1] == [0, 100, 530], [0.6, 0.2, 0.2])


def test_a_years_events_keep_their_order_and_each_is_one_occurrence(saved):
    claims = claims_of(30, lines=LINES, catastrophes={"all": {"table": {"file": saved(YEARS), "years": 5}}})
    first = claims.offsets[np.argmax(np.diff(claims.offsets))]
    assert claims.size[first : first + 4] == pytest.approx([10, 30, 500, 7])
    assert np.diff(claims.occurrence[first : first + 4]).tolist() == [0, 1, 1]


def test_perils_that_read_one_year_table_see_the_same_year(saved):
    perils = {
        name: {"table": {"file": saved(YEARS), "years": 5, "where": {"peril": name}}} for name in ("wind", "flood")
    }
    totals = simulated(2000, lines=LINES, catastrophes=perils).gross_ultimate.sel(year=1).sum("line")
    assert set(totals.to_numpy().round(9)) == {0, 100, 547}
    perils["flood"]["table"]["years"] = 10
    with pytest.raises(InputError, match="reads the same table with other years"):
        model_of(lines=LINES, catastrophes=perils)


def test_different_tables_and_different_plan_years_are_independent(saved):
    perils = {
        f"p{loss}": {"table": {"file": saved(f"year,loss 1,{loss}", f"{loss}.csv"), "years": 2}} for loss in (1, 2)
    }
    years = simulated(4000, plan_years=2, lines={"a": {}}, catastrophes=perils).gross_ultimate.sum("line")
    assert_mean((years.sel(year=1) == 3) & (years.sel(year=2) == 3), 1 / 16)


@pytest.mark.parametrize("by_year", [False, True])
def test_the_first_draws_do_not_depend_on_how_many_are_asked_for_or_on_the_order_of_lines(saved, by_year):
    rows = "year,event,line,loss,sd,exposure 1,1,motor,5,9,6 1,1,property,9,4,10 2,2,property,7,3,90"
    perils = {"wind": {"table": {"file": saved(rows), "years": 3} if by_year else WINDSTORM}}
    few = claims_of(40, lines=LINES, catastrophes=perils)
    many = claims_of(900, lines=dict(reversed(LINES.items())), catastrophes=perils)
    np.testing.assert_array_equal(few.offsets, many.offsets[:41])
    np.testing.assert_array_equal(few.size, many.size[: len(few.size)])


def test_scale_exposure_and_inflation_multiply_each_line(saved):
    sections = {
        "plan_years": 2,
        "economy": {"inflation": {"mean": "10%"}},
        "lines": {"property": {"exposure": [1, 2]}, "motor": {}, "liability": {}},
        "catastrophes": {"wind": {"table": {"file": saved(YEARS), "years": 3}, "scale": "150%"}},
    }
    model = model_of(**sections)
    found = [line["expected_claims"]["catastrophe"] for line in expectations(model)["lines"].values()]
    expected = 1.5 / 3 * np.array([[630, 630 * 2.2], [17, 17 * 1.1], [0, 0]])
    np.testing.assert_allclose(found, expected)
    drawn = simulated(4000, **sections).gross_ultimate.sel(year=[1, 2]).transpose("simulation", "line", "year")
    assert_mean(drawn, expected)


def test_the_index_is_the_events_loss_over_the_market_share(saved):
    peril = {"table": {"file": saved(YEARS), "years": 5}, "industry_index": {"market_share": "5%"}, "exposure": 2}
    claims = claims_of(50, lines=LINES, catastrophes={"wind": peril})
    np.testing.assert_allclose(claims.index_loss, claims.size / 2 / 0.05)


@pytest.mark.parametrize(
    ("rows", "law"),
    [
        ("rate,loss,sd,exposure 2,20,20,120", stats.beta(2 / 3, 10 / 3, scale=120)),
        ("rate,loss,sd 2,20,10", stats.gamma(4, scale=5)),
        ("rate,loss,sd,exposure 2,20,90,100", stats.rv_discrete(values=([0, 100], [0.8, 0.2]))),
    ],
)
def test_a_layers_expected_loss_is_the_integral_over_the_events_distribution(saved, rows, law):
    layer = {"name": "xl", "type": "event_excess", "retention": 10, "limit": 15, "premium": 1, "lines": ["motor"]}
    peril = {"table": saved(rows), "lines": {"property": "40%", "motor": "60%"}}
    sections = {"lines": LINES, "catastrophes": {"wind": peril}, "strategies": reinsured(layer)}
    expected = 2 * law.expect(lambda x: np.clip(0.6 * x - 10, 0, 15))
    found = expectations(model_of(**sections))["strategies"]["current"]["treaties"]["xl"]["expected_loss"]
    assert found == pytest.approx(expected, rel=1e-6)
    assert_mean(simulated(10_000, **sections).ceded_ultimate.sel(year=1).squeeze(), expected)


@pytest.mark.parametrize(("lines", "retention"), [(["motor"], "1m"), (["motor", "property"], "10m")])
def test_layers_on_a_table_by_line_recover_what_the_check_expects(lines, retention):
    layer = {"name": "xl", "type": "event_excess", "retention": retention, "limit": "20m", "premium": 1, "lines": lines}
    sections = {"lines": LINES, "catastrophes": {"wind": {"table": WINDSTORM}}, "strategies": reinsured(layer)}
    expected = expectations(model_of(**sections))["strategies"]["current"]["treaties"]["xl"]["expected_loss"]
    assert_mean(simulated(**sections).ceded_ultimate.sel(year=1).squeeze(), expected)


@pytest.mark.parametrize(
    ("rows", "keys", "message"),
    [
        ("rate,loss 1,5", {}, "say how an event is shared"),
        ("rate,line,loss 1,motor,5", {"lines": {"motor": 1}}, "lines: has no effect"),
        ("rate,line,loss 1,moter,5", {}, 'Did you mean "motor"'),
        ("rate,line,loss 1,motor,5", {"probability": "5%"}, "cannot be used together"),
        ("rate,line,loss 1,motor,-5", {}, r"catastrophes.wind.table: .*events.csv:2"),
        ("id,rate,line,loss 1,6000,motor,5 1,6000,property,5", {}, "12,000 claims are expected"),
    ],
)
def test_a_table_that_does_not_fit_the_model_is_refused(saved, rows, keys, message):
    with pytest.raises(InputError, match=message):
        model_of(lines=LINES, catastrophes={"wind": {"table": saved(rows), **keys}})


def test_blocks_threads_and_perils_read_a_file_once(saved, monkeypatch):
    reads, read = [], dfa.tables.read_table
    monkeypatch.setattr(dfa.tables, "read_table", lambda *given, **keys: reads.append(1) or read(*given, **keys))
    file = saved("rate,peril,loss 0.1,wind,123.5 0.2,hail,77")
    perils = {name: {"table": {"file": file, "where": {"peril": name}}} for name in ("wind", "hail")}
    dfa.simulate(model_of(lines={"a": {}}, catastrophes=perils), 26_000, workers=2)
    assert len(reads) == 1


def test_the_piece_runs_when_pasted_and_a_simulation_can_be_explained(saved, command, tmp_path):
    options = ["--years", 3, "--where", "peril=wind", "--line", "property=home", "--line", "motor=cars"]
    fitted = command("fit", "cat", saved(YEARS), *options, "--out", tmp_path / "fit", "--json").json
    assert fitted["mean_by_line"] == pytest.approx({"home": 130 / 3, "cars": 17 / 3})
    assert "Exceedance curves" in (tmp_path / "fit/diagnostics.html").read_text(encoding="utf-8")
    model = tmp_path / "model.yaml"
    model.write_text("format: 1\nlines: {home: {}, cars: {}}\n" + (tmp_path / "fit/piece.yaml").read_text())
    assert (
        command("run", model, "--out", tmp_path / "run", "--simulations", 200, "--no-report", "--no-capital").status
        == 0
    )
    story = command("explain", tmp_path / "run", "--json").json
    assert [(loss["line"], loss["ultimate"]) for loss in story["losses"]] == [("home", 100)]
    saved(YEARS.replace("100", "101"))
    assert "has changed since" in command("explain", tmp_path / "run").err
