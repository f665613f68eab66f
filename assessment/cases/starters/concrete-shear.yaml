name: Reinforced concrete shear
description: Every value is an assumed example. Replace each with your bridge's own. It is a truss model with vertical stirrups, which fails when they yield or the struts crush.
reference_period_years: 1
variables:
  f_c: {description: "Concrete strength, MPa", distribution: lognormal, mean: 35, cov: 0.15}
  f_y: {description: "Yield strength of the stirrups, MPa", distribution: lognormal, mean: 460, cov: 0.07}
  A_sw: {description: "Area of one stirrup's legs, mm²", distribution: normal, mean: 226, cov: 0.02}
  loss: {description: Share of that area lost, distribution: beta, mean: 0.1, sd: 0.05}
  s: {description: "Stirrup spacing, mm", distribution: normal, mean: 200, sd: 12}
  d: {description: "Effective depth, mm", distribution: normal, mean: 1150, sd: 15}
  b_w: {description: "Web width, mm", distribution: constant, value: 400}
  cot: {description: Cotangent of the struts' angle, distribution: constant, value: 2}
  V_G: {description: "Shear from dead loads, kN", distribution: normal, mean: 230, cov: 0.07}
  V_Q: {description: "Yearly maximum shear from traffic, kN", distribution: gumbel, mean: 210, cov: 0.12, period_years: 1}
  theta_R: {description: Error of the resistance model, distribution: lognormal, mean: 1.1, cov: 0.2, measurable: false}
  theta_E: {description: Error of the load effects, distribution: lognormal, mean: 1, cov: 0.07, measurable: false}
values:
  z: 0.9 * d
  V_stirrups: A_sw * (1 - loss) / s * z * f_y * cot / 1000
  V_struts: b_w * z * 0.6 * (1 - f_c / 250) * f_c / (cot + 1 / cot) / 1000
  V_E: theta_E * (V_G + V_Q)
limit_state: series(theta_R * V_stirrups - V_E, theta_R * V_struts - V_E)
