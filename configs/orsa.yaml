# A six-line euro insurer's five-year plan, 2026 to 2030, against Solvency II hurdles.
#
# The curve is EIOPA's for the euro at 31 December 2025, with no volatility adjustment. Every other figure is an
# ASSUMPTION, chosen to be ordinary, and describes no real company. docs/orsa.md is the guide to this file.
format: 1
name: Six-line insurer, ORSA 2026–2030
currency: EUR
plan_years: 5
simulation: {count: 10_000, seed: 1}

company:
  capital: 250m
  subordinated_debt: {amount: 40m, interest: 5.5%, matures: 8}
  portfolio: {cash: 50m, equities: 110m, property: 50m, bonds: rest}
  investments:
    buy: {cash: 5%, bonds: 78%, equities: 12%, property: 5%}
    rebalance: true
    bonds:
      maturities: [18%, 18%, 16%, 14%, 12%, 10%, 7%, 5%]
      duration: 3.5
      ratings: {government: 55%, A: 30%, BBB: 15%}
  reserve_discount_rate: curve
  defer_acquisition_costs: true
  borrowing_spread: 3%
  tax: {rate: 25%}
  dividends: {payout: 70%}
  management:   # each looks at last year end's SCR ratio
    - {name: pass the dividend, measure: scr_ratio, below: 130%, dividends: 0%}
    - {name: buy more cover, measure: scr_ratio, below: 115%, until: 160%, buy_reinsurance: solvency_quota_share}
    - {name: de-risk, measure: scr_ratio, below: 115%, until: 140%, asset_mix: {cash: 10%, bonds: 85%, property: 5%}}
    - {name: cut volume, measure: scr_ratio, below: 105%, until: 140%, volume: 80%}
    - {name: raise capital, measure: scr_ratio, below: 100%, unless_below: 50%, restore_to: 120%, capital_limit: 60m, issue_costs: 6%,
       from_year: 2}
    - {name: close, measure: mcr_ratio, below: 100%, close: true}

economy:
  inflation: {mean: 2%, sd: 1.1%, autocorrelation: 0.6, skewness: 1.5}
  wage_inflation: {mean: 1%, sd: 0.7%, autocorrelation: 0.4}      # over prices
  medical_inflation: {mean: 1.5%, sd: 1.5%, autocorrelation: 0.38}
  interest_rates:
    curve: {1: 2.076%, 2: 2.163%, 3: 2.283%, 5: 2.479%, 7: 2.651%, 10: 2.863%, 15: 3.107%, 20: 3.209%}
    sd: 0.65%
    autocorrelation: 0.92
    inflation_sensitivity: 0.5
    term_premium: 1%
  credit:
    sd: 40%
    autocorrelation: 0.6
    ratings:
      A: {spread: 0.7%, default_probability: 0.1%, recovery: 40%}
      BBB: {spread: 1.2%, default_probability: 0.35%, recovery: 40%}
  assets:
    equities:
      risk_premium: 4.5%
      running_yield: 2.5%
      capital_volatility: 13%
      inflation_sensitivity: -1
      crisis: {probability: 8%, persistence: 35%, fall: 25%, capital_volatility: 25%}
    property: {risk_premium: 2.5%, running_yield: 4%, capital_volatility: 9%, degrees_of_freedom: 5, inflation_sensitivity: 0}

market:   # a cycle of about seven years
  ar2: {first: 0.9, second: -0.5, sd: 2.5%, initial: [101%, 102%]}
  after_catastrophe: {loss: 90m, rise: 4%}
  reinsurance_sensitivity: 2.5

lines:
  motor_liability:
    class: motor
    premium: [130m, 134m, 138m, 142m, 146m]
    unearned: 35%
    commission: 11%
    expenses: 11%
    fixed_expenses: 3m
    run_off_expenses: 0.7%
    index: {wages: 50%, medical: 30%, prices: 20%}
    pricing: {follows: 70%, elasticity: 2}
    attritional: {loss_ratio: {lognormal: {mean: 70%, sd: 5%}}}
    large: {frequency: {poisson: {mean: 4}}, severity: {pareto: {shape: 2, minimum: 1m}, cap: 30m}}
    payout: [34%, 24%, 14%, 10%, 7%, 5%, 4%, 2%]
    reserve_volatility: 7%
    opening: {reserves: 185m, unearned_premium: 44m}
  motor_damage:
    class: motor
    premium: [85m, 87.5m, 90m, 93m, 96m]
    unearned: 35%
    commission: 11%
    expenses: 12%
    fixed_expenses: 2m
    pricing: {follows: 70%, elasticity: 2}
    attritional: {loss_ratio: {lognormal: {mean: 69%, sd: 4%}}}
    payout: [82%, 16%, 2%]
    reserve_volatility: 7%
    opening: {reserves: 12m, unearned_premium: 29m}
  household:
    class: fire
    premium: [105m, 108m, 111m, 114m, 118m]
    unearned: 40%
    commission: 17%
    expenses: 12%
    fixed_expenses: 2m
    pricing: {sensitivity: 0.6}
    attritional: {loss_ratio: {lognormal: {mean: 51%, sd: 4%}}}
    payout: [68%, 25%, 7%]
    reserve_volatility: 9%
    opening: {reserves: 24m, unearned_premium: 41m}
  commercial_property:
    class: fire
    premium: [75m, 77m, 79.5m, 82m, 84.5m]
    unearned: 30%
    commission: 16%
    expenses: 9%
    fixed_expenses: 1.5m
    pricing: {sensitivity: 1.5}
    attritional: {loss_ratio: {lognormal: {mean: 42%, sd: 5%}}}
    large: {frequency: {negative_binomial: {mean: 5, variance: 7}}, severity: {pareto: {shape: 1.6, minimum: 1m}, cap: 30m}}
    payout: [50%, 33%, 12%, 5%]
    reserve_volatility: 10%
    opening: {reserves: 34m, unearned_premium: 22m}
  general_liability:
    premium: [55m, 56.5m, 58m, 60m, 62m]
    unearned: 30%
    commission: 17%
    expenses: 10%
    fixed_expenses: 1m
    run_off_expenses: 1%
    index: {wages: 60%, prices: 40%}
    pricing: {sensitivity: 1.5}
    attritional:
      loss_ratio: {lognormal: {mean: 58%, sd: 8%}}
      social_inflation: {mean: 1%, sd: 1.2%, autocorrelation: 0.6}
    large: {frequency: {poisson: {mean: 3}}, severity: {pareto: {shape: 1.8, minimum: 1m}, cap: 20m}}
    payout: [12%, 17%, 18%, 16%, 14%, 11%, 7%, 5%]
    reserve_volatility: 10%
    opening: {reserves: 105m, unearned_premium: 16m}
  workers_compensation:
    premium: [50m, 51.5m, 53m, 54.5m, 56m]
    unearned: 20%
    commission: 9%
    expenses: 10%
    fixed_expenses: 1m
    run_off_expenses: 1%
    index: {medical: 55%, wages: 45%}
    attritional: {loss_ratio: {lognormal: {mean: 77%, sd: 6%}}}
    payout: [26%, 24%, 16%, 11%, 8%, 6%, 5%, 4%]
    reserve_volatility: 8%
    opening: {reserves: 80m, unearned_premium: 10m}

