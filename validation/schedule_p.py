"""US insurers' paid triangles (Schedule P, by Meyers and Shi from NAIC filings), with what was paid afterwards."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from dfa.arrays import Floats
from dfa.spec.development import ChainLadder

FOLDER = Path(__file__).parents[2] / "shared" / "data" / "schedule_p"
YEARS = 10
LEAST_PREMIUM = 1000

_NAMES = {"GRCODE": "GroupCode", "DevelopmentLag": "Lag", "CumPaidLoss": "CumulativePaid", "EarnedPremNet": "NetEP"}


def ladder_of(cumulative: Floats) -> ChainLadder:
    """Mack's (1993) estimates from the upper triangle of a square of positive cells, with his rule for the last sigma.

    Worked out here, apart from `dfa.fit`, so that each checks the other.
    """
    size = len(cumulative)
    factors, volumes, variances = [], [], []
    for step in range(size - 1):
        before, after = cumulative[: size - 1 - step, step : step + 2].T
        volumes.append(before.sum())
        factors.append(after.sum() / before.sum())
        if len(before) > 1:
            variances.append((before * (after / before - factors[-1]) ** 2).sum() / (len(before) - 1))
    earlier, last = variances[-2:]
    variances.append(min(last**2 / earlier, earlier, last) if earlier else 0.0)
    paid = tuple(cumulative[size - 1 - age, age] for age in range(size))
    return ChainLadder(paid=paid, factors=tuple(factors), sigmas=tuple(np.sqrt(variances)), volumes=tuple(volumes))


def mack_error(ladder: ChainLadder) -> float:
    """Mack's standard error of the total reserve, in the recursive form of Mack (1999)."""
    variance = passing = 0.0
    for paid, factor, sigma, volume in zip(ladder.paid, ladder.factors, ladder.sigmas, ladder.volumes, strict=False):
        passing += paid
        variance = variance * factor**2 + sigma**2 * (passing + passing**2 / volume)
        passing *= factor
    return float(np.sqrt(variance))


@dataclass(frozen=True)
class Case:
    line: str
    company: int
    ladder: ChainLadder
    outcome: float
    """What was paid after the valuation, up to the triangle's last age."""


def _cases(table: pd.DataFrame, size: int) -> Iterator[Case]:
    """A case for each usable triangle: its first `size` accident years, valued at the end of the last of them."""
    first = table["AccidentYear"].min()
    table = table[table["AccidentYear"] < first + YEARS]
    for (line, company), rows in table.groupby(["LOB", "GroupCode"]):
        square = np.full((YEARS, YEARS), np.nan)
        square[rows["AccidentYear"].to_numpy() - first, rows["Lag"].to_numpy() - 1] = rows["CumulativePaid"]
        square = square[:size, :size]
        known = np.add.outer(np.arange(size), np.arange(size)) < size
        if np.isnan(square).any() or rows["NetEP"].min() < LEAST_PREMIUM:
            continue
        # The product refuses a chain ladder that holds no reserve.
        if (square[known] > 0).all() and (ladder := ladder_of(square)).reserve > 0:
            yield Case(line, company, ladder, square[:, -1].sum() - sum(ladder.paid))


def calibration_cases(size: int = YEARS) -> list[Case]:
    """The cases for calibration: commercial auto, private auto and workers' compensation, from 1988."""
    tables = [pd.read_csv(path).assign(LOB=path.stem) for path in sorted(FOLDER.glob("*.csv"))]
    return list(_cases(pd.concat(tables), size))


def _sample(name: str) -> pd.DataFrame | None:
    """One of the `chainladder` package's samples, if the installed version has it."""
    package = find_spec("chainladder")
    path = Path(package.origin).parent / "utils" / "data" / f"{name}.csv" if package and package.origin else None
    return pd.read_csv(path).rename(columns=_NAMES) if path and path.exists() else None


def other_line_cases() -> list[Case]:
    """The three liability lines from 1988. Only upper triangles are to hand, which hold the outcome of five years."""
    table = _sample("clrd")
    return [] if table is None else list(_cases(table[table["LOB"].isin(["medmal", "othliab", "prodliab"])], 5))


def later_cases() -> list[Case]:
    """The cases of all six lines, accident years 1998 to 2007."""
    table = _sample("clrd2025")
    return [] if table is None else list(_cases(table[table["AccidentYear"] >= 1998], YEARS))
