"""The engine's view of a network model: one yearly matrix for each family of elements and number of states."""

import numpy as np

from engine.arrays import Floats
from engine.lifecycle.failure import normalised
from engine.lifecycle.markov import decay, with_maintenance
from engine.lifecycle.network import Family
from inventory.network.schema import NetworkModel


def families_of(model: NetworkModel) -> dict[tuple[str, int], Family]:
    families = {}
    for name, scales in sorted(model.deterioration.value.items()):
        tasks = [task for task in model.maintenance.value if name in task.families]
        for states, deterioration in sorted(scales.items()):
            plan = [(_matrix(task.effect[states]), task.every_years) for task in tasks]
            families[name, states] = Family(
                transition=with_maintenance(_matrix(deterioration), plan),
                repair=_matrix(model.repair_effect.value[states]),
                losses=tuple(loss.to_engine() for loss in model.capacity_loss[states].value),
                repair_cost=np.array(model.repair_cost.value[states]),
                yearly_maintenance_cost=sum(
                    (np.array(task.cost[states]) / task.every_years for task in tasks), start=np.zeros(states)
                ),
            )
    return families


def _matrix(given: list[float] | list[list[float]]) -> Floats:
    """A full matrix, or one from the probabilities of staying in each state but the last."""
    values = np.array(given, dtype=float)
    if values.ndim == 1:
        return decay(values)
    return normalised(values, "the matrix")
