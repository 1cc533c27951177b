# The probable final premium of a swing-rated medical liability layer, and the liability for it (Bickerstaff).
format: 1
study: swing
name: XYZ Insurance Company
currency: USD
simulation: {count: 10_000, seed: 1}

subject_premium: 15m
premium_paid: 3m

layer:
  limit: 750k
  retention: 250k
  occurrence_retention: 375k
  index_clause: {step: 25k, limit: top_fixed}
  claim_expenses: pro_rata_in_addition
  aggregate_deductible: 1.125m
  swing: {basis: subject_to, provisional: 20%, minimum: 10%, maximum: 30%, loss_factor: 125%}
  # The paper's other plan: {basis: minimum_plus, provisional: 20%, minimum: 7.5%, maximum: 30%, loss_factor: 110%}

# Claims made in 1987, by accident year, from Appendices C and G. The model example `bickerstaff` derives them.
claims:
  - &latest
    name: accidents_1987
    frequency: {poisson: {mean: 92.521}}
    severity:
      mixture: {weights: [35%, 65%], components: [{lognormal: {mean: 206_973, sd: 1_005_243}}, 0]}
    policy_limit: {discrete: {values: [500k, 1m], probabilities: [7%, 93%]}}
    claim_expenses: {mean: 14_586, at_loss: 290k, power: 0.482945, sigma: 1, on_nil_claims: 6_577}
    claimants: {negative_binomial: {mean: 0.4, variance: 0.56}, shift: 1}
    frequency_uncertainty: {normal: {mean: 100%, sd: 20%}}
    severity_uncertainty: {normal: {mean: 100%, sd: 20%}}
    settlement: lump_sum
    payout: [5.91%, 20.58%, 38.73%, 28.03%, 4.18%, 1.62%, 0.95%]
    size_by_delay: [0.2538, 0.6803, 0.9037, 1.3200, 1.5535, 2.1627, 2.6399]
  - <<: *latest
    name: accidents_1986
    frequency: {poisson: {mean: 56.961}}
    severity:
      mixture: {weights: [35%, 65%], components: [{lognormal: {mean: 247_416, sd: 1_201_670}}, 0]}
    policy_limit: {discrete: {values: [500k, 1m], probabilities: [8%, 92%]}}
    claim_expenses: {mean: 13_818, at_loss: 260k, power: 0.482945, sigma: 1, on_nil_claims: 6_231}
  - <<: *latest
    name: accidents_1985
    frequency: {poisson: {mean: 33.903}}
    severity:
      mixture: {weights: [35%, 65%], components: [{lognormal: {mean: 262_660, sd: 1_275_708}}, 0]}
    policy_limit: {discrete: {values: [500k, 1m], probabilities: [9%, 91%]}}
    claim_expenses: {mean: 12_129, at_loss: 230k, power: 0.482945, sigma: 1, on_nil_claims: 5_469}
  - <<: *latest
    name: accidents_1984
    frequency: {poisson: {mean: 20.196}}
    severity:
      mixture: {weights: [35%, 65%], components: [{lognormal: {mean: 266_460, sd: 1_294_164}}, 0]}
    policy_limit: {discrete: {values: [500k, 1m], probabilities: [10%, 90%]}}
    claim_expenses: {mean: 11_515, at_loss: 200k, power: 0.482945, sigma: 1, on_nil_claims: 5_192}
  - <<: *latest
    name: accidents_1983
    frequency: {poisson: {mean: 5.944}}
    severity:
      mixture: {weights: [35%, 65%], components: [{lognormal: {mean: 274_068, sd: 1_331_115}}, 0]}
    policy_limit: {discrete: {values: [500k, 1m], probabilities: [12%, 88%]}}
    claim_expenses: {mean: 10_747, at_loss: 180k, power: 0.482945, sigma: 1, on_nil_claims: 4_846}
