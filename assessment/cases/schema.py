"""Cases of kind ``reliability`` and ``update``."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from assessment.cases.variables import Text, Variable, Years
from core.documents import Number, Strict, Whole, validate
from core.errors import InputError
from engine.bayes.updating import METHODS as UPDATE_METHODS
from engine.probability import Distribution, maximum_over
from engine.reliability import Problem
from engine.reliability.analysis import FEWEST_SAMPLES, METHODS
from engine.reliability.problem import MAX_VARIABLES

MAX_UPDATED = 12
_SHORT_NAMES = {"fosm": "second_moment", "mvfosm": "second_moment", "mc": "monte_carlo", "lhs": "latin_hypercube"}
_SHORT_NAMES |= {"is": "importance_sampling", "importance": "importance_sampling", "subset_simulation": "subset"}
_SHORT_NAMES |= {"montecarlo": "monte_carlo", "mh": "metropolis", "metropolis_hastings": "metropolis"}


def _method(name: str) -> str:
    plain = re.sub(r"[\s-]+", "_", name.strip().lower())
    return _SHORT_NAMES.get(plain, plain)


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


Formula = Annotated[str, BeforeValidator(_as_text)]


class Case(Strict):
    kind: Literal["reliability", "update", "lifetime"] = "reliability"
    name: Text = Field("", max_length=200)
    description: Text = Field("", max_length=5000)
    variables: dict[Annotated[Text, Field(max_length=100)], Variable] = Field(min_length=1, max_length=MAX_VARIABLES)
    values: dict[str, Formula] = {}
    limit_state: Formula = ""
    correlation: list[tuple[Text, Text, Number]] = Field([], max_length=5000)
    reference_period_years: Years | None = None
    target_beta: Number | None = Field(None, ge=0, le=10)
    method: Annotated[str, AfterValidator(_method)] = "auto"
    seed: Whole = Field(1, ge=0, lt=2**63)
    target_cov: Number = Field(0.05, ge=0.001, le=0.5)
    max_samples: Whole | None = Field(None, ge=FEWEST_SAMPLES, le=10**10)
    max_iterations: Whole = Field(100, ge=1, le=10_000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        methods = UPDATE_METHODS if self.kind == "update" else METHODS
        if self.method not in methods:
            raise ValueError(f"there is no method {self.method[:40]!r}; choose from {', '.join(methods)}")
        uncertain = [name for name, variable in self.variables.items() if variable.uncertain]
        if len(uncertain) > MAX_UPDATED:
            raise ValueError(f"{MAX_UPDATED} variables may have uncertain parameters")
        if self.kind == "update":
            if self.limit_state or self.values or self.correlation:
                raise ValueError("an update has no limit state; make its kind reliability")
            if not uncertain and not any(variable.observations for variable in self.variables.values()):
                raise ValueError("no variable has observations, or a distribution for one of its parameters")
        elif not self.limit_state.strip():
            raise ValueError("limit_state: give a formula that is 0 or less at failure")
        else:
            self.problem({name: variable.stand_in() for name, variable in self.variables.items()})
        return self

    def problem(self, variables: Mapping[str, Distribution | float]) -> Problem:
        pairs = {(first, second): value for first, second, value in self.correlation}
        if len(pairs) < len(self.correlation):
            raise ValueError("correlation: a pair is given twice")
        converted = {name: self._over_the_period(name, variable) for name, variable in variables.items()}
        return Problem(converted, self.limit_state, values=self.values, correlation=pairs)

    def _over_the_period(self, name: str, variable: Distribution | float) -> Distribution | float:
        own = self.variables[name].period_years
        if own is None or not isinstance(variable, Distribution):
            return variable
        if self.reference_period_years is None:
            raise ValueError(f"{name} is a maximum over {own:g} years, so the case needs reference_period_years")
        return maximum_over(variable, self.reference_period_years / own)


def read_case(document: dict[str, Any], name: str) -> Case:
    """Everything that can be wrong without running it is found here."""
    if document.get("kind") == "lifetime":
        raise InputError(f"{name}: a lifetime case is run by bms analyse.")
    return validate(Case, document, name)
