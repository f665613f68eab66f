"""Distributions by name, from their moments or from their native parameters."""

import inspect
from collections.abc import Callable
from functools import cache

import numpy as np

from engine.probability.base import Distribution, Real
from engine.probability.bell import Lognormal, LogStudentT, Normal, StudentT, TruncatedNormal
from engine.probability.bounded import Beta, Gamma, Triangular, Uniform
from engine.probability.extremes import GEV, Gumbel, Weibull

Builder = Callable[..., Distribution]

# Each family's builders. The names of a builder's arguments are the names that users give.
FAMILIES: dict[str, tuple[Builder, ...]] = {
    "normal": (Normal,),
    "truncated_normal": (TruncatedNormal.from_moments, TruncatedNormal),
    "lognormal": (Lognormal.from_moments, Lognormal),
    "gumbel": (Gumbel.from_moments, Gumbel, lambda location, rate: Gumbel(location=location, scale=1 / rate)),
    "gev": (GEV.from_moments, GEV),
    "weibull": (Weibull.from_moments, Weibull),
    "gamma": (Gamma.from_moments, Gamma, lambda shape, rate: Gamma(shape=shape, scale=1 / rate)),
    "beta": (Beta.from_moments, Beta),
    "uniform": (Uniform.from_moments, Uniform),
    "triangular": (Triangular.from_moments, Triangular),
    "exponential": (
        lambda mean, sd: Weibull(shape=1.0, scale=sd, lower=mean - sd),
        lambda mean, lower=0.0: Weibull(shape=1.0, scale=mean - lower, lower=lower),
        lambda rate, lower=0.0: Weibull(shape=1.0, scale=1 / rate, lower=lower),
    ),
    "student_t": (StudentT.from_moments, StudentT),
    "log_student_t": (LogStudentT,),
}
_HINTS = {
    "gev": " A positive xi is a heavy tail. scipy's c and Hosking's k have the opposite sign.",
    "truncated_normal": " mean and sd are those after the cut.",
}


def distribution(family: str, /, **parameters: float) -> Distribution:
    """Such as ``distribution("gumbel", mean=100, cov=0.1)``. ``mean`` and ``sd`` describe the variable itself."""
    for name, value in parameters.items():
        if not np.isfinite(value):
            raise ValueError(f"{name} must be a finite number")
        if name in ("sd", "cov", "rate") and value <= 0:
            raise ValueError(f"{name} must be positive")
    if "cov" in parameters and parameters.get("mean") == 0:
        raise ValueError("cov needs a mean other than 0; give sd")
    built = unchecked(family, parameters)
    built.check()
    return built


def unchecked(family: str, parameters: dict[str, Real]) -> Distribution:
    """For arrays of parameters, some of which may be impossible: see ``Distribution.valid``."""
    if family not in FAMILIES:
        raise ValueError(f"there is no distribution '{family}'; choose from {', '.join(FAMILIES)}")
    values = {name: np.asarray(value, dtype=float)[()] for name, value in parameters.items()}
    if "cov" in values and "mean" in values and "sd" not in values:
        values["sd"] = values.pop("cov") * np.abs(values["mean"])
    if "sd" in values:
        values["sd"] = np.where(values["sd"] > 0, values["sd"], np.nan)[()]
    for builder in FAMILIES[family]:
        needed, optional = _arguments(builder)
        if set(needed) <= values.keys() <= {*needed, *optional}:
            with np.errstate(all="ignore"):
                return builder(**values)
    given = ", ".join(parameters) or "nothing"
    raise ValueError(f"{family} takes {ways_to_give(family)}, but has {given}.{_HINTS.get(family, '')}".rstrip("."))


def ways_to_give(family: str) -> str:
    """A family's sets of parameters, with the optional ones in brackets."""
    ways = (
        ", ".join([*("sd or cov" if name == "sd" else name for name in needed), *(f"[{name}]" for name in optional)])
        for needed, optional in map(_arguments, FAMILIES[family])
    )
    return "; or ".join(ways)


@cache
def _arguments(builder: Builder) -> tuple[list[str], list[str]]:
    arguments = inspect.signature(builder).parameters.values()
    needed = [argument.name for argument in arguments if argument.default is argument.empty]
    return needed, [argument.name for argument in arguments if argument.name not in needed]
