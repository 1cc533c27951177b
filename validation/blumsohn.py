"""Blumsohn (1997), and the commutation clauses of Canelo and Ware (1997)."""

from collections.abc import Iterator

import pandas as pd

import dfa.fit
from validation.rows import Case, Row, exact, reported, within
from validation.running import study

ABOUT = """
Blumsohn (1997), through `dfa price` with the example `commutation`, and his Exhibit 2 through `dfa fit economy`.
Method 3 takes the medical formula as printed and starts from 1995's rates. Canelo and Ware (1997), section VI, state
discounted values and no dates, so the example `commutation-stream` has dates and a curve that give those values.
"""
_SIMULATED = "The paper's figure is simulated, with no count or interval stated. The band is 3%."
CPI = """
13.8 14.0 14.4 14.0 14.0 14.1 15.5 16.9 17.4 17.8 18.2 21.5 23.4 24.1 23.6 25.0 26.5 26.7 26.9 26.7 26.8 27.6 28.4
28.9 29.4 29.8 30.0 30.4 30.9 31.2 31.8 32.9 33.9 35.5 37.7 39.8 41.1 42.5 46.2 51.9 55.5 58.2 62.1 67.7 76.7 86.3
94.0 97.6 101.3 105.3 109.3 110.5 115.4 120.5 126.1 133.8 137.9 141.9 145.8 149.7 153.5
"""
MEDICAL = """
10.2 10.2 10.3 10.3 10.4 10.4 10.5 10.9 11.4 11.7 12.0 13.0 13.9 14.7 14.9 15.4 16.3 17.0 17.6 18.0 18.6 19.2 20.1
21.0 21.8 22.5 23.2 23.7 24.3 24.8 25.5 27.2 28.9 30.7 32.6 35.0 36.6 37.8 39.8 44.8 49.2 54.1 58.9 64.1 70.6 77.6
87.3 96.9 103.1 109.4 116.8 125.8 133.1 142.3 154.4 169.2 182.6 194.7 205.2 215.3 223.8
"""


def _methods(simulations: int) -> Iterator[Row]:
    tables = study("commutation", {"simulation.count": simulations})["tables"]
    first, second, third = tables["methods"]
    yield exact("Method 1: nominal", "11,540,925", "11,540,925", first["nominal"])
    yield exact("Method 1: present value", "4,379,697", "4,379,697", first["present_value"])
    yield exact("Method 2: nominal", "14,376,917", "14,376,917", second["nominal"])
    yield exact("Method 2: present value", "4,482,519", "4,482,519", second["present_value"])
    yield within("Method 3: nominal", "17.97m", "17.72m", third["nominal"]["value"], 0.03, _SIMULATED)
    yield within("Method 3: present value", "4.815m", "4.81m", third["present_value"]["value"], 0.03, _SIMULATED)
    for place, fixed, simulated in ((4, "1,048,489", "1,053k"), (7, "177,949", "271k"), (9, "4,463", "49k")):
        by_mortality, by_economy = tables["stochastic_mortality"][place], tables["stochastic_economy"][place]
        what = f"Present value of {by_mortality['layer']}"
        yield reported(f"{what}: Method 2", fixed, "", by_mortality["by_layer"])
        yield reported(f"{what}: Method 3", simulated, "", by_economy["by_layer"]["value"])


def rows(simulations: int) -> Iterator[Row]:
    yield from _methods(simulations)

    history = pd.DataFrame({"Year": range(1935, 1996), "CPI": CPI.split(), "Medical": MEDICAL.split()})
    fit = dfa.fit.economy(history).as_data()
    yield exact("Fitted to Exhibit 2: α", "0.5087", "0.5087", fit["inflation"]["autocorrelation"])
    yield exact("Fitted to Exhibit 2: β", "0.382", "0.382", fit["social_inflation"]["blumsohn_beta"])

    small = study("commutation-stream")["figures"]
    large = study("commutation-stream", {"payments": {5: "5m", 15: "6m", 16: "19m"}})["figures"]
    yield exact("Canelo and Ware's 10m xs 5m, 11m nominal: ground-up", "2m", "2.000m", small["ground_up"])
    yield exact("11m nominal: by layer", "3m", "3.000m", small["by_layer"])
    yield exact("30m nominal: ground-up", "10m", "10.000m", large["ground_up"])


CASE = Case("Blumsohn, and Canelo and Ware: commutation", ABOUT, rows)
