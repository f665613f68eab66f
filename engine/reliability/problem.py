"""A reliability problem: random variables, their correlation, and a margin that is 0 or less at failure."""

import copy
from collections.abc import Callable, Mapping
from typing import Self

import numpy as np

from engine.arrays import Floats
from engine.probability.base import FARTHEST_NORMAL, Distribution
from engine.probability.nataf import normal_correlation
from engine.reliability.formula import Formula, compile_formula

MAX_VARIABLES = 500
_MOST_BRANCHES = 40
_DEAREST_DRAW = 80  # no family costs more than this to draw directly


class Problem:
    """``limit_state`` is a formula, or a function of a dictionary of arrays. A number as a variable is a constant.

    ``values`` are named intermediate formulas. ``correlation`` maps pairs of names to linear correlation coefficients.
    """

    def __init__(
        self,
        variables: Mapping[str, Distribution | float],
        limit_state: str | Callable[[Mapping[str, Floats]], Floats],
        *,
        values: Mapping[str, str] | None = None,
        correlation: Mapping[tuple[str, str], float] | None = None,
    ) -> None:
        if len(variables) > MAX_VARIABLES:
            raise ValueError(f"a problem may have {MAX_VARIABLES} variables")
        random = {name: value for name, value in variables.items() if isinstance(value, Distribution)}
        constants = {name: float(value) for name, value in variables.items() if not isinstance(value, Distribution)}
        self._margin: Callable[[Mapping[str, Floats]], Floats]
        if isinstance(limit_state, str):
            formula = compile_formula(limit_state, values or {}, random, constants)
            self._margin, used, self._margin_cost = formula, formula.variables, formula.cost
        elif values:
            raise ValueError("named values go with a formula, not with a function")
        else:
            fixed = {name: np.asarray(value) for name, value in constants.items()}
            self._margin, used, self._margin_cost = lambda x: limit_state({**x, **fixed}), list(random), 100
        if not used:
            raise ValueError("the limit state depends on no random variable")
        self.variables = {name: random[name] for name in random if name in used}
        self.unused = [name for name in random if name not in used]
        kept = [index for index, name in enumerate(random) if name in used]
        matrix = normal_correlation(random, correlation or {})[np.ix_(kept, kept)]
        pairs = correlation or {}
        self._correlation = np.eye(len(kept)) + [
            [pairs.get((a, b), pairs.get((b, a), 0.0)) for b in self.variables] for a in self.variables
        ]
        self._factor = None if np.array_equal(matrix, np.eye(len(kept))) else np.linalg.cholesky(matrix)


class Space:
    """A problem as the methods see it. Points are the columns of an array of independent standard normal values.

    ``spend`` is told of each batch of evaluations before it is made.
    """

    def __init__(self, problem: Problem, spend: Callable[[int], None]) -> None:
        self.variables, self.dimension = problem.variables, len(problem.variables)
        self.correlation = problem._correlation
        self._margin, self._factor, self._spend = problem._margin, problem._factor, spend
        costs = [variable.cost for variable in self.variables.values()]
        self.cost = problem._margin_cost + sum(costs) + 15 * self.dimension + 30
        self.draw_cost = problem._margin_cost + sum(min(cost, _DEAREST_DRAW) for cost in costs)
        if self._factor is not None:
            self.cost = self.draw_cost = self.cost + self.dimension**2 // 10

    def correlated(self, u: Floats) -> Floats:
        return u if self._factor is None else self._factor @ u

    def by_variable(self, direction: Floats) -> Floats:
        """A gradient as the unit vector of the correlated normals, so that the order of the variables is no matter."""
        gradient = direction if self._factor is None else np.linalg.solve(self._factor.T, direction)
        return gradient / np.linalg.norm(gradient)

    def physical(self, u: Floats) -> dict[str, Floats]:
        z = np.clip(self.correlated(u), -FARTHEST_NORMAL, FARTHEST_NORMAL)
        with np.errstate(all="ignore"):
            return {name: variable.from_normal(z[row]) for row, (name, variable) in enumerate(self.variables.items())}

    def at(self, x: Mapping[str, Floats]) -> Floats:
        """The margin, with minus infinity where it is undefined: such a point counts as a failure."""
        self._spend(len(next(iter(x.values()))))
        return np.fmax(self._margin(x), -np.inf)

    def margin(self, u: Floats) -> Floats:
        return self.at(self.physical(u))

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """The margins of random points. Independent variables are drawn directly, which is much quicker."""
        if self._factor is not None:
            return self.margin(rng.standard_normal((self.dimension, count)))
        return self.at({name: variable.sample(rng, count) for name, variable in self.variables.items()})

    def branches(self) -> list[Self]:
        spaces = []
        for formula in self._margin.branches()[:_MOST_BRANCHES] if isinstance(self._margin, Formula) else []:
            spaces.append(copy.copy(self))
            spaces[-1]._margin = formula
        return spaces
