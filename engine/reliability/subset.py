"""Subset simulation (Au and Beck, 2001), with adaptive conditional sampling (Papaioannou and others, 2015)."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Ints
from engine.reliability.problem import Space
from engine.reliability.results import Estimate

CHAIN = 10  # states in a chain, so that each level is a tenth as likely as the last
SMALLEST_PF = 1e-60
_ACCEPTANCE = 0.44


class Sampler:
    """Markov steps that keep a standard normal population inside a domain. It tunes its step as it goes."""

    def __init__(self, margin: Callable[[Floats], Floats], rng: np.random.Generator) -> None:
        self._margin, self._rng, self._scale = margin, rng, 0.6

    def step(
        self, u: Floats, margins: Floats, threshold: float, spread: Floats, stretch: float = 1.0
    ) -> tuple[Floats, Floats]:
        """``stretch`` is the population's sd, where that is not 1."""
        sigma = np.minimum(self._scale * spread, 1)
        proposed = self._rng.standard_normal(u.shape)
        proposed *= sigma * stretch
        proposed += np.sqrt(1 - sigma * sigma) * u
        found = self._margin(proposed)
        accepted = found <= threshold
        rate = np.count_nonzero(accepted) / len(accepted)
        self._scale = min(self._scale * math.exp(rate - _ACCEPTANCE), 20.0)
        return np.where(accepted, proposed, u), np.where(accepted, found, margins)

    def level(self, u: Floats, margins: Floats, threshold: float) -> tuple[Floats, Floats, Ints]:
        """As many points again, all within the threshold, and which of the given points each descends from."""
        inside, chains = np.flatnonzero(margins <= threshold), len(margins) // CHAIN
        seeds = inside[((np.arange(chains) + self._rng.random()) * (len(inside) / chains)).astype(int)]
        states = [(u[:, seeds], margins[seeds])]
        spread = spread_of(states[0][0])
        for _ in range(CHAIN - 1):
            states.append(self.step(*states[-1], threshold, spread))
        points, found = zip(*states, strict=True)
        return np.hstack(points), np.concatenate(found), np.tile(seeds, CHAIN)


def spread_of(u: Floats) -> Floats:
    return np.maximum(u.std(axis=1, keepdims=True), 1e-3)


def next_threshold(margins: Floats, last: float) -> float:
    """The value that a tenth of the margins reach, but no lower than ``last``. On a plateau, it is just below that."""
    threshold = float(np.partition(margins, len(margins) // CHAIN - 1)[len(margins) // CHAIN - 1])
    if threshold <= last:
        return last
    plateau = np.count_nonzero(margins <= threshold) > 0.8 * len(margins)
    return float(np.nextafter(threshold, -np.inf)) if plateau else threshold


def subset(space: Space, rng: np.random.Generator, size: int) -> Estimate:
    """One run, with ``size`` points a level. Its ``pf`` is 0 if the margins stop falling."""
    size -= size % CHAIN
    u = rng.standard_normal((space.dimension, size))
    margins, ancestors = space.margin(u), np.arange(size)
    sampler, pf = Sampler(space.margin, rng), 1.0
    while True:
        threshold = next_threshold(margins, 0.0)
        inside = margins <= threshold
        pf *= np.count_nonzero(inside) / size
        if pf < SMALLEST_PF:
            return Estimate("subset", 0.0)
        if threshold <= 0:
            return descended("subset", pf, u[:, inside], margins[inside], ancestors[inside], size, rng)
        u, margins, parents = sampler.level(u, margins, threshold)
        ancestors = ancestors[parents]


def descended(
    method: str, pf: float, u: Floats, margins: Floats, ancestors: Ints, size: int, rng: np.random.Generator
) -> Estimate:
    """The error comes from how few of the first ``size`` points the failures descend from (Chan and Lai, 2013).

    The usual formula leaves out the dependence between levels, and so understates it.
    """
    shares = np.bincount(ancestors) / len(ancestors)
    cov = math.sqrt(max(float(shares @ shares) - 1 / size, 0))
    kept = rng.permutation(len(margins))[:2000]
    return Estimate(method, float(pf), cov, float(np.mean(margins == -np.inf)), u[:, kept])
