"""A limit state's formulas, compiled to a list of array operations. No text is ever executed."""

import math
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.reliability.parsing import COMPARISONS, MAX_CHARACTERS, NAME, WORDS, FormulaError, Token, postfix

MAX_OPERATIONS = 5000
MAX_NAME = 40
LIMIT_STATE = "limit_state"


def _condition(test: Callable[..., Any]) -> Callable[..., Floats]:
    """1 or 0, but undefined where an operand is: a comparison must not turn an undefined value into a choice."""
    return lambda *values: np.where(np.isnan(values[0]) | np.isnan(values[-1]), np.nan, test(*values))


def _where(condition: Floats, chosen: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, chosen, otherwise))


def _logical(decides: bool) -> Callable[[Floats, Floats], Floats]:
    """'and' or 'or'. One operand that settles it is enough, so ``x > 0 and log(x) > 1`` is always defined."""

    def combine(a: Floats, b: Floats) -> Floats:
        settled = (np.abs(a) > 0) | (np.abs(b) > 0) if decides else np.equal(a, 0) | np.equal(b, 0)
        return np.where(settled, float(decides), np.where(np.isnan(a) | np.isnan(b), np.nan, float(not decides)))

    return combine


_TESTS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_CONDITIONS = {
    **{sign: _condition(test) for sign, test in zip(COMPARISONS, _TESTS, strict=True)},
    **{"and": _logical(False), "or": _logical(True), "not": _condition(np.logical_not)},
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power, "negate": np.negative},
    **_CONDITIONS,
}
_OF_ONE = ("sqrt", "exp", "log", "log10", "abs", "sin", "cos", "tan", "sinh", "cosh", "tanh", "floor", "ceil", "sign")
# Each function and its number of arguments. None is any number from two up.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int | None]] = {
    **{name: (getattr(np, name), 1) for name in (*_OF_ONE, "radians", "degrees")},
    **{"ln": (np.log, 1), "asin": (np.arcsin, 1), "acos": (np.arccos, 1), "atan": (np.arctan, 1)},
    **{"min": (np.minimum, None), "series": (np.minimum, None), "max": (np.maximum, None)},
    **{"parallel": (np.maximum, None), "where": (_where, 3)},
}


class _Step(NamedTuple):
    """An operation on earlier steps. With no function, ``value`` is a number or the name of a variable."""

    function: Callable[..., Any] | None
    operands: tuple[int, ...] = ()
    value: float | str | None = None


class Formula:
    """Called with the variables' arrays by name. ``variables`` are those on which it depends."""

    def __init__(self, steps: list[_Step], result: int) -> None:
        self._steps, self._result = steps, result
        last_use = {result: result + 1}
        for index in range(result, -1, -1):
            if index in last_use:
                for operand in steps[index].operands:
                    last_use.setdefault(operand, index)
        # Each step, and the values that nothing needs after it.
        self._plan = [
            (index, *steps[index], {operand for operand in steps[index].operands if last_use[operand] == index})
            for index in sorted(last_use)
        ]
        self.variables = [value for _index, _function, _operands, value, _done in self._plan if isinstance(value, str)]
        self.cost = sum(1 if isinstance(step[1], np.ufunc) and step[1].nin == 2 else 4 for step in self._plan)

    def __call__(self, variables: Mapping[str, Floats]) -> Floats:
        values: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            for index, function, operands, value, done in self._plan:
                if function is None:
                    values[index] = variables[value] if isinstance(value, str) else value
                else:
                    values[index] = function(*[values[operand] for operand in operands])
                    for operand in done:
                        del values[operand]
        return np.asarray(values[self._result])

    def branches(self) -> list["Formula"]:
        """The members of a series system, each of which can fail alone. Empty for any other formula."""
        members, waiting, seen = [], [self._result], set()
        while waiting:
            if (index := waiting.pop()) not in seen:
                seen.add(index)
                if self._steps[index].function is np.minimum:
                    waiting += self._steps[index].operands
                elif index != self._result:
                    members.append(index)
        return [formula for index in sorted(members) if (formula := Formula(self._steps, index)).variables]


