"""The underwriting cycle, and how a line prices within it."""

from collections.abc import Iterator

from dfa.errors import suggest
from dfa.spec.section import Fault, Section
from dfa.spec.values import (
    Mix,
    Name,
    Number,
    OneOrMore,
    PerYear,
    PositiveAmount,
    Rate,
    Ratio,
    Share,
    Size,
    Volatility,
    Years,
)

LOWEST_PRICE = 0.2
"""Keeps prices positive under any shock."""


class Autoregression(Section):
    """A cycle in the gap, the price level less 100%: gap(t) = first × gap(t − 1) + second × gap(t − 2) + shock."""

    first: Number
    """The coefficient of last year's gap."""
    second: Number = 0.0
    """The coefficient of the gap of the year before."""
    sd: Volatility = 0.0
    """The standard deviation of the yearly shock."""
    initial: OneOrMore[Ratio] = (1.0,)
    """The price level last year, and then the year before."""

    def faults(self) -> Iterator[Fault]:
        if not (abs(self.second) < 1 and self.second + abs(self.first) < 1):
            remedy = "first + second and second − first must be under 1, and second above −1"
            yield (), f"with these coefficients prices never return to their average: {remedy}"
        if len(self.initial) not in (1, 2) or min(self.initial) < LOWEST_PRICE:
            yield "initial", "give last year's price level, or last year's and the year before's, as in [105%, 110%]"


class State(Section):
    price: Ratio
    """The price level, where 100% is the plan's."""
    next: Mix[Name]
    """The chance of each state in the following year."""

    def faults(self) -> Iterator[Fault]:
        if self.price < LOWEST_PRICE:
            yield "price", "is a level, where 100% is the plan's price. For 8% above it write 108%."


class Hardening(Section):
    """The market hardens the year after the company's gross catastrophe losses, at the plan's volume, reach `loss`."""

    loss: PositiveAmount
    """The company's gross catastrophe losses in a year, at the plan's volume, that harden the market."""
    rise: Volatility | None = None
    """With `ar2`, added to the next year's shock."""
    state: Name | None = None
    """With `states`, the least to which the market moves."""


class Market(Section):
    ar2: Autoregression | None = None
    """The gap between the price level and 100%, as an AR(2) process."""
    states: dict[Name, State] = {}
    """In place of `ar2`, the states of a Markov chain."""
    initial_state: Name | None = None
    """Last year's state. Needed with `states`."""
    after_catastrophe: Hardening | None = None
    """Higher prices in the year after large catastrophe losses."""
    reinsurance_sensitivity: Size = 1.0
    """Points of reinsurance price for each point of the price level."""
    shocks: dict[Years, Rate] = {}
    """Added to the shock of `ar2`, for stresses."""

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one("ar2", "states")
        yield from self.needs("initial_state", "states")
        yield from self.needs("shocks", "ar2")
        if self.states and self.initial_state is None:
            yield (), "add initial_state: the state of the market last year"
        hardening = self.after_catastrophe
        if hardening and hardening.given("rise", "state") != [wanted := "state" if self.states else "rise"]:
            example = "state: hard" if self.states else "rise: 10%"
            yield "after_catastrophe", f"this market takes loss and {wanted}, as in {{loss: 30m, {example}}}"
        named: list[tuple[tuple[str, ...], str | None]] = [(("initial_state",), self.initial_state)]
        named.append((("after_catastrophe", "state"), hardening.state if hardening else None))
        named += [(("states", name, "next", to), to) for name, state in self.states.items() for to in state.next]
        for place, name in named if self.states else ():
            if name is not None and name not in self.states:
                yield place, f'unknown state "{name}". {suggest(name, self.states)}'


class Pricing(Section):
    """How a line is priced against the market. The plan is at the market's average price, 100%."""

    sensitivity: Size = 1.0
    """How far the line's market moves for a move in the whole market. Zero takes it out of the cycle."""
    follows: Share = 1.0
    """The share of that move which the company's own price follows."""
    price: PerYear[Ratio] = (1.0,)
    """A further multiple that the company chooses. It needs no `market`."""
    elasticity: Size = 0.0
    """Volume is (the company's price / the market's) ^ −`elasticity`."""

    def faults(self) -> Iterator[Fault]:
        if min(self.price) < LOWEST_PRICE:
            yield "price", "is a level, where 100% is the plan's price. For 5% above it write 105%."
        if self.elasticity and self.follows == 1 and set(self.price) == {1}:
            yield "elasticity", "has no effect while the company charges the market's price. Add follows or price."
