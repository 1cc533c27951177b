"""A summary of another generator's scenarios, and the piece that points at them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfa.errors import InputError
from dfa.spec.data_file import DataFile
from dfa.world.economy.scenarios import ScenarioSet, is_random

PERCENTILES = (0.5, 5, 25, 50, 75, 95, 99.5)


@dataclass(frozen=True)
class ScenarioFit:
    scenarios: ScenarioSet
    file: DataFile | None
    understood: list[str]

    @property
    def warnings(self) -> list[str]:
        return list(self.scenarios.warnings())

    def piece(self) -> dict[str, Any]:
        if self.file is None:
            raise InputError("a model file cannot point at a data frame. Save the scenarios, and fit that file.")
        keys = self.file.given(*(key for key in DataFile.model_fields if key != "sha256"))
        return {"scenarios": {key: getattr(self.file, key) for key in keys}}

    def as_data(self) -> dict[str, Any]:
        scenarios, series = self.scenarios, self.scenarios.series
        # About each year's own mean, so that a shared trend does not pass for a correlation.
        gaps = {
            name: (rates - rates.mean(axis=1, keepdims=True)).ravel()
            for name, rates in series.items()
            if is_random(rates)
        }
        return {
            "kind": "scenarios",
            "scenarios": len(scenarios.names),
            "years": scenarios.years,
            "inflation_autocorrelation": scenarios.autocorrelation,
            "series": {
                name: {
                    "mean": rates.mean(axis=1).tolist(),
                    "sd": rates.std(axis=1).tolist(),
                    "percentiles": {f"{p:g}": np.percentile(rates, p, axis=1).tolist() for p in PERCENTILES},
                }
                for name, rates in series.items()
            },
            "correlations": {
                one: {other: float(np.corrcoef(gaps[one], gaps[other])[0, 1]) for other in gaps} for one in gaps
            },
        }
