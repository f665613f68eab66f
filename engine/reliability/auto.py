"""The default method. It is right, or it says that it is not sure.

Plain Monte Carlo cannot be misled, so it is used wherever it is affordable. A rarer failure is sought by three methods
that go wrong in different ways. Each errs by missing a part of the failure domain, so an answer stands when a second
method bears it out and none finds more.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import pdtrc

from engine.reliability.annealing import annealing, first_stretch
from engine.reliability.approximations import form
from engine.reliability.crude import monte_carlo
from engine.reliability.design_point import Search
from engine.reliability.importance import clusters, importance_sampling
from engine.reliability.problem import Space
from engine.reliability.results import Check, Estimate, Reliability
from engine.reliability.sampling import Runs, around_design_points, importance_among_failures, population, reported
from engine.reliability.subset import subset
from engine.reliability.work import Work

_AIM = 0.5  # of the target CoV, where that is cheap: at 5%, one answer in 370 would be 15% out
_CHECKING_COV = 0.1
_LOOSEST_CHECK = 0.2
_NAMES = {"subset": "Subset simulation", "annealing": "Annealing", "importance_sampling": "Importance sampling"}


def auto(
    space: Space, rng: np.random.Generator, work: Work, search: Search, target_cov: float, most: int, draws: int
) -> Reliability:
    plain = monte_carlo(space, rng, _AIM * target_cov, draws, give_up_above=0.8 * target_cov)
    subsets = Runs(lambda: subset(space, rng, population(most)), work, most)
    if plain.cov <= target_cov:
        result = reported(plain, "checked", target_cov)
    else:
        result = _rare(space, rng, work, search, subsets, plain, target_cov, most)
    if not result.pf or result.pf == 1:
        return result
    first = form(space, search)
    if first.pf is not None:
        close = first.beta is not None and result.beta is not None and abs(first.beta - result.beta) < 0.3
        result = replace(result, checks=(Check("form", first.pf, None, close), *result.checks))
        if close and first.verdict != "unsure":
            return replace(result, alpha=first.alpha, design_point=first.design_point, importance=first.importance)
    why = "FORM does not describe this limit state well. The answer and the sensitivities come from sampling."
    failing = subsets.until(math.inf)
    if not failing.matches(Estimate(result.method, result.pf or 0, result.cov or 0)):
        failing = annealing(space, rng, population(most), first_stretch(space, rng, population(most)) or 1.0)
    return replace(result, importance=importance_among_failures(space, failing), warnings=(*result.warnings, why))


def _rare(
    space: Space,
    rng: np.random.Generator,
    work: Work,
    search: Search,
    subsets: Runs,
    plain: Estimate,
    target_cov: float,
    most: int,
) -> Reliability:
    repeated = [subsets]
    if stretch := first_stretch(space, rng, population(most)):
        repeated.append(Runs(lambda: annealing(space, rng, population(most) // 2, stretch), work, most))
    estimates = [runs.until(_CHECKING_COV) for runs in repeated]
    sources = [clusters(estimate.failures, rng) for estimate in estimates if estimate.failures is not None]
    # In a series system the steepest member leads subset simulation its way, so each is also followed alone.
    members = [subset(branch, rng, population(most) // 4) for branch in space.branches()]
    weighty = [one for one in members if one.pf > 0.01 * max(other.pf for other in members + estimates)]
    if centres := [clusters(one.failures, rng, 3) for one in weighty if one.failures is not None]:
        shares = [share * one.pf for (_points, share), one in zip(centres, weighty, strict=True)]
        sources.append((np.hstack([points for points, _share in centres]), np.concatenate(shares)))
    if search.points:
        sources.append(around_design_points(search))
    weighted = [importance_sampling(space, rng, sources, 0.3 * target_cov, most // 2)] if sources else []
    if weighted and weighted[0].cov <= _AIM * target_cov and not any(one.exceeds(weighted[0]) for one in estimates):
        best, others = weighted[0], estimates
    else:
        estimates = [runs.until(0.7 * target_cov) for runs in repeated]
        unbeaten = [one for one in estimates if not any(other.exceeds(one) for other in estimates)]
        best = min(unbeaten, key=lambda estimate: estimate.cov)
        others = [one for one in estimates + weighted if one is not best]
    if not best.pf:
        best = max([plain, *others], key=lambda estimate: estimate.pf)
        return replace(reported(best, "unsure", target_cov), verdict="unsure")
    result = reported(best, "checked", target_cov)
    checks = [Check(one.method, one.pf, one.cov, one.matches(best)) for one in others if one.pf]
    doubts = [f"{_NAMES[one.method]} finds a higher pf, {one.pf:.3g}." for one in others if one.exceeds(best)]
    doubts += [f"One member of the series system alone has pf = {one.pf:.3g}." for one in members if one.exceeds(best)]
    if search.origin_fails:
        doubts.append("The limit state fails at the variables' medians, and yet hardly anywhere else.")
    if _chance_of(plain, best) < 0.05:  # a stray failure may be the only sign of a region that the others missed
        plain = monte_carlo(space, rng, target_cov, 10 * plain.samples) if _chance_of(plain, best) > 1e-4 else plain
        if _chance_of(plain, best) < 1e-3:
            doubts.append(f"Plain Monte Carlo finds a higher pf, {plain.pf:.3g}.")
    if not any(one.matches(best) and one.cov <= _LOOSEST_CHECK for one in others):
        doubts.append("No second method bears the answer out.")
    verdict = "unsure" if doubts else result.verdict
    return replace(result, verdict=verdict, checks=tuple(checks), warnings=(*result.warnings, *doubts))


def _chance_of(plain: Estimate, best: Estimate) -> float:
    """That plain sampling meets as many failures as it did, if ``best`` is right."""
    failures = round(plain.pf * plain.samples)
    return float(pdtrc(failures - 1, best.pf * (1 + 3 * best.cov) * plain.samples)) if failures else 1.0
