# The surcharge for one three-year limit in place of three annual ones (Berens, 1997, Exhibit III).
format: 1
study: multi_year
currency: USD

claims:   # of mean 300k
  frequency: {negative_binomial: {mean: 15, variance: 300}}
  severity: {pareto: {shape: 1.5, minimum: 100k}}
inflation: 6%

layer: {limit: 150k, retention: 450k}
years: 3
aggregate_multiple: 2.5
sd_load: 0.5%
