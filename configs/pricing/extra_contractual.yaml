# ECO and XPL exposure rating of a clash layer (Braithwaite and Ware, 1997), on invented curves.
format: 1
study: extra_contractual
currency: USD

layer: {limit: 15m, retention: 10m, eco_share: 90%, xpl_share: 90%}
errors_and_omissions: {limit: 5m, retention: 1m}

lines:
  general_liability: {premium: 220m}
  auto_liability: {premium: 160m}
  workers_compensation: {premium: 200m, weight: 10%}

eco:
  premium_per_award: 1bn
  severity: {lomax: {shape: 1.3, scale: 2m}}
  within_policy: 500k
xpl:
  premium_per_award: 800m
  severity: {lomax: {shape: 1.6, scale: 2m}}
  within_policy: {discrete: {values: [1m, 2m, 5m], probabilities: [70%, 20%, 10%]}}

frequency_factors: {states: 1.2, hazard: 1, claims_handling: 0.75, target_company: 1.1}
severity_factor: 1.1

judgments:
  - {eco: 12m}
  - {loss: 5m, eco: 15m}
  - {loss: 1m, xpl: 22.7m}
