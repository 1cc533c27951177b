"""Every option, and the small company to which any of them can be added."""

import copy
from collections.abc import Collection, Mapping
from typing import Any

SIMULATIONS, PLAN_YEARS, CAPITAL = 200, 3, 1500

TYPES = {
    "quota_share": {"share": 0.25},
    "surplus": {"retention": 150, "surplus_lines": 1},
    "risk_excess": {"retention": 40, "limit": 80},
    "event_excess": {"retention": 120, "limit": 150},
    "stop_loss": {"retention": 1300, "limit": 250},
    "adverse_development": {"retention": 700, "limit": 200},
    "loss_portfolio_transfer": {"share": 0.1},
    "catastrophe_bond": {"retention": 150, "limit": 200},
    "errors_and_omissions": {"retention": 10, "limit": 60},
}

_SCALE = [{"loss_ratio": 0.5, "commission": 0.35}, {"loss_ratio": 0.9, "commission": 0.15}]
TERMS: dict[str, dict[str, Any]] = {
    "lines": {"lines": "motor"},
    "perils": {"perils": "storm"},
    "placed": {"placed": 0.8},
    "standby": {"standby": True},
    "risks_attaching": {"basis": "risks_attaching"},
    "no portfolio_transfer": {"portfolio_transfer": False},
    "attaching portfolio_transfer": {"basis": "risks_attaching", "portfolio_transfer": True},
    "loss_corridor": {"loss_corridor": {"start": 0.1, "end": 0.3, "retained": 0.5}},
    "loss_ratio_cap": {"loss_ratio_cap": 0.55},
    "retention_ratio": {"retention": None, "retention_ratio": 0.7},
    "limit_ratio": {"limit": None, "limit_ratio": 0.2},
    "franchise": {"franchise": 160},
    "event_limit": {"event_limit": 50},
    "occurrence_retention": {"occurrence_retention": 50},
    "claimant_limit": {"claimant_limit": 90},
    "minimum_claimants": {"minimum_claimants": 2},
    "drops_down": {"drops_down": "below"},
    "index_clause to inflation": {"index_clause": {"inflation": True}},
    "index_clause by steps": {"index_clause": {"step": 10, "margin": 0.05, "limit": "top_fixed"}},
    "expenses in addition": {"claim_expenses": "pro_rata_in_addition"},
    "expenses within limit": {"claim_expenses": "pro_rata_within_limit"},
    "expenses excluded": {"claim_expenses": "excluded"},
    "eco_share": {"eco_share": 0.8},
    "xpl_share": {"xpl_share": 0.8},
    "aggregate_deductible": {"aggregate_deductible": 20},
    "aggregate_limit": {"aggregate_limit": 110},
    "reinstatements": {"reinstatements": [1]},
    "reinstatements_pro_rata_time": {"reinstatements": [1], "reinstatements_pro_rata_time": True},
    "multi_year_limit": {"multi_year_limit": {"amount": 130, "years": 2}},
    "rolling_limit": {"rolling_limit": 70},
    "term": {"term": 2},
    "index trigger": {"trigger": "industry_index", "exhaustion": 900},
    "rate": {"rate": 0.02},
    "minimum_premium": {"rate": 0.02, "minimum_premium": 50},
    "deposit_premium": {"rate": 0.02, "deposit_premium": 25},
    "rate_on_line": {"rate_on_line": 0.35},
    "technical": {"technical": {"load": 0.2, "sd_load": 0.1}},
    "swing": {"swing": {"provisional": 0.03, "minimum": 0.01, "maximum": 0.08, "loss_factor": 1.1}},
    "renewal": {"renewal": {"loss_free": -0.05, "per_limit_used": 0.3}},
    "commission": {"commission": 0.2},
    "sliding_scale": {"sliding_scale": _SCALE},
    "profit_commission": {"profit_commission": {"share": 0.2}},
    "profit_commission over years": {"profit_commission": {"share": 0.2, "years": 2, "deficit_carried_forward": True}},
    "delay_months": {"delay_months": 15},
    "bad_debt": {"bad_debt": 0.05},
    "panel": {"panel": {"weak": 1}},
}

RULES: dict[str, dict[str, Any]] = {
    "dividends": {"below": 1.1, "dividends": 0.3},
    "new_capital": {"below": 0.8, "unless_below": 0.2, "new_capital": 100, "issue_costs": 0.08, "capital_limit": 150},
    "restore_to": {"below": 0.85, "restore_to": 0.9, "issue_costs": 0.05},
    "volume": {"below": 0.9, "until": 1.05, "volume": 0.6, "lines": "motor"},
    "close": {"below": 0.75, "close": True, "from_year": 2},
    "asset_mix": {"below": 0.95, "asset_mix": {"cash": 0.5, "bonds": 0.5}},
    "buy_reinsurance": {"below": 0.98, "until": 1.1},
}
"""Their levels are multiples of the measure's opening value."""

