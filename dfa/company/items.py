"""The items of the accounts, in the order in which they are shown. Costs are positive."""

INCOME_STATEMENT = {
    "gross_earned_premium": "Gross earned premium",
    "ceded_earned_premium": "Ceded earned premium",
    "gross_claims_incurred": "Gross claims incurred",
    "recoveries_incurred": "Reinsurance recoveries",
    "bad_debts": "Reinsurance bad debts",
    "commission": "Commission",
    "ceded_commission": "Reinsurance commission",
    "expenses": "Expenses",
    "change_in_discount": "Change in the discount on net reserves",
    "underwriting_result": "Underwriting result",
    "investment_income": "Investment income",
    "investment_gains": "Investment gains",
    "interest": "Interest on borrowing and debt",
    "issue_costs": "Costs of raising capital",
    "profit_before_tax": "Profit before tax",
    "tax": "Tax",
    "profit_after_tax": "Profit after tax",
}

BALANCE_SHEET = {
    "cash": "Cash",
    "bonds": "Bonds",
    "equities": "Equities",
    "property": "Property",
    "working_capital": "Working capital",
    "recoverables": "Reinsurance recoverables",
    "ceded_unearned_premium": "Ceded unearned premium",
    "reinsurance_receivable": "Premium and commission due from reinsurers",
    "deferred_acquisition_costs": "Deferred acquisition costs",
    "total_assets": "Total assets",
    "claims_reserves": "Gross claims reserves",
    "unearned_premium": "Gross unearned premium",
    "reinsurance_payable": "Premium and commission due to reinsurers",
    "deferred_ceded_commission": "Deferred reinsurance commission",
    "borrowing": "Borrowing",
    "subordinated_debt": "Subordinated debt",
    "total_liabilities": "Total liabilities",
    "net_worth": "Net worth",
}

CASH_FLOW = {
    "gross_written_premium": "Gross written premium",
    "gross_claims_paid": "Gross claims paid",
    "commission_paid": "Commission paid",
    "expenses": "Expenses",
    "ceded_premium_paid": "Reinsurance premium paid",
    "ceded_commission_received": "Reinsurance commission received",
    "recoveries_received": "Recoveries received",
    "insurance_cash_flow": "Cash flow from insurance",
    "investment_income": "Investment income",
    "interest": "Interest on borrowing and debt",
    "issue_costs": "Costs of raising capital",
    "tax": "Tax",
    "dividends": "Dividends",
    "new_capital": "New capital",
    "net_borrowing": "New borrowing, less repayments",
    "net_purchases": "Investments bought, less sold",
}

MEMORANDA = {
    "net_worth_rolled_forward": "Opening capital, plus profit and new capital, less dividends",
    "run_off_result": "Gross profit on earlier years' claims",
    "reinstatement_premium": "Reinstatement premium, within ceded earned premium",
    "undeferred_commission": "Net commission already charged on unearned premium, after tax",
    "tax_losses": "Tax losses carried forward",
    "unrealised_bond_gains": "Market value of bonds less their book value",
}

ITEMS = INCOME_STATEMENT | BALANCE_SHEET | CASH_FLOW | MEMORANDA

STATEMENTS = {"Income statement": INCOME_STATEMENT, "Balance sheet": BALANCE_SHEET, "Cash flow": CASH_FLOW}

DEDUCTIONS = frozenset(
    {"ceded_earned_premium", "gross_claims_incurred", "bad_debts", "commission", "expenses", "interest", "tax"}
    | {"gross_claims_paid", "commission_paid", "ceded_premium_paid", "dividends", "issue_costs"}
)
"""Shown with a minus sign, so that a statement adds up down the page."""

TOTALS = frozenset(
    {"underwriting_result", "profit_before_tax", "profit_after_tax", "total_assets", "total_liabilities", "net_worth"}
    | {"insurance_cash_flow", "net_purchases"}
)
