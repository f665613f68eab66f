"""The limit states that follow from a unit's elements."""

from collections import defaultdict

from assessment.records import LimitStateRecord
from inventory.catalogue import Catalogue
from inventory.choices import Mode, Role
from inventory.records import Structure

_MODES_OF_ROLE: dict[str, tuple[Mode, ...]] = {
    Role.DECK: (Mode.DECK_BENDING,),
    Role.SLAB: (Mode.BENDING, Mode.SHEAR),
    Role.GIRDER: (Mode.BENDING, Mode.SHEAR),
    Role.BOX: (Mode.BENDING, Mode.SHEAR),
    Role.FLOOR: (Mode.FLOOR_BENDING,),
    Role.TRUSS: (Mode.TRUSS_MEMBER,),
    Role.GUSSET: (Mode.TRUSS_MEMBER,),
    Role.ARCH: (Mode.ARCH_THRUST,),
    Role.CABLE: (Mode.TENSION,),
    Role.COLUMN: (Mode.AXIAL,),
    Role.CAP: (Mode.CAP_SHEAR,),
    Role.ABUTMENT: (Mode.STABILITY,),
    Role.FOUNDATION: (Mode.FOUNDATION,),
    Role.CULVERT: (Mode.BARREL,),
}


def derive_limit_states(structure: Structure, catalogue: Catalogue) -> dict[str, LimitStateRecord]:
    controls: dict[tuple[str, str], list[str]] = defaultdict(list)
    for element in structure.active_elements():
        if element.unit:
            for mode in _MODES_OF_ROLE.get(catalogue[element.type].role, ()):
                controls[element.unit, mode.value].append(element.key)
    return {
        f"{unit}-{mode}": LimitStateRecord(f"{unit}-{mode}", unit, mode, tuple(keys))
        for (unit, mode), keys in controls.items()
    }
