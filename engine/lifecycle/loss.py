"""The share of capacity lost in a condition state, and the chance that one load exceeds what is left."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from engine.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@dataclass(frozen=True)
class CapacityLoss:
    """The distribution δ_i of eq. 22 in Zonta, Zandonini and Bortot (2007), within 0 to 1.

    ``mode`` belongs to the triangular distribution and defaults to ``lower``. Equal bounds give a fixed loss.
    """

    distribution: Literal["none", "uniform", "triangular"] = "none"
    lower: float = 0.0
    upper: float = 0.0
    mode: float | None = None

    def __post_init__(self) -> None:
        if self.distribution not in ("none", "uniform", "triangular"):
            raise ValueError("distribution must be none, uniform or triangular")
        if not 0 <= self.lower <= self.upper <= 1:
            raise ValueError("a capacity loss needs 0 <= lower <= upper <= 1")
        if self.distribution == "none" and self.upper > 0:
            raise ValueError("the distribution 'none' takes no bounds")
        if self.mode is not None and self.distribution != "triangular":
            raise ValueError("only a triangular loss has a mode")
        if not self.lower <= self._peak <= self.upper:
            raise ValueError("the mode must lie between lower and upper")

    @property
    def _peak(self) -> float:
        return self.lower if self.mode is None else self.mode

    @property
    def mean(self) -> float:
        if self.distribution == "triangular":
            return (self.lower + self._peak + self.upper) / 3
        return (self.lower + self.upper) / 2

    def as_dict(self) -> dict[str, str | float]:
        """As a case file gives it."""
        if self.distribution == "none":
            return {"distribution": "none"}
        mode = {"mode": self._peak} if self.distribution == "triangular" else {}
        return {"distribution": self.distribution, "lower": self.lower, **mode, "upper": self.upper}


def exceedance(loss: CapacityLoss, capacity: Floats, demand_cov: float) -> Floats:
    """P(S > capacity · (1 - δ)) for a normal demand S of mean 1: the inner integral of eq. 23."""

    def margin(delta: float) -> Floats:
        return (1 - capacity * (1 - delta)) / demand_cov

    width = loss.upper - loss.lower
    if width == 0:
        return ndtr(margin(loss.lower))
    if loss.distribution == "uniform":
        falling, rising = _ramps(margin(loss.lower), margin(loss.upper))
        return falling + rising
    _, rising = _ramps(margin(loss.lower), margin(loss._peak))
    falling, _ = _ramps(margin(loss._peak), margin(loss.upper))
    return 2 * ((loss._peak - loss.lower) * rising + (loss.upper - loss._peak) * falling) / width


def _ramps(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The integrals of (1 - t)·Φ(z) and t·Φ(z) over t in [0, 1], as z runs from ``start`` to ``end``."""
    span = end - start
    # The closed form divides by span², and so cancels over a short span. There Φ is nearly a polynomial.
    short = span * np.maximum(1, -start) < 2
    values = ndtr(start[:, None] + span[:, None] * _NODES)
    span = np.where(short, 1, span)
    (first_start, second_start), (first_end, second_end) = _antiderivatives(start), _antiderivatives(end)
    mean_first = (second_end - second_start) / span
    falling = np.where(short, values @ (_WEIGHTS * (1 - _NODES)), (mean_first - first_start) / span)
    rising = np.where(short, values @ (_WEIGHTS * _NODES), (first_end - mean_first) / span)
    return np.maximum(falling, 0), np.maximum(rising, 0)


def _antiderivatives(z: Floats) -> tuple[Floats, Floats]:
    """Φ integrated once and twice from minus infinity."""
    cdf = ndtr(z)
    # Φ underflows a little before the density does; past that point both terms must vanish together.
    density = np.where(cdf > 0, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), 0)
    return z * cdf + density, ((z * z + 1) * cdf + z * density) / 2
