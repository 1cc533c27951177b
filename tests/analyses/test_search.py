"""The search for the best strategy, where the answer is known."""

from typing import Any
from unittest.mock import Mock

import pytest
from scipy import stats

import dfa
from dfa.world.streams import BLOCK
from dfa.world.world import draw_world
from tests.capital.cases import QUOTA_SHARE, Z, assert_near, assert_quantile, company, line, strict
from tests.models import reinsured

SHARES = [0.1, 0.3, 0.5, 0.7]
STOP_LOSS = {"name": "agg", "type": "stop_loss", "retention": 80, "limit": 100, "premium": 2}


def searched(vary: Any, *treaties: Any, simulations: int = 1000, capital: float = 5, **sections: Any) -> Any:
    search = {"search": {"vary": vary}} if vary else {}
    model = company(**{"company": {"capital": capital}, "strategies": reinsured(*treaties)} | search | sections)
    return strict(dfa.optimise(model, simulations, 1, workers=1))


def varied(found: Any) -> list[Any]:
    return [candidate for candidate in found["candidates"] if candidate["changes"]]


@pytest.fixture(scope="module")
def shares() -> Any:
    """Ceding a share s earns 10 − 5 s and needs 10 Z (1 − s) less that: 5.96 at 40% and 4.13 at 50%."""
    return searched({"qs.share": SHARES, "qs.commission": [0.2, 0.25]}, QUOTA_SHARE, simulations=25_000)


def test_each_candidate_has_its_closed_form_profit_and_capital(shares: Any) -> None:
    assert len(varied(shares)) == 8
    for candidate in varied(shares):
        share, commission = candidate["changes"].values()
        profit = 10 - share * (30 - 100 * commission)
        assert_near(candidate["profit"], profit)
        assert_quantile(candidate["required_capital"], 10 * Z * (1 - share) - profit, 10 * (1 - share))


def test_the_best_cedes_the_least_that_meets_the_tolerance(shares: Any) -> None:
    assert shares["best"]["changes"] == {"qs.share": 0.5, "qs.commission": 0.25}
    assert_near(shares["best"]["against_base"]["profit"], -0.5)
    assert_quantile(shares["best"]["against_base"]["required_capital"], 0.5 - Z, 1)


def test_the_frontier_is_every_strategy_that_no_other_beats_on_both_counts(shares: Any) -> None:
    points = {c["name"]: (c["required_capital"]["value"], c["profit"]["value"]) for c in shares["candidates"]}
    unbeaten = [name for name, (k, p) in points.items() if not any(a < k and b > p for a, b in points.values())]
    assert shares["frontier"] == sorted(unbeaten, key=lambda name: points[name])
    assert shares["frontier"][-1] == "gross"


def test_the_winner_is_scored_on_a_fresh_seed(shares: Any) -> None:
    best = shares["best"]
    model = company(company={"capital": 5}, strategies=reinsured(QUOTA_SHARE | {"share": 0.5}))
    profit = dfa.simulate(model, 25_000, seed=best["seed"]).profit_after_tax.sel(strategy="current", year=1)
    assert best["seed"] != shares["seed"]
    assert best["profit"]["value"] == pytest.approx(float(profit.mean()), rel=1e-6)


def test_there_is_no_winner_when_no_strategy_meets_the_tolerance() -> None:
    assert searched({"qs.share": [0.1, 0.2]}, QUOTA_SHARE, capital=0)["best"] is None


def test_the_world_is_drawn_once_for_200_strategies(monkeypatch: pytest.MonkeyPatch) -> None:
    draw = Mock(wraps=draw_world)
    for module in ("dfa.engine.projection", "dfa.analyses.bench"):
        monkeypatch.setattr(f"{module}.draw_world", draw)
    found = searched({"qs.share": [k / 250 for k in range(1, 201)]}, QUOTA_SHARE)
    assert len(varied(found)) == 200
    assert [call.args[2].seed for call in draw.call_args_list] == [found["seed"], found["best"]["seed"]]


def test_the_asset_mix_is_searched() -> None:
    economy = {"assets": {"cash": {"real_return": 0}, "bonds": {"real_return": 0.05}}}
    found = searched({"asset_mix": [{"cash": 1}, {"bonds": 1}]}, QUOTA_SHARE, capital=100, economy=economy)
    cash, bonds = (candidate["profit"]["value"] for candidate in varied(found))
    assert bonds - cash == pytest.approx(5)


@pytest.mark.parametrize("name", ["agg", "2.5m xs 2.5m"])
def test_with_no_search_section_each_treaty_is_bought_in_full_by_half_or_not_at_all(name: str) -> None:
    found = searched(None, STOP_LOSS | {"name": name, "retention": 500})
    none, half, full = (candidate["profit"]["value"] for candidate in varied(found))
    assert (none - half, none - full) == pytest.approx((1, 2))


def test_a_layer_with_a_technical_price_is_repriced_at_each_retention() -> None:
    cover = {key: value for key, value in STOP_LOSS.items() if key != "premium"} | {"technical": {"load": 1}}
    found = searched({"agg.retention": [70, 80]}, cover, simulations=2 * BLOCK)
    for candidate, z in zip(varied(found), (0, 1), strict=True):
        # At a load of 100% the cover costs its expected loss, the normal stop-loss premium.
        assert_near(candidate["profit"], 10 - 10 * (stats.norm.pdf(z) - z * stats.norm.sf(z)))


