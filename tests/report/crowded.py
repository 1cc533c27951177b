"""A model that tries a report's layout and escaping: twenty lines, eight strategies and awkward names."""

HOSTILE = ("</script><script>alert(1)</script>", "#panic()", "=1+1", 'a.b[0] "c" {{ 7 * 7 }} $x$ <!-- \\')
LONG = "Commercial property and business interruption, international"


def crowded(lines=20, strategies=7):
    names = [*HOSTILE, LONG, *(f"line {number}" for number in range(6, 21))][:lines]
    layers = [
        {"name": f"cat {k + 1}", "type": "event_excess", "order": 3, "retention": bottom, "limit": top - bottom}
        | {"rate_on_line": 0.12 / (k + 1), "placed": 0.9, "reinstatements": [1]}
        for k, (bottom, top) in enumerate([(4e6, 5e6), (5e6, 7e6), (7e6, 10e6), (10e6, 40e6), (40e6, 200e6)])
    ]
    others = [
        {"name": HOSTILE[0], "type": "quota_share", "share": 0.2, "commission": 0.3},
        {"name": HOSTILE[2], "type": "risk_excess", "order": 2, "retention": 5e5, "rate": 0.01, "lines": names[:2]},
        {"name": LONG, "type": "stop_loss", "order": 4, "retention_ratio": 0.8, "limit_ratio": 0.2, "rate": 0.004},
    ]
    labels = [HOSTILE[1], HOSTILE[0], HOSTILE[2], LONG, HOSTILE[3], "sixth", "seventh"][:strategies]
    return {
        "format": 1,
        "name": f"{HOSTILE[0]} {HOSTILE[1]} Société Générale d'Assurances",
        "currency": "EUR",
        "plan_years": 3,
        "company": {"capital": 2e6 * lines, "tax": {"rate": 0.25}},
        "economy": {"inflation": {"mean": 0.02, "sd": 0.01}, "assets": {"cash": {"real_return": 0.01}}},
        "lines": {
            name: {
                "premium": 4e6 + 1e6 * k,
                "expenses": 0.3,
                "attritional": {"loss_ratio": {"lognormal": {"mean": 0.6, "sd": 0.15}}},
                "large": {"frequency": {"poisson": {"mean": 0.5}}, "severity": {"lognormal": {"mean": 5e5, "sd": 9e5}}},
                "payout": [0.6, 0.4],
            }
            for k, name in enumerate(names)
        },
        "catastrophes": {
            HOSTILE[2]: {
                "frequency": {"poisson": {"mean": 0.3}},
                "severity": {"lognormal": {"mean": 12e6, "sd": 20e6}},
                "lines": dict.fromkeys(names[:2], 0.5),
            }
        },
        "strategies": {name: {"reinsurance": [*others[k % 4 :], *layers[k // 2 :]]} for k, name in enumerate(labels)},
        "risk_tolerance": [
            {"name": HOSTILE[0], "below": 0, "by_year": 3, "at_most": 0.02},
            {"name": LONG, "below": 1e6 * lines, "in_year": 1, "at_most": 0.1},
            {"name": HOSTILE[1], "measure": "net_worth_to_premium", "below": 0.1, "by_year": 2, "at_most": 0.05},
        ],
        "cost_of_capital": {"equity": 0.1},
    }
