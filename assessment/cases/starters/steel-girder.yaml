name: Steel girder bending with corrosion
description: Every value is an assumed example. Replace each with your bridge's own. It holds for a compact, symmetric I-section that cannot buckle sideways.
reference_period_years: 1
variables:
  f_y: {description: "Yield strength, MPa", distribution: lognormal, mean: 300, cov: 0.07}
  t_f: {description: "Flange thickness as built, mm", distribution: normal, mean: 30, cov: 0.02}
  t_w: {description: "Web thickness as built, mm", distribution: normal, mean: 16, cov: 0.02}
  rust: {description: "Thickness lost from each face, mm", distribution: lognormal, mean: 1, cov: 0.4}
  h: {description: "Depth, mm", distribution: constant, value: 900}
  b_f: {description: "Flange width, mm", distribution: constant, value: 300}
  M_G: {description: "Moment from dead loads, kNm", distribution: normal, mean: 850, cov: 0.07}
  M_Q: {description: "Yearly maximum moment from traffic, kNm", distribution: gumbel, mean: 800, cov: 0.12, period_years: 1}
  theta_R: {description: Error of the resistance model, distribution: lognormal, mean: 1, cov: 0.05, measurable: false}
  theta_E: {description: Error of the load effects, distribution: lognormal, mean: 1, cov: 0.07, measurable: false}
values:
  Z: b_f * max(t_f - 2 * rust, 0) * (h - t_f) + max(t_w - 2 * rust, 0) * (h - 2 * t_f)^2 / 4
limit_state: theta_R * f_y * Z / 1e6 - theta_E * (M_G + M_Q)
