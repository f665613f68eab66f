"""What the sampling methods share: repeated runs, and an estimate put into words."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from engine.reliability.design_point import Search
from engine.reliability.importance import Centres
from engine.reliability.problem import Space
from engine.reliability.results import Estimate, Reliability, Verdict, pooled
from engine.reliability.work import Work

MATERIAL_SHARE = 0.05  # of pf, that may rest on undefined values before the answer is in doubt


def population(most: int) -> int:
    return min(max(most // 100, 1000), 10_000)


class Runs:
    """Independent runs of one method, which can be added to later."""

    def __init__(self, run: Callable[[], Estimate], work: Work, most: int) -> None:
        self._run, self._work, self._left = run, work, most
        self._runs: list[Estimate] = []

    def until(self, target_cov: float) -> Estimate:
        while not self._runs or (self._left > 0 and pooled(self._runs).cov > target_cov):
            before = self._work.evaluations
            self._runs.append(self._run())
            self._left -= self._work.evaluations - before
            if len(self._runs) >= 200 or (len(self._runs) >= 3 and not any(run.pf for run in self._runs)):
                self._left = 0
        return pooled(self._runs)


def around_design_points(search: Search) -> Centres:
    """Where the search found none, as at a corner, the nearest failures that it met stand in."""
    if not search.points:
        return np.array(search.crossings).T * (not search.origin_fails), np.ones(len(search.crossings))
    betas = np.array([point.beta for point in search.points])
    return np.array([point.u * (point.beta > 0) for point in search.points]).T, ndtr(-betas)


def importance_among_failures(space: Space, estimate: Estimate) -> dict[str, float]:
    """How far failure moves or spreads each variable. For a plane limit state these are FORM's α²."""
    if estimate.failures is None or estimate.failures.shape[1] < 2 or estimate.pf > 0.99:
        return {}
    z = space.correlated(estimate.failures)
    change = np.square(z.mean(axis=1)) + np.abs(z.var(axis=1) - 1)
    return dict(zip(space.variables, (change / change.sum()).tolist(), strict=True))


def reported(estimate: Estimate, verdict: Verdict, target_cov: float) -> Reliability:
    """``verdict`` holds if nothing is amiss."""
    if not estimate.pf:
        return _without_failure(estimate)
    warnings = []
    if estimate.pf == 1:
        warnings.append("Every sample fails, so β has no value. Check the signs and the units.")
    if estimate.cov > target_cov:
        warnings.append(f"The work allowed brought the CoV down to {estimate.cov:.1%} only, not to {target_cov:.1%}.")
        verdict = "unsure"
    if share := estimate.undefined_share:
        warnings.append(
            "The limit state is undefined (NaN) at some points, such as the root of a negative number. "
            f"They count as failures, and make up {100 * share:.3g}% of pf."
        )
        verdict = "unsure" if share > MATERIAL_SHARE else verdict
    return Reliability(
        method=estimate.method,
        verdict=verdict,
        pf=min(estimate.pf, 1.0),
        cov=estimate.cov if math.isfinite(estimate.cov) else None,
        undefined_share=estimate.undefined_share,
        warnings=tuple(warnings),
    )


def _without_failure(estimate: Estimate) -> Reliability:
    if estimate.method not in ("monte_carlo", "latin_hypercube"):
        why = "Sampling stopped without reaching a failure. There may be none, or the limit state may be flat."
        return Reliability(method=estimate.method, verdict="unsure", warnings=(why,))
    bound = -math.expm1(math.log(0.05) / estimate.samples)
    why = f"None of {estimate.samples:,} samples fails. pf is below the upper bound {bound:.2g}, with 95% confidence."
    return Reliability(method=estimate.method, verdict="unsure", pf=0.0, pf_upper_bound=bound, warnings=(why,))
