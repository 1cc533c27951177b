# The premiums of two hospital liability layers, of which the second drops down (Papush, 1997).
format: 1
study: layer
name: Alpha Hospital Union
currency: USD

claims:   # above 3m, with the parameters of Exhibit 12
  frequency: {negative_binomial: {mean: 5, variance: 30}}
  severity: {lognormal: {mu: 15.059, sigma: 0.356}, truncate_below: 3m}

layers:   # with the loadings of Exhibit 15
  - {name: first, limit: 3m, retention: 3m, aggregate_limit: 9m,
     brokerage: 5%, reinsurer_expenses: 3.5%, profit_margin: 15%, discount_factor: 0.75}
  - {name: second, limit: 3m, retention: 6m, aggregate_limit: 12m, drops_down: first,
     brokerage: 5%, reinsurer_expenses: 5%, profit_margin: 25%, discount_factor: 0.55}
