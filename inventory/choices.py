"""The inventory's vocabulary."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Origin(TextChoices):
    REAL = "real", _("Real")
    SYNTHETIC = "synthetic", _("Synthetic")
    LITERATURE = "literature", _("From a paper, gaps assumed")


class Status(TextChoices):
    OPEN = "open", _("Open")
    POSTING_ADVISED = "posting_advised", _("Open, posting advised")
    POSTED = "posted", _("Posted")
    SHORED = "shored", _("Open on temporary works")
    CLOSED = "closed", _("Closed")
    NOT_YET_OPEN = "not_yet_open", _("Not yet open")


class Form(TextChoices):
    BEAM = "beam", _("Beam")
    BOX = "box", _("Box girder")
    SLAB = "slab", _("Slab")
    FRAME = "frame", _("Frame")
    ARCH = "arch", _("Arch")
    TRUSS = "truss", _("Truss")
    CABLE = "cable", _("Cable-supported")
    MOVABLE = "movable", _("Movable")
    CULVERT = "culvert", _("Culvert")
    OTHER = "other", _("Other")


class Material(TextChoices):
    CONCRETE = "concrete", _("Reinforced concrete")
    PRESTRESSED = "prestressed", _("Prestressed concrete")
    STEEL = "steel", _("Steel")
    TIMBER = "timber", _("Timber")
    MASONRY = "masonry", _("Masonry or plain concrete")
    OTHER = "other", _("Other")


class UnitKind(TextChoices):
    DECK = "deck", _("Deck")
    GIRDERS = "girders", _("Girder spans")
    BOX = "box", _("Box girder spans")
    SLAB = "slab", _("Slab spans")
    FRAME = "frame", _("Frame")
    ARCH = "arch", _("Arch spans")
    TRUSS = "truss", _("Truss spans")
    CABLE = "cable", _("Cable-supported spans")
    MOVABLE = "movable", _("Movable spans")
    BARREL = "barrel", _("Culvert barrel")
    PIER = "pier", _("Pier")
    ABUTMENT = "abutment", _("Abutment")
    FOUNDATION = "foundation", _("Foundation")
    WALL = "wall", _("Wing or spandrel wall")


class ConnectionKind(TextChoices):
    BEARINGS = "bearings", _("Bearings")
    JOINT = "joint", _("Expansion joint")
    MONOLITHIC = "monolithic", _("Monolithic")
    CONTACT = "contact", _("Direct support")
    SPRINGING = "springing", _("Arch springing")
    HINGE = "hinge", _("Hinge or half joint")
    ANCHORAGE = "anchorage", _("Cable anchorage")


class Role(TextChoices):
    """What an element does. Prices, limit states and the 0-9 ratings attach to this."""

    DECK = "deck", _("Deck")
    SLAB = "slab", _("Slab")
    GIRDER = "girder", _("Girder")
    BOX = "box", _("Box girder")
    FLOOR = "floor", _("Stringer or floor beam")
    TRUSS = "truss", _("Truss")
    GUSSET = "gusset", _("Gusset plate")
    ARCH = "arch", _("Arch")
    CABLE = "cable", _("Cable, pin or hanger")
    COLUMN = "column", _("Column, tower or pier wall")
    CAP = "cap", _("Pier cap")
    ABUTMENT = "abutment", _("Abutment")
    FOUNDATION = "foundation", _("Pile or footing")
    CULVERT = "culvert", _("Culvert")
    JOINT = "joint", _("Joint")
    BEARING = "bearing", _("Bearing")
    APPROACH = "approach", _("Approach slab")
    RAILING = "railing", _("Railing")
    PROTECTION = "protection", _("Protective system")
    FLAG = "flag", _("Smart flag")


class Component(TextChoices):
    """The parts of a bridge that get a 0-9 rating."""

    DECK = "deck", _("Deck")
    SUPERSTRUCTURE = "superstructure", _("Superstructure")
    SUBSTRUCTURE = "substructure", _("Substructure")
    CULVERT = "culvert", _("Culvert")


class Mode(TextChoices):
    """Failure modes."""

    DECK_BENDING = "deck_bending", _("Deck bending")
    DECK_PUNCHING = "deck_punching", _("Deck punching")
    FLOOR_BENDING = "floor_bending", _("Floor system bending")
    BENDING = "bending", _("Bending")
    SHEAR = "shear", _("Shear")
    TRUSS_MEMBER = "truss_member", _("Truss member failure")
    ARCH_THRUST = "arch_thrust", _("Arch thrust")
    TENSION = "tension", _("Cable or hanger rupture")
    AXIAL = "axial", _("Axial load")
    CAP_SHEAR = "cap_shear", _("Cap shear")
    STABILITY = "stability", _("Sliding or overturning")
    FOUNDATION = "foundation", _("Foundation failure")
    BARREL = "barrel", _("Barrel collapse")


SUPPORT_KINDS = frozenset(kind.value for kind in (UnitKind.PIER, UnitKind.ABUTMENT, UnitKind.FOUNDATION, UnitKind.WALL))

_SUPERSTRUCTURE = (Role.SLAB, Role.GIRDER, Role.BOX, Role.FLOOR, Role.TRUSS, Role.GUSSET, Role.ARCH, Role.CABLE)
_SUBSTRUCTURE = (Role.COLUMN, Role.CAP, Role.ABUTMENT, Role.FOUNDATION)

# The roles that carry load, and the rating that covers each.
COMPONENT_OF_ROLE: dict[str, str] = {
    Role.DECK.value: Component.DECK.value,
    **{role.value: Component.SUPERSTRUCTURE.value for role in _SUPERSTRUCTURE},
    **{role.value: Component.SUBSTRUCTURE.value for role in _SUBSTRUCTURE},
    Role.CULVERT.value: Component.CULVERT.value,
}
