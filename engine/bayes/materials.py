"""A material's strength, updated from tests. Equations are those of Zonta, Zandonini and Bortot (2007)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import softmax, stdtrit

from engine.arrays import Floats
from engine.probability.base import Distribution
from engine.probability.bell import LogStudentT, Normal, StudentT
from engine.probability.mixture import Mixture

_NEEDS_SCATTER = "this method needs results that differ from each other"


def _results(results: Sequence[float], fewest: int) -> Floats:
    values = np.asarray(results, dtype=float)
    if values.ndim != 1 or len(values) < fewest or not np.all(np.isfinite(values)):
        raise ValueError(f"this method needs at least {fewest} result{'s' * (fewest > 1)}")
    if fewest > 1 and not np.ptp(values):
        raise ValueError(_NEEDS_SCATTER)
    return values


def method_a(results: Sequence[float], prior_mean: float, prior_sd: float) -> Distribution:
    """Eq. 2. It weighs the prior against the scatter of the results, whatever their number."""
    values = _results(results, 2)
    Normal(prior_mean, prior_sd).check()
    weight = prior_sd**2 / (prior_sd**2 + values.var(ddof=1))
    return Normal(weight * values.mean() + (1 - weight) * prior_mean, prior_sd * math.sqrt(1 - weight))


def method_b(
    results: Sequence[float], prior_mean: float, within_sd: float, between_sd: float, indirect_sd: float = 0.0
) -> Distribution:
    """Eq. 3 and 4, with the scatter within a lot (σ1) and between lots (σ2). ``indirect_sd`` (σ5) makes it eq. 8."""
    values = _results(results, 1)
    if not (within_sd > 0 and between_sd > 0 and indirect_sd >= 0):
        raise ValueError("the sds within and between lots must be positive")
    weight = len(values) * between_sd**2 / (len(values) * between_sd**2 + within_sd**2)
    sd = math.sqrt(within_sd**2 + (1 - weight) * between_sd**2 + indirect_sd**2)
    return Normal(weight * values.mean() + (1 - weight) * prior_mean, sd)


def indirect_scatter(indirect: Sequence[float], direct: Sequence[float]) -> float:
    """σ5 of eq. 7, from places where both kinds of test were made."""
    if len(indirect) != len(direct) or len(direct) < 2:
        raise ValueError("the scatter of an indirect test needs at least 2 pairs of results")
    return math.sqrt(np.square(np.subtract(indirect, direct)).sum() / (len(direct) - 1))


def method_c(results: Sequence[float], grades: Sequence[tuple[float, float, float]]) -> Mixture:
    """Eq. 5 and 6. A grade is its mean, sd and prior probability. With no results, this is the prior.

    The answer's ``weights`` are the grades' updated probabilities.
    """
    means, sds, chances = np.array(grades, dtype=float).reshape(-1, 3).T
    if len(means) < 2 or not np.all(sds > 0) or not np.all(chances > 0):
        raise ValueError("method C needs at least 2 grades, each with a positive sd and probability")
    if abs(chances.sum() - 1) > 0.011:
        raise ValueError(f"the grades' probabilities add up to {chances.sum():g}, not to 1")
    normals = Normal(means, sds)
    return Mixture(normals, softmax(np.log(chances) + normals.logpdf(_results(results, 0)[:, None]).sum(axis=0)))


def student_predictive(results: Sequence[float], *, lognormal: bool = False) -> Distribution:
    """One more result, with nothing known beforehand. Jacinto, Neves and Santos (2016), eq. 17."""
    values = _results(results, 3)
    if lognormal and values.min() <= 0:
        raise ValueError("a lognormal population has only positive results")
    values = np.log(values) if lognormal else values
    centre, scale, dof = values.mean(), values.std(ddof=1) * math.sqrt(1 + 1 / len(values)), len(values) - 1
    if lognormal:
        return LogStudentT(log_location=centre, log_scale=scale, dof=dof)
    return StudentT(location=centre, scale=scale, dof=dof)


def outliers(results: Sequence[float], significance: float = 0.1) -> list[int]:
    """The places of results that stand out, by Rosner's (1983) repeated form of Grubbs's two-sided test."""
    values, places = np.asarray(results, dtype=float), list(range(len(results)))
    removed: list[int] = []
    found = 0
    while (count := len(places)) >= 4 and len(removed) < max(len(values) // 5, 1) and np.ptp(values[places]):
        distances = np.abs(values[places] - values[places].mean()) / values[places].std(ddof=1)
        t = float(stdtrit(count - 2, significance / (2 * count)))
        removed.append(places.pop(int(distances.argmax())))
        if distances.max() > (count - 1) * abs(t) / math.sqrt(count * (count - 2 + t * t)):
            found = len(removed)
    return sorted(removed[:found])
