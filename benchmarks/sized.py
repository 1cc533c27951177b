"""Invented insurers of two sizes. `python -m benchmarks.sized mid FOLDER` writes one."""

import json
import random
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Data = dict[str, Any]
M = 1e6


@dataclass(frozen=True)
class Insurer:
    lines: int
    towers: int
    """Each has two layers on each claim. With three catastrophe layers and a quota share they make a programme."""
    programmes: int
    plan_years: int
    longest_payout: int
    large_claims: int
    """A year, over all the lines."""
    events: int

    @property
    def names(self) -> list[str]:
        return [f"line{number}" for number in range(self.lines)]

    def _line(self, number: int) -> Data:
        years = 3 + (self.longest_payout - 3) * number // (self.lines - 1)
        decay = 1 - min(3.5 / years, 0.8)
        shape = [(age + 1) * decay**age for age in range(years)]
        return {
            "premium": 100 * M,
            "unearned": 0.35,
            "commission": 0.12,
            "expenses": 0.12,
            "attritional": {"loss_ratio": {"lognormal": {"mean": 0.55, "sd": 0.06}}},
            "large": {
                "frequency": {"poisson": {"mean": self.large_claims / self.lines}},
                "severity": {"pareto": {"shape": 1.8, "minimum": M / 2}, "cap": 50 * M},
            },
            "payout": [part / sum(shape) for part in shape],
            "reserve_volatility": 0.08,
            "opening": {"reserves": 15 * M * years, "unearned_premium": 35 * M},
        }

    def _programme(self, option: int) -> list[Data]:
        """The options differ in the first tower's retention and in the quota share."""
        treaties: list[Data] = []
        for tower in range(self.towers):
            per_risk = {"type": "risk_excess", "lines": self.names[tower :: self.towers]}
            kept = (2 if tower else 2 + option / 2) * M
            low = {"retention": kept, "limit": 5 * M - kept, "technical": {"load": 0.2}, "aggregate_deductible": 3 * M}
            high = {"retention": 5 * M, "limit": 20 * M, "rate": 0.012, "reinstatements": [1, 1]}
            treaties += [
                {"name": f"{name}{tower}", **per_risk, **terms} for name, terms in (("low", low), ("high", high))
            ]
        for number, times in enumerate((1, 2, 4)):
            width = 2.5 * M * self.lines * times
            terms = {"retention": width, "limit": width, "rate_on_line": 0.2 / times, "reinstatements": [1]}
            treaties.append({"name": f"cat{number}", "type": "event_excess", "order": 2, **terms})
        share = {"share": 0.1 + 0.03 * option, "commission": 0.26}
        return [*treaties, {"name": "quota", "type": "quota_share", "order": 3, **share}]

    def _model(self) -> Data:
        assets = {
            "cash": {"real_return": 0.005},
            "bonds": {"real_return": 0.01, "capital_volatility": 0.04, "inflation_sensitivity": -2},
            "equities": {"real_return": 0.045, "capital_volatility": 0.17, "inflation_sensitivity": -1},
        }
        unit = M * self.lines
        return {
            "format": 1,
            "name": "Invented insurer",
            "currency": "EUR",
            "plan_years": self.plan_years,
            "simulation": {"count": 100_000, "seed": 1},
            "company": {
                "capital": 80 * unit,
                "portfolio": {"cash": 10 * unit, "equities": 20 * unit, "bonds": "rest"},
                "tax": {"rate": 0.25},
                "dividends": {"payout": 0.5},
            },
            "economy": {"inflation": {"mean": 0.025, "sd": 0.01, "autocorrelation": 0.6}, "assets": assets},
            "lines": {name: self._line(number) for number, name in enumerate(self.names)},
            "catastrophes": {"storm": {"table": {"file": "storm.csv"}, "lines": dict.fromkeys(self.names[:4], 0.25)}},
            "strategies": {f"option{k}": {"reinsurance": self._programme(k)} for k in range(self.programmes)},
            "risk_tolerance": [{"name": "ruin", "measure": "net_worth", "below": 0, "by_year": 3, "at_most": 0.02}],
            "cost_of_capital": {"equity": 0.1},
        }

    def write(self, folder: Path) -> Path:
        """Write the model file and its table of storms, three of which strike in a year."""
        folder.mkdir(parents=True, exist_ok=True)
        rng = random.Random(1)
        with (folder / "storm.csv").open("w", encoding="utf-8") as table:
            print("event,rate,loss", file=table)
            for event in range(self.events):
                loss = min(rng.paretovariate(1.2), 200) * 3e5 * self.lines
                print(event + 1, 3 / self.events, f"{loss:.0f}", sep=",", file=table)
        (path := folder / "model.yaml").write_text(json.dumps(self._model(), indent=1), encoding="utf-8")
        return path


SIZES = {"mid": Insurer(12, 3, 3, 5, 20, 150, 20_000), "real": Insurer(40, 13, 5, 10, 35, 500, 100_000)}

if __name__ == "__main__":
    print(SIZES[sys.argv[1]].write(Path(sys.argv[2])))
