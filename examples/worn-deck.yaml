# A worn concrete deck with the capacity losses of Zonta, Zandonini and Bortot (2007), section 5.4.
# The safety factor, the condition and the deterioration rates are assumed.
kind: lifetime
name: Worn deck
central_safety_factor: 3.0
capacity_cov: 0.2
demand_cov: 0.1
load_rate: 1
years: 50
initial_state: [0, 0, 0.1, 0.4, 0.5]
transition: # a row is the state one comes from
  - [0.99, 0.01, 0, 0, 0]
  - [0, 0.99, 0.01, 0, 0]
  - [0, 0, 0.99, 0.01, 0]
  - [0, 0, 0, 0.99, 0.01]
  - [0, 0, 0, 0, 1]
capacity_loss:
  - {distribution: none}
  - {distribution: none}
  - {distribution: none}
  - {distribution: uniform, lower: 0, upper: 0.05}
  - {distribution: triangular, lower: 0.05, mode: 0.05, upper: 0.7}
