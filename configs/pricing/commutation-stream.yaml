# A stream of payments, commuted ground-up and by layer under 10m xs 5m (Canelo and Ware, 1997).
format: 1
study: commutation
name: Ground-up or by layer
currency: USD
# The source gives values and no dates: the first 5m is worth 4m and the next 6m is worth 3m. These dates and rates give
# those values. For its loss of 30m, add 19m in year 16, which is worth 9m.
payments: {5: 5m, 15: 6m}
discount_rate: curve
economy:
  interest_rates: {curve: {5: 5.090946%, 15: 4.895036%, 16: 4.986134%}}
layers: {retention: 5m, limit: 10m}
