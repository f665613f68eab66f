"""Failure probability with probabilistic capacity loss. Zonta, Zandonini and Bortot (2007), eq. 21-28.

Capacity is normal with mean γ0 and standard deviation V_R·γ0, and capacity below zero is failure. Demand is normal
with mean 1. The exponent of eq. 23 is linear in the time spent under each loss distribution, so one table of
exceedance against capacity serves every limit state that shares V_R, V_S and the losses.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from engine.arrays import Bools, Floats
from engine.lifecycle.loss import CapacityLoss, exceedance
from engine.lifecycle.markov import powers
from engine.lifecycle.safety import beta_from_pf

MIN_FACTOR, MAX_FACTOR = 0.1, 1000.0
MIN_COV, MAX_COV = 0.001, 1.0
# Where eq. 27 has no root, γ0 stops here. β is then a little under 1/V_R, and so under the β that was asked for.
CALIBRATION_CEILING = 100.0
SHARE_TOLERANCE = 1e-3

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PANEL_WIDTH = 10.0  # in units of the narrowest feature of the integrand
_BLOCK = 40_000  # values worked on at a time, so that they stay in the processor's cache


class FailureTable:
    """Quadrature over capacity for one combination of scatter and losses.

    The nodes depend on that combination alone, so a limit state gets the same answer alone and in a network.
    """

    def __init__(self, capacity_cov: float, demand_cov: float, losses: Sequence[CapacityLoss], loads: float) -> None:
        """``loads`` is the largest expected number of load events that will be asked about."""
        if not (MIN_COV <= capacity_cov <= MAX_COV and MIN_COV <= demand_cov <= MAX_COV):
            raise ValueError(f"coefficients of variation must lie between {MIN_COV} and {MAX_COV}")
        self._capacity_cov = capacity_cov
        edges = _panel_edges(capacity_cov, demand_cov, max(loss.upper for loss in losses), loads)
        half = np.diff(edges)[:, None] / 2
        self._floor = edges[0]
        # Node 0 stands for all capacities between zero and the first edge, which every load exceeds.
        self._nodes = np.concatenate([[0.0], (edges[:-1, None] + half * (_NODES + 1)).ravel()])
        self._weights = np.concatenate([[0.0], (half * _WEIGHTS).ravel()]) / (capacity_cov * math.sqrt(2 * math.pi))
        self._exceedance = np.stack([exceedance(loss, self._nodes, demand_cov) for loss in losses])
        self._exceedance[:, 0] = 1
        self._below_zero = float(ndtr(-1 / capacity_cov))

    def _mass(self, central: Floats) -> Floats:
        """The probability that each node carries, one row per safety factor."""
        mass = self._nodes / central[:, None]
        mass -= 1
        np.square(mass, out=mass)
        mass *= -0.5 / self._capacity_cov**2
        np.exp(mass, out=mass)
        mass *= self._weights
        mass /= central[:, None]
        mass[:, 0] = ndtr((self._floor / central - 1) / self._capacity_cov) - self._below_zero
        return mass

    def _blocks(self, central: Floats, values_per_node: int = 1) -> list[slice]:
        if not np.all((central >= MIN_FACTOR) & (central <= MAX_FACTOR)):
            raise ValueError(f"central safety factors must lie between {MIN_FACTOR} and {MAX_FACTOR}")
        rows = max(1, _BLOCK // (len(self._nodes) * values_per_node))
        return [slice(start, start + rows) for start in range(0, len(central), rows)]

    def _by_loss(self, central: Floats) -> Floats:
        result = np.empty((len(central), len(self._exceedance)))
        for block in self._blocks(central):
            result[block] = self._mass(central[block]) @ self._exceedance.T
        return result + self._below_zero

    def point_in_time(self, central: Floats, shares: Floats) -> Floats:
        """Eq. 28, with the factor (1 - δ) that its print lacks. ``shares`` is (limit states, losses)."""
        return np.minimum(np.einsum("nk,nk->n", self._by_loss(central), shares), 1)

    def cumulative(self, central: Floats, loads: Floats) -> Floats:
        """Eq. 23. ``loads`` is the expected number of load events, as (limit states, times, losses)."""
        _, times, losses = loads.shape
        result = np.empty(loads.shape[:2])
        for block in self._blocks(central, times):
            exponent = -loads[block].reshape(-1, losses) @ self._exceedance
            # expm1 keeps the digits of very small probabilities, which 1 - exp would cancel.
            np.expm1(exponent, out=exponent)
            mass = self._mass(central[block])
            result[block] = (exponent.reshape(len(mass), times, -1) @ mass[:, :, None])[:, :, 0]
        return np.minimum(self._below_zero - result, 1)

    @cached_property
    def _calibration(self) -> tuple[Floats, Floats]:
        factors = np.geomspace(MIN_FACTOR, CALIBRATION_CEILING, 2049)
        return factors, self._by_loss(factors)

    def calibrate(self, beta: Floats, shares: Floats) -> tuple[Floats, Bools]:
        """Eq. 27: the γ0 that gives each β in the given condition, and whether β was out of the model's reach."""
        factors, table = self._calibration

        def beta_at(index: ArrayLike) -> Floats:
            return beta_from_pf((table[np.asarray(index)] * shares).sum(axis=1))

        low, high = np.zeros(len(beta), dtype=np.intp), np.full(len(beta), len(factors) - 1)
        out_of_reach = beta > beta_at(high)
        while np.any(high - low > 1):
            middle = (low + high) // 2
            under = beta_at(middle) < beta
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        fraction = np.clip((beta - beta_at(low)) / np.maximum(beta_at(high) - beta_at(low), 1e-12), 0, 1)
        return factors[low] + fraction * (factors[high] - factors[low]), out_of_reach


