# The profit and return of four contracts with loss-sensitive features, by contract, year and client.
format: 1
study: book
name: A small treaty book
currency: USD
discount_rate: 4%
tax_rate: 25%
contracts:
  - name: Motor share
    labels: {year: 2023, client: Alder}
    premium: 20m
    placed: 40%               # our line
    loss_ratio: {lognormal: {mean: 68%, sd: 9%}}
    sliding_scale: [{loss_ratio: 60%, commission: 30%}, {loss_ratio: 72%, commission: 21%}]
    loss_corridor: {start: 75%, end: 85%}
    expenses: 2%
    valuation: {lag: 70%, reported: 9.8m}
    payout: [40%, 35%, 15%, 10%]
    capital: [2m, 1.2m, 600k, 200k]
  - name: Liability swing
    labels: {year: 2023, client: Birch}
    subject_premium: 50m
    swing: {provisional: 8%, minimum: 4%, maximum: 12%, loss_factor: 1.25}
    losses: {lognormal: {mean: 3.2m, sd: 1.8m}}
    expenses: 8%
    valuation: {lag: 30%, ultimate: 3.9m}
    payout: [5%, 15%, 25%, 25%, 20%, 10%]
    capital: [2m, 1.9m, 1.5m, 1m, 600k, 200k]
  - name: Property share
    labels: {year: 2024, client: Birch}
    premium: 6m
    loss_ratio: {gamma: {mean: 60%, sd: 20%}}
    commission: 27%
    profit_commission: {share: 25%, reinsurer_expenses: 8%}
    loss_ratio_cap: 120%
    expenses: 2%
    payout: [70%, 25%, 5%]
    capital: [3m, 800k, 100k]
  - name: Property layer
    labels: {year: 2024, client: Alder}
    premium: 1.2m
    claims:
      frequency: {poisson: {mean: 3}}
      severity: {pareto: {shape: 1.6, minimum: 1m}}
      retention: 1m
      limit: 2m
    aggregate_deductible: 1.5m
    reinstatements: [50%, 100%]
    expenses: 10%
    payout: [50%, 40%, 10%]
    capital: [3m, 1m, 200k]
