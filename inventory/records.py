"""A bridge as plain records. Importers and the ranking work on these, with or without a database.

A part's ``key`` is unique within its bridge and never changes. Parts are retired, never deleted.
"""

from dataclasses import dataclass, field
from typing import NamedTuple


class Facts(NamedTuple):
    """The fields of ``inventory.models.Bridge`` that describe the bridge. None means not known."""

    register: str
    number: str
    origin: str = "real"
    name: str = ""
    road: str = ""
    crosses: str = ""
    location: str = ""
    district: str = ""
    county: str = ""
    owner: str = ""
    latitude: float | None = None
    longitude: float | None = None
    year_built: int | None = None
    year_rebuilt: int | None = None
    design_code: str = ""
    form: str = "other"
    material: str = "other"
    deck_material: str = ""
    main_spans: int | None = None
    approach_form: str = ""
    approach_material: str = ""
    approach_spans: int = 0
    length_m: float | None = None
    max_span_m: float | None = None
    width_m: float | None = None
    daily_traffic: int | None = None
    traffic_year: int | None = None
    status: str = "open"
    scour_critical: bool = False


class UnitRecord(NamedTuple):
    key: str
    kind: str
    name: str
    order: int
    retired: bool = False


class ConnectionRecord(NamedTuple):
    key: str
    kind: str
    upper: str  # unit keys
    lower: str
    retired: bool = False


class ElementRecord(NamedTuple):
    """A Standard Element on one unit or one connection. Without a ``quantity`` the element is an estimate."""

    key: str
    type: str
    unit: str | None
    connection: str | None = None
    parent_type: str | None = None  # the element that a coating or wearing surface protects
    quantity: float | None = None  # in the SI unit of its type
    retired: bool = False


@dataclass
class Structure:
    units: dict[str, UnitRecord] = field(default_factory=dict)
    connections: dict[str, ConnectionRecord] = field(default_factory=dict)
    elements: dict[str, ElementRecord] = field(default_factory=dict)

    def active_elements(self) -> list[ElementRecord]:
        return [element for _, element in sorted(self.elements.items()) if not element.retired]


def bridge_title(name: str, road: str, crosses: str, number: str) -> str:
    return name or " / ".join(filter(None, (road, crosses))) or number


def element_key(type_code: str, parent_code: str | None) -> str:
    """The key of an element that a file lists for the bridge as a whole."""
    return f"{type_code}/{parent_code}" if parent_code else type_code
