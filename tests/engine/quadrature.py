"""Eq. 23 and 28 by nested adaptive quadrature, sharing no code with the engine. The benchmark times this too."""

import math
from itertools import pairwise

import numpy as np
from scipy.integrate import quad


def normal_tail(z):
    return 0.5 * math.erfc(z / math.sqrt(2))


def exceedance(loss, capacity, demand_cov, tolerance):
    def tail(delta):
        return normal_tail((capacity * (1 - delta) - 1) / demand_cov)

    low, high = loss.lower, loss.upper
    if low == high:
        return tail(low)
    peak = low if loss.mode is None else loss.mode

    def density(delta):
        if loss.distribution == "uniform":
            return 1 / (high - low)
        return 2 / (high - low) * ((delta - low) / (peak - low) if delta < peak else (high - delta) / (high - peak))

    steps = (1 - (1 + k * demand_cov) / capacity for k in (-6, 0, 6))
    points = [point for point in (peak, *steps) if low < point < high] or None
    return quad(lambda d: tail(d) * density(d), low, high, points=points, epsabs=0, epsrel=tolerance, limit=200)[0]


def failure_probability(case, years=None, pieces=40, tolerance=1e-7):
    """P_F after ``years``, or for one load event in the initial condition. More ``pieces`` find narrower peaks."""
    mean, sd = case["central_safety_factor"], case["central_safety_factor"] * case["capacity_cov"]
    state = np.array(case["initial_state"], dtype=float)
    weights = state if years is None else np.zeros(len(state))
    for _ in range(years or 0):
        weights = weights + case["load_rate"] * state
        state = state @ np.array(case["transition"])

    def integrand(capacity):
        total = sum(
            weight * exceedance(loss, capacity, case["demand_cov"], tolerance)
            for weight, loss in zip(weights, case["capacity_loss"], strict=True)
            if weight > 0
        )
        density = math.exp(-0.5 * ((capacity - mean) / sd) ** 2) / (sd * math.sqrt(2 * math.pi))
        return density * (total if years is None else -math.expm1(-total))

    top = mean + 9 * sd
    edges = [0, *np.geomspace(top, min(0.5, mean / 2), pieces)[::-1]]
    parts = (quad(integrand, a, b, epsabs=1e-310, epsrel=tolerance, limit=200)[0] for a, b in pairwise(edges))
    return normal_tail(mean / sd) + sum(parts)
