"""Whether the CoV that a method reports is the scatter of its answers over seeds.

Usage: OPENBLAS_NUM_THREADS=1 python -m benchmarks.reliability_scatter [SEEDS]
"""

import sys

import numpy as np

from engine.reliability import Problem, analyse
from tests.engine.problems import HARD, REFERENCE, problem_of

METHODS = ("auto", "monte_carlo", "latin_hypercube", "importance_sampling", "subset")


def report(title: str, method: str, problems: dict[str, tuple[Problem, float]], seeds: int) -> None:
    ratios, errors, unsure = {}, [], 0
    for name, (problem, pf) in problems.items():
        results = [analyse(problem, np.random.default_rng(seed), method) for seed in range(seeds)]
        sure = [result for result in results if result.verdict != "unsure"]
        unsure += len(results) - len(sure)
        if len(sure) > seeds / 2:
            found = np.array([result.pf for result in sure]) / pf
            ratios[name] = found.std(ddof=1) / np.sqrt(np.mean([result.cov**2 for result in sure]))
            errors += np.abs(found - 1).tolist()
    low, high = min(ratios, key=ratios.get), max(ratios, key=ratios.get)
    print(
        f"{title}, {method}: scatter over reported CoV {np.exp(np.log(list(ratios.values())).mean()):.2f}, "
        f"from {ratios[low]:.2f} ({low}) to {ratios[high]:.2f} ({high}); worst error {max(errors):.1%}; "
        f"{sum(error > 0.15 for error in errors)} of {len(errors)} over 15%; {unsure} not sure",
        flush=True,
    )


def main() -> None:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    reference = {name: (problem_of(item), item["pf"]) for name, item in REFERENCE.items()}
    for method in METHODS:
        # Plain sampling cannot reach RP107, and would spend its whole budget on every seed to say so.
        plain = method in ("monte_carlo", "latin_hypercube")
        report("reference", method, {k: v for k, v in reference.items() if not plain or k != "RP107"}, seeds)
    report("hard", "auto", {name: (build(), pf) for name, (build, pf) in HARD.items()}, seeds // 2)


if __name__ == "__main__":
    main()
