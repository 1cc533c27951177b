"""The further strategies against which a strategy's reinsurance is judged: with less of it, and with it dearer."""

from collections.abc import Iterator
from dataclasses import dataclass

from dfa.capital.repricing import dearer, priced_in
from dfa.spec.model import Model
from dfa.spec.strategy import Strategy


@dataclass(frozen=True)
class Comparison:
    """A comparison of a strategy with the same less one treaty or, if `treaty` is None, less all of them."""

    strategy: str
    treaty: str | None
    bare: str
    dearer: str | None = None
    """The strategy with that cover at a higher price."""


def _without(strategy: Strategy, name: str) -> Strategy:
    """The strategy without one treaty. A layer that another drops down onto stays in the tower, unplaced."""
    if any(treaty.drops_down == name for treaty in strategy.reinsurance):
        treaties = [t.model_copy(update={"placed": (0.0,)}) if t.name == name else t for t in strategy.reinsurance]
    else:
        treaties = [treaty for treaty in strategy.reinsurance if treaty.name != name]
    return strategy.model_copy(update={"reinsurance": tuple(treaties)})


def comparisons_of(model: Model) -> tuple[dict[str, Strategy], list[Comparison]]:
    """The model's strategies followed by the further ones, and each named strategy's comparisons."""
    strategies, labels = model.all_strategies, dict[str, str]()
    for name, strategy in strategies.items():
        labels.setdefault(strategy.model_dump_json(), name)

    def label_of(strategy: Strategy) -> str:
        label = labels.setdefault(strategy.model_dump_json(), f"\x1f{len(strategies)}")
        strategies.setdefault(label, strategy)
        return label

    def of(name: str, strategy: Strategy) -> Iterator[Comparison]:
        for treaty in (None, *(treaty.name for treaty in strategy.reinsurance)):
            bare = _without(strategy, treaty) if treaty else strategy.model_copy(update={"reinsurance": ()})
            repriced = None if model.cost_of_capital.equity is None else dearer(strategy, priced_in(strategy, treaty))
            yield Comparison(name, treaty, label_of(bare), label_of(repriced) if repriced else None)

    comparisons = [comparison for name, strategy in list(strategies.items()) for comparison in of(name, strategy)]
    return strategies, comparisons
