"""Putting a demo bridge together from CoRe elements."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from assessment.derive import derive_limit_states
from assessment.records import Dossier
from inspections.records import InspectionRecord, Source
from inventory.catalogue import shipped_catalogue
from inventory.choices import ConnectionKind, UnitKind
from inventory.records import ConnectionRecord, ElementRecord, Facts, Structure, UnitRecord


@dataclass
class Builder:
    facts: Facts
    structure: Structure = field(default_factory=Structure)

    def unit(self, key: str, kind: UnitKind, name: str, quantities: dict[int, float]) -> None:
        """``quantities`` is by CoRe number."""
        self.structure.units[key] = UnitRecord(key, kind.value, name, len(self.structure.units))
        self._add(key, None, quantities)

    def connect(self, upper: str, lower: str, kind: ConnectionKind, quantities: dict[int, float] | None = None) -> None:
        key = f"{upper}-{lower}"
        self.structure.connections[key] = ConnectionRecord(key, kind.value, upper, lower)
        self._add(None, key, quantities or {})

    def _add(self, unit: str | None, connection: str | None, quantities: dict[int, float]) -> None:
        for number, quantity in quantities.items():
            key = f"{unit or connection}-{number}"
            self.structure.elements[key] = ElementRecord(
                key, f"core-{number}", unit, connection, None, round(quantity, 1)
            )

    def inspection(self, date: dt.date, shares: dict[str, Sequence[float]], evidence: str) -> InspectionRecord:
        quantities = {
            key: tuple(round(float(share) * (element.quantity or 0), 3) for share in shares[key])
            for key, element in self.structure.elements.items()
        }
        return InspectionRecord(f"demo-{date}", date, Source.DEMO.value, evidence=evidence, quantities=quantities)

    def dossier(self, inspections: Sequence[InspectionRecord]) -> Dossier:
        limit_states = derive_limit_states(self.structure, shipped_catalogue())
        return Dossier(self.facts, self.structure, {item.key: item for item in inspections}, limit_states)
