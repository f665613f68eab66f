"""Units, connections and elements for a bridge that a file describes only as a whole."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from inventory.catalogue import Catalogue, ElementKind
from inventory.choices import COMPONENT_OF_ROLE, Component, ConnectionKind, Form, Material, Role, UnitKind
from inventory.geometry import APPROACH
from inventory.records import ConnectionRecord, ElementRecord, Facts, Structure, UnitRecord, element_key


class Measured(NamedTuple):
    type: str
    parent_type: str | None
    quantity: float


def _by_material(*numbers: int) -> dict[str, str]:
    """AASHTO element numbers in the order of ``Material``: concrete, prestressed, steel, timber, masonry, other."""
    return {material: f"aashto-{number}" for material, number in zip(Material.values, numbers, strict=True)}


_DECKS = _by_material(12, 13, 30, 31, 60, 60)
_GIRDERS = _by_material(110, 109, 107, 111, 112, 112)
_SLABS = _by_material(38, 39, 65, 54, 65, 65)
_MAIN_MEMBERS: dict[str, tuple[UnitKind, dict[str, str]]] = {
    Form.BEAM: (UnitKind.GIRDERS, _GIRDERS),
    Form.BOX: (UnitKind.BOX, _by_material(105, 104, 102, 106, 106, 106)),
    Form.SLAB: (UnitKind.SLAB, _SLABS),
    Form.FRAME: (UnitKind.FRAME, {**_GIRDERS, Material.CONCRETE: _SLABS[Material.CONCRETE]}),
    Form.ARCH: (UnitKind.ARCH, _by_material(144, 143, 141, 146, 145, 142)),
    Form.TRUSS: (UnitKind.TRUSS, _by_material(136, 136, 120, 135, 136, 136)),
    Form.CABLE: (UnitKind.CABLE, _by_material(147, 147, 147, 147, 147, 147)),
    Form.MOVABLE: (UnitKind.MOVABLE, _GIRDERS),
    Form.CULVERT: (UnitKind.BARREL, _by_material(241, 245, 240, 242, 244, 243)),
    Form.OTHER: (UnitKind.GIRDERS, _GIRDERS),
}
# No file says what the supports are made of. They are taken to match a timber or masonry span, and else be concrete.
_ABUTMENTS = _by_material(215, 215, 215, 216, 217, 215)
_COLUMNS = _by_material(205, 205, 205, 206, 205, 205)

_DECK, _MAIN, _PIERS, _ABUTMENT, _FOUNDATIONS = "deck", "main", "piers", "abutments", "foundations"
_FIXED_UNITS = {
    _DECK: UnitRecord(_DECK, UnitKind.DECK.value, "Deck", 0),
    _PIERS: UnitRecord(_PIERS, UnitKind.PIER.value, "Piers", 3),
    _ABUTMENT: UnitRecord(_ABUTMENT, UnitKind.ABUTMENT.value, "Abutments", 4),
    _FOUNDATIONS: UnitRecord(_FOUNDATIONS, UnitKind.FOUNDATION.value, "Foundations", 5),
}


def derive_structure(facts: Facts, measured: Iterable[Measured], catalogue: Catalogue) -> Structure:
    """The measured elements on the units they belong to, and an estimated element for each part that has none."""
    measured = list(measured)
    placed = [(item, _unit_for(catalogue[item.type], facts)) for item in measured]
    placed += _estimates(facts, {catalogue[item.type].role for item in measured}, catalogue)
    carrying = {unit for item, unit in placed if catalogue[item.type].role in COMPONENT_OF_ROLE}
    structure = Structure(units={key: _unit(key, facts) for key in carrying | {_MAIN} if key})
    structure.connections = _connections(structure.units, facts)
    top = _DECK if _DECK in structure.units else _MAIN
    home_of_type = {item.type: unit for item, unit in placed if unit}
    for item, unit in placed:
        role = catalogue[item.parent_type or item.type].role
        unit = unit or home_of_type.get(item.parent_type or "", top)
        connection = {Role.JOINT.value: f"{top}-joints", Role.BEARING.value: f"{_MAIN}-{_ABUTMENT}"}.get(role)
        if role == Role.JOINT and connection and _ABUTMENT in structure.units:
            structure.connections[connection] = ConnectionRecord(connection, ConnectionKind.JOINT.value, top, _ABUTMENT)
        unit, connection = (None, connection) if connection in structure.connections else (unit, None)
        key = element_key(item.type, item.parent_type)
        structure.elements[key] = ElementRecord(
            key, item.type, unit, connection, item.parent_type, item.quantity or None
        )
    return structure


Part = TypeVar("Part", bound=NamedTuple)


def succeed(old: Mapping[str, Part], new: Mapping[str, Part]) -> dict[str, Part]:
    """The new parts, and the old ones that they leave out as retired."""
    return {**{key: part._replace(retired=True) for key, part in old.items() if key not in new}, **new}


def succeed_structure(old: Structure, new: Structure) -> Structure:
    return Structure(
        succeed(old.units, new.units), succeed(old.connections, new.connections), succeed(old.elements, new.elements)
    )


def _has_piers(facts: Facts) -> bool:
    if facts.main_spans is None and facts.length_m and facts.max_span_m:
        return facts.length_m > 1.5 * facts.max_span_m
    return (facts.main_spans or 1) + facts.approach_spans > 1


def _approach_member(facts: Facts) -> str | None:
    """The main member of the approach spans, where it differs from that of the main spans."""
    if not (facts.approach_spans and facts.approach_form) or facts.form == Form.CULVERT:
        return None
    member = _MAIN_MEMBERS[facts.approach_form][1][facts.approach_material or facts.material]
    return member if member != _MAIN_MEMBERS[facts.form][1][facts.material] else None


def unit_kind_for(kind: ElementKind) -> str:
    """The kind of unit that an element usually belongs to."""
    kinds = {
        Role.GIRDER: UnitKind.GIRDERS,
        Role.COLUMN: UnitKind.PIER,
        Role.CAP: UnitKind.PIER,
        Role.CULVERT: UnitKind.BARREL,
    }
    named_alike = kind.role if kind.role in UnitKind.values else UnitKind.GIRDERS
    return str(kinds.get(Role(kind.role), named_alike))


def _unit_for(kind: ElementKind, facts: Facts) -> str | None:
    """The unit of an element that carries load."""
    component = COMPONENT_OF_ROLE.get(kind.role)
    if component == Component.SUBSTRUCTURE:
        if kind.role == Role.FOUNDATION:
            return _FOUNDATIONS
        return _PIERS if kind.role != Role.ABUTMENT and _has_piers(facts) else _ABUTMENT
    if component == Component.DECK:
        return _DECK
    if component is None:
        return None
    return APPROACH if kind.code == _approach_member(facts) else _MAIN


def _estimates(facts: Facts, measured_roles: set[str], catalogue: Catalogue) -> list[tuple[Measured, str | None]]:
    covered = {COMPONENT_OF_ROLE.get(role) for role in measured_roles}
    main = _MAIN_MEMBERS[facts.form][1][facts.material]
    buried = facts.form == Form.CULVERT or Component.CULVERT in covered
    codes = []
    if not covered & {Component.SUPERSTRUCTURE, Component.CULVERT}:
        codes += [main, _approach_member(facts)]
    is_slab = catalogue[main].role == Role.SLAB or Role.SLAB in measured_roles
    if not buried and Component.DECK not in covered and facts.deck_material and not is_slab:
        codes.append(_DECKS[facts.deck_material])
    if not buried and Component.SUBSTRUCTURE not in covered:
        codes += [_ABUTMENTS[facts.material], _COLUMNS[facts.material] if _has_piers(facts) else None]
    return [(Measured(code, None, 0), _unit_for(catalogue[code], facts)) for code in codes if code]


def _unit(key: str, facts: Facts) -> UnitRecord:
    if key == _MAIN:
        kind = _MAIN_MEMBERS[facts.form][0]
        return UnitRecord(key, kind.value, "Barrel" if kind == UnitKind.BARREL else "Main spans", 1)
    if key == APPROACH:
        return UnitRecord(key, _MAIN_MEMBERS[facts.approach_form][0].value, "Approach spans", 2)
    return _FIXED_UNITS[key]


def _connections(units: Mapping[str, UnitRecord], facts: Facts) -> dict[str, ConnectionRecord]:
    seat = {Form.ARCH.value: ConnectionKind.SPRINGING, Form.FRAME.value: ConnectionKind.MONOLITHIC}
    pairs = [
        (_DECK, _MAIN, ConnectionKind.CONTACT),
        (_DECK, APPROACH, ConnectionKind.CONTACT),
        (_MAIN, _PIERS, seat.get(facts.form, ConnectionKind.BEARINGS)),
        (_MAIN, _ABUTMENT, seat.get(facts.form, ConnectionKind.BEARINGS)),
        (APPROACH, _PIERS, seat.get(facts.approach_form, ConnectionKind.BEARINGS)),
        (_PIERS, _FOUNDATIONS, ConnectionKind.MONOLITHIC),
        (_ABUTMENT, _FOUNDATIONS, ConnectionKind.MONOLITHIC),
    ]
    return {
        f"{upper}-{lower}": ConnectionRecord(f"{upper}-{lower}", kind.value, upper, lower)
        for upper, lower, kind in pairs
        if upper in units and lower in units
    }
