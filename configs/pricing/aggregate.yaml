# The stop-loss table for 100 adults under a medical plan (Maule, 1983, Appendix 3).
format: 1
study: aggregate
name: One hundred lives
currency: USD
claims:
  lives: 100            # or a frequency, such as {poisson: {mean: 50}}
  severity:             # one life's claims in a year
    discrete:
      values: [0, 36, 116, 227, 437, 1012, 1813, 3191, 6810, 11322, 17841, 47010, 94320]
      probabilities: [42.819%, 26.08%, 11.083%, 8.277%, 2.871%, 4.38%, 1.843%, 2.012%, 0.461%, 0.129%, 0.041%, 0.003%,
                      0.001%]
retentions: [0, 20k, 31_398, 50k]
retention_ratios: [100%, 150%]   # of the mean
# Groups that the manual cannot tell apart differ all the same:
# inherent_level:
#   discrete: {values: [70%, 80%, 90%, 100%, 110%, 120%, 130%], probabilities: [5%, 10%, 15%, 40%, 15%, 10%, 5%]}
