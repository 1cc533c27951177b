"""Every family reaches the accounts of `dfa run` with its closed-form mean."""

import json

import pytest
import xarray as xr

from tests.distributions.test_counts import FORMS as COUNTS
from tests.distributions.test_sizes import FORMS as SIZES

pytestmark = pytest.mark.slow

SIMULATIONS = 4000
TWO_CLAIMS = {
    name: ({"frequency": 2, "severity": form.data}, 2 * form.mean) for name, form in SIZES.items() if form.start >= 0
}
CLAIMS_OF_TEN = {
    name: ({"frequency": data, "severity": 10}, 10 * sum(count * chance for count, chance in chances.items()))
    for name, (data, chances) in COUNTS.items()
}


@pytest.mark.parametrize("cases", [TWO_CLAIMS, CLAIMS_OF_TEN], ids=["sizes", "counts"])
def test_mean_claims_are_within_four_standard_errors(cases, command, tmp_path):
    lines = {f"line{n}": {"premium": 100, "large": large} for n, (large, _) in enumerate(cases.values())}
    model = {"format": 1, "plan_years": 1, "company": {"capital": 1000}, "lines": lines}
    (path := tmp_path / "model.yaml").write_text(json.dumps(model))
    ran = command(
        "run",
        path,
        "--simulations",
        SIMULATIONS,
        "--out",
        tmp_path / "run",
        "--no-report",
        "--no-capital",
        "--keep",
        "all",
    )
    assert ran.status == 0, ran.err
    ultimates = xr.open_zarr(tmp_path / "run" / "results.zarr").gross_ultimate.sum("year").load()
    for line, (name, (_, mean)) in zip(lines, cases.items(), strict=True):
        own = ultimates.sel(line=line)
        assert float(own.mean()) == pytest.approx(mean, abs=4 * float(own.std()) / SIMULATIONS**0.5 + 1e-9), name
