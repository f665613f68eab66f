"""Analysing dossiers, and putting the outcomes in rank order. Nothing here touches the database."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from assessment.records import Dossier
from engine.lifecycle.scenarios import NOTHING, Comparison, compare
from inventory.catalogue import Catalogue
from inventory.network.schema import NetworkModel
from prioritization.inputs import Inputs, gather

CHUNK = 2000  # bridges analysed at a time, which bounds memory


class Action(TextChoices):
    """In the order of the engine's scenarios."""

    NONE = "none", _("No work")
    REPAIR = "repair", _("Repair")
    REPLACE = "replace", _("Replace")


class Outcome(NamedTuple):
    """One bridge's line in the ranking."""

    action: str
    alpha: float
    cost: float  # up front
    extra_cost: float  # over the life cycle, against doing nothing
    pays_for_itself: bool
    risk: float
    risk_after: float
    beta_min: float
    beta_after: float
    under_minimum: bool
    serious: bool
    condition: str
    condition_estimated: bool
    capacity_estimated: bool


@dataclass(frozen=True)
class Analysis:
    inputs: Inputs
    comparison: Comparison
    outcomes: list[Outcome]


def analyse(dossiers: Sequence[Dossier], model: NetworkModel, catalogue: Catalogue, date: dt.date) -> Analysis:
    inputs = gather(dossiers, model, catalogue, date)
    comparison = compare(inputs.network, model.cost_floor_share.value, model.least_risk_removed.value)
    nothing = comparison.scenarios[NOTHING]
    rated = {state.bridge for state in inputs.limit_states if not state.capacity.estimated}
    upfront = [scenario.upfront_cost for scenario in comparison.scenarios]
    extra = [scenario.total_cost - nothing.total_cost for scenario in comparison.scenarios]
    outcomes = []
    for bridge, (action, condition) in enumerate(zip(comparison.action.tolist(), inputs.conditions, strict=True)):
        chosen = comparison.scenarios[action]
        outcome = Outcome(
            action=Action.values[action],
            alpha=float(comparison.alpha[action, bridge]),
            cost=float(np.ceil(upfront[action][bridge])),
            extra_cost=float(extra[action][bridge]),
            pays_for_itself=bool(action != NOTHING and extra[action][bridge] <= 0),
            risk=float(nothing.risk[bridge]),
            risk_after=float(chosen.risk[bridge]),
            beta_min=float(nothing.beta_min[bridge]),
            beta_after=float(chosen.beta_min[bridge]),
            under_minimum=bool(nothing.beta_min[bridge] < model.minimum_beta.value),
            serious=condition.serious,
            condition=condition.condition_class,
            condition_estimated=condition.estimated,
            capacity_estimated=bridge not in rated,
        )
        outcomes.append(outcome)
    return Analysis(inputs, comparison, outcomes)


def rank_key(alpha: float, risk: float, register: str, number: str) -> tuple[float, float, str, str]:
    """Highest α first, then highest risk. Twin bridges differ only by rounding, so nine digits count and no more."""
    return -float(f"{alpha:.8e}"), -float(f"{risk:.8e}"), register, number
