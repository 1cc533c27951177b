"""A block worked in slices gives what the whole block gives."""

import tracemalloc

import pytest
import xarray as xr

import dfa
from dfa.engine import slices
from dfa.engine.blocks import Run
from dfa.engine.resolved import ResolvedModel
from dfa.engine.resources import memory_needed
from dfa.engine.sizing import working_bytes
from dfa.results.store import open_results
from tests.combinations.design import covering
from tests.models import CONFIGS, model_of, reinsured

COUNT = 1100


@pytest.fixture
def in_slices_of(monkeypatch):
    monkeypatch.setattr("dfa.world.pilot.SIMULATIONS", 500)

    def use(size):
        for module in ("dfa.engine.slices", "dfa.capital.assessment"):
            monkeypatch.setattr(f"{module}.slice_size", lambda *_: size)

    return use


def numbers(data, path=""):
    if isinstance(data, dict | list):
        pairs = data.items() if isinstance(data, dict) else enumerate(data)
        return {place: value for key, part in pairs for place, value in numbers(part, f"{path}.{key}").items()}
    return {path: data}


def assert_alike(one, other, within):
    """The same words, and figures within a share of each other."""
    one, other = numbers(one), numbers(other)
    expected = {
        k: pytest.approx(v, rel=within, abs=10 * within) if isinstance(v, float) else v for k, v in other.items()
    }
    assert {k: (one.get(k), v) for k, v in expected.items() if one.get(k) != v} == {}
    assert one.keys() == other.keys()


def _cases(quick, step):
    return [pytest.param(n, marks=[pytest.mark.slow] * (n not in quick)) for n in range(0, 20, step)]


@pytest.mark.parametrize("number", _cases((0, 3), 1))
def test_every_variable_is_the_same_to_the_bit(in_slices_of, number):
    model = dfa.load(covering()[number].data)
    whole = dfa.simulate(model, COUNT, workers=1, keep="all")
    in_slices_of(250)
    xr.testing.assert_identical(dfa.simulate(model, COUNT, workers=2, keep="all"), whole)


@pytest.mark.slow
@pytest.mark.parametrize("number", [5, 8, 14, 17])
def test_capital_and_value_are_the_same(in_slices_of, number):
    model = dfa.load(covering()[number].data | {"cost_of_capital": {"equity": 0.1}})
    whole = dfa.assess_capital(model, COUNT, workers=1)
    in_slices_of(250)
    assert_alike(dfa.assess_capital(model, COUNT, workers=2), whole, 1e-6)


@pytest.mark.slow
def test_a_run_in_slices_stores_and_replays_the_same(in_slices_of, command, example, tmp_path):
    def run(name):
        return command("run", example, "--out", tmp_path / name, "--simulations", COUNT, "--no-report", "--json").json

    whole = run("whole")
    in_slices_of(250)
    assert_alike(run("sliced"), whole, 1e-6)
    xr.testing.assert_identical(*(open_results(tmp_path / name).load() for name in ("whole", "sliced")))
    stories = [command("explain", tmp_path / name, "--simulation", 900, "--json").json for name in ("whole", "sliced")]
    assert stories[0] == stories[1]


def many_claims(a_year, years):
    large = {"frequency": {"poisson": {"mean": a_year}}, "severity": {"lognormal": {"mean": 1, "sd": 2}}}
    layer = {"name": "xl", "type": "risk_excess", "retention": 5, "limit": 20, "rate": 0.05}
    line = {"premium": 1.2 * a_year, "large": large, "payout": [0.5, 0.3, 0.2]}
    return model_of(plan_years=years, lines={"motor": line}, strategies=reinsured(layer))


def test_a_thousand_claims_a_year_for_ten_years_are_simulated():
    claims = dfa.simulate(many_claims(1000, 10), 200).gross_ultimate.sel(year=slice(1, 10))
    assert float(claims.mean()) == pytest.approx(1000, abs=4 * (1000 * 5 / 2000) ** 0.5)


def test_a_larger_model_has_smaller_slices_that_fit():
    sizes = []
    for claims in (10, 3000, 9000):
        resolved = ResolvedModel.of(many_claims(claims, 10))
        sizes.append(slices.slice_size(resolved, 100_000))
        assert sizes[-1] * working_bytes(resolved) <= slices.WHOLE_BLOCK_BYTES
    assert slices.BLOCK == sizes[0] > sizes[1] > sizes[2]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["wispr-demo", "multiline", "orsa", "group", "claims"])
def test_the_estimate_of_memory_is_not_low(name, monkeypatch):
    monkeypatch.setattr("dfa.world.pilot.SIMULATIONS", 500)
    monkeypatch.setattr("dfa.engine.resources._AT_REST", 0)
    model, count = many_claims(1000, 3) if name == "claims" else dfa.load(CONFIGS / f"{name}.yaml"), 2000
    dfa.simulate(model, 10, keep="all")  # so that loading the kernels is not counted
    tracemalloc.start()
    try:
        results = dfa.simulate(model, count, workers=1, keep="all")
        peak = tracemalloc.get_traced_memory()[1] - results.nbytes
    finally:
        tracemalloc.stop()
    assert peak < memory_needed(slices.Projector.of(ResolvedModel.of(model), Run.of(model, count)), count, 1)


@pytest.mark.parametrize(
    "severity",
    [
        {"pareto": {"shape": 2, "minimum": 1}, "cap": 9},
        {"pareto": {"shape": 2, "minimum": 1}, "truncate_above": 9},
        {"lomax": {"shape": 3, "scale": 2}},
        {"generalised_pareto": {"shape": 0.2, "scale": 2, "threshold": 1}},
        {"weibull": {"shape": 0.8, "scale": 2}},
        {"gamma": {"mean": 2, "sd": 3}},
    ],
)
def test_a_slice_that_jumps_over_earlier_claims_has_the_same_sizes(in_slices_of, severity):
    model = model_of(lines={"motor": {"large": {"frequency": {"poisson": {"mean": 3}}, "severity": severity}}})
    whole = dfa.simulate(model, 600)
    in_slices_of(250)
    xr.testing.assert_identical(dfa.simulate(model, 600), whole)
