# A study file of format 1. It is never edited.
format: 1
study: layer
claims:
  frequency: {poisson: {mean: 2}}
  severity: {pareto: {shape: 2, minimum: 1m}}
layers:
  - {name: first, limit: 2m, retention: 2m, brokerage: 10%}