OPENING = {"net_worth": CAPITAL, "net_worth_to_premium": 0.8, "solvency_i_ratio": 4.5, "rbc_ratio": 7.0}
OPENING |= {"scr_ratio": 1.3, "mcr_ratio": 4.5}
"""About what each measure opens at, so that the rules are in force in some simulations only."""

_RBC = {"reserve_risk": 0.275, "reserve_discount": 0.928, "loss_ratio": 0.917, "premium_discount": 0.942}
_LINES = ("motor", "home")
_SOLVENCY_II = {"rules": 2027, "counterparty_rating": "A", "lines": dict.fromkeys(_LINES, "property")}
_REGIMES = {
    "solvency_i_ratio": {"euro": 1e-6, "solvency_i": {"rules": 2002}},
    "rbc_ratio": {"rbc": {"rules": 1996, "bonds": 0.01, "lines": dict.fromkeys(_LINES, _RBC)}},
    "scr_ratio": {"euro": 1e-6, "solvency_ii": _SOLVENCY_II},
    "mcr_ratio": {"euro": 1e-6, "solvency_ii": _SOLVENCY_II},
}
_GROUP = {
    "subsidiaries": {
        "sub": {
            "capital": 700,
            "lines": "motor",
            "dividends": {"payout": 0.7},
            "support": {"below": 500, "restore_to": 700, "capital_limit": 600},
        },
        "captive": {"capital": 100, "tax": {"rate": 0.1}},
    },
    "quota_shares": [{"cedant": "sub", "reinsurer": "captive", "share": 0.2, "commission": 0.15}],
}
SETTINGS: dict[str, dict[str, Any]] = {
    "plain": {"simulation.sampling": "plain"},
    "stratified": {"simulation.sampling": "stratified"},
    "one company": {"group": None},
    "group": {"group": _GROUP},
    "no cycle": {"market": None},
    "cycle": {"market": {"ar2": {"first": 0.6, "sd": 0.06}, "after_catastrophe": {"loss": 400, "rise": 0.1}}},
    "discounting": {"company.reserve_discount_rate": "curve"},
    "deferred costs": {"company.defer_acquisition_costs": True},
    "strategy volume": {"strategies.current.volume": {"home": [1, 1.2, 0.9]}},
    "strategy asset_mix": {"strategies.current.asset_mix": {"bonds": 0.6, "equities": 0.4}},
    "strategy bonds": {"strategies.current.bonds": {"maturities": [1, 0, 2], "rollover": "cash"}},
    "strategy debt": {"strategies.current.subordinated_debt": {"amount": 200, "interest": 0.06, "matures": 2}},
    "tested in the plan": {"risk_tolerance.0.by_year": PLAN_YEARS},
    "tested in the run-off": {"risk_tolerance.0.by_year": PLAN_YEARS + 1},
}
"""By dotted path. Two that set the same path exclude each other."""


def _lognormal(mean: float, sd: float) -> dict[str, Any]:
    return {"lognormal": {"mean": mean, "sd": sd}}


