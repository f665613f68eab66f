"""Putting a demo bridge together from CoRe elements."""

import datetime as dt
from collections.abc import Sequence

from assessment.derive import derive_limit_states
from assessment.records import Dossier
from inspections.records import InspectionRecord, Source
from inventory.catalogue import shipped_catalogue
from inventory.records import Facts
from inventory.templates import StructureBuilder


class Builder(StructureBuilder):
    def __init__(self, facts: Facts) -> None:
        super().__init__("core")
        self.facts = facts._replace(own_structure=True)

    def inspection(self, date: dt.date, shares: dict[str, Sequence[float]], evidence: str) -> InspectionRecord:
        quantities = {
            key: tuple(round(float(share) * (element.quantity or 0), 3) for share in shares[key])
            for key, element in self.structure.elements.items()
        }
        return InspectionRecord(f"demo-{date}", date, Source.DEMO.value, evidence=evidence, quantities=quantities)

    def dossier(self, inspections: Sequence[InspectionRecord]) -> Dossier:
        limit_states = derive_limit_states(self.structure, shipped_catalogue())
        return Dossier(self.facts, self.structure, {item.key: item for item in inspections}, limit_states)
