"""A weighted mixture of like distributions, such as the predictive distribution of an update."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logsumexp

from engine.arrays import Floats
from engine.probability.base import Distribution, Real

_REACH = 10.0  # of the table, in standard normal units
_STEP = 0.1  # the widest gap between its rows
_MAX_ROWS = 1500


class Mixture(Distribution):
    """``components`` has arrays for parameters, with an entry for each weight."""

    cost = 120

    def __init__(self, components: Distribution, weights: ArrayLike) -> None:
        self.components, self.weights = components, np.asarray(weights, dtype=float) / np.sum(np.asarray(weights))

    @property
    def mean(self) -> Real:
        return float(np.sum(self.weights * self.components.mean))

    @property
    def sd(self) -> Real:
        if not np.all(np.isfinite(self.components.sd)):
            return math.inf
        spread = np.square(self.components.sd) + np.square(self.components.mean - self.mean)
        return math.sqrt(np.sum(self.weights * spread))

    @property
    def support(self) -> tuple[Real, Real]:
        lower, upper = self.components.support
        return float(np.min(lower)), float(np.max(upper))

    def cdf(self, x: Real) -> Floats:
        return np.minimum((self.components.cdf(np.asarray(x)[..., None]) * self.weights).sum(axis=-1), 1)

    def sf(self, x: Real) -> Floats:
        return np.minimum((self.components.sf(np.asarray(x)[..., None]) * self.weights).sum(axis=-1), 1)

    def logpdf(self, x: Real) -> Floats:
        return np.asarray(logsumexp(self.components.logpdf(np.asarray(x)[..., None]), b=self.weights, axis=-1))

    def from_normal(self, u: Real) -> Floats:
        curve = self._table
        inside = np.clip(u, curve.x[0], curve.x[-1])
        return self._bounded(curve(inside) + np.where(u < inside, *self._end_slopes) * (u - inside))

    def to_normal(self, x: Real) -> Floats:
        u = np.linspace(-_REACH, _REACH, 4001)
        return np.asarray(np.interp(x, self.from_normal(u), u))

    @cached_property
    def _end_slopes(self) -> Floats:
        return np.maximum(self._table(self._table.x[[0, -1]], 1), 0)

    @cached_property
    def _table(self) -> Any:
        """Values against standard normal ones. Rows are added where the gaps are wide, and joined monotonically."""
        from scipy.interpolate import PchipInterpolator

        spread = self.components.from_normal(np.linspace(-_REACH, _REACH, 11)[:, None])
        with np.errstate(all="ignore"):
            starts = self._unbounded(np.concatenate([spread.min(axis=1), spread.max(axis=1)]))
        y = np.unique(starts[np.isfinite(starts)])
        u = super().to_normal(self._bounded(y))
        for _ in range(60):
            middle = (y[1:] + y[:-1]) / 2
            x, middle_x = self._bounded(y), self._bounded(middle)
            wide = (np.diff(u) > _STEP) & (u[1:] > -_REACH) & (u[:-1] < _REACH)
            wide &= (x[:-1] < middle_x) & (middle_x < x[1:])
            if not wide.any() or len(y) > _MAX_ROWS:
                break
            places = np.flatnonzero(wide) + 1
            y, u = np.insert(y, places, middle[wide]), np.insert(u, places, super().to_normal(middle_x[wide]))
        kept = (np.abs(u) < _REACH + 1) & (np.diff(np.maximum.accumulate(u), prepend=-np.inf) > 1e-12)
        if kept.sum() < 4:
            raise ValueError("the mixture is too narrow to tabulate")
        return PchipInterpolator(u[kept], y[kept])

    @cached_property
    def _bounds(self) -> tuple[float, float]:
        """The bounds that every component shares. Near them, the table is smooth only on a logarithmic scale."""
        lower, upper = self.components.support
        shared = np.ptp(np.nan_to_num(lower)) == 0, np.ptp(np.nan_to_num(upper)) == 0
        return float(np.min(lower)) if shared[0] else -math.inf, float(np.max(upper)) if shared[1] else math.inf

    def _unbounded(self, x: Floats) -> Floats:
        lower, upper = self._bounds
        if math.isinf(lower):
            return x
        return np.log(x - lower) - (0 if math.isinf(upper) else np.log(upper - x))

    def _bounded(self, y: Floats) -> Floats:
        lower, upper = self._bounds
        if math.isinf(lower):
            return np.clip(y, *self.support)
        if math.isinf(upper):
            return np.minimum(lower + np.exp(np.minimum(y, 700)), self.support[1])
        return lower + (upper - lower) * expit(y)

    def _rules(self) -> dict[str, Real]:
        return {**self.components._rules(), "weights must not be negative": self.weights >= 0}
