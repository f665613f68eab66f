"""The Nataf model: correlated variables as transformed correlated normals (Liu and Der Kiureghian, 1986)."""

from collections.abc import Mapping

import numpy as np

from engine.arrays import Floats
from engine.probability.base import Distribution, bisect

_TERMS = 80
_GRID = np.linspace(-14, 14, 1401)


def normal_correlation(variables: Mapping[str, Distribution], pairs: Mapping[tuple[str, str], float]) -> Floats:
    """The correlation matrix of the normals that gives the variables these linear (Pearson) correlations."""
    names, matrix = list(variables), np.eye(len(variables))
    for pair, value in pairs.items():
        _check_pair(pair, value, variables, pairs)
    if not pairs:
        return matrix
    series = {name: _hermite_series(variables[name]) for name in {name for pair in pairs for name in pair}}
    # Mehler's formula makes the variables' correlation a power series in that of the normals.
    terms, wanted = np.array([series[a] * series[b] for a, b in pairs]), np.array(list(pairs.values()))

    def correlation(normal: Floats | float) -> Floats:
        return (terms * np.asarray(normal)[..., None] ** np.arange(1, _TERMS + 1)).sum(axis=-1)

    found = bisect(lambda normal: correlation(normal) - wanted, -1.0, 1.0, steps=45)
    for (a, b), value, normal, low, high in zip(pairs, wanted, found, correlation(-1), correlation(1), strict=True):
        if not low < value < high:
            raise ValueError(f"the correlation of {a} and {b} can only lie between {low:.3f} and {high:.3f}")
        matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = normal
    if np.linalg.eigvalsh(matrix)[0] < 1e-10:
        raise ValueError("the correlations contradict each other: their matrix is not positive definite")
    return matrix


def _check_pair(
    pair: tuple[str, str], value: float, variables: Mapping[str, Distribution], pairs: Mapping[tuple[str, str], float]
) -> None:
    for name in pair:
        if name not in variables:
            raise ValueError(f"a correlation names {name}, which is not a random variable")
        if not np.isfinite(variables[name].sd):
            raise ValueError(f"{name} has no finite sd, so it has no correlation coefficient")
    if pair[::-1] in pairs:
        raise ValueError(f"the correlation of {pair[0]} and {pair[1]} is given twice, or is of a variable with itself")
    if not -1 < value < 1:
        raise ValueError(f"the correlation of {pair[0]} and {pair[1]} must be above -1 and below 1")


def _hermite_series(variable: Distribution) -> Floats:
    """The coefficients of the standardised variable in orthonormal Hermite polynomials, from the first on."""
    weights = np.exp(-np.square(_GRID) / 2)
    values = (variable.from_normal(_GRID) - variable.mean) / variable.sd * weights / weights.sum()
    before, polynomial, series = np.ones_like(_GRID), _GRID, []
    for degree in range(1, _TERMS + 1):
        series.append(values @ polynomial)
        before, polynomial = polynomial, (_GRID * polynomial - np.sqrt(degree) * before) / np.sqrt(degree + 1)
    return np.array(series)
