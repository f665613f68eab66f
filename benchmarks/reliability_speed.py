"""Monte Carlo and subset simulation beside OpenTURNS, on one core, over the reference problems.

OpenTURNS gets its compiled SymbolicFunction, and for each problem the best of several settings.
Subset simulation is compared at equal error: by time a run × mean squared relative error against the known answer.

Usage: pip install openturns; OPENBLAS_NUM_THREADS=1 python -m benchmarks.reliability_speed
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import openturns as ot

from engine.reliability import Problem, analyse
from tests.engine.problems import REFERENCE, problem_of

BLOCKS = (1_000, 10_000, 100_000)
LEVEL_SIZE, RUNS = 10_000, 40
# OpenTURNS's proposal range and conditional probability. The first pair is its default.
SUBSET_SETTINGS = ((2.0, 0.5), (2.0, 0.1), (1.0, 0.1), (3.0, 0.1), (2.0, 0.25))


def event_of(case: dict[str, Any]) -> ot.ThresholdEvent:
    families = {
        "normal": lambda spec: ot.Normal(spec["mean"], spec["sd"]),
        "lognormal": lambda spec: ot.LogNormalMuSigma(spec["mean"], spec["sd"]).getDistribution(),
        "uniform": lambda spec: ot.Uniform(spec["lower"], spec["upper"]),
    }
    specs = list(case["variables"].values())
    if all(spec["distribution"] == "normal" for spec in specs):  # quicker there than a joint distribution
        joint = ot.Normal([spec["mean"] for spec in specs], [spec["sd"] for spec in specs])
    else:
        joint = ot.JointDistribution([families[spec["distribution"]](spec) for spec in specs])
    formula = case["limit_state"].replace("**", "^").replace("pi", "pi_")
    function = ot.SymbolicFunction(list(case["variables"]), [formula])
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0.0)


def timed(run: Callable[..., float], *arguments: Any) -> tuple[float, float]:
    start = time.process_time()
    pf = run(*arguments)
    return time.process_time() - start, pf


def their_monte_carlo(event: ot.ThresholdEvent, samples: int, block: int) -> float:
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(samples // block)
    algorithm.setMaximumCoefficientOfVariation(-1.0)
    algorithm.setMaximumStandardDeviation(-1.0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def our_monte_carlo(problem: Problem, samples: int) -> float:
    return analyse(problem, np.random.default_rng(1), "monte_carlo", target_cov=1e-9, max_samples=samples).pf


def their_subset(event: ot.ThresholdEvent, proposal_range: float, conditional: float, block: int) -> float:
    algorithm = ot.SubsetSampling(event, proposal_range, conditional)
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(LEVEL_SIZE // block)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def our_subset(problem: Problem, rng: np.random.Generator) -> float:
    """One run, as the target is met at once."""
    return analyse(problem, rng, "subset", target_cov=0.99, max_samples=100 * LEVEL_SIZE).pf


def effort(pf: float, runs: int, run: Callable[..., float], *arguments: Any) -> float:
    seconds, found = np.array([timed(run, *arguments) for _ in range(runs)]).T
    return seconds.mean() * np.mean(np.square(found / pf - 1))


def main() -> None:
    ot.TBB.SetThreadsNumber(1)
    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(1)
    rng, ratios = np.random.default_rng(1), []
    print(f"OpenTURNS {ot.__version__}\n{'':22}{'million samples a second':>28}  times as quick")
    print(f"{'':22}{'ours':>14}{'OpenTURNS':>14}{'Monte Carlo':>14}{'subset':>8}")
    for name, item in REFERENCE.items():
        problem, event, pf = problem_of(item), event_of(item["case"]), item["pf"]
        large = len(problem.variables) > 50
        samples, runs = (100_000, RUNS // 2) if large else (1_000_000, RUNS)
        ours = min(timed(our_monte_carlo, problem, samples)[0] for _ in BLOCKS)
        theirs = min(timed(their_monte_carlo, event, samples, block)[0] for block in BLOCKS)
        block = min((100, 1000, LEVEL_SIZE), key=lambda size: timed(their_subset, event, 2.0, 0.1, size)[0])
        # The least of several noisy figures flatters OpenTURNS, and is left so.
        their_effort = min(effort(pf, runs, their_subset, event, *settings, block) for settings in SUBSET_SETTINGS)
        ratios.append((theirs / ours, their_effort / effort(pf, 5 * runs, our_subset, problem, rng)))
        rates = f"{samples / ours / 1e6:14.1f}{samples / theirs / 1e6:14.1f}"
        print(f"{name:22}{rates}{ratios[-1][0]:14.2f}{ratios[-1][1]:8.2f}", flush=True)
    monte_carlo, subset = np.exp(np.log(ratios).mean(axis=0))
    print(f"{'geometric mean':50}{monte_carlo:14.2f}{subset:8.2f}")


if __name__ == "__main__":
    main()
