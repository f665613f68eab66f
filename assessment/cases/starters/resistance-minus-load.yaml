name: Resistance minus load
description: Every value is an assumed example. Replace each with your bridge's own.
reference_period_years: 1
variables:
  R: {description: Resistance, distribution: lognormal, mean: 300, cov: 0.12}
  S: {description: Yearly maximum load effect, distribution: gumbel, mean: 150, cov: 0.12, period_years: 1}
limit_state: R - S
