"""What makes a bridge's facts and structure sound, whether they come from a form, the API or a table."""

import datetime as dt
from collections import Counter

from django.utils.translation import gettext as _

from inventory.catalogue import Catalogue
from inventory.choices import COMPONENT_OF_ROLE
from inventory.records import Facts, Structure


def fact_faults(facts: Facts) -> list[str]:
    faults = []
    if (facts.latitude is None) != (facts.longitude is None):
        faults.append(_("Give both latitude and longitude, or neither."))
    if facts.year_built and facts.year_rebuilt and facts.year_rebuilt < facts.year_built:
        faults.append(_("The bridge cannot be reconstructed before it was built."))
    if max(facts.year_built or 0, facts.year_rebuilt or 0, facts.traffic_year or 0) > dt.date.today().year + 1:
        faults.append(_("A year lies in the future."))
    if facts.length_m and (facts.max_span_m or 0) > facts.length_m:
        faults.append(_("The longest span is longer than the bridge."))
    return faults


def structure_faults(structure: Structure, catalogue: Catalogue) -> list[str]:
    units = {key: unit for key, unit in structure.units.items() if not unit.retired}
    connections = {key: connection for key, connection in structure.connections.items() if not connection.retired}
    elements, faults = structure.active_elements(), []
    for name, count in Counter(unit.name.casefold() for unit in units.values()).items():
        if count > 1:
            faults.append(_("Two units are called '%s'.") % name)
    pairs = [(connection.upper, connection.lower, connection.kind) for connection in connections.values()]
    if any(upper == lower or upper not in units or lower not in units for upper, lower, _kind in pairs):
        faults.append(_("A connection joins two different units that are in use."))
    if len(set(pairs)) < len(pairs):
        faults.append(_("These two units already have a connection of that kind."))
    for element in elements:
        name = catalogue[element.type].name
        if (element.unit in units) == (element.connection in connections):
            faults.append(_("'%s' must be on one unit or one connection that is in use.") % name)
        elif element.connection and catalogue[element.type].role in COMPONENT_OF_ROLE:
            faults.append(_("'%s' carries load, so it belongs on a unit.") % name)
    places = Counter((element.type, element.parent_type, element.unit, element.connection) for element in elements)
    faults += [
        _("'%s' is already there. Change its quantity.") % catalogue[key[0]].name for key, n in places.items() if n > 1
    ]
    if not any(catalogue[element.type].role in COMPONENT_OF_ROLE for element in elements):
        faults.append(_("A bridge needs at least one element that carries load."))
    return faults
