"""The normal distribution and its relatives."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import betaincinv, betaln, log_ndtr, ndtr, ndtri_exp, stdtr

from engine.arrays import Floats
from engine.probability.base import Distribution, Real

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def _log_phi(z: Real) -> Floats:
    return -0.5 * np.square(z) - _LOG_ROOT_TWO_PI


def _log(x: Real) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0))


class Normal(Distribution):
    cost = 10

    def __init__(self, mean: Real, sd: Real) -> None:
        self._mean, self._sd = mean, sd

    def __repr__(self) -> str:
        return f"Normal(mean={self._mean}, sd={self._sd})"

    @property
    def mean(self) -> Real:
        return self._mean

    @property
    def sd(self) -> Real:
        return self._sd

    def cdf(self, x: Real) -> Floats:
        return ndtr((x - self._mean) / self._sd)

    def sf(self, x: Real) -> Floats:
        return ndtr((self._mean - x) / self._sd)

    def logpdf(self, x: Real) -> Floats:
        return _log_phi((x - self._mean) / self._sd) - np.log(self._sd)

    def from_normal(self, u: Real) -> Floats:
        return self._mean + self._sd * np.asarray(u)

    def _rules(self) -> dict[str, Real]:
        return {"sd must be positive": self._sd > 0}


@dataclass(frozen=True, kw_only=True)
class Lognormal(Distribution):
    log_mean: Real
    log_sd: Real

    cost = 18

    @classmethod
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        variance = np.log1p(np.square(sd / mean))
        return cls(log_mean=np.log(mean) - variance / 2, log_sd=np.sqrt(variance))

    @property
    def mean(self) -> Real:
        return np.exp(self.log_mean + np.square(self.log_sd) / 2)

    @property
    def sd(self) -> Real:
        return self.mean * np.sqrt(np.expm1(np.square(self.log_sd)))

    @property
    def support(self) -> tuple[Real, Real]:
        return 0.0, np.inf

    def cdf(self, x: Real) -> Floats:
        return ndtr((_log(x) - self.log_mean) / self.log_sd)

    def sf(self, x: Real) -> Floats:
        return ndtr((self.log_mean - _log(x)) / self.log_sd)

    def logpdf(self, x: Real) -> Floats:
        return _logpdf_of_exponential(Normal(self.log_mean, self.log_sd), x)

    def from_normal(self, u: Real) -> Floats:
        return np.exp(self.log_mean + self.log_sd * np.asarray(u))

    def _rules(self) -> dict[str, Real]:
        return {"the mean must be positive": np.isfinite(self.log_mean), "log_sd must be positive": self.log_sd > 0}


@dataclass(frozen=True, kw_only=True)
class TruncatedNormal(Distribution):
    """A normal parent, cut off at ``lower`` and ``upper``."""

    parent_mean: Real
    parent_sd: Real
    lower: Real = -np.inf
    upper: Real = np.inf

    cost = 150

    @classmethod
    def from_moments(cls, mean: Real, sd: Real, lower: Real = -np.inf, upper: Real = np.inf) -> Self:
        """``mean`` and ``sd`` are those after the cut. Newton's method finds the parent."""

        def build(linear: Real, quadratic: Real) -> Any:
            # The density is exp(linear z - quadratic z²/2) in z = (x - mean)/sd, which makes the problem convex.
            parent_mean, parent_sd = mean + sd * linear / quadratic, sd / np.sqrt(quadratic)
            return cls(parent_mean=parent_mean, parent_sd=parent_sd, lower=lower, upper=upper)

        def miss(linear: Real, quadratic: Real) -> Floats:
            found = build(linear, quadratic)
            offset = (found.mean - mean) / sd
            return np.array([offset, np.square(found.sd / sd) + np.square(offset) - 1])

        linear = np.zeros(np.broadcast(mean, sd, lower, upper).shape)
        quadratic = linear + 1
        with np.errstate(all="ignore"):
            for _ in range(40):
                error = miss(linear, quadratic)
                if not np.any(np.abs(error) > 1e-9):
                    break
                (a, c), (b, d) = (
                    (miss(*moved) - error) / 1e-5 for moved in ((linear + 1e-5, quadratic), (linear, quadratic + 1e-5))
                )
                first, second = np.array([d * error[0] - b * error[1], a * error[1] - c * error[0]]) / (a * d - b * c)
                damping = np.where(second > 0.7 * quadratic, 0.7 * quadratic / second, 1)
                linear, quadratic = linear - damping * first, quadratic - damping * second
            solved = np.all(np.abs(miss(linear, quadratic)) < 1e-6, axis=0)
        return build(linear, np.where(solved, quadratic, np.nan))

    def _standard(self, x: Real) -> Floats:
        return (np.clip(x, self.lower, self.upper) - self.parent_mean) / self.parent_sd

    @property
    def _ends(self) -> tuple[Floats, Floats]:
        return self._standard(self.lower), self._standard(self.upper)

    @property
    def log_mass(self) -> Floats:
        """The logarithm of the parent's probability between the bounds."""
        return _log_between(*self._ends)

    def _moments(self) -> tuple[Floats, Floats]:
        low, high = (np.clip(end, -1e100, 1e100) for end in self._ends)
        at_low, at_high = (np.exp(_log_phi(end) - self.log_mass) for end in (low, high))
        return at_low - at_high, 1 + low * at_low - high * at_high - np.square(at_low - at_high)

    @property
    def mean(self) -> Real:
        return self.parent_mean + self.parent_sd * self._moments()[0]

    @property
    def sd(self) -> Real:
        return self.parent_sd * np.sqrt(self._moments()[1])

    @property
    def support(self) -> tuple[Real, Real]:
        return self.lower, self.upper

    def cdf(self, x: Real) -> Floats:
        return np.exp(_log_between(self._ends[0], self._standard(x)) - self.log_mass)

    def sf(self, x: Real) -> Floats:
        return np.exp(_log_between(self._standard(x), self._ends[1]) - self.log_mass)

    def logpdf(self, x: Real) -> Floats:
        inside = _log_phi(self._standard(x)) - np.log(self.parent_sd) - self.log_mass
        return np.where((x >= self.lower) & (x <= self.upper), inside, -np.inf)

    def from_normal(self, u: Real) -> Floats:
        (low, high), mass = self._ends, self.log_mass
        below = np.logaddexp(log_ndtr(low), log_ndtr(u) + mass)
        above = np.logaddexp(log_ndtr(-high), log_ndtr(-np.asarray(u)) + mass)
        z = ndtri_exp(np.minimum(below, above)) * np.where(below < above, 1, -1)
        return np.clip(self.parent_mean + self.parent_sd * z, self.lower, self.upper)

    def _rules(self) -> dict[str, Real]:
        return {
            "lower must be less than upper": self.lower < self.upper,
            "no normal cut at these bounds has this mean and sd": np.isfinite(self.parent_sd),
            "parent_sd must be positive": self.parent_sd > 0,
        }


