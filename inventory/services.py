"""Every write to bridges and their structure."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from core import bulk
from core.access import Actor, require_manager
from core.changes import Entry, log_changes
from core.errors import ConflictError, InputError
from inventory.models import Bridge, Connection, Element, Unit
from inventory.parts import PartTable, log_entry, revised_parts
from inventory.records import ConnectionRecord, ElementRecord, Facts, Structure, UnitRecord
from inventory.signals import bridges_changed

# What a manager can edit. The other facts identify the bridge, or are what its units and elements were derived from.
EDITABLE = (
    *("name", "road", "crosses", "location", "district", "county", "owner", "latitude", "longitude"),
    *("year_built", "year_rebuilt", "design_code", "length_m", "max_span_m", "width_m"),
    *("daily_traffic", "traffic_year", "status", "scour_critical"),
)

_TABLES: dict[str, tuple[str, PartTable[Any]]] = {
    "units": ("Unit", PartTable(Unit, UnitRecord)),
    "connections": ("Connection", PartTable(Connection, ConnectionRecord, {"upper": Unit, "lower": Unit})),
    "elements": ("Element", PartTable(Element, ElementRecord, {"unit": Unit, "connection": Connection})),
}


@transaction.atomic
def update_bridge(actor: Actor, bridge_id: int, values: Mapping[str, Any], revision: int | None = None) -> None:
    """Change some facts. With ``revision``, refuse if the bridge has changed since the editor read it."""
    require_manager(actor)
    bridge = Bridge.objects.select_for_update().get(pk=bridge_id)
    if revision is not None and revision != bridge.revision:
        raise ConflictError(_("Somebody changed this bridge while you were editing it. Nothing was saved."))
    facts = bridge.facts._replace(**values)
    if (facts.latitude is None) != (facts.longitude is None):
        raise InputError(_("Give both latitude and longitude, or neither."))
    if facts != bridge.facts:
        save_facts(actor, [(bridge.facts, facts)])
        announce_change([bridge_id])


def save_facts(actor: Actor, pairs: Sequence[tuple[Facts | None, Facts]], source: str = "") -> list[int]:
    """Store each bridge's new facts over its old ones, and return the bridges' ids."""
    require_manager(actor)
    bulk.insert(Bridge, Facts._fields, [new for old, new in pairs if old != new], unique=2)
    found = bridge_ids([(new.register, new.number) for _old, new in pairs])
    ids = [found[new.register, new.number] for _old, new in pairs]
    entries = (
        Entry(pk, "Bridge", old and old._asdict(), new._asdict()) for pk, (old, new) in zip(ids, pairs, strict=True)
    )
    log_changes(actor, entries, source)
    return ids


def save_structures(actor: Actor, changes: Sequence[tuple[int, Structure, Structure]], source: str = "") -> None:
    """Store each bridge's new structure over its old one."""
    require_manager(actor)
    existing = {pk for pk, old, _new in changes if old.units}
    for name, (subject, table) in _TABLES.items():
        revised = [
            item for pk, old, new in changes for item in revised_parts(pk, getattr(old, name), getattr(new, name))
        ]
        table.save(revised)
        # A new bridge's parts come with it, and get no line of their own.
        log_changes(actor, (log_entry(subject, item) for item in revised if item.bridge_id in existing), source)


def announce_change(ids: Collection[int]) -> None:
    if ids:
        Bridge.objects.filter(pk__in=ids).update(revision=F("revision") + 1)
        bridges_changed.send(Bridge, bridge_ids=ids)


def bridge_ids(keys: Collection[tuple[str, str]], *, lock: bool = False) -> dict[tuple[str, str], int]:
    """The ids of the stored bridges among these pairs of register and number."""
    rows = Bridge.objects.filter(register__in={key[0] for key in keys}, number__in={key[1] for key in keys})
    rows = rows.select_for_update() if lock else rows
    found = {(register, number): pk for register, number, pk in rows.values_list("register", "number", "pk")}
    return {key: found[key] for key in keys if key in found}


def load_structures(ids: Collection[int]) -> dict[int, Structure]:
    structures: dict[int, Structure] = defaultdict(Structure)
    # Elements are read before the units that they refer to, so a change in between cannot leave one without its unit.
    for name, (_subject, table) in reversed(_TABLES.items()):
        for bridge_id, _pk, record in table.load(ids):
            getattr(structures[bridge_id], name)[record.key] = record
    return structures
