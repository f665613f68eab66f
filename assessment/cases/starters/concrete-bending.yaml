name: Reinforced concrete bending with section loss
description: Every value is an assumed example. Replace each with your bridge's own. It holds while the bars yield and the stress block lies in the flange.
reference_period_years: 1
variables:
  f_c: {description: "Concrete strength, MPa", distribution: lognormal, mean: 35, cov: 0.15}
  f_y: {description: "Yield strength, MPa", distribution: lognormal, mean: 460, cov: 0.07}
  A_0: {description: "Area of the bars as built, mm²", distribution: normal, mean: 5400, cov: 0.02}
  loss: {description: Share of that area lost, distribution: beta, mean: 0.15, sd: 0.07}
  d: {description: "Effective depth, mm", distribution: normal, mean: 1150, sd: 15}
  b: {description: "Flange width, mm", distribution: constant, value: 1500}
  M_G: {description: "Moment from dead loads, kNm", distribution: normal, mean: 750, cov: 0.07}
  M_Q: {description: "Yearly maximum moment from traffic, kNm", distribution: gumbel, mean: 550, cov: 0.12, period_years: 1}
  theta_R: {description: Error of the resistance model, distribution: lognormal, mean: 1, cov: 0.07, measurable: false}
  theta_E: {description: Error of the load effects, distribution: lognormal, mean: 1, cov: 0.07, measurable: false}
values:
  F: A_0 * (1 - loss) * f_y
  M_R: F * (d - F / (2 * 0.85 * f_c * b)) / 1e6
limit_state: theta_R * M_R - theta_E * (M_G + M_Q)
