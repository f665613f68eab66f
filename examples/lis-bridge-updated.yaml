name: Lis bridge, after measuring the corroded bars
description: >-
  Bending of the critical section for one year, after Jacinto, Neves and Santos (2016). Units are kN and m. The paper
  gives neither the depth nor the flange width: both are fitted to its FORM result.
reference_period_years: 1
target_beta: 3.8
variables:
  M_g: {description: "Moment from self-weight, kNm", distribution: normal, mean: 608.2, sd: 30.4}
  M_dg: {description: "Moment from other permanent loads, kNm", distribution: normal, mean: 108.4, sd: 10.8}
  Q: {description: "Yearly maximum wheel load, kN", distribution: gumbel, location: 38, rate: 0.56, period_years: 1}
  f_c: {description: "Concrete strength, kN/m²", distribution: lognormal, log_mean: 10.81, log_sd: 0.25}
  f_y: {description: "Yield strength, kN/m²", distribution: normal, mean: 460000, sd: 30000}
  i_res:
    description: Share of the corroded bars' section that is left
    distribution: beta
    alpha: {distribution: uniform, lower: 1, upper: 8}
    beta: {distribution: uniform, lower: 1, upper: 8}
    observations: [0.99, 0.99, 0.46, 0.52]
  c_1: {description: "Soffit to the first layer, m", distribution: uniform, lower: 0.04, upper: 0.06}
  c_2: {description: "Soffit to the second layer, m", distribution: uniform, lower: 0.09, upper: 0.13}
  theta_E: {description: Error of the structural model, distribution: lognormal, mean: 1, cov: 0.05, measurable: false}
  theta_R: {description: Error of the resistance model, distribution: lognormal, mean: 1, cov: 0.05, measurable: false}
  h: {description: "Depth, m (fitted)", distribution: constant, value: 1.265}
  b: {description: "Flange width, m (fitted)", distribution: constant, value: 1.0}
values:
  bar: pi * 0.025^2 / 4
  F_1: 6 * bar * i_res * f_y
  F_2: 5 * bar * f_y
  block: (F_1 + F_2) / (0.85 * f_c * b)
  M_R: F_1 * (h - c_1 - block/2) + F_2 * (h - c_2 - block/2)
  M_E: M_g + M_dg + 506.3 * Q / 50
limit_state: theta_R * M_R - theta_E * M_E
