"""Fitting the owner's θ-to-β relation to limit states that have both. Zonta, Zandonini and Bortot (2007), 4.4."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessment.equivalence import central_of, scatter_of, stated_beta
from assessment.governing import precedence, predates_bridge
from assessment.models import SafetyRating, limit_state_title
from assessment.records import Dossier
from assessment.services import load_dossiers
from core.access import Actor, Right, require
from core.errors import InputError
from engine.lifecycle import reliability_index
from engine.lifecycle.rating import calibrated_bias, central_for
from inventory.models import ModelVersion
from inventory.network.schema import NetworkModel
from inventory.network.versions import adopt_model, current_version, model_of

MOST_DAYS_APART = 5 * 366
_REACH = 0.9  # of 1/V_R. Nearer to it, γ0 grows without bound and one pair would decide the fit
_BATCH = 500


class Pair(NamedTuple):
    bridge: int
    title: str
    level: int
    theta: float
    beta: float
    uncorrected_beta: float
    ratio: float | None  # of the two γ0. None where it is left out


class LevelFit(NamedTuple):
    level: int
    pairs: int
    bridges: int
    in_force: float
    factor: float
    low: float
    high: float


class Calibration(NamedTuple):
    version: int
    levels: list[LevelFit]
    pairs: list[Pair]


def calibration(actor: Actor) -> Calibration:
    require(actor, Right.MANAGE)
    version = current_version()
    model = model_of(version)
    rated = SafetyRating.objects.filter(beta__isnull=False, bridge__retired=False)
    ids, pairs = sorted(set(rated.values_list("bridge_id", flat=True))), []
    for start in range(0, len(ids), _BATCH):
        pairs += [pair for dossier in load_dossiers(ids[start : start + _BATCH]) for pair in _pairs(dossier, model)]
    levels = []
    for level, in_force in sorted(model.theta_bias.value.items()):
        ratios = defaultdict(list)
        for pair in pairs:
            if pair.level == level and pair.ratio:
                ratios[pair.bridge].append(pair.ratio)
        counts = sum(map(len, ratios.values())), len(ratios)
        levels.append(LevelFit(level, *counts, in_force, *calibrated_bias(list(ratios.values()))))
    return Calibration(version.number, levels, pairs)


def adopt_calibration(actor: Actor, seen: int | None = None) -> ModelVersion:
    """A level without pairs keeps its factor."""
    found = calibration(actor)
    used = [pair for pair in found.pairs if pair.ratio]
    if not used:
        raise InputError(_("No limit state has both a θ and a β yet."))
    factors = {fit.level: min(max(round(fit.factor, 3), 0.2), 5) if fit.pairs else fit.in_force for fit in found.levels}
    note = f"Fitted to {len(used)} pairs of θ and β. Bridges: {len({pair.bridge for pair in used})}."
    document = model_of(current_version()).model_dump()
    model = NetworkModel.model_validate({**document, "theta_bias": {"value": factors, "basis": "fitted", "note": note}})
    return adopt_model(actor, model, "Recalibrated the θ-to-β relation", found.version if seen is None else seen)


def _pairs(dossier: Dossier, model: NetworkModel) -> list[Pair]:
    ratings = [
        item for item in sorted(dossier.ratings.values(), key=precedence) if not predates_bridge(item, dossier.facts)
    ]
    latest, pairs = {(rating.limit_state, rating.level): rating for rating in ratings}, []
    for state in dossier.active_limit_states():
        probabilistic = latest.get((state.key, 5))
        for level in range(1, 5):
            rating = latest.get((state.key, level))
            if probabilistic and rating and rating.theta is not None:
                scatter, beta = scatter_of(state, model), stated_beta(probabilistic, state, model)
                central = float(central_of(rating.theta, *scatter, model))
                usable = (
                    0 < beta * scatter[0] < _REACH and abs((rating.date - probabilistic.date).days) <= MOST_DAYS_APART
                )
                name = limit_state_title(dossier.structure.units[state.unit].name, state.mode, state.name)
                pairs.append(
                    Pair(
                        *(dossier.id or 0, f"{dossier.facts.number}, {name}", level, rating.theta, beta),
                        float(reliability_index(central, *scatter)),
                        central_for(beta, *scatter) / central if usable else None,
                    )
                )
    return pairs
