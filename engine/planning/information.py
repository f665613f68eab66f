"""The priority index of a further assessment, from what it may reveal.

An assessment removes no risk by itself. It settles a share of the variance of the capacity, so that money is spent
only if the bridge proves weak. Its α is eq. 15 for the whole plan "assess, and do the best work if the result is bad
enough", with that threshold at its best. Before the result is known, the expected risk is what it was.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.lifecycle.failure import MAX_COV, MAX_FACTOR, MIN_COV, MIN_FACTOR
from engine.lifecycle.network import Network
from engine.lifecycle.scenarios import NOTHING, REPAIR, REPLACE, scenario

RESULTS = np.arange(-5.5, 3.6, 0.5)  # in sds of what is revealed, from the worst
CHANCES = np.exp(-np.square(RESULTS) / 2) / np.exp(-np.square(RESULTS) / 2).sum()


@dataclass(frozen=True)
class Worth:
    """Arrays by bridge. The risk removed and the cost are expected values, and the cost includes the assessment."""

    alpha: Floats
    risk_removed: Floats
    extra_cost: Floats
    chance_of_work: Floats


def revealed(network: Network, resolved: Floats, result: float) -> Network:
    """``resolved`` is the share of each limit state's variance. A bridge's limit states all prove alike."""
    states = network.limit_states
    factor = np.maximum(1 + result * np.sqrt(resolved) * states.capacity_cov, 0.05)
    left = np.clip(states.capacity_cov * np.sqrt(1 - resolved) / factor, MIN_COV, MAX_COV)
    central = np.clip(states.central * factor, MIN_FACTOR, MAX_FACTOR)
    return replace(network, limit_states=replace(states, central=central, capacity_cov=left))


def worth_of_assessing(network: Network, resolved: Floats, cost: Floats, floor_share: float) -> Worth:
    new = scenario(network, REPLACE)
    gains: list[list[Floats]] = []
    costs: list[list[Floats]] = []
    for result in RESULTS:
        known = revealed(network, resolved, result)
        nothing = scenario(known, NOTHING)
        works = (scenario(known, REPAIR), new)
        gains.append([nothing.risk - work.risk for work in works])
        costs.append(
            [np.maximum(work.total_cost - nothing.total_cost, floor_share * work.upfront_cost) for work in works]
        )
    gain, extra = np.array(gains, dtype=float), np.array(costs, dtype=float)  # (results, works, bridges)
    alpha, bridges = np.zeros(len(cost)), np.arange(len(cost))
    for _ in range(30):  # Dinkelbach (1967): act wherever a work beats the plan's own α, until that no longer rises
        net = gain - alpha * extra
        best, acts = net.argmax(axis=1), net.max(axis=1) > 0
        removed, spent = (
            CHANCES @ (acts * part[np.arange(len(RESULTS))[:, None], best, bridges]) for part in (gain, extra)
        )
        alpha = removed / (cost + spent)
    return Worth(alpha, removed, cost + spent, CHANCES @ acts)
