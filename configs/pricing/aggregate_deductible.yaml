# IBNR by contract year for a layer with an annual aggregate deductible (after Connor, 1997).
format: 1
study: aggregate_deductible
name: 900k xs 100k with an aggregate deductible
currency: USD
retention: 100k               # for the years that list their claims
limit: 900k
aggregate_deductible: 2m
loss_ratio: 80%               # with each year's premium, for Bornhuetter–Ferguson
years:
  - year: 1993                # Connor's Table 1
    claims: [500k, 50k, 200k, 900k, 400k]
    aggregate_deductible: 1m
    to_ultimate: 1.1
    premium: 1.5m
  - {year: 1994, reported: 6.5m, to_ultimate: 1.4, premium: 7m}   # reported is before the deductible
  - {year: 1995, reported: 4m, to_ultimate: 2, premium: 7.5m}     # his Figure 1
  - {year: 1996, reported: 1m, to_ultimate: 8, premium: 7.5m}     # his Figure 2