def compile_formula(
    limit_state: str, values: Mapping[str, str], variables: Collection[str], constants: Mapping[str, float]
) -> Formula:
    """``values`` are named intermediate formulas, in any order."""
    for name in (*variables, *constants, *values):
        if not NAME.fullmatch(name) or name in (*WORDS, LIMIT_STATE) or len(name) > MAX_NAME:
            raise ValueError(
                f"{name[:50]!r} cannot be a name: use up to {MAX_NAME} letters, digits and _, a letter first"
            )
        if name in values and (name in variables or name in constants):
            raise ValueError(f"{name} is both a variable and a named value")
    texts = {**values, LIMIT_STATE: limit_state}
    if sum(map(len, texts.values())) > MAX_CHARACTERS:
        raise ValueError(f"the formulas may have {MAX_CHARACTERS:,} characters in all")
    programs = {name: postfix(name, text) for name, text in texts.items()}
    uses = {
        name: [token.text for token in program if token.kind == "name" and token.text in values]
        for name, program in programs.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        raise ValueError(f"named values depend on each other in a circle: {', '.join(error.args[1])}") from None
    compiler = _Compiler(variables, {"pi": math.pi, **constants})
    for name in order:
        compiler.define(name, texts[name], programs[name])
    result = compiler.names[LIMIT_STATE]
    if compiler.steps[result].function in _CONDITIONS.values():
        cause = "write a margin that is 0 or less at failure, such as R - S, and not a comparison"
        raise FormulaError(LIMIT_STATE, limit_state, programs[LIMIT_STATE][-1].position, cause)
    return Formula(compiler.steps, result)


class _Compiler:
    """Works out what is constant, and computes a repeated part once."""

    def __init__(self, variables: Collection[str], constants: Mapping[str, float]) -> None:
        self.steps: list[_Step] = []
        self._known: dict[_Step, int] = {}
        self._operations = 0
        self.names = {name: self._add(_Step(None, value=float(value))) for name, value in constants.items()}
        self.names |= {name: self._add(_Step(None, value=name)) for name in variables}

    def define(self, name: str, text: str, program: list[Token]) -> None:
        stack: list[int] = []
        for token in program:
            operands = [stack.pop() for _ in range(token.arguments)][::-1]
            try:
                stack.append(self._step_for(token, operands))
            except ValueError as error:
                raise FormulaError(name, text, token.position, str(error)) from None
        self.names[name] = stack.pop()

    def _step_for(self, token: Token, operands: list[int]) -> int:
        if token.kind == "number":
            return self._add(_Step(None, value=float(token.text)))
        if token.kind == "name":
            if token.text not in self.names:
                raise ValueError(f"nothing is called {token.text[:50]}{_suggestion(token.text, self.names)}")
            return self.names[token.text]
        if token.text == "**" and (power := self.steps[operands[1]].value) in (2, 3, 4):
            square = self._apply(np.multiply, operands[0], operands[0])  # many times quicker than np.power
            return square if power == 2 else self._apply(np.multiply, square, operands[0] if power == 3 else square)
        if token.kind == "operator":
            return self._apply(_OPERATORS[token.text], *operands)
        if token.text not in FUNCTIONS:
            hint = "; write * to multiply" if token.text in self.names else _suggestion(token.text, FUNCTIONS)
            raise ValueError(f"there is no function {token.text[:50]}{hint}")
        function, count = FUNCTIONS[token.text]
        if len(operands) != (count or max(len(operands), 2)):
            raise ValueError(f"{token.text} takes {count or 'two or more'} argument{'' if count == 1 else 's'}")
        while not count and len(operands) > 2:
            operands[-2:] = [self._apply(function, *operands[-2:])]
        return self._apply(function, *operands)

    def _apply(self, function: Callable[..., Any], *operands: int) -> int:
        self._operations += 1
        if self._operations > MAX_OPERATIONS:
            raise ValueError(f"the formulas may have {MAX_OPERATIONS:,} operations in all")
        values = [self.steps[operand].value for operand in operands]
        if not all(isinstance(value, float) for value in values):
            return self._add(_Step(function, operands))
        with np.errstate(all="ignore"):
            return self._add(_Step(None, value=float(function(*values))))

    def _add(self, step: _Step) -> int:
        if step not in self._known:
            self._known[step] = len(self.steps)
            self.steps.append(step)
        return self._known[step]


def _suggestion(name: str, known: Collection[str]) -> str:
    by_lower = {item.lower(): item for item in known}
    close = get_close_matches(name[:MAX_NAME].lower(), by_lower, n=1)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""
