"""A posterior as weighted points of a lattice, which describes its far tails as no sample can."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.model import Model

_POINTS = {1: 610, 2: 4181}
_MOST_POINTS = 28657


def lattice(model: Model, centre: Floats, spread: Floats, reach: float) -> tuple[Floats, Floats]:
    """Points to ``reach`` times ``spread`` from the centre, closest together there, and their weights."""
    dimension, count = model.dimension, _POINTS.get(model.dimension, _MOST_POINTS)
    ratio = 2.0
    for _ in range(60):  # the golden ratio and its like, whose multiples fill a cube most evenly
        ratio = (1 + ratio) ** (1 / max(dimension, 2))
    steps = np.array([1 / count, *(ratio**-power for power in range(1, dimension))])
    t = (2 * ((steps[:, None] * (np.arange(count) + 0.5)) % 1) - 1) * np.arcsinh(reach / 1.5)
    u = centre[:, None] + spread @ (1.5 * np.sinh(t))
    logs = model.log_likelihood(u) + (np.log(np.cosh(t)) - np.square(u) / 2).sum(axis=0)
    kept = logs > logs.max() - 40
    weights = np.exp(logs[kept] - logs.max())
    return u[:, kept], weights / weights.sum()
