# Ten years of a book of 100-life groups, under five credibilities (after Maule, 1983, Appendix 5).
# The inherent levels and the shares that brokers send are Maule's. He prints no others, so the rest are made up.
format: 1
study: group_experience
name: Groups of one hundred lives
years: 10
quotes: 300             # groups offered each year
expected_claims: 1      # of an average group, in year 1
trend: 15%
inherent_level:         # drawn once for each group
  discrete: {values: [70%, 80%, 90%, 100%, 110%, 120%, 130%], probabilities: [5%, 10%, 15%, 40%, 15%, 10%, 5%]}
random_level:           # drawn each year
  lognormal: {mean: 100%, sd: 30%}
company: {credibility: 50%, loss_ratio: 80%}
market: {credibility: 40%, loss_ratio: 80%}
other_credibilities: [0%, 25%, 75%, 100%]
brokers:
  good_up_to: 90%       # two years' claims, over those of an average group
  poor_above: 110%
  kinds:
    friendly: {share: 25%, tolerance: 4%, good: 100%, average: 80%, poor: 0%}
    indifferent: {share: 50%, good: 33.33%, average: 33.33%, poor: 33.33%}
    unfriendly: {share: 25%, tolerance: -4%, good: 0%, average: 20%, poor: 100%}
lapses:
  loss_ratios: [70%, 90%]   # these part the rows
  increases: [0%, 15%]      # and these, beyond trend, the columns
  rates:
    - [12%, 20%, 35%]
    - [8%, 14%, 28%]
    - [5%, 10%, 20%]
  market_ratios: [95%, 105%]   # our renewal premium over the market's
  market_factors: [0.7, 1, 1.8]
# dividend: {margin: 10%, credibility: 50%}
simulation: {count: 500, seed: 1}
