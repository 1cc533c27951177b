# Risk charges and a loaded stop loss for 100 adults whose true level is uncertain (Maule, 1983, Appendix 3, Example 6).
format: 1
study: risk_charge
name: One hundred lives
currency: USD
claims:
  lives: 100            # or a frequency, such as {poisson: {mean: 50}}
  severity:             # one life's claims in a year
    discrete:
      values: [0, 36, 116, 227, 437, 1012, 1813, 3191, 6810, 11322, 17841, 47010, 94320]
      probabilities: [42.819%, 26.08%, 11.083%, 8.277%, 2.871%, 4.38%, 1.843%, 2.012%, 0.461%, 0.129%, 0.041%, 0.003%,
                      0.001%]
inherent_level:
  discrete: {values: [70%, 80%, 90%, 100%, 110%, 120%, 130%], probabilities: [5%, 10%, 15%, 40%, 15%, 10%, 5%]}
retrospective:
  - {minimum: 90%, maximum: 100%}
  - {minimum: 80%, maximum: 125%}
dividend: {margins: [5%, 10%, 25%], deficit_recovered: 75%}
stop_loss: {retention_ratios: [125%, 150%], profit: 2%}
