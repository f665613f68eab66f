"""The array engine against nested adaptive quadrature, on the same limit states in the same run.

Both start from a condition, a transition matrix and a safety factor, and give the 50-year failure probability. The
engine's time includes the Markov forecast and building its table.

Usage: OPENBLAS_NUM_THREADS=1 python -m benchmarks.engine_speed
"""

import time

import numpy as np

from engine.lifecycle.failure import failure_table
from engine.lifecycle.network import Conditions, Controls, Physics
from engine.lifecycle.scenarios import years_under_loss
from inventory.network.families import families_of
from inventory.network.model import shipped_model
from tests.engine.quadrature import failure_probability

LIMIT_STATES, BY_QUADRATURE, YEARS = 200_000, 40, 50
SCIPY_DEFAULT_TOLERANCE = 1.49e-8


def main() -> None:
    rng, family = np.random.default_rng(1), families_of(shipped_model())["concrete", 5]
    shares, central = rng.dirichlet([4, 2, 1, 0.5, 0.1], LIMIT_STATES), rng.uniform(1.2, 6, LIMIT_STATES)
    rows, physics = np.arange(LIMIT_STATES), Physics((family,), YEARS, 1.0)

    start = time.perf_counter()
    conditions = Conditions(np.zeros_like(rows), shares)
    loads = years_under_loss(physics, conditions, Controls(rows, rows), LIMIT_STATES, np.array([YEARS]))
    fast = failure_table(0.2, 0.1, physics.losses, YEARS).cumulative(central, loads)[:, 0]
    engine = (time.perf_counter() - start) / LIMIT_STATES
    print(f"engine: {engine * 1e6:.2f} µs a limit state")

    case = {"capacity_cov": 0.2, "demand_cov": 0.1, "load_rate": 1, "transition": family.transition}
    cases = [
        {**case, "capacity_loss": family.losses, "initial_state": shares[row], "central_safety_factor": central[row]}
        for row in range(BY_QUADRATURE)
    ]
    for tolerance in (SCIPY_DEFAULT_TOLERANCE, 1e-4):
        start = time.perf_counter()
        slow = np.array([failure_probability(case, YEARS, pieces=1, tolerance=tolerance) for case in cases])
        quadrature = (time.perf_counter() - start) / BY_QUADRATURE
        print(
            f"quadrature to {tolerance:.0e}: {quadrature * 1e3:.1f} ms, {quadrature / engine:,.0f} times as long; "
            f"largest difference {np.abs(fast[:BY_QUADRATURE] / slow - 1).max():.1e}"
        )


if __name__ == "__main__":
    main()
