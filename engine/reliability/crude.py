"""Monte Carlo and Latin hypercube sampling."""

import math

import numpy as np
from scipy.special import ndtri

from engine.reliability.problem import Space
from engine.reliability.results import Estimate

BLOCK = 8192  # small enough for the processor's cache
_FEWEST_DESIGNS = 30


def monte_carlo(
    space: Space, rng: np.random.Generator, target_cov: float, most: int, *, give_up_above: float = math.inf
) -> Estimate:
    """After a tenth of ``most``, it gives up if the CoV at the end promises to be above ``give_up_above``."""
    samples = failures = undefined = 0
    while samples < most:
        margins = space.draw(rng, min(BLOCK, most - samples))
        samples += len(margins)
        if found := int(np.count_nonzero(margins <= 0)):
            failures += found
            undefined += int(np.count_nonzero(margins == -np.inf))
        rarer = min(failures, samples - failures)  # a negative β rests on the few that do not fail
        if rarer and (1 - rarer / samples) / rarer <= target_cov**2:
            break
        if samples >= most / 10 and (rarer + 1) * most / samples < give_up_above**-2:
            break
    cov = math.sqrt((1 - failures / samples) / failures) if failures else math.inf
    return Estimate("monte_carlo", failures / samples, cov, undefined / max(failures, 1), samples=samples)


def latin_hypercube(space: Space, rng: np.random.Generator, target_cov: float, most: int) -> Estimate:
    """Independent designs, since only their scatter shows the error (McKay, Beckman and Conover, 1979)."""
    size = max(min(BLOCK, most // _FEWEST_DESIGNS), 2)
    strata = np.tile(np.arange(size, dtype=float), (space.dimension, 1))
    counts: list[int] = []
    undefined, cov = 0, math.inf
    for design in range(1, most // size + 1):
        margins = space.margin(ndtri((rng.permuted(strata, axis=1) + rng.random(strata.shape)) / size))
        counts.append(int(np.count_nonzero(margins <= 0)))
        undefined += int(np.count_nonzero(margins == -np.inf))
        if (design % 10 == 0 or design == most // size) and design >= _FEWEST_DESIGNS and any(counts):
            # Designs that all count alike still leave the one stratum at the limit in doubt.
            cov = max(float(np.std(counts, ddof=1)) * math.sqrt(design), 1) / sum(counts)
            if cov <= target_cov:
                break
    samples, failures = size * len(counts), sum(counts)
    return Estimate("latin_hypercube", failures / samples, cov, undefined / max(failures, 1), samples=samples)
