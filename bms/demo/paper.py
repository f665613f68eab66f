"""The three bridges of section 6 of Zonta, Zandonini and Bortot (2007).

Sizes, years and the SP65's assessment are the paper's. Positions, supports, most traffic and all element quantities
are assumed, with states chosen to fit its descriptions.
"""

import datetime as dt

from assessment.records import Dossier, LimitStateRecord, RatingRecord
from bms.demo.building import Builder
from inventory.catalogue import shipped_catalogue
from inventory.choices import ConnectionKind, Form, Material, Mode, Origin, UnitKind
from inventory.records import Facts

_DATE = dt.date(2004, 6, 1)  # the paper gives no dates; its system started in 2004
_EVIDENCE = "Assumed, to fit Zonta, Zandonini and Bortot (2007), section 6"
_COMMON = Facts("PAPER", "", Origin.LITERATURE.value, owner="Autonomous Province of Trento", form=Form.BEAM.value)

# Table 5. Each row: unit, mode, name, the controlling element, θ at levels 1 to 4, and β at level 5.
_SP65_ASSESSMENT = (
    ("deck", Mode.DECK_BENDING, "", 13, (0.44, 0.53, 0.56, 0.68), 2.69),
    ("deck", Mode.DECK_PUNCHING, "", 13, (1.12, 1.12, 1.43, None), 3.68),
    ("span-1", Mode.BENDING, "", 110, (1.27, 1.28, 1.32, None), 3.80),
    ("span-1", Mode.SHEAR, "", 110, (1.49, 1.56, 1.57, None), 4.69),
    ("span-2", Mode.BENDING, "", 110, (1.01, None, 1.03, None), 3.52),
    ("span-2", Mode.SHEAR, "", 110, (1.44, None, 1.51, None), 4.86),
    ("pier", Mode.AXIAL, "", 210, (7.90, None, 8.20, None), None),
    ("pier", Mode.FOUNDATION, "", 220, (1.13, None, 1.13, None), None),
    ("abutments", Mode.STABILITY, "Overturning", 215, (2.21, None, 2.21, None), 10.72),
    ("abutments", Mode.STABILITY, "Sliding", 215, (1.63, None, 1.63, None), 6.18),
    ("abutments", Mode.BENDING, "", 215, (1.19, None, 1.25, None), None),
    ("abutments", Mode.SHEAR, "", 215, (13.9, None, 14.4, None), None),
)


def paper_bridges() -> list[Dossier]:
    return [_sp65(), _canova(), _sp12()]


def _sp65() -> Dossier:
    builder = Builder(
        _COMMON._replace(
            number="SP65", name="SP65 bridge on the Maso", road="SP65", crosses="Maso river", location="Near Carzano",
            latitude=46.07, longitude=11.49, year_built=1962, material=Material.CONCRETE.value,
            deck_material=Material.CONCRETE.value, main_spans=2, length_m=43.0, max_span_m=22.0, width_m=8.4,
        )
    )  # fmt: skip
    builder.unit("deck", UnitKind.DECK, "Slab", {13: 43 * 8.4, 334: 86})
    builder.unit("span-1", UnitKind.GIRDERS, "19 m span", {110: 4 * 19})
    builder.unit("span-2", UnitKind.GIRDERS, "22 m span", {110: 4 * 22})
    builder.unit("pier", UnitKind.PIER, "Pier", {210: 8.4, 220: 1})
    builder.unit("abutments", UnitKind.ABUTMENT, "Abutments", {215: 2 * 8.4})
    for span in ("span-1", "span-2"):
        builder.connect("deck", span, ConnectionKind.MONOLITHIC)
        builder.connect(span, "pier", ConnectionKind.BEARINGS, {313: 4})
        builder.connect(span, "abutments", ConnectionKind.BEARINGS, {311: 4})
    spalled, worn = (0.2, 0.7, 0.1, 0), (0.4, 0.6, 0, 0)
    dossier = _inspected(builder, {110: spalled, 210: worn, 215: worn})
    dossier.limit_states = {}
    for unit, mode, name, element, thetas, beta in _SP65_ASSESSMENT:
        key = f"{unit}-{name.lower() or mode.value}"
        dossier.limit_states[key] = LimitStateRecord(key, unit, mode.value, (f"{unit}-{element}",), name)
        results = [(theta, None) for theta in thetas] + [(None, beta)]
        for level, (theta, index) in enumerate(results, start=1):
            if theta or index:
                evidence = "Zonta, Zandonini and Bortot (2007), Table 5"
                rating = RatingRecord(f"{key}-{level}", key, _DATE, theta, index, level, evidence=evidence)
                dossier.ratings[rating.key] = rating
    return dossier


