# A specific stop-loss rate by Warder's (1990) worksheet. Every rate, factor and life here is made up.
format: 1
study: rate_build_up
name: Specific stop loss, from a made-up manual
currency: USD
tiers: [employee, dependent]   # each table has a column for each
case:                          # each of these is a column of some table
  area: B
  retention: 25k
  out_of_pocket_limit: 1000
  payment_period: paid in 15
census: rate_build_up-census.csv
base_rate: {table: rate_build_up-base.csv}   # for a month
adjustments:                   # added
  Out of pocket: {table: rate_build_up-out-of-pocket.csv}
factors:                       # multiplied
  Age and sex: {table: rate_build_up-age-sex.csv}
  Payment period: {table: rate_build_up-period.csv}
  Trend: {value: 109%}
  Managed care: {value: 95%}
fixed_expenses: 0.50
premium_expenses: 25%
