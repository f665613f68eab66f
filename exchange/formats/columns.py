"""The fields that a table can hold, and the guess of which heading means which."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from core.tables.reading import heading_key


class Column(NamedTuple):
    label: Promise
    also: str = ""  # other headings that mean the same, separated by commas


IDENTITY = {
    "register": Column(_("Register")),
    "state_code": Column(_("US state, as its FIPS code")),
    "number": Column(
        _("Structure number"),
        "id, bridge id, structure id, structure number, structure no, bridge number, bridge no, asset id, site number, "
        "code, ref, reference, no",
    ),
    "inspection_date": Column(
        _("Inspection date"),
        "date, last inspection, last inspection date, inspected, last inspected, date of inspection",
    ),
    "date_assumed": Column(_("Whether that date is assumed")),
}
BRIDGE = {
    "name": Column(_("Name"), "bridge name, structure name, structure, bridge"),
    "road": Column(
        _("Road carried"), "road carried, road name, route, highway, hwy name, facility carried by structure, carries"
    ),
    "crosses": Column(_("Crosses"), "over, obstacle, feature crossed, features intersected, river"),
    "location": Column(_("Location")),
    "district": Column(_("District"), "region, highway agency district"),
    "county": Column(_("County"), "county code"),
    "owner": Column(_("Owner"), "owner agency"),
    "latitude": Column(_("Latitude, in decimal degrees"), "lat"),
    "longitude": Column(_("Longitude, in decimal degrees"), "lon, long, lng"),
    "year_built": Column(_("Year built"), "built, construction year, year of construction"),
    "year_rebuilt": Column(_("Year reconstructed"), "year reconstructed, reconstructed, last major rehab"),
    "design_code": Column(_("Design code or load"), "design load"),
    "form": Column(_("Form"), "type, bridge type, structure type, main span design"),
    "material": Column(_("Material"), "main material, main span material"),
    "deck_material": Column(_("Deck material"), "deck structure type code, deck structure type"),
    "main_spans": Column(
        _("Main spans"), "spans, of spans, number of spans, no of spans, number of spans in main unit"
    ),
    "approach_form": Column(_("Approach form"), "approach spans design"),
    "approach_material": Column(_("Approach material"), "approach spans material"),
    "approach_spans": Column(_("Approach spans"), "number of approach spans"),
    "length_m": Column(_("Length"), "length, deck length, total length, structure length, bridge length"),
    "max_span_m": Column(
        _("Longest span"), "max span, longest span, maximum span, span length, length of maximum span"
    ),
    "width_m": Column(_("Deck width"), "width, deck width, total width, deck width out to out"),
    "deck_area": Column(_("Deck area, for want of a width")),
    "daily_traffic": Column(_("Vehicles a day"), "traffic, adt, aadt, average daily traffic, vehicles a day"),
    "traffic_year": Column(_("Year of the count"), "year of average daily traffic"),
    "status": Column(_("Status"), "structure operational status code, structure open posted or closed to traffic"),
    "scour_critical": Column(_("Scour critical"), "scour critical bridge value, scour critical bridges"),
    "retired": Column(_("Retired")),
    "origin": Column(_("Real or synthetic")),
    "deck": Column(_("Deck rating, 0-9"), "deck rating, deck condition rating"),
    "superstructure": Column(_("Superstructure rating, 0-9"), "superstructure rating, superstructure condition rating"),
    "substructure": Column(_("Substructure rating, 0-9"), "substructure rating, substructure condition rating"),
    "culvert": Column(_("Culvert rating, 0-9"), "culvert rating, culverts condition rating"),
    "ratings_estimated": Column(_("Whether those ratings are estimates")),
    "condition_class": Column(_("Good, Fair or Poor"), "bridge condition, condition"),
    "theta": Column(_("Rating factor θ"), "rating factor, inventory rating factor"),
    "inventory_tons": Column(_("Inventory rating, US tons"), "inventory rating us tons"),
    "rating_method": Column(_("NBI rating method code"), "inventory rating method code"),
    "theta_date": Column(_("Date of θ")),
    "theta_allows_for_damage": Column(_("Whether θ allows for damage")),
    "theta_estimated": Column(_("Whether θ is an estimate")),
}
ELEMENT = {
    "unit": Column(_("Structural Unit's name"), "structural unit, unit name"),
    "unit_kind": Column(_("Kind of unit")),
    "connects_to": Column(_("The other unit, for a connection")),
    "connection_kind": Column(_("Kind of connection")),
    "element": Column(_("Element number or code"), "element number, element no, element code, en"),
    "parent": Column(_("Parent element"), "parent element, parent element number, epn"),
    "quantity": Column(_("Total quantity"), "total, total quantity, totalqty, qty"),
    "quantity_unit": Column(_("Unit of the quantity"), "element unit, units, uom, unit of measure"),
    **{f"state_{n}": Column(label, f"cs{n}, condition state {n}") for n, label in enumerate(
        (_("In state 1"), _("In state 2"), _("In state 3"), _("In state 4"), _("In state 5")), start=1)},
}  # fmt: skip
FIELDS = IDENTITY | BRIDGE | ELEMENT
LENGTHS = ("length_m", "max_span_m", "width_m", "deck_area")

_ITEM_NUMBER = re.compile(r"(?:[0-9]{1,3}[A-Z]?|CAT[0-9]+) - ")  # InfoBridge puts the NBI item before each heading
_UNIT = re.compile(
    r"[\s_(\[,]+(?:in )?(?:sq\.? ?)?(?:(m[2²]?|met(?:re|er)s)|(ft[2²]?|feet)|%|decimal)\.?[)\]]?$", re.IGNORECASE
)
_MEANINGS = {
    heading_key(text): name for name, column in FIELDS.items() for text in (name, *column.also.split(",")) if text
}


def is_infobridge(headings: Sequence[str]) -> bool:
    keys = {heading_key(heading) for heading in headings}
    return "8STRUCTURENUMBER" in keys or {"STATENAME", "STRUCTURENUMBER", "ELEMENTNUMBER", "CONDITIONSTATE1"} <= keys


def is_own(headings: Sequence[str]) -> bool:
    """The template, or one of this program's exports."""
    keys, own = {heading_key(heading) for heading in headings if heading}, {heading_key(name) for name in FIELDS}
    return ("NUMBER" in keys and keys <= own) or {"BRIDGEID", "ALPHA"} <= keys


