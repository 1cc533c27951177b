# The capital that a life office needs at each retention (Warder, 1990, after Beekman).
format: 1
study: ruin
name: Raising the retention
currency: USD
severity:
  discrete: {values: [2k, 5k, 10k, 20k, 30k, 40k, 50k], probabilities: [30%, 20%, 30%, 5%, 5%, 5%, 5%]}
loading: 30%            # of expected claims; the source states none
retentions: [10k, 20k, 30k, 40k]
capital: 125k
ruin_at_most: 1%
