# A child's medical plans, pooling charges and leveraged trend (Maule, 1983, Examples 1 to 5).
format: 1
study: plan_cost
name: Medical plans for a child
currency: USD
severity:               # one child's charges in a year: Maule's Appendix 2, with misprints mended from its other columns
  discrete:
    values: [0, 34.07, 73.81, 136.27, 181.69, 215.75, 266.85, 334.98, 420.15, 522.35, 652.94, 817.59, 1021.99, 1283.16,
             1606.79, 2009.91, 2498.19, 3122.74, 3917.62, 4939.61, 6131.93, 7721.69, 9652.10, 12036.74, 15102.69,
             18850.04, 23619.26, 29524.19, 37018.57, 46329.82, 57911.37, 72675.35, 90838.51, 119231.93, 147620.48,
             198732.93, 429119.74]
    probabilities: [0.25, 0.02, 0.23927272, 0.25872728, 0.038, 0.02622222, 0.07444445, 0.02466666, 0.012, 0.00605797,
                    0.01750525, 0.00165901, 0.01127053, 0.0024897, 0.00286731, 0.00325876, 0.00310359, 0.00171169,
                    0.00109842, 0.00203492, 0.00065238, 0.00063949, 0.00054622, 0.00046402, 0.00037408, 0.00028571,
                    0.00021493, 0.00014784, 0.00010436, 0.00006774, 0.00004429, 0.00002658, 0.00001868, 0.0000104,
                    0.00000569, 0.00000435, 0.00000276]
plans:
  standard: {deductible: 100, plan_pays: 80%}
  limited: {deductible: 100, plan_pays: 80%, out_of_pocket_limit: 1000}
  accident: {deductible: 100, plan_pays: 80%, accident: {share: 10%, limit: 500}}
  family: {deductible: 100, plan_pays: 80%, family_deductible: 100}
family_size: 2          # or a distribution, such as {discrete: {values: [1, 2, 3], probabilities: [40%, 40%, 20%]}}
retentions: [100, 10k, 15k, 25k, 50k]
trend: 15%
