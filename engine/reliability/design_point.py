"""The limit state's points nearest to the origin, by the improved HL-RF search (Zhang and Der Kiureghian, 1995)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from engine.arrays import Floats
from engine.probability.base import FARTHEST_NORMAL, bisect
from engine.reliability.problem import Space

_DIFFERENCE = 1e-4
_STEPS = 0.5 ** np.arange(24)
_PROBES = 6


@dataclass(frozen=True)
class DesignPoint:
    """``direction`` is the unit vector towards failure, and ``slope`` how fast the margin falls along it."""

    u: Floats
    direction: Floats
    slope: float

    @property
    def beta(self) -> float:
        return float(self.direction @ self.u)

    @property
    def pf(self) -> float:
        return float(ndtr(-self.beta))


@dataclass(frozen=True)
class Search:
    """``points`` run from the nearest. ``crossings`` are other points at which the margin changes sign."""

    points: list[DesignPoint]
    origin_fails: bool
    crossings: list[Floats]

    @property
    def nearest_crossing(self) -> float:
        return min((float(np.linalg.norm(u)) for u in self.crossings), default=np.inf)


def design_points(space: Space, rng: np.random.Generator, iterations: int) -> Search:
    """From the origin, along each branch of a series system, and from scattered points across the limit state."""
    origin = np.zeros(space.dimension)
    origin_fails = bool(space.margin(origin[:, None])[0] <= 0)
    starts = [origin]
    for branch in space.branches():
        if point := _search(branch, origin, iterations):
            starts.append(point.u)
    crossings = _crossings(space, rng, origin_fails)
    found = [point for start in (*starts, *crossings) if (point := _search(space, start, iterations))]
    points: list[DesignPoint] = []
    for point in sorted(found, key=lambda point: round(abs(point.beta), 4)):
        facing = (point.beta < 0) == origin_fails or abs(point.beta) < 1e-6
        if facing and all(np.linalg.norm(point.u - other.u) > 0.5 for other in points):
            points.append(point)
    return Search(points, origin_fails, crossings)


def _crossings(space: Space, rng: np.random.Generator, origin_fails: bool) -> list[Floats]:
    """Near points of the limit state that lie in different directions."""
    u = rng.standard_normal((space.dimension, 1500)) * np.repeat([2.0, 4.0, 8.0], 500)
    u = u[:, (space.margin(u) <= 0) != origin_fails]
    u = u[:, np.argsort(np.square(u).sum(axis=0))[:200]]
    if not u.size:
        return []
    u = u * bisect(lambda t: ((space.margin(u * t) <= 0) != origin_fails) - 0.5, np.zeros(u.shape[1]), 1.0, steps=20)
    chosen: list[Floats] = []
    for point in u.T[np.argsort(np.square(u).sum(axis=0))]:
        if all(point @ other < 0.8 * np.linalg.norm(point) * np.linalg.norm(other) for other in chosen):
            chosen.append(point)
    return chosen[:_PROBES]


def _search(space: Space, u: Floats, iterations: int) -> DesignPoint | None:
    """None unless it converged: running out of iterations is not an answer."""
    count = space.dimension
    offsets = _DIFFERENCE * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
    for _ in range(iterations + 1):
        margins = space.margin(u[:, None] + offsets)
        if not np.all(np.abs(margins) < 1e150):
            return None
        gradient = (margins[1 : count + 1] - margins[count + 1 :]) / (2 * _DIFFERENCE)
        slope = float(np.linalg.norm(gradient))
        if not abs(margins[0]) < 1e30 * slope:
            return None
        direction, distance = -gradient / slope, margins[0] / slope
        along = float(direction @ u)
        if abs(distance) < 1e-6 and np.linalg.norm(u - along * direction) < 1e-3 * max(abs(along), 1.0):
            return DesignPoint(u, direction, slope) if abs(along) < FARTHEST_NORMAL else None
        step = (along + distance) * direction - u
        step *= min(1.0, FARTHEST_NORMAL / float(np.linalg.norm(step)))
        penalty = 2 * float(np.linalg.norm([u, u + step], axis=1).max()) + 1
        trials = u[:, None] + step[:, None] * _STEPS
        # An undefined margin has an infinite merit, so the step backs off from it.
        with np.errstate(over="ignore"):
            merits = np.square(trials).sum(axis=0) / 2 + penalty * np.abs(space.margin(trials)) / slope
        if not merits.min() < u @ u / 2 + penalty * abs(distance):
            return None
        u = trials[:, merits.argmin()]
    return None
