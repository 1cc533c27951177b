# How a risks-attaching contract earns, and its lag at each quarter's end (after Goldberg and LaBella, 1997).
format: 1
study: earning
name: Risks attaching from 1 January
inception: 1996-01-01
basis: risks_attaching
# The share of an accident year's losses reported, by its age in months. To 24 months they are the paper's.
lags: {3: 6%, 6: 14%, 9: 26%, 12: 40%, 24: 72%, 36: 100%}
# evaluations: [1996-12-31, 1997-03-31]
# arrears_months: 3           # a quota share's accounts come late
# seasonality: [3, 1, 1, 1]   # half of the exposure falls in the first quarter
