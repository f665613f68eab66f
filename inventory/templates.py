"""Type templates: a bridge's first units, connections and elements, with quantities from its outline."""

from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.choices import ConnectionKind, Form, Material, UnitKind
from inventory.records import ConnectionRecord, ElementRecord, Facts, Structure, UnitRecord

MAX_SPANS = 40


class Template(NamedTuple):
    label: Promise
    spans: int
    form: Form
    material: Material
    kind: UnitKind
    member: int  # AASHTO element numbers
    deck: int | None = 12
    abutment: int | None = 215
    pier: int = 205


def _templates() -> dict[str, Template]:
    t, concrete, steel, girders = gettext_lazy, Material.CONCRETE, Material.STEEL, UnitKind.GIRDERS
    return {
        "concrete-girder-3": Template(t("Three-span concrete girder"), 3, Form.BEAM, concrete, girders, 110),
        "concrete-girder-1": Template(t("Single-span concrete girder"), 1, Form.BEAM, concrete, girders, 110),
        "prestressed-girder": Template(
            t("Two-span prestressed girder"), 2, Form.BEAM, Material.PRESTRESSED, girders, 109
        ),
        "box-girder": Template(
            t("Three-span prestressed box"), 3, Form.BOX, Material.PRESTRESSED, UnitKind.BOX, 104, 16
        ),
        "steel-girder": Template(t("Two-span steel girder"), 2, Form.BEAM, steel, girders, 107),
        "timber-beam": Template(
            t("Single-span timber beam"), 1, Form.BEAM, Material.TIMBER, girders, 111, 31, 216, 206
        ),
        "slab": Template(t("Single-span concrete slab"), 1, Form.SLAB, concrete, UnitKind.SLAB, 38, None),
        "frame": Template(t("Concrete portal frame"), 1, Form.FRAME, concrete, UnitKind.FRAME, 38, None, pier=210),
        "concrete-arch": Template(t("Concrete arch"), 1, Form.ARCH, concrete, UnitKind.ARCH, 144, pier=210),
        "masonry-arch": Template(t("Masonry arch"), 1, Form.ARCH, Material.MASONRY, UnitKind.ARCH, 145, None, 217, 213),
        "truss": Template(t("Steel truss"), 1, Form.TRUSS, steel, UnitKind.TRUSS, 120, pier=210),
        "box-culvert": Template(t("Concrete box culvert"), 1, Form.CULVERT, concrete, UnitKind.BARREL, 241, None, None),
        "pipe-culvert": Template(t("Steel pipe culvert"), 1, Form.CULVERT, steel, UnitKind.BARREL, 240, None, None),
    }


TEMPLATES = _templates()
_COLUMNS = (205, 206)


@dataclass
class StructureBuilder:
    """Quantities are given by element number, within one catalogue."""

    catalogue: str
    structure: Structure = field(default_factory=Structure)

    def unit(self, key: str, kind: UnitKind, name: str, quantities: dict[int, float]) -> None:
        self.structure.units[key] = UnitRecord(key, kind.value, name, len(self.structure.units))
        self._add(key, None, quantities)

    def connect(self, upper: str, lower: str, kind: ConnectionKind, quantities: dict[int, float] | None = None) -> None:
        key = f"{upper}-{lower}"
        self.structure.connections[key] = ConnectionRecord(key, kind.value, upper, lower)
        self._add(None, key, quantities or {})

    def _add(self, unit: str | None, connection: str | None, quantities: dict[int, float]) -> None:
        for number, quantity in quantities.items():
            key, code = f"{unit or connection}-{number}", f"{self.catalogue}-{number}"
            self.structure.elements[key] = ElementRecord(
                key, code, unit, connection, None, max(round(quantity, 1), 0.1)
            )


def from_template(template: Template, facts: Facts) -> tuple[Facts, Structure]:
    """The facts need a length and a width. Spans are taken as equal."""
    spans, length, width = facts.main_spans or template.spans, facts.length_m or 0, facts.width_m or 0
    span, builder = length / spans, StructureBuilder("aashto")
    lines = {UnitKind.GIRDERS: max(2, round(width / 2.4)), UnitKind.BOX: 1}.get(template.kind, 2)
    quantity = {UnitKind.BARREL: width, UnitKind.SLAB: span * width, UnitKind.FRAME: span * width}
    member = quantity.get(template.kind, span * (1 if template.material == Material.MASONRY else lines))
    if template.deck:
        builder.unit("deck", UnitKind.DECK, _("Deck"), {template.deck: length * width, 330: 2 * length})
    for number in range(1, spans + 1):
        name = _("Barrel %d") if template.kind == UnitKind.BARREL else _("Span %d")
        builder.unit(f"span-{number}", template.kind, name % number, {template.member: member})
        if template.deck:
            builder.connect("deck", f"span-{number}", ConnectionKind.CONTACT)
    if template.abutment:
        _add_supports(builder, template, template.abutment, spans, width, lines)
    deck_material = {None: "", 31: Material.TIMBER.value}.get(template.deck, Material.CONCRETE.value)
    shape = {"form": template.form.value, "material": template.material.value, "deck_material": deck_material}
    sizes = {"main_spans": spans, "max_span_m": facts.max_span_m or round(span, 1), "own_structure": True}
    return facts._replace(**shape, **sizes), builder.structure  # type: ignore[arg-type]


def _add_supports(
    builder: StructureBuilder, template: Template, abutment: int, spans: int, width: float, lines: int
) -> None:
    supports = ["abutment-1", *(f"pier-{number}" for number in range(1, spans)), "abutment-2"]
    builder.unit(supports[0], UnitKind.ABUTMENT, _("Abutment %d") % 1, {abutment: width})
    for number, key in enumerate(supports[1:-1], start=1):
        bent = {template.pier: 2, 234 if template.pier == 205 else 235: width}
        builder.unit(
            key, UnitKind.PIER, _("Pier %d") % number, bent if template.pier in _COLUMNS else {template.pier: width}
        )
    builder.unit(supports[-1], UnitKind.ABUTMENT, _("Abutment %d") % 2, {abutment: width})
    seats = {
        Form.ARCH: ConnectionKind.SPRINGING,
        Form.FRAME: ConnectionKind.MONOLITHIC,
        Form.SLAB: ConnectionKind.CONTACT,
    }
    seat = seats.get(template.form, ConnectionKind.BEARINGS)
    for index in range(spans):
        for support in supports[index : index + 2]:
            builder.connect(
                f"span-{index + 1}", support, seat, {310: max(lines, 2)} if seat == ConnectionKind.BEARINGS else None
            )
    if template.deck:
        for support in (supports[0], supports[-1]):
            builder.connect("deck", support, ConnectionKind.JOINT, {300: width})
