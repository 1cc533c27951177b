"""Commutation, against Blumsohn (1997), Canelo and Ware (1997) and cases small enough to work by hand."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from dfa.errors import InputError
from dfa.pricing import price

EXAMPLES = Path(__file__).parents[2] / "configs" / "pricing"
LIFE = {"age": 60, "first_age": 60, "survivors": [100, 80, 40, 0]}
"""Alive at mid-year with chances 0.9, 0.6 and 0.2, so the expectancy is 1.7."""
BASE = {"format": 1, "study": "commutation", "layers": {"retention": 150, "limit": 100}, "discount_rate": 0}
RANDOM = {"inflation": {"mean": "4%", "sd": "3%"}}
INDEXED = {"pension": {"amount": 100, "index": "prices"}}


def study(**keys):
    """A key given as None is left out."""
    given = BASE | {"life": LIFE, "benefits": {"pension": {"amount": 100}}} | keys
    return price({key: value for key, value in given.items() if value is not None})


def stream(payments, **keys):
    return study(life=None, benefits=None, payments=payments, **keys)


def is_near(estimate, expected, own_error=0.0):
    return abs(estimate["value"] - expected) <= 4 * np.hypot((estimate["high"] - estimate["value"]) / 1.96, own_error)


@pytest.fixture(scope="module")
def blumsohn():
    return price(EXAMPLES / "commutation.yaml", {"simulation.count": 20_000})


def test_the_first_two_methods_are_exhibits_3_and_4(blumsohn):
    tables = blumsohn["tables"]
    totals = [row[key] for row in tables["methods"][:2] for key in ("nominal", "present_value")]
    assert totals == pytest.approx([11_540_925, 4_379_697, 14_376_917, 4_482_519], abs=0.5)
    first = [125_955, 430_206, 679_440, 1_357_759, 1_387_664, 398_673] + [0] * 10
    second = [125_704, 425_899, 659_848, 1_241_298, 1_048_489, 510_228, 254_647, 177_949, 33_565, 4_463, 409, 21]
    assert [row["by_layer"] for row in tables["expected_life"]] == pytest.approx(first, abs=0.5)
    assert [row["by_layer"] for row in tables["stochastic_mortality"][:12]] == pytest.approx(second, abs=0.5)


def test_the_third_method_is_the_check(blumsohn):
    assert blumsohn["figures"]["nominal"]["value"] == pytest.approx(17.72e6, rel=0.03)
    assert blumsohn["figures"]["present_value"]["value"] == pytest.approx(4.81e6, rel=0.03)
    (warning,) = blumsohn["warnings"]
    assert "1.16% as priced and 1.87% as simulated" in warning


def test_each_layer_agrees_with_the_papers_equations_and_drawn_deaths(blumsohn):
    rng, count = np.random.default_rng(5), 60_000
    survivors = np.loadtxt(EXAMPLES / "commutation-life-table.csv", delimiter=",", skiprows=1)[35:, 1]
    edges = np.array([0.37, 0.5, 1, 2, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, np.inf])[:, None] * 1e6
    rank, values = rng.random(count) * survivors[0], np.zeros((16, count))
    inflation, gap, usage, indemnity, level, paid, account = 0.0254, 0.0141, 70e3, 20e3, 1.0, 370e3, 1.0
    for alive in (survivors[:-1] + survivors[1:]) / 2:
        indemnity = indemnity * (1 + np.clip(inflation, 0, 0.05))
        inflation = 0.042 + 0.51 * (inflation - 0.042) + rng.lognormal(-2.76, 0.51, count) - np.exp(-2.76 + 0.51**2 / 2)
        gap = 0.38 * gap + 0.0116 + rng.normal(0, 0.027, count)
        usage = 70e3 + 0.05 * (usage - 70e3) + rng.lognormal(10.80089, 0.75, count) - 65e3
        level, growth = level * (1 + inflation + gap), 1 + np.maximum(inflation, 0)
        before, paid = paid, paid + (indemnity + usage * level) * (rank < alive)
        values += np.diff(np.minimum(paid, edges) - np.minimum(before, edges), axis=0) / (account * np.sqrt(growth))
        account = account * growth
    for row, own in zip(blumsohn["tables"]["stochastic_economy"], values, strict=True):
        assert is_near(row["by_layer"], own.mean(), own.std() / np.sqrt(count)), row["layer"]


def test_exhibit_8_follows_from_its_rates():
    rates = {"benefits.indemnity.cap": "2.9785%", "real_discount_rate": "0.1887%", "simulation.count": 1}
    found = price(EXAMPLES / "commutation.yaml", rates)
    assert found["tables"]["methods"][1]["present_value"] == pytest.approx(4.124e6, abs=500)
    assert any("under 1,000 simulations" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    ("later", "worth", "ground_up", "by_layer"), [(0, 7e6, 2e6, 3e6), (19e6, 16e6, 10e6, 3e6 + 4e6 * 9 / 19)]
)
def test_canelo_and_wares_losses(later, worth, ground_up, by_layer):
    found = price(EXAMPLES / "commutation-stream.yaml", {"payments": {5: "5m", 15: "6m", 16: later}})
    figures = [found["figures"][key] for key in ("present_value", "ground_up", "by_layer")]
    assert figures == pytest.approx([worth, ground_up, by_layer], rel=1e-6)
    assert "simulations" not in found


def test_a_short_life_by_hand():
    found = study(discount_rate="21%")
    assert found["figures"]["expectancy"] == pytest.approx(1.7)
    (certain,), (weighted,) = found["tables"]["expected_life"], found["tables"]["stochastic_mortality"]
    assert (certain["nominal"], certain["by_layer"]) == pytest.approx((20, 20 / 1.1**3))
    assert (weighted["nominal"], weighted["by_layer"]) == pytest.approx((40, 30 / 1.1**3 + 10 / 1.1**5))
    assert found["figures"]["present_value"] == pytest.approx(90 / 1.1 + 60 / 1.1**3 + 20 / 1.1**5)
    assert weighted["ground_up"] == 0


def test_what_is_paid_erodes_the_layer_and_is_not_paid_again():
    layers = [{"retention": 150, "limit": 100, "placed": "50%"}, {"retention": 0, "limit": 150}]
    part, spent = stream([44], paid=220, layers=layers, discount_rate="21%")["tables"]["stated_payments"]
    assert (part["nominal"], part["by_layer"], part["ground_up"]) == pytest.approx((15, 15 / 1.1, 15))
    assert (part["layer"], spent["nominal"], spent["ground_up"]) == ("50% of 100 xs 150", 0, 0)


@pytest.mark.parametrize(
    ("terms", "payments"),
    [
        ({"index": "prices"}, [110, 99, 118.8]),
        ({"index": "prices", "lagged": True}, [110, 121, 108.9]),
        ({"index": "prices", "floor": 0, "cap": "15%"}, [110, 110, 126.5]),
        ({"index": {"prices": "50%", "wages": "50%"}}, [112, 112 * 0.92, 112 * 0.92 * 1.22]),
    ],
)
def test_a_benefit_follows_its_index(terms, payments):
    economy = {"inflation": {"priced": ["10%", "-10%", "20%"]}}
    economy |= {"wage_inflation": "4%"} if "wages" in terms["index"] else {}
    found = study(benefits={"pension": {"amount": 100, **terms}}, economy=economy)
    assert found["figures"]["nominal"] == pytest.approx(np.dot(payments, [0.9, 0.6, 0.2]))


def test_random_interest_keeps_todays_curve():
    rates = {"curve": "3%", "sd": "1%", "autocorrelation": 0.9, "inflation_sensitivity": 0.5}
    economy = {"interest_rates": rates, "inflation": {"mean": "4%", "sd": "2%", "autocorrelation": 0.5, "priced": "1%"}}
    found = stream({20: 1000}, discount_rate="curve", economy=economy, simulation={"count": 20_000})
    fixed, simulated = (row["present_value"] for row in found["tables"]["methods"])
    assert fixed == pytest.approx(500 * (1.03**-19 + 1.03**-20))
    assert simulated["low"] < simulated["high"]
    assert is_near(simulated, fixed)


def test_usage_keeps_the_mean_unless_it_must_be_held_at_zero():
    def found(sd):
        return study(benefits={"care": {"amount": 100, "usage": {"shock": {"normal": {"mean": 7, "sd": sd}}}}})

    assert is_near(found(10)["figures"]["nominal"], 170)
    assert not found(10)["warnings"]
    assert "negative" in found(100)["warnings"][0]


def test_a_layer_that_no_simulation_reaches_is_flagged():
    (warning,) = study(benefits=INDEXED, economy=RANDOM, layers={"retention": "1m"})["warnings"]
    assert "unlimited xs 1m" in warning


def test_the_seed_decides_the_figures_and_memory_does_not_grow():
    def run(count, seed=1):
        tracemalloc.start()
        figures = study(benefits=INDEXED, economy=RANDOM, simulation={"count": count, "seed": seed})["figures"]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return figures, peak

    assert run(25_000)[0] == run(25_000)[0] != run(25_000, seed=2)[0]
    assert run(500_000)[1] < 1.5 * run(25_000)[1]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Age,l(x)\n63,0\n59,120\n60,100\n61,80\n62,40\n", {}),
        ("age;qx\n60;0,2\n61;0,5\n62;1\n", {}),
        ("x,Male,Female\n60,20%,1%\n61,50%,1%\n62,100%,1%\n", {"mortality": "male"}),
        ("sex,age,lx\nF,60,9\nF,61,0\nM,60,10\nM,61,8\nM,62,4\nM,63,0\n", {"where": {"sex": "m"}}),
    ],
)
def test_a_file_gives_what_a_list_does(tmp_path, text, keys):
    (path := tmp_path / "life.csv").write_text(text)
    found = study(life={"age": 60, "table": {"file": str(path), **keys}})
    assert found["figures"]["nominal"] == pytest.approx(170)
    assert list(found["checksums"]) == ["life.csv"]


def test_a_list_of_rates_may_start_before_the_claimants_age():
    life = {"age": 60, "first_age": 59, "mortality": ["10%", "20%", "50%", "100%"]}
    assert study(life=life)["figures"]["nominal"] == pytest.approx(170)


def test_an_open_table_and_a_stated_expectancy_are_flagged():
    found = study(life=LIFE | {"survivors": [100, 80, 4], "expectancy": 5})
    assert [row["nominal"] for row in found["tables"]["methods"]] == pytest.approx([500, 90 + 42 + 2])
    assert "4.0% chance of being alive at 62" in found["warnings"][0]
    assert "1.34 years, not 5" in found["warnings"][1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,lx\n60,100\n65,0\n", "life.csv:3.*age 61 is missing"),
        ("age,lx\n60,100\n60,90\n61,0\n", "life.csv:3.*comes twice"),
        ("age,lx\n60,100\n61,101\n62,0\n", "life.csv:3.*more are alive"),
        ("age,qx\n60,12.5\n61,1000\n", "life.csv:2.*not a chance"),
        ("age,lx\n1960,100\n1961,0\n", "not an age"),
        ("age,male\n60,100\n61,0\n", 'no column "qx" or "lx"'),
        ("age,lx\n", "life.csv"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(tmp_path, text, message):
    (path := tmp_path / "life.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        study(life={"age": 60, "table": str(path)})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"life": None, "benefits": None}, "one of life, payments"),
        ({"payments": [1]}, "cannot be used together"),
        ({"life": None, "benefits": None, "payments": [0]}, "all zero"),
        ({"benefits": None}, "add benefits"),
        ({"life": LIFE | {"age": 59}}, "outside the table's ages, 60 to 63"),
        ({"life": LIFE | {"age": 63}}, "no one in the table"),
        ({"life": LIFE | {"survivors": [100, 80]}}, "80.0% chance of being alive at 61"),
        ({"life": LIFE | {"expectancy": 75}}, "years still to live"),
        ({"life": {"age": 60, "survivors": [1, 0]}}, "add first_age"),
        ({"life": {"age": 60, "first_age": 60, "mortality": [1, 0.8, 0]}}, "follows certain death"),
        ({"layers": []}, "is empty"),
        ({"layers": [{"retention": 5}, {"retention": 9}]}, "overlaps unlimited xs 5"),
        ({"layers": {"retention": 5, "reinstatements": 1}}, "unknown key"),
        ({"discount_rate": None}, "give one of discount_rate"),
        ({"real_discount_rate": "1%"}, "give one of discount_rate"),
        ({"discount_rate": "curve"}, "needs economy.interest_rates"),
        ({"discount_rate": 4}, "Did you mean"),
        ({"discount_floor": 0}, "no effect without real_discount_rate"),
        ({"benefits": INDEXED}, "needs economy.inflation"),
        ({"benefits": {"a": {"amount": 1, "index": "medical"}}, "economy": RANDOM}, "needs economy.medical_inflation"),
        ({"benefits": {"a": {"amount": 1, "cap": "5%"}}}, "no effect without index"),
        ({"benefits": {"a": {"amount": 1, "index": "prices", "floor": "2%", "cap": 0}}}, "below floor"),
        ({"benefits": {"a": {"amount": 1, "usage": {"shock": {"lomax": {"shape": 1, "scale": 1}}}}}}, "no finite mean"),
        ({"economy": RANDOM}, "nothing follows it"),
        ({"economy": {"interest_rates": {"curve": "3%"}}}, "no effect without discount_rate: curve"),
        ({"economy": {"assets": {"cash": {"real_return": "1%"}}}}, "does not use assets"),
        ({"benefits": INDEXED, "economy": {"inflation": {"shocks": {1: "5%"}}}}, "takes no shocks"),
        ({"benefits": INDEXED, "economy": {"inflation": {"mean": "2%", "priced": "3%"}}}, "would replace the rest"),
        ({"benefits": INDEXED, "economy": {"inflation": "1e25%"}}, "past any ordinary size"),
        ({"simulation": {"count": 10}}, "nothing is simulated"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_an_example_runs_where_it_is_copied(command, tmp_path):
    command("init", tmp_path / "claim.yaml", "--example", "pricing/commutation")
    done = command("price", tmp_path / "claim.yaml", "--simulations", 2000, "--out", tmp_path / "out")
    assert done.status == 0
    assert "4,482,519" in done.out
    assert json.loads((tmp_path / "out" / "study.json").read_text())["simulations"] == 2000


def test_a_fault_found_while_running_has_its_line(command, tmp_path):
    lines = ["format: 1", "study: commutation", "discount_rate: 3%", "layers: {retention: 0}"]
    lines += ["benefits: {a: {amount: 1}}", "life:", "  first_age: 60", "  survivors: [1, 0]", "  age: 70"]
    (path := tmp_path / "claim.yaml").write_text("\n".join(lines))
    done = command("price", path)
    assert done.status
    assert "claim.yaml:9" in done.err
