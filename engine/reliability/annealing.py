"""Sequential Monte Carlo from widely scattered points (Del Moral, Doucet and Jasra, 2006).

Subset simulation follows the margin downhill, so a margin that falls slowly one way and fails suddenly another way
misleads it. This method uses only whether a point fails. It draws points with every sd stretched, keeps the
failures, and takes the stretch back to 1 in steps.
"""

import math

import numpy as np

from engine.arrays import Floats
from engine.probability.base import bisect
from engine.reliability.problem import Space
from engine.reliability.results import Estimate
from engine.reliability.subset import SMALLEST_PF, Sampler, descended, spread_of

_STRETCHES = (1.0, 1.5, 2.5, 4.0, 6.0, 9.0)
_MOVES = 4
_MOST_STEPS = 300


def first_stretch(space: Space, rng: np.random.Generator, size: int) -> float | None:
    """The least stretch at which a fair share of points fail, or else the one at which most do."""
    u = rng.standard_normal((space.dimension, size))
    shares: dict[float, float] = {}
    for stretch in _STRETCHES:
        shares[stretch] = float(np.mean(space.margin(stretch * u) <= 0))
        if shares[stretch] > 0.08:
            break
    return max(shares, key=shares.__getitem__) if any(shares.values()) else None


def annealing(space: Space, rng: np.random.Generator, size: int, stretch: float) -> Estimate:
    first = 5 * size
    u = stretch * rng.standard_normal((space.dimension, first))
    margins = space.margin(u)
    ancestors = np.flatnonzero(margins <= 0)
    u, margins, pf = u[:, ancestors], margins[ancestors], len(ancestors) / first
    sampler, precision = Sampler(space.margin, rng), stretch**-2
    for _ in range(_MOST_STEPS):
        if pf < SMALLEST_PF:
            break
        if precision >= 1:
            return descended("annealing", pf, u, margins, ancestors, first, rng)
        squares = np.einsum("ij,ij->j", u, u) / 2
        rise = _rise(squares - squares.min(), min(1 - precision, precision))
        weights = np.cumsum(np.exp(-rise * (squares - squares.min())))
        normalising = space.dimension / 2 * math.log1p(rise / precision) - rise * squares.min()
        pf *= float(weights[-1]) / len(weights) * math.exp(normalising)
        precision = 1.0 if rise == 1 - precision else precision + rise
        chosen = np.searchsorted(weights, (np.arange(size) + rng.random()) / size * weights[-1])
        u, margins, ancestors = u[:, chosen], margins[chosen], ancestors[chosen]
        spread = spread_of(u * math.sqrt(precision))
        for _ in range(_MOVES):
            u, margins = sampler.step(u, margins, 0.0, spread, precision**-0.5)
    return Estimate("annealing", 0.0)


def _rise(squares: Floats, most: float) -> float:
    """The step in precision that leaves the weighted points worth 70% of their number."""

    def loss(rise: Floats | float) -> Floats:
        weights = np.exp(-rise * squares)
        return 0.7 - weights.sum() ** 2 / (weights @ weights) / len(weights)

    return most if loss(most) <= 0 else float(bisect(loss, 0.0, most, steps=12))
