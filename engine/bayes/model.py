"""A population whose parameters are uncertain, and how likely its observations are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.probability.base import FARTHEST_NORMAL, Distribution, Real
from engine.probability.bell import Lognormal, Normal, TruncatedNormal
from engine.probability.families import distribution, unchecked

MAX_OBSERVATIONS = 2000


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What is often all that a report keeps of a sample. ``cov`` is the sample's sd, with n - 1, over its mean."""

    count: int
    mean: float
    cov: float

    def __post_init__(self) -> None:
        if not 2 <= self.count <= 1e6:
            raise ValueError("a summary needs a count between 2 and a million; give a single result in a list")
        if not 0 < self.sd < np.inf or self.cov < 0:
            raise ValueError("a summary needs a positive cov, and a mean other than 0")

    @property
    def sd(self) -> float:
        return self.cov * abs(self.mean)


class Model:
    """Points are columns of standard normal values, one for each uncertain parameter."""

    def __init__(
        self, family: str, parameters: Mapping[str, Distribution | float], observed: Sequence[float] | Summary
    ) -> None:
        self.family = family
        self.priors = {name: value for name, value in parameters.items() if isinstance(value, Distribution)}
        self._fixed = {name: value for name, value in parameters.items() if not isinstance(value, Distribution)}
        self.dimension = len(self.priors)
        if not self.priors:
            raise ValueError("observations need a parameter to update: give a distribution for one, such as the mean")
        self.observed = observed if isinstance(observed, Summary) else np.asarray(observed, dtype=float)
        self.count = self.observed.count if isinstance(self.observed, Summary) else len(self.observed)
        if not isinstance(self.observed, Summary):
            if self.count > MAX_OBSERVATIONS:
                raise ValueError(f"there may be {MAX_OBSERVATIONS:,} observations; give more as a count, mean and cov")
            if self.observed.ndim != 1 or not np.all(np.isfinite(self.observed)):
                raise ValueError("observations must be a list of finite numbers")
        medians = {name: float(prior.from_normal(0.0)) for name, prior in self.priors.items()}
        self.typical = distribution(family, **medians, **self._fixed)
        self.exact = not isinstance(observed, Summary) or isinstance(self.typical, Normal | TruncatedNormal)

    def parameters(self, u: Floats) -> dict[str, Floats]:
        u = np.clip(u, -FARTHEST_NORMAL, FARTHEST_NORMAL)
        return {name: prior.from_normal(u[row]) for row, (name, prior) in enumerate(self.priors.items())}

    def populations(self, u: Floats) -> Distribution:
        return unchecked(self.family, {**self._fixed, **self.parameters(u)})

    def log_likelihood(self, u: Floats) -> Floats:
        """Minus infinity where the parameters are impossible."""
        with np.errstate(all="ignore"):
            populations = self.populations(u)
            if isinstance(self.observed, Summary):
                total = _of_summary(populations, self.observed)
            else:
                total = np.zeros(u.shape[1])
                for start in range(0, self.count, 16):
                    total += populations.logpdf(self.observed[start : start + 16, None]).sum(axis=0)
            total = np.where(populations.valid(), total, -np.inf)
        if np.any(total == np.inf):
            raise ValueError("an observation lies on a bound of the distribution, where its density has no value")
        return np.fmax(total, -np.inf)


def _of_summary(populations: Distribution, summary: Summary) -> Real:
    """Exact for a normal or truncated normal population, whose mean and sd say all that the sample does."""

    def normal(mean: Real, sd: Real, sample_mean: Real, sample_sd: Real) -> Real:
        squares = (summary.count - 1) * sample_sd**2 + summary.count * np.square(sample_mean - mean)
        return -summary.count * np.log(sd) - squares / (2 * np.square(sd))

    lower, upper = populations.support
    if isinstance(populations, TruncatedNormal):
        total = normal(populations.parent_mean, populations.parent_sd, summary.mean, summary.sd)
        total = total - summary.count * populations.log_mass
    elif isinstance(populations, Lognormal):
        logs = Lognormal.from_moments(summary.mean, summary.sd)
        total = normal(populations.log_mean, populations.log_sd, logs.log_mean, logs.log_sd)
    else:
        total = normal(populations.mean, populations.sd, summary.mean, summary.sd)
    return np.where((lower < summary.mean) & (summary.mean < upper), total, -np.inf)
