"""Connor (1997): annual aggregate deductibles."""

from collections.abc import Iterator

from validation.rows import Case, Row, exact
from validation.running import recovered, study

ABOUT = """
Connor (1997), Table 1 and Figures 1 and 2, through `dfa price` with the example `aggregate_deductible`. Table 1 also
goes through the code behind `dfa cede`. In the figures the deductible is 2m, the ultimate 8m and the premium 7.5m.
"""


def rows(simulations: int) -> Iterator[Row]:
    terms = {"type": "risk_excess", "limit": "900k", "retention": "100k", "aggregate_deductible": "1m"}
    ceded = recovered(terms, loss=[500e3, 50e3, 200e3, 900e3, 400e3])
    tables = study("aggregate_deductible")["tables"]
    yield exact("Table 1: recovery", "600,000", "600,000", sum(row["recoveries"] for row in tables["erosion"]))
    yield exact("The same by `dfa cede`", "600,000", "600,000", ceded)
    for year, known, ibnr in (("1995", "4m", "4,000,000"), ("1996", "1m", "6,000,000")):
        year_rows = {key: row for key, table in tables.items() for row in table if row["year"] == year}
        for key, method in (("chain_ladder", "chain ladder"), ("bornhuetter_ferguson", "Bornhuetter–Ferguson")):
            yield exact(f"IBNR with {known} reported: {method}", ibnr, ibnr, year_rows[key]["ibnr"])
        yield exact("Its indicated loss ratio", "80%", "80.0%", year_rows["loss_ratios"]["indicated_loss_ratio"])


CASE = Case("Connor: aggregate deductibles", ABOUT, rows)
