"""The words in which tables give forms, materials and the like."""

import re
from collections.abc import Mapping

from django.db.models import TextChoices
from django.utils.translation import gettext as _

from core.tables.reading import heading_key
from inventory.choices import Form, Material, Status

# The first pattern found in a cell decides, so the more particular come first.
_FORMS = {
    Form.CULVERT: "culvert|pipe",
    Form.MOVABLE: "movable|bascule|swing|lift",
    Form.CABLE: "suspension|stayed|cable",
    Form.TRUSS: "truss",
    Form.ARCH: "arch|vault",
    Form.FRAME: "frame|portal",
    Form.BOX: "box",
    Form.BEAM: "beam|girder|stringer|orthotropic",
    Form.SLAB: "slab",
    Form.OTHER: "other|mixed|tunnel",
}
_MATERIALS = {
    Material.OTHER: "other|alumin|iron",
    Material.PRESTRESSED: "pre-?stress|tensioned|^psc?$",
    Material.STEEL: "steel|grating",
    Material.TIMBER: "timber|wood",
    Material.MASONRY: "masonry|stone|brick|plain concrete",
    Material.CONCRETE: "concrete|^rc$",
}
_STATUSES = {
    Status.NOT_YET_OPEN: "not yet",
    Status.CLOSED: "closed",
    Status.POSTING_ADVISED: "recommended|advised",
    Status.SHORED: "temporary|shor",
    Status.OPEN: "no restriction|unrestricted",
    Status.POSTED: "posted|restrict|load limit",
}
PATTERNS: dict[type[TextChoices], Mapping] = {Form: _FORMS, Material: _MATERIALS, Status: _STATUSES}
_YES, _NO = {"TRUE", "YES", "Y", "1", "X"}, {"FALSE", "NO", "N", "0"}


def choice(cell: str, choices: type[TextChoices]) -> str:
    key = heading_key(cell)
    for member in choices:
        if key in (heading_key(member.value), heading_key(str(member.label))):
            return member.value
    for member, pattern in PATTERNS.get(choices, {}).items():
        if re.search(pattern, cell, re.IGNORECASE):
            return str(member.value)
    raise ValueError(_("is not one of: %s") % ", ".join(choices.values))


def yes_or_no(cell: str) -> bool:
    if cell.upper() not in _YES | _NO:
        raise ValueError(_("is not yes or no"))
    return cell.upper() in _YES
