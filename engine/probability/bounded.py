"""Distributions with a bound: gamma, beta, uniform and triangular."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.probability.base import Distribution, Real, by_tail


@dataclass(frozen=True, kw_only=True)
class Gamma(Distribution):
    shape: Real
    scale: Real

    cost = 700

    @classmethod
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        return cls(shape=np.square(mean / sd), scale=np.square(sd) / mean)

    @property
    def mean(self) -> Real:
        return self.shape * self.scale

    @property
    def sd(self) -> Real:
        return np.sqrt(self.shape) * self.scale

    @property
    def support(self) -> tuple[Real, Real]:
        return 0.0, np.inf

    def cdf(self, x: Real) -> Floats:
        return special.gammainc(self.shape, np.maximum(x, 0) / self.scale)

    def sf(self, x: Real) -> Floats:
        return special.gammaincc(self.shape, np.maximum(x, 0) / self.scale)

    def logpdf(self, x: Real) -> Floats:
        z = np.maximum(x, 0) / self.scale
        inside = special.xlogy(self.shape - 1, z) - z - special.gammaln(self.shape) - np.log(self.scale)
        return np.where(x >= 0, inside, -np.inf)

    def from_normal(self, u: Real) -> Floats:
        return self.scale * by_tail(u, special.gammaincinv, special.gammainccinv, self.shape)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.scale * rng.standard_gamma(self.shape, count)

    def _rules(self) -> dict[str, Real]:
        return {"the mean, shape and scale must be positive": (self.shape > 0) & (self.scale > 0)}


class _Between(Distribution):
    lower: Real
    upper: Real

    @property
    def support(self) -> tuple[Real, Real]:
        return self.lower, self.upper

    @property
    def _width(self) -> Real:
        return self.upper - self.lower

    def _above_lower(self, x: Real) -> Floats:
        return np.clip((x - self.lower) / self._width, 0, 1)

    def _below_upper(self, x: Real) -> Floats:
        return np.clip((self.upper - x) / self._width, 0, 1)

    def _inside(self, x: Real, standard_logpdf: Real) -> Floats:
        return np.where((x >= self.lower) & (x <= self.upper), standard_logpdf - np.log(self._width), -np.inf)

    def _rules(self) -> dict[str, Real]:
        return {"lower must be less than upper": self.lower < self.upper}


@dataclass(frozen=True, kw_only=True)
class Beta(_Between):
    alpha: Real
    beta: Real
    lower: Real = 0.0
    upper: Real = 1.0

    cost = 1500

    @classmethod
    def from_moments(cls, mean: Real, sd: Real, lower: Real = 0.0, upper: Real = 1.0) -> Self:
        share = (mean - lower) / (upper - lower)
        total = np.maximum(share * (1 - share) / np.square(sd / (upper - lower)) - 1, 0)
        return cls(alpha=share * total, beta=(1 - share) * total, lower=lower, upper=upper)

    @property
    def mean(self) -> Real:
        return self.lower + self._width * self.alpha / (self.alpha + self.beta)

    @property
    def sd(self) -> Real:
        total = self.alpha + self.beta
        return self._width * np.sqrt(self.alpha * self.beta / (total + 1)) / total

    def cdf(self, x: Real) -> Floats:
        return special.betainc(self.alpha, self.beta, self._above_lower(x))

    def sf(self, x: Real) -> Floats:
        return special.betainc(self.beta, self.alpha, self._below_upper(x))

    def logpdf(self, x: Real) -> Floats:
        rising = special.xlogy(self.alpha - 1, self._above_lower(x))
        falling = special.xlogy(self.beta - 1, self._below_upper(x))
        return self._inside(x, rising + falling - special.betaln(self.alpha, self.beta))

    def from_normal(self, u: Real) -> Floats:
        share = by_tail(u, _beta_inverse, lambda a, b, tail: 1 - _beta_inverse(b, a, tail), self.alpha, self.beta)
        return self.lower + self._width * share

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.lower + self._width * rng.beta(self.alpha, self.beta, count)

    def _rules(self) -> dict[str, Real]:
        rule = "alpha and beta must be positive, so the mean and sd must fit between lower and upper"
        return {**super()._rules(), rule: (self.alpha > 0) & (self.beta > 0)}


def _beta_inverse(a: Floats, b: Floats, tail: Floats) -> Floats:
    """scipy gives up far out in the tail, where the first term of the series is as good."""
    share = np.asarray(special.betaincinv(a, b, tail), dtype=float)
    lost = np.isnan(share)
    share[lost] = np.exp((np.log(tail[lost] * a[lost]) + special.betaln(a[lost], b[lost])) / a[lost])
    return share


@dataclass(frozen=True, kw_only=True)
class Uniform(_Between):
    lower: Real
    upper: Real

    @classmethod
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        return cls(lower=mean - math.sqrt(3) * sd, upper=mean + math.sqrt(3) * sd)

    @property
    def mean(self) -> Real:
        return (self.lower + self.upper) / 2

    @property
    def sd(self) -> Real:
        return self._width / math.sqrt(12)

    def cdf(self, x: Real) -> Floats:
        return self._above_lower(x)

    def sf(self, x: Real) -> Floats:
        return self._below_upper(x)

    def logpdf(self, x: Real) -> Floats:
        return self._inside(x, 0)

    def from_normal(self, u: Real) -> Floats:
        return self.lower + self._width * special.ndtr(u)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.lower + self._width * rng.random(count)


@dataclass(frozen=True, kw_only=True)
class Triangular(_Between):
    lower: Real
    mode: Real
    upper: Real

    cost = 60

    @classmethod
    def from_moments(cls, mean: Real, sd: Real) -> Self:
        """The symmetric one."""
        return cls(lower=mean - math.sqrt(6) * sd, mode=mean, upper=mean + math.sqrt(6) * sd)

    @property
    def _sides(self) -> tuple[Floats, Floats]:
        return np.maximum(self._above_lower(self.mode), 1e-300), np.maximum(self._below_upper(self.mode), 1e-300)

    @property
    def mean(self) -> Real:
        return (self.lower + self.mode + self.upper) / 3

    @property
    def sd(self) -> Real:
        return self._width * np.sqrt((1 - self._sides[0] * self._sides[1]) / 18)

    def cdf(self, x: Real) -> Floats:
        return _area(self._above_lower(x), *self._sides)

    def sf(self, x: Real) -> Floats:
        return _area(self._below_upper(x), *self._sides[::-1])

    def logpdf(self, x: Real) -> Floats:
        left, right = self._sides
        with np.errstate(divide="ignore"):
            return self._inside(x, np.log(2 * np.minimum(self._above_lower(x) / left, self._below_upper(x) / right)))

    def from_normal(self, u: Real) -> Floats:
        (left, right), below, above = self._sides, special.ndtr(u), special.ndtr(-np.asarray(u))
        return np.where(
            below <= left,
            self.lower + self._width * np.sqrt(below * left),
            self.upper - self._width * np.sqrt(above * right),
        )

    def _rules(self) -> dict[str, Real]:
        between = (self.lower <= self.mode) & (self.mode <= self.upper)
        return {**super()._rules(), "mode must lie between lower and upper": between}


def _area(share: Floats, near: Floats, far: Floats) -> Floats:
    """Under a triangle of base and area 1, up to ``share`` from the end that is ``near`` from its peak."""
    past = np.maximum(share - near, 0)
    return np.square(np.minimum(share, near)) / near + past * (2 - past / far)