def test_terms_and_prices_may_be_given_together() -> None:
    quotes = [{"retention": 500, "premium": 3}, {"retention": 600, "premium": 1}]
    dear, cheap = (candidate["profit"]["value"] for candidate in varied(searched({"agg": quotes}, STOP_LOSS)))
    assert cheap - dear == pytest.approx(2)


@pytest.mark.parametrize(
    "vary",
    [
        {"agg.retention": [70, 80]},
        {"0.retention": [70, 80]},
        {"agg": [{"retention": 70}]},
        {"agg.retention": [70, 80], "agg.premium": [1, 2]},
        {"agg.retention": [70, 80], "agg": [{"premium": 1}, {"premium": 2}]},
        {"qs.loss_ratio_cap": [0.8, 1.2]},
    ],
    ids=str,
)
def test_a_changed_cover_at_an_unchanged_price_is_refused(vary: Any) -> None:
    with pytest.raises(dfa.InputError, match="but not its price"):
        searched(vary, STOP_LOSS, QUOTA_SHARE | {"order": 2})


def test_a_fixed_price_behind_a_varied_treaty_is_pointed_out() -> None:
    vary, behind = {"qs.share": [0.1, 0.4]}, STOP_LOSS | {"order": 2}
    (warning,) = searched(vary, QUOTA_SHARE, behind)["warnings"]
    assert '"agg" keeps its price' in warning
    lines = {"motor": line(), "home": line()}
    assert not searched(vary, QUOTA_SHARE | {"lines": "home"}, behind | {"lines": "motor"}, lines=lines)["warnings"]


def test_the_best_pays_for_its_capital() -> None:
    """Each tenth ceded costs 0.5 and frees Z − 0.5 of capital, so at 40% on equity the most cover wins."""
    vary, found = {"qs.share": [0.1, 0.3, 0.5]}, {}
    for rate in (0.1, 0.4):
        found[rate] = searched(vary, QUOTA_SHARE, simulations=5000, capital=100, cost_of_capital={"equity": rate})
    assert (found[0.1]["best"]["name"], found[0.4]["best"]["changes"]) == ("gross", {"qs.share": 0.5})
    assert found[0.4]["frontier"] == [found[0.4]["best"]["name"]]
    assert_near(found[0.1]["best"]["changes_at"]["cost_of_equity"], 0.5 / (Z - 0.5))


def mix_found(within: Any, **sections: Any) -> Any:
    model = company(search={"within": within}, cost_of_capital={"equity": 0.2}, **sections)
    best = strict(dfa.optimise(model, 12_500, 1, workers=1))["best"]
    return best, {name: float(text[:-1]) / 100 for own in best["changes"].values() for name, text in own.items()}


def test_the_search_finds_a_volume_between_its_bounds() -> None:
    """Value is 1.2 × 3 v less 0.2 Z × 10 √(1 + v²), but for a constant. It peaks where v / √(1 + v²) is 1.8 / Z."""
    lines = {"fixed": line(0), "free": line(3)}
    _, found = mix_found({"volume": {"free": [0, 3]}}, lines=lines, company={"capital": 500})
    assert found["free"] == pytest.approx(1.8 / (Z**2 - 1.8**2) ** 0.5, abs=0.2)


def test_the_search_spends_the_capital_on_the_lines_that_earn_most_for_their_risk() -> None:
    """Profit for each unit of deviation peaks at √80 with twice as much of `a`. The plan's even mix has 95% of that."""
    lines = {"a": line(8), "b": line(4)}
    best, found = mix_found({"volume": {"a": [0, 3], "b": [0, 3]}}, lines=lines, company={"capital": 30})
    assert (8 * found["a"] + 4 * found["b"]) / (found["a"] ** 2 + found["b"] ** 2) ** 0.5 > 0.98 * 80**0.5
    assert 27 < best["required_capital"]["value"] < 31


def test_the_search_finds_an_asset_mix_within_its_bounds() -> None:
    assets = {"cash": {"real_return": 0}, "bonds": {"real_return": 0.02}, "equities": {"capital_volatility": 0.3}}
    bounds = {"cash": [0.1, 1], "bonds": [0, 0.7], "equities": [0.05, 0.5]}
    _, found = mix_found({"asset_mix": bounds}, economy={"assets": assets}, company={"capital": 100})
    assert found == pytest.approx({"cash": 0.25, "bonds": 0.7, "equities": 0.05}, abs=0.01)


@pytest.mark.parametrize(
    ("search", "complaint"),
    [
        ({"within": {"asset_mix": {"cash": [0, 0.3], "bonds": [0, 0.5]}}}, "they allow 0% to 80%"),
        ({"within": {"volume": {"motor": [1.5, 0.5]}}}, "the least and then the most"),
        ({"within": {"volume": {"moter": [0.5, 1]}}}, 'Did you mean "motor"'),
        ({"within": {"volume": {"motor": [0, 1]}}, "vary": {"volume": [1]}}, "Keep one"),
    ],
)
def test_impossible_bounds_are_refused(search: Any, complaint: str) -> None:
    with pytest.raises(dfa.InputError, match=complaint):
        company(search=search)
