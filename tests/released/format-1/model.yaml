# A model file of format 1, and the source of run.zip. Every later version must open both, so neither is ever edited.
format: 1
name: Format one
currency: EUR
plan_years: 2
simulation: {count: 200, seed: 7}
company:
  capital: 12m
  portfolio: {cash: 2m, bonds: rest, equities: 3m}
  tax: {rate: 25%}
  dividends: {payout: 40%}
  management:
    - {name: pass the dividend, measure: net_worth, below: 10m, dividends: 0%}
economy:
  inflation: {mean: 2.5%, sd: 1%, autocorrelation: 0.5}
  assets:
    cash: {real_return: 0.5%}
    bonds: {real_return: 1.5%, capital_volatility: 4%}
    equities: {real_return: 4%, capital_volatility: 18%}
lines:
  property:
    premium: [20m, 22m]
    unearned: 40%
    expenses: 28%
    attritional: {loss_ratio: {lognormal: {mean: 48%, sd: 5%}}}
    payout: [70%, 30%]
    opening: {reserves: 3m, unearned_premium: 7m}
  liability:
    premium: 10m
    commission: 15%
    attritional: {loss_ratio: {gamma: {mean: 45%, sd: 8%}}}
    large:
      frequency: {negative_binomial: {mean: 3, variance: 5}}
      severity: {pareto: {shape: 2, minimum: 400k}, cap: 10m}
    payout: [30%, 40%, 30%]
    reserve_volatility: 10%
    opening: {reserves: 9m}
catastrophes:
  storm: {probability: 25%, severity: {lognormal: {mean: 8m, sd: 8m}}, lines: {property: 100%}}
strategies:
  current:
    reinsurance:
      - {name: risk, type: risk_excess, limit: 9m, retention: 1m, premium: 600k, lines: [liability]}
      - {name: cat, type: event_excess, order: 2, limit: 20m, retention: 4m, rate_on_line: 7%, reinstatements: [100%],
         lines: [property]}
regulation:
  solvency_i: {rules: 2002}
risk_tolerance:
  - {name: half the capital, measure: net_worth, below: 6m, by_year: 2, at_most: 10%}
cost_of_capital: {equity: 10%}
search:
  vary: {cat.placed: [50%, 100%]}
stresses:
  big storms: {catastrophes.storm.scale: 150%}
