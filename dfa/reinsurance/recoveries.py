"""A contract's recoveries at every year end, which do not depend on its price."""

from dataclasses import dataclass

import numpy as np

from dfa.arrays import Floats
from dfa.lazy import once
from dfa.reinsurance import kernels
from dfa.reinsurance.programme import Cessions
from dfa.reinsurance.settlement import ContractExperience
from dfa.reinsurance.trace import Trace


@dataclass(frozen=True)
class Recoveries:
    """Arrays are [contract year, year, column] and for 100%, unless they say otherwise."""

    cessions: Cessions
    years: int
    discount: Floats
    good: Floats | None
    """The share of what is owed that will be paid, unless that is all of it."""
    trace: Trace

    @classmethod
    def of(cls, cessions: Cessions, years: int, good: Floats | None, lost: Floats | None) -> "Recoveries":
        """`lost` is [year end, years ahead, simulation]: what discounting takes off a unit, if there is any."""
        terms = cessions.contract.years
        discount = np.zeros((len(terms), years, 1 if lost is None else cessions.columns.count))
        for year, cession in cessions.by_year.items() if lost is not None else ():
            assert lost is not None
            for back, values in enumerate((cession.recovered, cession.recovered_earlier)):
                if values is not None:
                    steps, values = cession.valued.valuations.steps, np.ascontiguousarray(values)[:, None]
                    discounts = kernels.discounts(values, steps, lost, cession.simulations)
                    cessions.add(year, discount[year - terms[0].year - back][:, None], discounts, np.arange(len(lost)))
        return cls(cessions, years, discount, good, Trace(cessions, years, good, lost))

    @property
    def booked(self) -> ContractExperience:
        return ContractExperience.of(self.cessions, lambda valuations: valuations.booked(self.years), self.years)

    @property
    def paid(self) -> ContractExperience:
        return ContractExperience.of(self.cessions, lambda valuations: valuations.paid(self.years), self.years)

    @once
    def ultimate(self) -> Floats:
        """[accident year, column]: the recoveries as last valued, at the share placed."""
        contract, ultimate = self.cessions.contract, np.zeros((self.years, 1, self.cessions.columns.count))
        for year, cession in self.cessions.by_year.items():
            last = cession.valued.valuations.last
            total = cession.placed * cession.recovered[last]
            if cession.recovered_earlier is not None and (before := contract.terms(year - 1)):
                total = total + before.placed * cession.recovered_earlier[last]
            self.cessions.add(year, ultimate[year : year + 1], total[None, None], np.zeros(1, dtype=np.int64))
        return ultimate[:, 0]

    @once
    def first_year_used(self) -> Floats:
        """By column: how much of its limits the first contract year uses."""
        year, used = self.cessions.contract.years[0].year, np.zeros((1, 1, self.cessions.columns.count))
        if cession := self.cessions.by_year.get(year):
            self.cessions.add(year, used, cession.used[:, None], np.array([cession.valued.valuations.last]))
        return np.asarray(used[0, 0])
