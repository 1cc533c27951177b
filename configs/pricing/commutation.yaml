# A lifetime workers' compensation claim, valued for sixteen layers by three methods (Blumsohn, 1997).
format: 1
study: commutation
name: Commuting a lifetime claim
currency: USD
life:
  age: 35
  table: commutation-life-table.csv   # US males, 1990, from Vital Statistics; Blumsohn's extension past 85
  expectancy: 39.6                    # the table's own, rounded as in the paper; remove it if you change the life
paid: 370k
benefits:                             # a year's payments, at last year's level
  indemnity: {amount: 20k, index: prices, lagged: true, floor: 0%, cap: 5%}
  medical:
    amount: 70k
    index: medical
    usage: {shock: {lognormal: {mu: 10.80089, sigma: 0.75}}, autocorrelation: 0.05}
economy:                              # the first two methods use priced; initial is 1995's rate
  # The sd and skewness are those of a lognormal with mu -2.76 and sigma 0.51.
  inflation: {priced: 4.2%, mean: 4.2%, initial: 2.54%, autocorrelation: 0.51, sd: 3.929%, skewness: 1.797}
  # The gap over prices. The paper's equation settles at 1.16% / (1 - 0.38).
  medical_inflation: {priced: 1.16%, mean: 1.871%, initial: 1.41%, autocorrelation: 0.38, sd: 2.7%}
real_discount_rate: 0%
discount_floor: 0%
layers:
  - {retention: 370k, limit: 130k}
  - {retention: 500k, limit: 500k}
  - {retention: 1m, limit: 1m}
  - {retention: 2m, limit: 3m}
  - {retention: 5m, limit: 5m}
  - {retention: 10m, limit: 5m}
  - {retention: 15m, limit: 5m}
  - {retention: 20m, limit: 10m}
  - {retention: 30m, limit: 10m}
  - {retention: 40m, limit: 10m}
  - {retention: 50m, limit: 10m}
  - {retention: 60m, limit: 10m}
  - {retention: 70m, limit: 10m}
  - {retention: 80m, limit: 10m}
  - {retention: 90m, limit: 10m}
  - {retention: 100m, limit: unlimited}
