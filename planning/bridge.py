"""One bridge's options, with today's evidence and the model in force."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils import timezone

from assessment.services import load_dossiers
from inventory.catalogue.stored import stored_catalogue
from inventory.network.versions import current_version, model_of
from planning.actions import compare_scenarios, worth_of_actions
from planning.stock import Part
from prioritization.inputs import gather


class BridgeOptions:
    def __init__(self, bridge_id: int) -> None:
        self.model, catalogue = model_of(current_version()), stored_catalogue()
        inputs = gather(load_dossiers([bridge_id]), self.model, catalogue, timezone.localdate())
        self._part, self._area = Part.of(inputs, catalogue), np.array([inputs.sizes[0].deck_area_m2])

    def actions(self) -> list[dict[str, Any]]:
        """Those that apply, with the highest α first."""
        rows: list[dict[str, Any]] = [
            {
                "action": action,
                **{key: None if value is None else float(value[0]) for key, value in worth._asdict().items()},
            }
            for action, worth in worth_of_actions(self._part, self._area, self.model).items()
            if not math.isnan(worth.alpha[0])
        ]
        for row in rows:  # what α divides by, which a floor may have raised
            row["counted_cost"] = row["risk_removed"] / row["alpha"] if row["alpha"] else row["extra_cost"]
            row["floored"] = row["counted_cost"] > row["extra_cost"] + 1
        return sorted(rows, key=lambda row: -float(row["alpha"] or 0))

    def compare(self, scenarios: Sequence[tuple[Sequence[tuple[int, str]], str]]) -> dict[str, Any]:
        return compare_scenarios(self._part.network, self.model, scenarios)
