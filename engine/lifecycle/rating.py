"""The arithmetic of a safety assessment. Equations are those of Zonta, Zandonini and Bortot (2007)."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from engine.arrays import Floats
from engine.lifecycle.safety import beta_from_pf
from engine.probability.base import bisect

_U = np.linspace(-9, 13, 2201)
_WEIGHTS = np.exp(-np.square(_U) / 2) / np.exp(-np.square(_U) / 2).sum()
# Assumed sds of the logarithm of a level's bias: before any evidence, and of one bridge about its level's.
BIAS_PRIOR_SD, BIAS_BRIDGE_SD = 0.15, 0.25


def rating_factor(
    design_resistance: float, dead: Sequence[tuple[float, float]], live: Sequence[tuple[float, float]]
) -> float:
    """θ by eq. 10. A load is its characteristic effect and its factor: γ, times ψ0 for one that accompanies.

    It is negative where the dead load alone is too much.
    """
    factored_live = sum(effect * factor for effect, factor in live)
    if not factored_live > 0:
        raise ValueError("the live load must be positive")
    return (design_resistance - sum(effect * factor for effect, factor in dead)) / factored_live


def equally_safe_mean(mean: float, prior_sd: float, posterior_sd: float, demand_mean: float, demand_sd: float) -> float:
    """The mean strength that is as safe with the posterior sd as ``mean`` is with the prior one. Section 6.1.

    The demand is the stress that the loads cause, in the units of the strength. Eq. 31 divides the answer by ``mean``.
    """
    if not (mean > demand_mean and prior_sd > 0 and posterior_sd > 0 and demand_sd >= 0):
        raise ValueError("the mean strength must be above the mean demand, and the sds positive")
    beta = (mean - demand_mean) / math.hypot(prior_sd, demand_sd)
    return demand_mean + beta * math.hypot(posterior_sd, demand_sd)


def central_for(beta: float, capacity_cov: float, demand_cov: float) -> float:
    """Eq. 12, solved for γ0. Valid while β V_R is under 1 and -β V_S is too."""
    spread = capacity_cov**2 + demand_cov**2 - (beta * capacity_cov * demand_cov) ** 2
    return (1 + beta * math.sqrt(spread)) / (1 - (beta * capacity_cov) ** 2)


@lru_cache(maxsize=4096)
def beta_for_one_event(beta: float, events: float, capacity_cov: float, demand_cov: float) -> float:
    """From the β of surviving ``events`` loads. The capacity is the same for all of them.

    Treating the years as independent would credit a 50-year β with far too much. A β that the model cannot reach is
    returned as it is.
    """
    if events == 1:
        return beta
    largest = 1 + demand_cov * ndtri_exp(log_ndtr(_U) / events)

    def beta_at(log_central: Floats | float) -> Floats:
        return beta_from_pf(ndtr((largest / np.exp(log_central) - 1) / capacity_cov) @ _WEIGHTS)

    if not beta_at(-2.0) < beta < beta_at(7.0):
        return beta
    central = math.exp(bisect(lambda log_central: beta_at(log_central) - beta, -2.0, 7.0, steps=36))
    return (central - 1) / math.hypot(central * capacity_cov, demand_cov)


class Bias(NamedTuple):
    """A factor on the γ0 that eq. 13 and 14 give, and its 90% interval."""

    factor: float
    low: float
    high: float


def calibrated_bias(ratios_by_bridge: Sequence[Sequence[float]]) -> Bias:
    """Section 4.4. A ratio is the γ0 of a level-5 β over the γ0 of the same limit state's θ.

    One bridge's limit states share a model and an evaluator, so together they count as one observation. The scatter
    between bridges is never taken as less than the assumed one.
    """
    logs = np.array([np.log(ratios).mean() for ratios in ratios_by_bridge])
    scatter = max(BIAS_BRIDGE_SD, float(logs.std(ddof=1)) if len(logs) > 2 else 0)
    variance = 1 / (BIAS_PRIOR_SD**-2 + len(logs) / scatter**2)
    mean = variance * logs.sum() / scatter**2
    return Bias(*(math.exp(mean + side * 1.645 * math.sqrt(variance)) for side in (0, -1, 1)))