def _canova() -> Dossier:
    builder = Builder(
        _COMMON._replace(
            number="CANOVA", name="Canova viaduct", location="Northern Trento", latitude=46.10, longitude=11.11,
            year_built=1978, material=Material.PRESTRESSED.value, deck_material=Material.CONCRETE.value, main_spans=34,
            length_m=686.0, width_m=17.7, daily_traffic=15000,
        )
    )  # fmt: skip
    builder.unit("deck", UnitKind.DECK, "Deck", {13: 686 * 17.7})
    builder.unit("main", UnitKind.GIRDERS, "Double-T beams and cross-beams", {109: 17 * 686, 154: 34 * 3 * 15.3})
    builder.unit("piers", UnitKind.PIER, "Multi-column piers", {205: 33 * 3, 234: 33 * 17.7})
    builder.unit("abutments", UnitKind.ABUTMENT, "Abutments", {215: 2 * 17.7})
    builder.connect("deck", "main", ConnectionKind.MONOLITHIC)
    builder.connect("main", "piers", ConnectionKind.BEARINGS, {310: 66 * 17})
    builder.connect("main", "abutments", ConnectionKind.BEARINGS, {310: 2 * 17})
    poor = (0.1, 0.5, 0.38, 0.02)
    states = {
        13: (0.1, 0.3, 0.4, 0.2, 0),
        109: (0.1, 0.5, 0.3, 0.1),
        154: (0, 0, 0.5, 0.5),
        205: poor,
        234: poor,
        215: poor,
    }
    return _inspected(builder, states)


def _sp12() -> Dossier:
    builder = Builder(
        _COMMON._replace(
            number="SP12", name="SP12 bridge on the Vignola", road="SP12", crosses="Vignola river", latitude=46.04,
            longitude=11.28, material=Material.STEEL.value, deck_material=Material.CONCRETE.value, main_spans=1,
            length_m=10.0, max_span_m=10.0, width_m=5.0, daily_traffic=10,
        )
    )  # fmt: skip
    builder.unit("deck", UnitKind.DECK, "Slab", {12: 50})
    builder.unit("main", UnitKind.GIRDERS, "Edge beams and steel beams", {110: 20, 106: 50})
    builder.unit("abutments", UnitKind.ABUTMENT, "Abutments", {215: 10})
    builder.connect("deck", "main", ConnectionKind.CONTACT)
    builder.connect("main", "abutments", ConnectionKind.CONTACT)
    states = {12: (0, 0, 0.1, 0.5, 0.4), 106: (0, 0, 0.1, 0.9), 110: (0, 0, 0.6, 0.4), 215: (0, 0.2, 0.7, 0.1)}
    return _inspected(builder, states)


def _inspected(builder: Builder, by_number: dict[int, tuple[float, ...]]) -> Dossier:
    """Elements that ``by_number`` leaves out are in their first state."""
    shares: dict = {}
    for key, element in builder.structure.elements.items():
        sound = (1, *[0] * (shipped_catalogue()[element.type].states - 1))
        shares[key] = by_number.get(int(element.type.removeprefix("core-")), sound)
    return builder.dossier([builder.inspection(_DATE, shares, _EVIDENCE)._replace(date_estimated=True)])
