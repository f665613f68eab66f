"""What the methods find."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats

Verdict = Literal["checked", "approximate", "unsure"]


def index_of(pf: float | None) -> float | None:
    return -float(ndtri(pf)) + 0.0 if pf is not None and 0 < pf < 1 else None


@dataclass(frozen=True)
class Check:
    """Another method's answer to the same problem."""

    method: str
    pf: float
    cov: float | None
    agrees: bool

    @property
    def beta(self) -> float | None:
        return index_of(self.pf)


@dataclass(frozen=True, kw_only=True)
class Reliability:
    """``pf`` is None where the method failed, and 0 where sampling met no failure. ``warnings`` then say why.

    ``verdict`` is "checked" for plain sampling that reached its CoV and for methods that bear each other out,
    "approximate" for one method that may err in ways that it cannot see, and otherwise "unsure".
    ``alpha`` are FORM's sensitivity factors, positive for loads. ``importance`` are shares that add up to 1.
    ``undefined_share`` is the share of ``pf`` where the limit state has no value.
    """

    method: str
    verdict: Verdict
    pf: float | None = None
    cov: float | None = None
    pf_upper_bound: float | None = None
    evaluations: int = 0
    undefined_share: float = 0.0
    alpha: Mapping[str, float] = field(default_factory=dict)
    design_point: Mapping[str, float] = field(default_factory=dict)
    importance: Mapping[str, float] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def beta(self) -> float | None:
        return index_of(self.pf)


@dataclass(frozen=True)
class Estimate:
    """One sampling method's answer. ``failures`` are points from the failure domain, in proportion to probability."""

    method: str
    pf: float
    cov: float = math.inf
    undefined_share: float = 0.0
    failures: Floats | None = None
    samples: int = 0

    def exceeds(self, other: "Estimate") -> bool:
        """By more than their errors explain."""
        if not self.pf or not other.pf:
            return self.pf > other.pf
        return math.log(self.pf / other.pf) > 3.5 * math.hypot(self.cov, other.cov) + 0.02

    def matches(self, other: "Estimate") -> bool:
        return bool(self.pf and other.pf) and not self.exceeds(other) and not other.exceeds(self)


def pooled(runs: Sequence[Estimate]) -> Estimate:
    """The mean of like runs. One that met no failure counts as 0."""
    found = [run for run in runs if run.pf]
    if not found:
        return runs[0]
    total = sum(run.pf for run in found)
    shares = np.array([run.pf / total for run in found])
    cov = float(np.linalg.norm(shares * [run.cov for run in found]))
    if len(runs) >= 8:  # a branch that few runs find shows between runs, and not within one
        cov = max(cov, math.sqrt(max(np.sum(np.square(shares)) - 1 / len(runs), 0) * 0.7))
    points = [run.failures for run in found if run.failures is not None]
    failures = [part[:, : math.ceil(share * part.shape[1])] for part, share in zip(points, shares, strict=True)]
    undefined = float(shares @ [run.undefined_share for run in found])
    return Estimate(runs[0].method, total / len(runs), cov, undefined, np.hstack(failures))
