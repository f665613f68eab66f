"""Running a reliability or update case, and its result as plain data."""

import math
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from assessment.cases.schema import Case
from core.errors import InputError
from engine.bayes import Summary, Update, update
from engine.probability import Distribution
from engine.reliability import Reliability, analyse
from engine.reliability.work import SECONDS

CHARACTERISTIC = 0.05


def run_case(case: Case, name: str, progress: Callable[[float], None] = lambda share: None) -> dict[str, Any]:
    try:
        return _Run(case, progress).result()
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from error


def finite(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def described(variable: Distribution) -> dict[str, float | None]:
    low, median, high = variable.quantile([CHARACTERISTIC, 0.5, 1 - CHARACTERISTIC])
    values = {"mean": variable.mean, "sd": variable.sd, "p05": low, "median": median, "p95": high}
    return {name: finite(value) for name, value in values.items()}


def densities(prior: Distribution | None, posterior: Distribution) -> dict[str, list[float | None]]:
    """Curves to draw. Each distribution gets its own share of the points, since one may be much the narrower."""
    curves = {"prior": prior, "posterior": posterior}
    ranges = [one.quantile([0.004, 0.996]) for one in curves.values() if one]
    x = np.unique([np.linspace(low, high, 70) for low, high in ranges])
    drawn = {name: [finite(y) for y in np.exp(one.logpdf(x))] for name, one in curves.items() if one}
    return {"x": [finite(value) for value in x], **drawn}


def _brief(found: Reliability) -> dict[str, Any]:
    return {"pf": found.pf, "beta": found.beta, "cov": found.cov, "verdict": found.verdict}


class _Run:
    def __init__(self, case: Case, progress: Callable[[float], None]) -> None:
        self.case, self._progress = case, progress
        self._rng, self._deadline = np.random.default_rng(case.seed), time.monotonic() + SECONDS
        uncertain = [name for name, variable in case.variables.items() if variable.uncertain]
        self._learns = any(case.variables[name].observed for name in uncertain)
        self._has_maxima = any(variable.period_years for variable in case.variables.values())
        self._converts = self._has_maxima and case.reference_period_years != 1
        self._stage, self._stages = -1, len(uncertain) + (case.kind != "update") * (1 + self._learns + self._converts)
        self.updates = {name: self._update(name) for name in uncertain}

    def _limits(self) -> dict[str, Any]:
        """The time that is left, and the next stage's share of the progress."""
        self._stage += 1
        self._progress(self._stage / self._stages)
        return {
            "seconds": max(round(self._deadline - time.monotonic()), 0),
            "progress": lambda share: self._progress((self._stage + share) / self._stages),
        }

    def _update(self, name: str) -> Update:
        variable = self.case.variables[name]
        overridden = self.case.kind == "update" and self.case.method != "auto"
        method = self.case.method if overridden else variable.update_method
        try:
            priors = variable.with_priors()
            return update(variable.distribution, priors, variable.observed, self._rng, method, **self._limits())
        except ValueError as error:
            raise ValueError(f"variables.{name}: {error}") from None

    def _analyse(self, which: str, **changes: Any) -> Reliability:
        variables = {
            name: getattr(self.updates[name], which) if name in self.updates else variable.stand_in()
            for name, variable in self.case.variables.items()
        }
        options = self.case.model_dump(include={"method", "target_cov", "max_samples", "max_iterations"})
        return analyse(self.case.model_copy(update=changes).problem(variables), self._rng, **options, **self._limits())

    def result(self) -> dict[str, Any]:
        case = self.case
        sure = all(found.sure for found in self.updates.values())
        result: dict[str, Any] = {"kind": case.kind, "name": case.name, "method": case.method, "seed": case.seed}
        result |= {"sure": sure, "warnings": []}
        if case.kind != "update":
            result |= self._reliability(sure)
        result["warnings"] += [f"{name}: {text}" for name, found in self.updates.items() for text in found.warnings]
        result["warnings"] += [
            f"{name}: a cov of {cov:g} is {cov:.0%}. Write 10% as 0.1."
            for name, variable in case.variables.items()
            if not variable.uncertain and (cov := float(variable.parameters.get("cov", 0))) >= 2
        ]
        observed = [name for name, variable in case.variables.items() if variable.uncertain or variable.observations]
        return result | {"updates": {name: self._updated(name) for name in observed}}

    def _reliability(self, updates_are_sure: bool) -> dict[str, Any]:
        case, found = self.case, self._analyse("posterior")
        verdict = found.verdict if updates_are_sure else "unsure"
        measurable = {name: share for name, share in found.importance.items() if case.variables[name].measurable}
        result: dict[str, Any] = asdict(found) | {
            "beta": found.beta,
            "verdict": verdict,
            "sure": verdict != "unsure",
            "reference_period_years": case.reference_period_years,
            "target_beta": case.target_beta,
            "measure_next": max(measurable, key=measurable.__getitem__, default=None),
            "checks": [asdict(check) | {"beta": check.beta} for check in found.checks],
            "warnings": list(found.warnings),
        }
        if self._learns:
            result["prior"] = _brief(self._analyse("prior"))
        if self._converts:
            result["one_year"] = _brief(self._analyse("posterior", reference_period_years=1))
        elif (years := case.reference_period_years) not in (None, 1):
            result["warnings"].append(f"No variable has period_years, so loads must be the maxima of {years:g} years.")
        return result

    def _updated(self, name: str) -> dict[str, Any]:
        variable, found = self.case.variables[name], self.updates.get(name)
        observed, posterior = variable.observed, found.posterior if found else variable.stand_in()
        assert isinstance(posterior, Distribution)
        return {
            "method": found.method if found else "student_t",
            "count": observed.count if isinstance(observed, Summary) else len(observed),
            "parameters": {key: asdict(value) for key, value in found.parameters.items()} if found else {},
            "diagnostics": dict(found.diagnostics) if found else {},
            "prior": described(found.prior) if found else None,
            "posterior": described(posterior),
            "density": densities(found.prior if found and observed else None, posterior),
        }
