"""Every write to inspections, and reading them as records."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from core import bulk
from core.access import Actor, require_manager
from core.changes import log_changes
from inspections.models import STATE_FIELDS, ElementCondition, Inspection
from inspections.records import InspectionRecord
from inventory.models import Element
from inventory.parts import PartTable, Revised, ids_by_key, log_entry

_TABLE = PartTable(Inspection, InspectionRecord, elsewhere=("quantities",))


def save_inspections(actor: Actor, revised: Sequence[Revised[InspectionRecord]], source: str = "") -> None:
    require_manager(actor)
    _TABLE.save(revised)
    surveyed = {item.bridge_id for item in revised if item.new.quantities}
    inspections, elements = ids_by_key(Inspection, surveyed), ids_by_key(Element, surveyed)
    rows = [
        (inspections[bridge_id, new.key], elements[bridge_id, key], *(*quantities, None, None)[: len(STATE_FIELDS)])
        for bridge_id, _old, new in revised
        for key, quantities in new.quantities.items()
    ]
    bulk.insert(ElementCondition, ("inspection", "element", *STATE_FIELDS), rows, unique=2)
    log_changes(actor, (log_entry("Inspection", item) for item in revised), source)


def load_inspections(bridge_ids: Collection[int]) -> dict[int, dict[str, InspectionRecord]]:
    records = list(_TABLE.load(bridge_ids))
    quantities: dict[int, dict[str, tuple[float, ...]]] = defaultdict(dict)
    rows = ElementCondition.objects.filter(inspection__bridge_id__in=bridge_ids)
    for inspection_id, key, *states in rows.values_list("inspection_id", "element__key", *STATE_FIELDS):
        quantities[inspection_id][key] = tuple(value for value in states if value is not None)
    inspections: dict[int, dict[str, InspectionRecord]] = defaultdict(dict)
    for bridge_id, pk, record in records:
        inspections[bridge_id][record.key] = record._replace(quantities=quantities.get(pk, {}))
    return inspections