def _log_between(low: Real, high: Real) -> Floats:
    """log(Φ(high) - Φ(low)), worked in the tail where the digits are."""
    near, far = log_ndtr(np.minimum(high, -low)), log_ndtr(np.minimum(low, -high))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(low < high, near + np.log(-np.expm1(far - near)), -np.inf)


@dataclass(frozen=True, kw_only=True)
class StudentT(Distribution):
    location: Real
    scale: Real
    dof: Real

    cost = 1000

    @classmethod
    def from_moments(cls, mean: Real, sd: Real, dof: Real) -> Self:
        return cls(location=mean, scale=sd * np.sqrt(np.maximum(dof - 2, 0) / dof), dof=dof)

    @property
    def mean(self) -> Real:
        return np.where(self.dof > 1, self.location, np.nan)[()]

    @property
    def sd(self) -> Real:
        with np.errstate(divide="ignore"):
            return self.scale * np.sqrt(self.dof / np.maximum(self.dof - 2, 0))

    def cdf(self, x: Real) -> Floats:
        return stdtr(self.dof, (x - self.location) / self.scale)

    def sf(self, x: Real) -> Floats:
        return stdtr(self.dof, (self.location - x) / self.scale)

    def logpdf(self, x: Real) -> Floats:
        kernel = np.log1p(np.square((x - self.location) / self.scale) / self.dof)
        return -(self.dof + 1) / 2 * kernel - betaln(self.dof / 2, 0.5) - np.log(self.scale * np.sqrt(self.dof))

    def from_normal(self, u: Real) -> Floats:
        share = np.maximum(betaincinv(self.dof / 2, 0.5, 2 * ndtr(-np.abs(u))), 1e-300)
        return self.location + self.scale * np.sign(u) * np.sqrt(self.dof * (1 - share) / share)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.location + self.scale * rng.standard_t(self.dof, count)

    def _rules(self) -> dict[str, Real]:
        return {
            "dof must lie between 1 and a million": (self.dof >= 1) & (self.dof <= 1e6),
            "scale must be positive, and an sd exists only for dof above 2": self.scale > 0,
        }


@dataclass(frozen=True, kw_only=True)
class LogStudentT(Distribution):
    """What a sample predicts of a lognormal population. Jacinto, Neves and Santos (2016), eq. 17. It has no mean."""

    log_location: Real
    log_scale: Real
    dof: Real

    cost = 1000

    @property
    def _logarithm(self) -> StudentT:
        return StudentT(location=self.log_location, scale=self.log_scale, dof=self.dof)

    @property
    def mean(self) -> Real:
        return np.inf

    @property
    def sd(self) -> Real:
        return np.inf

    @property
    def support(self) -> tuple[Real, Real]:
        return 0.0, np.inf

    def cdf(self, x: Real) -> Floats:
        return self._logarithm.cdf(_log(x))

    def sf(self, x: Real) -> Floats:
        return self._logarithm.sf(_log(x))

    def logpdf(self, x: Real) -> Floats:
        return _logpdf_of_exponential(self._logarithm, x)

    def from_normal(self, u: Real) -> Floats:
        return np.exp(np.clip(self._logarithm.from_normal(u), -200, 200))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return np.exp(np.clip(self._logarithm.sample(rng, count), -200, 200))

    def _rules(self) -> dict[str, Real]:
        return self._logarithm._rules()


def _logpdf_of_exponential(logarithm: Distribution, x: Real) -> Floats:
    log_x = np.log(np.where(x > 0, x, 1))
    return np.where(x > 0, logarithm.logpdf(log_x) - log_x, -np.inf)
