"""Where a search would mislead, because a price does not follow its cover."""

import re
from collections.abc import Collection, Iterable, Iterator

from dfa.spec.model import Model
from dfa.spec.strategy import Strategy
from dfa.spec.treaty import PRICES, Treaty

_COMMISSIONS = {"commission", "sliding_scale", "profit_commission"}
_NO_REPRICING = {"placed", "delay_months", "bad_debt", "panel", "minimum_premium", "deposit_premium", "renewal"}
_PRO_RATA = {"share", "retention", "limit", "surplus_lines", "lines", "order", "basis", "portfolio_transfer"}
"""The terms of a proportional treaty that its premium follows."""


def stale_price(before: Treaty, after: Treaty, paths: Iterable[str]) -> str | None:
    """A complaint if cover changes but not price, which makes the most cover look best. `paths` are set together."""
    terms = {re.split(r"[.\[]", path)[0] for path in paths}
    free = _NO_REPRICING | _COMMISSIONS | (_PRO_RATA if after.is_proportional else set())
    changed = sorted(term for term in terms - free if getattr(before, term) != getattr(after, term))
    if not changed or after.technical or terms.intersection(_COMMISSIONS if after.is_proportional else PRICES):
        return None
    price = "commission" if after.is_proportional else "premium"
    advice = "Give" if after.is_proportional else "Price it with technical: {load: ...}, or give"
    return (
        f'changes the {changed[0]} of "{before.name}" but not its price. {advice} terms and prices together, '
        f"as in {before.name}: [{{{changed[0]}: ..., {price}: ...}}, ...]."
    )


def search_warnings(model: Model, base: Strategy, candidates: Collection[Strategy]) -> Iterator[str]:
    """Where the ranking misleads: a price that does not follow its cover, or capital that seems to be free."""
    moved = [t for k, t in enumerate(base.reinsurance) if any(variant.reinsurance[k] != t for variant in candidates)]
    fixed = [treaty.name for treaty in base.reinsurance if treaty.given("premium", "rate_on_line")]
    if fixed and any(variant.volume != base.volume for variant in candidates):
        yield (
            f"The search varies the volume, but the stated premium of {', '.join(fixed)} stands. That flatters growth. "
            "Price with rate or technical."
        )
    if any(rule.raises_capital for variant in candidates for rule in variant.run_by(model.company).management):
        yield "Capital that rules raise lowers the first year's need for free, which flatters those that raise more."
    for treaty in base.reinsurance:
        lines = [line for line in model.lines if model.covers(treaty, line)]
        inuring = [t.name for t in moved if t.order < treaty.order and any(model.covers(t, line) for line in lines)]
        if inuring and treaty.given("premium", "rate_on_line"):
            yield (
                f'"{treaty.name}" keeps its price although the search varies what inures to it ({", ".join(inuring)}). '
                "That flatters strategies that pass it more loss. Price it with technical: {load: ...}."
            )
