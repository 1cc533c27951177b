# A quota share's loss corridor, at inception and after 24 months (Goldberg and LaBella, 1997, Appendix D).
format: 1
study: contract_features
name: Quota share with a loss corridor
currency: USD
premium: 1m
loss_corridor: {start: 65%, end: 75%}
losses:                       # before the corridor. Or give loss_ratio, or claims.
  discrete:
    values: [200k, 400k, 500k, 600k, 700k, 800k, 1m, 1.5m, 2m, 3m]
    probabilities: [6%, 12%, 20%, 25%, 14%, 9%, 6%, 4%, 2%, 2%]
valuations:                   # give reported in place of ultimate for a Bornhuetter–Ferguson estimate
  - {name: Better, lag: 50%, ultimate: 500k}
  - {name: As priced, lag: 50%}
  - {name: Worse, lag: 50%, ultimate: 850k}
