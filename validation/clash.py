"""Braithwaite and Ware (1997): awards beyond the policy, under a clash layer."""

from collections.abc import Iterator
from typing import Any

import dfa
from validation.rows import Case, Row, exact
from validation.running import cede, programme, recovered

ABOUT = """
Braithwaite and Ware (1997), through the code behind `dfa cede`. The layer is 15m xs 10m. The 20m judgment is 5m within
the policy and 15m of extra-contractual obligations (ECO), covered in full. The rows marked `dfa price` are the
`judgments` of the study `extra_contractual`.
"""

_LAYER = {"type": "event_excess", "limit": "15m", "retention": "10m", "eco_share": "100%"}


def _judged(judgment: dict[str, str], share: str = "100%", **more: object) -> dict[str, Any]:
    layer = {"limit": "15m", "retention": "10m", "eco_share": share}
    findings = dfa.pricing.price(
        {"format": 1, "study": "extra_contractual", "layer": layer, "judgments": judgment, **more}
    )
    return dict(findings["tables"]["judgments"][0])


def _priced() -> Iterator[Row]:
    judgment = {"loss": "5m", "eco": "15m"}
    coinsured, behind = _judged({"eco": "12m"}, "90%"), _judged(judgment, errors_and_omissions={"limit": "10m"})
    yield exact("`dfa price`: ECO of 12m, covered at 90%", "800,000", "800,000", coinsured["recoveries"])
    yield exact("`dfa price`: judgment of 20m", "10,000,000", "10,000,000", _judged(judgment)["recoveries"])
    yield exact("`dfa price`: the same behind errors and omissions cover", "0", "0", behind["recoveries"])


def rows(simulations: int) -> Iterator[Row]:
    coinsured = recovered(_LAYER | {"eco_share": "90%"}, loss=[0], eco=[12e6])
    yield exact("ECO of 12m, covered at 90%", "800,000", "800,000", coinsured)
    yield exact("Judgment of 20m", "10,000,000", "10,000,000", recovered(_LAYER, loss=[5e6], eco=[15e6]))
    inuring = {"name": "errors", "type": "errors_and_omissions", "limit": "10m", "retention": 0}
    behind = cede(programme(inuring, {"name": "clash", "order": 2, **_LAYER}), loss=[5e6], eco=[15e6])["treaties"]
    yield exact("The same behind 10m of errors and omissions cover", "0", "0", behind["clash"]["recoveries"])
    yield exact("What that cover pays", "10,000,000", "10,000,000", behind["errors"]["recoveries"])
    yield from _priced()


CASE = Case("Braithwaite and Ware: clash, ECO and E&O", ABOUT, rows)