_LINE = {
    "premium": 1000,
    "unearned": 0.3,
    "commission": 0.1,
    "expenses": 0.1,
    "attritional": {"loss_ratio": _lognormal(0.5, 0.12)},
    "sums_insured": [{"sum_insured": 50, "premium_share": 0.4}, {"sum_insured": 400, "premium_share": 0.6}],
    "payout": [0.6, 0.4],
    "reserve_volatility": 0.15,
    "opening": {"reserves": 400, "recoverables": 40, "unearned_premium": 300},
}
_CLAIMS = {
    "frequency": {"poisson": {"mean": 1.5}},
    "severity": _lognormal(80, 90),
    "claimants": {"poisson": {"mean": 0.5}, "shift": 1},
    "policy_limit": 100,
    "xpl_probability": 0.5,
    "claim_expenses": {"mean": 10, "sigma": 0.5},
    "eco": {"probability": 0.5, "severity": _lognormal(80, 60)},
}
_DAMAGE = {
    "frequency": {"poisson": {"mean": 1}},
    "damage_ratio": {"beta": {"mean": 0.5, "sd": 0.25}},
    "eco": {"probability": 0.1, "severity": _lognormal(80, 60)},
}
_PERIL = {"probability": 0.3, "severity": _lognormal(350, 300), "lines": {"motor": 0.4, "home": 0.6}}
_PERIL |= {"industry_index": {"market_share": 0.5, "basis_risk": 0.2}}
_COMPANY = {
    "format": 1,
    "name": "Everything",
    "plan_years": PLAN_YEARS,
    "simulation": {"count": SIMULATIONS, "seed": 1},
    "company": {
        "capital": CAPITAL,
        "portfolio": {"cash": 200, "equities": 400, "bonds": "rest"},
        "investments": {"bonds": {"duration": 3}},
        "tax": {"rate": 0.25},
        "dividends": {"payout": 0.5},
    },
    "economy": {
        "inflation": {"mean": 0.03, "sd": 0.02, "autocorrelation": 0.5},
        "interest_rates": {"curve": {1: 0.02, 10: 0.03}, "sd": 0.01, "autocorrelation": 0.9},
        "assets": {"equities": {"risk_premium": 0.04, "capital_volatility": 0.18}},
    },
    "lines": {
        "motor": _LINE | {"large": _CLAIMS},
        "home": _LINE | {"large": _DAMAGE},
    },
    "catastrophes": {"storm": _PERIL, "flood": _PERIL | {"probability": 0.1}},
    "reinsurers": {"weak": {"default_probability": 0.2, "recovery": 0.4}},
    "strategies": {"current": {}},
    "risk_tolerance": [{"name": "ruin", "below": 0, "by_year": PLAN_YEARS, "at_most": 0.05}],
}


def clash(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether the two are different values of one key."""
    return any(one[key] != other[key] for key in one.keys() & other.keys())


def treaties_of(kind: str, terms: Collection[str], order: int = 1) -> list[dict[str, Any]]:
    """The treaty, after the layer that it drops down onto if there is one. It has a flat price if no term gives one."""
    own = {"name": kind, "type": kind, "order": order, **TYPES[kind]}
    for term in terms:
        own |= TERMS[term]
    if kind not in ("quota_share", "surplus") and not own.keys() & {"rate", "rate_on_line", "technical", "swing"}:
        own["premium"] = 60
    own = {key: value for key, value in own.items() if value is not None}
    if "drops_down" not in own:
        return [own]
    alike = ("type", "order", "lines", "perils", "claim_expenses", "eco_share", "xpl_share", "claimant_limit")
    below = {key: own[key] for key in (*alike, "minimum_claimants") if key in own}
    below |= {"name": f"below {kind}", "retention": 10, "limit": 20, "aggregate_limit": 20, "premium": 10}
    return [below, own | {"drops_down": below["name"]}]


def company_with(
    programme: Mapping[str, Collection[str]],
    settings: Collection[str] = (),
    rules: Collection[str] = (),
    measure: str = "net_worth",
) -> dict[str, Any]:
    """A model file. `programme` holds each type's terms, in inuring order. A standby treaty brings its rule."""
    data: dict[str, Any] = copy.deepcopy(_COMPANY)
    treaties = [own for order, pair in enumerate(programme.items(), 1) for own in treaties_of(*pair, order)]
    standby = [own["name"] for own in treaties if own.get("standby")]
    data["strategies"]["current"]["reinsurance"] = treaties
    data["company"]["management"] = [
        {
            key: value * OPENING[measure] if key in ("below", "unless_below", "until", "restore_to") else value
            for key, value in rule.items()
        }
        | {"name": name, "measure": measure}
        | ({"buy_reinsurance": standby} if name == "buy_reinsurance" else {})
        for name, rule in RULES.items()
        if (standby if name == "buy_reinsurance" else name in rules)
    ]
    if measure != "net_worth":
        data["regulation"] = _REGIMES.get(measure, {})
        data["risk_tolerance"].append(
            {"name": "cover", "measure": measure, "below": 0.3 * OPENING[measure], "in_year": 2, "at_most": 0.1}
        )
    if "group" in settings:
        data["risk_tolerance"].append({"name": "sub", "company": "sub", "below": 0, "in_year": 1, "at_most": 0.1})
    if "tested in the plan" in settings:
        lost = {"name": "lost", "measure": "net_worth_lost", "above": 0.6, "by_year": 2, "at_most": 0.1}
        data["risk_tolerance"].append(lost)
    for name in settings:
        for path, value in SETTINGS[name].items():
            data = edited(data, path, value)
    return data


def edited(data: Any, path: str, value: Any) -> Any:
    """A copy with one value changed, or with None removed. It owes nothing to the product's `--set`."""
    key, _, rest = path.partition(".")
    data, place = copy.copy(data), int(key) if isinstance(data, list) else key
    if rest or value is not None:
        data[place] = edited(data[place], rest, value) if rest else value
    else:
        data.pop(place, None)
    return data
