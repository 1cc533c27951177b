# Two property layers priced three ways: frequency and severity, burning cost and exposure. The figures are invented.
format: 1
study: layer
name: Property per risk, 2026
currency: GBP
subject_premium: 30m

layers:
  - {name: first, limit: 1m, retention: 1m, reinstatements: [0%, 0%, 0%, 100%],
     brokerage: 10%, reinsurer_expenses: 4%, profit_margin: 10%}
  - {name: second, limit: 3m, retention: 2m, reinstatements: [100%, 100%],
     brokerage: 10%, reinsurer_expenses: 4%, profit_margin: 20%}

claims:
  frequency: {poisson: {mean: 2.5}}
  severity: {pareto: {shape: 1.5, minimum: 1m}, cap: 10m}

experience:
  losses: layer-losses.csv
  threshold: 600k
  year: 2026
  trend: 4%
  premium_trend: 3%
  subject_premium: {2018: 21m, 2019: 22m, 2020: 22.5m, 2021: 24m, 2022: 25m, 2023: 26m, 2024: 27.5m, 2025: 29m}

exposure:
  profile: layer-profile.csv
  loss_ratio: 60%
  damage_ratio: {mbbefd: {c: 3}}
