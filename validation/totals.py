"""Warder (1990) and Maule (1983): stop-loss tables and classical ruin."""

from collections.abc import Iterator

import dfa
from validation.rows import Case, Row, exact
from validation.running import study

ABOUT = """
Warder (1990), Example II and section II, and Maule (1983), Appendix 3, through `dfa price` with the examples
`aggregate` and `ruin`. Warder states no loading for the capital, so 30% is assumed.
"""
_GROUPED = "Maule's program grouped amounts as it convolved them, which lost variance. His premium is at 31,423."
_NO_LOADING = "The published figures are round, and their loading is unknown."


def rows(simulations: int) -> Iterator[Row]:
    claims = {"values": list(range(7)), "probabilities": [0.2, 0.25, 0.15, 0.175, 0.1, 0.0625, 0.0625]}
    small = {"format": 1, "study": "aggregate", "claims": {"lives": 1, "severity": {"discrete": claims}}}
    (cover,) = dfa.pricing.price(small | {"retentions": 2})["tables"]["stop_loss"]
    yield exact("Warder's Example II: stop-loss premium", "0.8125", "0.8125", cover["premium"])
    yield exact("Its variance", "1.47734375", "1.47734375", cover["variance"])

    lives = study("aggregate", {"retentions": 31_398, "retention_ratios": []})
    yield exact("Maule's 100 lives: mean", "25,119", "25,119", lives["figures"]["mean"])
    yield exact("Its deviation", "9,382", "9,611", lives["figures"]["sd"], _GROUPED)
    yield exact(
        "Its stop-loss premium at 31,398", "1,529", "1,602.80", lives["tables"]["stop_loss"][0]["premium"], _GROUPED
    )

    kept = study("ruin", {"retentions": ["20k", "50k"]})["tables"]["retentions"]
    checks = (("20k", "125k", "128.2k", "122.5k"), ("50k", "250k", "258.2k", "245.1k"))
    for row, (retention, published, bound, near) in zip(kept, checks, strict=False):
        what = f"Capital for 1% ruin, retention {retention}"
        yield exact(f"{what}: Lundberg's bound", published, bound, row["lundberg_capital"], _NO_LOADING)
        yield exact(f"{what}: Cramér's approximation", published, near, row["cramer_capital"], _NO_LOADING)


CASE = Case("Warder and Maule: stop loss and ruin", ABOUT, rows)
