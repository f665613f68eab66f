"""Reliability problems with known answers."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import stats
from scipy.integrate import quad

from engine.probability import distribution
from engine.reliability import Problem

tail, density = stats.norm.sf, stats.norm.pdf


def normals(count, formula, **options):
    return Problem({f"x{i + 1}": distribution("normal", mean=0, sd=1) for i in range(count)}, formula, **options)


def total(term, first, last):
    return " + ".join(term.format(i) for i in range(first, last + 1))


def integral(function, low, high):
    edges = np.linspace(low, high, 41)
    return sum(quad(function, a, b, epsabs=0, epsrel=1e-9)[0] for a, b in pairwise(edges))


def _read(name):
    return {item["name"]: item for item in json.loads((Path(__file__).parents[1] / "reference" / name).read_text())}


def problem_of(item):
    specs = {name: dict(spec) for name, spec in item["case"]["variables"].items()}
    variables = {name: distribution(spec.pop("distribution"), **spec) for name, spec in specs.items()}
    return Problem(variables, item["case"]["limit_state"])


# Problems of the TNO reliability challenge with recomputed answers, and cases that trip such tools up.
REFERENCE, AWKWARD = _read("reliability_problems.json"), _read("awkward_problems.json")

# Rare failures that mislead one method or another. Each answer is a closed form or a one-dimensional integral.
HARD = {
    "slow one way, sudden another": (
        lambda: normals(
            2, "min(where(x1 <= 4.5, 0.85 - 0.1*x1, 4.9 - x1), where(x2 <= 2, 2.3 - x2, 0.5 - 0.083333*x2))"
        ),
        tail(4.9) + tail(6.000024),
    ),
    "a cliff hidden behind a slope": (lambda: normals(2, "where(x1 > 4.8, -1, 6 - x2)"), tail(4.8) + tail(6)),
    "a cliff in twenty variables": (
        lambda: normals(20, f"where(x1 > 4.8, -1, 6 - ({total('x{}', 2, 20)})/sqrt(19))"),
        tail(4.8) + tail(6),
    ),
    "four design points": (
        lambda: normals(2, "12.5 - abs(x1*x2)"),
        integral(lambda x: 4 * density(x) * tail(12.5 / x), 0.5, 12),
    ),
    "two design points on a product": (
        lambda: Problem(
            {"a": distribution("normal", mean=78064, sd=11710), "b": distribution("normal", mean=0.0104, sd=0.00156)},
            "a*b - 146.14",
        ),
        integral(lambda u: density(u) * tail((0.0104 - 146.14 / (78064 + 11710 * u)) / 0.00156), -78064 / 11710, 8)
        + tail(78064 / 11710),
    ),
    "a corner": (lambda: normals(2, "parallel(3.5 - x1, 3.5 - x2)"), tail(3.5) ** 2),
    "five in parallel": (lambda: normals(5, "parallel(2 - x1, 2 - x2, 2 - x3, 2 - x4, 2 - x5)"), tail(2) ** 5),
    "thirty in series": (
        lambda: normals(30, f"series({total('5.5 - x{}', 1, 30).replace(' + ', ', ')})"),
        30 * tail(5.5),
    ),
    "outside a sphere": (lambda: normals(10, f"50 - ({total('x{}^2', 1, 10)})"), stats.chi2.sf(50, 10)),
    "outside a sphere in fifty variables": (
        lambda: normals(50, f"115 - ({total('x{}^2', 1, 50)})"),
        stats.chi2.sf(115, 50),
    ),
    "a plane in a hundred variables": (lambda: normals(100, f"50 - ({total('x{}', 1, 100)})"), tail(5)),
    "a small island": (
        lambda: normals(2, "(x1 - 3.5)^2 + (x2 - 3)^2 - 0.04"),
        stats.ncx2.cdf(0.04, 2, 3.5**2 + 9),
    ),
    "a thin strip": (lambda: normals(2, "abs(x1 - 4) - 0.001 + 0*x2"), tail(3.999) - tail(4.001)),
    "a step with no slope": (lambda: normals(3, "where(x1 + x2 + x3 > 9, -1, 1)"), tail(9 / np.sqrt(3))),
    "a sum of exponentials": (
        lambda: Problem(
            {f"x{i}": distribution("exponential", mean=1) for i in range(1, 21)}, total("x{}", 1, 20) + " - 5"
        ),
        stats.gamma.cdf(5, 20),
    ),
    "a heavy tail": (
        lambda: Problem({"x": distribution("student_t", location=0, scale=1, dof=3)}, "200 - x"),
        stats.t.sf(200, 3),
    ),
    "correlated lognormals": (
        lambda: Problem(
            {
                "R": distribution("lognormal", log_mean=1.2, log_sd=0.3),
                "S": distribution("lognormal", log_mean=0, log_sd=0.3),
            },
            "R - S",
            correlation={("R", "S"): np.expm1(0.7 * 0.09) / np.expm1(0.09)},
        ),
        tail(1.2 / (0.3 * np.sqrt(0.6))),
    ),
}
