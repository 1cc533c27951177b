# Retrospective and dividend risk charges for 1,000 employees (Maule, 1983, Example 8).
format: 1
study: risk_charge
name: One thousand employees
aggregate:              # a year's claims, here as multiples of those expected
  discrete:
    values: [0.84, 0.91, 0.96, 1.00, 1.06, 1.11, 1.21]
    probabilities: [14%, 14%, 18%, 18%, 15%, 10%, 11%]
expected_claims: 1      # on which the terms are set. Left out, it is the mean
retrospective: {minimum: 90%, maximum: 100%}
dividend:
  margins: [5%, 10%]
  deficit_recovered: 0%   # Maule also tries 75%
