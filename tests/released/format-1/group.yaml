# A model file of format 1, and the source of group.zip. Neither is ever edited.
format: 1
name: Format one group
currency: EUR
plan_years: 2
simulation: {count: 400, seed: 3, sampling: stratified}
company:
  capital: 9m
  portfolio: {cash: 3m, bonds: rest}
  investments: {bonds: {duration: 3}}
  reserve_discount_rate: curve
  subordinated_debt: {amount: 2m, interest: 6%}
  management:
    - {name: more cover, measure: scr_ratio, below: 100%, until: 150%, buy_reinsurance: share}
economy:
  inflation: {mean: 2%, sd: 1%}
  interest_rates: {curve: {1: 2%, 10: 3%}, sd: 0.7%, autocorrelation: 0.9}
market:
  ar2: {first: 0.9, second: -0.4, sd: 5%}
lines:
  home:
    premium: 20m
    expenses: 30%
    attritional: {loss_ratio: {lognormal: {mean: 50%, sd: 8%}}}
  motor:
    premium: 15m
    expenses: 20%
    attritional: {loss_ratio: {lognormal: {mean: 74%, sd: 12%}}}
    payout: [60%, 40%]
    reserve_volatility: 10%
    opening: {reserves: 5m}
catastrophes:
  storm: {table: {file: storms.csv}, lines: {home: 100%}}
dependence:
  copulas:
    both: {type: gumbel, kendall_tau: 0.3, between: [home.attritional, motor.attritional]}
group:
  subsidiaries:
    motor_company: {capital: 4m, lines: motor, support: {below: 2m, restore_to: 4m}}
  quota_shares:
    - {cedant: motor_company, reinsurer: parent, share: 30%, commission: 20%}
strategies:
  plan:
    reinsurance:
      - {name: cat, type: event_excess, limit: 8m, retention: 4m, technical: {load: 40%}, reinstatements: [100%]}
      - {name: share, type: quota_share, order: 2, share: 30%, commission: 25%, standby: true}
regulation:
  rbc:
    rules: 1996
    bonds: 0.3%
    lines:
      home: {reserve_risk: 27.5%, reserve_discount: 0.928, loss_ratio: 91.7%, premium_discount: 0.942}
      motor: {reserve_risk: 25%, reserve_discount: 0.92, loss_ratio: 100%, premium_discount: 0.92}
  solvency_ii: {rules: 2019, lines: {home: property, motor: motor_liability}, counterparty_rating: A}
risk_tolerance:
  - {name: ruin, measure: net_worth, below: 0, by_year: 2, at_most: 10%}