def unit_in(heading: str) -> str | None:
    found = _UNIT.search(heading)
    return "m" if found and found[1] else "ft" if found and found[2] else None


def meaning_of(heading: str) -> str | None:
    bare = _ITEM_NUMBER.sub("", heading, count=1)
    return _MEANINGS.get(heading_key(bare)) or _MEANINGS.get(heading_key(_UNIT.sub("", bare)))


def guess(headings: Sequence[str]) -> dict[str, str]:
    """Field to heading. The first of two headings with one meaning is taken, and a field's own name before either."""
    keys = {heading_key(heading): heading for heading in headings}
    matched = {name: keys[heading_key(name)] for name in FIELDS if heading_key(name) in keys}
    for heading in headings:
        if (name := meaning_of(heading)) and heading not in matched.values():
            matched.setdefault(name, heading)
    if {"KIND", "STATE", "INSPECTOR"} <= keys.keys():  # the exported list of inspections, which holds no condition
        matched.pop("inspection_date", None)
    if "ALPHA" in keys:  # an exported ranking, whose names and classes are derived from other facts
        matched = {name: heading for name, heading in matched.items() if name not in ("name", "condition_class")}
    if is_infobridge(headings) and "element" in matched:
        matched |= {
            name: keys[key] for name, key in (("state_code", "STATENAME"), ("inspection_date", "YEAR")) if key in keys
        }
    wanted = ELEMENT if "element" in matched else BRIDGE
    return {name: heading for name, heading in matched.items() if name in IDENTITY or name in wanted}


def describes_elements(matched: Mapping[str, str]) -> bool:
    return "element" in matched