@lru_cache(maxsize=64)
def failure_table(
    capacity_cov: float, demand_cov: float, losses: tuple[CapacityLoss, ...], loads: float
) -> FailureTable:
    return FailureTable(capacity_cov, demand_cov, losses, loads)


def _panel_edges(capacity_cov: float, demand_cov: float, worst_loss: float, loads: float) -> Floats:
    """Panels that follow the scale of the integrand, from where every load fails to where none does."""
    # The largest of many loads lies this many standard deviations up, and scatters that much less.
    extreme = math.sqrt(2 * math.log(max(loads, math.e)))
    # No safety factor puts the design point's demand more standard deviations up than this.
    design_point = min(demand_cov / (4 * capacity_cov**2), 1 / capacity_cov)
    top_demand = 1 + demand_cov * min(max(design_point, extreme) + 6, 39)
    top = min(top_demand / max(1 - worst_loss, 1e-9), MAX_FACTOR * (1 + 9 * capacity_cov))
    demand_scale = demand_cov / extreme / (1 + extreme * demand_cov)
    edges = [max(0.0, 1 - 6 * demand_cov)]
    while (edge := edges[-1]) < top:
        edges.append(edge + _PANEL_WIDTH * min(capacity_cov * max(edge, MIN_FACTOR) / 2, demand_scale * max(edge, 1)))
    return np.array(edges)


@dataclass(frozen=True)
class Lifetime:
    """One limit state over time. ``pf`` and ``beta`` are for one load event in the initial condition."""

    pf: float
    beta: float
    cumulative_pf: Floats  # by the end of year 1, 2, ...
    annual_pf: Floats  # of the first failure falling in year 1, 2, ...


def lifetime(
    *,
    central_safety_factor: float,
    capacity_cov: float,
    demand_cov: float,
    initial_state: ArrayLike,
    transition: ArrayLike,
    capacity_loss: Sequence[CapacityLoss],
    years: int = 50,
    load_rate: float = 1.0,
) -> Lifetime:
    """Eq. 23 and 28 for one limit state. Each year counts with the condition at its start.

    ``load_rate`` is load events a year. A row of ``transition`` is the state one comes from.
    """
    states = len(capacity_loss)
    shares, matrix = np.asarray(initial_state, dtype=float), np.asarray(transition, dtype=float)
    if shares.shape != (states,) or matrix.shape != (states, states):
        raise ValueError(
            f"capacity_loss has {states} states, so initial_state and each side of transition need as many"
        )
    if years < 1 or not 0 < load_rate < math.inf:
        raise ValueError("years and load_rate must be positive")
    shares, matrix = normalised(shares, "initial_state"), normalised(matrix, "transition")
    table = failure_table(capacity_cov, demand_cov, tuple(capacity_loss), load_rate * years)
    central = np.array([central_safety_factor], dtype=float)
    loads = load_rate * np.cumsum(shares @ powers(matrix, years), axis=0)
    cumulative = np.maximum.accumulate(table.cumulative(central, loads[None])[0])
    pf = float(table.point_in_time(central, shares[None])[0])
    return Lifetime(pf, float(beta_from_pf(pf)), cumulative, np.diff(cumulative, prepend=0))


def normalised(shares: Floats, name: str) -> Floats:
    """Probabilities that add up to exactly 1 along the last axis. Rounding is forgiven, and nothing more."""
    if not np.all(shares >= 0):
        raise ValueError(f"{name} holds a value that is negative or not a number")
    totals = shares.sum(axis=-1, keepdims=True)
    for row, total in enumerate(totals.ravel(), start=1):
        if abs(total - 1) > SHARE_TOLERANCE * (1 + 1e-9):
            if shares.ndim == 1:
                raise ValueError(f"{name} adds up to {total:.6g}, not 1")
            raise ValueError(f"row {row} of {name} adds up to {total:.6g}, not 1 (a row is the state one comes from)")
    return shares / totals
