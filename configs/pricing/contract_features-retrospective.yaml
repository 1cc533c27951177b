# A retrospective premium as losses are reported (Goldberg and LaBella, 1997, Appendix C).
format: 1
study: contract_features
name: Retrospectively rated contract
currency: USD
subject_premium: 10m          # the paper gives only the limits on the premium: nil and 1m
swing: {provisional: 5%, minimum: 0%, maximum: 10%, loss_factor: 1.25}
losses:
  discrete:
    values: [100k, 200k, 300k, 400k, 500k, 600k, 800k, 1m, 1.2m, 2m]
    probabilities: [10%, 20%, 26%, 15%, 10%, 8%, 5%, 3%, 2%, 1%]
valuations:
  - {name: Year 1, lag: 25%}
  - {name: Year 2, lag: 50%}
  - {name: Year 3, lag: 70%}
  - {name: Year 4, lag: 85%}
  - {name: Year 5, lag: 95%}
  - {name: Year 6, lag: 100%}
