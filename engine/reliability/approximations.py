"""Mean-value second moment, FORM and SORM."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from engine.arrays import Floats
from engine.reliability.design_point import DesignPoint, Search
from engine.reliability.problem import Space
from engine.reliability.results import Reliability

_LEAST_BENDING = 0.15  # of 1 + βκ, below which the second-order formula grows without bound


def failed(method: str, why: str) -> Reliability:
    return Reliability(method=method, verdict="unsure", warnings=(why,))


def second_moment(space: Space) -> Reliability:
    """The margin, linearised at the means (Cornell, 1969)."""
    means, sds = np.array([(variable.mean, variable.sd) for variable in space.variables.values()], dtype=float).T
    if not np.all(np.isfinite(sds)):
        return failed("second_moment", "A variable has no finite mean and sd, which this method needs.")
    steps = 1e-4 * np.diag(sds)
    margins = space.at(dict(zip(space.variables, means[:, None] + np.c_[0 * sds, steps, -steps], strict=True)))
    if not np.all(np.abs(margins) < 1e150):
        return failed("second_moment", "The limit state is undefined at the means.")
    gradient = (margins[1 : len(sds) + 1] - margins[len(sds) + 1 :]) / 2e-4
    sd = math.sqrt(gradient @ space.correlation @ gradient)
    if not abs(margins[0]) < 37 * sd:
        return failed("second_moment", "The limit state is too flat at the means for this method.")
    alpha = dict(zip(space.variables, (-gradient / np.linalg.norm(gradient)).tolist(), strict=True))
    return Reliability(
        method="second_moment",
        verdict="approximate",
        pf=float(ndtr(-margins[0] / sd)),
        importance={name: factor**2 for name, factor in alpha.items()},
        warnings=("This method ignores the shapes of the distributions, and depends on how the formula is written.",),
    )


def form(space: Space, search: Search) -> Reliability:
    if not search.points:
        if math.isfinite(search.nearest_crossing):
            why = "the search did not converge. The limit state may have a corner or a step, or need more iterations."
            return failed("form", f"FORM found no design point: {why}")
        if search.origin_fails:
            return replace(failed("form", "FORM found no design point: every point tried fails."), pf=1.0)
        return failed("form", "FORM found no design point: no point tried fails.")
    point = search.points[0]
    alpha = dict(zip(space.variables, (space.by_variable(point.direction) + 0.0).tolist(), strict=True))
    result = Reliability(
        method="form",
        verdict="approximate",
        pf=point.pf,
        alpha=alpha,
        design_point={name: float(value[0]) for name, value in space.physical(point.u[:, None]).items()},
        importance={name: factor**2 for name, factor in alpha.items()},
    )
    if search.nearest_crossing < abs(point.beta) - 0.01:
        why = "The limit state comes nearer to the origin than the design point that FORM found."
        return replace(result, verdict="unsure", warnings=(why,))
    if (count := sum(abs(other.beta) < abs(point.beta) + 0.7 for other in search.points)) > 1:
        why = f"There are at least {count} design points of like weight, and this counts only the nearest."
        return replace(result, verdict="unsure", warnings=(why,))
    return result


def sorm(space: Space, search: Search) -> Reliability:
    """Breitung's (1984) formula, as improved by Hohenbichler and Rackwitz (1988)."""
    first = replace(form(space, search), method="sorm")
    if not search.points:
        return first
    point = search.points[0]
    beta, curvatures = abs(point.beta), _curvatures(space, point)
    if curvatures is None:
        return failed("sorm", "The limit state is not smooth at the design point, so SORM does not apply.")
    hazard = math.exp(-(beta**2) / 2 - log_ndtr(-beta)) / math.sqrt(2 * math.pi)
    bending = 1 + hazard * curvatures * (-1 if search.origin_fails else 1)
    tail = float(ndtr(-beta) * np.exp(-np.log(np.maximum(bending, _LEAST_BENDING)).sum() / 2))
    if bending.min(initial=1) < _LEAST_BENDING or tail >= 1:
        return failed("sorm", "The limit state curves too sharply towards the origin for SORM: 1 + βκ is near 0.")
    return replace(first, pf=1 - tail if search.origin_fails else tail)


def _curvatures(space: Space, point: DesignPoint) -> Floats | None:
    """Positive where the failure domain is convex. None if they depend on the step, as they do at a corner."""
    tangents = np.linalg.svd(point.direction[None, :])[2][1:].T
    if not tangents.size:
        return np.empty(0)
    found = []
    for step in (0.01, 0.02):
        rows = []
        for tangent in tangents.T:
            corners = [
                point.u[:, None] + step * (a * tangent[:, None] + b * tangents) for a in (1, -1) for b in (1, -1)
            ]
            margins = space.margin(np.hstack(corners))
            if not np.all(np.isfinite(margins)):
                return None
            rows.append(np.array([1, -1, -1, 1]) @ margins.reshape(4, -1) / (4 * step**2 * point.slope))
        found.append(np.linalg.eigvalsh(np.array(rows)))
    return found[0] if np.all(np.abs(found[0] - found[1]) < 0.2 * np.abs(found[0]) + 0.01) else None
