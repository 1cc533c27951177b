# A reinsurer's return on equity from a clash layer, at each size of loss (Canelo and Ware, 1997).
format: 1
study: return_on_equity
currency: USD

# The paper's chances of no loss, half a layer, and one, two and three layers. All else is invented.
losses: {discrete: {values: [0, 5m, 10m, 20m, 30m], probabilities: [90%, 4%, 3%, 2%, 1%]}}

layer: {limit: 10m, reinstatements: [100%, 100%], premium: 1.8m, brokerage: 10%, reinsurer_expenses: 4%}

capital: 6m
payout: [0%, 5%, 10%, 15%, 20%, 20%, 15%, 15%]
discount_rate: 5%
tax_rate: 21%
target_return: 12%