catastrophes:
  windstorm:
    frequency: {negative_binomial: {mean: 0.8, variance: 1}}
    severity: {pareto: {shape: 1.15, minimum: 5m}, cap: 300m}
    lines: {household: 60%, commercial_property: 30%, motor_damage: 10%}
  flood:
    frequency: {poisson: {mean: 0.3}}
    severity: {lognormal: {mean: 14m, sd: 24m}, cap: 250m}
    lines: {household: 55%, commercial_property: 35%, motor_damage: 10%}

dependence:
  copulas:
    underwriting:
      type: t
      degrees_of_freedom: 5
      between: [motor_liability.attritional, motor_damage.attritional, household.attritional,
                commercial_property.attritional, general_liability.attritional, workers_compensation.attritional]
      correlation:
        - [1]
        - [0.5, 1]
        - [0.25, 0.25, 1]
        - [0.25, 0.25, 0.5, 1]
        - [0.5, 0.25, 0.25, 0.25, 1]
        - [0.25, 0.1, 0.1, 0.1, 0.5, 1]
    reserves:
      type: gumbel
      kendall_tau: 0.3
      between: [motor_liability.reserves, general_liability.reserves, workers_compensation.reserves]
    markets:
      type: clayton
      flipped: true
      kendall_tau: 0.35
      between: [economy.equities, economy.property, economy.credit]
  common_shocks:
    recession:
      probability: 5%
      effects: {general_liability.attritional: 12%, workers_compensation.attritional: 8%, commercial_property.large: 30%,
                economy.equities: -10%, economy.credit: 50%, economy.interest_rates: -0.5%}
    court_ruling:   # reaches claims old and new
      probability: 3%
      size: {gamma: {mean: 1, sd: 0.6}}
      effects: {motor_liability.reserves: 10%, motor_liability.attritional: 7%, general_liability.reserves: 8%,
                general_liability.attritional: 7%}

strategies:
  plan:
    reinsurance:
      - &per_risk {name: per_risk, type: risk_excess, limit: 26m, retention: 4m, rate: 1.2%, delay_months: 3}
      - &catastrophe {name: catastrophe, type: event_excess, order: 2, limit: 260m, retention: 30m, premium: 9m,
                      reinstatements: [100%], delay_months: 2, bad_debt: 1%}
      - {name: solvency_quota_share, type: quota_share, order: 3, share: 25%, commission: 24%, standby: true}
  no_response:   # the same company, with a board that does nothing
    reinsurance: [*per_risk, *catastrophe]
    management: []

regulation:
  solvency_ii:
    rules: 2027
    counterparty_rating: A
    lines:
      motor_liability: motor_liability
      motor_damage: other_motor
      fire: property
      general_liability: general_liability
      workers_compensation: workers_compensation

risk_tolerance:
  - {name: SCR, measure: scr_ratio, below: 100%, by_year: 5, at_most: 10%}
  - {name: MCR, measure: mcr_ratio, below: 100%, by_year: 5, at_most: 2%}
  - {name: ruin, measure: net_worth, below: 0, by_year: 5, at_most: 0.5%}

cost_of_capital: {equity: 10%, debt: 5.5%}

stresses:
  inflation shock: {economy.inflation.shocks: {1: 6%, 2: 2%}}
  rates fall: {economy.interest_rates.shocks: {1: -1.5%}}
  soft market: {market.shocks: {1: -5%, 2: -3%}}

search:
  vary:
    catastrophe.placed: [75%, 100%]
    bonds: [{duration: 2, ratings: {government: 55%, A: 30%, BBB: 15%}},
            {duration: 5, ratings: {government: 55%, A: 30%, BBB: 15%}}]
    volume: [100%, {motor: 85%}]
