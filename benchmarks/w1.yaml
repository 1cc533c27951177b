# The speed workload: one year of individual claims under three layers.
format: 1
name: W1
plan_years: 1
company: {capital: 30m}
lines:
  all:
    premium: 35m
    large:
      - frequency: {poisson: {mean: 50}}
        severity: {lognormal: {mu: 12, sigma: 1.5}}
strategies:
  layers:
    reinsurance:
      - {name: first, type: risk_excess, limit: 1m, retention: 1m, aggregate_limit: 10m, premium: 4m}
      - {name: second, type: risk_excess, limit: 3m, retention: 2m, aggregate_deductible: 1m, aggregate_limit: 9m, premium: 3m}
      - {name: third, type: risk_excess, limit: 5m, retention: 5m, aggregate_limit: 10m, premium: 2m}
