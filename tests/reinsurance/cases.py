"""Shorthand for small models. A treaty is called `t` unless it is named, and the strategy is `s`."""

import numpy as np

import dfa


def treaty(kind, **terms):
    return {"name": "t", "type": kind, **terms}


def risk(limit, retention, **terms):
    return treaty("risk_excess", limit=limit, retention=retention, **terms)


def event(limit, retention, **terms):
    return treaty("event_excess", limit=limit, retention=retention, **terms)


def stop_loss(limit, retention, **terms):
    return treaty("stop_loss", limit=limit, retention=retention, **terms)


def bond(limit, retention, **terms):
    return treaty("catastrophe_bond", limit=limit, retention=retention, **terms)


def quota(share, **terms):
    return treaty("quota_share", share=share, **terms)


def model_of(treaties, **sections):
    listed = [treaties] if isinstance(treaties, dict) else list(treaties)
    return {"format": 1, **sections, "strategies": {"s": {"reinsurance": listed}}}


def claims(size, count=1, **more):
    """A source of exactly `count` claims a year."""
    return {"frequency": count, "severity": size, **more}


def storms(*events, **more):
    """Catastrophes given as (year, loss)."""
    return {"storm": {"events": [{"year": year, "loss": loss} for year, loss in events], **more}}


class Projected:
    """One line, `a`, through the full projection. The books must balance, and end with nothing owed."""

    def __init__(self, treaties, line, simulations=2, **sections):
        model = dfa.load(model_of(treaties, **{"lines": {"a": line}, **sections}))
        self.results = dfa.simulate(model, simulations, workers=1, keep="all")
        books = self.results.sel(strategy="s")
        np.testing.assert_allclose(
            books.total_assets - books.total_liabilities, books.net_worth_rolled_forward, atol=1e-6
        )
        for item in ("recoverables", "reinsurance_payable", "reinsurance_receivable", "ceded_unearned_premium"):
            np.testing.assert_allclose(books[item][:, -1], 0, atol=1e-6, err_msg=item)

    def every(self, name, treaty="t"):
        """[simulation, year from 1]. The treaty's own variable if it has one of that name, or else the company's."""
        values = self.results[f"treaty_{name}" if f"treaty_{name}" in self.results else name]
        return values.sel({"treaty": f"s/{treaty}"} if "treaty" in values.dims else {"strategy": "s"}).to_numpy()[:, 1:]

    def has(self, treaty="t", **expected):
        """Asserts each variable's values from year 1 in every simulation. Years not given must be zero."""
        for name, values in expected.items():
            found = self.every(_SHORT.get(name, name), treaty)
            wanted = np.pad(np.array(values, dtype=float), (0, found.shape[1] - len(values)))
            np.testing.assert_allclose(found, np.broadcast_to(wanted, found.shape), atol=1e-7, err_msg=name)


_SHORT = {
    "ultimate": "ceded_ultimate",
    "booked": "recoveries_incurred",
    "paid": "recoveries_received",
    "premium": "earned_premium",
    "reinstatement": "reinstatement_premium",
}
