"""Importance sampling from a mixture of standard normals, moved to where failure is likely."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.reliability.crude import BLOCK
from engine.reliability.problem import Space
from engine.reliability.results import Estimate

Centres = tuple[Floats, Floats]  # points, and the share of the samples around each


def importance_sampling(
    space: Space, rng: np.random.Generator, sources: Sequence[Centres], target_cov: float, most: int
) -> Estimate:
    """Each source gets a like share. It goes on while any one sample carries much of the answer."""
    centres = np.hstack([points for points, _shares in sources])
    shares = np.concatenate([0.7 * part / part.sum() + 0.3 / len(part) for _points, part in sources]) / len(sources)
    lengths = np.square(centres).sum(axis=0) / 2
    unit = float(lengths.min())  # weights are kept in units of exp(-unit), so that their squares do not underflow
    samples, total, squares, largest, undefined, cov = 0, 0.0, 0.0, 0.0, 0.0, math.inf
    while samples < most:
        count = min(BLOCK, most - samples)
        u = np.repeat(centres, rng.multinomial(count, shares), axis=1) + rng.standard_normal((space.dimension, count))
        margins = space.margin(u)
        exponents = centres.T @ u[:, margins <= 0] + (np.log(shares) - lengths - unit)[:, None]
        peak = exponents.max(axis=0)
        weights = np.exp(np.minimum(-peak, 300)) / np.exp(exponents - peak).sum(axis=0)
        samples, total, squares = samples + count, total + weights.sum(), squares + weights @ weights
        largest = max(largest, weights.max(initial=0))
        undefined += weights[margins[margins <= 0] == -np.inf].sum()
        if squares:
            cov = math.sqrt(max(squares / total**2 - 1 / samples, 0))
            if cov <= target_cov and largest < 0.3 * target_cov * total and samples >= 4 * BLOCK:
                break
    pf = min(float(total / samples * math.exp(-unit)), 1.0)
    return Estimate("importance_sampling", pf, cov, float(undefined / total) if total else 0.0, samples=samples)


def clusters(points: Floats, rng: np.random.Generator, most: int = 16) -> Centres:
    """By k-means. In many dimensions a small cluster's mean is mostly noise, so there are fewer."""
    dimension, count = points.shape
    centres = points[:, [rng.integers(count)]]
    squares = np.square(points).sum(axis=0)

    def distances() -> Floats:
        return np.maximum(squares - 2 * centres.T @ points + np.square(centres).sum(axis=0)[:, None], 1e-12)

    for _ in range(min(most - 1, 100 // dimension + 1)):
        far = distances().min(axis=0)
        centres = np.hstack([centres, points[:, [rng.choice(count, p=far / far.sum())]]])
    for _ in range(10):
        nearest = distances().argmin(axis=0)
        members = nearest == np.unique(nearest)[:, None]
        centres = points @ members.T / members.sum(axis=1)
    return centres, members.mean(axis=1)
