"""Three years of a going concern with nothing random in it, worked without the package. Rows are years 0 to 3.

The items that are nil here (borrowing, discount, run-off profit, unrealised gains) have cases in test_rules.py.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dfa.company.items import ITEMS
from tests.models import books, reinsured

MODEL = {
    "plan_years": 3,
    "company": {
        "capital": 600,
        "portfolio": {"cash": 120, "bonds": 600, "equities": 300, "property": 200},
        "working_capital": 50,
        "new_capital": [0, 100, 0],
        "investments": {"buy": {"bonds": "75%", "equities": "25%"}},
        "defer_acquisition_costs": True,
        "tax": {"rate": "25%"},
        "dividends": {"payout": "50%"},
    },
    "economy": {
        "assets": {
            "cash": {"real_return": "2%"},
            "bonds": {"real_return": "5%"},
            "equities": {"real_return": "8%", "running_yield": "3%"},
            "property": {"real_return": "6%", "running_yield": "4%"},
        }
    },
    "lines": {
        "home": {
            "premium": [1000, 1200, 1400],
            "unearned": "40%",
            "commission": "10%",
            "expenses": "5%",
            "fixed_expenses": 20,
            "attritional": {"loss_ratio": "60%"},
            "payout": ["50%", "30%", "20%"],
            "opening": {
                "reserves": 500,
                "payout": ["60%", "40%"],
                "unearned_premium": 300,
                "recoverables": 100,
                "recovery_delay_months": 6,
            },
        }
    },
    "catastrophes": {"storm": {"events": [{"year": 2, "loss": 900}], "payout": ["50%", "50%"]}},
    "strategies": reinsured(
        {"name": "qs", "type": "quota_share", "share": "20%", "commission": "25%", "delay_months": 3},
        {"name": "xl", "type": "event_excess", "order": 2, "limit": 400, "retention": 200}
        | {"rate": "5%", "deposit_premium": 45, "reinstatements": ["100%"], "bad_debt": "10%"},
    ),
}


def row(*values):
    return np.array(values, dtype=float)


NIL = row(0, 0, 0, 0)


def underwriting():
    written, unearned = row(0, 1000, 1200, 1400), row(300, 400, 480, 560)
    earned = row(0, 300 + 600, 400 + 720, 480 + 840)
    # Attritional claims are 540, 672 and 792, and the storm costs 900.
    incurred = row(0, 540, 672 + 900, 792)
    new_paid = row(0, 270, 162 + 336 + 450, 108 + 201.6 + 396 + 450)
    # The quota share takes over a fifth of the opening unearned premium. A quarter of each year's recoveries is late.
    qs_paid = 0.2 * row(0, 300 + 1000, 1200, 1400)
    qs_due = row(0, 54, 189.6, 231.12)
    qs_received = 0.75 * qs_due + 0.25 * row(0, 0, 54, 189.6)
    qs_recoverable = 0.2 * row(0, 270, 108 + 336 + 450, 134.4 + 396) + 0.25 * qs_due
    # The layer costs 5% of the 80% retained. It sees a storm of 720, half of it paid in year 2: so 400 is booked,
    # 160 falls due in year 2 and 240 in year 3. The reinstatement follows, and the deposit is adjusted a year later.
    xl_premium, reinstatement = row(0, 36, 44.8, 52.8), row(0, 0, 44.8, 0)
    xl_paid = row(0, 45, 45 + (36 - 45) + 44.8 * 160 / 400, 45 + (44.8 - 45) + 44.8 * 240 / 400)
    # Past reinsurance owes a fifth of the 300 and 200 paid on opening reserves, half of it a year late.
    past_received, past_recoverable = row(0, 30, 30 + 20, 20), row(100, 70, 20, 0)
    ceded_unearned = 0.2 * row(0, 400, 480, 560)
    return {
        "gross_written_premium": written,
        "gross_earned_premium": earned,
        "unearned_premium": unearned,
        "commission": 0.1 * earned,
        "commission_paid": 0.1 * written,
        "deferred_acquisition_costs": 0.1 * unearned,
        "expenses": row(0, 50 + 20, 60 + 20, 70 + 20),
        "gross_claims_incurred": incurred,
        "gross_claims_paid": new_paid + row(0, 300, 200, 0),
        "claims_reserves": row(500, 200 + 270, 108 + 336 + 450, 134.4 + 396),
        "ceded_earned_premium": 0.2 * earned + xl_premium + reinstatement,
        "reinstatement_premium": reinstatement,
        "ceded_premium_paid": qs_paid + xl_paid,
        "ceded_unearned_premium": ceded_unearned,
        "ceded_commission": 0.25 * 0.2 * earned,
        "ceded_commission_received": 0.25 * qs_paid,
        "deferred_ceded_commission": 0.25 * ceded_unearned,
        "recoveries_incurred": 0.2 * incurred + row(0, 0, 400, 0),
        "bad_debts": row(0, 0, 40, 0),
        "recoveries_received": past_received + qs_received + 0.9 * row(0, 0, 160, 240),
        "recoverables": past_recoverable + qs_recoverable + 0.9 * row(0, 0, 240, 0),
        "reinsurance_receivable": row(0, 45 - 36, 0, 0),
        "reinsurance_payable": row(0, 0, (44.8 - 45) + 44.8 * 240 / 400, 52.8 - 45),
        "underwriting_result": row(
            0,
            (900 - 540 - 90 - 70) + (108 + 45 - 180) - 36,
            (1120 - 1572 - 112 - 80) + (314.4 + 56 - 224) + (400 - 40 - 44.8 - 44.8),
            (1320 - 792 - 132 - 90) + (158.4 + 66 - 264) - 52.8,
        ),
        "insurance_cash_flow": row(
            0,
            (1000 - 570 - 100 - 70) + 30 + (40.5 + 65 - 260) - 45,
            (1200 - 1148 - 120 - 80) + 50 + (155.7 + 60 - 240) + (144 - 53.92),
            (1400 - 1155.6 - 140 - 90) + 20 + (220.74 + 70 - 280) + (216 - 71.68),
        ),
    }


def finance():
    # The flows from insurance are 90.5, -32.22 and 189.46, and earn half a year at 2%.
    # The underwriting results are 137, -227.2 and 213.6. Each year leaves cash over, to buy bonds and equities.
    income1 = 0.01 * 90.5 + 0.02 * 120 + 0.05 * 600 + 0.03 * 300 + 0.04 * 200
    gains1 = 0.05 * 300 + 0.02 * 200
    profit1 = 137 + income1 + gains1
    tax1, dividend1 = 0.25 * profit1, 0.5 * 0.75 * profit1
    bought1 = 90.5 + income1 - tax1 - dividend1
    bonds1, equities1 = 600 + 0.75 * bought1, 315 + 0.25 * bought1

    income2 = 0.01 * -32.22 + 0.02 * 120 + 0.05 * bonds1 + 0.03 * equities1 + 0.04 * 204
    gains2 = 0.05 * equities1 + 0.02 * 204
    profit2 = -227.2 + income2 + gains2  # a loss: no tax and no dividend
    bought2 = -32.22 + income2 + 100
    bonds2, equities2 = bonds1 + 0.75 * bought2, 1.05 * equities1 + 0.25 * bought2

    income3 = 0.01 * 189.46 + 0.02 * 120 + 0.05 * bonds2 + 0.03 * equities2 + 0.04 * 208.08
    gains3 = 0.05 * equities2 + 0.02 * 208.08
    profit3 = 213.6 + income3 + gains3
    tax3 = 0.25 * (profit3 + profit2)
    dividend3 = 0.5 * (profit3 - tax3)
    bought3 = 189.46 + income3 - tax3 - dividend3

    equity = np.cumsum([600, profit1 - tax1 - dividend1, profit2 + 100, profit3 - tax3 - dividend3])
    return {
        "investment_income": row(0, income1, income2, income3),
        "investment_gains": row(0, gains1, gains2, gains3),
        "profit_before_tax": row(0, profit1, profit2, profit3),
        "tax": row(0, tax1, 0, tax3),
        "tax_losses": row(0, 0, -profit2, 0),
        "profit_after_tax": row(0, profit1 - tax1, profit2, profit3 - tax3),
        "dividends": row(0, dividend1, 0, dividend3),
        "new_capital": row(0, 0, 100, 0),
        "net_purchases": row(0, bought1, bought2, bought3),
        "cash": NIL + 120,
        "bonds": row(600, bonds1, bonds2, bonds2 + 0.75 * bought3),
        "equities": row(300, equities1, equities2, 1.05 * equities2 + 0.25 * bought3),
        "property": row(200, 204, 208.08, 212.2416),
        "working_capital": NIL + 50,
        "net_worth_rolled_forward": equity,
        "net_worth": equity,
    }


def worked():
    items = underwriting() | finance()
    nil = "change_in_discount run_off_result interest borrowing net_borrowing unrealised_bond_gains"
    nil += " subordinated_debt issue_costs undeferred_commission"
    assets = "cash bonds equities property working_capital recoverables ceded_unearned_premium reinsurance_receivable"
    liabilities = "claims_reserves unearned_premium reinsurance_payable deferred_ceded_commission"
    items["total_assets"] = sum(items[name] for name in assets.split()) + items["deferred_acquisition_costs"]
    items["total_liabilities"] = sum(items[name] for name in liabilities.split())
    return items | dict.fromkeys(nil.split(), NIL)


@pytest.fixture(scope="module")
def results():
    return books(**MODEL)


@pytest.mark.parametrize("item", ITEMS)
def test_the_item_matches_the_worked_accounts(results, item):
    assert_allclose(results[item][:4], worked()[item], atol=1e-9)


def test_ultimates_are_by_accident_year(results):
    assert_allclose(results.gross_ultimate.sel(line="home")[:5], [500, 540, 1572, 792, 0.6 * 560])
    assert_allclose(results.ceded_ultimate.sel(treaty="current/qs")[:5], [0, 108, 314.4, 158.4, 67.2])
    assert_allclose(results.ceded_ultimate.sel(treaty="current/xl")[:5], [0, 0, 400, 0, 0])
