# A three-year limit on a clash layer, which only two claimants together can reach (Berens, 1997).
format: 1
study: multi_year
name: A multi-year limit on a clash layer
currency: USD

claims:
  frequency: {negative_binomial: {mean: 15, variance: 300}}
  severity: {pareto: {shape: 1.5, minimum: 100k}}
  policy_limit: 300k
  claimants: {discrete: {values: [1, 2], probabilities: [95%, 5%]}}
inflation: 6%

layer: {type: event_excess, limit: 150k, retention: 450k}
years: 3
aggregate_multiple: 2.5
sd_load: 5%
