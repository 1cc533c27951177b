"""The index clause: each payment is deflated by the index on its date, and the retention rises by the average."""

import numpy as np

from dfa.arrays import Floats, ratio
from dfa.reinsurance.contracts import Terms
from dfa.spec.treaty_terms import IndexClause
from dfa.world.claims import AccidentYear
from dfa.world.economy.inflation import InflationPath


def _index(clause: IndexClause, terms: Terms, prices: InflationPath, known_at: int, years: int) -> Floats:
    """The clause's index, [years since the contract year, simulation], from 1 in the contract year."""
    age = np.arange(years, dtype=float)[:, None]
    if clause.step is not None:
        index = 1 + clause.step * age / terms.retention
    elif clause.rate is not None:
        index = (1 + clause.rate) ** age
    else:
        level = (prices.outlook(known_at) * prices.priced)[terms.year : terms.year + years]
        index = level / level[0]
    return np.where(np.abs(index - 1) > clause.margin, index, 1.0)


def deflators(
    clause: IndexClause, terms: Terms, year: AccidentYear, prices: InflationPath, known_at: int, through: int
) -> Floats:
    """The index clause's deflators, [cohort, simulation]: deflated payments over actual ones."""
    index = _index(clause, terms, prices, known_at, min(through, year.end) - terms.year + 1)
    by_runoff = {}
    for runoff in set(year.runoffs):
        paid = deflated = np.zeros(1)
        for calendar_year, level in enumerate(index[: runoff.end - terms.year + 1], terms.year):
            before, paid = paid, runoff.value(known_at, calendar_year)
            deflated = deflated + (paid - before) / level
        by_runoff[runoff] = ratio(deflated, paid)
    return year.by_cohort([by_runoff[runoff] for runoff in year.runoffs])
